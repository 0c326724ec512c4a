"""The settings of the Scans workspace, and the trial values that they give."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.nmo.stack import find_stack_method
from velpick.core.analysis import VelocityRange
from velpick.core.checks import one_of, positive, whole
from velpick.core.errors import SettingError
from velpick.core.units import NUMBER, VELOCITY, DisplayUnits, LengthUnit, without_residue

MOST_STRIPS = 60
_MOST_CMPS = 201
# Trials lie at equal steps of velocity to this power, or for 0, of its logarithm.
_POWERS = {"velocity": 1, "ratio": 0, "moveout": -2}


@dataclass(frozen=True)
class StripSettings:
    """Which strips are shown: gathers or stacks, at velocities or percentages.

    Without `velocities` (m/s), the strips cover the panel's range. A stack is of `cmps` CMPs.
    """

    stacks: bool = False
    percentages: bool = False
    count: int = 15
    velocities: tuple[float, float] | None = None
    spacing: str = "ratio"
    percents: tuple[float, float] = (86.0, 114.0)
    cmps: int = 11
    method: str = "mean"

    def __post_init__(self) -> None:
        whole(self.count, "The number of strips", 2, MOST_STRIPS)
        whole(self.cmps, "The number of gathers in a strip", 1, _MOST_CMPS)
        one_of(self.spacing, "The spacing of the strips", _POWERS)
        find_stack_method(self.method)
        for name, span in (("velocity", self.velocities), ("percentage", self.percents)):
            if span is not None:
                first, last = span
                if positive(first, f"The first {name}") >= positive(last, f"The last {name}"):
                    raise SettingError(f"Put the first {name} of the strips below the last.")

    def trials(self, scan: VelocityRange, units: LengthUnit) -> tuple[float, ...]:
        """Rising percentages or velocities (m/s), rounded as far as their steps stay even."""
        shown = DisplayUnits(units)
        quantity, power = (NUMBER, 1) if self.percentages else (VELOCITY, _POWERS[self.spacing])
        span = self.percents if self.percentages else self.velocities or (scan.vmin, scan.vmax)
        first, last = (shown.from_si(end, quantity) for end in span)
        if power:
            exact = np.linspace(first**power, last**power, self.count) ** (1 / power)
        else:
            exact = np.geomspace(first, last, self.count)
        grain = 10.0 ** np.floor(np.log10(min(np.diff(exact).min() / 5, first) or first))
        exact[1:-1] = np.round(exact[1:-1] / grain) * grain
        return tuple(shown.to_si(without_residue(trial), quantity) for trial in exact)
