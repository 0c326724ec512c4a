"""A window's session: opening, saving, replacing and closing its project."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.core.project.project import Project
from velpick.core.source import DataFile, SyntheticData
from velpick.document.base.jobs import Job, Jobs, Post
from velpick.document.base.notices import Notices
from velpick.document.base.preference_file import load_preferences
from velpick.document.base.preferences import add_recent
from velpick.document.base.signals import Observable
from velpick.document.project.autosave import Autosave, UnsavedWork
from velpick.document.project.document import Document
from velpick.document.session.open_task import OpenFailure, OpenTask
from velpick.io.data_files import data_file
from velpick.io.project.file import StoredProject, is_project, point_at

# These load the compiler, which a worker does while the window is already showing.
if TYPE_CHECKING:
    from velpick.document.session.open_data import Opened
    from velpick.document.workbench import Workbench
    from velpick.workflows.survey import Survey

Data: TypeAlias = DataFile | SyntheticData
Then: TypeAlias = "Callable[[Workbench], object] | None"
ReadProject: TypeAlias = Callable[[Callable[[str], None]], tuple[Autosave, StoredProject]]

_REVIVE = "Revive the killed traces of the earlier file"


class Session:
    """Opens, saves and closes the project of one window, and holds its `Workbench`.

    What is open stays open until its successor is ready, so a failure loses nothing. With
    `synchronous`, the jobs of the session and of each workbench run at once: see `Jobs`.
    """

    def __init__(self, post: Post, *, synchronous: bool = False) -> None:
        self.notices = Notices()
        self.preferences = Observable(load_preferences())
        self.jobs = Jobs(post, self.notices.fail, synchronous=synchronous)
        self.bench: Observable[Workbench | None] = Observable(None)
        self.refusal: Observable[OpenFailure | None] = Observable(None)
        self.units_assumed = False
        self._attempt: OpenTask | None = None
        self._reopening: OpenTask | None = None
        self._given_up: Project | None = None
        # How many steps were done when the project last described the open survey.
        self._undo_depth = 0

    @property
    def document(self) -> Document | None:
        return self.bench.value.document if self.bench.value else None

    @property
    def has_unsaved_work(self) -> bool:
        document = self.document
        return document is not None and document.dirty and document.project is not self._given_up

    @property
    def running(self) -> list[Job]:
        """The unfinished jobs of the session and of its workbench."""
        return self.jobs.running + (self.bench.value.jobs.running if self.bench.value else [])

    def has_open(self, path: Path) -> bool:
        """Whether `path` is the open project's unchanged file, or its data after a replacement."""
        if (document := self.document) is None:
            return False
        if document.autosave.path == path.resolve():
            return not document.autosave.is_outdated
        is_data = any(each.resolve() == path.resolve() for each in document.project.data.files)
        return is_data and self._is_data_replaced()

    def open(self, path: Path, then: Then = None) -> None:
        """Open a project or a seismic file. `then` is given the workbench once it is ready.

        If the open project's data was replaced, opening either of them reads that data anew.
        """
        if (bench := self.bench.value) is not None and self.has_open(path):
            self.cancel_opening()
            if self._is_data_replaced():
                self.change_data("Open the data again", bench.survey.data)
            else:
                self.notices.say(f"{path.name} is open already.")
        elif is_project(path):
            self._open_stored(partial(Autosave.open, path), recovered=False, then=then)
        else:
            self.open_data(data_file([path.absolute()]), then)

    def open_data(self, data: Data | str, then: Then = None) -> None:
        """Start a new project. A text is the name of a built-in model."""

        def ready(opened: "Opened") -> None:
            document = Document(opened.project, opened.view, Autosave(self._autosave_failed))
            self._install(opened, document, then)

        self._start(data, None, ready, partial(self.open_data, then=then))

    def resume(self, work: UnsavedWork) -> None:
        """Open unsaved work from its recovery file."""
        # This window's own lock would make the recovered work read-only.
        if work.path is not None and self.document and self.document.autosave.path == work.path:
            self.close_project()
        self._open_stored(work.resume, recovered=True, then=None)

    def change_data(self, label: str, data: Data) -> None:
        """Give the project other import settings, another file or a varied model, as one edit."""
        self.cancel_opening()
        if (bench := self.bench.value) is None:
            return
        document, before = bench.document, bench.document.project

        def ready(opened: "Opened") -> None:
            if document.project is not before:
                opened.survey.close()
                self.change_data(label, data)
                return
            project, notes = opened.checked(opened.project, document.fingerprint)
            self._install(opened, document, None, (label, project), notes)

        self._start(data, before, ready, partial(self.change_data, label), previous=bench.survey)

    def save(self, path: Path | None = None) -> None:
        if self.document is not None:
            self.document.save(path)
            add_recent(self.preferences, self.document.files[:1])
            self.notices.clear("keeping")
            self.notices.clear("refusal")

    def give_up_changes(self) -> None:
        """Let the project as it stands be closed unsaved. A later edit counts as unsaved again."""
        self._given_up = self.document.project if self.document else None

    def cancel_opening(self) -> None:
        """Cancel any opening, and keep what is open. Changes given up for it are unsaved again."""
        self._abandon()
        self._given_up = None
        if (bench := self.bench.value) is not None:
            # Undo or redo may have gone on to data that is now not going to open.
            document = bench.document
            document.changed.disconnect(self._follow_data)
            if document.project.data != bench.survey.data:
                steps = self._undo_depth - len(document.history.done)
                for _ in range(abs(steps)):
                    document.redo() if steps > 0 else document.undo()
            document.changed.connect(self._follow_data)

    def close_project(self) -> None:
        self._abandon()
        self._close_bench(None)
        self.bench.set(None)

    def close(self) -> None:
        self.close_project()
        self.jobs.close()

    def _open_stored(
        self, read: ReadProject, data: DataFile | None = None, *, recovered: bool, then: Then
    ) -> None:
        """Open the project that `read` gives, with `data`, if given, in place of its own."""
        # The attempt under way may hold this very project's lock.
        self._abandon()
        try:
            autosave, stored = read(self._autosave_failed)
        except VelpickError:
            self.cancel_opening()
            raise
        own = stored.project.data
        if data is not None:
            stored = point_at(stored, data.path)

        def ready(opened: "Opened") -> None:
            view, unsaved = opened.view | dict(stored.view), recovered or data is not None
            document = Document(opened.project, view, autosave, recovered=unsaved)
            if stored.fingerprint is None and (data is None or data.files == own.files):
                self._install(opened, document, then, notes=stored.notes)
            else:
                project, notes = opened.checked(opened.project, stored.fingerprint)
                self._install(opened, document, then, (_REVIVE, project), [*stored.notes, *notes])

        retry = partial(self._open_stored, read, recovered=recovered, then=then)
        self._start(data or stored.project.data, stored.project, ready, retry, autosave=autosave)

    def _start(
        self,
        data: Data | str,
        project: Project | None,
        ready: Callable[["Opened"], None],
        retry: Callable[[DataFile], None],
        *,
        autosave: Autosave | None = None,
        previous: "Survey | None" = None,
    ) -> None:
        given_up, name = self._given_up, data if isinstance(data, str) else data.name

        def work(monitor: Monitor) -> "Opened":
            from velpick.document.session.open_data import open_data

            return open_data(data, project, monitor, previous)

        def again(other: DataFile) -> None:
            self._given_up = given_up
            retry(other)

        def stopped(error: VelpickError | None) -> None:
            self.cancel_opening()
            if error is None:
                self.notices.say(f"Opening {name} was cancelled.")
            elif isinstance(data, DataFile):
                lost = project is not None and not Path(data.path).is_file()
                refusal = OpenFailure(error, data, lost, again)
                self.refusal.set(refusal)
                self.notices.fail(error, "opening" if lost or refusal.needs_settings else "refusal")
            else:
                self.notices.fail(error)

        self._abandon()
        self.refusal.set(None)
        self.notices.clear("refusal")
        self.notices.clear("opening")
        self._attempt = OpenTask(f"Opening {name}", autosave)
        self._attempt.start(self.jobs, work, ready, stopped)

    def _abandon(self) -> None:
        if self._attempt is not None:
            self._attempt.abandon()
        self._attempt = None

    def _is_data_replaced(self) -> bool:
        from velpick.document.session.open_data import is_replaced

        bench = self.bench.value
        return bench is not None and is_replaced(bench.survey, bench.document.fingerprint)

    def _install(
        self,
        opened: "Opened",
        document: Document,
        then: Then,
        edit: tuple[str, Project] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        """Put a workbench on `opened` in place of the last, which must not see the `edit`."""
        from velpick.document.workbench import Workbench

        is_same = document is self.document
        self._close_bench(document)
        document.autosave.take_fingerprint(opened.project)
        if opened.fingerprint is not None:
            document.fingerprints[opened.survey.data.files[0]] = opened.fingerprint
        if edit is not None:
            document.edit(*edit)
        if is_same:
            document.view.update(opened.corrections(document.view))
        opened.announce(self.notices)
        self.notices.warn("project", notes)
        if document.autosave.read_only:
            text = "Another window has this project, so changes here are saved under a new name."
            self.notices.warn("keeping", [text])
        self.units_assumed = opened.units_assumed
        bench = Workbench(
            opened.survey,
            document,
            self.notices,
            self.preferences,
            self.jobs.post,
            synchronous=self.jobs.synchronous,
        )
        add_recent(self.preferences, document.files[:1])
        if then is not None:
            with self.notices.refusing():
                then(bench)
        self._undo_depth = len(document.history.done)
        document.changed.connect(self._follow_data)
        self.bench.set(bench)

    def _close_bench(self, successor: Document | None) -> None:
        self.notices.reset()
        self.refusal.set(None)
        if (bench := self.bench.value) is None:
            return
        document, is_unsaved = bench.document, self.has_unsaved_work
        document.changed.disconnect(self._follow_data)
        self._given_up = None
        # Before waiting for the jobs, so that the work is safe however long they take.
        if document is not successor:
            document.autosave.close(discard=not is_unsaved)
            if is_unsaved:
                name = document.project.data.name
                self.notices.warn("recovery", [f"Your last edits to {name} are kept, unsaved."])
        unfinished = [
            j for j in bench.jobs.running if j.confirm_before_cancel and not j.monitor.cancelled
        ]
        texts = (f"{job.label} was stopped, because the data was replaced." for job in unfinished)
        self.notices.warn("stopped", texts)
        bench.close()

    def _follow_data(self) -> None:
        """Open the survey again when undo or redo crosses a change of the data."""
        if (bench := self.bench.value) is None:
            return
        document = bench.document
        if document.project.data == bench.survey.data:
            self._undo_depth = len(document.history.done)
            if self._attempt is self._reopening:
                self._abandon()
            return

        def ready(opened: "Opened") -> None:
            project, notes = opened.checked(document.project, document.fingerprint)
            self._install(opened, document, None, (_REVIVE, project), notes)

        retry = partial(self.change_data, "Change the data")
        self._start(document.project.data, document.project, ready, retry)
        self._reopening = self._attempt

    def _autosave_failed(self, message: str) -> None:
        self.jobs.post(partial(self.notices.fail, message, "keeping"))
