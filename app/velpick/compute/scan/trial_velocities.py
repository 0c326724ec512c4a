"""The trial velocities of a scan: their spacing, and a corridor that limits them.

Equal steps of moveout and the corridor are both from Montalbetti's review.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.analysis import VelocityRange
from velpick.core.arrays import FloatArray, float_vector
from velpick.core.checks import MAX_VELOCITIES, positive
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.moveout import Trajectory, equal_moveout_velocities, traveltimes
from velpick.core.picks import VelocityFunction

# A peak is about a period of far-offset moveout wide, and this many steps do not miss its top.
_STEPS_PER_PERIOD = 8
_LEAST_STEP_FRACTION, _LARGEST_STEP_FRACTION = 1e-4, 0.025


@dataclass(frozen=True)
class Corridor:
    """The velocities within `fraction` either side of a `function`, at each time."""

    function: VelocityFunction
    fraction: float

    def __post_init__(self) -> None:
        positive(self.fraction, "The corridor's width")
        if not len(self.function):
            raise SettingError("A corridor needs a velocity function. Add at least one pick.")

    def bounds(self, times: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The lowest and the highest velocity (m/s) at each time (s)."""
        centre = self.function(times)
        return centre * (1 - self.fraction), centre * (1 + self.fraction)


def trial_velocities(range: VelocityRange, gather: Gather) -> FloatArray:
    """The rising velocities (m/s) of a range.

    Equal steps of moveout are those of √(t0² + x²/v²) at the farthest live offset x, with t0 in
    the middle of the record. They are dense at low velocities, where peaks are narrow.
    """
    if range.spacing == "velocity":
        return np.linspace(range.vmin, range.vmax, range.count)
    far = np.abs(gather.offsets[gather.alive]).max(initial=0.0)
    t0 = max(0.5 * (max(gather.t_first, 0.0) + gather.axis.t_last), gather.dt)
    return equal_moveout_velocities(t0, far, range.vmin, range.vmax, range.count)


def resolving_step(gather: Gather, at: Trajectory, stretch: float | None, period: float) -> float:
    """The step of velocity (m/s) that moves the farthest live arrival by an eighth of a period.

    Where there is next to no moveout, it is 2.5 % of the velocity.
    """
    distances = np.abs(gather.offsets)
    arrivals = at.arrivals(distances)
    live = gather.alive & (distances <= at.largest_offset(stretch))
    live &= (gather.live_start <= arrivals) & (arrivals <= gather.live_end)
    far = distances[live & (arrivals <= gather.axis.t_last)].max(initial=0.0)
    slower = at.velocity * (1 - _LEAST_STEP_FRACTION)
    delay = float(traveltimes(at.time, slower, far, at.eta) - at.arrivals(far))
    fraction = _LEAST_STEP_FRACTION * period / _STEPS_PER_PERIOD / max(delay, 1e-300)
    return at.velocity * min(max(fraction, _LEAST_STEP_FRACTION), _LARGEST_STEP_FRACTION)


def checked_velocities(values: ArrayLike) -> FloatArray:
    """Trial velocities (m/s) as an array; a `SettingError` unless they are positive and rise."""
    velocities = float_vector(values, "The trial velocities")
    if not 1 <= len(velocities) <= MAX_VELOCITIES:
        raise SettingError(
            f"Give between 1 and {MAX_VELOCITIES:,} trial velocities, not {len(velocities):,}."
        )
    usable = np.isfinite(velocities) & (velocities > 0)
    if not usable.all():
        raise SettingError(
            f"Trial velocities must be finite and above zero, not {velocities[~usable][0]:g}."
        )
    rises = velocities[1:] > velocities[:-1]
    if not rises.all():
        at = int(rises.argmin())
        raise SettingError(
            f"Trial velocities must rise, but {velocities[at + 1]:g} follows "
            f"{velocities[at]:g}. Sort them and drop repeats."
        )
    return velocities
