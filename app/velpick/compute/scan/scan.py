"""Velocity scans: the coherence of a gather along trial hyperbolas."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from velpick.compute.kernels.pool import run_chunks
from velpick.compute.measures import Measure, find_measure
from velpick.compute.measures.engine.prepared import PreparedGather, prepare
from velpick.compute.measures.engine.tile import Curves, Needs, Tile, with_eta
from velpick.compute.measures.engine.windows import place
from velpick.compute.radon.spectrum import radon_spectrum
from velpick.compute.scan.tiling import check_window, plan_tiles
from velpick.compute.scan.trial_velocities import Corridor, checked_velocities
from velpick.core.analysis import MeasureChoice, ScanOptions, WindowShape
from velpick.core.arrays import FloatArray, IntArray, read_only
from velpick.core.checks import MAX_PANEL_CELLS, possible_eta
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.moveout import EtaProfile
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor


def scan(
    gather: Gather,
    velocities: ArrayLike,
    measure: str = "semblance",
    *,
    half_window: int = 5,
    window_shape: WindowShape = "nmo",
    stretch: float | None = 1.5,
    min_fold: int | None = None,
    eta: float | VelocityFunction | None = None,
    **parameters: float,
) -> Panel:
    """One measure's panel, at every sample of the gather and any rising `velocities` (m/s).

    The window holds 2·`half_window` + 1 samples. Its lags follow their own hyperbolas ("nmo") or
    run "parallel" to the central one. Samples recorded later than `stretch` times their
    zero-offset time are muted; None keeps them. Cells with fewer than `min_fold` live traces are
    empty: by default a quarter of the fold, but from 2 to 8. `eta` bends every hyperbola: it is a
    number, or a function whose eta is used. `parameters` are the measure's own.
    """
    options = ScanOptions(half_window, window_shape, stretch, min_fold)
    choices = choose_measures([measure], parameters)
    return scan_panels(prepare(gather), velocities, choices, options, eta=eta_profile(eta))[0]


def scan_many(
    gather: Gather,
    velocities: ArrayLike,
    measures: Iterable[str],
    *,
    half_window: int = 5,
    window_shape: WindowShape = "nmo",
    stretch: float | None = 1.5,
    min_fold: int | None = None,
    eta: float | VelocityFunction | None = None,
    **parameters: float,
) -> dict[str, Panel]:
    """The panels of several measures by name, from one pass over the gather.

    The keywords are those of `scan`. Each of `parameters` goes to the measures that take it.
    """
    options = ScanOptions(half_window, window_shape, stretch, min_fold)
    choices = choose_measures(listed_measures(measures), parameters)
    panels = scan_panels(prepare(gather), velocities, choices, options, eta=eta_profile(eta))
    return {panel.measure: panel for panel in panels}


def eta_profile(eta: float | VelocityFunction | None) -> EtaProfile | None:
    """The `eta` keyword of a scan as a profile; None where it is all zero."""
    if isinstance(eta, VelocityFunction):
        return eta.eta_profile
    return None if eta is None else EtaProfile.constant(possible_eta(eta))


def listed_measures(measures: Iterable[str]) -> list[str]:
    """The names as a list; a `SettingError` for a single name, or anything else."""
    if isinstance(measures, str) or not isinstance(measures, Iterable):
        raise SettingError(
            f"Give the measures as a list of names, such as ['semblance'], not {measures!r}."
        )
    return list(measures)


def choose_measures(names: Iterable[str], parameters: dict[str, float]) -> list[MeasureChoice]:
    """Each named measure once, with those of the `parameters` that it takes."""
    measures = {measure.name: measure for measure in map(find_measure, names)}
    if not measures:
        raise SettingError("There is no measure to scan. Name at least one, such as semblance.")
    taken = {name: [p.name for p in measure.parameters] for name, measure in measures.items()}
    known = list(dict.fromkeys(key for keys in taken.values() for key in keys))
    for key in parameters:
        if key not in known:
            raise SettingError(
                f"{key!r} is not a parameter of {' or '.join(measures)}. Choose from "
                f"{', '.join([*vars(ScanOptions()), *known])}."
            )
    return [
        MeasureChoice(name).with_parameters(**{k: parameters[k] for k in keys if k in parameters})
        for name, keys in taken.items()
    ]


def scan_panels(
    prepared: PreparedGather,
    velocities: ArrayLike,
    choices: Sequence[MeasureChoice],
    options: ScanOptions,
    *,
    eta: EtaProfile | None = None,
    rows: range | None = None,
    corridor: Corridor | None = None,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> list[Panel]:
    """A panel for each choice of measure, holding only `rows` of the gather's time axis.

    Its values are those of the whole panel, but for the cells outside `corridor`, which are empty.
    """
    trials, curves = checked_velocities(velocities), with_eta(eta)
    return scan_trials(
        prepared, trials, curves, choices, options, eta, rows, corridor, threads, monitor
    )


def scan_trials(
    prepared: PreparedGather,
    trials: FloatArray,
    curves: Curves | None,
    choices: Sequence[MeasureChoice],
    options: ScanOptions,
    eta: EtaProfile | None = None,
    rows: range | None = None,
    corridor: Corridor | None = None,
    threads: int | None = None,
    monitor: Monitor | None = None,
) -> list[Panel]:
    """As `scan_panels`, along the `curves` of any trials.

    The Radon spectrum needs trial velocities, and is solved for with `eta`.
    """
    axis = prepared.gather.axis
    rows = range(axis.count) if rows is None else rows
    if rows.step != 1 or (rows and (rows.start < 0 or rows.stop > axis.count)):
        raise SettingError(f"The rows must be consecutive and among the {axis.count} samples.")
    measures = [find_measure(choice.name) for choice in choices]
    parameters = [m.resolve(c.parameters) for m, c in zip(measures, choices, strict=True)]
    if not measures:
        return []
    each = (m.needs(**p) for m, p in zip(measures, parameters, strict=True))
    needs = Needs.combined(each, int(options.half_window))
    shape = (len(rows), len(trials))
    _check_size(shape, len(measures))
    check_window(prepared.count, needs.reach or 0)
    gains = [_gain(measure, prepared) for measure in measures]

    times = read_only(axis.t_first + axis.dt * np.arange(rows.start, rows.stop, dtype=np.float64))
    wanted = None if corridor is None else _columns_within(corridor, times, trials)
    fold = np.zeros(shape, np.int16)
    # Single precision could not hold the square of every amplitude that it can hold.
    values = [np.empty(shape, np.float64 if m.degree else np.float32) for m in measures]
    # Otherwise the tiles write every cell, and share the cost of touching new memory.
    if wanted is not None or not prepared.count:
        for measure, panel in zip(measures, values, strict=True):
            panel.fill(measure.empty)
    solves = needs.radon and prepared.cached(_has_samples)
    spectrum = radon_spectrum(prepared, threads, monitor, eta) if solves else None

    def fill(part: tuple[range, range]) -> None:
        down, across = (slice(span.start, span.stop) for span in part)
        tile = Tile(prepared, trials[across], rows[down], options, needs, curves)
        if spectrum is not None:
            padded = times[down.start] + axis.dt * np.arange(tile.shape[1], dtype=np.float64)
            tile.radon = spectrum.at(trials[across], padded)
        live = np.array(tile.fold[:, : len(part[0])], np.int16)
        if wanted is not None:
            column = np.arange(across.start, across.stop)[:, None]
            live *= (wanted[0][down] <= column) & (column < wanted[1][down])
        fold[down, across] = live.T
        corner = down.start, across.start
        for measure, keywords, gain, panel in zip(measures, parameters, gains, values, strict=True):
            result = measure.function(tile, **keywords)
            place(result, live, gain, _bounds(measure), measure.empty, corner, panel)

    if prepared.count:
        tiles = list(plan_tiles(prepared.count, shape, options, needs, wanted))
        run_chunks(fill, tiles, threads, monitor)
    read_only(fold)
    return [Panel(m.name, v, times, trials, fold) for m, v in zip(measures, values, strict=True)]


def _has_samples(prepared: PreparedGather) -> bool:
    return bool(prepared.traces.any())


def _check_size(shape: tuple[int, int], panels: int) -> None:
    if shape[0] * shape[1] * panels > MAX_PANEL_CELLS:
        raise SettingError(
            f"{shape[0]:,} times by {shape[1]:,} velocities"
            f"{f' by {panels} measures' if panels > 1 else ''} is beyond the limit of "
            f"{MAX_PANEL_CELLS:,} cells. Use fewer velocities or a shorter time range."
        )


def _gain(measure: Measure, prepared: PreparedGather) -> float:
    """The factor that returns a measure of the scaled gather to the data's own units."""
    if measure.degree * math.log10(prepared.scale) > 280:
        raise SettingError(
            f"Amplitudes of about {prepared.scale:.0e} are too large for the measure "
            f"{measure.name}. Scale the data down, or use a normalised measure."
        )
    return prepared.scale**measure.degree


def _bounds(measure: Measure) -> tuple[float, float]:
    """The range within which results are kept against rounding."""
    return (
        -1e300 if measure.low is None else measure.low,
        1e300 if measure.high is None else measure.high,
    )


def _columns_within(
    corridor: Corridor, times: FloatArray, velocities: FloatArray
) -> tuple[IntArray, IntArray]:
    lowest, highest = corridor.bounds(times)
    return np.searchsorted(velocities, lowest), np.searchsorted(velocities, highest, "right")
