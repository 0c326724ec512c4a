"""`velpick pick`: automatic picks, written as a table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from velpick.cli.common_flags import (
    location,
    output_flag,
    picks_flags,
    seismic_input,
    table_format_flag,
    to_datum_flag,
    worker_flags,
)
from velpick.cli.open_inputs import OpenedInputs, PicksInput, SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import Limits, flagged_options, limit_flags, stretch_flag
from velpick.cli.setting_flags import setting_flag
from velpick.core.analysis import STIFFNESS
from velpick.core.checks import positive
from velpick.core.errors import SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.plan import Plan, Stride
from velpick.core.settings import declared
from velpick.core.units import FRACTION, METRIC
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.removed_parts import close_pick_warnings
from velpick.workflows.runner.workers import Workers
from velpick.workflows.tables.export import ExportOptions, check_table_path, export_table
from velpick.workflows.tables.match_to_survey import located_on


@click.command("pick")
@seismic_input
@click.option(
    "--at",
    type=location,
    multiple=True,
    metavar="LOC",
    help="Pick this CDP, or INLINE/CROSSLINE. It may be repeated.",
)
@click.option(
    "--every",
    type=click.IntRange(min=1),
    metavar="N",
    help="Pick every Nth CMP; in 3-D, along both directions. By default all are picked.",
)
@limit_flags
@picks_flags("--guide", "Favour events near these velocities.")
@click.option(
    "--corridor", type=float, metavar="PERCENT", help="Pick only this far either side of the guide."
)
@setting_flag(STIFFNESS)
@click.option("--alone", is_flag=True, help=declared(PickRecipe)["alone"].help)
@click.option("--eta", is_flag=True, help=declared(PickRecipe)["eta"].help)
@stretch_flag
@to_datum_flag
@worker_flags
@table_format_flag
@output_flag("The table to write.", "TABLE")
def command(
    seismic: SeismicInput,
    at: tuple[Location, ...],
    every: int | None,
    limits: Limits,
    picks: PicksInput | None,
    corridor: float | None,
    stiffness: float | None,
    alone: bool,
    eta: bool,
    stretch: float | None,
    to_datum: bool,
    workers: Workers,
    target: str | None,
    output: Path,
) -> None:
    """Pick velocities automatically: several locations as one smooth surface.

    If FILE is a project, its manual picks are kept, and pull the surface around them.
    """
    if alone and stiffness is not None:
        raise SettingError(
            "--stiffness is that of the surface, which --alone leaves out. Give one."
        )
    with seismic.open(picks, [output], guide=True) as opened:
        # Before the work, which may take hours.
        check_table_path(output, opened.inputs)
        datum = opened.conditioning.time_datum(to_datum)
        recipe = _recipe(opened, picks is not None, limits, corridor, stretch)
        recipe = replace(recipe, stiffness=stiffness, alone=alone, eta=eta)
        with progress_bar("Picking") as monitor:
            places = _locations(opened, at, every)
            opened.warn_of_fence(places)
            picked = pick_locations(opened.survey, places, recipe, workers, monitor)
        warn(*picked.warnings, *close_pick_warnings(opened.conditioning, picked.functions))
        field = VelocityField({**recipe.existing, **picked.functions}, opened.survey.units)
        # The last column marks the supporting points of a surface.
        is_surface = bool(picked.stiffness or field.support_count)
        marks = ("origin", "confidence", "sigma") + ("measure",) * is_surface
        options = ExportOptions(target, columns=("eta",) * eta + marks, datum=datum)
        warn(*export_table(field, output, options, opened.survey, opened.inputs).warnings)
    if picked.summary:
        click.echo(picked.summary)


def _locations(opened: OpenedInputs, at: Sequence[Location], every: int | None) -> list[Location]:
    """The locations to pick: those of --at and --every, or else the plan's, or else all."""
    places = [opened.locate(place) for place in at]
    if every or not at:
        stride = Stride(step=every or 1)
        plan = opened.project.plan if opened.project and not every else Plan(stride, stride)
        places += plan.locations(opened.survey.geometry)
    if not places:
        raise SettingError("The project's plan holds no location. Give --at or --every.")
    return places


def _recipe(
    opened: OpenedInputs,
    guided: bool,
    limits: Limits,
    corridor: float | None,
    stretch: float | None,
) -> PickRecipe:
    limits.rows(opened.survey.axis)
    recipe = PickRecipe.of(opened.project) if opened.project else PickRecipe()
    if guided:
        recipe = replace(recipe, guide=opened.picks, existing=VelocityField())
    else:
        guide = recipe.guide and located_on(recipe.guide, opened.survey.geometry)
        recipe = replace(recipe, guide=guide, existing=opened.picks)
    if corridor is not None:
        if not (recipe.guide or recipe.existing):
            raise SettingError("--corridor follows a velocity function. Give one with --guide.")
        recipe = replace(recipe, corridor=METRIC.to_si(positive(corridor, "--corridor"), FRACTION))
    vmin, vmax = limits.velocities(opened.survey.display_units)
    return replace(
        recipe,
        conditioning=opened.conditioning,
        stretch=flagged_options(opened.analysis.options, stretch=stretch).stretch,
        vmin=recipe.vmin if vmin is None else vmin,
        vmax=recipe.vmax if vmax is None else vmax,
        tmin=limits.tmin,
        tmax=limits.tmax,
    )
