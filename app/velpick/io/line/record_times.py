"""Reads a table's column of times that must lie in a seismic record."""

import numpy as np

from velpick.core.arrays import FloatArray
from velpick.core.time_axis import TimeAxis
from velpick.core.units import TIME, TIME_UNITS, DisplayUnits, without_residue
from velpick.io.line.numbers import NumberTable, time_unit

# Times in seconds may overshoot the record by this factor. In milliseconds they would all lie
# within its first few samples.
_OVERSHOOT = 3.0


def record_times(table: NumberTable, column: int, axis: TimeAxis, notes: list[str]) -> FloatArray:
    """The times (s), NaN where null. Without a unit in the heading, the record's length decides."""
    values, unit = table.numbers(column, "time"), time_unit(table.heading(column))
    known = values[np.isfinite(values)]
    if unit is None:
        unit = "s" if np.abs(known).max(initial=0) <= _OVERSHOOT * axis.t_last else "ms"
        notes.append(f"The times have no unit, and are read as {TIME_UNITS[unit]}.")
    if (known < 0).any() and not (known > 0).any():
        notes.append("All times are negative, as elevations are, and their sign is dropped.")
        values = -values
    return np.array(list(map(without_residue, DisplayUnits(time=unit).to_si(values, TIME))))
