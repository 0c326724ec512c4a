"""Completion: continuing each velocity function above its first pick and below its last."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.checks import positive, possible_velocity
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.picks import SURFACE, Pick, VelocityFunction
from velpick.core.settings import check_limits, setting
from velpick.core.units import TIME, VELOCITY, DisplayUnits

# A neighbour lends its shape only if it reaches further by this fraction of the time. Functions
# that end on one dipping reflector thus need nothing from each other.
_FURTHER = 0.03
_LENDERS_3D = 3
# A point within this fraction of the velocity before it adds nothing at a function's end.
_SAME = 2e-4
_DIGITS = 6


@dataclass(frozen=True)
class Completion:
    """Whether functions are completed, and how they go on where no neighbour is picked.

    Without a `surface_velocity` (m/s) or a `gradient` (m/s per second) they stay constant there.
    """

    complete: bool = setting(
        False,
        "Complete the functions",
        help="Keep the picks, and continue each function above and below them as its neighbours "
        "run.",
    )
    surface_velocity: float | None = setting(
        None,
        "At the surface",
        VELOCITY,
        help="Above all picks, completed functions run straight to this velocity at time zero.",
    )
    gradient: float | None = setting(
        None,
        "Rise per second",
        VELOCITY,
        low=0.0,
        help="Below all picks, the RMS velocity of completed functions rises by this each second.",
    )
    gradient_end: float | None = setting(
        None, "Rise until", TIME, help="Where the gradient ends; by default with the record."
    )

    def __post_init__(self) -> None:
        check_limits(self)
        if self.surface_velocity is not None:
            possible_velocity(self.surface_velocity, "The velocity at the surface")
        if self.gradient_end is not None:
            positive(self.gradient_end, "The end of the gradient")
        elif self.gradient:
            raise SettingError(
                Message("Without the data, a gradient needs {gradient_end}.", Completion)
            )


class Completer:
    """Completes the functions of one field. The added points are supporting points.

    Beyond its picks a function keeps its ratio to the nearest ones that reach further: on a line
    one on each side, on a map three.
    """

    def __init__(self, field: VelocityField, completion: Completion) -> None:
        self._field, self._completion = field, completion
        self._units = DisplayUnits(field.units)
        self._functions = list(field.values())
        self._places = np.array(field.locations, np.float64).reshape(len(field), -1)
        self._tops = np.array([function.picks[0].time for function in self._functions])
        self._bases = np.array([function.picks[-1].time for function in self._functions])
        self._top, self._base = float(self._tops.min()), float(self._bases.max())

    def completed(self, location: Location) -> VelocityFunction:
        """The function of a picked location. It is the same object if nothing is added."""
        function, completion = self._field[location], self._completion
        first, last = function.picks[0], function.picks[-1]
        above = self._follow(location, first, down=False)
        below = self._follow(location, last, down=True)
        if completion.surface_velocity is not None and above[-1][0] > 0:
            above.append((0.0, completion.surface_velocity))
        time, velocity = below[-1]
        if completion.gradient and (end := completion.gradient_end or 0.0) > time:
            below.append((end, velocity + completion.gradient * (end - time)))
        added = [
            Pick(time, self._units.rounded(velocity, VELOCITY, _DIGITS), "automatic", SURFACE)
            for points in (above, below)
            for time, velocity in _without_constant_end(points)[1:]
        ]
        if not added:
            return function
        return VelocityFunction.from_picks([*function, *added]).with_eta_of(function)

    def _follow(self, location: Location, end: Pick, *, down: bool) -> list[tuple[float, float]]:
        """The `end` pick's time and velocity, and those beyond it as far as any function goes."""
        points, floor = [(end.time, end.velocity)], end.velocity
        while (reach := self._reaching(points[-1][0], down=down)) is not None:
            time, velocity = points[-1]
            lenders = self._nearest(location, reach)
            times = np.unique(np.concatenate([each.times for each, _ in lenders]))
            if down:
                stop = min(each.times[-1] for each, _ in lenders)
                times = times[(times > time) & (times <= stop)]
            else:
                stop = max(each.times[0] for each, _ in lenders)
                times = times[(times < time) & (times >= stop)][::-1]
            asked = np.append(time, times)
            shape: FloatArray = np.sum(
                [share * np.interp(asked, each.times, each.velocities) for each, share in lenders],
                axis=0,
            )
            # Over a deeper sea floor than the neighbours', the water must not come out slower.
            floor = min(floor, *(float(each.velocities.min()) for each, _ in lenders))
            velocities = np.maximum(velocity * shape[1:] / shape[0], floor)
            points += zip(times.tolist(), velocities.tolist(), strict=True)
        return points

    def _reaching(self, time: float, *, down: bool) -> BoolArray | None:
        """Which functions have picks well beyond a time; None if none has."""
        if down:
            limit = time * (1 + _FURTHER)
            return self._bases > limit if self._base > limit else None
        limit = time * (1 - _FURTHER)
        return self._tops < limit if self._top < limit else None

    def _nearest(
        self, location: Location, among: BoolArray
    ) -> list[tuple[VelocityFunction, float]]:
        """The nearest of some functions, with weights that fall with distance and sum to one."""
        indices = np.flatnonzero(among)
        if isinstance(location, tuple):
            distances = np.hypot(*(self._places[indices] - location).T)
            # Ties are broken by location, so that equal picks give equal fields on any machine.
            most = min(_LENDERS_3D, len(distances))
            near = np.flatnonzero(distances <= np.partition(distances, most - 1)[most - 1])
            near = near[np.argsort(distances[near], kind="stable")[:most]]
            indices, distances = indices[near], distances[near]
        else:
            after = int(self._places[indices, 0].searchsorted(location))
            indices = indices[max(after - 1, 0) : after + 1]
            distances = np.abs(self._places[indices, 0] - location)
        shares = (1 / distances / (1 / distances).sum()).tolist()
        return [(self._functions[i], share) for i, share in zip(indices, shares, strict=True)]


def _without_constant_end(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The points, but for those at the end that only repeat a velocity."""
    count = len(points)
    while count > 1 and abs(points[count - 2][1] / points[-1][1] - 1) < _SAME:
        count -= 1
    return points[:count]
