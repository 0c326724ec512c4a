"""The events at which the best path turns, given each event's reward."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.path import Nodes, best_path, path_consensus
from velpick.compute.autopick.strength import shared_rewards
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.path


def path_candidates(events: Events, rewards: FloatArray) -> tuple[Events, FloatArray]:
    """The events that a path may use, and their rewards."""
    best = largest(rewards * (rewards > _TUNING.min_reward), _TUNING.max_nodes)
    return events.select(best), rewards[best]


def largest(values: FloatArray, count: int) -> IntArray:
    """Where the largest positive values are, in their own order."""
    return np.sort(np.argsort(-values)[: min(count, np.count_nonzero(values > 0))])


def best_turns(
    events: Events, rewards: FloatArray, kept: VelocityFunction
) -> tuple[IntArray, float]:
    """The events at which the best path turns, and its score."""
    cost = _TUNING.turn_cost
    while True:
        nodes, order = _nodes(events, rewards, kept, cost)
        path, score = best_path(nodes, _TUNING.turn_gap * events.period)
        turns = order[path][order[path] < len(events)]
        if len(turns) <= _TUNING.max_turns:
            return turns, score
        cost *= _TUNING.turn_cost_growth


def event_consensus(events: Events, rewards: FloatArray, kept: VelocityFunction) -> FloatArray:
    """What the good paths say of each event, as the rows of `path_consensus`."""
    if not len(events):
        return np.empty((3, 0))
    nodes, order = _nodes(events, rewards, kept, _TUNING.turn_cost)
    widths = TUNING.confidence.rival_miss + TUNING.confidence.rival_tolerances * nodes.tolerances
    consensus = path_consensus(nodes, _TUNING.turn_gap * events.period, widths)
    return consensus[:, order < len(events)]


def _nodes(
    events: Events, rewards: FloatArray, kept: VelocityFunction, cost: float
) -> tuple[Nodes, IntArray]:
    """The events and the kept picks as nodes, and each node's index among those, events first."""
    order = np.argsort(np.concatenate([events.time, kept.times]), kind="stable")

    def merged(own: FloatArray, theirs: FloatArray | float) -> FloatArray:
        return np.concatenate([own, np.broadcast_to(theirs, len(kept))])[order]

    nodes = Nodes(
        times=merged(events.time, kept.times),
        velocities=merged(events.velocity, kept.velocities),
        rewards=merged(shared_rewards(events, rewards), 0.0),
        tolerances=merged(events.tolerance, 1.0),
        costs=merged(cost + _TUNING.error_cost * events.velocity_error, 0.0),
        fixed=order >= len(events),
    )
    return nodes, order
