"""Reads a well from a sonic log or a check-shot table, as LAS or as columns."""

import io
import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.checks import finite, possible_velocity
from velpick.core.errors import PickTableError
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.project.well import Well
from velpick.core.settings import setting
from velpick.core.units import (
    LENGTH,
    LENGTH_UNITS,
    METRES_PER,
    TIME,
    VELOCITY,
    DisplayUnits,
    LengthUnit,
)
from velpick.io.line.numbers import (
    NumberTable,
    length_unit,
    naming,
    read_numbers,
    time_unit,
    without_nulls,
    words,
)
from velpick.io.picks.parsing.text import is_text, read_lines

Holds: TypeAlias = Literal["velocity", "slowness", "one-way", "two-way"]

# In order of preference: times are measured at seismic frequencies, and from the datum.
_CURVES: dict[Holds, str] = {
    "two-way": "twt|twtt|two",
    "one-way": "owt|owtt|one",
    "slowness": "dt|dtc|dtco|dtp|dtcomp|ac|sonic|slowness",
    "velocity": "vp|vel|velp|velocity|vint|v|pvel|interval",
}
_DEPTHS = "tvdss|tvdsd|tvd|depth|dept|md|z"
# No well's usual velocity (m/s) lies outside these, and hardly a sample's.
_SLOWEST, _FASTEST = 50.0, 9000.0
_CHECK_UNITS = "Check {holds} and {units}."


@dataclass(frozen=True)
class WellSettings:
    """Settings that override a well's file, and tie it to the seismic data."""

    holds: Holds | None = setting(
        None,
        "Values",
        flag=False,
        choices={
            "velocity": "velocity",
            "slowness": "sonic, in µs",
            "one-way": "one-way time",
            "two-way": "two-way time",
        },
        help="What the column beside the depths holds.",
    )
    units: LengthUnit | None = setting(
        None, "Depths in", flag=False, choices=LENGTH_UNITS, help="The unit of the depths."
    )
    datum: float = setting(
        0.0,
        "Datum at depth",
        LENGTH,
        flag=False,
        help="The file's depth of seismic time zero, such as the kelly bushing's height.",
    )
    top_velocity: float | None = setting(
        None,
        "Above the log",
        VELOCITY,
        flag=False,
        help="The velocity from the datum down to a log's first value. By default, that value.",
    )

    def __post_init__(self) -> None:
        finite(self.datum, "The depth of the datum")
        if self.top_velocity is not None:
            possible_velocity(self.top_velocity, "The velocity above the log")


@dataclass(frozen=True, eq=False)
class _Curve:
    """A column of a file. Its heading is its name, followed by its unit if it has one."""

    heading: str
    values: FloatArray


def read_well(
    path: Path, location: Location, settings: WellSettings, units: LengthUnit
) -> tuple[Well, list[str]]:
    """The well in a file, and what was assumed or left out. `units` are the seismic data's."""
    with naming(path):
        name, curves = _read_las(path) if _is_las(path) else ("", _read_columns(path))
        depth, curve, holds = _choose(curves, settings.holds)
        notes: list[str] = []
        unit = settings.units or length_unit(depth.heading)
        if unit is None:
            notes.append(f"The depths have no unit, and are read as {LENGTH_UNITS[units]}.")
        unit = unit or units
        depths = depth.values * METRES_PER[unit]
        if not (depths > 0).any():
            notes.append("All depths are negative, as elevations are, and their sign is dropped.")
            depths = -depths
        depths = depths - settings.datum
        is_check_shot = holds in ("one-way", "two-way")
        if is_check_shot:
            times = _two_way_times(curve, depths, holds)
        else:
            values = _log_velocities(curve, holds, unit, notes)
        known = np.isfinite(depths + (times if is_check_shot else values))
        if lost := int(np.count_nonzero(~known)):
            notes.append(
                f"Null or impossible values, which are bridged: {lost:,} of {len(known):,}."
            )
        known &= depths > 0 if is_check_shot else depths >= 0
        depths, first = np.unique(depths[known], return_index=True)
        if not len(depths):
            raise PickTableError(
                Message("It has no value below the datum. Check {datum}.", WellSettings)
            )
        if is_check_shot:
            layers = _check_shot_layers(depths, times[known][first], notes)
        else:
            layers = _log_layers(depths, values[known][first], settings, DisplayUnits(units), notes)
        return Well.blocked(name or path.stem, location, *layers), notes


def _is_las(path: Path) -> bool:
    return is_text(path) and any(
        line.lstrip().upper().startswith("~V") for line in read_lines(path)[:100]
    )


def _read_las(path: Path) -> tuple[str, list[_Curve]]:
    import lasio

    # Its remarks on a file's style would go to the terminal, and tell the user nothing.
    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    try:
        log = lasio.read(io.StringIO("\n".join(read_lines(path))), ignore_header_errors=True)
    except Exception as error:  # A damaged file raises errors of any kind.
        raise _unreadable_las(str(error).strip()[-120:]) from error
    if log.curves and not any(each.original_mnemonic for each in log.curves):
        raise _unreadable_las("its data has no section that names the curves of a log")
    curves = [
        _Curve(f"{each.original_mnemonic} {each.unit}", without_nulls(each.data.astype(np.float64)))
        for each in log.curves
        if each.data.dtype.kind in "iuf"
    ]
    if curves and length_unit(curves[0].heading) is None and log.index_unit:
        curves[0] = _Curve(f"{curves[0].heading} {log.index_unit}", curves[0].values)
    return str(log.well["WELL"].value).strip() if "WELL" in log.well else "", curves


def _unreadable_las(reason: str) -> PickTableError:
    return PickTableError(
        f"It is not valid LAS, or holds more than one table of logs ({reason}). Export the log "
        "alone as LAS 2.0, or give its depths and values as two columns."
    )


def _read_columns(path: Path) -> list[_Curve]:
    table = read_numbers(path)
    columns = [column for column in range(table.width) if not table.is_text(column)]
    return [_Curve(table.heading(column), table.numbers(column, "value")) for column in columns]


def _choose(curves: list[_Curve], holds: Holds | None) -> tuple[_Curve, _Curve, Holds]:
    """The depths, the curve to use, and what that holds."""
    if len(curves) < 2 or not len(curves[0].values):
        raise PickTableError("It needs a column of depths, and one of velocity, sonic or time.")
    headed = NumberTable([each.heading for each in curves], [])
    found = headed.roles(
        {str(kind): pattern for kind, pattern in _CURVES.items()} | {"time": "time|t"}
    )
    depths = headed.roles({name: name for name in _DEPTHS.split("|")})
    depth = next((depths[name] for name in _DEPTHS.split("|") if name in depths), 0)
    kind = holds or next((kind for kind in _CURVES if kind in found), None)
    others = [column for column in range(len(curves)) if column != depth]
    fallback = others[0] if len(others) == 1 or not curves[0].heading else None
    column = found.get(str(kind), found.get("time") if kind in ("one-way", "two-way") else None)
    column = fallback if column is None else column
    if kind is None and (column is not None or "time" in found):
        raise PickTableError(
            Message(
                "It does not say whether its values are velocities, a sonic log, or one-way or "
                "two-way times. Choose under {holds}.",
                WellSettings,
            ),
            "holds",
        )
    if kind is None or column is None:
        listed = ", ".join(curves[other].heading.strip() for other in others)[:200]
        raise PickTableError(f"It has no curve such as DT, VP or TWT, only: {listed}.")
    return curves[depth], curves[column], kind


def _log_velocities(curve: _Curve, holds: Holds, unit: LengthUnit, notes: list[str]) -> FloatArray:
    """A log's velocities (m/s); NaN where one is null or impossible."""
    values = np.where(curve.values > 0, curve.values, np.nan)
    if holds == "slowness":
        # Some programs write the usual nulls without their sign, and 9999 would pass as 100 m/s.
        values = -without_nulls(-values)
    named = length_unit(curve.heading.lower().replace("uspf", "us/ft").replace("uspm", "us/m"))
    metres = 1000.0 if "km" in words(curve.heading) else METRES_PER[named or unit]
    if named is None and "km" not in words(curve.heading):
        read_as = f"µs/{unit}" if holds == "slowness" else f"{unit}/s"
        notes.append(f"The values have no unit, and are read as {read_as}.")
    velocities = metres * (1e6 / values if holds == "slowness" else values)
    possible = (velocities >= _SLOWEST) & (velocities <= _FASTEST)
    if not np.isfinite(velocities).any():
        raise PickTableError(f"Its curve {curve.heading.strip()} holds only null values.")
    if 2 * possible.sum() < np.isfinite(velocities).sum():
        raise _implausible(float(np.nanmedian(velocities)))
    return np.where(possible, velocities, np.nan)


def _two_way_times(curve: _Curve, depths: FloatArray, holds: Holds) -> FloatArray:
    """Two-way times (s). Without a unit, only one of the two gives possible velocities."""
    times = np.abs(curve.values) * (2 if holds == "one-way" else 1)
    usable = (times > 0) & (depths > 0)
    usual = float(np.median(2 * depths[usable] / times[usable])) if usable.any() else 0.0
    unit = DisplayUnits(time=time_unit(curve.heading) or ("ms" if usual < _SLOWEST else "s"))
    if not _SLOWEST <= (usual := usual * unit.scale(TIME)) <= _FASTEST:
        raise _implausible(usual)
    return unit.to_si(times, TIME)


def _implausible(velocity: float) -> PickTableError:
    text = f"Read so, its velocities are about {velocity:.3g} m/s, which no ground has. "
    return PickTableError(text + Message(_CHECK_UNITS, WellSettings), "holds")


def _check_shot_layers(
    depths: FloatArray, times: FloatArray, notes: list[str]
) -> tuple[FloatArray, FloatArray]:
    """The two-way time of each layer's base, and its velocity."""
    bases, ends = [0.0], [0.0]
    for depth, time in zip(depths.tolist(), times.tolist(), strict=True):
        if (time - ends[-1]) * _FASTEST >= 2 * (depth - bases[-1]) >= (time - ends[-1]) * _SLOWEST:
            bases.append(depth)
            ends.append(time)
    if lost := len(depths) + 1 - len(bases):
        notes.append(f"Levels left out, since they give an impossible velocity: {lost:,}.")
    return np.array(ends[1:]), 2 * np.diff(bases) / np.diff(ends)


def _log_layers(
    depths: FloatArray,
    velocities: FloatArray,
    settings: WellSettings,
    shown: DisplayUnits,
    notes: list[str],
) -> tuple[FloatArray, FloatArray]:
    """The two-way time of each layer's base, and its velocity, which holds to the next depth."""
    step = float(np.median(np.diff(depths))) if len(depths) > 1 else 1.0
    thicknesses = np.diff(depths, append=depths[-1] + step)
    if depths[0] > 0:
        top = settings.top_velocity or float(velocities[0])
        if settings.top_velocity is None and depths[0] > 2 * step:
            notes.append(
                f"The log starts {shown.format(depths[0], LENGTH, '.0f')} below the datum, and "
                f"{shown.format(top, VELOCITY, '.0f')} is taken above it. All times and RMS "
                + Message("velocities depend on that, so give {top_velocity}.", WellSettings)
            )
        thicknesses, velocities = np.append(depths[0], thicknesses), np.append(top, velocities)
    return np.cumsum(2 * thicknesses / velocities), velocities
