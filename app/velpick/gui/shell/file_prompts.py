"""The prompts about files that the window raises itself: missing data, headers, a project."""

from functools import partial
from pathlib import Path

from velpick.document.base.project_beside import project_beside
from velpick.document.session.open_task import OpenFailure
from velpick.gui.shell.file_actions import FileActions
from velpick.gui.shell.status_bar import StatusBar
from velpick.gui.widgets.basics import listen, tool_button
from velpick.gui.widgets.notice_bar import NoticeBar
from velpick.gui.widgets.questions import Role, ask

_SETTINGS, _LOCATE = "Import settings…", "Locate…"
_BESIDE = "project beside"


def add_file_prompts(
    files: FileActions, bar: NoticeBar, status: StatusBar, *, interactive: bool
) -> None:
    """Add the buttons for file problems to the notice bar and the status bar.

    Only an `interactive` window opens dialogs by itself.
    """
    session = files.session
    bar.remedies |= {
        "import": (_SETTINGS, files.import_settings),
        "velocities": (_SETTINGS, files.import_settings),
        "lost": (_LOCATE, files.locate),
        "keeping": ("Save as…", files.save_as),
        "recovery": ("Recover…", partial(files.offer_unsaved_work, asked=True)),
    }

    def refused() -> None:
        if (refusal := session.refusal.value) is None:
            return
        if refusal.lost:
            bar.remedies["opening"] = _LOCATE, partial(files.locate, refusal)
        elif refusal.needs_settings:
            bar.remedies["opening"] = _SETTINGS, partial(files.import_settings, refusal)
        if interactive:
            session.jobs.post(partial(ask_about, refusal))

    def ask_about(refusal: OpenFailure) -> None:
        if refusal is not session.refusal.value:
            return
        with session.notices.refusing():
            if refusal.lost:
                question = f"The project's data is no longer at {refusal.data.path}."
                answers = {_LOCATE: Role.AcceptRole, "Cancel": Role.RejectRole}
                if ask(files.window, "Missing data file", question, answers) == _LOCATE:
                    files.locate(refusal)
            elif refusal.needs_settings:
                files.import_settings(refusal)

    units = tool_button(
        "metres assumed", files.import_settings, "The file names no unit. Click to say which it is"
    )
    status.addPermanentWidget(units)
    units.hide()
    listen(bar, session.refusal.changed, refused)
    listen(bar, session.bench.changed, partial(_offer_project, files, bar))
    listen(
        units,
        session.bench.changed,
        lambda: units.setVisible(session.document is not None and session.units_assumed),
    )


def _offer_project(files: FileActions, bar: NoticeBar) -> None:
    """If data was opened without a project, and one lies beside it, offer that."""
    bench, data = files.session.bench.value, files.data_file
    if bench is None or data is None or bench.document.autosave.path is not None:
        return

    def offer(path: Path | None) -> None:
        if path is not None and bench.document.autosave.path is None:
            bar.remedies[_BESIDE] = "Open the project", partial(files.open, path)
            bench.notices.warn(
                _BESIDE, [f"The project {path.name} holds earlier work on this data."]
            )
            bar.bring_forward(_BESIDE)
            bench.document.saved.connect(partial(bench.notices.clear, _BESIDE))

    bench.jobs.run("ahead", lambda _: project_beside(Path(data.path)), offer)
