"""The editable table of the location's picks."""

import math
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
)
from PyQt6.QtGui import QColor, QKeyEvent
from PyQt6.QtWidgets import QHeaderView, QTableView

from velpick.core.units import LENGTH, NUMBER, TIME, VELOCITY
from velpick.document.pick.autopick import wants_eta
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.pick.pick_rows import PickRow, pick_rows
from velpick.document.workbench import Workbench
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.fields import parse_number
from velpick.gui.widgets.theme import THEMES
from velpick.io.picks.parsing.decimal_marks import times_are_grouped, velocities_are_grouped

_Role = Qt.ItemDataRole
_TIME, _RMS, _INTERVAL, _DEPTH, _ETA = range(5)
_COLUMNS = (
    ("Time", TIME),
    ("RMS", VELOCITY),
    ("Interval", VELOCITY),
    ("Depth", LENGTH),
    ("Eta", NUMBER),
)
_TYPED = (_TIME, _RMS, _ETA)
_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ANSWERED = {
    _Role.DisplayRole,
    _Role.EditRole,
    _Role.ForegroundRole,
    _Role.BackgroundRole,
    _Role.ToolTipRole,
}


class PickModel(QAbstractTableModel):
    """The Qt table model of the location's picks.

    It has a row for each pick, and an empty one at the end, where a typed time adds a pick.
    """

    def __init__(self, bench: Workbench, parent: QTableView) -> None:
        super().__init__(parent)
        self._bench = bench
        self.rows: list[PickRow] = []

    def refresh(self) -> None:
        bench = self._bench
        limits = bench.project.analysis.interval_limits
        rows = pick_rows(bench.picks, bench.units, limits, bench.fence)
        if len(rows) == len(self.rows):
            before, self.rows = self.rows, rows
            # Cell by cell, because Qt repaints the whole table for a range, and a drag changes few.
            for number, (old, new) in enumerate(zip(before, rows, strict=True)):
                restyled = replace(old, cells=new.cells) != new
                for column in range(_ETA + 1):
                    if restyled or (column != _ETA and old.cells[column] != new.cells[column]):
                        self.dataChanged.emit(*[self.index(number, column)] * 2)
        else:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + 1

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else _ETA + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        name, quantity = _COLUMNS[min(section, _ETA)]
        heading = f"{name}\n{self._bench.display_units.symbol(quantity)}"
        horizontal = orientation == Qt.Orientation.Horizontal
        return heading if horizontal and role == _Role.DisplayRole else None

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        editable = index.column() in (_TYPED if index.row() < len(self.rows) else (_TIME,))
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if editable else Qt.ItemFlag(0))

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        if role not in _ANSWERED:
            return _RIGHT if role == _Role.TextAlignmentRole else None
        theme, column = THEMES[self._bench.preferences.value.theme], index.column()
        if index.row() >= len(self.rows):
            prompt = {_Role.DisplayRole: "add…", _Role.ForegroundRole: QColor(theme.faint)}
            return prompt.get(_Role(role)) if column == _TIME else None
        row = self.rows[index.row()]
        value = (*row.cells, row.pick.eta or 0.0)[column]
        if role == _Role.DisplayRole:
            if math.isnan(value):
                return "none" if column == _INTERVAL else ""
            if column == _ETA:
                return f"{value:z.3f}"
            return f"{value:.1f}" if column == _TIME else formatting.number(value)
        if role == _Role.EditRole:
            return f"{value:.9g}"
        if role == _Role.ForegroundRole and column in (_INTERVAL, _DEPTH):
            return QColor(theme.danger if row.suspect and column == _INTERVAL else theme.muted)
        if role == _Role.ForegroundRole and row.near_fence and column == _RMS:
            return QColor(theme.danger)
        if role == _Role.ForegroundRole and row.pick.is_support:
            return QColor(theme.muted)
        if role == _Role.ForegroundRole and row.pick.origin == "automatic":
            return QColor(theme.series[2])
        if role == _Role.BackgroundRole and row.suspect:
            return QColor(theme.danger_fill)
        return self._about(row) if role == _Role.ToolTipRole else None

    def setData(self, index: QModelIndex, value: Any, role: int = 2) -> bool:
        text = str(value).strip()
        if text and text != self.data(index, _Role.EditRole):
            with self._bench.notices.refusing():
                # The rule for pasted picks, so that a number means the same however it comes.
                grouped = (
                    times_are_grouped([text], self._bench.display_units.time)
                    if index.column() == _TIME
                    else index.column() == _RMS and velocities_are_grouped([text])
                )
                number = parse_number(text, grouped=grouped)
                self._change(index, number)
                if note := formatting.comma_note(text, [number]):
                    self._bench.notices.say(note)
                return True
        return False

    def _change(self, index: QModelIndex, number: float) -> None:
        pick_editor = PickEditor(self._bench)
        value = self._bench.display_units.to_si(number, _COLUMNS[index.column()][1])
        if index.row() >= len(self.rows):
            pick_editor.insert(value)
            return
        old = self.rows[index.row()].pick
        if index.column() == _TIME:
            pick_editor.retype(old, value, old.velocity)
        elif index.column() == _ETA:
            pick_editor.retype(old, old.time, old.velocity, value)
        else:
            pick_editor.retype(old, old.time, value)

    def _about(self, row: PickRow) -> str:
        pick = row.pick
        words = [
            "Automatic supporting point" if pick.is_support else f"{pick.origin.capitalize()} pick"
        ]
        if pick.confidence is not None:
            words.append(f"confidence {pick.confidence:.2f}")
        if pick.sigma is not None:
            words.append(f"± {formatting.amount(pick.sigma, VELOCITY, self._bench.display_units)}")
        if pick.eta_sigma is not None:
            words.append(f"eta ± {pick.eta_sigma:.3f}")
        if row.suspect:
            impossible = math.isnan(row.cells[_INTERVAL])
            words.append(f"its interval velocity is {'impossible' if impossible else 'off limits'}")
        if row.near_fence:
            words.append("close to the fence, so check it on the raw panel (U)")
        return ", ".join(words)


class PickTable(QTableView):
    """The table of picks in the dock. It shares its selection with the panel."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._model = bench, PickModel(bench, self)
        self._following = False
        self.setModel(self._model)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None
        assert down is not None
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignRight)
        across.setHighlightSections(False)
        down.setDefaultSectionSize(self.fontMetrics().height() + 8)
        down.hide()
        follow = bench.throttled(self._follow_model)
        for event in (bench.changed, bench.focus.dragging.changed, bench.focus.selection.changed):
            listen(self, event, follow)
        listen(self, bench.preferences.changed, self._follow_model)
        listen(self, bench.focus.location.changed, self.reset)

    def showEvent(self, event: object) -> None:
        self._follow_model()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        key = event.key() if event else None
        if key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            with self._bench.notices.refusing():
                PickEditor(self._bench).remove(self._bench.focus.selection.value)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != self.State.EditingState and self.currentIndex().column() in _TYPED:
                self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._following:
            rows, chosen = self._model.rows, {index.row() for index in self.selectedIndexes()}
            PickEditor(self._bench).select(rows[row].pick.time for row in chosen if row < len(rows))

    def _follow_model(self) -> None:
        if not self.isVisible() or (selection := self.selectionModel()) is None:
            return
        self._following = True
        self._model.refresh()
        self.setColumnHidden(_ETA, not wants_eta(self._bench))
        wanted, times = QItemSelection(), self._bench.focus.selection.value
        for number, row in enumerate(self._model.rows):
            if row.pick.time in times:
                wanted.select(self._model.index(number, _TIME), self._model.index(number, _ETA))
        if wanted != selection.selection():
            selection.select(wanted, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            if wanted.count() == 1:
                self.scrollTo(wanted.indexes()[0])
        self._following = False
