import numpy as np
import pytest

from tests.reference.wavelet_gathers import OFFSETS, noise, reflections, relative_rms, wavelets
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.nmo.nmo import nmo, remove_nmo, shift
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.picks import VelocityFunction

FUNCTION = VelocityFunction([0.6, 1.4], [1800, 2400])


def recorded_times(gather):
    return np.hypot(gather.times, gather.offsets[:, None] / FUNCTION(gather.times))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("share", [0.05, 0.3, 0.6])
def test_sinc_is_within_one_percent_up_to_six_tenths_of_nyquist(share, dtype):
    shifts = np.linspace(-1, 1, 41)
    samples = np.arange(200)
    gather = Gather(np.tile(np.cos(np.pi * share * samples), (41, 1)).astype(dtype), shifts, 1.0)
    moved = shift(gather, shifts).data
    assert moved.dtype == dtype
    assert np.abs(moved - np.cos(np.pi * share * (samples - shifts[:, None])))[:, 8:-8].max() < 0.01


@pytest.mark.parametrize("t_first", [0.0, 0.302, -0.011])
def test_nmo_reads_each_sample_from_its_hyperbola(t_first):
    gather = reflections((0.6, 1800), (1.4, 2400), t_first=t_first)
    corrected = nmo(gather, FUNCTION, stretch=None)
    arrivals = np.hypot([[[0.6]], [[1.4]]], OFFSETS[:, None] / [[[1800]], [[2400]]])
    phase = (np.pi * 25 * (recorded_times(gather) - arrivals)) ** 2
    expected = ((1 - 2 * phase) * np.exp(-phase)).sum(axis=0) * (gather.times >= 0)
    assert np.abs(corrected.data - expected).max() < 0.01


@pytest.mark.parametrize("stretch", [1.1, 1.5, None])
def test_what_is_stretched_muted_or_beyond_the_record_is_not_live(stretch):
    gather = Gather(np.ones((40, 501), np.float32), OFFSETS, 0.004, live_end=1.9 - OFFSETS / 1e4)
    times = recorded_times(gather)
    last = np.floor(gather.live_end / 0.004 + 1e-6)[:, None] * 0.004
    live = (times <= last + 1e-9) & (times <= stretch * gather.times if stretch else True)
    corrected = nmo(gather, FUNCTION, stretch)
    np.testing.assert_array_equal(live_mask(corrected), live)
    np.testing.assert_allclose(corrected.data, live, atol=1e-5)


def test_muted_samples_do_not_leak_through_the_interpolator():
    gather = noise(live_start=np.full(24, 0.8), live_end=np.full(24, 1.2))
    spoilt = gather.replace(data=np.where(live_mask(gather), gather.data, 1e9))
    np.testing.assert_array_equal(nmo(spoilt, FUNCTION).data, nmo(gather, FUNCTION).data)


@pytest.mark.parametrize("t_first", [0.0, -0.011])
def test_removal_gives_back_the_recorded_gather(t_first):
    gather = reflections((0.9, 2025), (1.4, 2400), t_first=t_first)
    restored = remove_nmo(nmo(gather, FUNCTION, None), FUNCTION)
    assert relative_rms(restored.data, gather.data) < 0.01


def test_removal_takes_the_deepest_of_crossing_hyperbolas():
    steep = VelocityFunction([0.3, 0.8], [1000, 3000])
    restored = remove_nmo(wavelets(OFFSETS, 1.0), steep)
    peaks = restored.times[restored.data.argmax(axis=1)]
    np.testing.assert_allclose(peaks, np.hypot(1.0, OFFSETS / 3000), atol=0.0021)


def test_a_shift_moves_the_live_range_and_may_empty_it():
    moved = shift(noise(3), np.array([0.1, -0.1, 99.0]))
    np.testing.assert_array_equal(moved.data[0, 25:], noise(3).data[0, :-25])
    np.testing.assert_array_equal(live_mask(moved).sum(axis=1), [375, 375, 0])
    assert not live_mask(moved)[0, 24]
    assert not live_mask(moved)[1, 375]


@pytest.mark.parametrize(
    ("function", "stretch", "cause"),
    [
        (VelocityFunction(), 1.5, "empty"),
        (2000, 1.5, "VelocityFunction"),
        (FUNCTION, 0.3, "remove everything"),
        (FUNCTION, float("nan"), "finite"),
    ],
)
def test_nonsense_is_refused(function, stretch, cause):
    with pytest.raises(SettingError, match=cause):
        nmo(noise(), function, stretch)
