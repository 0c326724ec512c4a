"""Opening, saving and closing, with the questions that keep work from being lost."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from velpick.core.errors import VelpickError
from velpick.core.source import DataFile
from velpick.document.document import Document
from velpick.document.session import Session, Then, data_name
from velpick.gui.dialogs.questions import Role, ask, file_to_open, file_to_save

SEISMIC_KINDS = "*.sgy *.segy *.seg *.su *.SGY *.SEGY *.SU"
_OPENABLE = f"Gathers and projects ({SEISMIC_KINDS} *.velpick);;All files (*)"


class FileActions:
    def __init__(self, session: Session, window: QWidget) -> None:
        self.session, self.window = session, window

    def choose(self) -> None:
        recent = self.session.preferences.value.recent
        folder = Path(recent[0]).parent if recent else Path.cwd()
        if (path := file_to_open(self.window, "Open", folder, _OPENABLE)) is not None:
            self.open(path)

    def open(self, path: Path, then: Then = None) -> None:
        if self.may_leave():
            with self.session.notices.refusing():
                self.session.open(path, then)

    def open_model(self, name: str, then: Then = None) -> None:
        if self.may_leave():
            self.session.open_model(name, then)

    def save(self) -> bool:
        """Whether the project is now saved."""
        document = self.session.document
        if document is None or document.keeper.path is None or document.keeper.read_only:
            return self.save_as()
        return self._write(None)

    def save_as(self) -> bool:
        if (document := self.session.document) is None:
            return False
        proposal = beside(document, ".velpick")
        path = file_to_save(self.window, "Save the project", proposal, "Projects (*.velpick)")
        return path is not None and self._write(path)

    def export_picks(self) -> None:
        from velpick.gui.dialogs.export import ExportDialog

        if (bench := self.session.bench.value) is not None:
            ExportDialog(self.window, bench).run()

    def export_mutes(self) -> None:
        from velpick.workflows.tables import export_mutes, mute_text

        if (bench := self.session.bench.value) is None:
            return
        conditioning, data = bench.project.conditioning, bench.project.data
        # With no mutes, this refuses before a name is asked for.
        mute_text(conditioning, bench.units)
        proposal = beside(bench.document, "_mutes.csv")
        if path := file_to_save(self.window, "Export mutes", proposal, "CSV tables (*.csv)"):
            inputs = [data.path] if isinstance(data, DataFile) else []
            export_mutes(conditioning, path, bench.units, inputs)
            bench.notices.say(f"Exported the mutes to {path.name}.")

    def close(self) -> None:
        if self.may_leave():
            self.session.close_project()

    def may_leave(self) -> bool:
        """Whether what is open may be closed: it is saved, or the user says that it need not be."""
        document = self.session.document
        if document is None or not self.session.has_unsaved_work:
            return True
        answers = {
            "Save": Role.AcceptRole,
            "Don't save": Role.DestructiveRole,
            "Cancel": Role.RejectRole,
        }
        answer = ask(
            self.window, "Unsaved work", f"Save the changes to {title(document)}?", answers
        )
        if answer == "Don't save":
            self.session.give_up_changes()
            return True
        return answer == "Save" and self.save()

    def _write(self, path: Path | None) -> bool:
        try:
            self.session.save(path)
        except VelpickError as error:
            self.session.notices.fail(error, "keeping")
            return False
        return True


def title(document: Document) -> str:
    path = document.keeper.path
    return path.name if path else data_name(document.project.data)


def beside(document: Document, ending: str) -> Path:
    """A name for an output, beside the project or else the data."""
    data = document.project.data
    own = document.keeper.path or (Path(data.path) if isinstance(data, DataFile) else None)
    return own.with_name(own.stem + ending) if own else Path.cwd() / (data_name(data) + ending)
