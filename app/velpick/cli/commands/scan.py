"""`velpick scan`: velocity panels at one location, as arrays, traces or a picture."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import click
import numpy as np

from velpick.cli.common_flags import location, output_flag, picks_flags, seismic_input
from velpick.cli.open_inputs import OpenedInputs, PicksInput, SeismicInput
from velpick.cli.plugin_flags import PluginCommand
from velpick.cli.progress import progress_bar
from velpick.cli.scan_flags import Limits, MeasureFlags, limit_flags, measure_flags
from velpick.compute.measures import find_measure
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.initial_settings import has_moveout
from velpick.compute.scan.panel_warnings import EDGE, ONE_TRACE, panel_warnings
from velpick.compute.scan.scan import eta_profile, scan_panels
from velpick.compute.scan.trial_velocities import Corridor, trial_velocities
from velpick.core.analysis import MeasureChoice, ScanOptions, VelocityRange
from velpick.core.arrays import FloatArray
from velpick.core.checks import MAX_VELOCITIES, positive
from velpick.core.errors import OutputError, SettingError, warn
from velpick.core.gather import Gather
from velpick.core.location import Location, describe_location
from velpick.core.messages import kind_of
from velpick.core.panel import Panel
from velpick.core.units import FRACTION, METRIC, VELOCITY
from velpick.workflows.export.panel_files import write_panel_arrays, write_panel_traces
from velpick.workflows.export.text_header import conditioning_lines, parameter_lines, stretch_line
from velpick.workflows.initial_settings import initial_settings

_SUFFIXES = (".npz", ".png", ".sgy", ".segy", ".su")
_DEFAULT_VELOCITY_COUNT = 201


@click.command("scan", cls=PluginCommand)
@seismic_input
@click.option("--at", type=location, metavar="LOC", help="The CDP, or INLINE/CROSSLINE, to scan.")
@limit_flags
@click.option("--dv", type=float, metavar="V", help="The step between velocities.")
@click.option("--count", type=int, metavar="N", help="The number of velocities, in place of --dv.")
@click.option(
    "--spacing",
    type=click.Choice(["velocity", "moveout"]),
    help="Equal steps of velocity, or of moveout at the far offset.  [default: velocity]",
)
@measure_flags
@picks_flags("--picks", "A table for --corridor and eta, or a project whose settings are used.")
@click.option(
    "--corridor", type=float, metavar="PERCENT", help="Scan only this far either side of the picks."
)
@click.option("--eta", type=float, help="Bend every hyperbola by this eta. By default, the picks'.")
@output_flag("Arrays (.npz), a trace per velocity (.sgy, .su), or a picture (.png).")
def command(
    seismic: SeismicInput,
    at: Location | None,
    limits: Limits,
    dv: float | None,
    count: int | None,
    spacing: Literal["velocity", "moveout"] | None,
    measures: MeasureFlags,
    picks: PicksInput | None,
    corridor: float | None,
    eta: float | None,
    output: Path,
) -> None:
    """Compute velocity panels at one location, one for each --measure."""
    if output.suffix.lower() not in _SUFFIXES:
        raise OutputError(f"Cannot tell what to write in {output}. End it in .npz, .sgy or .png.")
    if dv is not None and (count is not None or spacing == "moveout"):
        raise SettingError("--dv sets equal steps of velocity. Leave out --count and --spacing.")
    with seismic.open(picks, [output]) as opened:
        place = opened.locate(at)
        choices, options = measures.choices(opened.analysis), measures.options(opened.analysis)
        rows, around = limits.rows(opened.survey.axis), _corridor(opened, place, corridor)
        gather = _gather(opened, place)
        bend = eta_profile(opened.picks.at(place) if eta is None else eta)
        opened.warn_of_fence([place])
        span = _span(opened, limits)
        if dv is None:
            count = span.count if count is None else count
            span = replace(span, count=count, spacing=spacing or span.spacing)
            velocities = trial_velocities(span, gather)
        else:
            step = opened.survey.display_units.to_si(positive(dv, "--dv"), VELOCITY)
            velocities = _stepped(span, step)
        with progress_bar("Scanning") as monitor:
            panels = scan_panels(
                prepare(gather),
                velocities,
                choices,
                options,
                eta=bend,
                rows=rows,
                corridor=around,
                monitor=monitor,
            )
        # Someone who gave both ends may well have meant to cut the panel off there.
        chosen = around is not None or None not in (limits.vmin, limits.vmax)
        notes = panel_warnings(gather, panels[0], opened.analysis.period)
        warn(*(note for note in notes if not (chosen and kind_of(note) == EDGE)))
        text = _settings_text(opened, choices, options)
        if bend is not None:
            text.append("Eta: that of the picks" if eta is None else f"Eta: {eta:g}")
        _write(opened, place, panels, text, output)


def _gather(opened: OpenedInputs, place: Location) -> Gather:
    gather = opened.survey.conditioned(place, opened.conditioning)
    if len(gather.data) == 1:
        raise SettingError(ONE_TRACE)
    if not gather.fold:
        raise SettingError(
            f"The gather at {describe_location(place)} has no live traces. Choose another."
        )
    if not has_moveout(gather):
        raise SettingError(
            f"The gather at {describe_location(place)} has traces at only one offset, so every "
            "velocity fits equally. Join its neighbours to it with --supergather, or check "
            "--key and --offsets."
        )
    return gather


def _corridor(opened: OpenedInputs, place: Location, percent: float | None) -> Corridor | None:
    if percent is not None and not opened.picks:
        raise SettingError("--corridor follows a velocity function. Give one with --picks.")
    width = opened.analysis.corridor
    if percent is not None:
        width = METRIC.to_si(positive(percent, "--corridor"), FRACTION)
    return Corridor(opened.picks.at(place), width) if width and opened.picks else None


def _span(opened: OpenedInputs, limits: Limits) -> VelocityRange:
    """The velocity range of the flags. An end that they leave open is the project's or data's."""
    units = opened.survey.display_units
    low, high = limits.velocities(units)
    found = opened.analysis.velocities
    if low and high:
        return (
            replace(found, vmin=low, vmax=high)
            if found
            else VelocityRange(low, high, _DEFAULT_VELOCITY_COUNT)
        )
    if found is None:
        initial = initial_settings(opened.survey)
        warn(*initial.notes)
        found = initial.analysis.velocities
        assert found is not None
    low, high = low or found.vmin, high or found.vmax
    if low >= high:
        raise SettingError(
            "That lies outside the data's velocities, "
            f"{units.format_range(found.vmin, found.vmax, VELOCITY)}. Give both --vmin and --vmax."
        )
    return replace(found, vmin=low, vmax=high)


def _stepped(span: VelocityRange, step: float) -> FloatArray:
    """Velocities (m/s) `step` apart. The last step is shorter if need be, to end on the highest."""
    steps = (span.vmax - span.vmin) / step
    if steps >= MAX_VELOCITIES:
        raise SettingError(
            f"--dv gives more than the limit of {MAX_VELOCITIES:,} velocities. Make it larger."
        )
    return np.append(span.vmin + step * np.arange(max(1, math.ceil(steps - 1e-6))), span.vmax)


def _settings_text(
    opened: OpenedInputs, choices: Sequence[MeasureChoice], options: ScanOptions
) -> list[str]:
    text = []
    for number, choice in enumerate(choices, 1):
        measure = find_measure(choice.name)
        own = parameter_lines(measure.parameters, measure.resolve(choice.parameters))
        text.append("".join([f"Field record {number}: {choice.name}", *own]))
    return [
        *text,
        f"Window: {2 * options.half_window + 1} samples, {options.window_shape}",
        stretch_line(options.stretch),
        *conditioning_lines(opened.conditioning, opened.survey.units),
    ]


def _write(
    opened: OpenedInputs, place: Location, panels: Sequence[Panel], text: list[str], output: Path
) -> None:
    survey, suffix = opened.survey, output.suffix.lower()
    datum = opened.conditioning.time_datum()
    if suffix == ".npz":
        write_panel_arrays(survey, panels, output, datum=datum)
    elif suffix == ".png":
        from velpick.gui.plot.image_export import save_panels

        labels = (find_measure(panel.measure).label for panel in panels)
        on_datum = f", {datum.describe(survey.display_units)}" if datum else ""
        titles = [f"{label}, {describe_location(place)}{on_datum}" for label in labels]
        save_panels(output, panels, titles, survey.units, opened.conditioning.fence_at(place))
    else:
        write_panel_traces(survey, place, panels, output, text, datum=datum)
