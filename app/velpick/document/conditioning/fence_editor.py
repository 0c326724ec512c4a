"""Edits the fence: the line on the panel that parts the multiples from the primaries.

A node is a time (s) and a velocity (m/s).
"""

from dataclasses import replace
from typing import TypeAlias

from velpick.compute.velocity.thinning import needed_points
from velpick.core.conditioning import DEMULTIPLE_PERCENT
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.document.workbench import Workbench

Nodes: TypeAlias = dict[float, float]

# An imported or a fitted function has too many points to drag. Fewer follow it this closely.
_MOST_NODES, _TOLERANCE = 20, 0.005


class FenceEditor:
    """Edits the fence of the current location. Nodes are where the panel shows them.

    Where the fence is only interpolated, an edit starts from the interpolated one.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    @property
    def field(self) -> VelocityField:
        """The stored velocities, of which the fence is a percentage."""
        return self._bench.project.conditioning.fence or VelocityField(units=self._bench.units)

    @property
    def is_on(self) -> bool:
        return self._bench.project.conditioning.removes_multiples

    @property
    def is_drawn_here(self) -> bool:
        return self._bench.location in self.field

    @property
    def nodes(self) -> Nodes:
        """The velocity (m/s) at each time (s) of the fence here, drawn or interpolated."""
        times, velocities = self._bench.fence.times, self._bench.fence.velocities
        if len(times) > _MOST_NODES:
            needed = needed_points(times, velocities, _TOLERANCE)
            times, velocities = times[needed], velocities[needed]
        return dict(zip(times.tolist(), velocities.tolist(), strict=True))

    def without(self, time: float) -> Nodes:
        """The nodes, less the one at `time`."""
        return {at: velocity for at, velocity in self.nodes.items() if at != time}

    def with_line(self, start: tuple[float, float], end: tuple[float, float]) -> Nodes:
        """The nodes, with a line between two (time, velocity) in place of those that it spans."""
        line = {max(time, 0.0): velocity for time, velocity in (start, end)}
        kept = {at: v for at, v in self.nodes.items() if not min(line) <= at <= max(line)}
        return kept | line

    def scaled(self, factor: float) -> Nodes:
        """The nodes, with every velocity multiplied."""
        return {time: factor * velocity for time, velocity in self.nodes.items()}

    def begin(self) -> None:
        """Switch the fence on or, if there is none, start it from the picks or the guide."""
        if self.field:
            self.switch(True)
        elif self._bench.project.picks:
            self.start_from_picks()
        elif self._bench.project.guide_picks:
            self.start_from_guide()

    def start_from_picks(self) -> None:
        self._start("picks", self._bench.project.picks)

    def start_from_guide(self) -> None:
        self._start("guide", self._bench.project.guide_picks)

    def switch(self, on: bool) -> None:
        """Remove the multiples or not. The fence is kept either way."""
        if on != self.is_on:
            label = "Remove the multiples" if on else "Keep the multiples"
            self._bench.condition(label, demultiple=self._percent if on else None)

    def store(self, nodes: Nodes) -> None:
        """Make these the fence at this location, or raise a VelpickError."""
        bench, share = self._bench, self._percent / 100
        picks = (Pick(time, velocity / share) for time, velocity in nodes.items())
        rounded = (pick.rounded(bench.survey.axis.dt, bench.units) for pick in picks)
        function = VelocityFunction.from_picks({pick.time: pick for pick in rounded}.values())
        label = f"{'Draw' if function else 'Clear'} the fence"
        self._change(label, self.field.updated({bench.location: function}), bench.location)

    def clear_here(self) -> None:
        self.store({})

    def clear_all(self) -> None:
        self._change("Clear the whole fence", VelocityField())

    @property
    def _percent(self) -> float:
        return self._bench.project.conditioning.demultiple or float(DEMULTIPLE_PERCENT)

    def _start(self, name: str, field: VelocityField | None) -> None:
        if not field:
            raise SettingError("There are no velocities to start from. Pick the primaries first.")
        self._change(f"Start the fence from the {name}", field)
        self._bench.notices.say(
            f"The fence lies at {self._percent:g} % of the {name}, and stays when picks change."
        )

    def _change(self, label: str, field: VelocityField, location: Location | None = None) -> None:
        project, percent = self._bench.project, self._percent if field else None
        settings = replace(project.conditioning, fence=field or None, demultiple=percent)
        self._bench.edit(label, replace(project, conditioning=settings), location)
