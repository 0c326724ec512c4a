"""Makes a file's index from its headers and the user's settings."""

from dataclasses import replace

import numpy as np

from velpick.core.arrays import BoolArray
from velpick.core.checks import MAX_FILE_TRACES
from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.location import describe_location
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.io.seismic import words
from velpick.io.seismic.cache import CacheEntry
from velpick.io.seismic.columns import named_columns
from velpick.io.seismic.coordinates import find_coordinates
from velpick.io.seismic.damage import count_intact_traces, usable_traces
from velpick.io.seismic.disk import DiskFile
from velpick.io.seismic.findings import GIVEN, Findings
from velpick.io.seismic.grouping import gather_too_large, group_traces
from velpick.io.seismic.index import Index
from velpick.io.seismic.layout import Layout, evenly_spaced
from velpick.io.seismic.offsets import find_offsets
from velpick.io.seismic.recognition import recognise
from velpick.io.seismic.samples import true_float_format
from velpick.io.seismic.timing import find_timing

_INDEXED = {
    *(words.SHOT, words.CDP, words.INLINE, words.CROSSLINE, words.TRACE_KIND, words.OFFSET),
    *(words.SOURCE_X, words.SOURCE_Y, words.RECEIVER_X, words.RECEIVER_Y, words.CDP_X, words.CDP_Y),
    *(words.COORDINATE_SCALAR, words.COORDINATE_UNITS, words.RECEIVER_DATUM, words.SOURCE_DATUM),
    *(words.SOURCE_STATIC, words.RECEIVER_STATIC, words.APPLIED_STATIC, words.ELEVATION_SCALAR),
    *(words.DELAY, words.SAMPLE_COUNT, words.INTERVAL, words.TIME_SCALAR),
}
_SAMPLES_TESTED = 50_000
_FEWEST_TRACES_TESTED = 8


def index_file(data: DataFile, monitor: Monitor | None = None) -> Index:
    """The index of a file, from the cache or else from its headers.

    Raises only if no trace can be found. Anything else that is uncertain is among the findings.
    """
    file = DiskFile(data.path)
    layout = recognise(file, data.settings)
    entry = CacheEntry(file, "index", data.settings)
    if stored := entry.load():
        return Index.from_arrays(file, layout, stored)
    index = _build(file, layout, data.settings, monitor or Monitor())
    entry.store(index.as_arrays())
    return index


def _build(file: DiskFile, layout: Layout, settings: ImportSettings, monitor: Monitor) -> Index:
    findings = Findings()
    if layout.records > MAX_FILE_TRACES:
        raise SeismicFileError(
            f"{file.name} has {layout.records:,} traces, beyond the limit of {MAX_FILE_TRACES:,}. "
            "Export only the lines or gathers to be analysed."
        )
    units = _record_encoding(layout, settings, findings)
    named = {*settings.key_bytes, settings.offset_byte or words.OFFSET}
    columns = named_columns(file, layout, _INDEXED, named, monitor)
    count = count_intact_traces(file, layout, columns, findings)
    columns = {byte: column[:count] for byte, column in columns.items()}
    usable = usable_traces(layout, columns, findings)
    # The headers of dead traces may hold anything, so they get no say.
    used = usable if usable.any() else ~usable
    if layout.kind == "segy" and settings.sample_format is None:
        layout = _with_true_format(file, layout, used, findings)
    timing = find_timing(layout, columns, used, settings, findings)
    monitor.check()
    grouping = group_traces(columns, used, layout.kind, settings, findings)
    monitor.check()
    unit = DisplayUnits(units).to_si(1.0, LENGTH)
    coordinates = find_coordinates(columns, used, layout.kind, unit)
    monitor.check()
    offsets = find_offsets(columns, used, coordinates, grouping, units, settings, findings)
    geometry = grouping.geometry(columns, used, coordinates.midpoints)
    index = Index(file, layout, units, usable, timing, grouping, geometry, offsets, findings)
    if (fold := int(geometry.fold.max())) > index.most_traces:
        where = describe_location(geometry.locations[int(geometry.fold.argmax())])
        findings.warn(str(gather_too_large(fold, index.most_traces, where)))
    return index


def length_unit(data: DataFile) -> LengthUnit:
    """The unit of a file's lengths, found without indexing it."""
    layout = recognise(DiskFile(data.path), data.settings)
    return _record_encoding(layout, data.settings, Findings())


def is_unit_assumed(data: DataFile) -> bool:
    """Whether neither the file nor the user names the unit of its lengths."""
    header = recognise(DiskFile(data.path), data.settings).file_header
    return not (data.settings.units or (header and header.units))


def _record_encoding(layout: Layout, settings: ImportSettings, findings: Findings) -> LengthUnit:
    """Record the byte order, sample format and length unit, and return that unit."""
    header = layout.file_header
    findings.record("byte_order", layout.order, GIVEN if settings.byte_order else "from the file")
    origin = "from the binary header" if header else "as always in SU"
    findings.record(
        "sample_format", layout.sample_format, GIVEN if settings.sample_format else origin
    )
    stated = header.units if header else None
    if stated is None:
        origin = f"assumed: {'the header names' if header else 'SU has'} no unit"
    units = settings.units or stated or "m"
    findings.record("units", units, GIVEN if settings.units else origin)
    return units


def _with_true_format(
    file: DiskFile, layout: Layout, used: BoolArray, findings: Findings
) -> Layout:
    if layout.sample_format not in ("ibm", "ieee"):
        return layout
    numbers = np.flatnonzero(used)
    traces = max(_FEWEST_TRACES_TESTED, _SAMPLES_TESTED // layout.samples)
    blocks = layout.blocks(file, numbers[evenly_spaced(len(numbers), traces)])
    stored = np.concatenate([records[:, layout.header_bytes :].copy() for _, records in blocks])
    found = true_float_format(stored, layout.sample_format, layout.order, findings)
    return replace(layout, sample_format=found)
