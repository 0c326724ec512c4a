"""Statics: a time shift for each source and each receiver, and the datum that times are on."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.arrays import FloatArray, read_only
from velpick.core.cached import cached_property
from velpick.core.checks import whole
from velpick.core.errors import SettingError
from velpick.core.import_settings import LAST_WORD_BYTE
from velpick.core.settings import Setting
from velpick.core.units import LENGTH, DisplayUnits

End: TypeAlias = Literal["source", "receiver"]
ENDS: tuple[End, End] = ("source", "receiver")
"""The two ends of a trace's path. Whatever comes in pairs is in this order."""

StationBytes: TypeAlias = tuple[int, int]
"""The first bytes of the header words that hold the source's and the receiver's station number."""

Rows: TypeAlias = tuple[tuple[float, float, float], ...]

LARGEST_STATIC = 2.0
"""No station's static (s) is larger. One that is has been read in the wrong unit."""


TO_DATUM = Setting(
    "to_datum",
    False,
    "Move to the flat datum",
    help="Moves the output to the flat datum, from the floating one on which picks are made.",
)


@dataclass(frozen=True)
class Datum:
    """What time zero stands for: the `flat` datum at this `elevation` (m), or the floating one.

    `velocity` (m/s) is that of the replacement layer between the two.
    """

    elevation: float
    velocity: float
    flat: bool = False

    @property
    def kind(self) -> str:
        return "flat" if self.flat else "floating"

    def describe(self, units: DisplayUnits) -> str:
        """The datum in words, such as "flat datum at 300 m"."""
        return f"{self.kind} datum" + f" at {units.format(self.elevation, LENGTH)}" * self.flat


@dataclass(frozen=True)
class Statics:
    """The shift (s) that each source and each receiver adds to the times of its traces.

    A row is x (m), y (m) and the shift. With `station_bytes`, x is a station number and y is zero.
    """

    sources: Rows
    receivers: Rows
    station_bytes: StationBytes | None = None

    def __post_init__(self) -> None:
        for byte in self.station_bytes or ():
            whole(byte, "The header byte of a station number", 1, LAST_WORD_BYTE)
        for table in self.tables:
            if not np.isfinite(table).all() or (np.abs(table[:, 2]) > LARGEST_STATIC).any():
                raise SettingError(
                    f"Statics must be finite, and within ±{LARGEST_STATIC:g} s. Check their unit."
                )

    def __hash__(self) -> int:
        # Cheap on purpose: settings that hold statics are cache keys, and equality decides.
        return hash((self.sources[:8], self.receivers[:8], len(self.receivers)))

    def __repr__(self) -> str:
        return f"<Statics of {len(self.sources)} sources, {len(self.receivers)} receivers>"

    @cached_property
    def tables(self) -> tuple[FloatArray, FloatArray]:
        """The rows of the sources and of the receivers, as arrays."""
        sources, receivers = (
            read_only(np.array(rows, np.float64).reshape(-1, 3))
            for rows in (self.sources, self.receivers)
        )
        return sources, receivers

    @property
    def rms(self) -> float:
        """The root mean square (s) of all the shifts."""
        shifts = np.concatenate(self.tables)[:, 2]
        return float(np.sqrt(np.square(shifts).sum() / max(len(shifts), 1)))


def as_rows(places: FloatArray, shifts: FloatArray) -> Rows:
    """The rows of stations at `places[station, (x, y)]`, without meaningless digits."""
    table = np.column_stack([places.round(4), shifts.round(6)]) + 0.0
    return tuple((x, y, shift) for x, y, shift in table.tolist())
