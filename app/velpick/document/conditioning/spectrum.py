"""The gather's amplitude spectrum, shown for choosing the band-pass."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.conditioning.bandpass import band_response
from velpick.compute.conditioning.chain import before
from velpick.compute.signal.spectra import amplitude_spectrum
from velpick.core.arrays import FloatArray
from velpick.core.progress import Monitor
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import GatherRequest
from velpick.document.workbench import Workbench

# More points than this would only thicken the line.
_POINTS = 160


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Amplitudes with a peak of one, from zero frequency (Hz) to the Nyquist frequency."""

    frequencies: FloatArray
    amplitudes: FloatArray

    def decibels(
        self, highest: float, low: float | None = None, high: float | None = None
    ) -> tuple[FloatArray, FloatArray]:
        """Frequencies up to `highest`, and the level that a band-pass leaves at each."""
        count = max(int(np.searchsorted(self.frequencies, highest, "right")), 1)
        starts = np.arange(0, count, -(-count // _POINTS))
        sizes = np.diff(starts, append=count)
        frequencies = np.add.reduceat(self.frequencies[:count], starts) / sizes
        power = np.add.reduceat(self.amplitudes[:count] ** 2, starts) / sizes
        power *= band_response(frequencies, low, high) ** 2
        return frequencies, 10 * np.log10(np.maximum(power, 1e-12))


class SpectrumModel:
    """Computes the spectrum of the current CMP as it reaches the band-pass."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.result: AsyncResult[GatherRequest, Spectrum] = AsyncResult(
            bench.jobs, "ahead", self._measure
        )

    def ask(self) -> None:
        """Request the spectrum for the current location and conditioning."""
        unfiltered = before(self._bench.project.conditioning, "bandpass")
        self.result.ask(GatherRequest(self._bench.location, unfiltered))

    def _measure(self, request: GatherRequest, monitor: Monitor) -> Spectrum:
        gather = self._bench.survey.conditioned(request.location, request.conditioning, monitor)
        return Spectrum(*amplitude_spectrum(gather))
