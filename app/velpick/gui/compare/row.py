"""The row of compared panels, each with its heading, footnote and NMO gather."""

from PyQt6.QtCore import QRect
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QWidget

from velpick.document.compare.model import CompareModel
from velpick.gui.compare.captions import Footnote, Heading
from velpick.gui.compare.levels import SharedLevels
from velpick.gui.compare.overlay import SharedOverlay
from velpick.gui.compare.views import ComparedView, OwnNmoView
from velpick.gui.plot.axes import offset_scale, time_scale, velocity_scale
from velpick.gui.views.gather_view import GatherView
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.theme import THEMES

# Pixels left of a plot's picture, without a time axis.
_INDENT = 8
# In a narrower column, the corrected gather goes below its panel.
_ROOM_FOR_TWO = 330
_LEAST_WIDTH, _LEAST_HEIGHT = 98, 112
# Usually, and in a tall row of narrow panels.
_FOOTNOTE_LINES = (4.7, 6.7)


class Column:
    """The four widgets of one compared panel."""

    def __init__(self, comparison: CompareModel, place: int, parent: QWidget) -> None:
        slot = comparison.slots[place]
        self.heading, self.footnote = Heading(comparison, place), Footnote(comparison, place)
        self.panel, self.nmo = ComparedView(comparison, slot), OwnNmoView(comparison, slot)
        for widget in (self.heading, self.panel, self.nmo, self.footnote):
            QWidget.setParent(widget, parent)

    def show(self, shown: bool, *, nmo: bool) -> None:
        for widget in (self.heading, self.panel, self.footnote):
            widget.setVisible(shown)
        self.nmo.setVisible(shown and nmo)


class PanelRow(QWidget):
    """Lays out the gather and the panels' columns.

    They are placed by hand, so that all pictures are of one size and level though one has an axis.
    """

    def __init__(self, comparison: CompareModel) -> None:
        super().__init__()
        self._comparison, self._levels = comparison, SharedLevels(comparison)
        self._overlay = SharedOverlay()
        self.columns: list[Column] = []
        self.gather = GatherView(comparison.bench, title="Gather")
        self.gather.setParent(self)
        listen(self, comparison.changed, self._arrange)
        listen(self, comparison.bench.preferences.changed, self.update)
        self._arrange()

    def resizeEvent(self, event: object) -> None:
        self._place()

    def paintEvent(self, event: object) -> None:
        theme = THEMES[self._comparison.bench.preferences.value.theme]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.base))

    def _arrange(self) -> None:
        arrangement = self._comparison.arrangement
        count, nmo = len(arrangement.panels), arrangement.own != "none"
        while len(self.columns) < count:
            self.columns.append(Column(self._comparison, len(self.columns), self))
            self._levels.add(self.columns[-1].panel)
            self._overlay.take_over(self.columns[-1].panel)
        for place, column in enumerate(self.columns):
            column.show(place < count, nmo=nmo)
        self.gather.setVisible(arrangement.gather)
        width = self._axis_width + _LEAST_WIDTH * (count + arrangement.gather)
        self.setMinimumSize(width, 50 + _LEAST_HEIGHT * (1 + nmo))
        self._levels.forget()
        self._place()

    @property
    def _axis_width(self) -> int:
        """What a time axis adds to a plot."""
        metrics = self.gather.fontMetrics()
        return int(metrics.height() + 5 * metrics.horizontalAdvance("0") + 11 - _INDENT)

    def _place(self) -> None:
        arrangement, units = self._comparison.arrangement, self._comparison.bench.display_units
        columns, axis = self.columns[: len(arrangement.panels)], self._axis_width
        width = (self.width() - axis) // (len(columns) + arrangement.gather)
        nmo = arrangement.own != "none"
        beside = nmo and width >= _ROOM_FOR_TWO
        if beside and arrangement.gather:
            width = (self.width() - axis) * 2 // (2 * len(columns) + 1)
        below = nmo and not beside
        extras = [0 if place or arrangement.gather else axis for place in range(len(columns))]
        for column, extra in zip(columns, extras, strict=True):
            column.heading.indent = column.footnote.indent = _INDENT + extra
        top = max(c.heading.needed_height(width + x) for c, x in zip(columns, extras, strict=True))
        line = columns[0].footnote.fontMetrics().height()
        foot = round(line * _FOOTNOTE_LINES[self.height() > 50 * line and width < _ROOM_FOR_TWO])
        foot = min(foot, self.height() - top - _LEAST_HEIGHT * (1 + below))
        height = (self.height() - top - foot) // (1 + below)

        left = self.width() - len(columns) * width
        self.gather.setGeometry(0, top, left, height)
        for column, extra in zip(columns, extras, strict=True):
            whole = QRect(left - extra, top, width + extra, height)
            column.heading.setGeometry(whole.left(), 0, whole.width(), top)
            column.footnote.setGeometry(whole.left(), self.height() - foot, whole.width(), foot)
            column.panel.set_scales(velocity_scale(units), time_scale(units) if extra else None)
            column.nmo.set_scales(
                offset_scale(units), time_scale(units) if below and column is columns[0] else None
            )
            half = width // 2 if beside else 0
            column.panel.setGeometry(whole.adjusted(0, 0, -half, 0))
            if beside:
                column.nmo.setGeometry(whole.adjusted(whole.width() - half, 0, 0, 0))
            else:
                shift = axis if column is columns[0] else 0
                column.nmo.setGeometry(left - shift, top + height, width + shift, height)
            left += width
