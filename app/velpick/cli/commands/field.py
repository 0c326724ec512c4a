"""`velpick field`: the velocity field as a seismic file."""

from pathlib import Path

import click

from velpick.cli.common_flags import datum_input, output_flag, to_datum_flag, worker_flags
from velpick.cli.nmo_flags import required_picks, velocity_flags
from velpick.cli.open_inputs import PicksInput, SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.surface_flags import FitFlags, depth_flag, depth_step, fit_flags
from velpick.compute.velocity.field_sections import (
    FIELD_KINDS,
    FieldKind,
    FieldRecipe,
    Smoothing,
    impossible_layers_note,
)
from velpick.core.checks import positive
from velpick.core.errors import warn
from velpick.core.units import FRACTION, METRIC, TIME
from velpick.workflows.export.line_files import write_field
from velpick.workflows.runner.workers import Workers


@click.command("field", context_settings={"show_default": True})
@datum_input
@velocity_flags
@fit_flags
@click.option(
    "--kind",
    type=click.Choice(FIELD_KINDS),
    default="rms",
    help="The kind of velocity to write, or depth, or eta.",
)
@click.option("--smooth-time", default=0.0, metavar="MS", help="Smooth over this window of time.")
@click.option("--smooth-cmps", default=1, metavar="N", help="Smooth over this many CMPs.")
@click.option(
    "--scale", default=100.0, metavar="PERCENT", help="Scale the velocities to this percentage."
)
@depth_flag
@to_datum_flag
@worker_flags
@output_flag("The field, as .sgy or .su.")
def command(
    seismic: SeismicInput,
    picks: PicksInput | None,
    fit: FitFlags,
    kind: FieldKind,
    smooth_time: float,
    smooth_cmps: int,
    scale: float,
    depth: float | None,
    to_datum: bool,
    workers: Workers,
    output: Path,
) -> None:
    """Write the velocity field: a trace per location, in the data's unit."""
    smoothing = Smoothing(METRIC.to_si(smooth_time, TIME), smooth_cmps)
    recipe = FieldRecipe(kind, smoothing, METRIC.to_si(positive(scale, "--scale"), FRACTION))
    picks = required_picks(seismic, picks)
    with seismic.open(picks, [output]) as opened:
        field = fit.applied(opened.picks, opened.survey, opened.project)
        step = depth_step(depth, opened.survey)
        if (kind not in ("rms", "eta") or step) and (note := impossible_layers_note(field)):
            warn(note)
        datum = opened.conditioning.time_datum(to_datum)
        if kind == "eta" and not field.has_eta:
            warn("The picks have no eta, so this field is all zero. Pick with --eta.")
        with progress_bar("Sampling") as monitor:
            write_field(
                opened.survey, field, recipe, output, workers, monitor, depth_step=step, datum=datum
            )
