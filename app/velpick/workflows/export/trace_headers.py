"""The header words of an output: where its traces lie, and what they carry on from the input."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import IntArray
from velpick.core.conditioning import Conditioning
from velpick.core.location import Geometry
from velpick.core.source import CarriedWords, SyntheticData
from velpick.core.statics import Datum
from velpick.io.seismic.structure import file_header as binary
from velpick.workflows.datum import datum_elevations
from velpick.workflows.survey import Survey

_LARGEST_FOLD = 2**15 - 1


def location_words(geometry: Geometry, positions: IntArray) -> dict[str, ArrayLike]:
    """The header words of traces that lie at these gathers' midpoints.

    A 2-D line is inline 1, with its CDPs as crosslines, since many programs insist on both.
    """
    columns = {
        "cdp": geometry.cdp,
        "inline": geometry.inline,
        "crossline": geometry.crossline,
        "x": geometry.x,
        "y": geometry.y,
    }
    if not geometry.is_3d and len(geometry) > 1:
        columns |= {"inline": np.broadcast_to(1, len(geometry)), "crossline": geometry.cdp}
    return {name: column[positions] for name, column in columns.items() if column is not None}


def section_words(
    survey: Survey,
    positions: IntArray,
    conditioning: Conditioning | None = None,
    datum: Datum | None = None,
) -> dict[str, ArrayLike]:
    """The header words of one trace for each of these gathers, with their datum and statics."""
    carried = {name: each[positions] for name, each in survey.source.carried.gathers.items()}
    if conditioning and (conditioning.header_statics or conditioning.shift_byte is not None):
        gathers = (survey.source.gather(position) for position in positions.tolist())
        shifts = (survey.statics(each.trace_numbers[each.alive], conditioning) for each in gathers)
        added = np.array([each.mean() if each.size else 0.0 for each in shifts])
        carried["applied_static"] = carried.get("applied_static", 0.0) + added
    if conditioning and datum and datum.flat:
        added = survey.shifts.to_flat_datum(datum)[positions]
        carried["applied_static"] = carried.get("applied_static", 0.0) + added
    words = location_words(survey.geometry, positions) | carried
    return words | datum_words(survey, datum, positions)


def datum_words(survey: Survey, datum: Datum | None, positions: IntArray) -> dict[str, ArrayLike]:
    """The header words that give the datum of traces of these gathers; none without one."""
    if datum is None:
        return {}
    elevations = datum_elevations(survey, datum, positions)
    return {"source_datum": elevations, "receiver_datum": elevations}


def static_words(
    survey: Survey,
    numbers: IntArray,
    positions: IntArray,
    conditioning: Conditioning,
    datum: Datum | None,
) -> dict[str, ArrayLike]:
    """The header words that give the statics and the datum of traces, in gathers at `positions`."""
    total, ends = (
        survey.statics(numbers, conditioning),
        survey.shifts.at_ends(numbers, conditioning),
    )
    if datum and datum.flat:
        times = survey.shifts.to_flat_datum(datum)[positions]
        total, ends = total + times, ends + times / 2
    statics = {"applied_static": total, "source_static": ends[0], "receiver_static": ends[1]}
    return {**statics, **datum_words(survey, datum, positions)}


def carried_to_section(survey: Survey) -> CarriedWords:
    """The binary header of an output with one trace for each gather."""
    own = {
        binary.ENSEMBLE_TRACES.byte: 1,
        binary.AUXILIARY_TRACES.byte: 0,
        binary.FOLD.byte: 1,
        binary.SORTING.byte: binary.STACKED,
    }
    return CarriedWords({**survey.source.carried.binary, **own})


def carried_to_gathers(survey: Survey) -> CarriedWords:
    """The binary header of an output with every trace: the input's, with its gaps filled."""
    carried, fold = survey.source.carried, min(int(survey.geometry.fold.max()), _LARGEST_FOLD)
    found = {binary.ENSEMBLE_TRACES.byte: fold, binary.FOLD.byte: fold}
    stated = {byte: value for byte, value in carried.binary.items() if value}
    if isinstance(survey.data, SyntheticData):
        found[binary.SORTING.byte] = binary.BY_CDP
    return replace(carried, binary=found | stated)
