import math

import numpy as np
import pytest

import velpick
from tests.reference.measures import Reference
from tests.reference.wavelet_gathers import noise, reflections
from velpick.compute.measures import MEASURES
from velpick.compute.measures.spectral import aligned_skewness
from velpick.compute.scan.at_point import inspect
from velpick.core.errors import SettingError
from velpick.core.units import METRES_PER

CLEAN = reflections((0.8, 1900.0), (1.2, 2300.0), (1.6, 2600.0))
GATHER = CLEAN.replace(data=CLEAN.data + 0.25 * noise(40, 501).data)


@pytest.mark.parametrize("shape", ["nmo", "parallel"])
def test_an_inspection_is_a_row_of_the_panels(shape):
    found = inspect(GATHER, 0.808, 1900, measures=MEASURES, window_shape=shape)
    for name in MEASURES:
        row = velpick.scan(GATHER, found.velocities, name, window_shape=shape).values[202]
        ours = [*found.curves[name], found.values[name]]
        np.testing.assert_allclose(ours, [*row, row[20]], 1e-4, 1e-4, err_msg=name)

    reference = Reference(GATHER, [1900.0], window_shape=shape)
    assert found.lobe == pytest.approx(-0.008)
    live = reference.live[202, 0, 3]
    assert found.fold == live.sum() == found.histogram_counts.sum() < 40
    np.testing.assert_array_equal(found.offsets, reference.x[live])
    np.testing.assert_allclose(found.amplitudes, reference.a[202, 0, 3, live], atol=1e-4)
    np.testing.assert_array_equal(~np.isnan(found.window.T), reference.live[202, 0])
    np.testing.assert_allclose(found.spectrum, reference.spatial_spectrum()[202, 0], rtol=1e-4)
    assert set(found.amplitudes[found.trimmed]) == {found.amplitudes.min(), found.amplitudes.max()}


def test_the_steps_follow_the_resolution_and_the_best_lies_between_them():
    shallow, deep = inspect(CLEAN, 0.8, 1937), inspect(CLEAN, 1.6, 2651)
    assert np.ptp(deep.velocities) > 2 * np.ptp(shallow.velocities)
    assert shallow.best["semblance"] == pytest.approx(1900, rel=0.002)
    assert deep.best["semblance"] == pytest.approx(2600, rel=0.002)
    assert deep.best["semblance"] not in deep.velocities


def test_amplitudes_have_one_sign_on_a_zero_crossing_and_their_scale_holds_still():
    crossing, elsewhere = inspect(CLEAN, 1.209, 2300), inspect(CLEAN, 1.4, 3000)
    assert crossing.amplitudes.min() > 0.5 * crossing.level
    assert crossing.histogram_edges.tolist() == elsewhere.histogram_edges.tolist()


def test_a_perfect_event_reaches_the_aligned_skewness():
    found = inspect(CLEAN, 1.6, 2600, window_shape="parallel", stretch=None)
    assert found.values["skewness"] == pytest.approx(aligned_skewness(21), rel=0.02)


@pytest.mark.parametrize("gain", [0, 1])
def test_an_inspection_of_nothing_is_empty(gain):
    found = inspect(GATHER.replace(data=gain * GATHER.data), 0.0, 2000)
    assert (found.fold, found.values["semblance"], found.values["kurtosis"]) == (0, 0, 3)
    assert math.isnan(found.best["semblance"])
    assert not found.spectrum.any()


def test_one_name_is_no_list_of_measures():
    with pytest.raises(SettingError, match="list of names"):
        inspect(GATHER, 0.8, 1900, measures="ab")


def test_a_narrow_peak_of_a_field_gather_is_found(test_data):
    with velpick.open(test_data / "field" / "cdp601to610.su") as survey:
        found = inspect(survey.gather(605), 2.065, 2005, half_window=2)
    assert found.best["semblance"] == pytest.approx(1969, rel=0.004)


def test_a_field_event_has_amplitudes_of_one_sign(test_data):
    with velpick.open(test_data / "field" / "gom_cdp1010_denmo.sgy") as survey:
        found = inspect(survey.gather(1010), 3.88, 4900 * METRES_PER["ft"])
    assert abs(np.sign(found.amplitudes).sum()) == 92


def test_the_gaussian_holds_every_trace_though_some_lie_beyond_the_histogram():
    loud = CLEAN.data.copy()
    loud[:, 300] = 100 * np.linspace(0.5, 2, len(loud))
    found = inspect(CLEAN.replace(data=loud), 1.2, 1e6)
    assert found.gaussian.sum() == pytest.approx(found.fold)
