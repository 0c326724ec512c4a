"""velpick stack"""

from pathlib import Path

import click

from velpick.cli.correction import stack_recipe, velocity_flags
from velpick.cli.inputs import PicksInput, SeismicInput, output_flag, seismic_input, worker_flags
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import stretch_flag
from velpick.compute.stacking import STACK_METHODS
from velpick.workflows.line_files import write_stack
from velpick.workflows.runner import Workers


@click.command("stack")
@seismic_input
@velocity_flags
@click.option(
    "--method",
    type=click.Choice(list(STACK_METHODS)),
    default="mean",
    show_default=True,
    help="How the live samples at each time are combined.",
)
@stretch_flag
@worker_flags
@output_flag("The stack, as .sgy or .su.")
def command(
    seismic: SeismicInput,
    picks: PicksInput,
    method: str,
    stretch: float | None,
    workers: Workers,
    output: Path,
) -> None:
    """Correct and stack every gather: a trace per location."""
    with seismic.open(picks, [output]) as opened, progress_bar("Stacking") as monitor:
        write_stack(opened.survey, stack_recipe(opened, stretch, method), output, workers, monitor)
