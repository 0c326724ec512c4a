"""The results of a CRS stack, as named sections and as velocities to pick by."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velpick.compute.crs.attributes import Attributes, operator_times
from velpick.compute.crs.guide import guide_function, where_trusted
from velpick.compute.crs.parameters import Parameters
from velpick.compute.crs.smoothing import Smoother
from velpick.core.arrays import Float32Array, FloatArray, IntArray
from velpick.core.checks import one_of
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.workflows.crs.plan import CrsPlan

# A longer line gets its guide at this many CMPs, which the field interpolates between.
_MOST_GUIDE_FUNCTIONS = 500


@dataclass(frozen=True, eq=False)
class Searched:
    """The result of a CRS search: raw attributes, stacks and coherence, each as [CMP, time].

    It covers the `cmps` of the plan and the `rows` of its time axis.
    """

    plan: CrsPlan
    cmps: range
    rows: range
    locations: tuple[Location, ...]
    raw: Attributes
    stack: Float32Array
    coherence: Float32Array
    cmp_stack: Float32Array

    @property
    def axis(self) -> TimeAxis:
        """The time axis of the searched samples."""
        whole = self.plan.parameters.axis
        return TimeAxis(len(self.rows), whole.dt, whole.t_first + self.rows.start * whole.dt)

    @property
    def numbers(self) -> IntArray:
        """CDP numbers, or crosslines in 3-D."""
        return self.plan.numbers[self.cmps.start : self.cmps.stop]

    @property
    def distances(self) -> FloatArray:
        """The distance (m) of each searched CMP along the line."""
        return self.plan.distances[self.cmps.start : self.cmps.stop]


class Stacked(NamedTuple):
    """The stack, coherence and fold along the smoothed attributes, each as [CMP, time]."""

    stack: Float32Array
    coherence: Float32Array
    fold: Float32Array


@dataclass(frozen=True, eq=False)
class CrsSections:
    """A search and one smoothing of it. `stacked` is None until `stack_crs` has run."""

    searched: Searched
    smoother: Smoother
    smoothed: Attributes
    stacked: Stacked | None = None

    @property
    def coherence(self) -> Float32Array:
        """The coherence along the smoothed attributes once stacked, and till then the raw one."""
        return (self.stacked or self.searched).coherence

    def section(
        self, name: str, units: LengthUnit = "m", cmps: slice = slice(None)
    ) -> Float32Array:
        """One of `SECTIONS` as [CMP, time], with lengths in `units`."""
        one_of(name, "A CRS section", SECTIONS)
        kind, metres = SECTIONS[name], DisplayUnits(units).to_si(1.0, LENGTH)
        return kind.values(self, cmps) / np.float32(metres**kind.length_power)

    def masked(self, name: str, units: LengthUnit = "m") -> Float32Array:
        """An attribute section with NaN where it means nothing; any other section as it is.

        That is below the smoothing's threshold of coherence, and on diffractions for the Fresnel
        zone and the spreading.
        """
        values = self.section(name, units)
        if SECTIONS[name].attribute:
            values[self.coherence < self.smoother.threshold] = np.nan
        if name.startswith(("fresnel", "spreading")):
            attributes = self.searched.raw if name.endswith("_raw") else self.smoothed
            values[attributes.diffracted()] = np.nan
        return values

    def window_outline(self, cmp: int, row: int) -> tuple[FloatArray, FloatArray]:
        """The corners of the smoothing window at a sample, as a closed path.

        They are places in the sections, in fractions of CMPs, and times (s). The window ends
        with the sections.
        """
        searched, smoother = self.searched, self.smoother
        distances, axis = searched.distances, searched.axis
        sides = distances[cmp] + smoother.half_width * np.array([-1, 1, 1, -1, -1])
        sides = np.clip(sides, distances[0], distances[-1])
        slope = float(searched.raw[cmp].slope(_parameters(self).v0)[row])
        across = (smoother.half_samples + 0.5) * np.array([-1, -1, 1, 1, -1])
        times = axis.t_first + (row + across) * axis.dt + slope * (sides - distances[cmp])
        return np.interp(sides, distances, np.arange(len(distances))), times

    def coherent_velocities(self, location: Location) -> Float32Array | None:
        """The smoothed stacking velocity (m/s) at each time, NaN where it is not coherent.

        None if the location was not searched. Like `guide`, this needs the stack.
        """
        if location not in self.searched.locations:
            return None
        return self._coherent_velocities(self.searched.locations.index(location))

    def guide(self) -> VelocityField:
        """The smoothed stacking velocity at the coherent events, as picks."""
        searched, count = self.searched, len(self.searched.cmps)
        period = _parameters(self).period
        cmps = np.linspace(0, count - 1, min(count, _MOST_GUIDE_FUNCTIONS)).round().astype(int)
        functions = {
            searched.locations[cmp]: guide_function(
                self._coherent_velocities(cmp), self.coherence[cmp], searched.axis, period
            )
            for cmp in cmps.tolist()
        }
        return VelocityField(functions, searched.plan.units)

    def _coherent_velocities(self, cmp: int) -> Float32Array:
        stacked, velocities = _stacked(self), _velocities(self, self.smoothed[cmp])
        evidence = stacked.coherence[cmp], stacked.fold[cmp], self.smoother.threshold
        return where_trusted(velocities, *evidence, _parameters(self))


@dataclass(frozen=True)
class SectionKind:
    """One kind of CRS section: its label, its unit and the function that gives its values.

    `unit` has {} for the length unit, which the values hold to the power `length_power`.
    """

    label: str
    values: Callable[[CrsSections, slice], Float32Array]
    unit: str = ""
    length_power: float = 0

    @property
    def attribute(self) -> bool:
        """Whether this describes events, and so means nothing where there is none."""
        return bool(self.unit)

    def title(self, units: LengthUnit) -> str:
        """The label with its unit, such as "NIP-wave radius (m)"."""
        return f"{self.label} ({self.unit.format(units)})" if self.unit else self.label


def _parameters(sections: CrsSections) -> Parameters:
    return sections.searched.plan.parameters


def _stacked(sections: CrsSections) -> Stacked:
    if sections.stacked is None:
        raise SettingError("The smoothed attributes are not stacked yet. Call stack_crs first.")
    return sections.stacked


def _velocities(sections: CrsSections, attributes: Attributes) -> Float32Array:
    parameters = _parameters(sections)
    times = operator_times(parameters.axis, sections.searched.rows)
    return attributes.stacking_velocity(times, parameters.v0)


def _fresnel_zone(sections: CrsSections, attributes: Attributes) -> Float32Array:
    parameters = _parameters(sections)
    return attributes.fresnel_zone(parameters.v0, parameters.period)


SECTIONS = {
    "cmp_stack": SectionKind("CMP stack", lambda s, c: s.searched.cmp_stack[c]),
    "stack": SectionKind("CRS stack", lambda s, c: _stacked(s).stack[c]),
    "stack_raw": SectionKind("Raw CRS stack", lambda s, c: s.searched.stack[c]),
    "coherence": SectionKind("Coherence", lambda s, c: _stacked(s).coherence[c]),
    "vnmo": SectionKind("Stacking velocity", lambda s, c: _velocities(s, s.smoothed[c]), "{}/s", 1),
    "alpha": SectionKind(
        "Emergence angle", lambda s, c: np.degrees(s.smoothed.alpha[c]), "degrees"
    ),
    "alpha_raw": SectionKind(
        "Raw emergence angle", lambda s, c: np.degrees(s.searched.raw.alpha[c]), "degrees"
    ),
    "rnip": SectionKind("NIP-wave radius", lambda s, c: s.smoothed.rnip[c], "{}", 1),
    "rnip_raw": SectionKind("Raw NIP-wave radius", lambda s, c: s.searched.raw.rnip[c], "{}", 1),
    "kn": SectionKind("Normal-wave curvature", lambda s, c: s.smoothed.kn[c], "1/{}", -1),
    "kn_raw": SectionKind(
        "Raw normal-wave curvature", lambda s, c: s.searched.raw.kn[c], "1/{}", -1
    ),
    "fresnel": SectionKind(
        "Projected Fresnel zone, half width", lambda s, c: _fresnel_zone(s, s.smoothed[c]), "{}", 1
    ),
    "spreading": SectionKind(
        "Geometrical spreading", lambda s, c: s.smoothed[c].spreading(), "{}^0.5", 0.5
    ),
    "vnmo_raw": SectionKind(
        "Raw stacking velocity", lambda s, c: _velocities(s, s.searched.raw[c]), "{}/s", 1
    ),
    "fresnel_raw": SectionKind(
        "Raw Fresnel zone, half width", lambda s, c: _fresnel_zone(s, s.searched.raw[c]), "{}", 1
    ),
    "spreading_raw": SectionKind(
        "Raw spreading", lambda s, c: s.searched.raw[c].spreading(), "{}^0.5", 0.5
    ),
    "coherence_raw": SectionKind("Raw coherence", lambda s, c: s.searched.coherence[c]),
}
