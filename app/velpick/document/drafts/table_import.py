"""The model of the dialog that imports a pick table."""

from collections.abc import Sequence
from pathlib import Path

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.document.drafts.draft import Draft
from velpick.document.workbench import Workbench
from velpick.io.picks.parsing.table import Role
from velpick.workflows.tables.importing import (
    ImportedTable,
    ImportMode,
    ImportOptions,
    ImportPreview,
    apply_import,
    preview_import,
)


class TableDraft(Draft[ImportOptions, ImportPreview]):
    """Previews a pick table, and imports it into the project.

    A function that has no location of its own is offered for the current one.
    """

    def __init__(self, bench: Workbench, path: Path) -> None:
        super().__init__(bench.jobs, ImportOptions())
        self.bench, self.path = bench, path
        self.mode: ImportMode = "merge"
        self.sheets: Sequence[str] = ()
        self._is_unlocated = False
        self.changed.connect(self._keep_sheets)
        self.changed.connect(self._offer_location)

    @property
    def table(self) -> ImportedTable | None:
        return self.preview.table if self.preview else None

    @property
    def refusal(self) -> VelpickError | None:
        return self.preview.problem if self.preview else None

    @property
    def summary(self) -> str:
        if (table := self.table) is None:
            return ""
        project = self.bench.project
        own, name = project.picks, f"“{project.active}”"
        going = own.pick_count - own.support_count if self.mode == "replace" else 0
        effect = {
            "merge": f"Functions of {name} that it replaces: "
            f"{sum(at in own for at in table.field):,} of {len(own):,}.",
            "replace": f"All of {name} is replaced. Picks that go: {going:,}.",
            "guide": f"It becomes a pick set of its own, drawn as the guide. {name} stays.",
        }
        return f"{table.summary}\n{effect[self.mode]}"

    @property
    def warnings(self) -> tuple[str, ...]:
        if (table := self.table) is None:
            return ()
        notes = list(table.remarks)
        if self._is_unlocated and (at := self.options.at) is not None:
            notes.append(f"It names no location, and goes to {self.bench.describe(at)}.")
        if table.is_resampled and not self.options.thin:
            notes.append("It seems to be resampled. Thinning would leave few enough picks to edit.")
        return tuple(notes)

    def choose_mode(self, mode: ImportMode) -> None:
        self.mode = mode
        self.changed.emit()

    def map_column(self, index: int, role: Role | None) -> None:
        """Give a column a role, which any other column then loses."""
        shown = self.preview.columns if self.preview else ()
        columns = [None if each == role else each for each in self.options.columns or shown]
        columns += [None] * (index + 1 - len(columns))
        columns[index] = role
        self.change(columns=tuple(columns))

    def apply(self) -> None:
        """Import the previewed table, as one undo step."""
        if (table := self.table) is not None:
            bench = self.bench
            bench.edit(f"Import {self.path.name}", apply_import(bench.project, table, self.mode))
            bench.document.imported.append(self.path.absolute())
            bench.notices.say(f"Imported {self.path.name}. {table.summary}")
            self.finished.emit()

    def _keep_sheets(self) -> None:
        """Keep the names of a workbook's sheets on offer while the next preview is made."""
        if self.preview is not None:
            self.sheets = self.preview.sheets

    def _offer_location(self) -> None:
        if self.refusal is not None and self.refusal.setting == "at" and self.options.at is None:
            self._is_unlocated = True
            self.change(at=self.bench.location)

    def _make_preview(self, options: ImportOptions, monitor: Monitor) -> ImportPreview:
        return preview_import(self.path, options, self.bench.survey)
