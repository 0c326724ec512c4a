"""The declaration of a setting, from which its form row, its flag and its name in messages come.

A dataclass field is declared with `setting`, and a method's parameter with `Setting` itself:

    agc: float | None = setting(None, "AGC", TIME, help="Evens out the amplitudes.")
"""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cache
from typing import Any, TypeAlias, TypeVar

from velpick.core.checks import finite, whole
from velpick.core.errors import SettingError
from velpick.core.units import COUNT, FRACTION, METRIC, NUMBER, TIME, DisplayUnits, Quantity

Parameters: TypeAlias = Mapping[str, float] | Iterable[tuple[str, float]]
"""The values given for a method's parameters, by name."""

_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False)
class Setting:
    """One value that the user can set: its names, unit, default and limits.

    Values are in SI units. A default of None means that the setting can be left out.
    """

    name: str
    """The dataclass field, or the keyword in Python."""
    default: Any
    label: str
    """Its name in the window."""
    quantity: Quantity = NUMBER
    _: KW_ONLY
    help: str = ""
    """The tooltip of its row, and the help of its flag."""
    unit: str = ""
    """What is written after a pure number, such as "samples"."""
    low: float = -math.inf
    high: float = math.inf
    choices: Mapping[Any, str] | None = None
    """If it is one of a few values, the label of each."""
    initial: float | None = None
    """The value that it takes when it is switched on in a form."""
    flag: str | bool = True
    """Its flag without the dashes, if that is not its name; False if no command takes it."""

    @property
    def integer(self) -> bool:
        return self.quantity is COUNT

    @property
    def is_switch(self) -> bool:
        return isinstance(self.default, bool)

    def symbol(self, units: DisplayUnits = METRIC) -> str:
        """The unit that is shown beside it."""
        return self.unit or units.symbol(self.quantity)

    def format(self, value: float, units: DisplayUnits = METRIC) -> str:
        """An SI value as text with its unit."""
        return f"{units.from_si(value, self.quantity):g} {self.symbol(units)}".rstrip()

    def checked(self, value: object, name: str) -> float:
        """The value, if it is a number within the limits. The error calls it `name`."""
        if self.integer:
            exact = int(value) if isinstance(value, float) and value.is_integer() else value
            value = whole(exact, name, -(2**63))
        number = value if isinstance(value, int) and self.integer else finite(value, name)
        if not self.low <= number <= self.high:
            shown = ""
            if self.quantity in (TIME, FRACTION):
                shown = f" (that is, {METRIC.format_range(self.low, self.high, self.quantity)})"
            bounds = f"between {self.low:g} and {self.high:g}{shown}"
            if self.high == math.inf:
                bounds = f"at least {self.format(self.low)}"
            raise SettingError(f"{name} must be {bounds}, not {number:g}.", self.name)
        return number


def setting(default: _Value, label: str, quantity: Quantity = NUMBER, **details: Any) -> _Value:
    """A dataclass field that carries a `Setting`. `details` are that class's keywords."""
    declaration = Setting("", default, label, quantity, **details)
    return field(default=default, metadata={Setting: declaration})


@cache
def declared(kind: type) -> dict[str, Setting]:
    """The settings of a dataclass by field name, in the order of its fields."""
    return {
        each.name: replace(each.metadata[Setting], name=each.name)
        for each in dataclasses.fields(kind)
        if Setting in each.metadata
    }


def check_limits(settings: object) -> None:
    """Refuse any field of a dataclass that lies outside its declared limits."""
    kind: type = type(settings)
    for name, each in declared(kind).items():
        value = getattr(settings, name)
        if value is not None and (each.low, each.high) != (-math.inf, math.inf):
            each.checked(value, f"“{each.label}”")


def resolve_parameters(
    settings: Iterable[Setting], parameters: Parameters, owner: str
) -> dict[str, float]:
    """Every parameter's value: those given, once checked, and the defaults of the rest."""
    given = dict(parameters)
    values = {
        each.name: each.checked(given.pop(each.name, each.default), f"The parameter {each.name}")
        for each in settings
    }
    if given:
        takes = f"It takes {', '.join(values)}." if values else "It has none of its own."
        raise SettingError(f"{owner} has no parameter {next(iter(given))!r}. {takes}")
    return values
