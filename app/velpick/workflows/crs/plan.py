"""Prepares a CRS search: the line's CMPs, their distances, and the search parameters."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.conditioning.chain import single_cmp, without
from velpick.compute.crs.defaults import checked_v0, choose_parameters, proposed_v0
from velpick.compute.crs.midpoints import distances_from_coordinates, distances_from_numbers
from velpick.compute.crs.parameters import Parameters
from velpick.compute.scan.initial_settings import (
    AGC_PERIODS,
    Trend,
    find_trend,
    has_moveout,
    thinned,
)
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry, Location
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.project.crs import CrsSearch
from velpick.core.units import LENGTH, METRIC, TIME, VELOCITY, DisplayUnits, LengthUnit
from velpick.workflows.survey import Survey

# Three CMPs fit any time, dip and curvature, so they could not tell an event from noise.
_FEWEST_CMPS = 5
_SAMPLE_GATHERS = 3
_MOST_GATHERS_TRIED = 24
_HIGH_FOLD = 100
_DOMINANT_SHARE = 0.9
# Beyond these, in largest offsets, a spacing of CMPs suggests a wrong unit or coordinate scalar.
_USUAL_SPACING = (1e-4, 0.5)


@dataclass(frozen=True, eq=False)
class CrsPlan:
    """The CMPs of a whole line, and the parameters with which they are searched.

    `positions` are their indices in the geometry, `numbers` their CDPs (crosslines in 3-D) and
    `distances` their places along the line (m). `notes` are warnings for the user.
    """

    positions: IntArray
    numbers: IntArray
    distances: FloatArray
    conditioning: Conditioning
    parameters: Parameters
    optimise: bool
    units: LengthUnit
    notes: tuple[str, ...]

    @property
    def spacing(self) -> float:
        """The median distance (m) between neighbouring CMPs."""
        return _spacing(self.distances)

    def cmps(self, span: tuple[int, int] | None) -> range:
        """The indices on the line of the CMPs whose numbers lie in `span`, both ends included."""
        if span is None:
            return range(len(self.numbers))
        inside = np.flatnonzero((self.numbers >= span[0]) & (self.numbers <= span[1]))
        if not len(inside):
            raise SettingError(
                f"There is no CMP from {span[0]} to {span[1]}. Choose a rising range within "
                f"{self.numbers[0]} to {self.numbers[-1]}.",
                "cmps",
            )
        return range(inside[0], inside[-1] + 1)


def plan_crs(
    survey: Survey,
    search: CrsSearch,
    conditioning: Conditioning,
    monitor: Monitor | None = None,
    *,
    propose_v0: bool = False,
) -> CrsPlan:
    """The plan for a line, with each setting that `search` leaves open found from the data.

    Defaults come from the whole line, so that any range of it is searched alike. With `propose_v0`
    the surface velocity has a default too, which the caller must show.
    """
    geometry = survey.geometry
    positions, numbers = _line(geometry, search.inline)
    if search.v0 is not None or not propose_v0:
        checked_v0(search.v0, survey.units)
    notes = []
    if search.cmp_spacing is not None:
        distances = distances_from_numbers(numbers, search.cmp_spacing)
    else:
        x, y = geometry.x[positions], geometry.y[positions]
        distances = distances_from_coordinates(numbers, x, y)
        if missing := np.count_nonzero(np.isnan(x + y)):
            notes.append(f"{missing} of the CMPs have no coordinates and are placed by number.")
    spacing = _spacing(distances)
    sampled = _sample_gathers(survey, positions, conditioning, monitor)
    trend = _trend(survey, sampled, conditioning, monitor)
    search = replace(search, v0=search.v0 or proposed_v0(trend, survey.units))
    parameters = choose_parameters(search, list(sampled.values()), trend, spacing, survey.units)
    notes += _plan_warnings(search, parameters, trend, spacing, survey.units)
    if np.median([_strongest_share(gather) for gather in sampled.values()]) > _DOMINANT_SHARE:
        notes.append(
            "A tenth of the traces hold nearly all the energy, and will decide the search and the "
            + Message("stack. Even them out with {agc}, such as ", Conditioning)
            + f"{METRIC.from_si(AGC_PERIODS * parameters.period, TIME):.0f}."
        )
    return CrsPlan(
        positions,
        numbers,
        distances,
        conditioning,
        parameters,
        search.optimise,
        survey.units,
        tuple(notes),
    )


def single_cmp_gather(
    survey: Survey, location: Location, conditioning: Conditioning, monitor: Monitor | None
) -> Gather:
    """The conditioned traces of one CMP alone: the operator needs each at its own midpoint."""
    return survey.conditioned(location, single_cmp(conditioning), monitor)


def _spacing(distances: FloatArray) -> float:
    """The median distance (m) between neighbouring CMPs."""
    steps = np.diff(distances)
    return float(np.median(steps[steps > 0]))


def _line(geometry: Geometry, inline: int | None) -> tuple[IntArray, IntArray]:
    """The positions and numbers of the CMPs of a 2-D line, or of one inline."""
    if geometry.inline is None or geometry.crossline is None:
        if inline is not None:
            raise SettingError(
                Message(
                    "These gathers form a 2-D line, which has no inlines. Leave out {inline}, or "
                    "group the traces with {key:inline-crossline}.",
                    CrsSearch,
                    ImportSettings,
                ),
                "inline",
            )
        positions, numbers, name = np.arange(len(geometry)), geometry.cdp, "this line"
    else:
        first, last = geometry.inline[[0, -1]].tolist()
        choose = f"Choose one from {first} to {last} " + Message("with {inline}.", CrsSearch)
        if inline is None and first != last:
            raise SettingError("A 3-D survey is processed along one inline. " + choose, "inline")
        inline = first if inline is None else inline
        positions = np.flatnonzero(geometry.inline == inline)
        if not len(positions):
            raise SettingError(f"There is no inline {inline}. " + choose, "inline")
        numbers, name = geometry.crossline[positions], f"inline {inline}"
    if len(positions) < _FEWEST_CMPS:
        raise SettingError(
            f"The CRS stack needs at least {_FEWEST_CMPS} neighbouring CMPs, and {name} has "
            f"{len(positions)}. Use a longer line, or check the grouping of the traces in the "
            + Message("import settings ({key}).", ImportSettings)
        )
    return positions, numbers


def _sample_gathers(
    survey: Survey, positions: IntArray, conditioning: Conditioning, monitor: Monitor | None
) -> dict[Location, Gather]:
    """A few well-covered gathers from along the line."""
    fold = survey.geometry.fold[positions]
    covered = positions[fold >= 0.8 * np.quantile(fold, 0.9, method="lower")]
    # Steps of the golden ratio from the middle spread any number of tries evenly.
    places = (0.5 + 0.618 * np.arange(_MOST_GATHERS_TRIED)) % 1 * len(covered)
    sampled = {}
    for position in dict.fromkeys(covered[places.astype(int)].tolist()):
        location = survey.geometry.locations[position]
        gather = single_cmp_gather(survey, location, conditioning, monitor)
        if has_moveout(gather):
            sampled[location] = thinned(gather)
        if len(sampled) == _SAMPLE_GATHERS:
            break
    if not sampled:
        raise SettingError(
            "The CRS stack needs gathers with live traces at several offsets, and this line shows "
            "none. Open the data before stack, "
            + Message(
                "and check any mutes, and {key} and {offsets} in the import settings.",
                ImportSettings,
            )
        )
    return sampled


def _trend(
    survey: Survey,
    sampled: dict[Location, Gather],
    conditioning: Conditioning,
    monitor: Monitor | None,
) -> Trend:
    gathers = list(sampled.values())
    if conditioning.agc is not None:
        # An AGC raises the noise between the events, whose period would pass for theirs.
        conditioning = without(conditioning, "agc")
        gathers = [single_cmp_gather(survey, place, conditioning, monitor) for place in sampled]
    trend = find_trend(gathers, monitor)
    if trend.velocities or trend.corrected or max(g.fold for g in sampled.values()) > _HIGH_FOLD:
        return trend
    # The CRS stack is made for data whose single gathers show too little.
    joined = replace(single_cmp(conditioning), supergather=(_FEWEST_CMPS, 1))
    return find_trend([survey.conditioned(place, joined, monitor) for place in sampled], monitor)


def _strongest_share(gather: Gather) -> float:
    """The part of the energy that lies in the strongest tenth of the live traces."""
    energies = np.sort(np.square(gather.data[gather.alive], dtype=np.float64).sum(axis=1))[::-1]
    return float(energies[: len(energies) // 10].sum() / energies.sum())


def _plan_warnings(
    search: CrsSearch, parameters: Parameters, trend: Trend, spacing: float, units: LengthUnit
) -> list[str]:
    """Warnings of corrected gathers, a missing velocity trend and an unlikely CMP spacing."""
    notes, shown = [], DisplayUnits(units)
    if trend.corrected:
        notes.append(
            "These gathers seem to be corrected for moveout already, which makes the attributes "
            "meaningless. Use the uncorrected gathers."
        )
    elif trend.velocities is None and not (search.vmin and search.vmax):
        notes.append(
            "No velocity trend was found, so the search covers "
            + shown.format_range(parameters.vmin, parameters.vmax, VELOCITY, ".0f")
            + Message(". Change that with {vmin} and {vmax}.", CrsSearch)
        )
    if not _USUAL_SPACING[0] <= spacing / parameters.largest_offset <= _USUAL_SPACING[1]:
        notes.append(
            f"The CMPs lie {shown.format(spacing, LENGTH, '.4g')} apart, beside offsets of up to "
            f"{shown.format(parameters.largest_offset, LENGTH, '.0f')}. "
            + Message("If that is wrong, give their distance with {cmp_spacing}.", CrsSearch)
        )
    return notes
