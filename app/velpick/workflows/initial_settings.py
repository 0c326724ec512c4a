"""Chooses the location, velocity range and conditioning with which a survey first opens."""

import math
from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.scan.initial_settings import (
    AGC_PERIODS,
    LOW_CUT_CYCLES,
    Trend,
    find_signal,
    find_trend,
    has_moveout,
    rounded_range,
    thinned,
)
from velpick.compute.signal.spectra import dominant_period
from velpick.core.analysis import Analysis, ScanOptions, VelocityRange
from velpick.core.checks import MAX_HALF_WINDOW
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.source import DataFile, SyntheticData
from velpick.core.time_axis import TimeAxis
from velpick.core.units import VELOCITY, DisplayUnits, LengthUnit
from velpick.workflows.models import describe_model
from velpick.workflows.survey import Survey

ALREADY_CORRECTED = "already corrected"
"""The kind of the warning that the gathers are flat."""

IMPOSSIBLE_VELOCITY = "impossible velocity"
"""The kind of the warning that the velocities point at wrong import settings."""

_CORRECTED_NOTE = Message(
    "These gathers seem to be corrected for moveout already: their events are flat. Remove the "
    "correction with the velocities that were used, or open the uncorrected gathers.",
    kind=ALREADY_CORRECTED,
)

_SAMPLE_GATHERS = 3
# Where in the well-covered part gathers are tried, until enough of them prove usable.
_LINE_FRACTIONS = (0.5, 0.2, 0.8, 0.35, 0.65, 0.05, 0.95, 0.0, 1.0)
# Neighbouring gathers are joined up to the first fold, and if that shows nothing, to the second.
_FIRST_FOLD, _SECOND_FOLD = 12, 120
_MAX_JOINED = 9
_SAMPLE_BUDGET = 10_000_000
_FIXED_RANGE: dict[LengthUnit, tuple[float, float]] = {"m": (1000, 6000), "ft": (3000, 20_000)}
# RMS velocities (m/s) of shear waves in the softest ground, and of P waves through the whole crust.
_SLOWEST, _FASTEST = 120.0, 7000.0


@dataclass(frozen=True)
class InitialSettings:
    """The location and the settings with which a survey first opens.

    `time_span` is the opening zoom, top and bottom (s). `notes` are for the user.
    """

    location: Location
    analysis: Analysis
    conditioning: Conditioning
    time_span: tuple[float, float]
    notes: tuple[str, ...]


def initial_settings(survey: Survey, monitor: Monitor | None = None) -> InitialSettings:
    """Settings found from a few well-covered gathers. The velocity range is always set."""
    few, many = (_joined_count(survey, fold) for fold in (_FIRST_FOLD, _SECOND_FOLD))
    sampled = _sample_gathers(survey, few, monitor)
    axis, location = survey.axis, next(iter(sampled))
    if isinstance(survey.data, SyntheticData) and (example := describe_model(survey.data).example):
        # A paper's experiment is shown as the paper shows it.
        options = ScanOptions(example.half_window)
        analysis = Analysis(example.velocities, options, period=dominant_period(sampled[location]))
        return InitialSettings(location, analysis, Conditioning(), _true_span(survey, location), ())
    gathers = list(sampled.values())
    trend = find_trend(gathers, monitor)
    advice: tuple[str, ...] = ()
    if not trend.velocities and not trend.corrected and many > few:
        gathers = list(_sample_gathers(survey, many, monitor).values())
        trend = find_trend(gathers, monitor)
        # Gathers of one trace are more likely a shot record, which the panel's warning explains.
        if trend.velocities and _full_fold(survey) > 1:
            advice = (f"Single gathers show little but noise. Try a supergather of {many}.",)
    high_cut = None
    if signal := find_signal(gathers, trend, monitor):
        trend = replace(trend, velocities=signal.velocities, period=signal.period)
        high_cut = signal.high_cut
    velocities, notes = _velocities(trend, survey.units)
    if trend.velocities:
        notes += impossible_velocity_notes(survey, math.sqrt(math.prod(trend.velocities)))
    analysis, conditioning = Analysis(velocities), Conditioning()
    if period := trend.period:
        half_window = min(max(2, round(period / 2 / axis.dt)), MAX_HALF_WINDOW)
        analysis = replace(analysis, options=ScanOptions(half_window), period=period)
        conditioning = Conditioning(
            low_cut=_two_digits(LOW_CUT_CYCLES / period),
            high_cut=high_cut and _two_digits(high_cut),
            agc=_two_digits(AGC_PERIODS * period),
        )
    return InitialSettings(
        location, analysis, conditioning, _time_span(axis, trend), notes + advice
    )


def impossible_velocity_notes(survey: Survey, velocity: float) -> tuple[str, ...]:
    """A warning if no ground has this velocity (m/s) of a file's deeper reflections."""
    data = survey.data
    if not isinstance(data, DataFile) or _SLOWEST <= velocity <= _FASTEST:
        return ()
    if data.settings.offsets == "header":
        return ()
    is_fast = velocity > _FASTEST
    feet = "If the offsets are in feet, give {units:ft}. " * (is_fast and survey.units == "m")
    shown = survey.display_units.format(_two_digits(velocity), VELOCITY, ".0f")
    return (
        f"The reflections have velocities near {shown}, too {'fast' if is_fast else 'slow'} for "
        "nearly any ground, so the offsets or the interval may be wrong. "
        + Message(
            feet + "Correct them with {offset_scale}, {offset_byte} or {dt}, or confirm them with "
            "{offsets:header}.",
            ImportSettings,
            kind=IMPOSSIBLE_VELOCITY,
        ),
    )


def _full_fold(survey: Survey) -> int:
    """The fold of a fully covered gather."""
    # Not the highest fold, because traces without geometry often collect in one huge gather.
    return int(np.quantile(survey.geometry.fold, 0.9, method="higher"))


def _joined_count(survey: Survey, fold: int) -> int:
    """An odd number of CMPs that have that fold between them, if a few are enough."""
    return min(math.ceil(fold / _full_fold(survey)), _MAX_JOINED, len(survey.geometry)) | 1


def _sample_gathers(survey: Survey, count: int, monitor: Monitor | None) -> dict[Location, Gather]:
    """A few well-covered supergathers of `count` CMPs, the best place to start first."""
    fold, full = survey.geometry.fold, _full_fold(survey)
    covered = np.flatnonzero((fold >= 0.8 * full) & (fold <= 3 * full))
    tried: dict[Location, Gather] = {}
    samples = 0
    for position in dict.fromkeys(
        int(covered[round(p * (len(covered) - 1))]) for p in _LINE_FRACTIONS
    ):
        location = survey.geometry.locations[position]
        gather = survey.conditioned(location, Conditioning(supergather=(count, 1)), monitor)
        tried[location] = thinned(gather)
        samples += gather.data.size
        if sum(map(has_moveout, tried.values())) == _SAMPLE_GATHERS or samples > _SAMPLE_BUDGET:
            break
    usable = {key: gather for key, gather in tried.items() if has_moveout(gather)} or tried
    best = max(gather.fold for gather in usable.values())
    return {key: gather for key, gather in usable.items() if gather.fold >= 0.7 * best}


def _velocities(trend: Trend, units: LengthUnit) -> tuple[VelocityRange, tuple[str, ...]]:
    """The range to scan: around the trend, or else a fixed one, with a warning."""
    if trend.velocities:
        return rounded_range(*trend.velocities, units), ()
    (low, high), shown = _FIXED_RANGE[units], DisplayUnits(units)
    note = (
        _CORRECTED_NOTE
        if trend.corrected
        else f"No velocity trend was found, so the scan covers {low:g} to {high:g} {units}/s. "
        "Change that range if it does not suit the data."
    )
    return rounded_range(shown.to_si(low, VELOCITY), shown.to_si(high, VELOCITY), units), (note,)


def _time_span(axis: TimeAxis, trend: Trend) -> tuple[float, float]:
    """The top and bottom (s) of the opening zoom."""
    top, bottom = axis.t_first, max(axis.t_last, axis.t_first + axis.dt)
    if (late := trend.late_time) is None or trend.period is None:
        return top, bottom
    end = min(bottom, max(top + 1.5 * (late - top), late + 10 * trend.period))
    # A zoom that would hide only a sliver is not worth the doubt that it leaves.
    return top, bottom if end - top > 0.85 * (bottom - top) else end


def _true_span(survey: Survey, location: Location) -> tuple[float, float]:
    """The times of a model's primaries, with a margin."""
    top, bottom = survey.axis.t_first, survey.axis.t_last
    if not survey.truth:
        return top, bottom
    times, margin = survey.truth.at(location).times.tolist(), 0.15 * (bottom - top)
    return max(top, times[0] - margin), min(bottom, times[-1] + margin)


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
