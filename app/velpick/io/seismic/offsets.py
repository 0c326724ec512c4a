"""Each trace's offset: from its header word, from coordinates, or as the user gives it."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message, counted
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.io.seismic.coordinates import MAX_OFFSET, Coordinates
from velpick.io.seismic.grouping import Grouping
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.layout import evenly_spaced

# Offsets disagree with coordinates if this share of them is out by this fraction.
_SHARE, _TOLERANCE = 0.1, 0.03
# No reflection crosses a spread faster than this (m/s).
_FASTEST = 6500.0
_FEWEST_SAMPLES_JUDGED, _OFFSETS_TESTED = 100, 5000
# Offsets that come with coordinates are doubted only this many times beyond the limits.
_MARGIN_IF_PLACED = 4
# A spread that sound in air crosses within this many samples shows next to no moveout.
_AIR_VELOCITY, _FEWEST_SAMPLES_ACROSS = 340.0, 30
# Surveys whose traces are one metre apart have a shorter interval and record than these (s).
_COARSE_INTERVAL, _LONG_RECORD = 0.002, 1.5


def find_offsets(
    columns: Columns,
    used: BoolArray,
    coordinates: Coordinates,
    grouping: Grouping,
    units: LengthUnit,
    settings: ImportSettings,
    findings: Findings,
) -> FloatArray | None:
    """Each trace's signed offset (m), or None if the user has to give them."""
    shown, choice = DisplayUnits(units), settings.offsets
    byte, scale = settings.offset_byte or words.OFFSET, settings.offset_scale or 1.0
    findings.record("offset_byte", str(byte), GIVEN if settings.offset_byte else "the standard")
    findings.record("offset_scale", f"{scale:g}", GIVEN if settings.offset_scale else "assumed")
    if byte != words.OFFSET and choice not in (None, "header"):
        findings.warn(
            Message(
                "{offset_byte} has no effect unless the offsets come from the header.",
                ImportSettings,
            )
        )
    if isinstance(choice, tuple):
        first, step = (shown.from_si(length, LENGTH) for length in choice)
        findings.record("offsets", f"from {first:g} in steps of {step:g} {units}", GIVEN)
        return (choice[0] + choice[1] * grouping.ranks(len(used))) * scale

    stated = columns[byte].astype(np.float64) * shown.to_si(scale, LENGTH)
    if choice != "coordinates" and stated[used].any():
        findings.record("offsets", "header", GIVEN if choice else f"the word at byte {byte}")
        if (impossible := used & (np.abs(stated) > MAX_OFFSET)).any():
            return _without_impossible(stated, impossible, used, shown, findings)
        if choice is None:
            _warn_if_coordinates_differ(np.abs(stated[used]), coordinates, used, shown, findings)
        return stated
    if choice is None and byte != words.OFFSET:
        # Whoever names a word has not asked for coordinates in its place.
        choice = "header"
    if choice != "header" and coordinates.offsets is not None:
        findings.record("offsets", "coordinates", GIVEN if choice else "the header word is zero")
        if choice is None:
            findings.warn(
                "The offsets in the headers are all zero, so they are computed from the source "
                "and receiver coordinates. "
                + Message("Give {offsets:coordinates} to confirm that.", ImportSettings)
            )
        if unplaced := np.count_nonzero(np.isnan(coordinates.offsets[used])):
            findings.warn(f"Traces with no coordinates are left out: {unplaced:,} in all.")
        return coordinates.offsets * scale

    cause = {
        "header": f"the word at byte {byte} is zero throughout",
        "coordinates": "the headers lack source and receiver coordinates",
        None: f"the word at byte {byte} is zero, and no coordinates give them",
    }[choice]
    remedy = Message(
        "Give {offsets:FIRST,STEP}, or name the word that holds them with {offset_byte}.",
        ImportSettings,
    )
    if np.diff(grouping.bounds).max() == 1:
        remedy += Message(
            " Each gather is one trace: this is a stack, or needs {key:shot}.",
            ImportSettings,
        )
    findings.ask("offsets", cause, f"The traces have no offsets: {cause}. " + remedy)
    return None


def warn_if_implausible(
    offsets: FloatArray,
    coordinates: Coordinates,
    axis: TimeAxis,
    units: DisplayUnits,
    findings: Findings,
) -> None:
    """Warn if these offsets (m) could give no real velocities on this axis."""
    offsets = offsets[np.isfinite(offsets)]
    if axis.count < _FEWEST_SAMPLES_JUDGED or not offsets.size or not np.ptp(offsets):
        return
    longest, is_placed = float(np.abs(offsets).max()), coordinates.offsets is not None
    margin = _MARGIN_IF_PLACED if is_placed else 1
    steps = np.diff(np.unique(offsets[evenly_spaced(len(offsets), _OFFSETS_TESTED)]))
    are_counts = len(steps) > 3 and np.allclose(units.from_si(steps, LENGTH), 1)
    are_counts &= not is_placed and (axis.dt >= _COARSE_INTERVAL or axis.t_last >= _LONG_RECORD)
    if longest > margin * _FASTEST * max(axis.t_last, axis.count * axis.dt):
        doubt = "farther than a reflection travels within the record. They may be in a smaller unit"
    elif are_counts or margin * longest < _AIR_VELOCITY * _FEWEST_SAMPLES_ACROSS * axis.dt:
        doubt = "very little for this sampling. They may be bin numbers or in a larger unit"
    else:
        return
    findings.warn(
        f"The offsets reach {units.format(longest, LENGTH)}, {doubt}, or the interval may be "
        "wrong, and so would the velocities be. "
        + Message(
            "Give {offset_scale}, {offset_byte} or {dt}, or confirm them with {offsets:header}.",
            ImportSettings,
        )
    )


def _without_impossible(
    stated: FloatArray,
    impossible: BoolArray,
    used: BoolArray,
    units: DisplayUnits,
    findings: Findings,
) -> FloatArray | None:
    """The offsets (m) with NaN for the `impossible` ones, or None if those are many."""
    count, example = int(impossible.sum()), units.format(stated[impossible.argmax()], LENGTH)
    if count < _SHARE * used.sum():
        findings.warn(
            f"Left out {counted(count, 'trace')} with an impossible offset, such as {example} in "
            f"trace {impossible.argmax() + 1:,}."
        )
        return np.where(impossible, np.nan, stated)
    findings.ask(
        "offsets",
        "the header word is impossibly large",
        f"The offsets in the headers are impossible, such as {example}. "
        + Message(
            "Give {offset_scale} or {offsets:coordinates}, or name the word that holds them with "
            "{offset_byte}.",
            ImportSettings,
        ),
    )
    return None


def _warn_if_coordinates_differ(
    stated: FloatArray,
    coordinates: Coordinates,
    used: BoolArray,
    units: DisplayUnits,
    findings: Findings,
) -> None:
    """Warn if the `stated` absolute offsets (m) disagree with the coordinates."""
    if coordinates.offsets is None:
        return
    distances = np.abs(coordinates.offsets[used])
    # Whole-number offsets are a fault only on a spread so short that the rounding matters.
    rounding = min(units.to_si(1.0, LENGTH), 0.01 * stated.max()) + 1.5 * coordinates.resolution
    wrong = np.abs(stated - distances) > np.maximum(_TOLERANCE * distances, rounding)
    if wrong.mean() >= _SHARE:
        worst = np.flatnonzero(wrong)[distances[wrong].argmax()]
        findings.warn(
            f"The offsets in the headers disagree with the coordinates in {wrong.mean():.0%} of "
            f"the traces, such as {units.from_si(stated[worst], LENGTH):g} against "
            f"{units.format(distances[worst], LENGTH)}. The headers' are used. "
            + Message(
                "Choose with {offsets:header} or {offsets:coordinates}, or correct them with "
                "{offset_scale}.",
                ImportSettings,
            )
        )
