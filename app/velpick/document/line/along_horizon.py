"""Velocity analysis along a horizon: coherence against location and velocity, and picks on it."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from velpick.compute.display.panel_picture import trusted_fold
from velpick.compute.horizons.tracking import best_path
from velpick.compute.kernels.cache import LruCache
from velpick.compute.measures import find_measure
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.scan import scan_panels
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.messages import counted
from velpick.core.moveout import EtaProfile
from velpick.core.picks import Pick, rounded_eta
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import PanelRequest
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.pick.pick_editor import PickEditor

_MOST_LOCATIONS = 400
_CACHED_BYTES = 4 << 20
# As fractions of velocity: how far a pick snaps, and how far the ridge may lie from the field.
_SNAP, _CORRIDOR = 0.05, 0.25
# The slowest interval velocity that the ridge may imply, as a share of the next pick's RMS.
_SLOWEST_LAYER = 0.6
# From one location to the next, a change by this fraction costs as much as a usual peak gains.
_COSTLY_CHANGE = 0.04


@dataclass(frozen=True)
class AlongRequest:
    """A horizon's `times` (s) and `eta` at some locations, their numbers, and panel settings."""

    locations: tuple[Location, ...]
    xs: tuple[int, ...]
    times: tuple[float, ...]
    panel: PanelRequest
    eta: tuple[float, ...]


class AlongHorizon:
    """Scans each location at the time of Line's chosen horizon, and picks on the result.

    In the image, higher is better whatever the measure.
    """

    def __init__(self, model: LineModel) -> None:
        self._model, self._bench = model, model.bench
        self._columns: LruCache[Float32Array] = LruCache(_CACHED_BYTES, lambda each: each.nbytes)
        self.result: AsyncResult[AlongRequest, SectionImage] = AsyncResult(
            model.bench.jobs, "analysis", self._scan, label="Scanning the horizon"
        )

    def ask(self) -> None:
        """Request the image, if it is on show."""
        model, request = self._model, None
        if model.shows_along and model.horizon is not None:
            cut, axis = model.cut, self._bench.survey.axis
            times = model.horizon.along(cut.locations)
            kept = np.flatnonzero((times > 0) & (times <= axis.t_last))
            if len(kept := kept[:: 1 + len(kept) // _MOST_LOCATIONS]):
                locations = tuple(cut.locations[index] for index in kept.tolist())
                panel = replace(self._bench.panel_request(locations[0]), corridor=None, eta=None)
                field, own = self._bench.field, tuple(times[kept].tolist())
                eta = tuple(
                    rounded_eta(float(field.at(at).eta_at(time))) if field.has_eta else 0.0
                    for at, time in zip(locations, own, strict=True)
                )
                request = AlongRequest(locations, tuple(cut.xs[kept].tolist()), own, panel, eta)
        self.result.ask(request)

    def pick(self, xs: FloatArray, velocities: FloatArray, *, snap: bool) -> None:
        """Pick along a line drawn on the image, at each analysis or picked location under it.

        One point picks the nearest location. With `snap`, picks move to the nearest peak.
        """
        request, image = self._shown()
        nearest = np.abs(image.xs - xs[:, None]).argmin(axis=1)
        columns = [each for each in self._wanted(request) if nearest.min() <= each <= nearest.max()]
        order, picks = np.argsort(xs), {}
        for column in columns if np.ptp(nearest) and columns else [int(nearest[0])]:
            velocity = float(np.interp(image.xs[column], xs[order], velocities[order]))
            if snap:
                velocity = _peak(image, column, velocity, _SNAP)
            picks[column] = Pick(request.times[column], velocity, measure=request.panel.choice.name)
        self._store(request, picks)

    def pick_ridge(self) -> None:
        """Pick the best continuous ridge near the field, at each analysis or picked location."""
        (request, image), field = self._shown(), self._bench.field
        scores = np.nan_to_num((image.values - image.low) / (image.high - image.low)).astype(
            np.float64
        )
        if field:
            pairs = zip(request.locations, request.times, strict=True)
            slow, fast = np.transpose([self._corridor(at, time) for at, time in pairs])
            scores[(image.ys < slow[:, None]) | (image.ys > fast[:, None])] = -1
        step = float(image.ys[1] - image.ys[0]) / float(image.ys[scores.sum(axis=0).argmax()])
        rows = best_path(
            scores, max(round(2 * _COSTLY_CHANGE / step), 1), (step / _COSTLY_CHANGE) ** 2
        )
        picks = {
            column: Pick(
                request.times[column],
                _peak(image, column, float(image.ys[rows[column]]), 1.5 * step),
                "automatic",
                request.panel.choice.name,
            )
            for column in self._wanted(request)
            if scores[column, rows[column]] > 0
        }
        if not picks:
            raise SettingError(
                "No analysis location on the horizon has a peak near the field. Draw the picks."
            )
        self._store(request, picks)

    def _corridor(self, at: Location, time: float) -> tuple[float, float]:
        """The velocities (m/s) near the field that leave real layers to the picks on events."""
        bench = self._bench
        centre = bench.field.at(at)(time)
        slow, fast = (1 - _CORRIDOR) * centre, (1 + _CORRIDOR) * centre
        for pick in bench.project.picks.get(at, ()):
            if not pick.is_support and abs(thickness := time - pick.time) > bench.period / 2:
                dix = max(pick.time + _SLOWEST_LAYER**2 * thickness, 0) / time
                limit = pick.velocity * math.sqrt(dix)
                slow, fast = (max(slow, limit), fast) if thickness > 0 else (slow, min(fast, limit))
        return slow, fast

    def _shown(self) -> tuple[AlongRequest, SectionImage]:
        result = self.result
        if result.request is None or result.value is None or not result.fresh:
            raise SettingError("The horizon is not scanned yet. Wait for its picture.")
        return result.request, result.value

    def _wanted(self, request: AlongRequest) -> list[int]:
        wanted = {*self._bench.planned, *self._bench.project.picks}
        return [column for column, at in enumerate(request.locations) if at in wanted]

    def _store(self, request: AlongRequest, picks: dict[int, Pick]) -> None:
        located = {request.locations[n]: replace(p, eta=request.eta[n]) for n, p in picks.items()}
        count = PickEditor(self._bench).add_at("Pick along a horizon", located)
        self._bench.notices.say(f"Picked the horizon at {counted(count, 'location')}.")

    def _column(self, panel: PanelRequest, row: int, monitor: Monitor) -> Float32Array:
        """One row of a location's panel, faded where the fold is low, with NaN in empty cells."""
        at, conditioning = panel.gather.location, panel.gather.conditioning
        gather = prepare(self._bench.survey.conditioned(at, conditioning, monitor))
        (scanned,) = scan_panels(
            gather,
            _trials(panel),
            [panel.choice],
            panel.options,
            eta=panel.eta,
            rows=range(row, row + 1),
            threads=1,
        )
        measure, fold = find_measure(panel.choice.name), scanned.fold[0]
        trust = np.minimum(fold / trusted_fold(int(self._bench.survey.geometry.fold.max())), 1)
        values = measure.empty + trust * (scanned.values[0] - measure.empty)
        return np.where(fold, measure.sign * values, np.nan).astype(np.float32)

    def _scan(self, request: AlongRequest, monitor: Monitor) -> SectionImage:
        velocities, columns = _trials(request.panel), []
        for done, (at, time) in enumerate(zip(request.locations, request.times, strict=True)):
            monitor.report(done, len(request.times))
            panel = replace(request.panel, gather=replace(request.panel.gather, location=at))
            panel = replace(panel, eta=EtaProfile.constant(request.eta[done]))
            key = panel, self._bench.survey.axis.nearest(time)
            columns.append(self._columns.get(key, partial(self._column, *key, monitor)))
        values = np.array(columns)
        live = values[np.isfinite(values).any(axis=1)]
        if not len(live):
            raise SettingError("The gathers are muted all along this horizon. Relax the mutes.")
        # A few bright locations must not take the colours.
        low, high = float(np.nanmin(live)), float(np.percentile(np.nanmax(live, axis=1), 95))
        low = 0.0 if 0 < low < high / 10 else low
        return SectionImage(
            values, np.array(request.xs, np.float64), velocities, low, max(high, low + 1e-9)
        )


def _trials(panel: PanelRequest) -> FloatArray:
    """The trial velocities (m/s), in equal steps so that every location has the same."""
    return np.linspace(panel.velocities.vmin, panel.velocities.vmax, panel.velocities.count)


def _peak(image: SectionImage, column: int, velocity: float, reach: float) -> float:
    """The highest peak of a column within a fraction of a velocity, between its samples."""
    values, trials = np.nan_to_num(image.values[column], nan=image.low), image.ys
    is_peak = (values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])
    rows = 1 + np.flatnonzero(is_peak & (np.abs(trials[1:-1] / velocity - 1) <= reach))
    if not len(rows):
        return velocity
    row = int(rows[values[rows].argmax()])
    above, peak, below = values[row - 1 : row + 2].tolist()
    return float(
        trials[row] + (trials[1] - trials[0]) * (above - below) / (2 * (above - 2 * peak + below))
    )
