"""Units: the quantities that velpick handles in SI, and how files, flags and labels show them."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal, TypeAlias, TypeVar

from numpy.typing import NDArray

LengthUnit: TypeAlias = Literal["m", "ft"]
TimeUnit: TypeAlias = Literal["s", "ms"]

LENGTH_UNITS: dict[LengthUnit, str] = {"m": "metres", "ft": "feet"}
TIME_UNITS: dict[TimeUnit, str] = {"s": "seconds", "ms": "milliseconds"}

METRES_PER: dict[LengthUnit, float] = {"m": 1.0, "ft": 0.3048}
_PER_SECOND: dict[TimeUnit, float] = {"s": 1.0, "ms": 1000.0}

_Values = TypeVar("_Values", float, NDArray[Any])


class Quantity(Enum):
    """A kind of number, which decides its unit. The comments give the unit used inside velpick."""

    TIME = auto()  # s
    LENGTH = auto()  # m
    VELOCITY = auto()  # m/s
    SLOPE = auto()  # s/m
    FREQUENCY = auto()  # Hz
    ANGLE = auto()  # degrees
    FRACTION = auto()  # from 0 to 1, and shown in per cent
    COUNT = auto()  # a whole number
    NUMBER = auto()  # any other pure number


TIME, LENGTH, VELOCITY, SLOPE, FREQUENCY, ANGLE, FRACTION, COUNT, NUMBER = Quantity


@dataclass(frozen=True)
class DisplayUnits:
    """The units that a person or a file sees, with the conversion to and from SI."""

    length: LengthUnit = "m"
    time: TimeUnit = "ms"

    def symbol(self, quantity: Quantity) -> str:
        """The unit's symbol, such as "ft/s". A pure number has none."""
        return {
            TIME: self.time,
            LENGTH: self.length,
            VELOCITY: f"{self.length}/s",
            SLOPE: f"{self.time}/{self.length}",
            FREQUENCY: "Hz",
            ANGLE: "°",
            FRACTION: "%",
        }.get(quantity, "")

    def scale(self, quantity: Quantity) -> float:
        """The factor from SI to these units, for an axis or a slider."""
        return self.from_si(1.0, quantity)

    def from_si(self, values: _Values, quantity: Quantity) -> _Values:
        """SI values in these units."""
        above, below = self._ratio(quantity)
        converted: _Values = values * above / below
        return converted

    def to_si(self, values: _Values, quantity: Quantity) -> _Values:
        """Values in these units, in SI."""
        above, below = self._ratio(quantity)
        converted: _Values = values * below / above
        return converted

    def rounded(self, value: float, quantity: Quantity, digits: int) -> float:
        """The SI value that has only so many significant digits in these units."""
        return self.to_si(float(f"{self.from_si(value, quantity):.{digits}g}"), quantity)

    def format(self, value: float, quantity: Quantity, spec: str = "g") -> str:
        """An SI value as text with its unit, such as "250 ms". `spec` formats the number."""
        return f"{self.from_si(value, quantity):{spec}} {self.symbol(quantity)}".rstrip()

    def format_range(self, low: float, high: float, quantity: Quantity, spec: str = "g") -> str:
        """Two SI values as text, such as "0 to 250 ms"."""
        return f"{self.from_si(low, quantity):{spec}} to {self.format(high, quantity, spec)}"

    def _ratio(self, quantity: Quantity) -> tuple[float, float]:
        # Kept as a fraction, because 0.001 and 1/0.3048 have no exact binary form.
        metres, ticks = METRES_PER[self.length], _PER_SECOND[self.time]
        if quantity is TIME:
            return ticks, 1.0
        if quantity is LENGTH or quantity is VELOCITY:
            return 1.0, metres
        if quantity is SLOPE:
            return ticks * metres, 1.0
        return 100.0 if quantity is FRACTION else 1.0, 1.0


METRIC = DisplayUnits()
"""Milliseconds and metres: for times, and for lengths where the data's own unit is unknown."""


def without_residue(value: float) -> float:
    """`value` to twelve significant digits, which undoes the rounding of a unit conversion."""
    return float(f"{value:.12g}")
