"""The model of the dialog that exports a pick set as a table."""

from dataclasses import dataclass, replace
from pathlib import Path

from velpick.core.errors import PickTableError, VelpickError
from velpick.core.field import VelocityField
from velpick.core.progress import Monitor
from velpick.document.base.view_state import as_view, from_view
from velpick.document.drafts.draft import Draft
from velpick.document.workbench import Workbench
from velpick.io.picks import WRITABLE_FORMATS
from velpick.io.picks.writing import EXTRA_COLUMNS
from velpick.workflows.tables.export import (
    ExportedTable,
    ExportOptions,
    export_table,
    preview_export,
)

_FORMATS = {entry.name: entry for entry in WRITABLE_FORMATS}


@dataclass(frozen=True)
class ExportChoice(ExportOptions):
    """The options of a table export, with the name of the pick set.

    With `picks_only`, what completion and horizons imply is left out.
    """

    pick_set: str = ""
    picks_only: bool = False


class ExportDraft(Draft[ExportChoice, ExportedTable]):
    """Previews and writes a pick table.

    It starts on the active pick set, with the options of the project's last export.
    """

    def __init__(self, bench: Workbench) -> None:
        self.bench, self.project = bench, bench.project
        self._is_writing = False
        last = from_view(ExportChoice, bench.document.view.get("export"))
        options = last if last and last.format in _FORMATS else ExportChoice("csv")
        options = replace(options, datum=self.project.conditioning.time_datum())
        super().__init__(bench.jobs, replace(options, pick_set=self.project.active))

    @property
    def suffixes(self) -> tuple[str, ...]:
        return _FORMATS[str(self.options.format)].suffixes

    @property
    def has_extras(self) -> bool:
        """Whether the chosen format has room for more columns."""
        return _FORMATS[str(self.options.format)].has_extras

    @property
    def busy(self) -> bool:
        return super().busy or self._is_writing

    @property
    def summary(self) -> str:
        return self.preview.summary(self.options.pick_set) if self.preview else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.preview.warnings if self.preview else ()

    def include(self, column: str, wanted: bool) -> None:
        """Add or remove an extra column. They keep their order, whatever that of the clicks."""
        chosen = {*self.options.columns, column} if wanted else {*self.options.columns} - {column}
        self.change(columns=tuple(name for name in EXTRA_COLUMNS if name in chosen))

    def write(self, path: Path) -> None:
        """Write the table in the background, and then emit `finished`."""
        options, bench = self.options, self.bench
        field, inputs = self._field(options), bench.document.inputs

        def write(monitor: Monitor) -> ExportedTable:
            return export_table(field, path, options, bench.survey, inputs)

        def written(table: ExportedTable) -> None:
            bench.document.view["export"] = as_view(options)
            bench.notices.say(f"Exported “{options.pick_set}” to {path.name}, as {table.format}.")
            self.finished.emit()

        def failed(error: VelpickError | None) -> None:
            self._is_writing = False
            # The dialog may be gone by now.
            for notices in (self.notices, bench.notices):
                notices.fail(error or "The export was cancelled.")

        bench.notices.clear("refusal")
        self._is_writing = True
        self.notices.clear("refusal")
        self.jobs.run("dialog", write, written, on_stop=failed)
        self.changed.emit()

    def _field(self, options: ExportChoice) -> VelocityField:
        find = self.project.pick_set if options.picks_only else self.project.field_of
        return find(options.pick_set)

    def _make_preview(self, options: ExportChoice, monitor: Monitor) -> ExportedTable:
        field = self._field(options)
        if not field:
            raise PickTableError(
                f"The pick set “{options.pick_set}” is empty. Pick at least one velocity."
            )
        return preview_export(field, options, self.bench.survey)
