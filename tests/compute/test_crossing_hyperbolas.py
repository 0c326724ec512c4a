import numpy as np
import pytest

from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.nmo.nmo import corrected_mean, nmo
from velpick.compute.nmo.stack import STACK_METHODS, stack
from velpick.compute.nmo.velocity_strips import gather_strips, stack_strips
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction

OFFSETS = np.arange(100.0, 2051, 50)
STEEP = VelocityFunction([0, 0.5, 0.7, 2], [1500, 1500, 2200, 3000])


def ones(**live_range):
    return Gather(np.ones((len(OFFSETS), 1001), np.float32), OFFSETS, 0.002, **live_range)


@pytest.mark.parametrize("stretch", [1.5, 2.0, None])
@pytest.mark.parametrize("method", STACK_METHODS)
def test_a_top_mute_does_not_dim_the_stack(method, stretch):
    for intercept in np.arange(0.3, 0.59, 0.02):
        gather = ones(live_start=intercept + OFFSETS / 2400)
        corrected = nmo(gather, STEEP, stretch)
        [strip] = gather_strips(gather, [100], STEEP, stretch=stretch)
        [stacks] = stack_strips([gather], 0, [100], [STEEP], method=method, stretch=stretch)
        live = live_mask(corrected).any(axis=0)
        assert live[350:990].all()
        for trace in (
            stack(corrected, method),
            corrected_mean(gather, STEEP(gather.times), stretch),
            stack(strip.traces, method),
            stacks.traces.data[0],
        ):
            np.testing.assert_allclose(trace, live, atol=1e-4)


@pytest.mark.parametrize(
    ("function", "live_start", "live_end", "longest"),
    [
        (STEEP, 1.3, 2.0, -1),
        (VelocityFunction([1.5, 1.6], [1500, 3000]), 0.0, 1.9, 0),
    ],
    ids=["the piece below a top mute", "the piece above a bottom mute"],
)
def test_the_longest_piece_of_a_cut_trace_is_kept(function, live_start, live_end, longest):
    gather = ones(live_start=np.full(40, live_start), live_end=np.full(40, live_end))
    recorded = np.hypot(gather.times, OFFSETS[-1] / function(gather.times))
    rows = np.flatnonzero((recorded >= live_start) & (recorded <= live_end))
    pieces = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    assert len(pieces) == 2

    corrected = nmo(gather, function, stretch=None)
    np.testing.assert_array_equal(np.flatnonzero(live_mask(corrected)[-1]), pieces[longest])
    np.testing.assert_array_equal(np.flatnonzero(corrected.data[-1]), pieces[longest])
