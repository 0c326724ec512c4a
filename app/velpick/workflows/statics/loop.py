"""Finds residual statics and velocities in turn.

A trial on all the times shows which velocities to start from, and where the signal lies. Some of
that is then kept back for the check, and the statics are found again without it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.autopick.eta import UNRESOLVED
from velpick.compute.conditioning.chain import single_cmp
from velpick.compute.statics.search import COLD_SWEEPS, WARM_SWEEPS, search_statics
from velpick.compute.statics.windows import (
    Windows,
    first_covered_time,
    last_signal_time,
    split_times,
)
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.statics import Statics, as_rows
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.line_jobs import StackRecipe
from velpick.workflows.runner.workers import Workers
from velpick.workflows.statics import velocities
from velpick.workflows.statics.evidence import FoundStatics
from velpick.workflows.statics.passes import Measured, measure, pilot_gathers, read_corrected
from velpick.workflows.statics.plan import StaticsPlan, StaticsSettings
from velpick.workflows.survey import Survey

# What picking a location costs, in rounds of statics on one gather.
_PICK_COST = 50
_NOTHING_AUTOMATIC = "The picks are all manual or imported, so none was updated."


def find_statics(
    survey: Survey,
    plan: StaticsPlan,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
) -> FoundStatics:
    """The statics with their evidence. The result does not depend on the `workers`."""
    return _Loop(survey, plan, workers, monitor or Monitor()).run()


@dataclass(frozen=True, eq=False)
class _Trial:
    """Statics that were found with these picks, on the `fitted` samples."""

    picks: VelocityField
    fitted: BoolArray
    shifts: Sequence[FloatArray]
    before: Measured
    after: Measured


class _Loop:
    """The state of one search. `shifts` are what it adds (s) at the sources and the receivers."""

    def __init__(
        self, survey: Survey, plan: StaticsPlan, workers: Workers | None, monitor: Monitor
    ) -> None:
        self._survey, self._plan, self._workers, self._monitor = survey, plan, workers, monitor
        self._nearby = pilot_gathers(survey.geometry)
        self._none = self._known = [np.zeros(len(own)) for own in plan.stations]
        if known := plan.picking.conditioning.active_statics:
            self._known = survey.shifts.station_shifts(known)
        given = plan.picking.existing
        self._final_places = velocities.automatic_locations(given) * plan.settings.update_picks
        if not given:
            self._final_places = self._places(velocities.FINAL_STEP)
        picked = len(self._final_places)
        if picked:
            picked += 2 * len(self._places(velocities.START_STEP))
            picked += len(self._places(velocities.ROUND_STEP))
        passes = 8 + 4 * (bool(given) + 2 * bool(picked)) - 2 * (not picked)
        self._done, self._total = 0, passes * len(survey.geometry) + _PICK_COST * picked

    def run(self) -> FoundStatics:
        given, geometry = self._plan.picking.existing, self._survey.geometry
        trials = [self._try(picks) for picks in self._starts()]
        common = np.all([each.fitted for each in trials], axis=0)
        trial = max(trials, key=lambda each: each.after.coherence.over(common))
        windows, picks, before = self._windows(trial), trial.picks, trial.before
        fresh = velocities.afresh(self._plan.picking, geometry)
        # Hyperbolas in place of picks with an eta would leave the far traces bent.
        fresh = replace(fresh, eta=fresh.eta or given.has_eta)
        if self._final_places:
            places = self._places(velocities.ROUND_STEP)
            picks = self._pick(fresh, places, trial.shifts, picks) or picks
        # Nothing that has seen the checked times may remain in the statics.
        shifts = trial.shifts
        if (trial.fitted & windows.checked).any():
            shifts = self._round(picks, windows.fitted, self._none)
        shifts = self._round(picks, windows.fitted, shifts)
        if self._final_places:
            picks = self._pick(fresh, self._final_places, shifts, picks) or picks
            # Velocities that suit the statics must not count against the data without them.
            both = (before, self._measure(picks, self._none))
            before = max(both, key=lambda each: each.coherence.over(windows.checked))
        for _ in range(2):
            shifts = self._round(picks, windows.fitted, shifts)
        after = self._measure(picks, shifts)
        self._monitor.report(self._total, self._total)
        at_limit = float(np.mean(np.abs(np.concatenate(shifts)) > 0.95 * self._plan.limits.largest))
        is_idle = self._plan.settings.update_picks and given and not self._final_places
        notes: tuple[str, ...] = (_NOTHING_AUTOMATIC,) if is_idle else ()
        if given.has_eta and not picks.has_eta:
            notes += (UNRESOLVED,)
        statics, axis = self._statics(shifts), self._survey.axis
        return FoundStatics(
            statics, picks, picks is not given, axis, windows, before, after, at_limit, notes
        )

    def _starts(self) -> list[VelocityField]:
        """The velocities to try: those given, and those that the gathers show without statics."""
        survey, plan = self._survey, self._plan
        starts = [plan.picking.existing]
        if self._final_places:
            plain = velocities.afresh(plan.picking, survey.geometry)
            longest = survey.source.ends(plan.station_bytes).longest_offset
            blurred = velocities.through_statics(
                plain, survey.geometry, plan.limits.period, longest
            )
            places = self._places(velocities.START_STEP)
            starts += [self._pick(each, places, self._none) for each in (plain, blurred)]
        if not any(starts):
            raise SettingError(
                "No trend of reflections stands out to start from, even at low frequencies. Pick "
                "one rough velocity function, and find statics with that. On hilly ground, apply "
                + Message("elevation statics first, with {datum}.", Conditioning)
            )
        return [picks for picks in starts if picks]

    def _try(self, picks: VelocityField) -> _Trial:
        axis, (first, last) = self._survey.axis, self._plan.span
        before = self._measure(picks, self._none)
        if self._plan.settings.tmin is None:
            first = first_covered_time(before.coherence.fold.sum(axis=0), axis, self._plan.span)
        fitted = (axis.times >= first) & (axis.times <= last)
        shifts = self._round(picks, fitted, self._round(picks, fitted, self._none))
        return _Trial(picks, fitted, shifts, before, self._measure(picks, shifts))

    def _windows(self, trial: _Trial) -> Windows:
        axis, settings, period = self._survey.axis, self._plan.settings, self._plan.limits.period
        pairs = np.maximum(*(m.coherence.pairs.sum(axis=0) for m in (trial.before, trial.after)))
        first, last = axis.times[trial.fitted][[0, -1]].tolist()
        is_given = (settings.tmin, settings.tmax) != (None, None)
        if not is_given:
            last = last_signal_time(trial.after.coherence.pairs.sum(axis=0), axis, first, period)
        windows = split_times(pairs, axis, (first, last), period, outside=is_given)
        if not windows.fitted.any():
            raise SettingError(
                "The times to fit are too few to keep any back for a check. "
                + Message("Give a {tmin} and a {tmax} that are further apart.", StaticsSettings)
            )
        return windows

    def _round(
        self, picks: VelocityField, fitted: BoolArray, shifts: Sequence[FloatArray]
    ) -> Sequence[FloatArray]:
        """Better shifts. Those so far are applied before NMO, which would stretch them."""
        monitor, recipe = self._stage(len(self._survey.geometry)), self._recipe(picks, shifts)
        data = read_corrected(
            self._survey,
            recipe,
            self._plan,
            fitted,
            self._nearby,
            self._workers,
            monitor.part(0, 1, 2),
        )
        sweeps = COLD_SWEEPS if shifts is self._none else WARM_SWEEPS
        return search_statics(data, shifts, self._plan.limits, sweeps, monitor.part(1, 2, 2))

    def _measure(self, picks: VelocityField, shifts: Sequence[FloatArray]) -> Measured:
        monitor = self._stage(len(self._survey.geometry))
        return measure(self._survey, self._recipe(picks, shifts), self._workers, monitor)

    def _pick(
        self,
        recipe: PickRecipe,
        places: Sequence[Location],
        shifts: Sequence[FloatArray],
        guide: VelocityField | None = None,
    ) -> VelocityField:
        """The recipe's picks, with new ones at the `places`; empty if no trend shows there."""
        conditioning = self._shifted(recipe.conditioning, shifts)
        if not recipe.guide:
            recipe = replace(recipe, guide=guide, corridor=None)
        monitor = self._stage(_PICK_COST * len(places))
        recipe = replace(recipe, conditioning=conditioning)
        picked = pick_locations(self._survey, places, recipe, self._workers, monitor)
        field = VelocityField({**recipe.existing, **picked.functions}, self._survey.units)
        return field if velocities.automatic_locations(field) else VelocityField()

    def _places(self, step: int) -> list[Location]:
        return velocities.sparse_locations(self._survey.geometry, step)

    def _recipe(self, picks: VelocityField, shifts: Sequence[FloatArray]) -> StackRecipe:
        picking = self._plan.picking
        conditioning = self._shifted(single_cmp(picking.conditioning), shifts)
        return StackRecipe(picks, conditioning, picking.stretch)

    def _shifted(self, conditioning: Conditioning, shifts: Sequence[FloatArray]) -> Conditioning:
        if shifts is self._none:
            return conditioning
        return replace(conditioning, statics=self._statics(shifts), use_statics=True)

    def _statics(self, shifts: Sequence[FloatArray]) -> Statics:
        sources, receivers = (
            as_rows(own.places, known + added)
            for own, known, added in zip(self._plan.stations, self._known, shifts, strict=True)
        )
        return Statics(sources, receivers, self._plan.station_bytes)

    def _stage(self, cost: int) -> Monitor:
        first, self._done = self._done, min(self._done + cost, self._total)
        return self._monitor.part(first, self._done, self._total)
