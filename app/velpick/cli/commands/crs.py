"""velpick crs"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from velpick.cli.common_flags import (
    Decorator,
    SeismicInput,
    flag_group,
    output_flag,
    seconds,
    seismic_input,
    worker_flags,
)
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import Limits, limit_flags
from velpick.core.crs import CrsSearch, CrsSettings, CrsSmoothing
from velpick.core.errors import warn
from velpick.workflows.crs.files import crs_folder, write_crs
from velpick.workflows.crs.plan import plan_crs
from velpick.workflows.crs.stack import search_crs, smooth_crs, stack_crs
from velpick.workflows.runner.local import Workers

_LENGTHS = {
    "v0",
    "vmin",
    "vmax",
    "cmp_spacing",
    "midpoint_aperture",
    "offset_aperture",
    "offset_growth",
    "half_width",
}
_TIMES = {"period", "half_time"}


def _number(flag: str, metavar: str, help: str, default: float | None = None) -> Decorator:
    """The default is only shown, since a flag that is left out leaves a project's setting."""
    shown = "" if default is None else f"  [default: {default:g}]"
    return click.option(flag, type=float, metavar=metavar, help=help + shown)


def _span(text: object) -> tuple[int, int]:
    try:
        first, last = map(int, str(text).split(","))
    except ValueError:
        raise ValueError(f"{text!r} is not FIRST,LAST. Give two numbers, as in 601,700.") from None
    return first, last


_search_flags = flag_group(
    "search",
    dict,
    v0=_number("--v0", "V", "The velocity at the surface.  [required without a project]"),
    cmp_spacing=_number(
        "--cmp-spacing", "D", "The distance between CMPs, in place of coordinates."
    ),
    inline=click.option("--inline", type=int, metavar="N", help="The inline of a 3-D survey."),
    midpoint_aperture=_number("--midpoint-aperture", "D", "Stack midpoints this far either side."),
    offset_aperture=_number("--offset-aperture", "D", "The largest offset used at time zero."),
    offset_growth=_number("--offset-growth", "V", "How much that offset grows per second."),
    max_angle=_number("--max-angle", "DEG", "The largest emergence angle."),
    curvature_range=_number(
        "--curvature-range",
        "R",
        "The largest normal-wave curvature, in those of a diffractor.",
        CrsSearch.curvature_range,
    ),
    period=_number("--period", "MS", "The dominant period."),
    half_window=click.option(
        "--half-window", type=int, metavar="K", help="Coherence is taken over 2K + 1 samples."
    ),
    optimise=click.option(
        "--optimise/--no-optimise",
        default=None,
        help="Refine the attributes together on the prestack data.",
    ),
)

_smoothing_flags = flag_group(
    "smoothing",
    lambda smooth_width, smooth_time, smooth_fraction, **others: dict(
        half_width=smooth_width, half_time=smooth_time, fraction=smooth_fraction, **others
    ),
    smooth_width=_number("--smooth-width", "D", "Smooth this far either side along the event."),
    smooth_time=_number("--smooth-time", "MS", "Smooth this far either side across the event."),
    threshold=_number("--threshold", "C", "Smooth with samples of at least this coherence."),
    angle_tolerance=_number(
        "--angle-tolerance",
        "DEG",
        "Smooth with samples whose emergence angle is this close.",
        CrsSmoothing.angle_tolerance,
    ),
    smooth_fraction=_number(
        "--smooth-fraction",
        "F",
        "Average this middle part of them: 0 is the median, 1 the mean.",
        CrsSmoothing.fraction,
    ),
)


@click.command("crs")
@seismic_input
@_search_flags
@click.option(
    "--cmps", type=_span, metavar="FIRST,LAST", help="Only these CDPs, or crosslines in 3-D."
)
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
    """The CRS stack of a line, and its attributes, as SEG-Y sections.

    Apertures, ranges and the smoothing window are found from the data unless they are given.
    If FILE is a project, the settings of its CRS workspace stand wherever no flag is given.
    """
    with seismic.open() as opened:
        survey, velocities = opened.survey, {"vmin": limits.vmin, "vmax": limits.vmax}
        kept = opened.project.crs if opened.project else CrsSettings()
        line = kept.search if survey.geometry.is_3d else replace(kept.search, inline=None)
        searching = replace(line, **_given(search | velocities, opened.metres))
        smoother = replace(kept.smoothing, **_given(smoothing, opened.metres))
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
                    f"is used, {plan.parameters.v0 / opened.metres:g} {survey.units}/s. Give "
                    "another with --v0."
                )
            warn(*plan.notes)
            with progress_bar("Searching") as monitor:
                searched = search_crs(survey, plan, cmps or kept.cmps, times, workers, monitor)
            sections = smooth_crs(searched, smoother, workers.jobs)
            with progress_bar("Stacking") as monitor:
                sections = stack_crs(survey, sections, workers, monitor)
            with progress_bar("Writing") as monitor:
                write_crs(survey, sections, scratch, monitor)


def _given(flags: dict[str, Any], metres: float) -> dict[str, Any]:
    """The flags that were given, in SI units."""
    flags = {name: value for name, value in flags.items() if value is not None}
    lengths = {name: flags[name] * metres for name in _LENGTHS & flags.keys()}
    return flags | lengths | {name: seconds(flags[name]) for name in _TIMES & flags.keys()}
