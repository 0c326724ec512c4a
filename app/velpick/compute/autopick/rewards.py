"""How much each event looks like a primary reflection that is worth following."""

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.core.arrays import BoolArray, FloatArray

Q = dict(z0=5.0, zs=7.0, wide=0.15, mult=0.1, rw=4.0, rk=0.7, bw=6.0, bf=0.7, lo=0.04, hi=0.35)


def strengths(events: Events) -> FloatArray:
    """From 0 to 1: how surely each event is there, and has moveout enough to tell a velocity."""
    real = -np.expm1(-np.maximum(events.significance - Q["z0"], 0) / Q["zs"])
    telling = 1 / (1 + (events.width / Q["wide"]) ** 2)
    return np.asarray(real * (1 + events.coherence) / 2 * telling)


def predicted_multiples(events: Events) -> BoolArray:
    """Which events are an earlier one with another bounce between the surface and the sea floor.

    The bounce adds the floor's time, and its t·v². The floor is the first strong event.
    """
    strength = strengths(events)
    matched = np.zeros(len(events), bool)
    strong = np.flatnonzero(strength > 0.5 * strength.max(initial=0))
    if not len(strong):
        return matched
    first = strong[events.time[strong] < events.time[strong[0]] + 2 * events.period]
    floor = first[events.significance[first].argmax()]
    moments = events.time * events.velocity**2
    sources = strength > 0.3 * strength.max()
    times = events.time[sources, None] + events.time[floor]
    velocities = np.sqrt((moments[sources, None] + moments[floor]) / times)
    on_time = np.abs(events.time - times) < 0.35 * events.period
    return np.asarray((on_time & (np.abs(events.velocity / velocities - 1) < 0.02)).any(axis=0))


def among_rivals(events: Events, rewards: FloatArray) -> FloatArray:
    """The rewards, less what stronger events at about the same time, and faster ones, take."""
    if not len(events):
        return rewards
    later = events.time - events.time[:, None]
    periods = np.abs(later) / events.period
    best = np.where(periods < Q["bw"], rewards, 0).max(axis=1)
    rewards = rewards * np.minimum(1, rewards / (Q["bf"] * best + 1e-12))
    faster = events.velocity / events.velocity[:, None] - 1
    # A later primary is faster anyway, by up to this much.
    expected = Q["lo"] + np.maximum(later, 0) / (2 * events.time[:, None])
    rival = (periods < Q["rw"]) & (faster > expected) & (faster < Q["hi"])
    fastest = np.where(rival, rewards, 0).max(axis=1)
    return np.asarray(rewards * (1 - Q["rk"] * np.minimum(1, fastest / (rewards + 1e-12)) ** 2))
