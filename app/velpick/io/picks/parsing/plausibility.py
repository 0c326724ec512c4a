"""Checks that a table's picks can be velocity functions: their order, values and units."""

import re
from collections.abc import Mapping, Sequence
from itertools import compress, pairwise

import numpy as np

from velpick.core.errors import PickTableError
from velpick.core.location import Location, describe_location
from velpick.core.messages import Message
from velpick.core.picks import VelocityFunction
from velpick.core.units import TIME, TIME_UNITS, DisplayUnits, TimeUnit
from velpick.io.picks.parsing.headings import NEEDED_INSTEAD
from velpick.io.picks.parsing.statements import Statements
from velpick.io.picks.parsing.table import Row, TableSettings, at_line

# Below the slowest shear waves, in m/s or ft/s, and above the fastest rock in km/s.
SLOWEST = 15.0
# Above the fastest rock, in m/s or ft/s.
FASTEST = 40_000.0
# No time or velocity comes near this, but the null values of other programs pass it.
_LARGEST = 1e7
_LONGEST_RECORD_MS = 60_000.0
_USUAL_NULL = re.compile(r"9{3,}(\.(9+|25))?|32767")
# A location with such a number is suspect this many times further off than the others spread.
_NULL_SPREADS = 3
# An RMS velocity that is this many times its neighbour's was not picked.
_JUMP = 1.3
# Nor was one this many times above or below both neighbours, whatever its digits.
_SPIKE = 2.0
_STEEP_FALL = 1.1
# Seconds and milliseconds differ by 1000, and feet and metres by 3.28. Geology blurs both.
_OTHER_TIME_UNIT, _OTHER_LENGTH_UNIT = 100.0, 2.6


def check_content(stated: Statements, notes: list[str]) -> None:
    """Refuse a table that declares another content than picks, and note one that mentions it."""
    if stated.declared is not None:
        raise PickTableError(
            f"It says that it holds {stated.declared}. Export {NEEDED_INSTEAD[stated.declared]} "
            "instead, or remove that line if it is wrong."
        )
    notes += [
        f"Its text mentions {name}, but it is read as {NEEDED_INSTEAD[name]}. Check that it is."
        for name in stated.mentioned
    ]


def check_values(rows: Sequence[Row]) -> None:
    """Refuse a time or a velocity that no pick can have, in any unit."""
    for row in rows:
        if row.time < 0:
            raise at_line(row.line, f"the time {row.time:g} is negative. Remove that pick.")
        if (largest := max(row.time, row.velocity)) > _LARGEST:
            raise at_line(row.line, f"{largest:g} is no time or velocity. Remove that pick.")
        if row.velocity <= 0:
            raise at_line(
                row.line,
                f"the velocity {row.velocity:g} is not above zero. If it is a null value, remove "
                "that pick; else check the order of the columns.",
            )
        if row.velocity < SLOWEST:
            raise at_line(
                row.line,
                f"the velocity {row.velocity:g} is too low for m/s or ft/s. If it is km/s, head "
                "its column vrms_km_s; else check the order of the columns and the decimal mark.",
            )


def check_order(
    rows: Sequence[Row], grouped: Mapping[Location, Sequence[Row]], notes: list[str]
) -> None:
    """Refuse a function whose time turns back, since that is where another one starts.

    A table whose locations are shuffled has no order to go by. It is accepted if its velocities
    rise with time, as those of two interleaved functions seldom do.
    """
    turns = {at: turn for at, picks in grouped.items() if (turn := _turn(picks))}
    if not turns:
        return
    changes = sum(one.location != other.location for one, other in pairwise(rows))
    is_shuffled = changes > max(len(rows) / 2, len(grouped))
    for location, (before, row) in turns.items():
        by_time = sorted(grouped[location], key=lambda pick: pick.time)
        if not is_shuffled or any(a.velocity > b.velocity for a, b in pairwise(by_time)):
            raise at_line(
                row.line,
                f"time runs backwards, from {before.time:g} to {row.time:g}, so a second function "
                f"seems to start within that of {describe_location(location)}. "
                + Message(
                    "Give each its own location, or name the column that has it with {columns}. "
                    "If they are one function, sort its picks by time.",
                    TableSettings,
                ),
                "columns",
            )
    notes.append("Its rows are in no order, so they are sorted by location and time.")


def _turn(picks: Sequence[Row]) -> tuple[Row, Row] | None:
    """The first step back in times that also step forward. Repeats at the end do not count."""
    first_places: dict[tuple[float, float], int] = {}
    for place, pick in enumerate(picks):
        first_places.setdefault((pick.time, pick.velocity), place)
    steps = list(pairwise(picks[: max(first_places.values()) + 1]))
    back = next((step for step in steps if step[1].time < step[0].time), None)
    return back if any(one.time < other.time for one, other in steps) else None


def second_function(rows: Sequence[Row], labels: Sequence[str]) -> Row | None:
    """The first pick of a second function at one location, if the rows' `labels` show one.

    They do if each label's picks rise in velocity, while together they fall steeply somewhere.
    """
    places: dict[object, list[tuple[Row, str]]] = {}
    for row, label in zip(rows, labels, strict=True):
        places.setdefault((row.location, row.site), []).append((row, label))
    for picks in places.values():
        whole = [row for row, _ in picks]
        # Time that turns back has a refusal of its own.
        if not _falls(whole, _STEEP_FALL) or _turn(whole):
            continue
        parts: dict[str, list[Row]] = {}
        for row, label in picks:
            parts.setdefault(label, []).append(row)
        if all(label and len(part) > 1 and not _falls(part, 1) for label, part in parts.items()):
            return list(parts.values())[1][0]
    return None


def _falls(picks: Sequence[Row], ratio: float) -> bool:
    """Whether velocity falls by more than this ratio from one time to the next."""
    by_time = sorted(picks, key=lambda pick: pick.time)
    return any(one.velocity > ratio * other.velocity for one, other in pairwise(by_time))


def null_value_notes(grouped: Mapping[Location, Sequence[Row]], time_unit: TimeUnit) -> list[str]:
    """A warning of numbers that look like another program's mark for no value.

    A time of 9999 ms is not one of them, since many programs end their functions there.
    """
    found: list[tuple[Row, str]] = []
    nowhere = _null_locations(list(grouped))
    for location, picks in grouped.items():
        for place, row in enumerate(picks):
            if location in nowhere:
                found.append((row, describe_location(location)))
            elif row.velocity > FASTEST or _is_null(picks, place) or _is_spike(picks, place):
                found.append((row, f"the velocity {row.velocity:.12g}"))
            elif time_unit == "ms" and row.time > _LONGEST_RECORD_MS:
                found.append((row, f"the time {row.time:.12g} {time_unit}"))
    if not found:
        return []
    row, value = found[0]
    return [
        f"Line {row.line}: {value} looks like a null value, or one in another unit. It is "
        f"used as it stands, so correct or remove it. Such picks: {len(found):,}."
    ]


def _is_null(picks: Sequence[Row], place: int) -> bool:
    """Whether a velocity is a number such as 9999, and far from the next that differs from it."""
    velocity = picks[place].velocity
    if not _USUAL_NULL.fullmatch(f"{velocity:.12g}"):
        return False
    beside = [pick.velocity for pick in picks[max(place - 1, 0) : place + 2]]
    ratios = [max(each / velocity, velocity / each) for each in beside if each != velocity]
    return min(ratios) > _JUMP if ratios else all(pick.velocity == velocity for pick in picks)


def _null_locations(locations: Sequence[Location]) -> set[Location]:
    """The locations with a number such as −999 that lies far from all the others."""
    found: set[Location] = set()
    for numbers in np.atleast_2d(np.transpose(locations)):
        is_null = np.array([bool(_USUAL_NULL.fullmatch(str(abs(n)))) for n in numbers], np.bool_)
        if len(rest := numbers[~is_null]):
            reach = _NULL_SPREADS * np.ptp(rest) or np.inf
            is_far = (numbers < rest.min() - reach) | (numbers > rest.max() + reach)
            is_far |= (numbers < 0) & (rest.min() >= 0)
            found.update(compress(locations, is_null & is_far))
    return found


def _is_spike(picks: Sequence[Row], place: int) -> bool:
    if not 0 < place < len(picks) - 1:
        return False
    low, high = sorted((picks[place - 1].velocity, picks[place + 1].velocity))
    return not low / _SPIKE < picks[place].velocity < high * _SPIKE


def other_unit_notes(
    functions: Mapping[Location, VelocityFunction], time_unit: TimeUnit
) -> list[str]:
    """Warnings of functions whose times or velocities seem to be in another unit than the rest."""
    return _time_unit_notes(functions, time_unit) or _length_unit_notes(functions)


def _time_unit_notes(
    functions: Mapping[Location, VelocityFunction], time_unit: TimeUnit
) -> list[str]:
    ends = {at: float(each.times[-1]) for at, each in functions.items() if each.times[-1] > 0}
    # Read as ms, a function in seconds ends too early; read as seconds, one in ms too late.
    usual = (max if time_unit == "ms" else min)(ends.values(), default=0)
    odd = [at for at, end in ends.items() if max(end / usual, usual / end) > _OTHER_TIME_UNIT]
    if not odd:
        return []
    shown, other = DisplayUnits(time=time_unit), TIME_UNITS["s" if time_unit == "ms" else "ms"]
    return [
        f"The function of {describe_location(odd[0])} ends at {shown.format(ends[odd[0]], TIME)}, "
        f"and another at {shown.format(usual, TIME)}. If it is in {other}, convert it: a table "
        f"has one unit. Such functions: {len(odd):,}."
    ]


def _length_unit_notes(functions: Mapping[Location, VelocityFunction]) -> list[str]:
    for pair in pairwise(sorted(functions)):
        ratio = _velocity_ratio(*(functions[at] for at in pair))
        if (factor := max(ratio, 1 / ratio)) > _OTHER_LENGTH_UNIT:
            fast, slow = map(describe_location, pair if ratio > 1 else pair[::-1])
            return [
                f"The velocities of {fast} are {factor:.1f} times those of {slow}. If one is in "
                "feet and the other in metres, convert it: a table has one unit."
            ]
    return []


def _velocity_ratio(one: VelocityFunction, other: VelocityFunction) -> float:
    """The ratio of two functions that is nearest to 1, over the times that both cover."""
    start, end = max(one.times[0], other.times[0]), min(one.times[-1], other.times[-1])
    if start > end * _JUMP:
        return 1.0
    times = np.linspace(start, end, 3)
    ratios = np.interp(times, one.times, one.velocities)
    ratios /= np.interp(times, other.times, other.velocities)
    return float(ratios[np.abs(np.log(ratios)).argmin()])
