import numpy as np
import pytest

from velpick.compute.scan.panel_cuts import cuts_through, nearest_peak, strongest_point
from velpick.core.panel import Panel

TIMES, VELOCITIES = np.linspace(0, 2, 201), np.linspace(1000, 4000, 301)


def panel(measure="semblance", fold=None):
    """A weak peak at 2000 m/s beside a strong one at 3000 m/s."""
    across = sum(h * np.exp(-(((VELOCITIES - v) / 200) ** 2)) for h, v in ((0.4, 2000), (1, 3000)))
    heights = np.outer(np.exp(-(((TIMES - 1) / 0.05) ** 2)), across)
    fold = np.full(heights.shape, 10, np.int16) if fold is None else fold
    return Panel(
        measure, 3 - heights if measure == "kurtosis" else heights, TIMES, VELOCITIES, fold
    )


@pytest.mark.parametrize("measure", ["semblance", "kurtosis"])
@pytest.mark.parametrize(("start", "top"), [(1600, 2000), (2300, 2000), (2700, 3000), (3500, 3000)])
def test_the_climb_ends_on_the_peak_that_the_point_lies_on(measure, start, top):
    peak = nearest_peak(panel(measure), 1.02, start, 0.04)
    assert (peak.time, peak.velocity) == pytest.approx((1, top), rel=1e-3)
    assert strongest_point(panel(measure)) == pytest.approx((1, 3000))


def test_cuts_count_from_the_point_and_break_at_empty_cells():
    fold = np.full((201, 301), 10, np.int16)
    fold[:, :50] = 0
    cuts = cuts_through(panel("kurtosis", fold), 1.0, 2000, 0.1)
    assert np.isnan(cuts.across).tolist() == [True] * 50 + [False] * 251
    assert cuts.lags[[0, cuts.down.argmax(), -1]] == pytest.approx([-0.1, 0, 0.1])
    assert cuts.down.max() == pytest.approx(0.4)


def test_there_is_no_peak_where_nothing_is_live():
    assert nearest_peak(panel(fold=np.zeros((201, 301), np.int16)), 1, 2000, 0.04) is None
    assert nearest_peak(panel(), 5, 2000, 0.04) is None
