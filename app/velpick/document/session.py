"""What one window has open, and how that is replaced."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from velpick.core.errors import VelpickError
from velpick.core.progress import Monitor
from velpick.core.project import Project
from velpick.core.source import DataFile, SyntheticData
from velpick.document.document import Document
from velpick.document.events import Observable
from velpick.document.jobs import Job, Jobs, Post
from velpick.document.keeper import Abandoned, Keeper
from velpick.document.notices import Notices
from velpick.document.preference_file import load_preferences
from velpick.document.preferences import prefer
from velpick.workflows.projects import StoredProject, is_project

# These load the compiler, which a worker does while the window is already showing.
if TYPE_CHECKING:
    from velpick.document.opening import Opened
    from velpick.document.workbench import Workbench

Data: TypeAlias = DataFile | SyntheticData
Then: TypeAlias = "Callable[[Workbench], object] | None"

_RECENT = 8


@dataclass(frozen=True, eq=False)
class Refusal:
    """A file that did not open. `retry` tries again with other settings, or another path."""

    error: VelpickError
    data: DataFile
    of_project: bool
    retry: Callable[[DataFile], None]


class Session:
    """What is open stays open until its successor is ready, so a failure loses nothing."""

    def __init__(self, post: Post) -> None:
        self.notices = Notices()
        self.preferences = Observable(load_preferences())
        self.jobs = Jobs(post, self.notices.fail)
        self.bench: Observable[Workbench | None] = Observable(None)
        self.refusal: Observable[Refusal | None] = Observable(None)
        self._opening: Job | None = None
        self._reopening: Job | None = None
        self._candidate: Keeper | None = None
        self._given_up: Project | None = None

    @property
    def document(self) -> Document | None:
        return self.bench.value.document if self.bench.value else None

    @property
    def has_unsaved_work(self) -> bool:
        document = self.document
        return document is not None and document.dirty and document.project is not self._given_up

    @property
    def running(self) -> list[Job]:
        return self.jobs.running + (self.bench.value.jobs.running if self.bench.value else [])

    def open(self, path: Path, then: Then = None) -> None:
        """Open a project or a seismic file. `then` is given the workbench once it is ready."""
        if not is_project(path):
            self.open_data(DataFile(str(path.absolute())), then)
        elif self.document and self.document.keeper.path == path.resolve():
            self.notices.say(f"{path.name} is open already.")
        else:
            self._open_stored(partial(Keeper.open, path), recovered=False, then=then)

    def open_data(self, data: Data, then: Then = None) -> None:
        """Start a new project."""

        def ready(opened: "Opened") -> None:
            document = Document(opened.project, opened.view, Keeper(self._keeper_failed))
            self._install(opened, document, then)

        self._start(data, None, ready, partial(self.open_data, then=then))

    def open_model(self, name: str, then: Then = None) -> None:
        """Start a new project on a built-in model."""

        def load(monitor: Monitor) -> SyntheticData:
            from velpick.workflows.models import load_model

            return load_model(name)

        self._cancel_opening()
        ready = partial(self.open_data, then=then)
        self._opening = self.jobs.run("line", load, ready, label=f"Opening {name}")

    def resume(self, abandoned: Abandoned) -> None:
        self._open_stored(abandoned.resume, recovered=True, then=None)

    def change_data(self, label: str, data: Data) -> None:
        """Give the project other import settings, another file or a varied model, as one edit."""
        document = self.document
        if document is None:
            return
        project = document.project
        # The velocities that suit a file follow from its offsets and times, so are found anew.
        if isinstance(data, DataFile) and getattr(project.data, "settings", None) != data.settings:
            project = replace(project, analysis=replace(project.analysis, velocities=None))
        before = document.project

        def ready(opened: "Opened") -> None:
            if document.project is not before:
                opened.survey.close()
                self.change_data(label, data)
                return
            document.changed.disconnect(self._follow_data)
            document.edit(label, opened.project)
            self._install(opened, document, None)

        self._start(data, project, ready, partial(self.change_data, label))

    def save(self, path: Path | None = None) -> None:
        if self.document is not None:
            self.document.save(path)
            self._remember(self.document)
            self.notices.clear("keeping")
            self.notices.clear("refusal")

    def give_up_changes(self) -> None:
        """The user does not want the project as it now stands saved. Later edits still count."""
        self._given_up = self.document.project if self.document else None

    def close_project(self) -> None:
        self._cancel_opening()
        self._retire(None)
        self.notices.reset()
        self.bench.set(None)

    def close(self) -> None:
        self.close_project()
        self.jobs.close()

    def _open_stored(
        self,
        take: Callable[[Callable[[str], None]], tuple[Keeper, StoredProject]],
        data: Data | None = None,
        *,
        recovered: bool,
        then: Then,
    ) -> None:
        self._cancel_opening()
        keeper, stored = take(self._keeper_failed)

        def ready(opened: "Opened") -> None:
            self._candidate = None
            view: dict[str, Any] = opened.view | dict(stored.view)
            unsaved = recovered or data is not None
            self._install(opened, Document(opened.project, view, keeper, recovered=unsaved), then)

        retry = partial(self._open_stored, take, recovered=recovered, then=then)
        self._start(data or stored.project.data, stored.project, ready, retry)
        self._candidate = keeper

    def _start(
        self,
        data: Data,
        project: Project | None,
        ready: Callable[["Opened"], None],
        retry: Callable[[DataFile], None],
    ) -> None:
        def work(monitor: Monitor) -> "Opened":
            from velpick.document.opening import open_data

            return open_data(data, project, monitor)

        def stopped(error: VelpickError | None) -> None:
            self._cancel_opening()
            # The changes were given up for something that did not open.
            self._given_up = None
            if error is not None:
                self.notices.fail(error)
                if isinstance(data, DataFile):
                    self.refusal.set(Refusal(error, data, project is not None, retry))

        self._cancel_opening()
        self.notices.clear("refusal")
        label = f"Opening {data_name(data)}"
        self._opening = self.jobs.run("line", work, ready, on_stop=stopped, label=label)

    def _cancel_opening(self) -> None:
        if self._opening is not None:
            self._opening.drop()
        if self._candidate is not None:
            self._candidate.close(discard=False)
        self._opening = self._candidate = None

    def _install(self, opened: "Opened", document: Document, then: Then) -> None:
        from velpick.document.workbench import Workbench

        self._retire(document)
        self.notices.reset()
        self.notices.warn("import", opened.survey.warnings)
        self.notices.warn("first look", opened.notes)
        if document.keeper.read_only:
            self.notices.warn(
                "keeping", ["Another window has this project. Save under a new name."]
            )
        bench = Workbench(opened.survey, document, self.notices, self.preferences, self.jobs.post)
        document.changed.connect(self._follow_data)
        self._remember(document)
        if then is not None:
            with self.notices.refusing():
                then(bench)
        self.bench.set(bench)

    def _retire(self, successor: Document | None) -> None:
        if (bench := self.bench.value) is None:
            return
        document = bench.document
        document.changed.disconnect(self._follow_data)
        bench.close()
        if document is not successor:
            document.keeper.close(discard=not self.has_unsaved_work)

    def _follow_data(self) -> None:
        """Undo and redo can cross a change of the data, whose survey must then be opened again."""
        bench = self.bench.value
        if bench is None:
            return
        document = bench.document
        if document.project.data == bench.survey.data:
            if self._opening is self._reopening:
                self._cancel_opening()
        else:
            self._start(
                document.project.data,
                document.project,
                lambda opened: self._install(opened, document, None),
                partial(self.change_data, "Change the data"),
            )
            self._reopening = self._opening

    def _remember(self, document: Document) -> None:
        data = document.project.data
        path = document.keeper.path or (data.path if isinstance(data, DataFile) else None)
        if path is not None:
            recent = dict.fromkeys([str(path), *self.preferences.value.recent])
            prefer(self.preferences, recent=tuple(recent)[:_RECENT])

    def _keeper_failed(self, message: str) -> None:
        self.jobs.post(partial(self.notices.fail, message, "keeping"))


def data_name(data: Data) -> str:
    return Path(data.path).name if isinstance(data, DataFile) else data.name
