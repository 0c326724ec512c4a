"""The removal of multiples: the part of the Radon model that is slower than a fence is subtracted.

What the model does not explain stays in the gather.
"""

from dataclasses import dataclass

import numpy as np

from velpick.compute.kernels.live_samples import check_gather
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.radon.events import Events, coherent_events
from velpick.compute.radon.operator import RadonOperator
from velpick.compute.radon.solver import RadonModel, radon_model, recorded, smoothed
from velpick.core.arrays import BoolArray, Float32Array, FloatArray, read_only
from velpick.core.conditioning import DEMULTIPLE_PERCENT, Conditioning
from velpick.core.errors import SettingError, warn
from velpick.core.gather import Gather
from velpick.core.messages import counted
from velpick.core.moveout import traveltimes
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.settings import declared
from velpick.core.units import METRIC, TIME

FEWEST_OFFSETS = 8
"""With fewer different offsets than this, almost any hyperbolas fit a gather."""
CLOSE_TO_FENCE = 0.04
"""The fraction of velocity, above the fence, within which the fence can paint a false trend."""

_TAPER = 0.02
# In dominant periods at the far offset. Less moveout than the first is never removed, because it
# cannot be told from a primary's.
_LEAST_MOVEOUT, _FULL_MOVEOUT = 0.5, 1.0
# Over this many periods, multiples may be this much louder than the trace, where a primary of the
# opposite sign cancels them.
_LIMITER_PERIODS, _LOUDEST_MULTIPLES = 4, 2.0
# The model's slowest events are about this much faster than its edge.
_SLOW_EVENTS = 1.15
# A fence that keeps less than this share of the model's energy leaves no event. Noise can hold far
# more, so one that keeps less than the second share of its peaks is looked into.
_LEAST_ENERGY, _LEAST_PEAKS = 0.01, 0.05
# Noise hardly ever passes this level. See `coherent_events`.
_SIGNAL_LEVEL = 10.0
# No primaries lie this far above all but a stray share of what lines up in a gather.
_FAR_ABOVE, _STRAY_SHARE = 1.6, 0.1

_REMOVES_ALL = (
    "The fence is faster than every event of this gather and would remove them all, so nothing is "
    "removed. Put it between the multiples and the primaries."
)
_REMOVES_FIRST = (
    "The fence removes the earliest events of this gather, and multiples never come first. Unless "
    "they are ground roll or first arrivals, primaries are being lost: make the fence slower there."
)


@dataclass(frozen=True, eq=False)
class Removal:
    """A gather without its multiples or, where a `problem` says why not, as it was.

    A `doubt` warns of a removal that was made.
    """

    gather: Gather
    problem: str | None = None
    doubt: str | None = None

    @property
    def warnings(self) -> list[str]:
        return [text for text in (self.problem, self.doubt) if text is not None]


def demultiple(
    gather: Gather, function: VelocityFunction, percent: float = DEMULTIPLE_PERCENT
) -> Gather:
    """The gather without the events that are slower than `percent` of the velocity `function`.

    Only live samples change. With fewer than 8 different offsets, with too little moveout, or if
    nothing would be left, a warning says so and the gather comes back unchanged. Another warns
    if the earliest events are removed, which cannot be multiples. Trying another function on the
    same gather takes a tenth of the time.
    """
    check_gather(gather)
    if not isinstance(function, VelocityFunction) or not function:
        raise SettingError(
            "The fence needs a VelocityFunction with at least one pick: that of the primaries."
        )
    share = declared(Conditioning)["demultiple"].checked(percent, "The percentage") / 100
    removal = remove_multiples(gather, function.scaled(share))
    warn(*removal.warnings)
    return removal.gather


def remove_multiples(
    gather: Gather, fence: VelocityFunction, monitor: Monitor | None = None
) -> Removal:
    """The gather without what is slower than the `fence`, with no warning."""
    prepared = prepare(gather)
    if problem := _fold_problem(prepared.distances[prepared.traces.any(axis=1)]):
        return Removal(gather, problem)
    traces, model = recorded(prepared), radon_model(prepared, monitor=monitor)
    if problem := _moveout_problem(traces, model, fence):
        return Removal(gather, problem)
    slow = _slow_shares(model, fence, float(prepared.distances[-1]))
    operator = RadonOperator(traces, model.axis, model.slownesses)
    multiples = operator.forward(model.values * slow, monitor=monitor)
    multiples *= model.time_levels
    multiples *= model.trace_levels[:, None]
    multiples *= _limiter(traces, multiples, model.period)
    if _leaves_nothing(traces, multiples, model, slow, fence):
        return Removal(gather, _REMOVES_ALL)
    data = gather.data.copy()
    data[traces.trace_numbers] -= multiples * data.dtype.type(prepared.scale)
    doubt = _REMOVES_FIRST if _removes_first(model.events, fence) else None
    return Removal(gather.replace(data=read_only(data)), doubt=doubt)


def close_to_fence(
    fence: VelocityFunction, picks: VelocityFunction, margin: float = CLOSE_TO_FENCE
) -> BoolArray:
    """Which picks lie behind the fence, or within a fraction of it and so perhaps on its mark."""
    if not fence:
        return np.zeros(len(picks), np.bool_)
    on_events = np.array([not pick.is_support for pick in picks], np.bool_)
    return on_events & (picks.velocities < (1 + margin) * fence(picks.times))


def _fold_problem(offsets: FloatArray) -> str | None:
    """Why nothing can be removed from live traces at these offsets (m), if they are too few."""
    if (count := len(np.unique(np.abs(offsets)))) >= FEWEST_OFFSETS:
        return None
    return (
        f"The fold is too low to tell multiples from primaries, so nothing is removed: this CMP "
        f"has {counted(count, 'different offset')}, and that takes {FEWEST_OFFSETS}. Use larger "
        "CMP bins. A supergather does not help, as each CMP is cleaned by itself."
    )


def _moveout_problem(traces: Gather, model: RadonModel, fence: VelocityFunction) -> str | None:
    """Why nothing can be removed, if neither the fence nor any event has a period of moveout."""
    # Every hyperbola is steep near time zero, so this looks below the top fifth of the record.
    start, end = max(float(traces.live_start.min()), 0), max(float(traces.live_end.max()), 0)
    times = np.linspace(start, end, 21)[4:]
    velocities = np.minimum(fence(times), _SLOW_EVENTS / model.slownesses[-1])
    near, far = (traveltimes(times, velocities, offset) for offset in traces.offsets[[0, -1]])
    if (moveout := float((far - near).max())) >= _FULL_MOVEOUT * model.period:
        return None
    found, needed = (METRIC.format(float(f"{t:.2g}"), TIME) for t in (moveout, model.period))
    return (
        "There is too little moveout to tell multiples from primaries, so nothing is removed: at "
        f"most {found}, where that takes the dominant period of {needed}. Use longer offsets, or "
        "check their unit."
    )


def _slow_shares(model: RadonModel, fence: VelocityFunction, far: float) -> Float32Array:
    """How much of each of the model's values is a multiple, from 0 to 1."""
    times = model.axis.times
    slownesses = model.slownesses[:, None].astype(np.float32)

    def ramp(start: FloatArray, end: FloatArray) -> Float32Array:
        shares = (slownesses - start.astype(np.float32)) / (end - start).astype(np.float32)
        return np.asarray(shares.clip(0, 1), np.float32)

    def slowness_with(periods: float) -> FloatArray:
        moveout = periods * model.period
        return np.sqrt(moveout * (2 * times + moveout)) / far

    edge = 1 / fence(times)
    behind = ramp(edge * (1 - _TAPER / 2), edge * (1 + _TAPER / 2))
    return np.minimum(behind, ramp(slowness_with(_LEAST_MOVEOUT), slowness_with(_FULL_MOVEOUT)))


def _limiter(traces: Gather, multiples: Float32Array, period: float) -> Float32Array:
    """Factors up to one that keep the multiples from being louder than the traces around them.

    The model spills into quiet zones, such as that before the first arrivals, and subtracting it
    there would add noise.
    """
    width = _LIMITER_PERIODS * period / traces.dt
    there, wanted = (smoothed(np.square(each), width) for each in (traces.data, multiples))
    there *= _LOUDEST_MULTIPLES**2
    ratios = np.divide(there, wanted, out=np.ones_like(there), where=wanted > there)
    return np.sqrt(ratios, out=ratios)


def _removes_first(events: Events, fence: VelocityFunction) -> bool:
    """Whether the earliest events, but for a stray share, are slower than the fence."""
    weights = events.weights * (events.levels > _SIGNAL_LEVEL)
    weights *= np.cumsum(weights) - weights < _STRAY_SHARE * weights.sum()
    is_kept = events.velocities > fence(events.times)
    return bool(weights[is_kept].sum() < _STRAY_SHARE * weights.sum())


def _leaves_nothing(
    traces: Gather,
    multiples: Float32Array,
    model: RadonModel,
    slow: Float32Array,
    fence: VelocityFunction,
) -> bool:
    """Whether no event is faster than the fence."""

    def keeps_under(share: float, sizes: Float32Array) -> bool:
        return bool((sizes * slow).sum() > (1 - share) * sizes.sum())

    energy = np.square(model.values)
    if keeps_under(_LEAST_ENERGY, energy):
        return True
    if not keeps_under(_LEAST_PEAKS, energy * energy):
        return False
    found = coherent_events(traces, model.period, _SIGNAL_LEVEL)
    near = _FAR_ABOVE * found.velocities > fence(found.times)
    if found.weights[near].sum() < _STRAY_SHARE * found.weights.sum():
        return True
    cleaned = traces.replace(data=traces.data - multiples)
    left = coherent_events(cleaned, model.period, _SIGNAL_LEVEL)
    is_kept = left.velocities > (1 + CLOSE_TO_FENCE) * fence(left.times)
    return len(found.times) > 0 and not is_kept.any()
