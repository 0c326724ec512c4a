"""The model of the Filter workspace: the gather without and with dips and fence, and its f-k."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.conditioning.chain import without
from velpick.compute.display.section import Section, gather_section
from velpick.compute.signal.spectra import fk_spectrum, signal_band
from velpick.core.errors import SettingError
from velpick.core.progress import Monitor
from velpick.core.time_axis import TimeAxis
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Observable
from velpick.document.gather_cache import GatherRequest, LoadedGather
from velpick.document.workbench import Workbench
from velpick.workflows.removed_parts import SEPARATING, removed_by_filters

FK_DECIBELS = 40.0
"""How far below the raw gather's peak the f-k picture reaches."""


@dataclass(frozen=True, eq=False)
class Fk:
    """An f-k spectrum in dB, as a trace down the frequencies (Hz) at each wavenumber (1/m).

    There is little above the frequency `highest`.
    """

    section: Section
    highest: float


class FilterModel:
    """Computes the raw and the filtered gather, the part removed, and an f-k spectrum.

    The three gathers share the raw one's clip level, and the two f-k spectra the raw one's scale.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench, jobs = bench, bench.jobs
        self.raw: AsyncResult[GatherRequest, LoadedGather] = AsyncResult(
            jobs, "gather", bench.cache.gather
        )
        self.filtered: AsyncResult[GatherRequest, LoadedGather] = AsyncResult(
            jobs, "gather", self._filter, label="Filtering"
        )
        self.removed: AsyncResult[GatherRequest, Section] = AsyncResult(
            jobs, "ahead", self._removed_part
        )
        self.fk: AsyncResult[GatherRequest, Fk] = AsyncResult(jobs, "ahead", self._fk_spectrum)
        self.fk_filtered = Observable(False)
        self._aliasing: AsyncResult[GatherRequest, list[str]] = AsyncResult(
            jobs, "ahead", self._find_warnings
        )
        self._aliasing.changed.connect(self._show_warnings)

    def ask(self) -> None:
        """Request everything for the current location and filters."""
        conditioning = self._bench.project.conditioning
        request = GatherRequest(self._bench.location, conditioning)
        filtered = replace(request, conditioning=replace(conditioning, use_dips=True))
        self.raw.ask(_raw(request))
        self.filtered.ask(filtered)
        self.removed.ask(filtered if is_filtered(filtered) else None)
        self.fk.ask(filtered if self.fk_filtered.value else _raw(request))
        # The workbench warns only of the filters that the panels use.
        self._aliasing.ask(None if conditioning.use_dips else filtered)

    def stop_work(self) -> None:
        """Stop the work and drop the results, while the workspace is hidden."""
        for result in (self.raw, self.filtered, self.removed, self.fk, self._aliasing):
            result.ask(None)

    def _find_warnings(self, request: GatherRequest, monitor: Monitor) -> list[str]:
        return self._bench.survey.check(request.location, request.conditioning)

    def _show_warnings(self) -> None:
        if self._aliasing.fresh:
            self._bench.notices.warn("aliasing", self._aliasing.value or ())

    def _level(self, request: GatherRequest, monitor: Monitor) -> float:
        return self._bench.cache.gather(_raw(request), monitor).section.level

    def _filter(self, request: GatherRequest, monitor: Monitor) -> LoadedGather:
        loaded = self._bench.cache.gather(request, monitor)
        return replace(loaded, section=gather_section(loaded.gather, self._level(request, monitor)))

    def _removed_part(self, request: GatherRequest, monitor: Monitor) -> Section:
        survey = self._bench.survey
        removed = removed_by_filters(survey, request.location, request.conditioning, monitor)
        return gather_section(removed, self._level(request, monitor))

    def _fk_spectrum(self, request: GatherRequest, monitor: Monitor) -> Fk:
        cache = self._bench.cache
        raw = cache.gather(_raw(request), monitor).gather
        reference = shown = fk_spectrum(raw)
        if is_filtered(request):
            shown = fk_spectrum(cache.gather(request, monitor).gather)
        if reference is None or shown is None or len(shown.frequencies) < 2:
            raise SettingError("An f-k spectrum needs live traces at different offsets.")
        shares = shown.amplitudes.T / (np.percentile(reference.amplitudes, 99.98) or 1)
        decibels = (20 * np.log10(np.maximum(shares, 1e-6))).astype(np.float32)
        axis = TimeAxis(len(shown.frequencies), float(shown.frequencies[1]))
        section = Section(decibels, shown.wavenumbers, axis, 1.0, np.arange(len(decibels)))
        return Fk(section, min(1.2 * signal_band(raw)[1], axis.t_last) or axis.t_last)


def is_filtered(request: GatherRequest) -> bool:
    """Whether a dip filter or the fence works on this gather."""
    return bool(request.conditioning.active_dips) or request.conditioning.removes_multiples


def _raw(request: GatherRequest) -> GatherRequest:
    return replace(request, conditioning=without(request.conditioning, *SEPARATING))
