"""The predicted times and velocities of multiples in flat layers, to mark on a panel."""

import math
from dataclasses import dataclass
from typing import Literal

from velpick.core.picks import Pick, VelocityFunction

# Higher orders are seldom seen, and in shallow water their marks would fill the panel.
_ORDERS = range(1, 6)


@dataclass(frozen=True)
class Multiple:
    """A predicted multiple, at its zero-offset `time` (s) and stacking `velocity` (m/s).

    `order` counts its extra round trips from the surface.
    """

    kind: Literal["sea floor", "peg-leg", "surface"]
    order: int
    time: float
    velocity: float

    @property
    def label(self) -> str:
        """Its name in the window, such as "Peg-leg 2"."""
        names = {"sea floor": "Sea-floor multiple", "peg-leg": "Peg-leg"}
        return f"{names[self.kind]} {self.order}" if self.kind in names else "Surface multiple"


def predicted_multiples(
    function: VelocityFunction, selected: Pick, end: float, floor: Pick | None = None
) -> list[Multiple]:
    """The multiples up to time `end` (s), earliest first, that bear on the `selected` pick.

    The sea `floor` is by default the first pick after time zero, and its multiples keep its
    velocity. A deeper selected pick adds its peg-legs in the water, and its own first surface
    multiple. Times add up along a path, and so does t·v².
    """
    floor = floor or next((pick for pick in function if pick.time > 0), None)
    if floor is None:
        return []
    marks = [Multiple("sea floor", n, (n + 1) * floor.time, floor.velocity) for n in _ORDERS]
    if selected.time > floor.time:
        marks.append(Multiple("surface", 1, 2 * selected.time, selected.velocity))
        for order in _ORDERS:
            water = order * floor.time
            time = selected.time + water
            square = (selected.time * selected.velocity**2 + water * floor.velocity**2) / time
            marks.append(Multiple("peg-leg", order, time, math.sqrt(square)))
    return sorted((mark for mark in marks if mark.time <= end), key=lambda mark: mark.time)
