"""Bending a function's supporting points through a new pick."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from velpick.core.picks import SURFACE, Pick, VelocityFunction

# Supporting points keep this many dominant periods from a new pick, and from each other.
_CLEARANCE_PERIODS = 2


def as_supports(function: VelocityFunction, period: float) -> list[Pick]:
    """An interpolated function as supporting points, which hold it while a location is picked."""
    supports: list[Pick] = []
    for pick in function:
        if not supports or pick.time - supports[-1].time > _CLEARANCE_PERIODS * period:
            supports.append(Pick(pick.time, pick.velocity, "automatic", SURFACE, eta=pick.eta))
    return supports


def bent_through(
    picks: Iterable[Pick], new: Pick, period: float, fixed: Iterable[float] = ()
) -> list[Pick]:
    """The picks, with their supporting points moved towards a `new` one or, if close, removed.

    The shift dies away at the nearest other pick or `fixed` time on each side, or else at the
    function's end.
    """
    function = VelocityFunction.from_picks(picks)
    if not any(pick.is_support for pick in function):
        return list(function)
    firm = [pick.time for pick in function if not pick.is_support] + list(fixed)
    top = max((time for time in firm if time < new.time), default=min(function.times[0], new.time))
    base = min(
        (time for time in firm if time > new.time), default=max(function.times[-1], new.time)
    )
    ratio = new.velocity / function(new.time)
    factors = np.interp(function.times, (top, new.time, base), (1.0, ratio, 1.0))
    bend = (new.eta or 0.0) - float(function.eta_at(new.time))
    etas = function.eta + np.interp(function.times, (top, new.time, base), (0.0, bend, 0.0))
    return [
        replace(pick, velocity=pick.velocity * factor, eta=eta) if pick.is_support else pick
        for pick, factor, eta in zip(function, factors.tolist(), etas.tolist(), strict=True)
        if not pick.is_support or abs(pick.time - new.time) > _CLEARANCE_PERIODS * period
    ]
