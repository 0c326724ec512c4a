"""Synthetic land surveys, whose sources and receivers have statics or stand on hills.

A line is laid out as those of `line_cases` are: shots lie 50 m apart and receivers 25 m.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from line_cases import AXIS, Line

import velpick
from velpick.compute.nmo.nmo import shift
from velpick.core.arrays import FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.source import RawHeaders
from velpick.io.seismic.structure import words
from velpick.io.seismic.writer import SeismicWriter

GROUND = 300.0
"""The mean elevation (m), from which a line's own times count."""

TOP_VELOCITY = 1500.0
SOURCE_STATION, RECEIVER_STATION = 17, 233
"""The header words that number the stations."""

_BIN, _ORIGIN, _SOURCE_DEPTH = 12.5, 10_000.0, 12.0
_HILL_LENGTHS, _RISE = np.array([430.0, 700.0, 1130.0]), 0.04


@dataclass(frozen=True, eq=False)
class _Bin:
    """A gather's row of the layered model, and its `ends[source or receiver, trace, (x, y)]`."""

    location: Location
    row: int
    ends: FloatArray

    @property
    def offsets(self) -> FloatArray:
        return np.asarray(np.hypot(*(self.ends[1] - self.ends[0]).T))


class LandSurvey(Line):
    """A line of `cmps`, or with `inlines` a 3-D survey, whose stations have `statics` (s rms).

    With `hills` (m rms) the ground also rises along the line, the layers are flat, and the
    sources lie in holes. Rays cross the hills vertically, as statics assume, unless `slanted`.
    """

    def __init__(
        self,
        seed: int,
        cmps: int = 160,
        statics: float = 0.012,
        hills: float = 0.0,
        inlines: int | None = None,
        slanted: bool = False,
    ) -> None:
        super().__init__("faint", seed, cmps)
        self.kind, self._hills, self._slanted = replace(self.kind, snr=0.7), hills, slanted
        self._phases = self._random.uniform(0, 2 * np.pi, len(_HILL_LENGTHS))
        if hills:
            self.times, self.rms = (np.tile(each[0], (cmps, 1)) for each in (self.times, self.rms))
        self._bins = list(_map_bins(cmps, inlines) if inlines else _line_bins(cmps))
        self._numbers: list[dict[tuple[float, ...], int]] = [{}, {}]
        for each, (end, numbers) in product(self._bins, enumerate(self._numbers)):
            for place in each.ends[end].tolist():
                numbers.setdefault(tuple(place), len(numbers))
        self._delays = [self._random.normal(0, statics, len(own)) for own in self._numbers]

    def truth(self, datum: FloatArray | float = GROUND) -> VelocityField:
        """The true velocities from a datum at this elevation (m), or at one for each gather."""
        heights = np.broadcast_to(datum, len(self._bins)) - GROUND
        both = zip(self._bins, heights, strict=True)
        return VelocityField(
            {each.location: VelocityFunction(*self._below(each.row, own)) for each, own in both}
        )

    def ideal_gathers(self, survey: velpick.Survey) -> Iterator[Gather]:
        """The written gathers, corrected with the true statics and velocities."""
        truth = self.truth()
        for each in self._bins:
            aligned = shift(survey.gather(each.location), -self._delay(each))
            yield velpick.nmo(aligned, truth[each.location])

    def write(self, path: Path, signal: float = 1.0) -> Path:
        """Write it as SEG-Y, with coordinates, elevations and station numbers."""
        poor = self._random.integers(len(self.cdps) // 8, len(self.cdps) * 3 // 4)
        with SeismicWriter(path, AXIS, "m", ["A synthetic land survey"]) as out:
            for cdp, each in enumerate(self._bins, 1):
                fold, heights = each.ends.shape[1], self._elevations(each) - GROUND
                height = heights.mean(axis=0) - _SOURCE_DEPTH / 2 * bool(self._hills)
                base = height if self._slanted else self._rise(each.ends).mean(axis=0)
                times, rms = self._below(each.row, base[:, None])
                arrivals = np.hypot(times, each.offsets[:, None] / rms).T + self._delay(each)
                arrivals += 2 * (height - base) / TOP_VELOCITY
                # The line's own methods make a fixed number of traces.
                padded = np.pad(arrivals, ((0, 0), (0, 30 - fold)), "edge")
                data = self._traces(zip(padded, self._strengths[each.row], strict=True))[:fold]
                snr = self.kind.snr * (0.2 if 0 <= each.row - poor < 10 else 1)
                noise = self._noise()[:fold] * data.std() / snr
                out.write(np.float32(signal) * data + noise, None, self._headers(cdp, each))
        return path

    def _below(self, row: int, height: FloatArray | float) -> tuple[FloatArray, FloatArray]:
        """The primaries' times and RMS velocities from this far (m) above the mean elevation."""
        extra = 2 * height / TOP_VELOCITY
        times = self.times[row] + extra
        moments = self.rms[row] ** 2 * self.times[row] + TOP_VELOCITY**2 * extra
        return times, np.sqrt(moments / times)

    def _elevations(self, each: _Bin) -> FloatArray:
        waves = np.sin(2 * np.pi * each.ends.sum(axis=2)[..., None] / _HILL_LENGTHS + self._phases)
        hills = self._hills * (2 / 3) ** 0.5 * waves.sum(axis=2)
        return np.asarray(GROUND + self._rise(each.ends) + hills)

    def _rise(self, ends: FloatArray) -> FloatArray:
        return _RISE * (ends[..., 0] - _BIN * len(self.cdps) / 2) * bool(self._hills)

    def _stations(self, each: _Bin) -> list[list[int]]:
        both = zip(self._numbers, each.ends.tolist(), strict=True)
        return [[numbers[tuple(place)] for place in places] for numbers, places in both]

    def _delay(self, each: _Bin) -> FloatArray:
        sources, receivers = self._stations(each)
        return np.asarray(self._delays[0][sources] + self._delays[1][receivers])

    def _headers(self, cdp: int, each: _Bin) -> RawHeaders:
        (sources, receivers), elevations = self._stations(each), self._elevations(each)
        (sx, sy), (gx, gy) = 10 * (_ORIGIN + each.ends.transpose(0, 2, 1))
        values = {
            words.CDP: cdp,
            words.TRACE_KIND: 1,
            words.OFFSET: each.offsets,
            words.SOURCE_X: sx,
            words.SOURCE_Y: sy,
            words.RECEIVER_X: gx,
            words.RECEIVER_Y: gy,
            words.COORDINATE_SCALAR: -10,
            words.ELEVATION_SCALAR: -100,
            words.SOURCE_ELEVATION: 100 * elevations[0],
            words.RECEIVER_ELEVATION: 100 * elevations[1],
            words.SOURCE_DEPTH: 100 * _SOURCE_DEPTH * bool(self._hills),
            **dict.fromkeys((words.SHOT, SOURCE_STATION), np.add(sources, 1)),
            RECEIVER_STATION: np.add(receivers, 1001),
        }
        if isinstance(each.location, tuple):
            values |= dict(zip((words.INLINE, words.CROSSLINE), each.location, strict=True))
        stored = np.zeros((len(sources), words.HEADER_BYTES), np.uint8)
        for byte, value in values.items():
            words.write_word(stored, byte, "segy", "big", np.rint(np.asarray(value)))
        return RawHeaders(stored, "big", "segy", np.zeros(len(stored), np.int16))


def _line_bins(cmps: int) -> Iterator[_Bin]:
    for row in range(cmps):
        offsets = 100 + 25 * (row % 4) + 100 * np.arange(30.0)
        along = _BIN * row + np.outer([-0.5, 0.5], offsets)
        yield _Bin(row + 1, row, np.stack([along, np.zeros_like(along)], axis=2))


def _map_bins(crosslines: int, inlines: int) -> Iterator[_Bin]:
    """Receiver lines along x and source lines along y, both 100 m apart, with a fold of 24."""
    for inline, crossline in product(range(inlines), range(crosslines)):
        middle = _BIN * np.array([crossline, inline])
        source_x = 100.0 * (middle[0] // 100 + np.array([-10, -8, -6, -4, -2, 1, 5, 9]))
        receiver_y = 100.0 * (middle[1] // 100 + np.arange(-1, 2))
        x, y = (each.ravel() for each in np.meshgrid(source_x, receiver_y))
        sources = np.column_stack([x, 2 * middle[1] - y])
        ends = np.array([sources, 2 * middle - sources])
        yield _Bin((inline + 1, crossline + 1), crossline, ends)


def corrected(
    survey: velpick.Survey, conditioning: Conditioning, field: VelocityField
) -> Iterator[Gather]:
    """Every gather, conditioned and corrected."""
    for at in survey.locations:
        yield velpick.nmo(survey.conditioned(at, conditioning), field.at(at))


def coherence(gathers: Iterable[Gather], first: float, last: float) -> float:
    """The products of different traces between two times (s), over those of equal traces."""
    pairs = energy = 0.0
    for gather in gathers:
        window = gather.data[:, (gather.times > first) & (gather.times < last)].astype(np.float64)
        squares = np.square(window).sum(axis=0)
        pairs += (window.sum(axis=0) ** 2 - squares).sum()
        energy += ((np.count_nonzero(window, axis=0) - 1).clip(0) * squares).sum()
    return pairs / energy
