"""Rays through flat layers with a vertical axis of symmetry, in the acoustic approximation.

Each layer has an NMO velocity and an eta. Alkhalifah and Tsvankin (1995).
"""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.synthetic.arrivals import Arrivals, Hyperbolas, multiple_paths
from velpick.compute.synthetic.recipe import Recipe
from velpick.core.arrays import FloatArray

# Sines of the angle in the fastest layer. T² is so nearly linear in x² that few are needed.
_SINES = np.sin(np.linspace(0, 1.57, 64))[:, None, None]


@dataclass(frozen=True, eq=False)
class Layers:
    """The two-way times (s) of the layers' `bases`, their `velocities` (m/s) and their `eta`."""

    bases: FloatArray
    velocities: FloatArray
    eta: FloatArray

    @staticmethod
    def of(recipe: Recipe, main: Hyperbolas) -> "Layers":
        """The layers above a midpoint's `main` reflectors."""
        moments = np.diff(main.times * main.velocities**2, prepend=0.0)
        velocities = np.sqrt(moments / np.diff(main.times, prepend=0.0))
        return Layers(main.times, velocities, np.array([each.eta or 0.0 for each in recipe.layers]))

    @property
    def effective_eta(self) -> FloatArray:
        """The eta of each base's reflection, to which the layering itself adds."""
        thickness = np.diff(self.bases, prepend=0.0)
        fourth = np.cumsum(self.velocities**4 * (1 + 8 * self.eta) * thickness)
        return (fourth * self.bases / np.cumsum(self.velocities**2 * thickness) ** 2 - 1) / 8

    def primaries(self, events: Hyperbolas, offsets: FloatArray) -> Arrivals:
        """The arrivals of reflections from the events' zero-offset times."""
        return self._traced(events, self._legs(events.times), offsets)

    def multiples(self, recipe: Recipe, events: Hyperbolas, offsets: FloatArray) -> Arrivals:
        """The arrivals of the recipe's multiples, which go to and fro in the first layer."""
        parents, trips = multiple_paths(recipe)
        legs = self._legs(self.bases[parents])
        legs[:, 0] += trips * self.bases[0]
        return self._traced(events, legs, offsets)

    def _legs(self, times: FloatArray) -> FloatArray:
        """`[event, layer]`: the two-way vertical time (s) that each spends in each."""
        tops = np.append(0.0, self.bases[:-1])
        return np.asarray(np.clip(times[:, None], tops, self.bases) - tops)

    def _traced(self, events: Hyperbolas, legs: FloatArray, offsets: FloatArray) -> Arrivals:
        velocities = self.velocities * (legs > 0)
        slownesses = _SINES / (velocities * np.sqrt(1 + 2 * self.eta)).max(axis=1, keepdims=True)
        sines = (slownesses * velocities) ** 2
        factors = 1 - 2 * self.eta * sines
        cosines = np.sqrt(1 - sines / factors)
        reaches = (legs * slownesses * velocities**2 / (factors**2 * cosines)).sum(axis=2)
        times = (legs * cosines).sum(axis=2) + slownesses[..., 0] * reaches
        rays = zip(reaches.T, times.T, strict=True)
        squares = np.reshape(
            [np.interp(offsets**2, x**2, t**2) for x, t in rays], (-1, len(offsets))
        )
        return replace(events.arrivals(offsets), times=np.sqrt(squares))
