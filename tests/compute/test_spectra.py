import numpy as np
import pytest

from tests.reference.wavelet_gathers import noise, wavelets
from velpick.compute.signal.spectra import (
    amplitude_spectrum,
    dominant_period,
    fk_spectrum,
    section_spectrum,
    signal_band,
)

REGULAR = 10.0 * np.arange(-30, 30)
JITTERED = np.random.default_rng(0).permutation(REGULAR + np.sin(REGULAR) * 3)


def peak(spectrum):
    row, column = np.unravel_index(spectrum.amplitudes.argmax(), spectrum.amplitudes.shape)
    return spectrum.frequencies[row], spectrum.wavenumbers[column]


def test_the_spectrum_of_a_wavelet_ignores_bias_and_a_loud_trace():
    gather = wavelets(REGULAR, 1.0)
    data = gather.data + 5
    data[3] = 1e6 * noise(1, 501).data[0]
    frequencies, amplitudes = amplitude_spectrum(gather.replace(data=data))
    ratio = (frequencies / 25) ** 2
    np.testing.assert_allclose(amplitudes, ratio * np.exp(1 - ratio), atol=0.17)
    frequencies, amplitudes = amplitude_spectrum(gather)
    np.testing.assert_allclose(amplitudes, ratio * np.exp(1 - ratio), atol=1e-3)


def test_period_and_band_of_a_ricker_wavelet():
    gather = wavelets(REGULAR, 1.0)
    assert dominant_period(gather) == pytest.approx(3 * np.sqrt(2 * np.pi) / 8 / 25, rel=1e-3)
    # A Ricker wavelet's power in 4(f/25)² follows the chi-squared law with five degrees.
    assert signal_band(gather) == pytest.approx(12.5 * np.sqrt([0.554, 15.086]), abs=0.5)


@pytest.mark.parametrize("offsets", [REGULAR, JITTERED, np.repeat(REGULAR, 2)])
@pytest.mark.parametrize("slope", [8e-4, -4e-4, 0])
def test_a_line_lies_along_its_slope_in_the_f_k_spectrum(offsets, slope):
    spectrum = fk_spectrum(wavelets(offsets, 1.0 + slope * offsets))
    frequency, wavenumber = peak(spectrum)
    assert frequency == pytest.approx(25, abs=2)
    assert wavenumber / frequency == pytest.approx(slope, abs=1e-5)


def test_section_spectra_share_a_scale_and_skip_missing_traces():
    section = wavelets(REGULAR, 1.0 + 4e-4 * REGULAR).data.copy()
    section[40] = np.nan
    weak, strong = section_spectrum(section, 0.004), section_spectrum(1e30 * section, 0.004, 10)
    np.testing.assert_allclose(strong.amplitudes / 1e30, weak.amplitudes, atol=1e-7)
    assert peak(weak)[1] == pytest.approx(0.1, abs=0.01)
    assert peak(strong)[1] == pytest.approx(0.01, abs=0.001)


def test_nothing_to_transform():
    dead = noise().replace(data=np.zeros((24, 400)))
    assert fk_spectrum(dead) is None
    assert not amplitude_spectrum(dead)[1].any()
    assert section_spectrum(np.zeros((0, 10)), 0.004) is None
    assert not section_spectrum(np.zeros((1, 1)), 0.004).amplitudes.any()
