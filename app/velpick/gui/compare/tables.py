"""The tables of the compared panels' figures: at the cursor, and at each true event."""

import math
from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QTabBar,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from velpick.core.units import VELOCITY
from velpick.document.compare.model import CompareModel
from velpick.document.compare.table import cursor_figures, event_figures
from velpick.gui.compare.colours import panel_colours
from velpick.gui.compare.panel_actions import export_table
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import ReadoutLabel, listen, tip, tool_button
from velpick.gui.widgets.theme import THEMES

_Align = Qt.AlignmentFlag
_WIDTH = "The peak's full width at half its height; a dash if it does not fall that far."
_ERROR = "How far the peak is from the true event, when the cursor is on one."
# In the order of `PeakMeasurements`. {} stands for the unit of velocity.
_COLUMNS = {
    "Time\nms": "The time of the peak, within half a period of the cursor.",
    "Best\n{}": "The velocity of the peak that the cursor lies on.",
    "Peak\nvalue": "The measure's value at the peak.",
    "Width\n{}": _WIDTH,
    "Width\nms": _WIDTH,
    "Peak /\nbackg.": "The peak over the background: the mean size of the values at its times.",
    "Run\nms": "How long the whole panel took to scan.",
    "Error\n%": _ERROR,
    "Error\nms": _ERROR,
}


def _shown(value: float, style: str | None = None) -> str:
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    if style is None and abs(value) >= 1e5:
        style = ".0e"
    return formatting.number(value) if style is None else format(value, style)


class _Table(QTableWidget):
    """A read-only table of equally wide columns, after a column of names that takes the rest."""

    def __init__(self) -> None:
        super().__init__()
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.setFont(font)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setStyleSheet(
            "QTableView { border: none; } QHeaderView::section { padding: 1px 3px; }"
        )
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None
        assert down is not None
        self._across = across
        across.setFont(font)
        across.setDefaultAlignment(_Align.AlignRight)
        across.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(self.fontMetrics().height() + 4)
        down.hide()
        self.rows: list[list[str]] = []
        self._digits = 7

    def set_headings(self, headings: Sequence[tuple[str, str]], digits: int) -> None:
        """Each is a text and its tip. A column has room for that many `digits`."""
        self.setColumnCount(len(headings))
        for column, (text, hint) in enumerate(headings):
            item = QTableWidgetItem(text)
            item.setToolTip(tip(hint))
            if not column:
                item.setTextAlignment(_Align.AlignLeft)
            self.setHorizontalHeaderItem(column, item)
        self._digits = digits
        self._fit()

    def set_rows(self, rows: list[list[str]], colour: Callable[[int, int], str]) -> None:
        """`colour` gives that of the text in a row and a column."""
        self.rows = rows
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                if (item := self.item(row, column)) is None:
                    item = QTableWidgetItem()
                    side = _Align.AlignRight if column else _Align.AlignLeft
                    item.setTextAlignment(side | _Align.AlignVCenter)
                    self.setItem(row, column, item)
                if text != item.text():
                    item.setText(text)
                    item.setToolTip("" if column else tip(text))
                item.setForeground(QColor(colour(row, column)))

    def resizeEvent(self, event: object) -> None:
        self._fit()
        self.updateGeometries()

    def _fit(self) -> None:
        digit, count = self.fontMetrics().horizontalAdvance("0"), self.columnCount() - 1
        room = self.maximumViewportSize().width() - 10
        width = max(self._digits * digit + 4, min((room - 48 * digit) // max(count, 1), 16 * digit))
        for column in range(1, count + 1):
            self.setColumnWidth(column, width)
        self.setColumnWidth(0, max(room - count * width, 16 * digit))


class FigureTables(QWidget):
    """The two tables of figures, under tabs.

    A click on a row chooses that panel, or holds that event.
    """

    def __init__(self, comparison: CompareModel) -> None:
        super().__init__()
        self._comparison, bench = comparison, comparison.bench
        self.peaks, self.events = _Table(), _Table()
        self.tabs, self._where = QTabBar(), ReadoutLabel()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setStyleSheet("QTabBar::tab { padding: 2px 8px; }")
        self.tabs.addTab("Peaks")
        top = QHBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(self._where, 1)
        export = tool_button("Export…", self._export, "Save these figures as a CSV table")
        export.setStyleSheet("padding: 0 4px;")
        top.addWidget(export)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        for table in (self.peaks, self.events):
            column.addWidget(table)
        self.peaks.cellClicked.connect(lambda row, _: comparison.arrange(row))
        self.events.cellClicked.connect(lambda row, _: self._hold(row))
        self.tabs.currentChanged.connect(lambda _: self._arrange())
        for event in (comparison.changed, bench.preferences.changed):
            listen(self, event, self._arrange)
        listen(self, comparison.reading.changed, self._fill_peaks)
        listen(self, comparison.arrived, self._fill_peaks)
        listen(self, comparison.arrived, self._fill_events)
        self._arrange()

    @property
    def _has_truth(self) -> bool:
        return self._comparison.is_synthetic and self._comparison.arrangement.truth

    def _arrange(self) -> None:
        comparison = self._comparison
        speed = comparison.bench.display_units.symbol(VELOCITY)
        if not self._has_truth:
            self.tabs.removeTab(1)
        elif self.tabs.count() == 1:
            self.tabs.addTab("Errors per event")
        self.peaks.setVisible(self.tabs.currentIndex() == 0)
        self.events.setVisible(self.tabs.currentIndex() == 1)
        named = [(text.format(speed), hint) for text, hint in _COLUMNS.items()]
        self.peaks.set_headings([("Panel", ""), *(named if self._has_truth else named[:-2])], 6)
        headings = [("True event", "Click an event to hold it.")]
        for number, (spec, _) in enumerate(comparison.panels, 1):
            for unit, what in (("%", "velocity"), ("ms", "time")):
                hint = f"{spec.title}: the error in {what} of its peak near the event."
                headings.append((f"Δ{what[0]} {number}\n{unit}", hint))
        self.events.set_headings(headings, 5)
        self._fill_peaks()
        self._fill_events()

    def _fill_peaks(self) -> None:
        comparison, rows = self._comparison, []
        bench, reading = comparison.bench, comparison.reading.value
        theme = THEMES[bench.preferences.value.theme]
        where = f"at {formatting.trajectory(reading.at, bench.display_units)}" if reading else ""
        self._where.show_text(f"  {where}" if self.events.isHidden() else "", theme.muted)
        styles = (None, None, None, None, None, None, None, "+z.1f", "+z.0f")
        for number, (spec, slot) in enumerate(comparison.panels, 1):
            cells = map(_shown, cursor_figures(comparison, slot), styles)
            rows.append([f"{number}  {spec.title}", *cells][: self.peaks.columnCount()])
        colours = panel_colours(comparison)
        self.peaks.set_rows(rows, lambda row, at: theme.text if at else colours[row])

    def _fill_events(self) -> None:
        if self.events.isHidden():
            return
        comparison, truth = self._comparison, self._comparison.truth
        units = comparison.bench.display_units
        rows = [[formatting.trajectory(e.trajectory, units)] for e in truth]
        rows += [["Root mean square"]] * (len(truth) > 1)
        for _, slot in comparison.panels:
            found = event_figures(comparison, slot)
            for errors, decimals in (
                ([each.velocity_error for each in found], 1),
                ([each.time_error for each in found], 0),
            ):
                known = [error for error in errors if math.isfinite(error)]
                rms = math.hypot(*known) / math.sqrt(len(known)) if known else math.nan
                cells = [_shown(error, f"+z.{decimals}f") for error in errors] or [""] * len(truth)
                for row, cell in zip(rows, [*cells, _shown(rms, f".{decimals}f")], strict=False):
                    row.append(cell)
        theme = THEMES[comparison.bench.preferences.value.theme]
        colours = panel_colours(comparison)
        self.events.set_rows(rows, lambda _, at: colours[(at - 1) // 2] if at else theme.text)

    def _hold(self, row: int) -> None:
        for event in self._comparison.truth.picks[row : row + 1]:
            self._comparison.bench.focus.hold(event.trajectory)

    def _export(self) -> None:
        with self._comparison.bench.notices.refusing():
            export_table(self._comparison, self)
