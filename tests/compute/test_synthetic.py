import numpy as np
import pytest

from tests.reference import crs_line
from velpick.compute.synthetic import synthetic_source
from velpick.core.errors import SettingError
from velpick.core.source import SyntheticData
from velpick.workflows.models import load_model, vary

EVENT = "events = [{ time = 1.0013, velocity = 2000 }]\n"
LAYERS = "layers = [{ time = 0.5, velocity = 1500 }, { time = 1.2, velocity = 2500 }]\n"


def source(recipe):
    return synthetic_source(SyntheticData("test", recipe))


def ricker(gather, arrivals, frequency=25):
    phase = np.minimum((np.pi * frequency * (gather.times - arrivals[:, None])) ** 2, 60)
    return (1 - 2 * phase) * np.exp(-phase)


def reflection(gather, time, velocity):
    return ricker(gather, np.hypot(time, gather.offsets / velocity))


def test_an_event_is_an_exact_ricker_wavelet_between_the_samples():
    gather = source(EVENT).gather(0)
    assert np.array_equal(gather.offsets, np.arange(50, 3001, 50))
    np.testing.assert_allclose(gather.data, reflection(gather, 1.0013, 2000), atol=3e-6)


def test_amplitude_runs_linearly_to_the_far_offset():
    gather = source("events = [{ time = 1, velocity = 2000, far_amplitude = -1 }]").gather(0)
    expected = np.linspace(1, -1, 60)[:, None] * reflection(gather, 1, 2000)
    np.testing.assert_allclose(gather.data, expected, atol=3e-6)


def test_the_wavelet_weakens_and_lengthens_with_time():
    wavelet = "wavelet = { frequency = 40, frequency_decay = 0.5, amplitude_decay = 1 }\n"
    gather = source(wavelet + "spread = { near = 0, far = 0 }\n" + EVENT).gather(0)
    expected = np.exp(-1.0013) * ricker(gather, np.array([1.0013]), 40 / 1.50065)
    np.testing.assert_allclose(gather.data, expected, atol=3e-6)


def test_layers_reflect_at_rms_velocities_and_only_primaries_are_true():
    model = source(LAYERS + "multiples = { strength = 0.5, orders = 2, peg_legs = 1 }")
    gather = model.gather(0)
    rms = np.sqrt((0.5 * 1500**2 + 0.7 * 2500**2) / 1.2)
    peg_leg = np.sqrt((1.0 * 1500**2 + 0.7 * 2500**2) / 1.7)
    events = [(1, 0.5, 1500), (1, 1.2, rms), (-0.5, 1, 1500), (0.25, 1.5, 1500)]
    expected = sum(a * reflection(gather, t, v) for a, t, v in [*events, (-0.5, 1.7, peg_leg)])
    np.testing.assert_allclose(gather.data, expected, atol=1e-5)
    np.testing.assert_allclose(model.truth[1].times, [0.5, 1.2])
    np.testing.assert_allclose(model.truth[1].velocities, [1500, rms])


def test_a_train_is_linear_on_both_sides_and_has_no_picks():
    model = source("spread = { near = -1000, far = 1000 }\ntrains = [{ time = 1, velocity = 800 }]")
    gather = model.gather(0)
    expected = ricker(gather, 1 + np.abs(gather.offsets) / 800)
    np.testing.assert_allclose(gather.data, expected, atol=3e-6)
    assert not model.truth


def test_the_crs_line_matches_independent_ray_theory():
    model = synthetic_source(vary(load_model("crs-line"), noise=0))
    positions = [0, 57, 104, 160]
    x = crs_line.X[positions]
    assert np.array_equal(model.geometry.x, crs_line.X)
    made = [model.gather(position).data for position in positions]
    np.testing.assert_allclose(made, crs_line.section(x, crs_line.OFFSETS), atol=1e-4)
    alpha, rnip, _ = crs_line.truth(x)
    for column, position in enumerate(positions):
        times = 2 * rnip[:, column] / crs_line.V0
        order = [event for event in np.argsort(times) if times[event] <= 1.5]
        function = model.truth[position + 1]
        np.testing.assert_allclose(function.times, times[order])
        np.testing.assert_allclose(function.velocities, crs_line.V0 / np.cos(alpha[order, column]))


@pytest.mark.parametrize(("spectrum", "mean_frequency"), [("white", 62.5), ("wavelet", 26.6)])
def test_noise_has_its_rms_and_spectrum(spectrum, mean_frequency):
    data = source(f'noise = {{ rms = 0.3, spectrum = "{spectrum}" }}').gather(0).data
    power = (np.abs(np.fft.rfft(data)) ** 2).sum(axis=0)
    assert data.std() == pytest.approx(0.3, rel=0.02)
    found = np.average(np.fft.rfftfreq(1001, 0.004), weights=power)
    assert found == pytest.approx(mean_frequency, rel=0.02)


def test_statics_shift_traces_by_their_rms():
    spread = "spread = { near = 0, far = 0.999, step = 0.001 }\n"
    gather = source(spread + EVENT + "statics = { rms = 0.04, smoothing = 4 }").gather(0)
    assert gather.times[gather.data.argmax(axis=1)].std() == pytest.approx(0.02, rel=0.1)


def test_bursts_hit_their_number_of_traces_and_leave_the_other_noise_alone():
    quiet = "noise = { rms = 0.1 }\n"
    bursts = "bursts = { traces = 3, length = 0.4, after = 2 }"
    added = source(quiet + bursts).gather(0).data - source(quiet).gather(0).data
    loud = np.abs(added) > 1e-6
    assert loud.any(axis=1).sum() == 3
    assert not loud[:, :500].any()
    assert loud.sum(axis=1).max() <= 101
    assert np.abs(added).max() > 10


def test_bad_traces_are_noisy_dead_and_reversed():
    good = source(EVENT + "noise = { rms = 0.1 }").gather(0).data
    bad = source(EVENT + "noise = { rms = 0.1, bad_traces = 0.1 }").gather(0).data
    assert (bad != good).any(axis=1).sum() == 6
    assert (~bad.any(axis=1)).sum() == (bad == -good).all(axis=1).sum() == 2
    assert (bad.std(axis=1) > 0.6).sum() == 2


def test_a_gather_is_the_same_however_and_whenever_it_is_read():
    recipe = EVENT + "noise = { rms = 1 }\nlayout = { cmps = 3 }"
    first, second = source(recipe), source(recipe)
    gathers = [first.gather(position) for position in range(3)]
    numbers = np.array([179, 0, 61, 60])
    assert np.array_equal(second.traces(numbers), np.vstack([g.data for g in gathers])[numbers])
    assert np.array_equal(gathers[1].trace_numbers, np.arange(60, 120))
    assert not np.array_equal(gathers[0].data, gathers[1].data)
    with pytest.raises(SettingError, match="0 to 179"):
        first.traces(np.array([180]))


def test_a_3d_survey_is_located_by_inline_and_crossline():
    layout = "layout = { cmps = 2, first = 7, inlines = 2, first_inline = 30, spacing = 10 }"
    model = source(EVENT + layout)
    assert model.geometry.locations == ((30, 7), (30, 8), (31, 7), (31, 8))
    assert model.truth.locations == list(model.geometry.locations)
    assert (model.geometry.x[3], model.geometry.y[3]) == (10, 25)


def test_the_truth_of_a_vast_survey_is_thinned_but_reaches_its_corners():
    truth = source(EVENT + "layout = { cmps = 1000, inlines = 1000 }").truth
    assert len(truth) <= 2500
    assert all(corner in truth for corner in [(1, 1), (1, 1000), (1000, 1), (1000, 1000)])


def test_events_at_one_time_are_both_in_the_truth():
    function = synthetic_source(load_model("two-events")).truth[1]
    assert function.velocities.tolist() == [3500, 4500]
    np.testing.assert_allclose(function.times, 2.0, atol=2e-4)
