"""Classes of synthetic gathers that each try the automatic picker in one way.

A gather has 60 traces from 100 to 3050 m and 751 samples at 4 ms, unless its class says otherwise.
Its earth is drawn at random: 0.35 to 0.6 s of water over layers that get faster down to 2.7 s.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction

_DT, _SAMPLES, _DEEPEST = 0.004, 751, 2.7
_PADDED = 1536


@dataclass(frozen=True)
class Kind:
    """A class of gathers, and the median and 95th percentile of error (%) that it should keep.

    `snr` is the rms of the primaries over that of the noise, in the whole gather. `spacing` is the
    range of times between primaries and `statics` the rms delay of a trace, both in seconds.
    """

    about: str
    bounds: tuple[float, float]
    snr: float = 2.0
    spacing: tuple[float, float] = (0.15, 0.35)
    statics: float = 0.0
    fold: int = 60
    reversing: float = 0.0
    sea_multiples: bool = False
    interbed: bool = False
    inversion: bool = False
    rays: bool = False
    land: bool = False
    constant: bool = False


KINDS = {
    "clean": Kind("SNR 20", (0.05, 0.25), snr=20),
    "noisy": Kind("SNR 0.5", (0.15, 0.6), snr=0.5),
    "multiples": Kind(
        "sea-floor multiples, 1 to 2 times the primaries", (0.1, 1), sea_multiples=True
    ),
    "avo": Kind("60 % of events reverse polarity", (0.06, 0.3), reversing=0.6),
    "inversion": Kind("RMS velocity falls under a fast layer", (0.06, 0.25), inversion=True),
    "statics": Kind("6 ms rms", (0.25, 1.2), statics=0.006),
    "very_noisy": Kind("SNR 0.15", (0.5, 15), snr=0.15),
    "mixed": Kind(
        "multiples, reversals, 3 ms statics, SNR 0.7",
        (0.4, 4),
        snr=0.7,
        statics=0.003,
        reversing=0.6,
        sea_multiples=True,
    ),
    "interbed": Kind("interbed multiples", (0.1, 2), interbed=True),
    "raytraced": Kind("moveout that is not hyperbolic", (1.3, 3), rays=True),
    "dense": Kind("events 30 to 90 ms apart", (0.4, 1.5), spacing=(0.03, 0.09)),
    "land": Kind("slow top, ground roll, 2 ms statics", (0.4, 4), snr=1, statics=0.002, land=True),
    "low_fold": Kind("15 traces", (0.4, 6), fold=15),
    "constant": Kind("one velocity throughout", (0.06, 0.3), constant=True),
}


def make_gather(name: str, seed: int) -> tuple[Gather, VelocityFunction]:
    """A gather of the named class, and the true times and RMS velocities of its primaries."""
    kind, random = KINDS[name], np.random.default_rng([crc32(name.encode()), seed])
    offsets = np.linspace(100, 3050, kind.fold)
    earth = _Earth(kind, random)
    delays = random.normal(0, kind.statics, kind.fold)
    peak = random.uniform(20, 30)

    primaries = _traces(earth.primaries(offsets), delays, peak)
    data = primaries + _noise(random, kind.fold, peak) * primaries.std() / kind.snr
    if kind.sea_multiples or kind.interbed:
        data += _traces(earth.multiples(offsets), delays, peak)
    if kind.land:
        roll = ((offsets / speed, np.array(3.0)) for speed in random.uniform(250, 600, 4))
        data += _traces(roll, delays, peak / 2.5)
    return Gather(data.astype(np.float32), offsets, _DT), VelocityFunction(earth.times, earth.rms)


def marine_parts(seed: int) -> tuple[Gather, Gather, VelocityFunction]:
    """The primaries and the multiples of a noise-free gather at 25 Hz, and its true velocities."""
    kind = KINDS["multiples"]
    earth, offsets = _Earth(kind, np.random.default_rng(seed)), np.linspace(100, 3050, kind.fold)
    primaries, multiples = (
        Gather(_traces(arrivals(offsets), np.zeros(kind.fold), 25), offsets, _DT)
        for arrivals in (earth.primaries, earth.multiples)
    )
    return primaries, multiples, VelocityFunction(earth.times, earth.rms)


def noise_gather(seed: int) -> Gather:
    """Nothing but noise: white for even seeds, and in the band of the signal for odd ones."""
    random = np.random.default_rng(seed)
    data = _noise(random, 60, 25) if seed % 2 else random.normal(size=(60, _SAMPLES))
    return Gather(data.astype(np.float32), np.linspace(100, 3050, 60), _DT)


_Arrivals = Iterator[tuple[FloatArray, FloatArray]]
"""Each event's time and amplitude at every offset."""


class _Earth:
    def __init__(self, kind: Kind, random: np.random.Generator) -> None:
        self.kind, self.random = kind, random
        spans = np.append(random.uniform(0.35, 0.6), random.uniform(*kind.spacing, 100))
        self.spans = spans[np.cumsum(spans) <= _DEEPEST]
        self.times = np.cumsum(self.spans)
        self.speeds = self._speeds()
        self.moments = np.cumsum(self.spans * self.speeds**2)
        self.rms = np.sqrt(self.moments / self.times)
        strengths = random.uniform(0.5, 1, len(self.times)) * random.choice(
            [-1, 1], len(self.times)
        )
        self.strengths = np.append(1.0, strengths[1:])

    def _speeds(self) -> FloatArray:
        uniform, count = self.random.uniform, len(self.times)
        if self.kind.constant:
            return np.full(count, uniform(1500, 3500))
        burial = self.times - self.spans / 2 - self.times[0]
        top, start = (
            (uniform(1200, 2200), uniform(2400, 3400))
            if self.kind.land
            else (1500, uniform(1700, 2000))
        )
        speeds = (start + uniform(600, 1100) * burial) * uniform(0.92, 1.08, count)
        speeds[0] = top
        if self.kind.inversion:
            lid = self.random.integers(2, count - 3)
            speeds[lid] *= 1.35
            above = np.average(speeds[: lid + 1] ** 2, weights=self.spans[: lid + 1]) ** 0.5
            speeds[lid + 1 : lid + 3] = max(uniform(0.7, 0.85) * above, top)
        return np.asarray(speeds)

    def primaries(self, offsets: FloatArray) -> _Arrivals:
        for layer, (time, rms) in enumerate(zip(self.times, self.rms, strict=True)):
            amplitudes = np.full(len(offsets), self.strengths[layer])
            if layer and self.random.random() < self.kind.reversing:
                unmuted = min(offsets[-1], time * rms * 1.25**0.5)
                crossing = self.random.uniform(0.35, 0.65) * unmuted
                amplitudes *= np.maximum(1 - (offsets / crossing) ** 2, -1.5)
            traced = self.kind.rays
            yield (
                self._ray_times(layer, offsets) if traced else np.hypot(time, offsets / rms),
                amplitudes,
            )

    def multiples(self, offsets: FloatArray) -> _Arrivals:
        """A bounce through some layers adds their time, and their share of t·v²."""
        for layer, strength in enumerate(self.strengths):
            if self.kind.interbed:
                extra = [self.times[2] - self.times[0], self.moments[2] - self.moments[0]]
                gains = [-self.random.uniform(0.5, 1.5)] if layer >= 2 else []
            else:
                extra = [self.times[0], self.moments[0]]
                fading = (-0.5) ** np.arange(2) if layer else (-0.85) ** np.arange(7)
                gains = (-self.random.uniform(1, 2) * fading).tolist()
            for bounces, gain in enumerate(gains, 1):
                time = self.times[layer] + bounces * extra[0]
                moment = self.moments[layer] + bounces * extra[1]
                if time < _DT * _SAMPLES:
                    yield np.sqrt(time**2 + offsets**2 * time / moment), np.array(strength * gain)

    def _ray_times(self, layer: int, offsets: FloatArray) -> FloatArray:
        speeds, spans = self.speeds[: layer + 1], self.spans[: layer + 1]
        sines = np.outer(np.sin(np.radians(np.linspace(0, 89.7, 1500))), speeds / speeds.max())
        legs = spans / np.sqrt(1 - sines**2)
        return np.asarray(np.interp(offsets, (legs * sines) @ speeds, legs.sum(axis=1)))


def _ricker_spectrum(peak: float) -> FloatArray:
    ratios = np.fft.rfftfreq(_PADDED, _DT) / peak
    return np.asarray(ratios**2 * np.exp(-(ratios**2)))


def _traces(arrivals: _Arrivals, delays: FloatArray, peak: float) -> FloatArray:
    """Ricker wavelets of `peak` hertz at the arrivals."""
    data = np.zeros((len(delays), _SAMPLES))
    for times, amplitudes in arrivals:
        lags = _DT * np.arange(_SAMPLES) - (times + delays)[:, None]
        squares = np.minimum((np.pi * peak * lags) ** 2, 50)
        data += amplitudes[..., None] * (1 - 2 * squares) * np.exp(-squares)
    return data


def _noise(random: np.random.Generator, fold: int, peak: float) -> FloatArray:
    """Of unit rms, with the wavelet's spectrum."""
    spectra = np.fft.rfft(random.normal(size=(fold, _PADDED))) * _ricker_spectrum(peak)
    noise = np.fft.irfft(spectra)[:, :_SAMPLES]
    return np.asarray(noise / noise.std())
