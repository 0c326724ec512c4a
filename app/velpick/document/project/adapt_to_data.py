"""Adapting a project's picks and settings to data whose file or import settings have changed."""

from dataclasses import replace

import numpy as np

from velpick.compute.measures import BUILT_IN, find_measure
from velpick.core.analysis import Analysis, MeasureChoice
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.location import Geometry
from velpick.core.mute import MuteField
from velpick.core.plan import Plan
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.workflows.survey import Survey
from velpick.workflows.tables.match_to_survey import relocated


def adapted_to(
    project: Project, survey: Survey, notes: list[str], previous: Survey | None = None
) -> Project:
    """The project without what is invalid on this survey. Each loss is appended to `notes`.

    `previous` is the survey that it has been on until now.
    """
    project = _relocated(replace(project, data=survey.data), survey.geometry, notes)
    if previous is not None:
        project = _carried_over(project, previous, survey, notes)
    return replace(
        project,
        conditioning=_with_stations(
            _within_axis(project.conditioning, survey, notes), survey, notes
        ),
        analysis=_with_known_measure(project.analysis, notes),
    )


def _relocated(project: Project, geometry: Geometry, notes: list[str]) -> Project:
    """The project with its locations numbered as the data's are.

    Other import settings can turn a line into a 3-D survey, or the reverse.
    """

    def moved(velocities: VelocityField) -> VelocityField:
        located, lost = relocated(velocities, geometry)
        notes.extend(lost)
        return located

    def usable(mutes: MuteField) -> MuteField:
        if not mutes or isinstance(mutes.mutes[0][0], tuple) == geometry.is_3d:
            return mutes
        notes.append("The mutes were drawn at another kind of location, and are left out.")
        return MuteField()

    old = project.conditioning
    conditioning = replace(
        old,
        nmo_removal=old.nmo_removal and moved(old.nmo_removal),
        fence=old.fence and moved(old.fence),
        top_mutes=usable(old.top_mutes),
        inner_mutes=usable(old.inner_mutes),
        supergather=old.supergather if geometry.is_3d else (old.supergather[0], 1),
    )
    sets = tuple(
        PickSet(each.name, moved(each.velocities), each.review.of_kind(geometry.is_3d))
        for each in project.pick_sets
    )
    if [each.review.signed for each in sets] != [each.review.signed for each in project.pick_sets]:
        notes.append("The sign-offs were made at another kind of location, and are left out.")
    plan = project.plan if project.plan.locations(geometry) else Plan()
    horizons = tuple(each for each in project.horizons if each.is_3d == geometry.is_3d)
    wells = tuple(w for w in project.wells if isinstance(w.location, tuple) == geometry.is_3d)
    if (horizons, wells) != (project.horizons, project.wells):
        notes.append("The horizons and wells lie at another kind of location, and are left out.")
    return replace(
        project,
        pick_sets=sets,
        conditioning=conditioning,
        plan=plan,
        horizons=horizons,
        wells=wells,
    )


def _carried_over(project: Project, old: Survey, new: Survey, notes: list[str]) -> Project:
    """The project after a change of file or of import settings."""
    if not (isinstance(old.data, DataFile) and isinstance(new.data, DataFile)):
        return project
    is_alike = old.axis == new.axis and list(old.geometry.locations) == list(new.geometry.locations)
    if is_alike and (old.data.settings == new.data.settings or _read_alike(old, new)):
        return project
    if any(each.velocities for each in project.pick_sets):
        notes.append(
            "The data now reads differently, and the picks keep their locations, times and "
            "velocities. Check that they still fit, or undo the change."
        )
    if old.units != new.units:
        sets = (
            replace(s, velocities=VelocityField(s.velocities, new.units)) for s in project.pick_sets
        )
        project = replace(project, pick_sets=tuple(sets))
    return replace(
        project,
        conditioning=_rescaled(project.conditioning, new.axis.dt / old.axis.dt),
        # The velocities that suit a file follow from its offsets and times, so are found anew.
        analysis=replace(project.analysis, velocities=None),
    )


def _read_alike(old: Survey, new: Survey) -> bool:
    """Whether the new settings only confirm what was assumed."""
    position = int(new.geometry.fold.argsort()[len(new.geometry) // 2])
    try:
        one, other = old.source.gather(position), new.source.gather(position)
    except VelpickError:
        return False
    return np.array_equal(one.offsets, other.offsets) and np.array_equal(one.data, other.data)


def _rescaled(conditioning: Conditioning, ratio: float) -> Conditioning:
    """The filter and gain that do to the samples what they did at the old interval."""

    def scaled(value: float | None, factor: float) -> float | None:
        return value if value is None or factor == 1 else float(f"{value * factor:.6g}")

    return replace(
        conditioning,
        low_cut=scaled(conditioning.low_cut, 1 / ratio),
        high_cut=scaled(conditioning.high_cut, 1 / ratio),
        agc=scaled(conditioning.agc, ratio),
    )


def _within_axis(conditioning: Conditioning, survey: Survey, notes: list[str]) -> Conditioning:
    """The conditioning without the steps that the survey's time axis rules out."""
    try:
        conditioning.check(survey.axis)
    except SettingError as error:
        if error.setting is None:
            raise
        notes.append("A setting no longer fits the data, and is switched off. " + str(error))
        return _within_axis(replace(conditioning, **{error.setting: None}), survey, notes)  # type: ignore[arg-type]
    return conditioning


def _with_stations(conditioning: Conditioning, survey: Survey, notes: list[str]) -> Conditioning:
    """The conditioning with those statics switched off for which the survey has no stations."""
    try:
        survey.shifts.warnings(conditioning)
    except SettingError as error:
        notes.append("Statics that do not fit the data are switched off. " + str(error))
        if error.setting == "datum":
            conditioning = replace(conditioning, datum=None, replacement_velocity=None)
            return _with_stations(conditioning, survey, notes)
        return replace(conditioning, use_statics=False)
    return conditioning


def _with_known_measure(analysis: Analysis, notes: list[str]) -> Analysis:
    """The analysis with semblance in place of a built-in measure whose parameters are invalid.

    Any other name is kept, because it may be that of a user's measure that is loaded later.
    """
    if analysis.measure.name not in BUILT_IN:
        return analysis
    try:
        find_measure(analysis.measure.name).resolve(analysis.measure.parameters)
    except SettingError as error:
        notes.append(
            "The project's measure cannot be used, so panels show semblance. " + str(error)
        )
        return replace(analysis, measure=MeasureChoice())
    return analysis
