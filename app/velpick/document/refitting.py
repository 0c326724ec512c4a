"""Carrying a project over to its data as that is now read."""

from dataclasses import replace

import numpy as np

from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.workflows.survey import Survey


def carried_over(project: Project, old: Survey, new: Survey, notes: list[str]) -> Project:
    """The project after a change of file or of import settings. `notes` is added to."""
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
        sets = (PickSet(s.name, VelocityField(s.velocities, new.units)) for s in project.pick_sets)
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


def within_axis(conditioning: Conditioning, survey: Survey, notes: list[str]) -> Conditioning:
    """Without the steps that the survey's time axis rules out. `notes` is added to."""
    try:
        conditioning.check(survey.axis)
    except SettingError as error:
        if error.setting is None:
            raise
        notes.append(f"A setting no longer fits the data, and is switched off. {error}")
        return within_axis(replace(conditioning, **{error.setting: None}), survey, notes)  # type: ignore[arg-type]
    return conditioning
