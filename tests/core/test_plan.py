import numpy as np
import pytest

from velpick.core.errors import LocationError, SettingError
from velpick.core.location import Geometry, format_location, parse_location
from velpick.core.plan import Plan, Stride


def geometry(cdps, *grid):
    unknown = np.full(len(cdps), np.nan)
    return Geometry(np.array(cdps), np.ones(len(cdps), int), unknown, unknown, *grid)


def test_a_stride_counts_the_gathers_that_exist():
    line = geometry([2, 4, 6, 20, 22, 24, 26])
    assert Plan(Stride(step=3)).locations(line) == [2, 20, 26]
    assert Plan(Stride(3, 24, 2)).locations(line) == [4, 20, 24]


def test_a_plan_in_3d_strides_both_ways():
    cube = geometry(range(12), *np.divmod(np.arange(12), 4))
    assert Plan(Stride(step=3), Stride(first=1)).locations(cube) == [(1, 0), (1, 3), (2, 0), (2, 3)]


def test_a_3d_gather_is_found_by_its_cdp_only_if_that_is_unique():
    cube = geometry([7, 8, 8, 9], *np.divmod(np.arange(4), 2))
    assert cube.position(9) == cube.position((1, 1)) == 3
    with pytest.raises(LocationError, match="0/0 to 1/1"):
        cube.position(8)


def test_locations_are_read_as_they_are_written():
    for location in (601, -3, (120, 340)):
        assert parse_location(format_location(location)) == location
    with pytest.raises(LocationError, match="INLINE/CROSSLINE"):
        parse_location("1/2/3")


@pytest.mark.parametrize("values", [{"step": 0}, {"step": 1.5}, {"first": 5, "last": 4}])
def test_a_stride_that_makes_no_sense_is_refused(values):
    with pytest.raises(SettingError):
        Stride(**values)
