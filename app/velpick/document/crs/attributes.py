"""CRS attributes for display: their names and units, their sections and their colour ranges."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.raster import Viewport, nearest_columns, usual_spacing
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.progress import Monitor
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LengthUnit
from velpick.document.base.zoom import Span
from velpick.workflows.crs.sections import CrsSections

_PERCENTILES = (2, 98)
# Curvatures near time zero are so large that they would leave all others white.
_SIGNED_PERCENTILE = 90
_COHERENCE_PERCENTILE = 99.7
# The prefix of the curvature's unit, 1/km or 1/kft.
_KILO = 1e3


@dataclass(frozen=True)
class Attribute:
    """How a CRS attribute is named and shown.

    `unit` has {} for the length unit. Values are shown times `scale`.
    """

    label: str
    short: str
    symbol: str
    unit: str = ""
    scale: float = 1.0
    signed: bool = False


ATTRIBUTES = {
    "vnmo": Attribute("Stacking velocity", "Velocity", "v", "{}/s"),
    "alpha": Attribute("Emergence angle", "Angle", "α", "°", signed=True),
    "rnip": Attribute("NIP-wave radius", "NIP radius", "R_NIP", "{}"),
    "kn": Attribute("Normal-wave curvature", "Curvature", "K_N", "1/k{}", _KILO, signed=True),
    "fresnel": Attribute("Fresnel half width", "Fresnel zone", "Fresnel", "{}"),
    "spreading": Attribute("Geometrical spreading", "Spreading", "spreading", "√{}"),
    "coherence": Attribute("Coherence", "Coherence", "coherence"),
}


@dataclass(frozen=True, eq=False)
class AttributeSection:
    """A section of one attribute: `values[CMP, time]` at rising CMP `numbers`; NaN if masked."""

    values: Float32Array
    numbers: FloatArray
    axis: TimeAxis

    def picture(self, view: Viewport) -> Float32Array:
        """The nearest cell to each pixel `[y, x]`, since a blend would mix crossing events."""
        columns = nearest_columns(self.numbers, view.xs)
        rows = np.rint((view.ys - self.axis.t_first) / self.axis.dt).astype(np.int64)
        inside = rows.clip(0, self.axis.count - 1)
        picture: Float32Array = self.values[columns[None, :], inside[:, None]]
        picture[rows != inside] = np.nan
        beside = np.abs(self.numbers[columns] - view.xs) > 0.501 * usual_spacing(self.numbers)
        picture[:, beside] = np.nan
        return picture


@dataclass(frozen=True)
class PairRequest:
    """The attribute to show, its length unit, and whether to hide incoherent samples."""

    sections: CrsSections
    name: str
    units: LengthUnit
    masked: bool


@dataclass(frozen=True, eq=False)
class AttributePair:
    """The raw and the smoothed section of one attribute."""

    attribute: Attribute
    raw: AttributeSection
    smoothed: AttributeSection


def attribute_pair(request: PairRequest, monitor: Monitor) -> AttributePair:
    """Both sections of the requested attribute, in display units."""
    sections, attribute = request.sections, ATTRIBUTES[request.name]
    read, searched = sections.masked if request.masked else sections.section, sections.searched

    def cells(name: str) -> AttributeSection:
        values = read(name, request.units)
        values *= attribute.scale
        return AttributeSection(values, searched.numbers.astype(np.float64), searched.axis)

    return AttributePair(attribute, cells(f"{request.name}_raw"), cells(request.name))


def levels(cells: AttributeSection, view: Viewport, attribute: Attribute) -> Span:
    """The values between which the colours of the part in `view` should run."""
    values, signed = cells.picture(view), attribute.signed
    values = values[np.isfinite(values)]
    if not len(values):
        return (-1.0 if signed else 0.0), 1.0
    if not attribute.unit:
        # Events are the rare samples of a coherence section.
        return 0.0, float(np.percentile(values, _COHERENCE_PERCENTILE))
    if signed:
        reach = float(np.percentile(np.abs(values), _SIGNED_PERCENTILE))
        return -reach, reach
    low, high = np.percentile(values, _PERCENTILES).tolist()
    return low, high
