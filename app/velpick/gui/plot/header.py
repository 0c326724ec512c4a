"""The strip above a plot: its title, and a colour bar or a legend."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetrics, QPainter

from velpick.gui.plot.axes import round_step
from velpick.gui.plot.canvas import Canvas, Dash, Frame
from velpick.gui.plot.colour_maps import Pixels, to_image
from velpick.gui.widgets.theme import Theme

HEIGHT = 22
SIDE_BAR_WIDTH = 66
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_GAP = 5
_SAMPLE = 16
# Where a title can end early: before the place that it names, or what lies under its picture.
_DETAIL = re.compile(r" (?:at|around|over the) [^,]*")


@dataclass(frozen=True, eq=False)
class ColourBar:
    """A colour table, with the values at its two ends and the name of what it shows."""

    table: Pixels
    low: float
    high: float
    label: str = ""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ColourBar)
            and (self.low, self.high, self.label) == (other.low, other.high, other.label)
            and np.array_equal(self.table, other.table)
        )


@dataclass(frozen=True)
class LegendEntry:
    """One entry of a legend."""

    text: str
    colour: str
    dash: Dash = "solid"


def draw_header(
    painter: QPainter,
    strip: QRectF,
    theme: Theme,
    title: str,
    bar: ColourBar | None,
    keys: Sequence[LegendEntry],
) -> None:
    """Draw a plot's title, colour bar and legend.

    A long title reaches over the left axis. The legend gets the room that is left.
    """
    strip, plain = QRectF(strip), painter.font()
    title, letters, bar = fitted_header(plain, strip, title, bar)
    if bar is not None:
        _draw_bar(painter, strip, theme, bar)
    painter.setFont(letters)
    painter.setPen(QColor(theme.text))
    metrics = painter.fontMetrics()
    if (excess := metrics.horizontalAdvance(title) + 2 - strip.width()) > 0:
        strip.setLeft(max(strip.left() - excess, min(strip.left(), _GAP)))
    painter.drawText(strip, _LEFT, title)
    strip.setLeft(strip.left() + metrics.horizontalAdvance(title) + 2 * _GAP)
    painter.setFont(plain)
    draw_legend(painter, strip, theme, keys)


def fitted_header(
    font: QFont, strip: QRectF, title: str, bar: ColourBar | None
) -> tuple[str, QFont, ColourBar | None]:
    """As much of a title and a colour bar as a header has room for, and the title's font.

    First the title loses its detail, such as " at CDP 601". Then the bar goes, and then the
    letters get narrower. Only then is a word cut.
    """
    room, brief = strip.right() - min(strip.left(), _GAP) - 2, _DETAIL.sub("", title)
    bold, small = QFont(font), QFont(font)
    bold.setWeight(QFont.Weight.DemiBold)
    small.setPointSizeF(0.9 * font.pointSizeF())
    if bar is not None:
        ends = QFontMetrics(font).horizontalAdvance(_end_label(bar.low) + _end_label(bar.high))
        beside = room - ends - _bar_width(strip) - 3 * _GAP
        for text in (title, brief):
            if QFontMetrics(bold).horizontalAdvance(text) <= beside:
                return text, bold, bar
    for text, letters in ((title, bold), (brief, bold), (brief, font), (brief, small)):
        if QFontMetrics(letters).horizontalAdvance(text) <= room:
            return text, letters, None
    cut = QFontMetrics(small).elidedText(brief, Qt.TextElideMode.ElideRight, int(room))
    return cut, small, None


def _end_label(value: float) -> str:
    return f"{value:z.0f}" if 100 <= abs(value) < 1e5 else f"{value:z.2g}"


def _bar_width(strip: QRectF) -> float:
    return min(90.0, strip.width() / 5)


def _draw_bar(painter: QPainter, strip: QRectF, theme: Theme, bar: ColourBar) -> None:
    def label(value: float) -> None:
        text = _end_label(value)
        painter.setPen(QColor(theme.muted))
        painter.drawText(strip, _RIGHT, text)
        strip.setRight(strip.right() - painter.fontMetrics().horizontalAdvance(text) - _GAP)

    width = _bar_width(strip)
    label(bar.high)
    colours = QRectF(strip.right() - width, strip.center().y() - 4, width, 8)
    painter.drawImage(colours, to_image(bar.table[None, :]))
    strip.setRight(colours.left() - _GAP)
    label(bar.low)


def draw_side_bar(painter: QPainter, area: QRectF, theme: Theme, bar: ColourBar, name: str) -> None:
    """Draw a figure's colour bar, with ticks and a `name`, to the right of a plot's `area`."""
    height, line = min(area.height(), 280), painter.fontMetrics().height()
    colours = QRectF(area.right() + 9, area.center().y() - height / 2, 10, height)
    painter.drawImage(colours, to_image(bar.table[::-1, None]))
    painter.setPen(QColor(theme.muted))
    if bar.high > bar.low:
        step = round_step((bar.high - bar.low) * 2.5 * line / height)
        for tick in range(math.ceil(bar.low / step), math.floor(bar.high / step) + 1):
            y = colours.bottom() - height * (tick * step - bar.low) / (bar.high - bar.low)
            painter.drawLine(QPointF(colours.right(), y), QPointF(colours.right() + 3, y))
            beside = QRectF(colours.right() + 5, y - line / 2, SIDE_BAR_WIDTH, line)
            painter.drawText(beside, _LEFT, f"{tick * step:z.5g}")
    painter.save()
    painter.translate(area.right() + SIDE_BAR_WIDTH + 8 - line, area.bottom())
    painter.rotate(-90)
    painter.drawText(QRectF(0, 0, area.height(), line), Qt.AlignmentFlag.AlignCenter, name)
    painter.restore()


def legend_width(metrics: QFontMetrics, keys: Sequence[LegendEntry]) -> int:
    """The width of a legend, in pixels."""
    return sum(_SAMPLE + 3 * _GAP + metrics.horizontalAdvance(key.text) for key in keys)


def draw_legend(
    painter: QPainter, strip: QRectF, theme: Theme, keys: Sequence[LegendEntry]
) -> None:
    """Draw as many entries of a legend as fit in `strip`."""
    pixels = Canvas(painter, Frame(QRectF(0, 0, 1, 1), 0, 1, 0, 1))
    middle, sample = round(strip.center().y()), _SAMPLE
    for key in keys:
        width = sample + _GAP + painter.fontMetrics().horizontalAdvance(key.text)
        if width > strip.width():
            return
        pixels.line([strip.left(), strip.left() + sample], middle, key.colour, 2.0, key.dash)
        painter.setPen(QColor(theme.muted))
        painter.drawText(strip.translated(QPointF(sample + _GAP, 0)), _LEFT, key.text)
        strip.setLeft(strip.left() + width + 2 * _GAP)
