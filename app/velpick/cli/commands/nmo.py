"""`velpick nmo`: the gathers corrected for normal moveout."""

from pathlib import Path

import click

from velpick.cli.common_flags import output_flag, seismic_input, to_datum_flag, worker_flags
from velpick.cli.nmo_flags import required_picks, stack_recipe, velocity_flags
from velpick.cli.open_inputs import PicksInput, SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import stretch_flag
from velpick.cli.surface_flags import FitFlags, fit_flags
from velpick.workflows.export.line_files import write_nmo
from velpick.workflows.runner.workers import Workers


@click.command("nmo")
@seismic_input
@velocity_flags
@fit_flags
@stretch_flag
@to_datum_flag
@worker_flags
@output_flag("The corrected gathers, as .sgy or .su.")
def command(
    seismic: SeismicInput,
    picks: PicksInput | None,
    fit: FitFlags,
    stretch: float | None,
    to_datum: bool,
    workers: Workers,
    output: Path,
) -> None:
    """Correct every trace for moveout, keeping their order and headers."""
    picks = required_picks(seismic, picks)
    with seismic.open(picks, [output]) as opened, progress_bar("Correcting") as monitor:
        recipe = stack_recipe(opened, stretch, fit, to_datum)
        write_nmo(opened.survey, recipe, output, workers, monitor)
