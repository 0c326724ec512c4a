"""The project as it is being edited: undo, saving, and a recovery copy of every edit."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from velpick.core.location import Location
from velpick.core.project.project import Project
from velpick.document.base.signals import Signal
from velpick.document.project.autosave import Autosave
from velpick.document.project.undo import History, UndoStep
from velpick.io.project.relocation import Fingerprint


class Document:
    """The project being edited, with its undo history and its file.

    `view` is stored beside the project but never undone: JSON values by the owner's name.

    `viewing` is emitted just before it is stored, for owners that do not keep theirs up to date. A
    `recovered` project differs from its file from the start.
    """

    def __init__(
        self, project: Project, view: dict[str, Any], autosave: Autosave, *, recovered: bool = False
    ) -> None:
        self.project, self.view, self.autosave = project, view, autosave
        self.history = History()
        self.imported: list[Path] = []
        """The tables and other projects that were read into this one, and those projects' data."""
        self.fingerprints: dict[Path, Fingerprint] = {}
        """Each data file that the project has been on, by path, as it was when last opened."""
        self.changed, self.saved, self.viewing = Signal(), Signal(), Signal()
        self._stored: Project | None = None if recovered else project

    @property
    def dirty(self) -> bool:
        """Whether closing without saving would lose an edit."""
        return self.project != self._stored

    @property
    def files(self) -> list[Path]:
        """The project's file and then the data's, if there are any."""
        own = self.autosave.path
        return ([own] if own else []) + self.project.data.files

    @property
    def inputs(self) -> list[Path]:
        """The files that no output may replace."""
        return self.files + self.imported

    @property
    def fingerprint(self) -> Fingerprint | None:
        """That of the project's data file when it was last opened."""
        return next(map(self.fingerprints.get, self.project.data.files), None)

    def edit(
        self, label: str, project: Project, location: Location | None = None, gesture: object = None
    ) -> None:
        """Make one undo step. Edits in a row with the same `gesture` object make one together."""
        if project != self.project:
            self.history.record(UndoStep(label, self.project, project, location, gesture))
            self._set_project(project)

    def undo(self) -> UndoStep | None:
        return self._restore(self.history.undo(), lambda step: step.before)

    def redo(self) -> UndoStep | None:
        return self._restore(self.history.redo(), lambda step: step.after)

    def save(self, path: Path | None = None) -> None:
        self.autosave.save(self.project, self.current_view(), path)
        self._stored = self.project
        self.saved.emit()

    def start_here(self) -> None:
        """Treat the current project as the one that was opened, with nothing to undo or to save."""
        self.history.done.clear()
        self._stored = self.project

    def current_view(self) -> dict[str, Any]:
        """A copy of `view`, after its owners have brought it up to date."""
        self.viewing.emit()
        return dict(self.view)

    def _restore(self, step: UndoStep | None, to: Callable[[UndoStep], Project]) -> UndoStep | None:
        if step is not None:
            self._set_project(to(step))
        return step

    def _set_project(self, project: Project) -> None:
        self.project = project
        # Before anything is drawn, so that a failure there cannot cost the edit.
        self.autosave.note(project, self.current_view())
        self.changed.emit()
