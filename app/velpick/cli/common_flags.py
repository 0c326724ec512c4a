"""What the commands that work on seismic data share: their flags.

    @click.command()
    @seismic_input
    @picks_flags("--picks", "The velocities.")
    @worker_flags
    def command(seismic: SeismicInput, picks: PicksInput | None, workers: Workers) -> None:
        with seismic.open(picks, outputs=[...]) as opened: ...

The flags of scans are in `scan_flags`.
"""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click

from velpick.cli.input_flags import InputFlags, input_flags
from velpick.cli.open_inputs import Opened, PicksInput, SeismicInput
from velpick.core.errors import OutputError, SettingError
from velpick.core.location import Location, parse_location
from velpick.core.units import METRES_PER, SECONDS_PER, LengthUnit, TimeUnit
from velpick.workflows.runner.local import Workers
from velpick.workflows.tables.api import WRITABLE_FORMATS

__all__ = [
    "PATH",
    "Decorator",
    "Opened",
    "PicksInput",
    "SeismicInput",
    "flag_group",
    "location",
    "output_flag",
    "picks_flags",
    "plain_input",
    "seconds",
    "seismic_input",
    "table_format_flag",
    "worker_flags",
]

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


def picks_flags(flag: str, help: str) -> Decorator:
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
        table=click.option(flag, "table", type=PATH, metavar="TABLE", help=help),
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


table_format_flag = click.option(
    "--to",
    "target",
    type=click.Choice([entry.name for entry in WRITABLE_FORMATS]),
    help="The output's format. By default its extension decides, or else it is csv.",
)
"""Adds --to, and passes `target: str | None`."""


def _in_a_folder(_context: click.Context, _flag: click.Parameter, path: Path) -> Path:
    """Said before the work, which may take hours."""
    if not path.parent.is_dir():
        raise OutputError(
            f"Cannot write {path}: the folder {path.parent} does not exist. Make it, or choose "
            "another."
        )
    return path


def output_flag(help: str, metavar: str = "OUT") -> Decorator:
    """Adds -o, and passes `output: Path`. A FOLDER is made, along with those above it."""
    check = None if metavar == "FOLDER" else _in_a_folder
    return click.option(
        "-o", "--output", type=PATH, metavar=metavar, required=True, callback=check, help=help
    )
