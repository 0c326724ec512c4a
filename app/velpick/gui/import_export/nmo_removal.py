"""The dialog that removes an earlier NMO."""

from pathlib import Path

from PyQt6.QtWidgets import QHeaderView, QPushButton, QWidget

from velpick.core.location import describe_location
from velpick.core.units import METRES_PER
from velpick.document.drafts.nmo_removal import NmoRemovalDraft
from velpick.document.workbench import Workbench
from velpick.gui.shell.file_actions import beside
from velpick.gui.widgets.basics import label
from velpick.gui.widgets.options_dialog import DraftDialog, fill_table, table_view
from velpick.gui.widgets.questions import file_to_open
from velpick.io.picks import FORMATS

_TITLE = "Remove an earlier NMO"
_MOST_ROWS = 500


class NmoRemovalDialog(DraftDialog):
    def __init__(self, bench: Workbench, parent: QWidget) -> None:
        draft = self.draft = NmoRemovalDraft(bench)
        super().__init__(parent, _TITLE, "Remove the NMO", draft)
        form, found = self.form, {None: "as found"}
        self._table: Path | None = None
        form.choice("Velocities", self._sources, *self.option("source"))
        browse = form.wide(QPushButton("Choose a table…"))
        browse.setAutoDefault(False)
        browse.clicked.connect(self._browse)
        formats = {each.name: each.label for each in FORMATS}
        of_tables = (
            form.choice("Format", {**found, **formats}, *self.option("format")),
            form.choice(
                "Velocities in", {**found, "m": "m/s", "ft": "ft/s"}, *self.option("units")
            ),
            form.choice("Times in", {**found, "s": "s", "ms": "ms"}, *self.option("time_unit")),
        )

        def enable() -> None:
            for each in of_tables:
                each.setEnabled(isinstance(draft.options.source, Path))

        form.on_refresh(enable)
        form.check("Scan around these velocities", *self.option("rescan"))
        form.note(lambda: "The file is not changed. What the earlier mute took does not come back.")
        self._function = table_view("Function")
        if (headings := self._function.horizontalHeader()) is not None:
            headings.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.previews.addWidget(label(f"At {describe_location(bench.location)}", "heading"))
        self.previews.addWidget(self._function)
        self.resize(640, 400)

    def show_preview(self) -> None:
        removal, units = self.draft.preview, self.draft.bench.units
        rows = [
            (round(pick.time * 1000, 1), round(pick.velocity / METRES_PER[units], 1))
            for pick in (removal.here.picks[:_MOST_ROWS] if removal else ())
        ]
        fill_table(self._function, ("Time (ms)", f"Velocity ({units}/s)"), rows)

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
