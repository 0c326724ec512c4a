"""`inspect` and `snap`: what the window does at one point of a panel, for scripts."""

from collections.abc import Iterable

from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.inspection import Inspection, curve_velocities, inspect_trajectory
from velpick.compute.scan.scan import choose_measures, eta_profile, listed_measures
from velpick.compute.scan.snapping import snap_trajectory
from velpick.compute.signal.spectra import dominant_period
from velpick.core.analysis import ScanOptions, WindowShape
from velpick.core.checks import finite, positive, possible_velocity
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.moveout import EtaProfile, Trajectory
from velpick.core.picks import VelocityFunction


def inspect(
    gather: Gather,
    time: float,
    velocity: float,
    measure: str = "semblance",
    *,
    measures: Iterable[str] = (),
    period: float | None = None,
    half_window: int = 5,
    window_shape: WindowShape = "nmo",
    stretch: float | None = 1.5,
    min_fold: int | None = None,
    eta: float | VelocityFunction | None = None,
    **parameters: float,
) -> Inspection:
    """What the inspector shows along the hyperbola of `time` (s) and `velocity` (m/s).

    It has curves of semblance, kurtosis, skewness, `measure` and `measures`, in steps that follow
    the dominant `period` (s), by default the gather's. The other keywords are those of `scan`.
    """
    options = ScanOptions(half_window, window_shape, stretch, min_fold)
    choices = choose_measures([measure, *listed_measures(measures), "semblance"], parameters)
    prepared, profile = prepare(gather), eta_profile(eta)
    at = _trajectory(gather, time, velocity, profile)
    velocities = curve_velocities(gather, at, options, _period(gather, period))
    return inspect_trajectory(prepared, at, velocities, choices, options, profile)


def snap(
    gather: Gather,
    time: float,
    velocity: float,
    measure: str = "semblance",
    *,
    period: float | None = None,
    half_window: int = 5,
    window_shape: WindowShape = "nmo",
    stretch: float | None = 1.5,
    min_fold: int | None = None,
    eta: float | VelocityFunction | None = None,
    **parameters: float,
) -> tuple[float, float]:
    """The time (s) and velocity (m/s) of the event nearest to a point, as a click finds it.

    It lies within 5 % of the velocity and ¾ of the dominant `period` (s), by default the gather's.
    Where there is no data the point comes back unchanged. The other keywords are those of `scan`.
    """
    options = ScanOptions(half_window, window_shape, stretch, min_fold)
    (choice,) = choose_measures([measure], parameters)
    prepared, profile = prepare(gather), eta_profile(eta)
    at = _trajectory(gather, time, velocity, profile)
    found = snap_trajectory(prepared, at, choice, options, _period(gather, period), eta=profile)
    return found.time, found.velocity


def _trajectory(gather: Gather, time: float, velocity: float, eta: EtaProfile | None) -> Trajectory:
    first, last = gather.t_first, gather.axis.t_last
    if not first - gather.dt / 2 <= finite(time, "The time") <= last + gather.dt / 2:
        raise SettingError(
            f"The time {time:g} s lies outside the record, {first:g} to {last:g} s. "
            "Give it in seconds."
        )
    bend = float(eta(time)) if eta else 0.0
    return Trajectory(float(time), possible_velocity(velocity, "The velocity"), bend)


def _period(gather: Gather, period: float | None) -> float:
    return dominant_period(gather) if period is None else positive(period, "The dominant period")
