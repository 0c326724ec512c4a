"""Editing picks at many locations at once, where the whole field is seen."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from velpick.compute.surface.suspects import surface_velocities
from velpick.core.arrays import FloatArray
from velpick.core.checks import positive
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.document.cursor_state import Selection
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench

_NUDGE = 1.005
# Supporting points follow a pick while their times are within this factor of its own.
_REACH = 1.5


def selected_picks(bench: Workbench) -> Selection:
    """The times of the selected picks, by location. Without a lasso, they are Pick's."""
    picks = bench.project.picks
    chosen = bench.focus.lassoed.value or {bench.location: bench.focus.selection.value}
    existing = {
        at: chosen[at].intersection(picks[at].times.tolist()) for at in chosen if at in picks
    }
    return {at: times for at, times in existing.items() if times}


def select_picks(bench: Workbench, selection: Selection) -> None:
    """Select picks at any locations. Those at the current one are selected in Pick too."""
    selection = {at: times for at, times in selection.items() if times}
    bench.focus.lassoed.set({} if selection.keys() <= {bench.location} else selection)
    bench.focus.selection.set(selection.get(bench.location, frozenset()))


def remove_picks(bench: Workbench, selection: Selection) -> None:
    """Remove picks at any locations, as one undo step."""
    picks = bench.project.picks
    kept = {
        at: VelocityFunction.from_picks(pick for pick in picks[at] if pick.time not in times)
        for at, times in selection.items()
    }
    label = "Remove a pick" if sum(map(len, selection.values())) == 1 else "Remove picks"
    bench.edit(label, bench.project.with_picks(picks.updated(kept)), _only(selection))
    select_picks(bench, {})


class SelectionEdit:
    """One edit of the selected picks, which can be adjusted any number of times as one undo step.

    Each adjustment starts from the picks as they were. The picks become manual ones, and the
    supporting points beside them follow.
    """

    def __init__(self, bench: Workbench, gesture: object = None) -> None:
        self._bench, self._gesture = bench, gesture or self
        self._before = self._after = bench.project.picks
        self._selection = self._moved = selected_picks(bench)
        self._surface: Mapping[Location, FloatArray] | None = None
        self._is_fitting = self._is_applying = False
        self.factor, self.smoothing = 1.0, 0.0

    @staticmethod
    def of_new_pick(bench: Workbench, time: float) -> "SelectionEdit":
        """Add a pick on the current location's function, as the start of an edit of that pick."""
        gesture = object()
        PickEditor(bench).add_on_function(time, gesture)
        return SelectionEdit(bench, gesture)

    @property
    def is_current(self) -> bool:
        """Whether the picks and the selection are still as this edit left them."""
        bench = self._bench
        is_untouched = bench.project.picks is self._after and selected_picks(bench) == self._moved
        return is_untouched or self._is_applying

    def scale(self, factor: float) -> None:
        """Multiply the velocities by `factor`."""
        self.factor = positive(factor, "The scale")
        self._apply("Change velocities", self._rescaled)

    def smooth(self, share: float) -> None:
        """Move the velocities by this share of the way to the surface through all picks."""
        bench, self.smoothing = self._bench, share

        def arrived(surface: Mapping[Location, FloatArray]) -> None:
            self._surface = surface
            with bench.notices.refusing():
                self._apply("Smooth picks", self._rescaled)

        if self._surface is not None:
            arrived(self._surface)
        elif self._selection and not self._is_fitting:
            self._is_fitting = True
            fit = partial(surface_velocities, self._before, self._selection, bench.survey.geometry)
            bench.jobs.run("side", lambda _: fit(), arrived)

    def shift(self, seconds: float) -> None:
        """Move the picks in time, but not past other picks nor out of the record."""
        self._apply("Move picks", partial(self._shifted, seconds))

    def nudge(self, samples: int, steps: int) -> None:
        """Move the picks by samples of time, or else by small steps of velocity."""
        if samples:
            self.shift(samples * self._bench.survey.axis.dt)
        else:
            self.scale(_NUDGE**steps)

    def _apply(
        self, label: str, change: Callable[[Location], tuple[list[Pick], list[Pick]]]
    ) -> None:
        """Store what `change` gives at each location: its selected picks, and its others."""
        if not self.is_current:
            return
        bench, functions, moved = self._bench, {}, {}
        for at in self._selection:
            chosen, others = change(at)
            moved[at] = frozenset(pick.time for pick in chosen)
            picks = {pick.time: pick for pick in (*others, *chosen)}
            functions[at] = VelocityFunction.from_picks(picks.values())
        field: VelocityField = self._before.updated(functions)
        # Forms that listen to the edit ask whether this one is still current.
        self._is_applying = True
        try:
            bench.edit(label, bench.project.with_picks(field), _only(moved), self._gesture)
            self._after, self._moved = bench.project.picks, moved
            select_picks(bench, moved)
        finally:
            self._is_applying = False

    def _rescaled(self, at: Location) -> tuple[list[Pick], list[Pick]]:
        function = self._before[at]
        is_chosen = np.isin(function.times, list(self._selection[at]))
        factors = np.where(is_chosen, self.factor, 1.0)
        if self._surface is not None:
            factors *= (self._surface[at] / function.velocities) ** (self.smoothing * is_chosen)
        times, own = function.times[:, None], function.times[is_chosen]
        is_near = ((times > own / _REACH) & (times < own * _REACH)).any(axis=1)
        firm = is_chosen | ~is_near | [not pick.is_support for pick in function]
        factors = np.interp(function.times, function.times[firm], factors[firm])
        chosen: list[Pick] = []
        others: list[Pick] = []
        for pick, factor, selected in zip(function, factors.tolist(), is_chosen, strict=True):
            if factor != 1:
                changed = pick.edited() if selected else pick
                velocity = self._rounded(replace(pick, velocity=pick.velocity * factor)).velocity
                pick = replace(changed, velocity=velocity)
            (chosen if selected else others).append(pick)
        return chosen, others

    def _shifted(self, seconds: float, at: Location) -> tuple[list[Pick], list[Pick]]:
        axis, times = self._bench.survey.axis, self._selection[at]
        chosen = [pick for pick in self._before[at] if pick.time in times]
        others = [pick for pick in self._before[at] if pick.time not in times]
        walls = np.array(
            [-axis.dt, *(p.time for p in others if not p.is_support), axis.t_last + axis.dt]
        )
        gaps = math.copysign(1, seconds) * (walls[:, None] - list(times))
        room = max(float(gaps[gaps > 0].min(initial=math.inf)) - axis.dt, 0.0)
        shift = math.copysign(min(abs(seconds), room), seconds)
        if shift:
            chosen = [self._rounded(p.edited(time=max(p.time + shift, 0.0))) for p in chosen]
        # A supporting point that a pick has passed would now contradict it.
        spans = [sorted((time, time + shift)) for time in times]
        return chosen, [
            pick
            for pick in others
            if not (
                pick.is_support and any(a - axis.dt < pick.time < b + axis.dt for a, b in spans)
            )
        ]

    def _rounded(self, pick: Pick) -> Pick:
        return pick.rounded(self._bench.survey.axis.dt, self._bench.units)


def _only(locations: Collection[Location]) -> Location | None:
    """The location to which undo returns, if an edit has only one."""
    return next(iter(locations)) if len(locations) == 1 else None
