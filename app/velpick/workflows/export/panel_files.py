"""Writes velocity panels as .npz, SEG-Y or SU, with velocities in the data's own unit."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from velpick.core.conditioning import Conditioning
from velpick.core.errors import OutputError
from velpick.core.location import Location, describe_location
from velpick.core.messages import Message
from velpick.core.panel import Panel
from velpick.core.statics import Datum
from velpick.core.time_axis import TimeAxis
from velpick.core.units import VELOCITY, without_residue
from velpick.io.atomic import whole_file
from velpick.io.overwrite import refuse_replacing_seismic
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.export.text_header import datum_lines, heading
from velpick.workflows.export.trace_headers import datum_words, location_words
from velpick.workflows.survey import Survey


def write_panel_arrays(
    survey: Survey,
    panels: Sequence[Panel],
    path: Path,
    inputs: Iterable[str | Path] = (),
    datum: Datum | None = None,
) -> None:
    """Write an `.npz` of `times` (s), `velocities` and each measure's `[time, velocity]`."""
    velocities = survey.display_units.from_si(panels[0].velocities, VELOCITY)
    arrays: dict[str, Any] = {
        "times": panels[0].times,
        "velocities": np.array([without_residue(velocity) for velocity in velocities]),
        **{panel.measure: panel.values for panel in panels},
    }
    if datum is not None:
        arrays["datum"] = np.array(datum.kind)
    refuse_replacing_seismic(path)
    with whole_file(path, [*inputs, *survey.data.files]) as scratch, scratch.open("wb") as file:
        np.savez(file, **arrays)


def write_panel_traces(
    survey: Survey,
    location: Location,
    panels: Sequence[Panel],
    path: Path,
    text: Sequence[str] = (),
    inputs: Iterable[str | Path] = (),
    datum: Datum | None = None,
) -> None:
    """Write SEG-Y or SU with a trace per velocity, and a field record per panel."""
    times, velocities = panels[0].times, panels[0].velocities
    for panel in panels:
        if np.abs(panel.values).max() > np.finfo(np.float32).max:
            raise OutputError(
                f"The values of {panel.measure} are too large for a seismic file. "
                + Message("Write an .npz, or apply {agc}.", Conditioning)
            )
    lines = [
        *heading(f"Velocity scan at {describe_location(location)}", survey),
        f"A trace per velocity, which the offset word holds in {survey.units}/s",
        *datum_lines(datum, survey.units),
        *text,
    ]
    axis = TimeAxis(len(times), survey.axis.dt, float(times[0]))
    positions = np.full(len(velocities), survey.geometry.position(location))
    words = location_words(survey.geometry, positions) | {"offset": velocities}
    words |= datum_words(survey, datum, positions)
    with SeismicWriter(
        path, axis, survey.units, lines, inputs=[*inputs, *survey.data.files]
    ) as out:
        for number, panel in enumerate(panels, 1):
            out.write(panel.values.T, words | {"shot": np.full(len(velocities), number)})
