"""`velpick info`: what was read from a seismic file, and what was assumed."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from velpick.cli.input_flags import InputFlags, input_flags
from velpick.cli.open_inputs import SeismicInput
from velpick.cli.progress import printable, progress_bar
from velpick.cli.setting_flags import with_flag_names
from velpick.core.errors import SettingError, warn
from velpick.core.location import format_location
from velpick.core.source import DataFile
from velpick.core.units import LENGTH, METRIC, TIME, DisplayUnits, without_residue
from velpick.io.data_files import data_file
from velpick.io.project.file import is_project, read_project
from velpick.io.seismic import SeismicPreview, is_unit_assumed, preview_seismic
from velpick.io.seismic.structure.findings import GIVEN

_SETTINGS = {
    "dt": "Sample interval",
    "delay": "First sample",
    "units": "Length unit",
    "key": "Grouped by",
    "bin_size": "Bin size",
    "offsets": "Offsets from",
    "component": "Component",
    "header_floats": "Header floats",
    "sample_format": "Sample format",
    "byte_order": "Byte order",
    "statics": "Statics",
}
# What nearly every file has, and so needs no row.
_ORDINARY = ("unnamed", "none")


@click.command("info")
@click.argument("file", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with times in seconds.")
@click.option("--headers", is_flag=True, help="Also print the text, binary and trace headers.")
@input_flags
def command(file: tuple[str, ...], as_json: bool, headers: bool, flags: InputFlags) -> None:
    """Describe a SEG-Y or SU file, or a project's: what was read, and what was assumed."""
    seismic = SeismicInput(tuple(map(Path, file)), flags, {})
    stored = read_project(seismic.path) if is_project(seismic.path) else None
    data = seismic.with_flags(stored.project.data if stored else data_file(file))
    if not isinstance(data, DataFile):
        raise SettingError(f"The data of {file[0]} is a model, with no headers. Give a file.")
    notes = stored.notes if stored else ()
    warn(*notes)
    with progress_bar("Indexing") as monitor:
        preview = preview_seismic(data, monitor)
    if preview.refusal is not None and preview.traces is None:
        raise preview.refusal
    summary: dict[str, Any] = {"file": data.path, "files": len(data.files)} | summarise(preview)
    summary["warnings"][:0] = notes
    if as_json:
        if headers:
            summary["text_header"] = preview.text
            summary["binary_header"] = [
                # Junk in revision 2's interval may be NaN, which JSON does not have.
                vars(each) | {"value": each.value if math.isfinite(each.value) else None}
                for each in preview.binary
            ]
            summary["trace_headers"] = [vars(word) for word in preview.words]
        click.echo(json.dumps(summary, indent=2))
    else:
        lines = [f"{label:<17}{value}" for label, value in _rows(summary, preview, data)]
        lines += _header_lines(preview) if headers else []
        click.echo("\n".join(map(printable, lines)))
    warn(*preview.warnings)


def summarise(preview: SeismicPreview) -> dict[str, Any]:
    """The preview as JSON values: seconds, offsets in the data's own unit, None where unknown."""
    geometry = preview.geometry
    offsets: list[float | None] = [None, None]
    if preview.offset_range is not None and preview.units is not None:
        units = DisplayUnits(preview.units)
        offsets = [without_residue(units.from_si(end, LENGTH)) for end in preview.offset_range]
    return {
        "format": preview.format,
        "traces": preview.traces,
        "dead_traces": preview.dead_traces,
        "samples": preview.samples,
        "domain": preview.domain,
        "dt": preview.dt,
        "t_first": preview.t_first,
        "gathers": geometry and len(geometry),
        "first_location": geometry and geometry.locations[0],
        "last_location": geometry and geometry.locations[-1],
        "fold_min": geometry and int(geometry.fold.min()),
        "fold_max": geometry and int(geometry.fold.max()),
        "offset_min": offsets[0],
        "offset_max": offsets[1],
        "units": preview.units,
        "settings": {name: vars(reading) for name, reading in preview.readings.items()},
        "warnings": list(map(with_flag_names, preview.warnings)),
    }


def _rows(
    summary: dict[str, Any], preview: SeismicPreview, data: DataFile
) -> Iterator[tuple[str, object]]:
    dead, samples = summary["dead_traces"], summary["samples"]
    first, last = (format_location(summary[end]) for end in ("first_location", "last_location"))
    yield "File", summary["file"] + f", and {len(data.more):,} more" * bool(data.more)
    yield "Format", summary["format"]
    is_plain = preview.readings["component"].value == "unnamed"
    unused = "dead or auxiliary" if is_plain else "dead, auxiliary or of another component"
    yield "Traces", f"{summary['traces']}" + (f" ({dead} {unused})" if dead else "")
    if preview.dt is not None and preview.t_first is not None:
        end = preview.t_first + (samples - 1) * preview.dt
        samples = f"{samples}, from {METRIC.format_range(preview.t_first, end, TIME)}"
    yield "Samples", samples if preview.domain == "time" else f"{samples}, in {preview.domain}"
    yield "Gathers", f"{summary['gathers']}, at {_span(first, last)}"
    yield "Fold", _span(summary["fold_min"], summary["fold_max"])
    if preview.offset_range is not None:
        low, high = (f"{summary[end]:g}" for end in ("offset_min", "offset_max"))
        yield "Offsets", f"{_span(low, high)} {preview.units}"
    for setting, label in _SETTINGS.items():
        reading = preview.readings.get(setting)
        if setting == "component" and preview.domain != "time":
            continue
        if reading and (reading.value not in _ORDINARY or reading.origin == GIVEN):
            if setting == "units" and is_unit_assumed(data):
                reading = replace(reading, origin=f"{reading.origin}; see --units")
            yield label, reading


def _header_lines(preview: SeismicPreview) -> Iterator[str]:
    if preview.binary:
        yield from ["", "Text header", *preview.text.splitlines(), "", "Binary header"]
        yield from (f"{each.byte:>7}  {each.name:<40}{each.value}" for each in preview.binary)
    yield from ["", "Trace header words that are not zero, in a sample of the traces"]
    for word in preview.words:
        if word.low or word.high:
            place = f"{word.byte}-{word.byte + word.size - 1}"
            yield f"{place:>7}  {word.name:<40}{_span(word.low, word.high)}"


def _span(low: object, high: object) -> str:
    return f"{low}" if low == high else f"{low} to {high}"
