"""The dialog that removes an earlier NMO."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtWidgets import QHeaderView, QPushButton, QWidget

from velpick.core.settings import declared
from velpick.core.units import TIME, VELOCITY
from velpick.document.drafts.nmo_removal import NmoRemovalDraft
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import time_scale, velocity_scale
from velpick.gui.widgets.basics import label
from velpick.gui.widgets.options_dialog import OptionsDialog, fill_table, table_view
from velpick.gui.widgets.questions import beside, file_to_open
from velpick.io.picks import FORMATS
from velpick.io.picks.parsing.table import TableSettings

_TITLE = "Remove an earlier NMO"
_MOST_ROWS = 500
_TEXT_ROWS = {"sheet": "as found", "line": "the only one", "station_tie": "station = {}"}


class NmoRemovalDialog(OptionsDialog):
    """Asks for the velocities of an earlier NMO, from a table or a pick set."""

    def __init__(self, bench: Workbench, parent: QWidget) -> None:
        draft = self.draft = NmoRemovalDraft(bench)
        super().__init__(parent, _TITLE, "Remove the NMO", draft, bench.display_units)
        form, settings = self.form, declared(TableSettings)
        self._table: Path | None = None
        form.choice("Velocities", self._sources, *self.option("source"))
        browse = form.wide(QPushButton("Choose a table…"))
        browse.setAutoDefault(False)
        browse.clicked.connect(self._browse)
        formats = {each.name: each.label for each in FORMATS}
        rows = (
            replace(settings["format"], choices=formats),
            settings["units"],
            settings["time_unit"],
        )
        of_tables = [form.setting(row, *self.option(row.name), blank="as found") for row in rows]
        for name, blank in _TEXT_ROWS.items():
            form.text(settings[name], *self.option(name), blank.format(bench.location_name))

        def enable() -> None:
            for each in of_tables:
                each.setEnabled(isinstance(draft.options.source, Path))

        form.on_refresh(enable)
        form.check("Scan around these velocities", *self.option("rescan"))
        form.note(lambda: "The file is not changed. What the earlier mute took does not come back.")
        self._function = table_view("Function")
        if (headings := self._function.horizontalHeader()) is not None:
            headings.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.previews.addWidget(label(f"At {bench.describe(bench.location)}", "heading"))
        self.previews.addWidget(self._function)
        self.resize(640, 460)

    def show_preview(self) -> None:
        removal, units = self.draft.preview, self.draft.bench.display_units
        rows = [
            (
                round(units.from_si(pick.time, TIME), 1),
                round(units.from_si(pick.velocity, VELOCITY), 1),
            )
            for pick in (removal.here.picks[:_MOST_ROWS] if removal else ())
        ]
        fill_table(self._function, (time_scale(units).label, velocity_scale(units).label), rows)

    def carry_out(self) -> None:
        self.draft.apply()

    def _sources(self) -> dict[Path | str, str]:
        sources: dict[Path | str, str] = {self._table: self._table.name} if self._table else {}
        return sources | {name: f"Pick set: {name}" for name in self.draft.pick_sets}

    def _browse(self) -> None:
        folder = (self._table or beside(self.draft.bench.document, "")).parent
        if (path := file_to_open(self, _TITLE, folder, "Velocity tables (*)")) is not None:
            self._table = path
            self.draft.change(source=path)
