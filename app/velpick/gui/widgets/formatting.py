"""Numbers and messages as the window shows them."""

import math
import re
from collections.abc import Collection

from velpick.core.location import Location, format_location
from velpick.core.messages import Mention, worded
from velpick.core.moveout import Trajectory
from velpick.core.units import TIME, VELOCITY, DisplayUnits, Quantity

GAP = " " * 5
"""Between the figures of one line."""


_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?![\d.,])")


def number(value: float) -> str:
    """A number as text: whole from a hundred up, and otherwise to three significant digits."""
    return f"{value:z.0f}" if 100 <= abs(value) < 1e7 else f"{value:z.3g}"


def amount(value: float, quantity: Quantity, units: DisplayUnits) -> str:
    """An SI value as a rounded number with its unit, such as "1645 m/s"."""
    return f"{number(units.from_si(value, quantity))} {units.symbol(quantity)}"


def location(at: Location, name: str) -> str:
    """A location's short name, for a title. `name` is what a single number counts."""
    return f"{'IL/XL' if isinstance(at, tuple) else name} {format_location(at)}"


def capitalised(text: str) -> str:
    """The text with a capital first letter, and the others as they are."""
    return text[:1].upper() + text[1:]


def trajectory(at: Trajectory, units: DisplayUnits) -> str:
    """A trajectory as its time and velocity, such as "800 ms, 1645 m/s", and any eta."""
    bend = f", η {at.eta:z.3f}" if at.eta else ""
    return f"{amount(at.time, TIME, units)}, {amount(at.velocity, VELOCITY, units)}{bend}"


def comma_note(text: str, numbers: Collection[float]) -> str:
    """A sentence on how a number such as 1,645 in `text` was read; empty if there is none.

    `numbers` are those that were read from the text.
    """
    for written in _THOUSANDS_OR_DECIMALS.findall(text):
        for reading in (written.replace(",", ""), written.replace(",", ".")):
            if any(math.isclose(each, float(reading)) for each in numbers):
                return f"{written} is read as {reading}."
    return ""


def with_labels(text: str) -> str:
    """A message with the window's labels for the settings that it mentions."""

    def name(mention: Mention) -> str:
        setting, value = mention
        choice = (setting.choices or {}).get(value)
        return f"“{setting.label}: {choice}”" if choice else f"“{setting.label}”"

    return worded(text, name)
