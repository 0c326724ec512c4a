"""Local optimisation of all three terms of the operator, on the prestack data."""

import numpy as np

from velpick.compute.crs.attributes import operator_times
from velpick.compute.crs.traces import Traces
from velpick.core.arrays import FloatArray

# How far each round moves the operator at the edge of the aperture, in periods.
_STEPS = (1 / 8, 1 / 16, 1 / 32, 1 / 64)


def optimise_operators(traces: Traces, rows: range, start: FloatArray) -> FloatArray:
    """A compass search from `start[term, time]`: a step is taken only if semblance rises."""
    parameters = traces.parameters
    times = operator_times(parameters.axis, rows)
    width, offset = parameters.midpoint_aperture, parameters.offset_limit(times)
    far_time = np.sqrt(times**2 + start[2] * offset**2)
    per_second = (1 / width, 2 * times / width**2, 2 * far_time / offset**2)
    bounds = (
        (-parameters.max_slope, parameters.max_slope),
        (-parameters.max_bend, parameters.max_bend),
        (parameters.vmax**-2, parameters.vmin**-2),
    )
    operators = start.copy()
    best = traces.follow(rows, *operators).semblance[0]
    for step in _STEPS:
        for term in range(3):
            change = np.array([[-1], [1]]) * step * parameters.period * per_second[term]
            trials = list(operators)
            trials[term] = np.clip(operators[term] + change, *bounds[term])
            found = traces.follow(rows, *trials).semblance
            for values, semblance in zip(trials[term], found, strict=True):
                operators[term] = np.where(semblance > best, values, operators[term])
                best = np.maximum(best, semblance)
    return operators
