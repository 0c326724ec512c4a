"""Reads mutes from a table of location, offset and time, such as velpick exports."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from velpick.core.errors import PickTableError
from velpick.core.location import Geometry, Location, describe_location
from velpick.core.mute import Mute, MuteField
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LENGTH, LENGTH_UNITS, DisplayUnits, LengthUnit
from velpick.io.line.numbers import LOCATION_ROLES, length_unit, naming, read_numbers
from velpick.io.line.record_times import record_times
from velpick.io.picks.parsing.table import at_line

_ROLES = LOCATION_ROLES | {
    "kind": "mute|kind|type",
    "offset": "offset|x|xmute",
    "time": "time|t|tmute|twt",
}
_BY_WIDTH = {
    2: ("offset", "time"),
    3: ("cdp", "offset", "time"),
    4: ("inline", "crossline", "offset", "time"),
}
_KINDS = ("top", "inner")


@dataclass(frozen=True)
class ReadMutes:
    """A table's top and inner mutes, either of which may be empty, and what was assumed."""

    top: MuteField
    inner: MuteField
    notes: tuple[str, ...]


def read_mutes(
    path: Path, geometry: Geometry, axis: TimeAxis, units: LengthUnit, anywhere: Location
) -> ReadMutes:
    """The mutes of a table, in seconds and metres. One without a location is put at `anywhere`."""
    with naming(path):
        table, notes = read_numbers(path), []
        roles = table.roles(_ROLES)
        if not table.headings:
            names = _BY_WIDTH.get(table.width, ())
            roles = {name: column for column, name in enumerate(names)}
            notes.append(f"The columns have no headings, and are read as {', '.join(names)}.")
        if not {"offset", "time"} <= roles.keys():
            raise PickTableError("Head its columns cdp, offset_m and time_ms, as an export does.")
        places = table.locations(roles) or [anywhere] * len(table.rows)
        if isinstance(places[0], tuple) != geometry.is_3d:
            wanted = "inline and crossline" if geometry.is_3d else "CDP"
            raise PickTableError(f"This data needs mutes that are located by {wanted}.")
        if (unit := length_unit(table.heading(roles["offset"]))) is None:
            notes.append(f"The offsets have no unit, and are read as {LENGTH_UNITS[units]}.")
        offsets = np.abs(table.numbers(roles["offset"], "offset"))
        offsets = DisplayUnits(unit or units).to_si(offsets, LENGTH).tolist()
        times = record_times(table, roles["time"], axis, notes).tolist()
        kinds = table.texts(roles["kind"]) if "kind" in roles else ["top"] * len(times)
        nodes: dict[str, dict[Location, dict[float, float]]] = {
            k: defaultdict(dict) for k in _KINDS
        }
        for (line, _), kind, at, offset, time in zip(
            table.rows, kinds, places, offsets, times, strict=True
        ):
            if kind.lower() not in nodes:
                raise at_line(line, f"a mute is top or inner, not {kind[:30]!r}. Correct it.")
            if np.isnan(offset + time):
                raise at_line(line, "an offset or a time is missing. Fill it in.")
            if nodes[kind.lower()][at].setdefault(offset, time) != time:
                raise at_line(
                    line,
                    f"this offset has another time at {describe_location(at)} already. A mute is "
                    "the same on both sides of a spread, so keep one.",
                )
        if "kind" not in roles:
            notes.append("No column says top or inner, so all are top mutes.")
        top, inner = (
            MuteField(tuple((at, _mute(drawn[at])) for at in sorted(drawn)))
            for drawn in nodes.values()
        )
        return ReadMutes(top, inner, tuple(notes))


def _mute(nodes: dict[float, float]) -> Mute:
    offsets = tuple(sorted(nodes))
    return Mute(offsets, tuple(nodes[offset] for offset in offsets))
