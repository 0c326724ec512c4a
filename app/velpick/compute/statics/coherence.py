"""The coherence of corrected gathers at each time, by which statics are judged."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray, SampleArray


@dataclass(frozen=True, eq=False)
class Coherence:
    """Sums `[part, sample]` over the gathers of each part of a survey.

    `pairs` are the products of different traces, `energy` is what those would be if all traces
    were alike, and `fold` counts the live samples.
    """

    pairs: FloatArray
    energy: FloatArray
    fold: FloatArray

    def over(self, times: BoolArray) -> float:
        """The energy-normalised correlation at these samples: 0 for noise, 1 for equal traces."""
        energy = self.energy[:, times].sum()
        return float(self.pairs[:, times].sum() / energy) if energy else 0.0

    def error_of_change(self, other: "Coherence", times: BoolArray) -> float:
        """The standard error of the change from `other`, from how it varies between the parts."""
        pairs, energy = (
            np.array([getattr(each, name)[:, times].sum(axis=1) for each in (self, other)])
            for name in ("pairs", "energy")
        )
        counted = (energy > 0).all(axis=0)
        if counted.sum() < 2:
            return np.inf
        changes = np.subtract(*(pairs[:, counted] / energy[:, counted]))
        weights = energy[0, counted] / energy[0, counted].sum()
        variance = np.sum((weights * (changes - weights @ changes)) ** 2)
        return float(np.sqrt(variance * len(weights) / (len(weights) - 1)))


def coherence_sums(corrected: SampleArray) -> FloatArray:
    """One gather's pairs, energy and fold at each sample, and its mean stack. Muted is zero."""
    total = corrected.sum(axis=0, dtype=np.float64)
    squares = np.einsum("ij,ij->j", corrected, corrected, dtype=np.float64)
    fold = np.count_nonzero(corrected, axis=0)
    pairs, energy = total**2 - squares, np.maximum(fold - 1, 0) * squares
    return np.array([pairs, energy, fold, total / np.maximum(fold, 1)])
