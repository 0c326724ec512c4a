"""Makes a file's index from its headers and the user's settings."""

from dataclasses import replace

import numpy as np

from velpick.core.arrays import BoolArray
from velpick.core.checks import MAX_FILE_TRACES
from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.core.units import LENGTH, DisplayUnits, LengthUnit
from velpick.io.seismic.binning import midpoint_bins
from velpick.io.seismic.carrying import carried_words
from velpick.io.seismic.coordinates import Coordinates, find_coordinates
from velpick.io.seismic.damage import count_intact_traces, usable_traces
from velpick.io.seismic.float_words import with_floats_read
from velpick.io.seismic.gather_checks import GatherChecks, without_junk_centres
from velpick.io.seismic.grouping import gather_too_large, group_traces, grouped_by
from velpick.io.seismic.index import Index
from velpick.io.seismic.joining import opened_files
from velpick.io.seismic.offsets import find_offsets, warn_if_implausible
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.cache import CacheEntry
from velpick.io.seismic.structure.columns import Columns, named_columns
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.framing import unframed_file
from velpick.io.seismic.structure.layout import Layout, evenly_spaced
from velpick.io.seismic.structure.lengths import with_changing_lengths
from velpick.io.seismic.structure.recognition import recognise
from velpick.io.seismic.structure.samples import is_swapped, true_float_format, warn_if_impossible
from velpick.io.seismic.timing import find_timing
from velpick.io.seismic.trace_kinds import find_domain, other_components

INDEXED = {
    *(words.SHOT, words.CDP, words.INLINE, words.CROSSLINE, words.TRACE_KIND, words.OFFSET),
    *(words.SOURCE_X, words.SOURCE_Y, words.RECEIVER_X, words.RECEIVER_Y, words.CDP_X, words.CDP_Y),
    *(words.COORDINATE_SCALAR, words.COORDINATE_UNITS, words.RECEIVER_DATUM, words.SOURCE_DATUM),
    *(words.SOURCE_STATIC, words.RECEIVER_STATIC, words.APPLIED_STATIC, words.ELEVATION_SCALAR),
    *(words.SOURCE_ELEVATION, words.RECEIVER_ELEVATION, words.SOURCE_DEPTH),
    *(words.DELAY, words.SAMPLE_COUNT, words.INTERVAL, words.TIME_SCALAR),
}
_SAMPLES_TESTED = 50_000
_FEWEST_TRACES_TESTED = 8


def index_file(data: DataFile, monitor: Monitor | None = None) -> Index:
    """The index of a file, from the cache or else from its headers.

    Raises only if no trace can be found. Anything else that is uncertain is among the findings.
    """
    file, layout = opened_files(data, monitor)
    entry = CacheEntry(file, "index", data.settings)
    if stored := entry.load():
        return Index.from_arrays(file, layout, stored)
    index = _build(file, layout, data.settings, monitor or Monitor())
    entry.store(index.as_arrays())
    return index


def _build(file: DiskFile, layout: Layout, settings: ImportSettings, monitor: Monitor) -> Index:
    findings = Findings()
    units = _record_encoding(layout, settings, findings)
    layout, columns = _intact_columns(file, layout, settings, findings, monitor)
    usable, kinds = usable_traces(layout, columns, findings), columns[words.TRACE_KIND]
    domain = find_domain(layout, kinds[usable] if usable.any() else kinds, settings, findings)
    excluded = other_components(layout, kinds, usable, settings, findings)
    usable &= ~excluded
    # The headers of dead traces may hold anything, so they get no say.
    used = usable if usable.any() else ~usable
    layout = _with_true_encoding(file, layout, used, settings, findings)
    columns = with_floats_read(layout, columns, used, settings, findings)
    timing = find_timing(layout, columns, used, settings, findings)
    monitor.check()
    known = len(findings.warnings)
    shown, is_joined = DisplayUnits(units), len(file.parts) > 1
    bins = midpoint_bins(columns, used, layout.kind, shown, settings, findings, is_joined)
    if bins is None:
        grouping = group_traces(columns, used, excluded, layout.kind, settings, findings)
    else:
        columns, usable, used = columns | {words.CDP: bins}, usable & (bins > 0), used & (bins > 0)
        grouping = grouped_by((words.CDP,), columns, used, excluded)
    is_key_doubted = len(findings.warnings) > known
    monitor.check()
    unit = shown.to_si(1.0, LENGTH)
    coordinates = find_coordinates(columns, used, layout.kind, unit)
    if layout.is_revision_0:
        coordinates = without_junk_centres(coordinates, grouping, used)
    monitor.check()
    offsets = find_offsets(columns, used, coordinates, grouping, units, settings, findings)
    geometry = grouping.geometry(columns, used, coordinates.midpoints)
    carried = carried_words(layout, columns, used, timing, grouping, coordinates, unit)
    index = Index(
        file, layout, units, usable, timing, grouping, geometry, offsets, findings, domain, carried
    )
    if domain != "time":
        findings.ask_only("component")
    _check(index, columns, coordinates, settings, is_key_doubted)
    return index


def _check(
    index: Index,
    columns: Columns,
    coordinates: Coordinates,
    settings: ImportSettings,
    is_key_doubted: bool,
) -> None:
    """Warn of gathers that cannot be what they seem, unless the user has vouched for them."""
    geometry, findings, axis = index.geometry, index.findings, index.timing.axis
    if (fold := int(geometry.fold.max())) > index.most_traces:
        where = geometry.describe(geometry.locations[int(geometry.fold.argmax())])
        findings.warn(str(gather_too_large(fold, index.most_traces, where)))
        return
    if index.offsets is None or axis is None or findings.questions or not index.usable.any():
        return
    if not (settings.offsets or settings.offset_scale):
        offsets, units = index.offsets[index.usable], DisplayUnits(index.units)
        warn_if_implausible(offsets, coordinates, axis, units, findings)
    if not is_key_doubted:
        checks = GatherChecks(index, columns, coordinates)
        doubt = None if settings.key else checks.key_warning()
        if doubt := doubt or (None if settings.component else checks.repeat_warning()):
            findings.warn(doubt)


def _intact_columns(
    file: DiskFile, layout: Layout, settings: ImportSettings, findings: Findings, monitor: Monitor
) -> tuple[Layout, Columns]:
    """The layout with each trace's true length, and the header words up to any damage."""
    named = {*settings.key_bytes, settings.offset_byte or words.OFFSET}

    def read(layout: Layout) -> Columns:
        if layout.records > MAX_FILE_TRACES:
            raise SeismicFileError(
                f"{file.name} has {layout.records:,} traces, beyond the limit of "
                f"{MAX_FILE_TRACES:,}. Export only the lines or gathers to be analysed."
            )
        return named_columns(file, layout, INDEXED, named, monitor)

    columns = read(layout)
    layout = with_changing_lengths(file, layout, columns, monitor)
    if layout.bounds is not None:
        columns = read(layout)
    count = count_intact_traces(file, layout, columns, findings)
    return layout, {byte: column[:count] for byte, column in columns.items()}


def length_unit(data: DataFile) -> LengthUnit:
    """The unit of a file's lengths, found without indexing it."""
    layout = recognise(unframed_file(data.path), data.settings)
    return _record_encoding(layout, data.settings, Findings())


def is_unit_assumed(data: DataFile) -> bool:
    """Whether neither the file nor the user names the unit of its lengths."""
    header = recognise(unframed_file(data.path), data.settings).file_header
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


def _with_true_encoding(
    file: DiskFile, layout: Layout, used: BoolArray, settings: ImportSettings, findings: Findings
) -> Layout:
    """The layout with the byte order and the kind of float that the samples themselves show."""
    numbers = np.flatnonzero(used)
    traces = max(_FEWEST_TRACES_TESTED, _SAMPLES_TESTED // layout.samples)
    blocks = layout.blocks(file, numbers[evenly_spaced(len(numbers), traces)])
    stored = np.concatenate([records[:, layout.header_bytes :].copy() for _, records in blocks])
    name = layout.sample_format
    if layout.file_header and layout.file_header.order != layout.order:
        findings.warn(
            f"The byte order is {layout.file_header.order} in the binary header and "
            f"{layout.order} in the trace headers, and each is read so."
        )
    if settings.byte_order is None and is_swapped(stored, name, layout.order):
        layout = replace(layout, swapped=True)
        orders = f"{layout.order} in the headers, {layout.sample_order} in the samples"
        findings.record("byte_order", orders, "from the file")
        findings.warn(
            f"The byte order is {orders}, and each is read so. "
            + Message(f"Give {{byte_order:{layout.order}}} to read both alike.", ImportSettings)
        )
    known = len(findings.warnings)
    if layout.kind == "segy" and settings.sample_format is None and name in ("ibm", "ieee"):
        name = true_float_format(stored, name, layout.sample_order, findings)
    if len(findings.warnings) == known or name != layout.sample_format:
        warn_if_impossible(stored, name, layout.sample_order, findings)
    return replace(layout, sample_format=name)
