"""`velpick crs`: the CRS stack of a line and its attributes, as SEG-Y sections."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from velpick.cli.common_flags import output_flag, seismic_input, worker_flags
from velpick.cli.open_inputs import SeismicInput
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import Limits, limit_flags
from velpick.cli.setting_flags import flag_group, flags_for, given, in_si, setting_flag
from velpick.core.errors import warn
from velpick.core.project.crs import CrsSearch, CrsSettings, CrsSmoothing
from velpick.core.settings import declared
from velpick.core.units import VELOCITY
from velpick.workflows.crs.files import crs_folder, write_crs
from velpick.workflows.crs.plan import plan_crs
from velpick.workflows.crs.stack import search_crs, smooth_crs, stack_crs
from velpick.workflows.runner.workers import Workers


def _span(text: object) -> tuple[int, int]:
    try:
        first, last = map(int, str(text).split(","))
    except ValueError:
        raise ValueError(f"{text!r} is not FIRST,LAST. Give two numbers, as in 601,700.") from None
    return first, last


_V0 = declared(CrsSearch)["v0"]
_search_flags = flag_group(
    "search",
    given,
    **flags_for(CrsSearch, but=("vmin", "vmax"))
    | {"v0": setting_flag(_V0, help=f"{_V0.help}  [required without a project]")},
)
_smoothing_flags = flag_group("smoothing", given, **flags_for(CrsSmoothing))


@click.command("crs")
@seismic_input
@_search_flags
@setting_flag(declared(CrsSettings)["cmps"], type=_span, metavar="FIRST,LAST")
@limit_flags
@_smoothing_flags
@worker_flags
@output_flag("The folder for the sections.", "FOLDER")
def command(
    seismic: SeismicInput,
    search: dict[str, Any],
    cmps: tuple[int, int] | None,
    limits: Limits,
    smoothing: dict[str, Any],
    workers: Workers,
    output: Path,
) -> None:
    """Write the CRS stack of a line, and its attributes, as SEG-Y sections.

    Apertures, ranges and the smoothing window are found from the data unless they are given.
    If FILE is a project, the settings of its CRS workspace stand wherever no flag is given.
    Without a project, --v0 is required.
    """
    with seismic.open() as opened:
        survey, units = opened.survey, opened.survey.display_units
        search |= given(vmin=limits.vmin, vmax=limits.vmax)
        kept = opened.project.crs if opened.project else CrsSettings()
        line = kept.search if survey.geometry.is_3d else replace(kept.search, inline=None)
        searching = replace(line, **in_si(declared(CrsSearch), search, units))
        smoother = replace(kept.smoothing, **in_si(declared(CrsSmoothing), smoothing, units))
        top, bottom = kept.times or (None, None)
        times = (
            top if limits.tmin is None else limits.tmin,
            bottom if limits.tmax is None else limits.tmax,
        )
        with crs_folder(survey, output, opened.inputs) as scratch:
            plan = plan_crs(survey, searching, opened.conditioning, propose_v0=bool(opened.project))
            if searching.v0 is None:
                warn(
                    "The project names no surface velocity, so that of the shallowest reflections "
                    f"is used, {units.format(plan.parameters.v0, VELOCITY)}. Give "
                    "another with --v0."
                )
            warn(*plan.notes)
            opened.warn_of_fence()
            with progress_bar("Searching") as monitor:
                searched = search_crs(survey, plan, cmps or kept.cmps, times, workers, monitor)
            sections = smooth_crs(searched, smoother, workers.jobs)
            with progress_bar("Stacking") as monitor:
                sections = stack_crs(survey, sections, workers, monitor)
            with progress_bar("Writing") as monitor:
                write_crs(survey, sections, scratch, monitor)
