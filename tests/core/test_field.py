import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from velpick.core.errors import LocationError, SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction


def constant(velocity):
    return VelocityFunction([1], [velocity])


def test_between_locations_the_field_is_linear_in_sloth_at_every_time():
    left, right = VelocityFunction([0, 2], [1500, 3000]), VelocityFunction([1, 3], [2000, 2200])
    times = np.linspace(0, 4, 41)
    expected = (0.75 / left(times) ** 2 + 0.25 / right(times) ** 2) ** -0.5
    between = VelocityField({100: left, 200: right}).at(125)
    np.testing.assert_allclose(between(times), expected)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(between))(times), expected)


def test_beyond_the_picked_locations_the_nearest_holds():
    field = VelocityField({20: constant(2000), 10: constant(1500)})
    assert field.locations == [10, 20]
    assert (field.at(-5), field.at(99)) == (field[10], field[20])
    assert not VelocityField().at(5)


def test_on_a_map_a_plane_of_sloth_is_reproduced():
    def velocity(inline, crossline):
        return (4e-7 - 1e-9 * inline - 2e-9 * crossline) ** -0.5

    corners = [(0, 0), (0, 50), (40, 0), (40, 50), (15, 20)]
    field = VelocityField({corner: constant(velocity(*corner)) for corner in corners})
    assert field.at((7, 33))(1.0) == pytest.approx(velocity(7, 33))
    assert field.at((-9, 25))(1.0) == pytest.approx(velocity(0, 25))


def test_locations_along_one_inline_need_no_triangles():
    field = VelocityField({(5, crossline): constant(1500 + crossline) for crossline in (0, 10, 20)})
    assert field.at((9, 10))(1.0) == pytest.approx(1510)


def test_updating_replaces_or_removes_whole_functions_in_a_copy():
    field = VelocityField({1: constant(1500), 2: constant(1600)}, "ft")
    updated = field.updated({1: VelocityFunction(), np.int32(3): constant(1700)})
    assert (field.locations, updated.locations, updated.units) == ([1, 2], [2, 3], "ft")


def test_locations_of_the_wrong_kind_are_refused():
    field = VelocityField({1: constant(1500)})
    with pytest.raises(LocationError, match="no picks at CDP 2"):
        field[2]
    with pytest.raises(LocationError, match="by CDP number"):
        field.at((1, 2))
    with pytest.raises(LocationError, match="A location is"):
        field.at(1.5)
    with pytest.raises(SettingError, match="every function"):
        field.updated({(1, 2): constant(1500)})


def test_a_blend_is_not_held_up_by_another_thread_that_reads_its_own():
    started, released = threading.Event(), threading.Event()

    class Slow(VelocityFunction):
        def _evaluate(self, times):
            started.set()
            assert released.wait(10)
            return super()._evaluate(times)

    def blend(kind):
        return VelocityField({1: kind([1], [2000]), 3: VelocityFunction([2], [2000])}).at(2)

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(lambda: blend(Slow).velocities)
        assert started.wait(10)
        assert blend(VelocityFunction).velocities == pytest.approx([2000, 2000])
        released.set()
        assert other.result() == pytest.approx([2000, 2000])
