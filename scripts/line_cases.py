"""Synthetic lines with a known velocity field, each with one fault of field lines.

A line has CMPs 12.5 m apart, each of 30 traces out to 3 km and 626 samples at 4 ms. Its layers lie
under water, fold gently and change their velocity along the line. A stretch of ten CMPs has almost
no signal.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from zlib import crc32

import numpy as np

from velpick.compute.synthetic.arrivals import Arrivals
from velpick.compute.synthetic.recipe import Wavelet
from velpick.compute.synthetic.wavelets import add_wavelets
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.time_axis import TimeAxis
from velpick.io.seismic.writer import SeismicWriter

AXIS = TimeAxis(626, 0.004)
_SPACING, _FOLD, _DEEPEST = 12.5, 30, 2.25
_POOR_CMPS, _POOR_SHARE = 10, 0.2


@dataclass(frozen=True)
class Kind:
    """A class of lines, and the 95th percentile and the worst error (%) that it should keep.

    `snr` is the rms of the primaries over that of the noise. `lens` is the share of velocity that
    two layers lose around one place, and `slope` how far (s) the sea floor falls along the line.
    """

    bounds: tuple[float, float]
    snr: float = 0.35
    lens: float = 0.0
    slope: float = 0.0
    multiples: bool = False
    diffractors: int = 0


KINDS = {
    "faint": Kind((4, 12), snr=0.14),
    "anomaly": Kind((1.5, 6), lens=0.22),
    "multiples": Kind((1.5, 10), multiples=True),
    "diffractions": Kind((4, 10), diffractors=14),
    "slope": Kind((1.5, 8), slope=0.5),
}


class Line:
    """A line of the named class, at CDPs from 1. Its arrays are `[CMP, primary]`.

    `speeds` are those of the layer above each primary.
    """

    def __init__(self, name: str, seed: int, cmps: int = 160) -> None:
        self.kind, self.cdps = KINDS[name], np.arange(1, cmps + 1)
        self._random = random = np.random.default_rng([crc32(name.encode()), seed])
        level = np.cumsum([random.uniform(0.35, 0.5), *random.uniform(0.14, 0.28, 14)])
        level = level[level < _DEEPEST - self.kind.slope]
        count = len(level)
        self.times = level * (1 + self._waves(0.025, 1)) + self._waves(0.01, count)
        self.times += self.kind.slope * self.cdps[:, None] / 160
        trend = random.uniform(1700, 2000) + random.uniform(600, 1000) * (level - level[0])
        self.speeds = trend * random.uniform(0.93, 1.07, count) * (1 + self._waves(0.05, count))
        self.speeds[:, 0] = 1500
        distances = (self.cdps[:, None] - random.uniform(0.3, 0.7) * cmps) / 13
        self.speeds[:, 2:4] *= 1 - self.kind.lens * np.exp(-0.5 * distances**2)
        spans = np.diff(self.times, prepend=0)
        self.depths = np.cumsum(spans * self.speeds / 2, axis=1)
        self._moments = np.cumsum(spans * self.speeds**2, axis=1)
        self.rms = np.sqrt(self._moments / self.times)
        signs = random.choice([-1, 1], count)
        self._strengths = signs * random.uniform(0.5, 1, count) * (1 + self._waves(0.5, count))
        self._bounces = random.uniform(1, 2, count)
        self._diffractors = random.integers((0, 1), (cmps, count), (self.kind.diffractors, 2))
        self._wavelet = Wavelet(frequency=random.uniform(22, 30))

    def errors(self, field: VelocityField) -> FloatArray:
        """How far a field is from every primary of every CMP, in percent."""
        found = [field.at(int(at))(times) for at, times in zip(self.cdps, self.times, strict=True)]
        return np.asarray(100 * np.abs(found / self.rms - 1))

    def picks(self, step: int, noise: float) -> VelocityField:
        """The true picks at every `step`th CMP, with velocities off by that fraction, rms."""
        velocities = self.rms * self._random.normal(1, noise, self.rms.shape)
        rows = range(0, len(self.cdps), step)
        return VelocityField({n + 1: VelocityFunction(self.times[n], velocities[n]) for n in rows})

    def write(self, path: Path, signal: float = 1.0) -> Path:
        """Write it as SEG-Y or SU, with the events scaled by `signal`."""
        poor = self._random.integers(len(self.cdps) // 8, len(self.cdps) * 3 // 4)
        with SeismicWriter(path, AXIS, "m", ["A synthetic line"]) as out:
            for row, cdp in enumerate(self.cdps):
                offsets = 100 + 25 * (row % 4) + 100 * np.arange(_FOLD, dtype=np.float64)
                data = self._traces(self._primaries(row, offsets))
                snr = self.kind.snr * (_POOR_SHARE if 0 <= row - poor < _POOR_CMPS else 1)
                noise = self._noise() * data.std() / snr
                data += self._traces(self._others(row, offsets))
                x = 10_000 + _SPACING * row
                ends = {"source_x": x - offsets / 2, "receiver_x": x + offsets / 2}
                out.write(
                    np.float32(signal) * data + noise, {"cdp": cdp, "offset": offsets, **ends}
                )
        return path

    def _waves(self, size: float, count: int) -> FloatArray:
        lengths, phases = self._random.uniform((150, 0), (400, 1), (count, 2)).T
        return np.asarray(size * np.sin(2 * np.pi * (self.cdps[:, None] / lengths + phases)))

    def _primaries(self, row: int, offsets: FloatArray) -> Iterator[tuple[FloatArray, float]]:
        for time, rms, strength in zip(
            self.times[row], self.rms[row], self._strengths[row], strict=True
        ):
            yield np.hypot(time, offsets / rms), strength

    def _others(self, row: int, offsets: FloatArray) -> Iterator[tuple[FloatArray, float]]:
        """Bounces in the water, and diffractions, whose flanks stack at high velocities."""
        times, moments = self.times[row], self._moments[row]
        for layer in range(len(times) if self.kind.multiples else 0):
            for order in range(1, 2 if layer else 5):
                time, moment = times[layer] + order * times[0], moments[layer] + order * moments[0]
                gain = (-0.85) ** order * self._bounces[layer] * self._strengths[row, layer]
                yield np.sqrt(time**2 + offsets**2 * time / moment), gain
        for apex, layer in self._diffractors:
            legs = _SPACING * (row - apex) + np.outer([-0.5, 0.5], offsets)
            yield np.hypot(self.times[apex, layer] / 2, legs / self.rms[apex, layer]).sum(0), 0.9

    def _traces(self, events: Iterator[tuple[FloatArray, float]]) -> Float32Array:
        data = np.zeros((_FOLD, AXIS.count), np.float32)
        for times, strength in events:
            arrivals = Arrivals(times[None], np.full((1, _FOLD), strength))
            add_wavelets(data, AXIS.dt, arrivals, self._wavelet, np.zeros(_FOLD))
        return data

    def _noise(self) -> Float32Array:
        """Of unit rms, with the wavelet's spectrum."""
        ratios = np.fft.rfftfreq(AXIS.count, AXIS.dt) / self._wavelet.frequency
        spectra = np.fft.rfft(self._random.normal(size=(_FOLD, AXIS.count)))
        noise = np.fft.irfft(spectra * ratios**2 * np.exp(-(ratios**2)), AXIS.count)
        return np.asarray(noise / noise.std(), np.float32)


def noisy_map(side: int, step: int = 4) -> tuple[VelocityField, VelocityField]:
    """Picks with 1.2 % noise at `side` × `side` bins of a 3-D survey, and the true ones."""
    random, noisy, true = np.random.default_rng(side), {}, {}
    for inline in range(0, side * step, step):
        for crossline in range(0, side * step, step):
            times = np.linspace(0.4, 2.8, 8) + random.uniform(-0.1, 0.1, 8)
            relief = 1 + 0.06 * np.sin(inline / 30) * np.cos(crossline / 20)
            velocities = (1500 + 500 * times) * relief
            true[inline, crossline] = VelocityFunction(times, velocities)
            noisy[inline, crossline] = VelocityFunction(
                times, velocities * random.normal(1, 0.012, 8)
            )
    return VelocityField(noisy), VelocityField(true)
