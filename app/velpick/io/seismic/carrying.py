"""Collects the header words that a file's outputs carry on: its datum, statics and ensembles."""

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.source import CarriedWords
from velpick.core.units import METRIC, TIME
from velpick.io.seismic.coordinates import Coordinates, from_degrees
from velpick.io.seismic.grouping import Grouping
from velpick.io.seismic.structure import file_header as binary
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.timing import Timing

_DATUMS = {"receiver_datum": words.RECEIVER_DATUM, "source_datum": words.SOURCE_DATUM}


def carried_words(
    layout: Layout,
    columns: Columns,
    used: BoolArray,
    timing: Timing,
    grouping: Grouping,
    coordinates: Coordinates,
    unit: float,
) -> CarriedWords:
    """The words of the file, and each gather's mean. `unit` is the length unit in metres."""
    traces: dict[str, FloatArray] = {
        name: words.scaled(columns[byte], columns[words.ELEVATION_SCALAR]) * unit
        for name, byte in _DATUMS.items()
        if columns[byte].any()
    }
    if (applied := columns[words.APPLIED_STATIC]).any():
        traces["applied_static"] = METRIC.to_si(words.scaled(applied, timing.scalars), TIME)
    gathers = {name: np.nan_to_num(grouping.means(each, used)) for name, each in traces.items()}
    if coordinates.degrees is not None:
        code = int(columns[words.COORDINATE_UNITS][used.argmax()])
        gathers["coordinate_units"] = np.full(len(grouping.bounds) - 1, float(code))
        for name, degrees in zip("xy", coordinates.degrees, strict=True):
            gathers[name] = from_degrees(np.nan_to_num(grouping.means(degrees, used)), code)
    stored = columns[words.TIME_SCALAR]
    has_own_words = layout.is_revision_0 and bool((stored != timing.scalars).any())
    return CarriedWords(_binary_words(layout, grouping), gathers, has_own_words)


def _binary_words(layout: Layout, grouping: Grouping) -> dict[int, int]:
    """The binary header's words, with the sorting code found from the traces if it is missing."""
    header = layout.file_header
    values = {field.byte: header[field] for field in binary.CARRIED} if header else {}
    steps = np.diff(grouping.order)
    steps[grouping.bounds[1:-1] - 1] = 1
    if not values.get(binary.SORTING.byte) and (steps == 1).all():
        values[binary.SORTING.byte] = (
            binary.BY_SHOT if grouping.key == (words.SHOT,) else binary.BY_CDP
        )
    return values
