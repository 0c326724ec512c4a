"""Edits of a project's statics: the datum, and residual statics from and to tables."""

from pathlib import Path

import numpy as np

from velpick.core.errors import SettingError
from velpick.core.messages import counted
from velpick.core.statics import ENDS, Statics
from velpick.core.units import LENGTH, METRIC, TIME, VELOCITY
from velpick.document.workbench import Workbench
from velpick.workflows.tables.statics import export_statics, import_statics


def describe_statics(statics: Statics) -> str:
    """How many stations have statics, and how large those are."""
    sources, receivers = map(counted, map(len, statics.tables), ENDS)
    return f"{sources} and {receivers}, {METRIC.format(statics.rms, TIME, '.1f')} rms"


def describe_floating_datum(bench: Workbench) -> str:
    """Where the floating datum lies; empty without elevation statics."""
    if (datum := bench.project.conditioning.time_datum()) is None:
        return ""
    units, elevations = bench.display_units, bench.survey.shifts.floating_datum(datum)
    here = float(elevations[bench.survey.geometry.position(bench.location)])
    span = units.format_range(elevations.min(), elevations.max(), LENGTH, ".0f")
    return (
        f"Times are on the floating datum: {units.format(here, LENGTH, '.0f')} here, {span} in all."
    )


def suited_datum(bench: Workbench) -> tuple[float, float]:
    """A round elevation (m) just above the ground, and the shallowest velocity (m/s) there is."""
    units, ends = bench.display_units, bench.survey.source.ends()
    highest = units.from_si(
        float(ends.elevations[:, ends.gathers >= 0].max(initial=-np.inf)), LENGTH
    )
    elevation = 10 * np.ceil(highest / 10) if np.isfinite(highest) else 0.0
    shallowest = [function.velocities[0] for function in bench.project.picks.values()]
    velocity = np.median(shallowest) if shallowest else 1.4 * bench.velocities.vmin
    return units.to_si(float(elevation), LENGTH), units.rounded(float(velocity), VELOCITY, 2)


def import_table(bench: Workbench, path: Path) -> None:
    """Put the statics of a table or a project in place of any so far, and switch them on."""
    statics = import_statics(path, bench.units)
    bench.condition(f"Import {path.name}", statics=statics, use_statics=True)
    bench.document.imported.append(path.absolute())
    bench.notices.say(f"Imported the statics of {describe_statics(statics)}.")


def export_table(bench: Workbench, path: Path) -> None:
    """Write the project's residual statics."""
    if (statics := bench.project.conditioning.statics) is None:
        raise SettingError("There are no residual statics to export. Find or import some first.")
    export_statics(statics, path, bench.units, bench.document.inputs)
    bench.notices.say(f"Exported the statics to {path.name}.")
