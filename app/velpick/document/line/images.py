"""Images of the velocity field and of the stacks' f-k spectra, made on worker threads."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.section import clip_level
from velpick.compute.signal.spectra import Spectrum2D, section_spectrum
from velpick.compute.velocity.field_sections import FieldKind, FieldRecipe, field_section
from velpick.core.arrays import Float32Array
from velpick.core.field import VelocityField
from velpick.core.progress import Monitor
from velpick.core.time_axis import TimeAxis
from velpick.document.base.zoom import Span
from velpick.document.line.slices import Cut, SectionImage, map_image
from velpick.document.line.stacks import Stacked

_MOST_FUNCTIONS_FOR_COLOURS = 200
_DECIBELS = 60.0
_LEAST_DIFFERENCE = 0.01


@dataclass(frozen=True)
class FieldRequest:
    """The gathers, picks and kind of field to draw. A time slice's `axis` has one sample.

    With a field to set it `against`, the image is of the fraction by which `picks` is faster.
    """

    cut: Cut
    picks: VelocityField
    kind: FieldKind
    axis: TimeAxis
    against: VelocityField | None = None


@dataclass(frozen=True)
class SpectraRequest:
    """The stacks to take spectra of, within the CMP numbers `across` and the `times` (s)."""

    stacks: tuple[Stacked, ...]
    across: Span
    times: Span


def field_image(request: FieldRequest, monitor: Monitor) -> SectionImage:
    """The velocity field over a cut.

    The colour range comes from the picked functions, so that it is the same on every inline.
    """
    cut, picks, axis, recipe = request.cut, request.picks, request.axis, FieldRecipe(request.kind)
    values = field_section(picks, cut.locations, axis, recipe)
    if request.against is not None:
        values = values / field_section(request.against, cut.locations, axis, recipe) - 1
        high = max(float(np.abs(values).max()), _LEAST_DIFFERENCE)
        return _image(cut, axis, values, -high, high)
    picked = field_section(
        picks, picks.locations[:: len(picks) // _MOST_FUNCTIONS_FOR_COLOURS + 1], axis, recipe
    )
    # One wild Dix layer must not take the colours from all the others.
    low, high = np.percentile(picked, (1, 99) if request.kind == "interval" else (0, 100)).tolist()
    if request.kind == "eta":
        low, high = min(low, 0.0), max(high, _LEAST_DIFFERENCE)
    elif high - low <= 1e-4 * high:
        low, high = 0.99 * low, 1.01 * high
    return _image(cut, axis, values, low, high)


def coherence_image(stack: Stacked, row: int) -> SectionImage:
    """A section of coherence as an image; for a time slice, its sample `row`."""
    values = stack.section.traces
    high = float(f"{clip_level(values):.2g}")
    shown = values[:, row : row + 1] if stack.cut.kind == "time" else values
    return _image(stack.cut, stack.section.axis, shown, 0.0, high)


def _image(cut: Cut, axis: TimeAxis, values: Float32Array, low: float, high: float) -> SectionImage:
    if cut.kind == "time":
        return map_image(cut.xs, cut.ys, values[:, 0], low, high)
    return SectionImage(values, cut.xs.astype(np.float64), axis.times, low, high)


def spectrum_images(request: SpectraRequest, monitor: Monitor) -> tuple[SectionImage | None, ...]:
    """Each stack's f-k spectrum, in dB below the highest peak of all, by cycles per CMP and Hz."""
    spectra = []
    for stack in request.stacks:
        monitor.check()
        shown, rows = stack.section, stack.section.axis.rows(*request.times)
        first, stop = np.searchsorted(shown.positions, request.across)
        part = shown.traces[first:stop, rows.start : rows.stop]
        usable = min(part.shape) > 1 and part.any()
        spectra.append(section_spectrum(part, shown.axis.dt, stack.cut.step) if usable else None)
    peak = max((each.amplitudes.max() for each in spectra if each), default=1.0)
    return tuple(_in_decibels(each, peak) if each else None for each in spectra)


def _in_decibels(spectrum: Spectrum2D, peak: float) -> SectionImage:
    values = 20 * np.log10(np.maximum(spectrum.amplitudes.T / peak, 1e-9), dtype=np.float32)
    return SectionImage(values, spectrum.wavenumbers, spectrum.frequencies, -_DECIBELS, 0.0)
