"""`velpick stack`: the CMP stack as a seismic file."""

from dataclasses import replace
from pathlib import Path

import click

from velpick.cli.common_flags import output_flag, seismic_input, to_datum_flag, worker_flags
from velpick.cli.nmo_flags import required_picks, stack_recipe, velocity_flags
from velpick.cli.open_inputs import PicksInput, SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import stretch_flag
from velpick.cli.setting_flags import parameter_flags
from velpick.cli.surface_flags import FitFlags, depth_flag, depth_step, fit_flags
from velpick.compute.nmo.stack import STACK_METHODS
from velpick.compute.velocity.field_sections import impossible_layers_note
from velpick.core.errors import warn
from velpick.workflows.export.line_files import write_stack
from velpick.workflows.runner.workers import Workers


@click.command("stack")
@seismic_input
@velocity_flags
@fit_flags
@click.option(
    "--method",
    type=click.Choice(list(STACK_METHODS)),
    default="mean",
    show_default=True,
    help="How the live samples at each time are combined.",
)
@parameter_flags({name: method.parameters for name, method in STACK_METHODS.items()})
@stretch_flag
@depth_flag
@to_datum_flag
@worker_flags
@output_flag("The stack, as .sgy or .su.")
def command(
    seismic: SeismicInput,
    picks: PicksInput | None,
    fit: FitFlags,
    method: str,
    parameters: dict[str, float],
    stretch: float | None,
    depth: float | None,
    to_datum: bool,
    workers: Workers,
    output: Path,
) -> None:
    """Correct and stack every gather: a trace per location."""
    picks = required_picks(seismic, picks)
    with seismic.open(picks, [output]) as opened, progress_bar("Stacking") as monitor:
        recipe = stack_recipe(opened, stretch, fit, to_datum)
        recipe = replace(recipe, method=method, parameters=tuple(parameters.items()))
        step = depth_step(depth, opened.survey)
        if step is not None and (note := impossible_layers_note(recipe.picks)):
            warn(note)
        write_stack(opened.survey, recipe, output, workers, monitor, depth_step=step)
