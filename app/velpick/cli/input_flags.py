"""The flags that say how a seismic file is read, shared by every command that reads one."""

import functools
import os
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, TypeVar

import click

from velpick.core.import_settings import SAMPLE_FORMATS, ImportSettings, Offsets
from velpick.core.source import DataFile
from velpick.core.units import METRES_PER, LengthUnit, without_residue

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class InputFlags:
    """The flags as typed: milliseconds, and lengths in the data's own unit."""

    dt: float | None = None
    delay: float | None = None
    units: LengthUnit | None = None
    byte_order: Literal["big", "little"] | None = None
    sample_format: str | None = None
    key: str | None = None
    offsets: Offsets | None = None
    offset_byte: int | None = None
    offset_scale: float | None = None

    @property
    def given(self) -> bool:
        return self != InputFlags()

    def data_file(self, path: str | os.PathLike[str]) -> DataFile:
        """The file with these settings, in seconds and metres."""
        times: dict[str, Any] = {"dt": _seconds(self.dt), "delay": _seconds(self.delay)}
        data = DataFile(os.fsdecode(path), ImportSettings(**(vars(self) | times)))
        if not isinstance(self.offsets, tuple):
            return data
        from velpick.workflows.seismic_files import length_unit

        first, step = (length * METRES_PER[length_unit(data)] for length in self.offsets)
        return replace(data, settings=replace(data.settings, offsets=(first, step)))


def _seconds(milliseconds: float | None) -> float | None:
    return None if milliseconds is None else without_residue(milliseconds / 1000)


def _offsets(_context: click.Context, _flag: click.Parameter, text: str | None) -> Offsets | None:
    match text:
        case None | "header" | "coordinates":
            return text
    try:
        first, step = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter(
            f"give header, coordinates, or FIRST,STEP such as 100,25; not {text!r}."
        ) from None
    return first, step


_OPTIONS = (
    click.option("--dt", type=float, metavar="MS", help="Sample interval."),
    click.option("--delay", type=float, metavar="MS", help="Time of every trace's first sample."),
    click.option("--units", type=click.Choice(list(METRES_PER)), help="The data's length unit."),
    click.option("--byte-order", type=click.Choice(["big", "little"]), help="The file's order."),
    click.option("--sample-format", metavar="NAME", help=f"One of {', '.join(SAMPLE_FORMATS)}."),
    click.option(
        "--key",
        metavar="KEY",
        help="What groups traces: cdp, shot, inline-crossline, or header words as BYTE[,BYTE].",
    ),
    click.option(
        "--offsets",
        metavar="FROM",
        callback=_offsets,
        help="header, coordinates, or FIRST,STEP along the traces of each gather.",
    ),
    click.option(
        "--offset-byte", type=int, metavar="BYTE", help="The header word that holds the offset."
    ),
    click.option("--offset-scale", type=float, metavar="FACTOR", help="Multiplies the offsets."),
)


def input_flags(command: Callable[..., _Result]) -> Callable[..., _Result]:
    """Adds the input flags to a command, which receives them together as `flags`."""

    @functools.wraps(command)
    def with_flags(*args: Any, **options: Any) -> _Result:
        flags = InputFlags(**{flag.name: options.pop(flag.name) for flag in fields(InputFlags)})
        return command(*args, flags=flags, **options)

    decorated: Callable[..., _Result] = with_flags
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
