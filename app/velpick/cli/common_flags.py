"""The flags that several commands share: the data, conditioning, picks, workers and output.

    @click.command()
    @seismic_input
    @picks_flags("--picks", "The velocities.")
    @worker_flags
    def command(seismic: SeismicInput, picks: PicksInput | None, workers: Workers) -> None:
        with seismic.open(picks, outputs=[...]) as opened: ...

The flags of scans are in `scan_flags`.
"""

from pathlib import Path
from typing import Any

import click

from velpick.cli.input_flags import InputFlags, input_flags
from velpick.cli.open_inputs import PicksInput, SeismicInput
from velpick.cli.setting_flags import Decorator, flag_group, flags_for, given, setting_flag
from velpick.core.conditioning import Conditioning
from velpick.core.errors import OutputError, SettingError
from velpick.core.location import Location, parse_location
from velpick.core.settings import declared
from velpick.core.statics import TO_DATUM
from velpick.core.units import LengthUnit, TimeUnit
from velpick.io.picks import WRITABLE_FORMATS
from velpick.io.picks.parsing.table import UNITS_BESIDE_DATA, TableSettings
from velpick.workflows.runner.workers import Workers

PATH = click.Path(path_type=Path, readable=False)
"""Checks nothing: whoever opens the file can say better what is wrong with it."""


def location(text: object) -> Location:
    """The location in a flag's text: the click type of `LOC`."""
    return parse_location(str(text))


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
    file: tuple[Path, ...],
    flags: InputFlags,
    bandpass: tuple[float | None, float | None] | None = None,
    fence: Path | None = None,
    **conditioning: Any,
) -> SeismicInput:
    typed = given(**conditioning)
    if bandpass is not None:
        typed["low_cut"], typed["high_cut"] = bandpass
    if typed.get("demultiple") == 0:
        typed["demultiple"] = None
    return SeismicInput(file, flags, typed, fence)


_FILE = click.argument("file", type=PATH, nargs=-1, required=True)

datum_input = flag_group(
    "seismic",
    _seismic,
    file=_FILE,
    flags=input_flags,
    **{
        name: setting_flag(declared(Conditioning)[name])
        for name in ("datum", "replacement_velocity")
    },
)
"""Adds FILE, the input flags and those of the datum, and passes `seismic: SeismicInput`."""

to_datum_flag = click.option("--to-datum", is_flag=True, help=TO_DATUM.help)
"""Adds --to-datum, and passes `to_datum: bool`."""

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
        help="Zero-phase band-pass, in Hz. Either corner may be left empty.",
    ),
    statics=click.option(
        "--statics",
        type=PATH,
        metavar="TABLE",
        help="Apply these residual statics: a table from `velpick statics`, or a project's.",
    ),
    **flags_for(Conditioning, but=("supergather", "low_cut", "high_cut", "demultiple")),
    demultiple=setting_flag(
        declared(Conditioning)["demultiple"],
        help="Remove the multiples: what is slower than this share of the fence, such as 94. "
        "0 switches a project's removal off.",
    ),
    fence=click.option(
        "--fence",
        type=PATH,
        metavar="TABLE",
        help="The velocities for --demultiple. By default those of --picks or --guide.",
    ),
)
"""`datum_input`, with all the conditioning flags."""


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
        time_unit=setting_flag(declared(TableSettings)["time_unit"]),
        pick_units=setting_flag(
            UNITS_BESIDE_DATA,
            help="The length unit of the table's velocities; by default its own, or the data's.",
        ),
    )


worker_flags = flag_group(
    "workers",
    Workers,
    jobs=setting_flag(declared(Workers)["jobs"]),
    scheduler=setting_flag(declared(Workers)["scheduler"], type=str, metavar="ADDRESS"),
)
"""Adds --jobs and --scheduler, and passes `workers: Workers`."""


table_format_flag = click.option(
    "--to",
    "target",
    type=click.Choice([entry.name for entry in WRITABLE_FORMATS]),
    help="The output's format. By default its extension decides, or else it is csv.",
)
"""Adds --to, and passes `target: str | None`."""


def _check_folder_exists(
    _context: click.Context, _flag: click.Parameter, path: Path | None
) -> Path | None:
    """Refuse an output whose folder is missing before the work, which may take hours."""
    if path is not None and not path.parent.is_dir():
        raise OutputError(
            f"Cannot write {path}: the folder {path.parent} does not exist. Make it, or choose "
            "another."
        )
    return path


def output_flag(help: str, metavar: str = "OUT", flags: tuple[str, ...] = ()) -> Decorator:
    """Adds -o, and passes `output: Path`. A FOLDER is made, along with those above it.

    With other `flags` it is a second output, which may be left out.
    """
    check = None if metavar == "FOLDER" else _check_folder_exists
    return click.option(
        *(flags or ("-o", "--output")),
        type=PATH,
        metavar=metavar,
        required=not flags,
        callback=check,
        help=help,
    )
