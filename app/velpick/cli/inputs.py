"""What the commands that work on seismic data share: their flags, and opening what those name.

    @click.command()
    @seismic_input
    @picks_flags("--picks", "The velocities.", required=True)
    @worker_flags
    def command(seismic: SeismicInput, picks: PicksInput | None, workers: Workers) -> None:
        with seismic.open(picks, outputs=[...]) as opened: ...

The flags of scans are in `scan_flags`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click
import numpy as np

from velpick.cli.input_flags import InputFlags, input_flags
from velpick.cli.progress import progress_bar
from velpick.core.analysis import Analysis
from velpick.core.conditioning import Conditioning
from velpick.core.errors import PickTableError, SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry, Location, format_location, parse_location
from velpick.core.project import Project
from velpick.core.source import DataFile, SyntheticData
from velpick.core.units import METRES_PER, SECONDS_PER, LengthUnit, TimeUnit
from velpick.io.atomic import refuse_replacing
from velpick.io.fingerprint import file_fingerprint
from velpick.workflows.projects import is_project, read_project
from velpick.workflows.runner import Workers
from velpick.workflows.survey import Survey, open_survey
from velpick.workflows.tables import ImportOptions, import_table, located_on

Callback: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callback], Callback]

PATH = click.Path(path_type=Path, readable=False)
"""Checks nothing: whoever opens the file can say better what is wrong with it."""


def flag_group(name: str, make: Callable[..., object], **flags: Decorator) -> Decorator:
    """A decorator that adds `flags`, and passes `make` of their values as the keyword `name`."""

    def decorate(callback: Callback) -> Callback:
        @wraps(callback)
        def grouped(**values: Any) -> Any:
            own = {key: values.pop(key) for key in flags}
            return callback(**values, **{name: make(**own)})

        decorated: Callback = grouped
        for flag in reversed(flags.values()):
            decorated = flag(decorated)
        return decorated

    return decorate


def location(text: object) -> Location:
    """The type of a flag that takes `LOC`."""
    return parse_location(str(text))


def seconds(milliseconds: float | None) -> float | None:
    return None if milliseconds is None else milliseconds / 1000


@dataclass(frozen=True)
class PicksInput:
    """A pick table or a project, with what the flags say of a table's units."""

    path: Path
    time_unit: TimeUnit | None
    units: LengthUnit | None


@dataclass(frozen=True)
class Opened:
    """The survey, and what a project and the flags say about it.

    `conditioning` is the project's under the flags, and `asked` that of the flags alone. `picks`
    are located as the survey is. `inputs` are the files that no output may replace.
    """

    survey: Survey
    conditioning: Conditioning
    asked: Conditioning
    analysis: Analysis
    picks: VelocityField
    inputs: tuple[Path, ...]

    @property
    def metres(self) -> float:
        """The metres in the length unit of the flags."""
        return METRES_PER[self.survey.units]

    def locate(self, at: Location | None) -> Location:
        """The survey's own name for a location. None stands for its only gather."""
        geometry = self.survey.geometry
        if at is not None:
            return geometry.locations[geometry.position(at)]
        if len(geometry) > 1:
            raise SettingError(
                f"The data has {len(geometry)} gathers, {_ends(geometry.locations)}. "
                "Choose one with --at."
            )
        return geometry.locations[0]


@dataclass(frozen=True)
class SeismicInput:
    """FILE, which may be a project, with the input and the conditioning flags."""

    path: Path
    flags: InputFlags
    conditioning: dict[str, Any]

    @contextmanager
    def open(
        self, picks: PicksInput | None = None, outputs: Iterable[Path] = ()
    ) -> Iterator[Opened]:
        """Open everything, having made sure that none of the `outputs` is an input.

        The survey's warnings are issued, those that arise in the block at its end.
        """
        asked = Conditioning(**self.conditioning)
        own, other = _project(self.path), _project(picks.path) if picks else None
        data, conditioning = self._data(own, other)
        paths = [self.path, *([picks.path] if picks else [])]
        inputs = (*paths, *([Path(data.path)] if isinstance(data, DataFile) else []))
        for output in outputs:
            refuse_replacing(output, inputs)
        with progress_bar("Reading headers") as monitor:
            survey = open_survey(data, monitor)
        with survey:
            warn(*(issued := tuple(survey.warnings)))
            conditioning = replace(conditioning, **self.conditioning)
            conditioning.check(survey.axis)
            project = other or own
            if picks and not other:
                field = _table(picks, survey)
            else:
                field = project.picks if project else VelocityField()
            if picks and not field:
                raise PickTableError(f"{picks.path} holds no picks. Pick a location first.")
            analysis = project.analysis if project else Analysis()
            field = located_on(field, survey.geometry)
            _warn_if_elsewhere(field, survey.geometry)
            yield Opened(survey, conditioning, asked, analysis, field, inputs)
            warn(*(text for text in survey.warnings if text not in issued))

    def _data(
        self, own: Project | None, other: Project | None
    ) -> tuple[DataFile | SyntheticData, Conditioning]:
        """What to open, and the conditioning that a project has for it."""
        data = own.data if own else DataFile(str(self.path))
        project = other or own
        conditioning = project.conditioning if project else Conditioning()
        if other and _same_traces(other.data, data):
            if isinstance(data, DataFile) and isinstance(other.data, DataFile):
                data = replace(data, settings=other.data.settings)
        elif other:
            settings = other.data.settings if isinstance(other.data, DataFile) else ImportSettings()
            if conditioning.kills or settings != ImportSettings():
                warn(
                    f"The project was made on other data than {self.path}, so its import "
                    "settings and killed traces are not used. Give input flags if need be."
                )
            conditioning = replace(conditioning, kills=frozenset())
        if isinstance(data, SyntheticData):
            if self.flags.given:
                raise SettingError("This project's data is a model. Leave the input flags out.")
            return data, conditioning
        flagged = vars(self.flags.data_file(data.path).settings)
        given = {name: value for name, value in flagged.items() if value is not None}
        return replace(data, settings=replace(data.settings, **given)), conditioning


def _project(path: Path) -> Project | None:
    return read_project(path).project if is_project(path) else None


def _same_traces(one: DataFile | SyntheticData, other: DataFile | SyntheticData) -> bool:
    """Whether two files are one, or a copy of each other as far as can cheaply be told."""
    if not isinstance(one, DataFile) or not isinstance(other, DataFile):
        return one == other
    first, second = Path(one.path), Path(other.path)
    try:
        return file_fingerprint(first) == file_fingerprint(second)
    except OSError:
        return first.name == second.name


def _table(picks: PicksInput, survey: Survey) -> VelocityField:
    options = ImportOptions(units=picks.units, time_unit=picks.time_unit)
    try:
        table = import_table(picks.path, options, survey)
    except PickTableError as error:
        if error.setting != "at":
            raise
        # One function without a location holds everywhere, as it does for sunmo.
        table = import_table(picks.path, replace(options, at=survey.locations[0]), survey)
    warn(*table.notes)
    return table.field


def _warn_if_elsewhere(field: VelocityField, geometry: Geometry) -> None:
    """Picks beside the data are most likely another line's. One function may serve any line."""
    if len(field) < 2:
        return
    picked, gathers = np.array(field.locations), np.array(geometry.locations)
    if np.any(
        (picked.min(axis=0) > gathers.max(axis=0)) | (picked.max(axis=0) < gathers.min(axis=0))
    ):
        warn(
            f"The picks, {_ends(field.locations)}, all lie outside the data, "
            f"{_ends(geometry.locations)}, so their nearest edge is used throughout. Check that "
            "they belong to it."
        )


def _ends(locations: Sequence[Location]) -> str:
    return f"from {format_location(locations[0])} to {format_location(locations[-1])}"


def _band(text: object) -> tuple[float | None, float | None]:
    corners = str(text).split(",")
    try:
        low, high = (float(corner) if corner.strip() else None for corner in corners)
    except ValueError:
        raise ValueError(f"{text!r} is not LOW,HIGH. Give two frequencies, such as 8,60.") from None
    return low or None, high


def _counts(text: object) -> tuple[int, int]:
    along, comma, across = str(text).partition(",")
    try:
        return int(along), int(across) if comma else 1
    except ValueError:
        raise ValueError(f"{text!r} is no number of CMPs. Give a whole number.") from None


def _seismic(
    file: Path,
    flags: InputFlags,
    supergather: tuple[int, int] | None = None,
    bandpass: tuple[float | None, float | None] | None = None,
    agc: float | None = None,
) -> SeismicInput:
    changes: dict[str, Any] = {}
    if supergather is not None:
        changes["supergather"] = supergather
    if bandpass is not None:
        changes["low_cut"], changes["high_cut"] = bandpass
    if agc is not None:
        changes["agc"] = seconds(agc)
    return SeismicInput(file, flags, changes)


_FILE = click.argument("file", type=PATH)

plain_input = flag_group("seismic", _seismic, file=_FILE, flags=input_flags)
"""Adds FILE and the input flags, and passes `seismic: SeismicInput`."""

seismic_input = flag_group(
    "seismic",
    _seismic,
    file=_FILE,
    flags=input_flags,
    supergather=click.option(
        "--supergather",
        type=_counts,
        metavar="N",
        help="Join N CMPs along the line; in 3-D, N,M joins N crosslines by M inlines.",
    ),
    bandpass=click.option(
        "--bandpass",
        type=_band,
        metavar="LOW,HIGH",
        help="Zero-phase band-pass, in Hz. Either may be left empty.",
    ),
    agc=click.option("--agc", type=float, metavar="MS", help="Automatic gain in this window."),
)
"""`plain_input`, with the conditioning flags too."""


def picks_flags(flag: str, help: str, *, required: bool = False) -> Decorator:
    """Adds `flag`, such as --picks or --guide, and passes `picks: PicksInput | None`."""

    def make(
        table: Path | None, time_unit: TimeUnit | None, pick_units: LengthUnit | None
    ) -> PicksInput | None:
        if table is None and (time_unit or pick_units):
            raise SettingError(f"--time-unit and --pick-units describe a table. Give {flag} too.")
        return None if table is None else PicksInput(table, time_unit, pick_units)

    return flag_group(
        "picks",
        make,
        table=click.option(flag, "table", type=PATH, metavar="TABLE", required=required, help=help),
        time_unit=click.option(
            "--time-unit", type=click.Choice(list(SECONDS_PER)), help="The unit of its times."
        ),
        pick_units=click.option(
            "--pick-units",
            type=click.Choice(list(METRES_PER)),
            help="The length unit of its velocities; by default its own, or else the data's.",
        ),
    )


worker_flags = flag_group(
    "workers",
    Workers,
    jobs=click.option("--jobs", type=int, metavar="N", help="Threads; by default one per core."),
    scheduler=click.option(
        "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."
    ),
)
"""Adds --jobs and --scheduler, and passes `workers: Workers`."""


def output_flag(help: str, metavar: str = "OUT") -> Decorator:
    """Adds -o, and passes `output: Path`."""
    return click.option("-o", "--output", type=PATH, metavar=metavar, required=True, help=help)
