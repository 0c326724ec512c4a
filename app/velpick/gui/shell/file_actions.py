"""Opening, saving and closing, with the questions that keep work from being lost."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QWidget

from velpick.core.errors import VelpickError
from velpick.core.source import DataFile
from velpick.document.project.autosave import UnsavedWork, find_unsaved_work
from velpick.document.project.document import Document
from velpick.document.session.open_task import OpenFailure
from velpick.document.session.session import Session, Then
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.questions import (
    Role,
    ask,
    beside,
    file_to_open,
    file_to_save,
    files_to_open,
)
from velpick.io.data_files import data_file, in_natural_order
from velpick.io.project.file import is_project

if TYPE_CHECKING:
    from velpick.gui.widgets.options_dialog import OptionsDialog

SEISMIC_KINDS = "*.sgy *.segy *.seg *.su *.SGY *.SEGY *.SU"
_GATHERS = f"Gathers ({SEISMIC_KINDS});;All files (*)"
_OPENABLE = f"Gathers and projects ({SEISMIC_KINDS} *.velpick);;All files (*)"


class FileActions:
    """What the File menu does: opens, imports, exports, saves and closes."""

    def __init__(self, session: Session, window: QWidget) -> None:
        self.session, self.window = session, window

    @property
    def data_file(self) -> DataFile | None:
        data = self.session.document.project.data if self.session.document else None
        return data if isinstance(data, DataFile) else None

    def choose(self) -> None:
        """Ask for gathers or a project, and open it."""
        if (path := file_to_open(self.window, "Open", self._folder(), _OPENABLE)) is not None:
            self.open(path)

    def open(self, path: Path, then: Then = None) -> None:
        if self.session.has_open(path) or self.may_leave():
            with self.session.notices.refusing():
                self.session.open(path, then)
            self.offer_unsaved_work(path)

    def choose_several(self) -> None:
        """Ask for the files of one survey, and open them together."""
        self.open_together(
            files_to_open(self.window, "Open as one survey", self._folder(), _GATHERS)
        )

    def open_together(self, paths: Sequence[Path]) -> None:
        """Open files or folders of gathers as one survey, in the order of their names."""
        if len(paths) == 1:
            self.open(paths[0])
        elif paths and self.may_leave():
            with self.session.notices.refusing():
                data = data_file([path.absolute() for path in in_natural_order(paths)])
                self.session.open_data(data)
                self.offer_unsaved_work(Path(data.path))

    def drop(self, path: Path, *others: Path) -> None:
        """Open gathers, in one file or in many, or a project, or import a pick table."""
        from velpick.io.picks.parsing.text import is_text

        if others:
            if stray := next((each for each in (path, *others) if is_text(each)), None):
                self.session.notices.fail(
                    f"{stray.name} holds no gathers. Drop several files only if they are one "
                    "survey's, and drop a project or a table alone."
                )
            else:
                self.open_together([path, *others])
        elif is_project(path) or not path.is_file() or not is_text(path):
            self.open(path)
        elif self.session.document is None:
            self.session.notices.fail(
                f"{path.name} is text. If it is a pick table, open its gathers and drop it again."
            )
        else:
            self.import_picks(path)

    def open_model(self, name: str, then: Then = None) -> None:
        if self.may_leave():
            self.session.open_data(name, then)

    def save(self) -> bool:
        """Save the project, asking for a name if need be. Returns whether it is now saved."""
        document = self.session.document
        if document is None or document.autosave.path is None or document.autosave.read_only:
            return self.save_as()
        return self._write(None)

    def save_as(self) -> bool:
        if (document := self.session.document) is None:
            return False
        proposal = beside(document, ".velpick")
        path = file_to_save(self.window, "Save the project", proposal, "Projects (*.velpick)")
        return path is not None and self._write(path)

    def offer_unsaved_work(self, path: Path | None = None, *, asked: bool = False) -> None:
        """Offer the work that windows left unsaved, if any: all of it, or that on `path`."""

        def offer(found: list[UnsavedWork]) -> None:
            from velpick.gui.shell.recovery_dialog import choose_unsaved_work

            works = [work for work in found if path is None or work.path == path.resolve()]
            if not works and asked:
                self.session.notices.say("There is no unsaved work to recover.")
            if works and (work := choose_unsaved_work(self.window, works)) and self.may_leave():
                with self.session.notices.refusing():
                    self.session.resume(work)

        self.session.jobs.run("ahead", lambda _: find_unsaved_work(), offer)

    def import_settings(self, refusal: OpenFailure | None = None) -> None:
        """Show the import settings of a file that was refused, or else of the open one."""
        from velpick.gui.import_export.seismic_import import SeismicImportDialog

        if refusal is not None:
            self._run(SeismicImportDialog(self.window, self.session, refusal.data, refusal.retry))
        elif (data := self.data_file) is not None:

            def change(other: DataFile) -> None:
                if other != data:
                    self.session.change_data("Change the import settings", other)

            self._run(SeismicImportDialog(self.window, self.session, data, change, "Apply"))

    def locate(self, refusal: OpenFailure | None = None) -> None:
        """Ask where the data file is now: that of a refused project, or else of the open one."""
        if (data := refusal.data if refusal else self.data_file) is None:
            return
        old = Path(data.path)
        folder = next((each for each in old.parents if each.is_dir()), Path.cwd())
        if (path := file_to_open(self.window, f"Locate {old.name}", folder, _GATHERS)) is not None:
            use = refusal.retry if refusal else partial(self.session.change_data, "Locate the data")
            use(replace(data, path=str(path.absolute())))

    def import_picks(self, path: Path | None = None) -> None:
        from velpick.gui.import_export.table_import import TableImportDialog

        path = path or file_to_open(self.window, "Import picks", self._folder(), "All files (*)")
        if path is not None and (bench := self.session.bench.value) is not None:
            self._run(TableImportDialog(self.window, bench, path))

    def export_picks(self) -> None:
        from velpick.gui.import_export.table_export import ExportDialog

        if (bench := self.session.bench.value) is not None:
            self._run(ExportDialog(self.window, bench))

    def export_mutes(self) -> None:
        from velpick.io.picks.writing import mute_text
        from velpick.workflows.tables.export import export_mutes

        if (bench := self.session.bench.value) is None:
            return
        conditioning = bench.project.conditioning
        # With no mutes, this refuses before a name is asked for.
        mute_text(conditioning, bench.units)
        proposal = beside(bench.document, "_mutes.csv")
        if path := file_to_save(self.window, "Export mutes", proposal, "CSV tables (*.csv)"):
            export_mutes(conditioning, path, bench.units, bench.document.inputs)
            bench.notices.say(f"Exported the mutes to {path.name}.")

    def close(self) -> None:
        if self.may_leave():
            self.session.close_project()

    def may_leave(self) -> bool:
        """Whether what is open may be closed: it is saved, or the user says that it need not be."""
        for job in [each for each in self.session.running if each.confirm_before_cancel]:
            text = f"{job.label} is not finished. Stop it?"
            answers = {"Keep working": Role.RejectRole, "Stop it": Role.DestructiveRole}
            if ask(self.window, "Unfinished work", text, answers) != "Stop it":
                return False
            job.monitor.cancel()
        document = self.session.document
        if document is None or not self.session.has_unsaved_work:
            return True
        # Nothing may take the project's place while the question stands.
        self.session.cancel_opening()
        answers = {
            "Save": Role.AcceptRole,
            "Don't save": Role.DestructiveRole,
            "Cancel": Role.RejectRole,
        }
        question = f"Save the changes to {title(document)}?"
        if document.autosave.path is None:
            question = f"Save your work on {title(document)} as a project?"
        answer = ask(self.window, "Unsaved work", question, answers)
        if answer == "Don't save":
            self.session.give_up_changes()
            return True
        return answer == "Save" and self.save()

    def _folder(self) -> Path:
        recent = self.session.preferences.value.recent
        return Path(recent[0]).parent if recent else Path.cwd()

    def _run(self, dialog: "OptionsDialog") -> None:
        # It is about data that may be replaced by what is opening meanwhile.
        listen(dialog, self.session.bench.changed, dialog.reject)
        dialog.run()

    def _write(self, path: Path | None) -> bool:
        try:
            self.session.save(path)
        except VelpickError as error:
            self.session.notices.fail(error, "keeping")
            return False
        return True


def title(document: Document) -> str:
    """The name of the project's file, or else of its data."""
    path = document.autosave.path
    return path.name if path else document.project.data.name
