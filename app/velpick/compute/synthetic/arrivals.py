"""Arrival times and amplitudes of synthetic events, layers, multiples and linear noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velpick.compute.synthetic.recipe import Event, Layer, Recipe, Train
from velpick.core.arrays import FloatArray, IntArray


class Place(NamedTuple):
    """A midpoint's position: `x` in metres, and `along` and `across` the survey from −½ to ½."""

    x: float
    along: float
    across: float


@dataclass(frozen=True)
class Arrivals:
    """Arrival `times[event, trace]` in seconds, and amplitudes that broadcast against them."""

    times: FloatArray
    amplitudes: FloatArray


class Hyperbolas(NamedTuple):
    """Events by zero-offset time (s), velocity (m/s), and amplitude at the near and far offset."""

    times: FloatArray
    velocities: FloatArray
    near: FloatArray
    far: FloatArray

    def arrivals(self, offsets: FloatArray) -> Arrivals:
        """The arrivals at `offsets` (m), with amplitudes linear in absolute offset."""
        distance = np.abs(offsets)
        ramp = (distance - distance.min()) / (np.ptp(distance) or 1.0)
        times = np.sqrt(self.times[:, None] ** 2 + (offsets / self.velocities[:, None]) ** 2)
        return Arrivals(times, self.near[:, None] + (self.far - self.near)[:, None] * ramp)


def listed(entries: tuple[Event, ...] | tuple[Layer, ...]) -> Hyperbolas:
    """The times, velocities and amplitudes of a recipe's events or layers, as it lists them."""
    rows = [
        (entry.time, entry.velocity, entry.amplitude, entry.amplitude if far is None else far)
        for entry in entries
        for far in [entry.far_amplitude]
    ]
    return Hyperbolas(*np.array(rows, dtype=np.float64).reshape(-1, 4).T)


def reflectors(recipe: Recipe, place: Place) -> Hyperbolas:
    """The bases of the layers under a midpoint, at their RMS velocities."""
    flat = listed(recipe.layers)
    dip, relief, change = np.array(
        [(layer.dip, layer.relief, layer.velocity_change) for layer in recipe.layers]
    ).T
    slope = place.along + place.across / 2
    # The dome lies off centre, with a shallow syncline beside it, so that no flank mirrors another.
    dome = np.exp(-(((place.along - 0.1) / 0.24) ** 2) - (place.across / 0.4) ** 2)
    dome -= 0.3 * np.exp(-(((place.along + 0.3) / 0.15) ** 2))
    bases = np.maximum.accumulate(np.maximum(flat.times + dip * slope - relief * dome, 0))
    # A layer that pinches out keeps a sliver, so that it still has a velocity.
    thickness = np.maximum(np.diff(bases, prepend=0.0), 1e-4)
    times = np.cumsum(thickness)
    moments = np.cumsum((flat.velocities * (1 + change * slope)) ** 2 * thickness)
    return flat._replace(times=times, velocities=np.sqrt(moments / times))


def fine_layers(recipe: Recipe, main: Hyperbolas, place: Place) -> Hyperbolas:
    """Weak reflectors that follow the main ones, and brighten and fade along the survey."""
    fine = recipe.fine_layering
    random = np.random.default_rng(fine.seed)
    flat = listed(recipe.layers).times
    times = np.interp(random.uniform(flat[0], flat[-1], fine.count), flat, main.times)
    moments = np.interp(times, main.times, main.times * main.velocities**2)
    amplitudes = random.laplace(0, fine.rms / np.sqrt(2), fine.count)
    phase, along, across = random.uniform(-2 * np.pi, 2 * np.pi, (3, fine.count))
    amplitudes *= 1 + 0.6 * np.sin(phase + along * place.along + across * place.across)
    far = amplitudes * random.uniform(0.4, 1.2, fine.count)
    return Hyperbolas(times, np.sqrt(moments / times), amplitudes, far)


def multiple_paths(recipe: Recipe) -> tuple[IntArray, IntArray]:
    """For each multiple, the number of its reflector and of its extra trips in the first layer."""
    counts = [recipe.multiples.orders] + [recipe.multiples.peg_legs] * (len(recipe.layers) - 1)
    trips = np.concatenate([np.arange(1, count + 1) for count in counts])
    return np.repeat(np.arange(len(counts)), counts), trips


def multiples(recipe: Recipe, main: Hyperbolas) -> Hyperbolas:
    """The first reflector's multiples, and the peg-legs of the others."""
    parents, trips = multiple_paths(recipe)
    moments = main.times * main.velocities**2
    times = main.times[parents] + trips * main.times[0]
    velocities = np.sqrt((moments[parents] + trips * moments[0]) / times)
    gain = (-recipe.multiples.strength) ** trips
    return Hyperbolas(times, velocities, main.near[parents] * gain, main.far[parents] * gain)


def train_arrivals(train: Train, frequency: float, offsets: FloatArray) -> Arrivals:
    """The arrivals of linear noise of a `frequency` (Hz) at `offsets` (m), one per cycle."""
    cycles = np.arange(train.cycles)[:, None]
    taper = np.sin(np.pi * (cycles + 1) / (train.cycles + 1))
    times = train.time + cycles / frequency + np.abs(offsets) / train.velocity
    return Arrivals(times, train.amplitude * taper)
