"""The times at which a mute is shown: as recorded, or after NMO."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.moveout import traveltimes
from velpick.core.picks import VelocityFunction

_GRID_POINTS = 400


@dataclass(frozen=True)
class MuteTimes:
    """Converts between a mute's recorded times and those of a gather corrected with `function`.

    Without a function they are the same. Offsets are in metres and times in seconds.
    """

    function: VelocityFunction | None = None

    def recorded(self, offset: float, time: float) -> tuple[float, float]:
        """The offset and the recorded time of a point on show."""
        if self.function is None:
            return offset, time
        return offset, float(self.function.trajectory(max(time, 0.0)).arrivals(offset))

    def shown(self, offsets: FloatArray, recorded: FloatArray) -> FloatArray:
        """The times on show of recorded ones; zero for those that come before any hyperbola."""
        if self.function is None:
            return recorded
        grid = np.linspace(0, max(float(recorded.max()), 1e-6), _GRID_POINTS)
        arrivals = traveltimes(
            grid, self.function(grid), offsets[:, None], self.function.eta_at(grid)
        )
        # Where hyperbolas cross, a recorded time is shown twice, and the later one counts.
        rising = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
        pairs = zip(recorded, rising, strict=True)
        return np.array([np.interp(time, row, grid) for time, row in pairs])
