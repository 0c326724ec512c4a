"""The search for the source and receiver statics that give the stack the most power.

Ronen and Claerbout, "Surface-consistent residual statics estimation by stack-power maximization"
(1985). The first sweeps see only the low frequencies, so that no station skips a cycle.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.compute.statics import kernels
from velpick.compute.statics.smoothing import smoothed
from velpick.core.arrays import Float32Array, FloatArray, IntArray
from velpick.core.progress import Monitor

COLD_SWEEPS = (0.3, 0.3, 0.3, 0.3, 0.2, 0.2, 0.1, 0.0, 0.0)
"""For each sweep from no statics, how far correlations are smoothed, in dominant periods."""

WARM_SWEEPS = (0.3, 0.2, 0.1, 0.0, 0.0)
"""The same, from statics that are nearly right."""

USUAL_LARGEST = 1.25
"""The largest static that is looked for by default, in dominant periods."""

# Whatever is smooth over this share of the spread could as well be structure or velocity.
_LONG_WAVES = 0.5
# A peak counts half at so many times the rms of the statics, and never nearer than this share of
# the largest.
_USUAL_RMS, _USUAL_SHARE = 4.0, 0.4
_TRACES_PER_CALL = 20_000


@dataclass(frozen=True, eq=False)
class Corrected:
    """NMO-corrected `traces[trace, sample]`, every `dt` seconds.

    `gathers[trace]` and `stations[end, trace]` say where each belongs. `nearby[gather]` lists the
    gathers whose stacks are mixed into its pilot, followed by -1.
    """

    traces: Float32Array
    dt: float
    gathers: IntArray
    stations: IntArray
    nearby: IntArray


@dataclass(frozen=True, eq=False)
class Limits:
    """What bounds the statics: the `largest` (s), the dominant `period` (s), and the `spread`.

    That is the longest offset, in the unit of the stations' `places[end][station, (x, y)]`.
    """

    largest: float
    period: float
    spread: float
    places: Sequence[FloatArray]


def search_statics(
    data: Corrected,
    applied: Sequence[FloatArray],
    limits: Limits,
    sweeps: Sequence[float],
    monitor: Monitor,
) -> list[FloatArray]:
    """The sources' and the receivers' statics (s), starting from those `applied` to the data.

    They include those, and hold nothing of a wavelength far beyond the spread.
    """
    largest = limits.largest / data.dt
    # Larger statics than usual need lower frequencies to begin with.
    period = max(limits.period / data.dt, largest / USUAL_LARGEST)
    margin = 4 * math.ceil(largest) + len(_bell(max(sweeps) * period)) // 2 + 2
    stacks = np.empty((len(data.nearby), data.traces.shape[1] + 2 * margin), np.float32)
    ends = [_End(*each) for each in zip(data.stations, applied, limits.places, strict=True)]
    for end in ends:
        end.statics /= data.dt
    before = ends[0].shifts + ends[1].shifts
    for number, width in enumerate(sweeps):
        monitor.report(number, len(sweeps))
        shifts = ends[0].shifts + ends[1].shifts - before
        stacks[:] = 0
        kernels.stack_shifted(data.traces, data.gathers, shifts, margin, stacks)
        for end in ends:
            end.align(data, shifts, stacks, _bell(width * period), largest, monitor)
        for end in ends:
            end.remove_long_waves(_LONG_WAVES * limits.spread, largest)
    return [end.statics * data.dt for end in ends]


class _End:
    """The sources or the receivers, with their statics so far, in samples."""

    def __init__(self, of_trace: IntArray, statics: FloatArray, places: FloatArray) -> None:
        self.statics, self._of_trace, self._places = statics.copy(), of_trace, places
        self._fold = np.bincount(of_trace, minlength=len(statics))
        self._members = np.argsort(of_trace, kind="stable")
        self._bounds = np.append(0, np.cumsum(self._fold))

    @property
    def shifts(self) -> FloatArray:
        return self.statics[self._of_trace]

    def align(
        self,
        data: Corrected,
        shifts: FloatArray,
        stacks: Float32Array,
        bell: FloatArray,
        largest: float,
        monitor: Monitor,
    ) -> None:
        """Move each station once, a few at a time so that the work can be cancelled."""
        rms = math.sqrt(np.average(self.statics**2, weights=self._fold))
        lags = np.arange(-math.ceil(largest), math.ceil(largest) + 1)
        favour = 0.5 ** ((lags / max(_USUAL_RMS * rms, _USUAL_SHARE * largest)) ** 2)
        step = max(_TRACES_PER_CALL * len(self.statics) // len(shifts), 1)
        for first in range(0, len(self.statics), step):
            monitor.check()
            kernels.align_stations(
                data.traces,
                data.gathers,
                shifts,
                stacks,
                data.nearby,
                self._members,
                self._bounds[first : first + step + 1],
                self.statics[first : first + step],
                bell,
                favour,
            )

    def remove_long_waves(self, sigma: float, largest: float) -> None:
        trend = smoothed(self._places, self.statics, self._fold.astype(np.float64), sigma)
        self.statics = np.where(self._fold > 0, self.statics - trend, 0).clip(-largest, largest)


def _bell(sigma: float) -> FloatArray:
    """A Gaussian of this standard deviation, in samples."""
    lags = np.arange(-math.ceil(3 * sigma), math.ceil(3 * sigma) + 1)
    return np.exp(-0.5 * (lags / max(sigma, 1e-9)) ** 2)
