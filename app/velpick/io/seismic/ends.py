"""Where each trace's source and receiver stand, from their coordinates or station numbers."""

import numpy as np

from velpick.core.import_settings import ImportSettings
from velpick.core.progress import Monitor
from velpick.core.source import TraceEnds
from velpick.core.statics import StationBytes
from velpick.core.units import LENGTH, DisplayUnits
from velpick.io.seismic.coordinates import end_places
from velpick.io.seismic.float_words import with_floats_read
from velpick.io.seismic.index import Index
from velpick.io.seismic.indexing import INDEXED
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import named_columns
from velpick.io.seismic.structure.findings import Findings

_HEIGHTS = (words.SOURCE_ELEVATION, words.RECEIVER_ELEVATION, words.SOURCE_DEPTH)


def read_ends(
    index: Index, settings: ImportSettings, station_bytes: StationBytes | None
) -> TraceEnds:
    """The ends of every trace. A large file's words come from the cache that indexing filled."""
    count, layout, order = index.trace_count, index.layout, index.grouping.order
    gathers = np.full(count, -1, np.int64)
    gathers[order] = np.repeat(np.arange(len(index.geometry)), np.diff(index.grouping.bounds))
    offsets = np.zeros(count) if index.offsets is None else np.abs(index.offsets)
    gathers[~(index.usable & np.isfinite(offsets))] = -1
    used = gathers >= 0
    places = np.full((2, count, 2), np.nan)
    if not used.any():
        return TraceEnds(gathers, places, np.zeros((2, count)), np.zeros(count), 0.0)

    named = {*settings.key_bytes, settings.offset_byte or words.OFFSET, *(station_bytes or ())}
    stored = named_columns(index.file, layout, INDEXED, named, Monitor())
    stored = {byte: column[:count] for byte, column in stored.items()}
    columns = with_floats_read(layout, stored, used, settings, Findings())
    unit = DisplayUnits(index.units).to_si(1.0, LENGTH)
    if station_bytes is None:
        places = end_places(columns, used, layout.kind, unit)
    for own, byte in zip(places, station_bytes or (), strict=False):
        if columns[byte][used].any():
            own[:, 0], own[:, 1] = columns[byte], 0
    places[:, ~used] = np.nan
    scalars = columns[words.ELEVATION_SCALAR]
    heights = np.array([words.scaled(columns[byte], scalars) * unit for byte in _HEIGHTS])
    return TraceEnds(gathers, places, heights[:2], heights[2], float(offsets[used].max()))
