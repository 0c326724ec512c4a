"""The Compare workspace's table of peak positions, widths and errors, and its CSV export."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from velpick.compute.scan.peaks import EVENT_REACH, EventPeak, Peak
from velpick.core.errors import SettingError
from velpick.core.units import FRACTION, TIME, VELOCITY, DisplayUnits
from velpick.document.compare.arrangement import INPUTS
from velpick.document.compare.model import CompareModel, PanelSlot
from velpick.document.workbench import Workbench
from velpick.io.picks.parsing.csv_table import csv_line, location_headings
from velpick.workflows.tables.export import write_table_text


class PeakMeasurements(NamedTuple):
    """Measurements of a peak, in ms, the data's velocity unit and per cent; NaN if unknown."""

    time: float = math.nan
    velocity: float = math.nan
    value: float = math.nan
    velocity_width: float = math.nan
    time_width: float = math.nan
    contrast: float = math.nan
    run_time: float = math.nan
    velocity_error: float = math.nan
    time_error: float = math.nan


def cursor_figures(comparison: CompareModel, slot: PanelSlot) -> PeakMeasurements:
    """The measurements of the peak at the cursor, with errors if that is at a true event."""
    bench, reading = comparison.bench, comparison.reading.value
    if reading is None or slot.panel is None:
        return PeakMeasurements()
    peak, at = reading.peaks.get(slot.panel), reading.at
    near = [
        EventPeak(event.time, event.velocity, peak)
        for event in comparison.truth
        if abs(event.time - at.time) <= bench.period / 2
        and abs(at.velocity / event.velocity - 1) <= EVENT_REACH
    ]
    event = min(near, key=lambda event: abs(event.velocity - at.velocity), default=None)
    return _figures(slot, peak, event, bench.display_units)


def event_figures(comparison: CompareModel, slot: PanelSlot) -> list[PeakMeasurements]:
    """The measurements of the peak at each true event; empty until they are made."""
    units = comparison.bench.display_units
    return [_figures(slot, event.peak, event, units) for event in slot.scores]


def figures_csv(comparison: CompareModel) -> str:
    """The table as CSV: a row for each panel at the cursor, and at each true event on show."""
    slots = [slot for _, slot in comparison.panels]
    read = comparison.reading.value.peaks if comparison.reading.value else {}
    if not all(slot.panel in read and slot.events.fresh for slot in slots):
        raise SettingError("Not every panel is ready. Wait for them, or press F5, and try again.")
    return "".join(f"{csv_line(row)}\n" for row in _rows(comparison))


def write_figures(bench: Workbench, text: str, path: Path) -> None:
    """Write the CSV text to `path`, unless that is one of the project's inputs."""
    write_table_text(text, path, bench.document.inputs)


def _figures(
    slot: PanelSlot, peak: Peak | None, event: EventPeak | None, units: DisplayUnits
) -> PeakMeasurements:
    run_time = units.from_si(slot.report.seconds, TIME) if slot.report else math.nan
    if peak is None:
        return PeakMeasurements(run_time=run_time)
    return PeakMeasurements(
        units.from_si(peak.time, TIME),
        units.from_si(peak.velocity, VELOCITY),
        peak.value,
        units.from_si(peak.velocity_width, VELOCITY),
        units.from_si(peak.time_width, TIME),
        peak.contrast,
        run_time,
        units.from_si(event.velocity_error, FRACTION) if event else math.nan,
        units.from_si(event.time_error, TIME) if event else math.nan,
    )


def _rows(comparison: CompareModel) -> Iterator[list[str]]:
    bench, reading = comparison.bench, comparison.reading.value
    assert reading is not None
    units, speed, at = bench.display_units, f"{bench.units}_s", bench.location
    place = [str(part) for part in (at if isinstance(at, tuple) else (at,))]
    yield [
        *location_headings(isinstance(at, tuple)),
        *("panel", "measure", "parameters", "input", "at", "at_time_ms", f"at_velocity_{speed}"),
        *("peak_time_ms", f"best_velocity_{speed}", "peak_value", f"velocity_width_{speed}"),
        *("time_width_ms", "peak_over_background", "run_time_ms"),
        *("velocity_error_percent", "time_error_ms"),
    ]
    for number, (spec, slot) in enumerate(comparison.panels, 1):
        values = spec.measure.resolve(spec.choice.parameters)
        parameters = " ".join(f"{name}={value:g}" for name, value in values.items())
        panel = [*place, str(number), spec.choice.name, parameters, INPUTS[spec.input]]
        points = [("cursor", reading.at.time, reading.at.velocity)]
        points += [(f"event {n}", e.time, e.velocity) for n, e in enumerate(slot.scores, 1)]
        found = [cursor_figures(comparison, slot), *event_figures(comparison, slot)]
        for (name, time, velocity), figures in zip(points, found, strict=True):
            numbers = (units.from_si(time, TIME), units.from_si(velocity, VELOCITY), *figures)
            yield [*panel, name, *(f"{x:.6g}" if math.isfinite(x) else "" for x in numbers)]
