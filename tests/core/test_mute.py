import numpy as np
import pytest

from velpick.core.errors import SettingError
from velpick.core.mute import Mute, MuteField


def test_a_mute_follows_absolute_offset_and_is_constant_beyond_its_nodes():
    mute = Mute((100, 1100), (0.2, 1.2))
    np.testing.assert_allclose(mute(np.array([0, -600, 600, 5000])), [0.2, 0.7, 0.7, 1.2])


def test_mutes_are_interpolated_between_locations_and_can_be_removed():
    near, far = Mute((0, 1000), (0, 1)), Mute((500,), (2,))
    field = MuteField().updated(30, far).updated(10, near)
    np.testing.assert_allclose(field.at(15)(np.array([0, 400, 1000])), [0.5, 0.8, 1.25])
    assert (field.drawn_at(10), field.drawn_at(15)) == (near, None)
    assert field.updated(10, None).at(10) == far
    assert MuteField().at(10) is None


@pytest.mark.parametrize(
    ("offsets", "times"),
    [((), ()), ((1, 2), (1,)), ((2, 1), (1, 1)), ((-1,), (1,)), ((1,), (np.nan,))],
)
def test_a_mute_that_is_no_line_is_refused(offsets, times):
    with pytest.raises(SettingError):
        Mute(offsets, times)
