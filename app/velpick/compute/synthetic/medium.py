"""Exact reflection times from planes and circles in a medium of one velocity."""

import math

import numpy as np

from velpick.compute.synthetic.arrivals import Arrivals
from velpick.compute.synthetic.recipe import Circle, Medium, Plane
from velpick.core.arrays import FloatArray

# The path is stationary at the reflection point, so its error is the square of the angle's.
_BISECTIONS = 20


def medium_arrivals(medium: Medium, x: float, offsets: FloatArray) -> Arrivals:
    """The arrivals from each reflector, for the midpoint at `x` (m) and its `offsets` (m)."""
    sources, receivers = x - offsets / 2, x + offsets / 2
    paths = [_plane_path(plane, sources, receivers) for plane in medium.planes]
    paths += [_circle_path(circle, sources, receivers) for circle in medium.circles]
    amplitudes = [plane.amplitude for plane in medium.planes]
    amplitudes += [circle.amplitude for circle in medium.circles]
    lengths = np.array(paths).reshape(-1, len(offsets))
    reached = np.isfinite(lengths)
    times = np.where(reached, lengths, 0.0) / medium.velocity
    return Arrivals(times, np.array(amplitudes)[:, None] * reached)


def normal_rays(medium: Medium, x: float) -> list[tuple[float, float]]:
    """Each reflector's zero-offset time (s) and stacking velocity (m/s), v / cos(emergence)."""
    rays = [
        (float(_distance(plane, np.array(x))), math.cos(math.radians(plane.dip)))
        for plane in medium.planes
    ]
    for circle in medium.circles:
        to_centre = math.hypot(x - circle.x, circle.depth)
        rays.append((to_centre - circle.radius, circle.depth / to_centre))
    velocity = medium.velocity
    return [(2 * length / velocity, velocity / cosine) for length, cosine in rays if length > 0]


def _distance(plane: Plane, x: FloatArray) -> FloatArray:
    dip = math.radians(plane.dip)
    return plane.depth * math.cos(dip) + (x - plane.x) * math.sin(dip)


def _plane_path(plane: Plane, sources: FloatArray, receivers: FloatArray) -> FloatArray:
    """The distance from the source's mirror image; infinite beyond the plane's outcrop."""
    down, up = _distance(plane, sources), _distance(plane, receivers)
    length = np.sqrt((receivers - sources) ** 2 + 4 * np.abs(down * up))
    return np.where((down > 0) & (up > 0), length, np.inf)


def _circle_path(circle: Circle, sources: FloatArray, receivers: FloatArray) -> FloatArray:
    """The shortest path by way of the circle, whose point lies between the two normal rays'."""
    ends = np.array([sources, receivers]) - circle.x
    low, high = np.sort(np.arctan2(ends, circle.depth), axis=0)
    for _ in range(_BISECTIONS if circle.radius else 1):
        angle = (low + high) / 2
        sine, cosine = np.sin(angle), np.cos(angle)
        legs = np.hypot(ends - circle.radius * sine, circle.depth - circle.radius * cosine)
        lengthens = ((circle.depth * sine - ends * cosine) / legs).sum(axis=0) > 0
        low, high = np.where(lengthens, low, angle), np.where(lengthens, angle, high)
    return np.asarray(legs.sum(axis=0))
