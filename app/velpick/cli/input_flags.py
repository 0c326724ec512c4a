"""The flags that say how a seismic file is read, shared by every command that reads one."""

import os
from dataclasses import dataclass, replace
from typing import Any

import click

from velpick.cli.setting_flags import flag_group, flags_for, given, in_si, setting_flag
from velpick.core.import_settings import COMPONENTS, SAMPLE_FORMATS, ImportSettings, Offsets
from velpick.core.settings import declared
from velpick.core.source import DataFile
from velpick.core.units import LENGTH, DisplayUnits, without_residue

_SETTINGS = declared(ImportSettings)


@dataclass(frozen=True)
class InputFlags:
    """The input flags that were given, as typed: milliseconds, and the data's own length unit."""

    given: dict[str, Any]

    def data_file(self, path: str | os.PathLike[str]) -> DataFile:
        """The file with these settings, in seconds and metres."""
        values = in_si(_SETTINGS, self.given)
        values |= {name: without_residue(values[name]) for name in values.keys() & {"dt", "delay"}}
        data = DataFile(os.fsdecode(path), ImportSettings(**values))
        offsets, size = data.settings.offsets, data.settings.bin_size
        if not isinstance(offsets, tuple) and size is None:
            return data
        from velpick.io.seismic import length_unit

        units = DisplayUnits(length_unit(data))
        if isinstance(offsets, tuple):
            offsets = units.to_si(offsets[0], LENGTH), units.to_si(offsets[1], LENGTH)
        size = size and units.to_si(size, LENGTH)
        return replace(data, settings=replace(data.settings, offsets=offsets, bin_size=size))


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


# These take more than their declared choices.
_TEXT_FLAGS: dict[str, dict[str, Any]] = {
    "sample_format": {
        "metavar": "NAME",
        "help": f"The samples' format: {', '.join(SAMPLE_FORMATS)}.",
    },
    "key": {
        "metavar": "KEY",
        "help": "What groups traces: cdp, shot, inline-crossline, header words as BYTE[,BYTE], or "
        "midpoint, which bins a 2-D line by its coordinates.",
    },
    "component": {
        "metavar": "NAME",
        "help": f"The component to use: {', '.join(COMPONENTS)}, or all together.",
    },
    "offsets": {
        "metavar": "FROM",
        "callback": _offsets,
        "help": "The source of offsets: header, coordinates, or FIRST,STEP along each gather.",
    },
}

input_flags = flag_group(
    "flags",
    lambda **typed: InputFlags(given(**typed)),
    **flags_for(ImportSettings)
    | {name: setting_flag(_SETTINGS[name], type=str, **own) for name, own in _TEXT_FLAGS.items()},
)
"""Adds the input flags, and passes `flags: InputFlags`."""
