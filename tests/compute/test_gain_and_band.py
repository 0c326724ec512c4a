import numpy as np
import pytest

from tests.reference.wavelet_gathers import noise, wavelets
from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.signal.gain import agc, balance, time_gain
from velpick.core.errors import SettingError
from velpick.core.gather import Gather


@pytest.mark.parametrize(
    ("low", "high", "factors"),
    [
        (15, 80, [1 / 257, 0.5, 1, 0.5, 1 / 257]),
        (15, None, [1 / 257, 0.5, 1, 1, 1]),
        (0, 80, [1, 1, 1, 0.5, 1 / 257]),
        (None, None, [1, 1, 1, 1, 1]),
    ],
)
def test_the_band_halves_at_its_corners_and_shifts_no_phase(low, high, factors):
    tones = np.sin(2 * np.pi * np.outer([7.5, 15, 35, 80, 160], 0.002 * np.arange(2000)) + 1)
    filtered = bandpass(Gather(tones, np.arange(5), 0.002), low, high).data
    expected = np.array(factors)[:, None] * tones
    np.testing.assert_allclose(filtered[:, 300:-300], expected[:, 300:-300], atol=0.003)


def test_the_end_of_a_trace_does_not_wrap_to_its_start():
    spike = np.zeros((1, 512))
    spike[0, -1] = 1
    filtered = bandpass(Gather(spike, [0], 0.004), 5, 40).data
    assert np.abs(filtered[0, :100]).max() < 1e-4 * filtered.max()


@pytest.mark.parametrize("window", [0.004, 0.2, 60.0])
def test_agc_divides_by_the_rms_of_the_live_samples_around(window):
    gather = noise(5, 200, live_start=[0, 0.1, 0.3, 0.5, 0], live_end=[1, 0.7, 0.34, 0.5, 0.2])
    mask, half = live_mask(gather), max(1, round(window / 0.008))
    expected = np.zeros(mask.shape)
    for trace, sample in zip(*np.nonzero(mask), strict=True):
        near = mask[trace] & (np.abs(np.arange(200) - sample) <= half)
        rms = np.sqrt(np.mean(gather.data[trace, near] ** 2))
        expected[trace, sample] = gather.data[trace, sample] / rms
    np.testing.assert_allclose(agc(gather, window).data, expected, atol=1e-4)


def test_agc_leaves_silence_silent():
    gather = wavelets([0, 0], 1.0).replace(live_end=[2.0, 0.5])
    gained = agc(gather, 0.1).data
    assert np.abs(gained[0, :220]).max() < 1e-6
    assert gained[0, 250] > 1
    assert not gained[1].any()


def test_balance_gives_the_live_samples_unit_rms():
    gather = noise(3, live_start=[0, 0.4, 1.2])
    balanced = balance(gather.replace(data=gather.data * np.float32([[1e-20], [1], [1e20]])))
    np.testing.assert_allclose(np.mean(balanced.data**2, 1, where=live_mask(gather)), 1, rtol=1e-5)


def test_time_gain_uses_true_time_and_survives_time_zero():
    gather = Gather(np.ones((1, 6)), [0], 0.5, -1.0)
    np.testing.assert_allclose(time_gain(gather, -1).data[0], [2, 2, 2, 2, 1, 2 / 3])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda gather: bandpass(gather, 10, 200), "Nyquist frequency of 125 Hz"),
        (lambda gather: bandpass(gather, 125, None), "Nyquist"),
        (lambda gather: bandpass(gather, 60, 10), "empty"),
        (lambda gather: bandpass(gather, -5, 10), "above zero"),
        (lambda gather: bandpass(gather.data, 5, 10), "A Gather is needed"),
        (lambda gather: agc(gather, 0.001), "shorter than one sample"),
        (lambda gather: agc(gather, None), "finite number"),
        (lambda gather: time_gain(gather.replace(data=gather.data * 1e30), -10), "overflow"),
    ],
)
def test_nonsense_is_refused(call, cause):
    with pytest.raises(SettingError, match=cause):
        call(noise())
