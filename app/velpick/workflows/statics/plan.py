"""The settings of a search for residual statics, with the defaults that the data gives."""

import math
import os
from dataclasses import dataclass, field, replace

import numpy as np

from velpick.compute.conditioning.chain import before, single_cmp
from velpick.compute.scan.initial_settings import AGC_PERIODS, LOW_CUT_CYCLES
from velpick.compute.signal.spectra import USUAL_PERIOD_SAMPLES, dominant_period
from velpick.compute.statics.datum import location_numbers
from velpick.compute.statics.search import USUAL_LARGEST, Limits
from velpick.compute.statics.stations import Stations
from velpick.core.arrays import FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.import_settings import LAST_WORD_BYTE
from velpick.core.messages import Message, counted
from velpick.core.progress import Monitor
from velpick.core.settings import check_limits, setting
from velpick.core.source import TraceEnds
from velpick.core.statics import ENDS, StationBytes
from velpick.core.units import COUNT, METRIC, TIME
from velpick.workflows.initial_settings import initial_settings
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.survey import Survey

_SAMPLES_PER_PERIOD = 8
_HIGH_CUT_CYCLES = 2.5
_FEWEST_PERIODS = 6
_FAR_LONGER = 1.7
# A static is told from noise only if most traces belong to a station that has this many.
_LEAST_FOLD = 3
# For each trace's station, gather and shifts, and the copies that sorting makes of them.
_BYTES_PER_TRACE = 96
_USABLE_MEMORY = 0.8


@dataclass(frozen=True)
class StaticsSettings:
    """How residual statics are looked for, in seconds. A None is found from the data."""

    tmin: float | None = setting(
        None,
        "Fit from",
        TIME,
        help="The first time to fit; by default where half the fold is live.",
    )
    tmax: float | None = setting(
        None, "Fit to", TIME, help="The last time to fit; by default where the reflections end."
    )
    max_shift: float | None = setting(
        None,
        "Largest shift",
        TIME,
        low=1e-6,
        high=0.5,
        help="The most that one source or receiver may move; by default 1.25 dominant periods.",
    )
    source_byte: int | None = setting(
        None,
        "Source word",
        COUNT,
        unit="byte",
        low=1,
        high=LAST_WORD_BYTE,
        help="The header word that numbers the sources, such as 17, in place of coordinates.",
    )
    receiver_byte: int | None = setting(
        None,
        "Receiver word",
        COUNT,
        unit="byte",
        low=1,
        high=LAST_WORD_BYTE,
        help="The header word that numbers the receiver stations, in place of coordinates.",
    )
    update_picks: bool = setting(
        False,
        "Update the automatic picks",
        flag=False,
        help="Picks them again, in turn with the statics. Manual and imported picks stay.",
    )

    def __post_init__(self) -> None:
        check_limits(self)


@dataclass(frozen=True)
class StaticsRecipe:
    """The `settings` of a search, and the recipe for `picking`, which holds any picks so far.

    Residual statics in its conditioning stay applied, and those that are found are added to them.
    """

    settings: StaticsSettings = field(default_factory=StaticsSettings)
    picking: PickRecipe = field(default_factory=PickRecipe)


@dataclass(frozen=True, eq=False)
class StaticsPlan:
    """A search that is ready to run. Its `picking` has the band and the gain that it works in.

    It holds every `step`th sample within `span` (s) of so many `traces`.
    """

    settings: StaticsSettings
    picking: PickRecipe
    station_bytes: StationBytes | None
    stations: tuple[Stations, Stations]
    limits: Limits
    span: tuple[float, float]
    step: int
    traces: int
    memory: int

    @property
    def summary(self) -> str:
        """What will be solved for, and the memory that it takes."""
        sources, receivers = map(counted, map(len, self.stations), ENDS)
        return (
            f"{sources} and {receivers}, each by up to "
            f"{METRIC.format(self.limits.largest, TIME, '.3g')}. It needs up to "
            f"{_size(self.memory)} of memory, for {METRIC.format_range(*self.span, TIME)} of "
            f"{counted(self.traces, 'trace')}."
        )


def plan_statics(
    survey: Survey,
    recipe: StaticsRecipe,
    period: float | None = None,
    monitor: Monitor | None = None,
) -> StaticsPlan:
    """The plan of a search, or an error that says why there can be none. It reads a few gathers.

    The dominant `period` (s) is found from them, unless it is known.
    """
    settings, own, axis = recipe.settings, recipe.picking.conditioning, survey.axis
    station_bytes = _station_bytes(recipe)
    stations = survey.shifts.stations(station_bytes)
    _check_stations(stations, station_bytes)
    survey.shifts.warnings(own)
    period = period or initial_settings(survey, monitor).analysis.period
    period = period or USUAL_PERIOD_SAMPLES * axis.dt
    low = own.low_cut or min(LOW_CUT_CYCLES / period, (own.high_cut or math.inf) / 4)
    period = _recorded_period(survey, own, period)
    high = own.high_cut or min(max(_HIGH_CUT_CYCLES / period, 2 * low), axis.nyquist)
    period = min(max(period, 1 / high), 1 / low)
    working = replace(own, low_cut=low, high_cut=high, agc=own.agc or AGC_PERIODS * period)
    step = max(1, int(min(period / _SAMPLES_PER_PERIOD, 0.35 / high) / axis.dt))

    span = _span(settings, survey, period)
    largest = settings.max_shift or float(f"{USUAL_LARGEST * period:.2g}")
    ends = survey.source.ends(station_bytes)
    limits = Limits(largest, period, *_layout(survey, ends, stations, station_bytes))
    traces = int(np.count_nonzero((stations[0].of_trace >= 0) & (stations[1].of_trace >= 0)))
    samples = len(axis.rows(*span)) // step + 1
    stacks = len(survey.geometry) * (samples + round(10 * largest / (step * axis.dt)))
    memory = 4 * (traces * samples + stacks) + _BYTES_PER_TRACE * traces
    if memory > _USABLE_MEMORY * (installed := _installed_memory()):
        raise SettingError(
            f"The search needs {_size(memory)} of memory, and this computer has "
            f"{_size(installed)}. "
            + Message("Fit fewer times, with {tmin} and {tmax}.", StaticsSettings)
        )
    single_cmp(working).check(axis)
    picking = replace(recipe.picking, conditioning=working)
    return StaticsPlan(
        settings, picking, station_bytes, stations, limits, span, step, traces, memory
    )


def _recorded_period(survey: Survey, conditioning: Conditioning, coherent: float) -> float:
    """The period (s) of what is `coherent`, unless the traces' own is far shorter.

    Large statics leave only the lowest frequencies coherent, and the rest are still signal.
    """
    geometry, filtered = survey.geometry, before(conditioning, "dips")
    # From the upper quartile of fold on, since the gather there may be dead or killed.
    for position in np.roll(geometry.fold.argsort(), -(len(geometry) * 3 // 4)).tolist():
        if (gather := survey.conditioned(geometry.locations[position], filtered)).fold:
            recorded = dominant_period(gather)
            return recorded if coherent > _FAR_LONGER * recorded else coherent
    return coherent


def _station_bytes(recipe: StaticsRecipe) -> StationBytes | None:
    source, receiver = recipe.settings.source_byte, recipe.settings.receiver_byte
    known = recipe.picking.conditioning.active_statics
    if source is None and receiver is None:
        return known.station_bytes if known else None
    if source is None or receiver is None:
        raise SettingError(
            Message("Station numbers need both {source_byte} and {receiver_byte}.", StaticsSettings)
        )
    if known and known.station_bytes != (source, receiver):
        raise SettingError(
            "The statics in use tell stations apart in another way, so these cannot be added to "
            + Message("them. Switch them off, or leave {source_byte} out.", StaticsSettings)
        )
    return source, receiver


def _check_stations(stations: tuple[Stations, Stations], named: StationBytes | None) -> None:
    """Refuse stations that are unknown, are all one, or have too few traces each."""
    name_them = Message(
        "name the header words that hold station numbers with {source_byte} and {receiver_byte}.",
        StaticsSettings,
    )
    for end, own, byte in zip(ENDS, stations, named or (None, None), strict=True):
        if byte is not None and len(own) < 2:
            raise SettingError(
                f"The word at byte {byte} is the same in every trace, so it does not tell the "
                f"{end}s apart. Check the headers, and " + name_them
            )
        if not len(own):
            raise SettingError(
                "The headers hold no source and receiver coordinates (bytes 73-88), so stations "
                "cannot be told apart. Write the coordinates into the headers, or " + name_them
            )
        if len(own) < 2:
            raise SettingError(
                f"All traces have one {end}, and residual statics need many whose traces share "
                "CMPs. Open the whole line, or " + name_them
            )
    for end, own in zip(reversed(ENDS), reversed(stations), strict=True):
        if own.fold[own.fold >= _LEAST_FOLD].sum() < own.fold.sum() / 2:
            raise SettingError(
                f"The {end}s hardly ever repeat: {int(own.fold.sum()):,} traces have "
                f"{len(own):,} of them. So it is in marine streamer data, which has no "
                "surface-consistent statics: pick it without. On land, open the whole line, or "
                + name_them
            )


def _span(settings: StaticsSettings, survey: Survey, period: float) -> tuple[float, float]:
    axis = survey.axis
    first = max(axis.t_first, 0.0, settings.tmin or 0.0)
    last = min(axis.t_last, math.inf if settings.tmax is None else settings.tmax)
    if last - first < (least := _FEWEST_PERIODS * period):
        raise SettingError(
            f"Statics need at least {METRIC.format(least, TIME, '.3g')} of the record, which runs "
            f"from {axis.describe()}. "
            + Message("Give a {tmin} and a {tmax} that are further apart in it.", StaticsSettings)
        )
    return first, last


def _layout(
    survey: Survey, ends: TraceEnds, stations: tuple[Stations, Stations], named: StationBytes | None
) -> tuple[float, list[FloatArray]]:
    """The spread's length and the stations' places: in metres, or else in numbers of CMPs."""
    if named is None:
        return ends.longest_offset, [own.places for own in stations]
    numbers, places, reaches = location_numbers(survey.geometry), [], []
    for own in stations:
        known = own.of_trace >= 0
        members, midpoints = own.of_trace[known], numbers[ends.gathers[known]]
        centres = np.column_stack([np.bincount(members, axis) / own.fold for axis in midpoints.T])
        places.append(centres)
        reaches.append(float(np.hypot(*(midpoints - centres[members]).T).max()))
    # The midpoints of an end-on shot lie within a quarter of its longest offset from their mean.
    return max(4 * max(reaches), 1.0), places


def _installed_memory() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return math.inf


def _size(count: float) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{math.ceil(count / 1e6)} MB"
