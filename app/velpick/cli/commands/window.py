"""`velpick [FILE or PROJECT]`: opens the window."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from velpick.cli.common_flags import PATH, location, picks_flags, seismic_input
from velpick.cli.open_inputs import PicksInput, SeismicInput
from velpick.cli.plugin_flags import plugin_flag
from velpick.cli.setting_flags import with_flag_names
from velpick.core.errors import OutputError, SettingError
from velpick.core.location import Location
from velpick.core.source import DataFile, SyntheticData
from velpick.gui.qt_startup import application
from velpick.gui.shell.workspaces import WORKSPACES
from velpick.io.atomic import refuse_replacing
from velpick.io.data_files import data_file
from velpick.io.project.file import is_project, read_project
from velpick.workflows.projects import applied_to
from velpick.workflows.tables.importing import ImportOptions, apply_import, import_table

# The window must show before anything loads the compiler.
if TYPE_CHECKING:
    from velpick.document.session.session import Session
    from velpick.document.workbench import Workbench


@click.command("window")
@seismic_input
@click.option("--demo", is_flag=True, help="Open a synthetic marine line.")
@picks_flags("--picks", "Load a pick table, or a project's picks and settings.")
@click.option("--at", type=location, metavar="LOC", help="Start at this CDP, or INLINE/CROSSLINE.")
@click.option(
    "--workspace",
    type=click.Choice(list(WORKSPACES), case_sensitive=False),
    help="The workspace to start in.",
)
@plugin_flag
@click.option(
    "--screenshot", type=PATH, metavar="OUT.png", help="Save a picture of the window, and exit."
)
def command(
    seismic: SeismicInput,
    demo: bool,
    picks: PicksInput | None,
    at: Location | None,
    workspace: str | None,
    plugins: tuple[Path, ...],
    screenshot: Path | None,
) -> None:
    """Open FILE, which holds gathers or a project, in the window.

    Several files, or a folder of them, are opened as one survey.
    """
    file = next(iter(seismic.paths), None)
    if file and demo:
        raise SettingError("--demo brings its own data. Give either that or a file.")
    if seismic.flags.given and (not file or is_project(file)):
        raise SettingError(
            "Input flags describe a seismic file. Give one; a project keeps its own, which are "
            "changed in File > Import settings."
        )
    acting = picks or at is not None or workspace or seismic.conditioning or seismic.fence
    if acting and not (file or demo):
        raise SettingError("These flags need data to act on. Give a file, or --demo.")
    if screenshot is not None:
        if screenshot.suffix.lower() != ".png":
            raise OutputError(f"A screenshot is a PNG. End {screenshot} in .png.")
        refuse_replacing(screenshot, [*seismic.paths, *([picks.path] if picks else [])])
    application(windowless=screenshot is not None)
    from velpick.gui.shell.launch import run_window, take_screenshot

    start = _StartupRequest(seismic, demo, picks, at, workspace, plugins)
    if screenshot is None:
        sys.exit(run_window(start))
    take_screenshot(start, screenshot)


next(parameter for parameter in command.params if parameter.name == "file").required = False


@dataclass(frozen=True)
class _StartupRequest:
    """Opens in a new window the data, picks and location that the command line names."""

    seismic: SeismicInput
    demo: bool
    picks: PicksInput | None
    at: Location | None
    workspace: str | None
    plugins: tuple[Path, ...]

    def __call__(self, session: "Session") -> None:
        from velpick.gui.widgets.plugins import watch_plugin

        for plugin in self.plugins:
            watch_plugin(plugin)
        file = next(iter(self.seismic.paths), None)
        if self.demo:
            session.open_data("demo", self._arrange)
        elif file and is_project(file):
            session.open(file, self._arrange)
        elif file:
            data: DataFile | SyntheticData = data_file(
                [each.absolute() for each in self.seismic.paths]
            )
            if self.picks and is_project(self.picks.path):
                data = applied_to(read_project(self.picks.path).project, data)[0].data
            session.open_data(self.seismic.with_flags(data), self._arrange)

    def _arrange(self, bench: "Workbench") -> None:
        if self.workspace is not None:
            bench.document.view["workspace"] = self.workspace
        if self.at is not None:
            bench.go_to(self.at)
        if self.picks is not None:
            self._load_picks(bench, self.picks)
        if self.seismic.conditioning or self.seismic.fence:
            self._condition(bench)
        if bench.document.autosave.path is None:
            bench.document.start_here()

    def _condition(self, bench: "Workbench") -> None:
        project, seismic = bench.project, self.seismic
        notes: list[str] = []
        flagged = replace(project.conditioning, **seismic.changes(bench.display_units))
        flagged = seismic.with_fence(flagged, bench.survey, project.picks, self.picks, notes)
        bench.document.imported += [seismic.fence.absolute()] if seismic.fence else []
        bench.edit("Apply the flags", replace(project, conditioning=flagged))
        bench.notices.warn("fence table", map(with_flag_names, notes))

    def _load_picks(self, bench: "Workbench", picks: PicksInput) -> None:
        from velpick.document.project.adapt_to_data import adapted_to

        path = picks.path
        bench.document.imported.append(path.absolute())
        if is_project(path):
            own, source = bench.project, read_project(path).project
            bench.document.imported += source.data.files
            other, notes = applied_to(source, own.data)
            analysis = other.analysis if other.analysis.velocities else own.analysis
            project = adapted_to(replace(other, analysis=analysis), bench.survey, notes)
        else:
            options = ImportOptions(units=picks.units, time_unit=picks.time_unit)
            table = import_table(path, options, bench.survey, anywhere=bench.location)
            project, notes = apply_import(bench.project, table, "merge"), list(table.notes)
        bench.edit(f"Import {path.name}", project)
        # They are about the flags that the window was started with, and not about its forms.
        bench.notices.warn("table", map(with_flag_names, notes))
