"""A trace source that computes a synthetic survey's gathers from its recipe."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from velpick.compute.synthetic import arrivals
from velpick.compute.synthetic.arrivals import Arrivals, Place
from velpick.compute.synthetic.medium import medium_arrivals, normal_rays
from velpick.compute.synthetic.noise import add_noise, trace_shifts
from velpick.compute.synthetic.rays import Layers
from velpick.compute.synthetic.recipe import Layout, Wavelet, read_recipe
from velpick.compute.synthetic.wavelets import add_wavelets
from velpick.core.arrays import Float32Array, FloatArray, IntArray, read_only
from velpick.core.cached import cached_property
from velpick.core.checks import POSSIBLE_ETA
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.location import Geometry
from velpick.core.picks import ETA_DECIMALS, Pick, VelocityFunction
from velpick.core.source import CarriedWords, SyntheticData, TraceEnds
from velpick.core.statics import StationBytes
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LengthUnit

# A function holds one velocity per time, so events that coincide are listed this far apart (s).
_COINCIDENT_GAP = 1e-4
# The truth of a larger survey is given at some of its locations, and interpolated between them.
_MAX_TRUE_PICKS = 25_000


class SyntheticSource:
    """The traces of a recipe. Each gather is computed when read, the same every time."""

    units: LengthUnit = "m"
    warnings: tuple[str, ...] = ()
    carried = CarriedWords()

    def __init__(self, data: SyntheticData) -> None:
        self._recipe = recipe = read_recipe(data)
        self._offsets = recipe.spread.offsets
        self.axis = TimeAxis(recipe.recording.samples, recipe.recording.dt)
        self.geometry = _geometry(recipe.layout, recipe.spread.fold)
        self.trace_count = len(self.geometry) * recipe.spread.fold

    @cached_property
    def truth(self) -> VelocityField:
        """The true stacking velocities of the primaries, and their eta."""
        layout = self._recipe.layout
        most = _MAX_TRUE_PICKS // max(self._recipe.listed_count, 10)
        rows = _spaced(layout.inlines or 1, math.isqrt(most))
        columns = _spaced(layout.cmps, most // len(rows))
        positions = (rows[:, None] * layout.cmps + columns).ravel().tolist()
        return VelocityField({self.geometry.locations[p]: self._primaries(p) for p in positions})

    def gather(self, position: int) -> Gather:
        """The gather at a position among the survey's locations."""
        fold = len(self._offsets)
        return Gather(
            read_only(self._samples(position)),
            self._offsets,
            self.axis.dt,
            trace_numbers=position * fold + np.arange(fold),
            location=self.geometry.locations[position],
        )

    def traces(self, numbers: IntArray) -> Float32Array:
        """The samples `[trace, sample]` of the traces with those numbers."""
        if np.any((numbers < 0) | (numbers >= self.trace_count)):
            raise SettingError(f"Trace numbers run from 0 to {self.trace_count - 1} in this model.")
        positions, traces = np.divmod(numbers, len(self._offsets))
        samples = np.empty((len(numbers), self.axis.count), dtype=np.float32)
        for position in np.unique(positions).tolist():
            wanted = positions == position
            samples[wanted] = self._samples(position)[traces[wanted]]
        return samples

    def gathers(self, positions: Sequence[int]) -> Iterator[Gather]:
        """The gathers at these positions."""
        return map(self.gather, positions)

    def statics(self, numbers: IntArray, byte: int | None = None) -> FloatArray:
        """Zeros: a model's statics are residual ones, which no header records."""
        return np.zeros(len(numbers))

    def ends(self, station_bytes: StationBytes | None = None) -> TraceEnds:
        """Sources and receivers on level ground, along the inlines. They have no numbers."""
        gathers, traces = np.divmod(np.arange(self.trace_count), len(self._offsets))
        places = np.full((2, self.trace_count, 2), np.nan)
        if station_bytes is None:
            places[..., 0] = self.geometry.x[gathers] + np.outer([-0.5, 0.5], self._offsets[traces])
            places[..., 1] = self.geometry.y[gathers]
        level, longest = np.zeros((2, self.trace_count)), float(np.abs(self._offsets).max())
        return TraceEnds(gathers, places, level, level[0], longest)

    def headers(self, numbers: IntArray) -> None:
        """None: a model has no trace headers."""
        return

    def close(self) -> None:
        """Do nothing, as no file is open."""

    def _place(self, position: int) -> Place:
        layout = self._recipe.layout
        row, column = divmod(position, layout.cmps)
        along, across = _centred(column, layout.cmps), _centred(row, layout.inlines or 1)
        return Place(column * layout.spacing, along, across)

    def _samples(self, position: int) -> Float32Array:
        recipe, dt = self._recipe, self.axis.dt
        data = np.zeros((len(self._offsets), self.axis.count), dtype=np.float32)
        shifts = trace_shifts(recipe, position)
        for reflections in self._reflections(self._place(position)):
            add_wavelets(data, dt, reflections, recipe.wavelet, shifts)
        for train in recipe.trains:
            wavelet = Wavelet(
                train.frequency or recipe.wavelet.frequency,
                amplitude_decay=recipe.wavelet.amplitude_decay,
            )
            line = arrivals.train_arrivals(train, wavelet.frequency, self._offsets)
            add_wavelets(data, dt, line, wavelet, shifts)
        add_noise(data, recipe, position)
        return data

    def _reflections(self, place: Place) -> Iterator[Arrivals]:
        recipe, offsets = self._recipe, self._offsets
        if recipe.events:
            yield arrivals.listed(recipe.events).arrivals(offsets)
        if recipe.layers:
            main = arrivals.reflectors(recipe, place)
            fine, bounced = (
                arrivals.fine_layers(recipe, main, place),
                arrivals.multiples(recipe, main),
            )
            if recipe.traces_rays:
                layers = Layers.of(recipe, main)
                yield from (layers.primaries(each, offsets) for each in (main, fine))
                yield layers.multiples(recipe, bounced, offsets)
            else:
                yield from (each.arrivals(offsets) for each in (main, fine, bounced))
        if recipe.medium:
            yield medium_arrivals(recipe.medium, place.x, offsets)

    def _primaries(self, position: int) -> VelocityFunction:
        recipe, place = self._recipe, self._place(position)
        events = [(e.time, e.velocity, 0.0) for e in recipe.events if e.kind == "primary"]
        if recipe.layers:
            main = arrivals.reflectors(recipe, place)
            eta = Layers.of(recipe, main).effective_eta.round(ETA_DECIMALS) * recipe.traces_rays
            columns = main.times, main.velocities, eta.clip(None, POSSIBLE_ETA[1])
            events += zip(*(column.tolist() for column in columns), strict=True)
        if recipe.medium:
            events += [(*ray, 0.0) for ray in normal_rays(recipe.medium, place.x)]
        picks: list[Pick] = []
        for time, velocity, bend in sorted(events):
            if time <= self.axis.t_last:
                earliest = picks[-1].time + _COINCIDENT_GAP if picks else 0.0
                picks.append(Pick(max(time, earliest), velocity, "imported", eta=bend))
        return VelocityFunction.from_picks(picks)


def _geometry(layout: Layout, fold: int) -> Geometry:
    positions = np.arange(layout.cmps * (layout.inlines or 1), dtype=np.int64)
    row, column = np.divmod(positions, layout.cmps)
    is_3d = layout.inlines is not None
    return Geometry(
        cdp=positions + (1 if is_3d else layout.first),
        fold=np.full(len(positions), fold, dtype=np.int64),
        x=column * layout.spacing,
        y=row * layout.inline_spacing,
        inline=row + layout.first_inline if is_3d else None,
        crossline=column + layout.first if is_3d else None,
    )


def _centred(index: int, count: int) -> float:
    return index / (count - 1) - 0.5 if count > 1 else 0.0


def _spaced(count: int, most: int) -> IntArray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
