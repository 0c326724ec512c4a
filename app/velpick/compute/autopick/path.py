"""The best path through weighted events: straight between a few of them, and possible under Dix."""

import math

import numpy as np

from velpick.compute.jit import kernel
from velpick.core.arrays import BoolArray, FloatArray, IntArray

_NEVER = -1e30
# Interval velocity over the RMS velocity above: the limits, and the span that costs nothing.
SLOWEST_LAYER, FASTEST_LAYER = 0.6, 4.0
P = np.array([1.0, 1.6, 2.0, 2.0, 0.5])


@kernel
def _links(
    times: FloatArray,
    velocities: FloatArray,
    rewards: FloatArray,
    tolerances: FloatArray,
    fixed: BoolArray,
    gap: float,
    P: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """For each `[above, below]`: what the line between them earns, and its ln interval velocity."""
    count = len(times)
    gains, layers = np.empty((count, count)), np.empty((count, count))
    for i in range(count):
        blocked = False
        for j in range(count):
            gains[i, j], layers[i, j] = _NEVER, 0.0
            if j <= i or blocked:
                continue
            blocked = fixed[j]
            span = times[j] - times[i]
            growth = times[j] * (velocities[j] / velocities[i]) ** 2 - times[i]
            ratio = math.sqrt(max(growth / max(span, 1e-12), 1e-12))
            possible = span >= gap and SLOWEST_LAYER <= ratio <= FASTEST_LAYER
            if not (possible or (fixed[i] and fixed[j])):
                continue
            ratio = min(max(ratio, SLOWEST_LAYER), FASTEST_LAYER)
            layers[i, j] = math.log(ratio * velocities[i])
            gain = -P[2] * max(math.log(P[0] / ratio), 0.0) ** 2
            gain -= P[3] * max(math.log(ratio / P[1]), 0.0) ** 2
            slope = (velocities[j] - velocities[i]) / max(span, 1e-12)
            for k in range(i + 1, j):
                line = velocities[i] + slope * (times[k] - times[i])
                miss = (velocities[k] / line - 1) / tolerances[k]
                if abs(miss) < 4:
                    gain += rewards[k] * math.exp(-0.5 * miss * miss)
            gains[i, j] = gain
    return gains, layers


@kernel
def _scores(
    gains: FloatArray,
    layers: FloatArray,
    worth: FloatArray,
    starts: FloatArray,
    tops: FloatArray,
    P: FloatArray,
) -> tuple[FloatArray, IntArray]:
    """The best score of a path that ends with `[above, below]`, and the node before those.

    `[i, i]` is the path of that node alone, which scores `starts[i]` under a layer `tops[i]`.
    """
    count = len(worth)
    scores, before = np.empty((count, count)), np.empty((count, count), np.int64)
    for i in range(count):
        for j in range(count):
            scores[i, j], before[i, j] = _NEVER, i
        scores[i, i], layers[i, i] = starts[i], tops[i]
        for j in range(i + 1, count):
            if gains[i, j] > _NEVER / 2:
                for h in range(i + 1):
                    score = scores[h, i] - P[4] * (layers[i, j] - layers[h, i]) ** 2
                    if score > scores[i, j]:
                        scores[i, j], before[i, j] = score, h
                scores[i, j] += gains[i, j] + worth[j]
    return scores, before


def best_path(
    times: FloatArray,
    velocities: FloatArray,
    rewards: FloatArray,
    tolerances: FloatArray,
    costs: FloatArray,
    fixed: BoolArray,
    gap: float,
) -> tuple[IntArray, float]:
    """The nodes of the path of highest score, and that score. It may be empty.

    Nodes are in order of time. A path earns the `rewards` of the nodes that it passes within their
    `tolerances` (fractions of velocity). It pays the `costs` of those where it turns, which are at
    least `gap` seconds apart, and for unusual or changing interval velocities. It turns at every
    `fixed` node, whatever Dix says of those.
    """
    if not len(times):
        return np.empty(0, np.int64), 0.0
    held = np.flatnonzero(fixed)
    first, last = (held[0], held[-1]) if len(held) else (len(times), 0)
    worth = rewards - costs
    starts = np.where(np.arange(len(times)) <= first, worth, _NEVER)
    gains, layers = _links(times, velocities, rewards, tolerances, fixed, gap, P)
    scores, before = _scores(gains, layers, worth, starts, np.log(velocities), P)
    scores[:, :last] = _NEVER
    above, below = divmod(int(scores.argmax()), len(times))
    score = float(scores[above, below])
    if score <= 0 and not len(held):
        return np.empty(0, np.int64), 0.0
    nodes = [below]
    while above != below:
        nodes.append(above)
        above, below = int(before[above, below]), above
    return np.array(nodes[::-1]), score
