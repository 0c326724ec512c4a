"""Drawing, changing and removing horizons. Each edit makes one undo step."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from velpick.compute.horizons.tracking import nearest_lobe, track_event
from velpick.core.arrays import FloatArray
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.project.horizon import Horizon
from velpick.document.line.model import LineModel
from velpick.document.workbench import Workbench

TOOL = "Horizon"
"""What `focus.tool` holds while a horizon is drawn."""

# A click on a part that was drawn earlier moves this many traces on each side of it.
_REDRAWN_TRACES = 10
_LONGEST_NAME = 80


def store_horizons(bench: Workbench, label: str, horizons: Iterable[Horizon]) -> None:
    """Add horizons, in place of any of their names. Only the last sea floor remains one."""
    stored = {each.name: each for each in bench.project.horizons}
    for horizon in horizons:
        if horizon.sea_floor:
            stored = {name: replace(each, sea_floor=False) for name, each in stored.items()}
        stored[horizon.name] = horizon
    bench.edit(label, replace(bench.project, horizons=tuple(stored.values())))


class HorizonEditor:
    """Edits the horizon that is chosen in Line. While none is, a click starts a new one."""

    def __init__(self, model: LineModel) -> None:
        self._model, self._bench = model, model.bench
        self._clicked: set[tuple[str, Location]] = set()

    def change(self, label: str, **changes: Any) -> None:
        """Change fields of the horizon."""
        if (horizon := self._model.horizon) is not None:
            store_horizons(self._bench, label, [replace(horizon, **changes)])

    def rename(self, name: str) -> None:
        project, old, name = self._bench.project, self._model.horizon, " ".join(name.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise SettingError(f"Give the horizon a name of 1 to {_LONGEST_NAME} characters.")
        renamed = (replace(each, name=name) if each is old else each for each in project.horizons)
        self._bench.edit("Rename a horizon", replace(project, horizons=tuple(renamed)))
        self._model.change(horizon=name)

    def delete(self) -> None:
        project, old = self._bench.project, self._model.horizon
        kept = tuple(each for each in project.horizons if each is not old)
        self._bench.edit("Delete a horizon", replace(project, horizons=kept))

    def click(self, x: float, time: float, *, tracked: bool = True) -> None:
        """Put the horizon through a point of the section, and join that to the parts beside it.

        Where it is `tracked`, it follows the lobe of the stack; otherwise it runs straight.
        """
        model, axis, period = self._model, self._bench.survey.axis, self._bench.period
        cut, horizon, stacks = model.cut, model.horizon, model.stacks.value
        name, index = (
            horizon.name if horizon else self._free_name(),
            int(np.abs(cut.xs - x).argmin()),
        )
        times = horizon.along(cut.locations) if horizon else np.full(len(cut.xs), np.nan)
        drawn = np.flatnonzero(np.isfinite(times))
        traces = stacks[0].section.traces if tracked and stacks and stacks[0].cut == cut else None
        time, polarity = min(max(time, axis.t_first, 0.0), axis.t_last), 0.0
        if traces is not None:
            rows = [axis.nearest(each) for each in times[drawn].tolist()]
            polarity = float(np.sign(traces[drawn, rows].sum()))
            time = nearest_lobe(traces[index], axis, time, period, polarity)
        times[index], first, last = time, index, index
        for anchor in self._anchors(name, index, drawn.tolist()):
            start, end = sorted((index, anchor))
            first, last, ends = min(first, start), max(last, end), (times[start], times[end])
            if traces is None:
                times[start : end + 1] = np.interp(
                    cut.xs[start : end + 1], cut.xs[[start, end]], ends
                )
            else:
                times[start : end + 1] = track_event(
                    traces[start : end + 1], axis, ends, period, polarity
                )
        self._store(name, times, first, last)
        self._clicked.add((name, cut.locations[index]))

    def trim(self, x: float) -> None:
        """Remove the horizon from `x` to its nearer end on this section."""
        cut, horizon = self._model.cut, self._model.horizon
        if horizon is None:
            return
        times, index = horizon.along(cut.locations), int(np.abs(cut.xs - x).argmin())
        drawn = np.flatnonzero(np.isfinite(times))
        if index in drawn:
            is_left = index - drawn[0] < drawn[-1] - index
            times[slice(0, index + 1) if is_left else slice(index, None)] = np.nan
            self._store(horizon.name, times, 0, len(times) - 1)

    def _anchors(self, name: str, index: int, drawn: list[int]) -> list[int]:
        """The traces to which a click is joined: an end of the horizon, or one on each side."""
        if not drawn:
            return []
        if not drawn[0] <= index <= drawn[-1]:
            return [drawn[0] if index < drawn[0] else drawn[-1]]
        locations = self._model.cut.locations
        clicked = [each for each in drawn if (name, locations[each]) in self._clicked]
        left = max(
            (e for e in clicked if e < index), default=max(index - _REDRAWN_TRACES, drawn[0])
        )
        right = min(
            (e for e in clicked if e > index), default=min(index + _REDRAWN_TRACES, drawn[-1])
        )
        return [anchor for anchor in (left, right) if anchor != index and anchor in drawn]

    def _store(self, name: str, times: FloatArray, first: int, last: int) -> None:
        """Replace the nodes from one trace of the cut to another by these times, if not NaN."""
        model, old, cut = self._model, self._model.horizon, self._model.cut
        members, xs = model.members
        within = members[(xs >= cut.xs[first]) & (xs <= cut.xs[last])].tolist()
        replaced = {model.geometry.locations[position] for position in within}
        nodes = {at: time for at, time in (old.nodes if old else {}).items() if at not in replaced}
        digits = 2 - int(np.floor(np.log10(self._bench.survey.axis.dt)))
        nodes |= {
            cut.locations[index]: round(float(times[index]), digits)
            for index in range(first, last + 1)
            if np.isfinite(times[index])
        }
        if not nodes:
            self.delete()
            return
        new = old.with_nodes(nodes) if old else Horizon.through(name, nodes)
        store_horizons(self._bench, "Draw a horizon", [new])
        model.change(horizon=name)

    def _free_name(self) -> str:
        taken = {each.name for each in self._bench.project.horizons}
        return next(name for number in count(1) if (name := f"Horizon {number}") not in taken)
