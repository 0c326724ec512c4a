"""Drawing and clearing top and inner mutes. A node is an absolute offset (m) and a time (s)."""

from typing import Literal, TypeAlias

import numpy as np

from velpick.core.mute import Mute, MuteField
from velpick.document.conditioning.mute_times import MuteTimes
from velpick.document.workbench import Workbench

MuteKind: TypeAlias = Literal["top", "inner"]
Nodes: TypeAlias = dict[float, float]

_AS_RECORDED = MuteTimes()
# A line that is straight after NMO is curved as recorded.
_CURVE_NODES = 7


class MuteEditor:
    """Edits the top or the inner mute of the current location.

    Where the mute is only interpolated, an edit starts from the interpolated one.
    """

    def __init__(self, bench: Workbench, kind: MuteKind) -> None:
        self._bench, self.kind, self.name = bench, kind, f"{kind} mute"

    @property
    def field(self) -> MuteField:
        conditioning = self._bench.project.conditioning
        return conditioning.top_mutes if self.kind == "top" else conditioning.inner_mutes

    @property
    def is_drawn_here(self) -> bool:
        return self.field.drawn_at(self._bench.location) is not None

    @property
    def nodes(self) -> Nodes:
        """The time (s) at each offset (m) of the mute here, drawn or interpolated."""
        here = self._bench.location
        mute = self.field.drawn_at(here) or self.field.at(here)
        return dict(zip(mute.offsets, mute.times, strict=True)) if mute else {}

    def without(self, offset: float) -> Nodes:
        """The nodes, less the one at `offset`."""
        return {at: time for at, time in self.nodes.items() if at != offset}

    def moved(self, offset: float, to: tuple[float, float]) -> Nodes:
        """The nodes, with the one at `offset` moved."""
        return self.without(offset) | _node(*to)

    def with_line(
        self, start: tuple[float, float], end: tuple[float, float], times: MuteTimes = _AS_RECORDED
    ) -> Nodes:
        """The nodes, with a line that is straight in `times` in place of those between its ends.

        Offsets may have a sign. Of a line that crosses zero, the longer arm counts.
        """
        (near, early), (far, late) = sorted((start, end), key=lambda point: abs(point[0]))
        if near * far < 0:
            near, early = 0.0, early + (late - early) * near / (near - far)
        line: Nodes = {}
        count = 2 if times.function is None else _CURVE_NODES
        for offset, time in np.linspace((near, early), (far, late), count).tolist():
            line |= _node(*times.recorded(offset, time))
        kept = {at: time for at, time in self.nodes.items() if not min(line) <= at <= max(line)}
        return kept | line

    def store(self, nodes: Nodes) -> None:
        """Make these the mute at this location, or raise a VelpickError."""
        mute = as_mute(nodes)
        label = f"{'Draw' if mute else 'Clear'} the {self.name}"
        self._change(label, self.field.updated(self._bench.location, mute))

    def clear_here(self) -> None:
        self.store({})

    def clear_all(self) -> None:
        self._change(f"Clear all {self.name}s", MuteField())

    def _change(self, label: str, field: MuteField) -> None:
        self._bench.condition(label, **{f"{self.kind}_mutes": field})


def as_mute(nodes: Nodes) -> Mute | None:
    """The mute through these nodes; None if there are none."""
    offsets = tuple(sorted(nodes))
    return Mute(offsets, tuple(nodes[offset] for offset in offsets)) if nodes else None


def _node(offset: float, time: float) -> Nodes:
    """One node, without the digits that only say where a pixel was."""
    return {float(f"{abs(offset):.4g}"): float(f"{time:.4g}")}
