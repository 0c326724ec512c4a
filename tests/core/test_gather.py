import numpy as np
import pytest

from velpick.core.checks import MAX_GATHER_TRACES
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.time_axis import TimeAxis


def test_a_gather_keeps_its_order_and_never_shares_a_writable_array():
    data = np.arange(1.0, 7).reshape(2, 3)
    gather = Gather(data, [300, -100], 0.004, -0.004)
    data[:] = 0
    assert gather.data.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert gather.offsets.tolist() == [300, -100]
    np.testing.assert_allclose(gather.times, [-0.004, 0, 0.004])
    assert not gather.data.flags.writeable


@pytest.mark.parametrize(("given", "kept"), [("f8", "f8"), (">f4", "f4"), ("i2", "f4")])
def test_only_double_precision_stays_double(given, kept):
    assert Gather(np.ones((1, 2), given), [0], 0.004).data.dtype == kept


def test_empty_broken_and_muted_traces_do_not_count():
    data = [[1, 0], [0, 0], [np.nan, 1], [1, 1], [1, 1], [-1, -2]]
    gather = Gather(data, [0, 1, 2, np.nan, 4, 5], 1.0, live_start=[0, 0, 0, 0, 9, 0])
    assert gather.fold == 2
    assert gather.select(gather.alive).trace_numbers.tolist() == [0, 5]


@pytest.mark.parametrize(
    ("data", "offsets", "dt", "cause"),
    [
        (np.ones((3, 2)), [1, 2], 0.004, "one per trace"),
        (np.ones(3), [1], 0.004, "shape"),
        (np.ones((1, 2), complex), [1], 0.004, "real"),
        ([[1, 2], [1]], [1, 2], 0.004, "equal length"),
        (np.ones((1, 2)), [1], 0, "dt"),
        (np.ones((MAX_GATHER_TRACES + 1, 1)), [1], 0.004, "limit"),
    ],
)
def test_what_is_no_gather_is_refused(data, offsets, dt, cause):
    with pytest.raises(SettingError, match=cause):
        Gather(data, offsets, dt)


def test_rows_of_the_time_axis_include_both_ends_despite_rounding():
    axis = TimeAxis(100, 0.1, -0.2)
    assert axis.rows(0.1, 0.7) == range(3, 10)
    assert not axis.rows(20, 30)
    assert [axis.nearest(time) for time in (-5, 0.14, 50)] == [0, 3, 99]
