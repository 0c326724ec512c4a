"""The dialog that exports picks."""

from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QWidget

from velpick.core.settings import declared
from velpick.core.statics import TO_DATUM
from velpick.document.drafts.export import ExportDraft
from velpick.document.workbench import Workbench
from velpick.gui.import_export.time_shift_rows import add_shift_rows
from velpick.gui.widgets.basics import label
from velpick.gui.widgets.options_dialog import OptionsDialog, text_view
from velpick.gui.widgets.questions import beside, file_to_save
from velpick.io.picks import WRITABLE_FORMATS
from velpick.io.picks.parsing.table import TableSettings
from velpick.io.picks.writing import EXTRA_COLUMNS
from velpick.workflows.tables.export import ExportOptions

_LINES_SHOWN = 500
_LABELS = {entry.name: entry.label for entry in WRITABLE_FORMATS} | {"csv": "CSV"}


class ExportDialog(OptionsDialog):
    """Asks for the format of a pick table beside a preview of its text, and writes it."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft = draft = ExportDraft(bench)
        super().__init__(parent, "Export picks", "Export…", draft, bench.display_units)
        self.resize(860, 520)
        form, project = self.form, draft.project
        form.choice("Pick set", {name: name for name in project.names}, *self.option("pick_set"))
        form.choice(declared(TableSettings)["format"].label, _LABELS, *self.option("format"))
        written_in = declared(TableSettings)["units"]
        form.choice(
            written_in.label,
            written_in.choices or {},
            lambda: draft.options.units or project.pick_set(draft.options.pick_set).units,
            lambda units: draft.change(units=units),
        )
        add_shift_rows(form, *self.option("shift"))
        if datum := draft.options.datum:
            form.setting(
                TO_DATUM,
                lambda: draft.options.datum != datum,
                lambda flat: draft.change(datum=replace(datum, flat=flat)),
            )
        form.check(
            "Add end picks",
            *self.option("end_picks"),
            tip="At time zero and at the end of the record, for programs that need them",
        )
        form.setting(declared(ExportOptions)["grid"], *self.option("grid"))
        form.check(
            "Picks only",
            *self.option("picks_only"),
            tip="Leave out the points that completion and horizons imply. Other programs then "
            "get another field than the stack's.",
        )
        extras: list[QWidget] = [form.wide(label("More columns, in CSV and Excel", "heading"))]
        extras[0].setContentsMargins(0, 8, 0, 0)
        for name, text in EXTRA_COLUMNS.items():
            extras.append(form.check(text, partial(self._has, name), partial(draft.include, name)))

        def offer_extras() -> None:
            for each in extras:
                each.setEnabled(draft.has_extras)

        form.on_refresh(offer_extras)
        self.text = text_view("Preview")
        self.previews.addWidget(self.text)

    def show_preview(self) -> None:
        table = self.draft.preview
        *lines, rest = (table.text if table else "").split("\n", _LINES_SHOWN)
        if more := rest.count("\n"):
            lines.append(f"… and {more:,} more lines")
        self.text.setPlainText("\n".join(lines))

    def carry_out(self) -> None:
        draft = self.draft
        patterns = " ".join(f"*{suffix}" for suffix in draft.suffixes)
        kinds = f"Pick tables ({patterns});;All files (*)"
        proposal = beside(draft.bench.document, f"_picks{draft.suffixes[0]}")
        if (path := file_to_save(self, "Export picks", proposal, kinds)) is not None:
            draft.write(path)

    def _has(self, column: str) -> bool:
        return column in self.draft.options.columns
