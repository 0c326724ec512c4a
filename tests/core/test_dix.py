import numpy as np

from velpick.core.dix import depths, interval_velocities, suspect_intervals


def test_a_layered_earth_is_recovered_from_its_rms_velocities():
    layers, thickness = np.array([1500.0, 2400, 2000, 4000]), np.array([300.0, 600, 200, 1000])
    spans = 2 * thickness / layers
    times = np.cumsum(spans)
    rms = np.sqrt(np.cumsum(layers**2 * spans) / times)
    np.testing.assert_allclose(interval_velocities(times, rms), layers)
    np.testing.assert_allclose(depths(times, rms), np.cumsum(thickness))
    assert suspect_intervals(times, rms, (1400, 3000)).tolist() == [False, False, False, True]


def test_an_impossible_layer_has_no_velocity_and_hides_the_depths_below():
    times, rms = np.array([0.0, 1, 1.1, 2]), np.array([1500.0, 2000, 1500, 2500])
    assert suspect_intervals(times, rms).tolist() == [False, False, True, False]
    np.testing.assert_equal(depths(times, rms), [0, 1000, np.nan, np.nan])
