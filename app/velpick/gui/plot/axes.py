"""Plot axes, which are labelled in the user's units while the plot works in SI."""

import math
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QPointF
from PyQt6.QtGui import QFontMetricsF, QPainter, QPen

from velpick.core.arrays import FloatArray
from velpick.core.units import (
    LENGTH,
    TIME,
    VELOCITY,
    DisplayUnits,
    Quantity,
)
from velpick.gui.plot.canvas import tint

# Pixels: a labelled tick's length, the gap to its label, and a label's reach past the axis's end.
_TICK, _LABEL_GAP, _OVERHANG = 4, 3, 9
# About the width of a digit, in pixels.
_DIGIT = 7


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


def map_scales(points: FloatArray, units: DisplayUnits) -> tuple[FloatArray, Scale, Scale]:
    """A round corner (m) below `points[point, (x, y)]`, and scales that count from it.

    Whole map coordinates are too long for an axis.
    """
    corner = 1000 * np.floor(units.from_si(points.min(axis=0), LENGTH) / 1000)
    x, y = (
        quantity_scale(name + f" from {start:.0f}" * bool(start), LENGTH, units)
        for name, start in zip("XY", corner, strict=True)
    )
    return units.to_si(corner, LENGTH), x, y


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(each * decade for each in (1, 2, 5, 10) if each * decade >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


class Axis(pg.AxisItem):
    """An axis with ticks at round numbers, as many as have room for their labels."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._units = Scale()
        self._named: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=_OVERHANG)

    def set_units(self, scale: Scale) -> None:
        self._units = scale
        self.setScale(scale.factor)

    def name_ticks(self, names: dict[float, str]) -> None:
        """Have ticks only at these values, with these labels."""
        self._named = names

    def updateAutoSIPrefix(self) -> None:
        """There is no prefix, and pyqtgraph would lay the unused label out again to say so."""

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        extent = abs(maxVal - minVal)
        if not extent or not size:
            return []
        digits = max(len(f"{end:.0f}") for end in (minVal, maxVal))
        room = min(42, size / 4)
        if self.orientation == "bottom":
            # A narrow plot packs its labels tightly, since one label alone gives no scale.
            text = _DIGIT * max(digits, 2 if extent > 3 else 3)
            room = max(text + 5, min(text + 20, size / 5.5))
        least = max(extent * room / size, 1 if self._units.whole else 0)
        spacing = round_step(least)
        minor = spacing / (4 if f"{spacing:e}".startswith("2") else 5)
        has_minor = size * minor / extent > 6 and not (self._units.whole and minor % 1)
        return [(spacing, 0), (minor, 0)] if has_minor else [(spacing, 0)]

    def tickValues(
        self, minVal: float, maxVal: float, size: float
    ) -> list[tuple[float, list[float]]]:
        """The spacing and the values of each level of ticks, in far less time than pyqtgraph's."""
        if self._named:
            return [(1.0, [at for at in self._named if minVal <= at <= maxVal])]
        low, high = sorted(float(end) * self.scale for end in (minVal, maxVal))
        spacings = [spacing for spacing, _ in self.tickSpacing(low, high, size)]
        levels = [(spacing, _multiples(spacing, low, high)) for spacing in spacings]
        if levels and self.orientation == "bottom" and not self._units.whole:
            # One label gives no scale, so the outermost two of a finer step take its place.
            cut_off = max(_DIGIT * len(f"{high:.0f}") / 2 - _OVERHANG, 0)
            inset, finer = (high - low) * cut_off / size, round_step(spacings[0] / 2.6)
            values = _multiples(finer, low + inset, high - inset)
            fit = len(values) > 1 + (finer * size / (high - low) < _DIGIT * len(f"{high:.0f}") + 4)
            if fit and len(_multiples(spacings[0], low + inset, high - inset)) < 2:
                levels[0] = finer, [values[0], values[-1]]
        return [(step / self.scale, [at / self.scale for at in ticks]) for step, ticks in levels]

    def paint(self, painter: QPainter, *_: object) -> None:
        """Draw the axis, in a third of pyqtgraph's time: the inspector's follow the mouse."""
        (first, last), is_left = map(float, self.range), self.orientation == "left"
        width, height = float(self.size().width()), float(self.size().height())
        size, length = (height, _TICK) if is_left else (width, -_TICK)

        def place(value: float) -> float:
            share = (value - first) / (last - first)
            return size * (1 - share if is_left else share)

        def tick(at: float, reach: float) -> QLineF:
            return QLineF(width, at, width - reach, at) if is_left else QLineF(at, 0, at, -reach)

        levels = self.tickValues(first, last, size)
        pen = QPen(self.pen())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen)
        edge = (width - 1, -1, width - 1, height + 1) if is_left else (-1, 1, width + 1, 1)
        painter.drawLine(QLineF(*edge))
        for level, (_spacing, values) in enumerate(levels):
            pen.setColor(tint(pen.color().name(), 1 / (level + 1)))
            painter.setPen(pen)
            for value in values:
                painter.drawLine(tick(place(value), length / (1 + level / 2)))
        if levels and self.style["showValues"]:
            spacing, values = levels[0]
            texts = self.tickStrings(values, self.scale, spacing)
            self._draw_labels(painter, list(map(place, values)), texts)

    def _draw_labels(self, painter: QPainter, places: list[float], texts: list[str]) -> None:
        """Write the labels at these pixels along the axis, without those that would be cut off."""
        painter.setFont(self.style["tickFont"])
        painter.setPen(self.textPen())
        metrics, room, gap = QFontMetricsF(painter.font()), self.size(), _TICK + _LABEL_GAP
        digit = metrics.capHeight()
        for at, text in zip(places, texts, strict=True):
            width = metrics.horizontalAdvance(text)
            if self.orientation == "left":
                if width <= room.width() - _TICK:
                    painter.drawText(QPointF(room.width() - gap - width, at + digit / 2), text)
            elif width / 2 - _OVERHANG <= at <= room.width() + _OVERHANG - width / 2:
                painter.drawText(QPointF(at - width / 2, gap + digit + 1), text)

    def labelled(self, size: float) -> list[float]:
        """The data's values at the labelled ticks, on an axis of `size` pixels."""
        levels = self.tickValues(self.range[0], self.range[1], size)
        return levels[0][1] if levels else []

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self._named:
            return [self._named[value] for value in values]
        decimals = max(0, -math.floor(math.log10(spacing * scale) + 1e-9))
        style = f"z.{decimals}f" if decimals < 5 and spacing * scale < 1e7 else "z.3g"
        return [format(value * scale, style) for value in values]
