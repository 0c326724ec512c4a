"""Writes corrected gathers, the stack and the velocity field as SEG-Y or SU, by extension.

Each file appears whole or not at all, and never replaces the survey's file or one of `inputs`.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from velpick.compute.nmo.stack import find_stack_method
from velpick.compute.velocity.depth import depth_axis, field_in_depth, traces_in_depth
from velpick.compute.velocity.field_sections import FieldRecipe, Smoothing, field_section
from velpick.core.arrays import Float32Array, IntArray
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.core.source import CarriedWords, DataFile
from velpick.core.statics import Datum
from velpick.core.time_axis import DepthAxis
from velpick.core.units import FRACTION, LENGTH, METRIC, NUMBER, TIME, VELOCITY
from velpick.io.seismic.writer import SeismicWriter
from velpick.io.trace_order import in_file_order
from velpick.workflows.datum import field_on
from velpick.workflows.export.text_header import (
    conditioning_lines,
    datum_lines,
    heading,
    parameter_lines,
    picks_lines,
    stretch_line,
)
from velpick.workflows.export.trace_headers import (
    carried_to_gathers,
    carried_to_section,
    location_words,
    section_words,
    static_words,
)
from velpick.workflows.runner.line_jobs import StackRecipe, chunk_size, nmo_chunks, stack_chunks
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_FIELD_TITLES = {
    "rms": "RMS velocity in {}/s",
    "interval": "Dix interval velocity in {}/s",
    "average": "Average velocity in {}/s",
    "depth": "Dix depth in {}",
    "eta": "Effective eta of Alkhalifah and Tsvankin, without a unit",
}
# A chunk of the field is all output, and many may be waiting to be written.
_FIELD_WEIGHT = 8


def write_stack(
    survey: Survey,
    recipe: StackRecipe,
    path: str | Path,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
    inputs: Iterable[str | Path] = (),
    depth_step: float | None = None,
) -> None:
    """Write the CMP stack, with a trace per location: in time, or every `depth_step` metres."""
    depth, picks = None, recipe.picks
    if depth_step is not None:
        picks = field_on(recipe.datum, picks, survey)
        depth = depth_axis(picks, survey.axis, depth_step)
    method = find_stack_method(recipe.method)
    text = [
        *heading("CMP stack", survey),
        *_depth_lines(survey, depth),
        f"Method: {method.name}, of the live samples after sinc NMO",
        *parameter_lines(method.parameters, method.resolve(recipe.parameters)),
        *_correction_lines(survey, recipe),
    ]
    chunks = stack_chunks(survey, recipe, None, workers, monitor)
    with _writer(survey, path, text, inputs, depth) as out, closing(chunks):
        for chunk in chunks:
            samples = chunk.samples
            if depth is not None:
                samples = traces_in_depth(samples, picks, chunk.locations, survey.axis, depth)
            positions = _positions(survey, chunk.locations)
            words = section_words(survey, positions, recipe.conditioning, recipe.datum)
            out.write(samples, words | {"fold": chunk.fold})


def write_nmo(
    survey: Survey,
    recipe: StackRecipe,
    path: str | Path,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
    inputs: Iterable[str | Path] = (),
) -> None:
    """Write every trace after NMO, in the input's order and with its own header.

    Progress counts gathers. It starts again, counting traces, if they have to be put in order.
    """
    text = [
        *heading("NMO-corrected gathers", survey),
        "Sinc NMO; amplitudes are not scaled; muted and dead samples are zero",
        *_correction_lines(survey, recipe),
    ]
    source, chunks = survey.source, nmo_chunks(survey, recipe, workers, monitor)
    # A model has no headers to keep, so its traces' places are remembered instead.
    remembered = 0 if isinstance(survey.data, DataFile) else source.trace_count
    positions, offsets = np.full(source.trace_count, -1), np.zeros(remembered)
    is_binned = isinstance(survey.data, DataFile) and survey.data.settings.key == "midpoint"

    def blocks() -> Iterable[tuple[IntArray, Float32Array]]:
        for chunk in chunks:
            positions[chunk.numbers] = chunk.positions
            if remembered:
                offsets[chunk.numbers] = chunk.offsets
            yield chunk.numbers, chunk.samples

    shape = (source.trace_count, survey.axis.count)
    ordered = in_file_order(blocks(), shape, Path(path).parent, monitor)
    writer = _writer(survey, path, text, inputs, carried=carried_to_gathers(survey))
    with writer as out, closing(chunks), closing(ordered):
        for numbers, samples in ordered:
            gathers = positions[numbers]
            words = static_words(survey, numbers, gathers, recipe.conditioning, recipe.datum)
            if remembered:
                words |= location_words(survey.geometry, gathers) | {"offset": offsets[numbers]}
            elif is_binned:
                words["cdp"] = np.where(gathers < 0, 0, survey.geometry.cdp[gathers])
            out.write(samples, words, source.headers(numbers))


def write_field(
    survey: Survey,
    picks: VelocityField,
    recipe: FieldRecipe,
    path: str | Path,
    workers: Workers | None = None,
    monitor: Monitor | None = None,
    inputs: Iterable[str | Path] = (),
    depth_step: float | None = None,
    datum: Datum | None = None,
) -> None:
    """Write the velocity field, with a trace per location, in the data's length unit.

    It is sampled in time, or every `depth_step` metres. `impossible_layers_note` says what to
    tell the user of any field but that of RMS velocity in time. With a `datum`, the picks are on
    the floating one.
    """
    depth, described, picks = None, picks_lines(picks), field_on(datum, picks, survey)
    if depth_step is not None:
        if recipe.kind == "depth":
            raise SettingError("Depth sampled in depth says nothing. Choose a kind of velocity.")
        depth = depth_axis(picks, survey.axis, depth_step, recipe.scale)
    text = [*heading(_FIELD_TITLES[recipe.kind].format(survey.units), survey), *described]
    text += [*_depth_lines(survey, depth), *datum_lines(datum, survey.units)]
    if (smoothing := recipe.smoothing) != Smoothing():
        text.append(
            f"Smoothed over {METRIC.format(smoothing.time, TIME)} and {smoothing.locations} CMPs"
        )
    if recipe.scale != 1:
        text.append(f"Velocities scaled to {METRIC.format(recipe.scale, FRACTION)}")
    locations = survey.locations
    size = chunk_size(
        len(locations), _FIELD_WEIGHT * max(survey.axis.count, depth.count if depth else 0)
    )
    chunks = run_job(
        survey, partial(_field, picks, recipe, depth), locations, size, workers, monitor
    )
    with _writer(survey, path, text, inputs, depth) as out, closing(chunks):
        for positions, samples in chunks:
            out.write(samples, section_words(survey, positions, datum=datum))


def _writer(
    survey: Survey,
    path: str | Path,
    text: Sequence[str],
    inputs: Iterable[str | Path],
    depth: DepthAxis | None = None,
    carried: CarriedWords | None = None,
) -> SeismicWriter:
    """A writer on the survey's time axis and in its units, which never replaces its file."""
    return SeismicWriter(
        path,
        depth or survey.axis,
        survey.units,
        text,
        inputs=[*inputs, *survey.data.files],
        carried=carried or carried_to_section(survey),
    )


def _depth_lines(survey: Survey, depth: DepthAxis | None) -> list[str]:
    if depth is None:
        return []
    step = survey.display_units.format(depth.step, LENGTH)
    return [
        f"DEPTH DOMAIN: samples every {step} from zero; vertical Dix conversion",
        f"The sample interval words hold thousandths of a {survey.units}, not microseconds",
    ]


def _correction_lines(survey: Survey, recipe: StackRecipe) -> list[str]:
    return [
        *datum_lines(recipe.datum, survey.units),
        *picks_lines(recipe.picks),
        stretch_line(recipe.stretch),
        *conditioning_lines(recipe.conditioning, survey.units),
    ]


def _positions(survey: Survey, locations: Sequence[Location]) -> IntArray:
    return np.array([survey.geometry.position(location) for location in locations], np.int64)


def _field(
    picks: VelocityField,
    recipe: FieldRecipe,
    depth: DepthAxis | None,
    survey: Survey,
    locations: Sequence[Location],
) -> tuple[IntArray, Float32Array]:
    if depth is None:
        section = field_section(picks, locations, survey.axis, recipe)
    else:
        section = field_in_depth(picks, locations, survey.axis, recipe, depth)
    quantity = {"depth": LENGTH, "eta": NUMBER}.get(recipe.kind, VELOCITY)
    return _positions(survey, locations), survey.display_units.from_si(section, quantity)
