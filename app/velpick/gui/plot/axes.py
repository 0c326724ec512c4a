"""Plot axes, which are labelled in the user's units while the plot works in SI."""

import math
from dataclasses import dataclass

import pyqtgraph as pg

from velpick.core.units import (
    LENGTH,
    TIME,
    VELOCITY,
    DisplayUnits,
    Quantity,
)


@dataclass(frozen=True)
class Scale:
    """An axis label, and the factor from the data's values to the numbers shown."""

    label: str = ""
    factor: float = 1.0
    whole: bool = False


def quantity_scale(name: str, quantity: Quantity, units: DisplayUnits) -> Scale:
    """The scale of an axis that shows a quantity, labelled with its name and its unit."""
    return Scale(f"{name} ({units.symbol(quantity)})", units.scale(quantity))


def time_scale(units: DisplayUnits) -> Scale:
    """The scale of a time axis."""
    return quantity_scale("Time", TIME, units)


def offset_scale(units: DisplayUnits) -> Scale:
    """The scale of an offset axis."""
    return quantity_scale("Offset", LENGTH, units)


def velocity_scale(units: DisplayUnits) -> Scale:
    """The scale of a velocity axis."""
    return quantity_scale("Velocity", VELOCITY, units)


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(each * decade for each in (1, 2, 5, 10) if each * decade >= least)


class Axis(pg.AxisItem):
    """An axis with ticks at round numbers, as many as have room for their labels."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._units = Scale()
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=4, tickTextOffset=3, maxTextLevel=0, hideOverlappingLabels=9)

    def set_units(self, scale: Scale) -> None:
        self._units = scale
        self.setScale(scale.factor)

    def updateAutoSIPrefix(self) -> None:
        """There is no prefix, and pyqtgraph would lay the unused label out again to say so."""
        self.picture = None
        self.update()

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        extent = abs(maxVal - minVal)
        if not extent or not size:
            return []
        digits = max(len(f"{end:.0f}") for end in (minVal, maxVal))
        room = min(42, size / 4)
        if self.orientation == "bottom":
            # A narrow plot packs its labels tightly, since one label alone gives no scale.
            text = 7 * max(digits, 2 if extent > 3 else 3)
            room = max(text + 5, min(text + 20, size / 5.5))
        least = max(extent * room / size, 1 if self._units.whole else 0)
        spacing = round_step(least)
        minor = spacing / (4 if f"{spacing:e}".startswith("2") else 5)
        has_minor = size * minor / extent > 6 and not (self._units.whole and minor % 1)
        return [(spacing, 0), (minor, 0)] if has_minor else [(spacing, 0)]

    def labelled(self, size: float) -> list[float]:
        """The data's values at the labelled ticks, on an axis of `size` pixels."""
        levels = self.tickValues(*self.range, size)
        return list(levels[0][1]) if levels else []

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing * scale) + 1e-9))
        style = f"z.{decimals}f" if decimals < 5 and spacing * scale < 1e7 else "z.3g"
        return [format(value * scale, style) for value in values]
