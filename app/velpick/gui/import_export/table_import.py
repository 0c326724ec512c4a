"""The dialog that imports a pick table."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QHeaderView, QTabWidget, QWidget

from velpick.core.location import format_location, parse_location
from velpick.core.picks import VelocityFunction
from velpick.core.settings import declared
from velpick.document.drafts.table_import import TableDraft
from velpick.document.workbench import Workbench
from velpick.gui.import_export.time_shift_rows import add_shift_rows
from velpick.gui.plot.axes import time_scale, velocity_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.preview_plot import PreviewPlot
from velpick.gui.widgets.fields import Binding, ChoiceField
from velpick.gui.widgets.formatting import capitalised
from velpick.gui.widgets.options_dialog import OptionsDialog, fill_table, table_view, text_view
from velpick.io.picks import FORMATS
from velpick.io.picks.parsing.table import Role, TableSettings
from velpick.workflows.tables.importing import ImportPreview

_ROLES: dict[Role | None, str] = {
    None: "not used",
    "cdp": "CDP",
    "inline": "Inline",
    "crossline": "Crossline",
    "line": "Seismic line",
    "station": "Station",
    "x": "X",
    "y": "Y",
    "time": "Time",
    "velocity": "RMS velocity",
    "origin": "Origin",
    "measure": "Measure",
    "confidence": "Confidence",
    "sigma": "Standard error",
    "eta": "Eta",
    "eta_sigma": "Standard error of eta",
}
_MODES = {"merge": "Merge with the picks", "replace": "Replace the picks", "guide": "Guide only"}
_MOST_COLUMNS, _COLUMN_WIDTH = 40, 108
_MOST_CURVES = 40


class TableImportDialog(OptionsDialog):
    """Shows how a pick table is read, lets its columns be assigned, and imports it."""

    def __init__(self, parent: QWidget, bench: Workbench, path: Path) -> None:
        self.draft = draft = TableDraft(bench, path)
        super().__init__(parent, f"Import {path.name}", "Import", draft, bench.display_units)
        self.resize(1120, 560)
        self._shown, self._curves = ImportPreview(), list[VelocityFunction]()
        self._mappers: list[ChoiceField] = []
        self._add_rows()
        self.cells, self.text, self.tabs = table_view("Columns"), text_view("Text"), QTabWidget()
        self.tabs.addTab(self.cells, "Columns")
        self.tabs.addTab(self.text, "Text")
        self.plot = PreviewPlot(self, bench.preferences, "As read", y_up=False)
        self.plot.set_scales(velocity_scale(bench.display_units), time_scale(bench.display_units))
        self.plot.layers.append(self._draw)
        self.plot.setFixedWidth(270)
        both = QWidget()
        row = QHBoxLayout(both)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.tabs, 1)
        row.addWidget(self.plot)
        self.previews.addWidget(both)

    def show_preview(self) -> None:
        preview, before = self.draft.preview or ImportPreview(), self._shown
        self._shown = preview
        if preview.lines != before.lines:
            self.text.setPlainText("\n".join(preview.lines))
        if (preview.headings, preview.rows) != (before.headings, before.rows):
            self._fill_cells(preview)
            self.tabs.setCurrentWidget(self.cells)
        self.tabs.setTabVisible(0, bool(preview.rows))
        for mapper in self._mappers:
            mapper.refresh()
        functions = list(preview.table.field.values()) if preview.table else []
        self._curves = functions[:: 1 + len(functions) // _MOST_CURVES]
        self.plot.cover([f.velocities for f in self._curves], [f.times for f in self._curves])

    def carry_out(self) -> None:
        self.draft.apply()

    def _add_rows(self) -> None:
        draft, form = self.draft, self.form
        form.choice("Import as", _MODES, lambda: draft.mode, draft.choose_mode)
        settings, formats = declared(TableSettings), {each.name: each.label for each in FORMATS}
        form.setting(
            replace(settings["format"], choices=formats),
            lambda: draft.options.format,
            lambda name: draft.change(format=name, columns=None),
            blank="automatic",
        )
        sheet = form.choice(
            settings["sheet"].label,
            lambda: {None: "automatic"} | {name: name for name in draft.sheets},
            lambda: draft.options.sheet,
            lambda name: draft.change(sheet=name, columns=None),
            settings["sheet"].help,
        )
        form.on_refresh(lambda: sheet.setEnabled(len(draft.sheets) > 1))
        for name in ("time_unit", "units"):
            form.setting(settings[name], *self.option(name), blank="automatic")
        at, tie = settings["at"], f"station = {draft.bench.location_name}"
        form.text(
            replace(at, help=f"{at.help} Type its number, or INLINE/CROSSLINE."),
            lambda: None if draft.options.at is None else format_location(draft.options.at),
            lambda text: draft.change(at=parse_location(text) if text else None),
            "the table's own",
        )
        form.text(settings["line"], *self.option("line"), "the only one")
        form.text(settings["station_tie"], *self.option("station_tie"), tie)
        add_shift_rows(form, *self.option("shift"))
        form.check(
            "Thin within 0.5 %",
            *self.option("thin"),
            tip="Keeps only the picks that shape each function. The original becomes the guide",
        )

    def _fill_cells(self, preview: ImportPreview) -> None:
        count = min(max(map(len, preview.rows), default=0), _MOST_COLUMNS)
        numbered = [f"Column {number + 1}" for number in range(count)]
        headings = [*preview.headings, *numbered[len(preview.headings) :]][:count]
        fill_table(self.cells, headings, [(), *preview.rows])
        self._mappers = []
        roles = _ROLES | {"cdp": capitalised(self.draft.bench.location_name)}
        for index, name in enumerate(numbered):
            get, set = partial(self._role, index), partial(self.draft.map_column, index)
            mapper = ChoiceField(Binding(self.draft.notices, get, set), lambda: roles)
            mapper.setAccessibleName(name)
            self.cells.setCellWidget(0, index, mapper)
            self._mappers.append(mapper)
        self.cells.resizeRowToContents(0)
        if (header := self.cells.horizontalHeader()) is not None:
            header.setMinimumSectionSize(_COLUMN_WIDTH)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def _role(self, index: int) -> Role | None:
        columns = self.draft.options.columns or self._shown.columns
        return columns[index] if index < len(columns) else None

    def _draw(self, canvas: Canvas) -> None:
        few, colour = len(self._curves) <= 3, self.plot.theme.link
        for function in self._curves:
            canvas.line(function.velocities, function.times, tint(colour, 1 if few else 0.6))
            if few or len(function) == 1:
                canvas.markers(function.velocities, function.times, colour, 4, edge=None)
