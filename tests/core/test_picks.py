import math
import pickle

import numpy as np
import pytest

from velpick.core.errors import SettingError
from velpick.core.picks import Pick, VelocityFunction


def test_a_function_is_linear_between_picks_and_constant_beyond():
    function = VelocityFunction([1, 2], [1500, 2500])
    assert function([0.0, 1.0, 1.25, 2.0, 9.0]).tolist() == [1500, 1500, 1750, 2500, 2500]
    assert type(function(1.5)) is float


def test_a_function_is_immutable_and_free_of_its_inputs():
    times = np.array([1.0, 2.0])
    function = VelocityFunction(times, [1500, 2500])
    times[0] = 0.5
    assert function.times.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        function.velocities[0] = 1
    with pytest.raises(AttributeError):
        function.picks = ()
    assert pickle.loads(pickle.dumps(function)) == function


def test_an_empty_function_is_false_and_has_no_value():
    assert not VelocityFunction()
    with pytest.raises(SettingError, match="empty"):
        VelocityFunction()(1.0)


def test_picks_are_sorted_and_only_automatic_ones_have_a_confidence():
    function = VelocityFunction.from_picks(
        [Pick(2, 2000, "automatic", "ab", 0.8, 9), Pick(1, 1500)]
    )
    np.testing.assert_equal(function.confidence, [math.nan, 0.8])
    np.testing.assert_equal(function.sigma, [math.nan, 9])


@pytest.mark.parametrize(
    ("times", "velocities", "cause"),
    [
        ([2, 1], [1500, 1600], "must rise"),
        ([1, 1], [1500, 1600], "must rise"),
        ([1], [1500, 1600], "one of each"),
        ([-1], [1500], "negative"),
        ([1], [0], "above zero"),
        ([math.nan], [1500], "finite"),
        ([1], [math.inf], "finite"),
        (["1"], [1500], "real numbers"),
        ([[1]], [[1500]], "one list"),
    ],
)
def test_picks_that_make_no_sense_are_refused(times, velocities, cause):
    with pytest.raises(SettingError, match=cause):
        VelocityFunction(times, velocities)
