"""`velpick statics`: surface-consistent residual statics, written as a table."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from velpick.cli.common_flags import output_flag, picks_flags, seismic_input, worker_flags
from velpick.cli.open_inputs import OpenedInputs, PicksInput, SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import flagged_options, stretch_flag
from velpick.cli.setting_flags import flag_group, flags_for, given, in_si
from velpick.core.errors import OutputError, warn
from velpick.core.project.shaped_field import shaped
from velpick.core.settings import declared
from velpick.io.picks import format_for
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.workers import Workers
from velpick.workflows.statics.loop import find_statics
from velpick.workflows.statics.plan import StaticsRecipe, StaticsSettings, plan_statics
from velpick.workflows.tables.export import ExportOptions, check_table_path, export_table
from velpick.workflows.tables.match_to_survey import located_on
from velpick.workflows.tables.statics import export_statics

_MARKS = ("origin", "confidence", "sigma", "measure")


@click.command("statics")
@seismic_input
@picks_flags("--picks", "The velocities. Without any, they are found along with the statics.")
@flag_group("settings", given, **flags_for(StaticsSettings))
@output_flag(
    "Also write the velocities. With --picks, its automatic ones are picked again in turn.",
    "TABLE",
    flags=("--picks-out",),
)
@stretch_flag
@worker_flags
@output_flag("The table of statics to write.", "TABLE")
def command(
    seismic: SeismicInput,
    picks: PicksInput | None,
    settings: dict[str, Any],
    picks_out: Path | None,
    stretch: float | None,
    workers: Workers,
    output: Path,
) -> None:
    """Find a residual static for each source and receiver, which --statics then applies.

    It reports the gain in coherence on times that were not fitted, and warns if there is none.
    """
    chosen = StaticsSettings(
        **in_si(declared(StaticsSettings), settings), update_picks=picks_out is not None
    )
    outputs = [output, *([picks_out] if picks_out else [])]
    if picks_out and picks_out.resolve() == output.resolve():
        raise OutputError(f"The statics and the picks cannot both be {output}. Give two names.")
    with seismic.open(picks, outputs) as opened:
        # Before the work, which may take hours.
        for path in outputs:
            check_table_path(path, opened.inputs)
        survey, recipe = opened.survey, StaticsRecipe(chosen, _picking(opened, chosen, stretch))
        plan = plan_statics(survey, recipe, opened.analysis.period)
        click.echo(plan.summary)
        with progress_bar("Finding statics") as monitor:
            found = find_statics(survey, plan, workers, monitor)
        export_statics(found.statics, output, survey.units, opened.inputs)
        if picks_out is not None:
            target = format_for(picks_out).name
            options = ExportOptions(target, columns=_MARKS, datum=opened.conditioning.time_datum())
            warn(*export_table(found.picks, picks_out, options, survey, opened.inputs).warnings)
        click.echo(found.summary)
        warn(*found.warnings)


def _picking(opened: OpenedInputs, chosen: StaticsSettings, stretch: float | None) -> PickRecipe:
    project, picks = opened.project, opened.picks
    recipe = PickRecipe.of(project) if project else PickRecipe()
    if project and not chosen.update_picks:
        picks = shaped(picks, project.completion, project.horizons)
    return replace(
        recipe,
        existing=picks,
        guide=recipe.guide and located_on(recipe.guide, opened.survey.geometry),
        conditioning=opened.conditioning,
        stretch=flagged_options(opened.analysis.options, stretch=stretch).stretch,
    )
