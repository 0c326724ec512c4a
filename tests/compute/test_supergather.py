import numpy as np
import pytest

from velpick.compute.conditioning.supergather import Neighbourhoods, sum_offset_bins
from velpick.core.gather import Gather
from velpick.core.location import Geometry


def around(locations, location, counts):
    numbers, blank = np.array(locations), np.zeros(len(locations))
    if numbers.ndim == 1:
        geometry = Geometry(numbers, blank, blank, blank)
    else:
        geometry = Geometry(np.arange(len(numbers)), blank, blank, blank, *numbers.T)
    found = Neighbourhoods(geometry).around(locations.index(location), counts)
    return [locations[position] for position in found]


@pytest.mark.parametrize(
    ("location", "count", "expected"),
    [(14, 3, [12, 14, 16]), (14, 2, [14, 16]), (10, 5, [10, 12, 14]), (16, 5, [12, 14, 16])],
)
def test_neighbours_on_a_line_go_by_number_and_bridge_no_gap(location, count, expected):
    assert around([10, 12, 14, 16, 40, 42], location, (count, 3)) == expected


def test_neighbours_in_3d_are_crosslines_by_inlines():
    grid = [(inline, crossline) for inline in (10, 20, 30, 40) for crossline in (1, 3, 5, 7)]
    grid.remove((30, 5))
    assert around(grid, (20, 7), (3, 1)) == [(20, 5), (20, 7)]
    assert around(grid, (20, 7), (1, 3)) == [(10, 7), (20, 7), (30, 7)]
    assert around(grid, (40, 5), (3, 3)) == [(30, 3), (30, 7), (40, 3), (40, 5), (40, 7)]
    assert around([(1, 9), (2, 5)], (1, 9), (3, 3)) == [(1, 9), (2, 5)]


def test_offset_bins_average_live_samples_and_keep_the_sides_and_the_dead_apart():
    data = np.float32([[1], [10], [3], [5], [np.nan]]) * np.ones((5, 4), np.float32)
    gather = Gather(data, [90, -100, 120, 200, 100], 1.0, live_start=[1, 0, 2, 0, 0], location=3)
    summed = sum_offset_bins(gather, 100)
    np.testing.assert_array_equal(summed.data[:3], [[10] * 4, [0, 1, 2, 2], [5] * 4])
    np.testing.assert_array_equal(summed.offsets, [-100, 105, 200, 100])
    np.testing.assert_array_equal(summed.trace_numbers, [1, -1, 3, 4])
    assert (summed.live_start[1], summed.fold, summed.location) == (1, 3, 3)
