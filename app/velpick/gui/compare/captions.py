"""The heading above each compared panel, and the footnote below it."""

import re

import numpy as np
from PyQt6.QtCore import QPoint, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QContextMenuEvent, QFont, QMouseEvent, QPainter
from PyQt6.QtWidgets import QWidget

from velpick.document.compare.model import CompareModel
from velpick.document.compare.scans import ScanReport
from velpick.gui.compare.colours import panel_colours
from velpick.gui.compare.panel_actions import panel_menu
from velpick.gui.plot.canvas import Canvas, Frame, tint
from velpick.gui.widgets.basics import listen, tip
from velpick.gui.widgets.theme import THEMES, Theme, icon

_Align = Qt.AlignmentFlag
_WRAPPED = int(_Align.AlignLeft | _Align.AlignTop) | Qt.TextFlag.TextWordWrap
_RIGHT_MARGIN, _BADGE, _ARROW = 9, 16, 16
_WEIGHTS_HEIGHT = 19


class _Caption(QWidget):
    """The base of a panel's heading and footnote.

    It starts `indent` pixels in, where the panel's picture does. A click chooses the panel.
    """

    def __init__(self, comparison: CompareModel, place: int) -> None:
        super().__init__()
        self.indent = 0
        self._comparison, self._place = comparison, place
        listen(self, comparison.changed, self.update)
        listen(self, comparison.bench.preferences.changed, self.update)

    @property
    def theme(self) -> Theme:
        return THEMES[self._comparison.bench.preferences.value.theme]

    @property
    def area(self) -> QRect:
        return self.rect().adjusted(self.indent, 0, -_RIGHT_MARGIN, 0)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self._comparison.arrange(self._place)

    def paintEvent(self, event: object) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(self.theme.base))
            self.draw(painter)

    def draw(self, painter: QPainter) -> None: ...


class Heading(_Caption):
    """The heading of a compared panel.

    It shows the number and the measure. Its arrow, or a right click, opens the panel's menu.
    """

    def __init__(self, comparison: CompareModel, place: int) -> None:
        super().__init__(comparison, place)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(f"Panel {place + 1}")
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        font.setPointSizeF(font.pointSizeF() * 0.95)
        self.setFont(font)
        self._arrow, self._in_figure = icon("down"), False

    def set_in_figure(self, in_figure: bool) -> None:
        """Draw for a saved figure, without the arrow and the highlight, or not."""
        self._in_figure = in_figure

    def needed_height(self, width: int) -> int:
        """Of one line, or of two if the name needs them at this width."""
        spec, metrics = self._comparison.arrangement.panels[self._place], self.fontMetrics()
        self.setToolTip(tip(f"{spec.title}. {spec.measure.advice}"))
        room = width - self.indent - _RIGHT_MARGIN - _BADGE - _ARROW - 6
        lines = 1 if metrics.horizontalAdvance(spec.measure.label) <= room else 2
        return lines * metrics.height() + 10

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        super().mousePressEvent(event)
        left = event is not None and event.button() == Qt.MouseButton.LeftButton
        if event and left and event.position().x() >= self.area.right() - _ARROW - 4:
            self._open_menu(self.mapToGlobal(self.area.bottomLeft()))

    def contextMenuEvent(self, event: QContextMenuEvent | None) -> None:
        if event is not None:
            self._comparison.arrange(self._place)
            self._open_menu(event.globalPos())

    def draw(self, painter: QPainter) -> None:
        comparison, theme, area = self._comparison, self.theme, self.area.adjusted(0, 3, 0, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        is_current = comparison.current == self._place and not self._in_figure
        painter.setBrush(QColor(theme.selected if is_current else theme.window))
        painter.drawRoundedRect(QRectF(area), 4, 4)
        badge = QRectF(area.left(), area.top(), _BADGE, area.height())
        painter.setBrush(QColor(panel_colours(comparison)[self._place]))
        painter.drawRoundedRect(badge, 4, 4)
        painter.setPen(QColor(theme.base))
        painter.drawText(badge, _Align.AlignCenter, str(self._place + 1))
        if not self._in_figure:
            self._arrow.paint(painter, QRect(area.right() - 14, area.center().y() - 5, 11, 11))

        text, metrics = area.adjusted(_BADGE + 5, 0, -_ARROW, 0), self.fontMetrics()
        words = re.split(r"(?<=[ -])", comparison.arrangement.panels[self._place].measure.label)
        fitting = (
            count
            for count in range(len(words), 0, -1)
            if metrics.horizontalAdvance("".join(words[:count]).strip()) <= text.width()
        )
        count = next(fitting, 1)
        parts = ("".join(part).strip() for part in (words[:count], words[count:]) if part)
        lines = [metrics.elidedText(x, Qt.TextElideMode.ElideRight, text.width()) for x in parts]
        painter.setPen(QColor(theme.text))
        painter.drawText(text, _Align.AlignVCenter, "\n".join(lines))

    def _open_menu(self, at: QPoint) -> None:
        menu = panel_menu(self._comparison, self)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)


class Footnote(_Caption):
    """The text below a panel: what its measure does to this gather, and when to use it."""

    def __init__(self, comparison: CompareModel, place: int) -> None:
        super().__init__(comparison, place)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        self.setFont(font)
        self._slot = comparison.slots[place]
        listen(self, self._slot.result.changed, self.update)

    @property
    def effect(self) -> str:
        return self._slot.report.effect.text if self._slot.report else ""

    def draw(self, painter: QPainter) -> None:
        theme, report = self.theme, self._slot.report
        area = self.area.adjusted(0, 1, 4, -2)
        advice = self._comparison.arrangement.panels[self._place].measure.advice
        self.setToolTip(tip(f"{self.effect} {advice}"))
        if report is None:
            return
        if report.effect.per_trace is not None:
            self._draw_weights(painter, report, area)
            area.setTop(area.top() + _WEIGHTS_HEIGHT)
        for text, colour in ((self.effect, theme.text), (advice, theme.muted)):
            painter.setPen(QColor(colour))
            if words := self._fitted(text, area):
                painter.drawText(area, _WRAPPED, words)
                area.setTop(area.top() + self._height(words, area) + 1)

    def _height(self, text: str, area: QRect) -> int:
        return self.fontMetrics().boundingRect(area, _WRAPPED, text).height()

    def _fitted(self, text: str, area: QRect) -> str:
        """As many of its sentences as there is room for. The tooltip has them all."""
        sentences = re.split(r"(?<=\.) ", text.replace(" %", "\N{NO-BREAK SPACE}%"))
        shorter = (" ".join(sentences[:count]) for count in range(len(sentences), 0, -1))
        return next((x for x in shorter if self._height(x, area) <= area.height()), "")

    def _draw_weights(self, painter: QPainter, report: ScanReport, area: QRect) -> None:
        """Each trace's share, from the least offset on the left to the greatest."""
        assert report.effect.per_trace is not None
        theme, name = self.theme, f"{report.effect.label} by offset"
        if self.fontMetrics().horizontalAdvance(name) > 0.45 * area.width():
            name = report.effect.label
        strip = QRectF(area.left(), area.top() + 1, area.width() - 4, _WEIGHTS_HEIGHT - 4)
        painter.setPen(QColor(theme.muted))
        painter.drawText(strip, _Align.AlignVCenter, name)
        strip.setLeft(strip.left() + self.fontMetrics().horizontalAdvance(name) + 6)
        order = np.argsort(report.offsets, kind="stable")
        x, y = report.offsets[order], report.effect.per_trace[order]
        if x[-1] > x[0] and y.max() > 0:
            canvas = Canvas(painter, Frame(strip, x[0], x[-1], y.max(), min(y.min(), 0)))
            colour = panel_colours(self._comparison)[self._place]
            canvas.area(np.pad(x, 1, "edge"), np.pad(y, 1), tint(colour, 0.3))
            canvas.line(x, y, colour)
