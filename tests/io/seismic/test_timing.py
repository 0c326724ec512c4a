import numpy as np
import pytest

from tests.flags import refused
from tests.seismic_files import line, segy_bytes, su_bytes
from velpick.core.errors import SeismicFileError

LINE = line()
REVISION_1 = {3501: 1}


@pytest.mark.parametrize(
    ("in_traces", "binary", "dt"),
    [
        (0, {3217: 4000}, 0.004),
        (4000, {3217: 0}, 0.004),
        (50000, {}, 0.05),
        ([4000] + [0] * 30, {3217: 0}, 0.004),
        (62, {3501: 2, 3273: 62.5}, 62.5e-6),
        (0, {3501: 2, 3273: 100_000.0}, 0.1),
    ],
)
def test_an_interval_in_any_header_is_enough(opened, in_traces, binary, dt):
    source = opened(segy_bytes(LINE.having(dt=in_traces), binary=binary), offsets="header")
    assert (source.axis.dt, source.warnings, source.trace_count) == (dt, (), len(LINE))


@pytest.mark.parametrize(
    "content",
    [
        segy_bytes(LINE.having(dt=0)),
        su_bytes(LINE.having(dt=0)),
        segy_bytes(binary={3217: 2000}),
        segy_bytes(binary={3501: 2, 3273: 500.0}),
        su_bytes(LINE.having(dt=[4000] * 20 + [2000] * 11)),
    ],
    ids=["missing", "missing in SU", "two headers", "extended", "two traces"],
)
def test_an_interval_in_doubt_is_asked_for(opened, previewed, content):
    with refused(SeismicFileError, "--dt") as caught:
        opened(content)
    assert caught.value.setting == "dt"
    preview = previewed(content)
    assert (preview.dt, preview.traces, preview.refusal.setting) == (None, len(LINE), "dt")
    assert opened(content, dt=0.003).axis.dt == 0.003


@pytest.mark.parametrize(
    ("delay", "scalar", "t_first"),
    [
        (200, 0, 0.2),
        (-11, 1, -0.011),
        (2005, -10, 0.2005),
        (20, 100, 2.0),
        (100, 77, 0.1),
        (100, -32768, 0.1),
        (100, np.arange(90, 121), 0.1),
    ],
)
def test_delays_and_their_scalar(opened, delay, scalar, t_first):
    axis = opened(segy_bytes(LINE.having(delay=delay, time_scalar=scalar), binary=REVISION_1)).axis
    assert (axis.t_first, axis.count) == (t_first, 200)


@pytest.mark.parametrize(
    ("delay", "scalar", "t_first"), [(200, 10, 0.2), (200, -100, 0.2), (2005, -10, 0.2005)]
)
def test_revision_0_has_a_time_scalar_only_if_it_needs_one(opened, delay, scalar, t_first):
    source = opened(segy_bytes(LINE.having(delay=delay, time_scalar=scalar)))
    assert source.axis.t_first == t_first
    (warning,) = source.warnings
    assert "time scalar" in warning
    assert opened(segy_bytes(LINE.having(time_scalar=scalar))).warnings == ()


def test_su_has_no_time_scalar(opened):
    assert opened(su_bytes(LINE.having(delay=100, time_scalar=10))).axis.t_first == 0.1


@pytest.mark.parametrize("step", [0.008, 0.003])
def test_delays_that_differ_give_true_times(opened, step):
    delays = -0.02 + step * (np.arange(31) % 7)
    source = opened(segy_bytes(line(delay=delays, noise=0)))
    assert source.axis.t_first == -0.02
    assert 0 <= source.axis.t_last - (delays.max() + 0.796) + 1e-9 < 0.004
    gather, true = source.gather(0), line(count=source.axis.count, delay=-0.02, noise=0)
    np.testing.assert_allclose(gather.data, true.samples[:10], atol=1e-3)
    np.testing.assert_allclose(gather.live_start, delays[:10])
    np.testing.assert_allclose(gather.live_end, delays[:10] + 0.796)


def test_wild_delays_are_refused_before_allocating(opened):
    content = segy_bytes(LINE.having(delay=[30000] + [0] * 30, time_scalar=1000), binary=REVISION_1)
    with refused(SeismicFileError, "--delay"):
        opened(content)
    axis = opened(content, delay=0.1).axis
    assert (axis.t_first, axis.count) == (0.1, 200)


def test_statics_are_reported_and_offered_but_not_applied(opened):
    statics = np.arange(31)
    traces = LINE.having(sstat=statics, gstat=-50, tstat=7, time_scalar=-10)
    source = opened(segy_bytes(traces, binary=REVISION_1))
    assert "source statics of up to 3 ms, receiver statics of up to 5 ms" in source.warnings[0]
    np.testing.assert_array_equal(source.gather(0).data, LINE.samples[:10])
    numbers = np.array([30, 2])
    np.testing.assert_allclose(source.statics(numbers), [-0.002, -0.0048])
    np.testing.assert_allclose(source.statics(numbers, 103), 0.0007)
    np.testing.assert_allclose(source.statics(numbers, 21), [0.003, 0.001])


def test_datums_are_reported(previewed):
    preview = previewed(segy_bytes(LINE.having(gdel=900)))
    assert preview.readings["statics"].value == "receiver datum at 900"
