from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from picker_cases import make_gather

from velpick.compute.nmo.nmo import nmo
from velpick.compute.scan.initial_settings import find_trend, rounded_range
from velpick.compute.scan.panel_warnings import panel_warnings
from velpick.compute.scan.scan import scan
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry
from velpick.core.progress import Cancelled, Monitor
from velpick.core.source import DataFile, SyntheticData
from velpick.core.units import METRES_PER
from velpick.workflows.initial_settings import initial_settings
from velpick.workflows.models import load_model
from velpick.workflows.survey import Survey, open_survey


def earth(velocity=1500, frequency=25, fold=48, cmps=1, samples=600, noise=0.1, extra=""):
    """Six reflectors within the first 500 samples, at any scale of time and length."""
    dt = 0.1 / frequency
    far = 300 * dt * velocity
    layers = ", ".join(
        f"{{ time = {(n + 1) * 80 * dt}, velocity = {velocity * (1 + 0.3 * n)} }}" for n in range(6)
    )
    recipe = f"""
        recording = {{ dt = {dt}, samples = {samples} }}
        spread = {{ near = {far / fold}, far = {far}, step = {far / fold} }}
        layout = {{ cmps = {cmps} }}
        wavelet = {{ frequency = {frequency} }}
        noise = {{ rms = {noise} }}
        layers = [{layers}]
        {extra}
    """
    return open_survey(SyntheticData("earth", recipe))


def survey_of(gathers, units="m"):
    unknown = np.full(len(gathers), np.nan)
    fold = np.array([len(gather.data) for gather in gathers])
    source = SimpleNamespace(
        axis=gathers[0].axis,
        geometry=Geometry(np.arange(len(gathers)), fold, unknown, unknown),
        units=units,
        gather=lambda position: gathers[position].replace(location=position),
    )
    return Survey(DataFile("memory"), source)


def assert_frames(velocities, slowest, fastest):
    assert slowest / 3 < velocities.vmin <= slowest
    assert fastest <= velocities.vmax < fastest * 2.5


def assert_frames_truth(look, survey):
    true = survey.truth[survey.locations[0]].velocities
    assert_frames(look.analysis.velocities, true.min(), true.max())


@pytest.mark.parametrize(("velocity", "frequency"), [(110, 50), (1500, 25), (1500, 400), (5000, 8)])
def test_settings_follow_the_scale_of_the_data(velocity, frequency):
    survey = earth(velocity, frequency)
    look = initial_settings(survey)
    assert_frames_truth(look, survey)
    assert look.analysis.period == pytest.approx(0.94 / frequency, rel=0.05)
    assert look.analysis.options.half_window == 5
    assert look.conditioning.low_cut == pytest.approx(0.4 / look.analysis.period, rel=0.05)
    assert look.conditioning.agc == pytest.approx(10 * look.analysis.period, rel=0.05)
    assert look.time_span == (0, survey.axis.t_last)
    assert look.notes == ()


@pytest.mark.parametrize(
    "extra",
    [
        "multiples = { strength = 0.95, orders = 8, peg_legs = 1 }",
        "trains = [{ time = 0, velocity = 400, amplitude = 20, frequency = 8, cycles = 6 }]",
        "bursts = { traces = 5, gain = 1000 }",
    ],
)
def test_coherent_noise_and_bursts_do_not_mislead_the_range(extra):
    survey = earth(extra=extra)
    assert_frames_truth(initial_settings(survey), survey)


def assert_fits(velocities, slowest, fastest):
    """The trend has 4 % to spare, in a range whose ratio of ends is at most twice its own."""
    below, above = slowest / velocities.vmin, velocities.vmax / fastest
    assert min(below, above) >= 1.04
    assert below * above <= 2


@pytest.mark.parametrize("kind", ["noisy", "multiples", "inversion", "constant", "low_fold"])
def test_the_trend_fills_the_range(kind):
    gather, truth = make_gather(kind, 0)
    look = initial_settings(survey_of([gather]))
    assert_fits(look.analysis.velocities, truth.velocities.min(), truth.velocities.max())
    assert look.conditioning.high_cut is None


def test_white_noise_is_cut_off_and_does_not_set_the_period():
    clean = earth(noise=0).gather(1)
    noise = np.random.default_rng(0).normal(0, 0.3, clean.data.shape)
    look = initial_settings(survey_of([clean.replace(data=clean.data + noise)]))
    assert look.analysis.period == pytest.approx(0.94 / 25, rel=0.1)
    assert 45 < look.conditioning.high_cut < 75


def test_sparse_gathers_are_judged_with_their_neighbours():
    survey = earth(fold=48, cmps=12, noise=0.3)
    sparse = [survey.gather(n + 1).select(slice(n % 12, None, 12)) for n in range(12)]
    look = initial_settings(survey_of(sparse))
    assert_frames_truth(look, survey)
    assert look.conditioning.supergather == (1, 1)


def test_a_trend_too_weak_for_one_gather_is_found_in_supergathers():
    survey = earth(fold=24, cmps=15, noise=1.5)
    look = initial_settings(survey)
    assert_frames_truth(look, survey)
    assert "supergather of 5" in look.notes[0]


def test_the_zoom_leaves_out_a_long_tail_of_noise():
    top, bottom = initial_settings(earth(samples=2500)).time_span
    assert top == 0
    assert 1.92 < bottom < 4


def test_it_opens_where_the_fold_is_full_and_alive():
    full = earth().gather(1)
    thin, dead = full.select(slice(5)), full.replace(data=np.zeros(full.data.shape))
    assert initial_settings(survey_of([thin, full, thin, dead, thin, dead, dead])).location == 1


def test_a_huge_gather_of_traces_without_geometry_is_passed_over():
    full = earth().gather(1)
    stray = full.select(np.arange(480) % 48)
    assert initial_settings(survey_of([stray, *[full] * 20])).location > 0


def test_corrected_gathers_are_recognised():
    survey = earth(extra="multiples = { orders = 4 }")
    (note,) = initial_settings(survey_of([nmo(survey.gather(1), survey.truth[1])])).notes
    assert "corrected" in note


@pytest.mark.parametrize("fold", [4, 24, 100])
def test_noise_has_no_trend(fold):
    recipe = f"noise = {{ rms = 1 }}\nspread = {{ near = 20, far = {20 * fold}, step = 20 }}"
    gather = open_survey(SyntheticData("noise", recipe)).gather(1)
    assert find_trend([gather]).velocities is None
    look = initial_settings(survey_of([gather], "ft"))
    assert "3000 to 20000 ft/s" in look.notes[0]
    assert look.analysis.velocities.vmin == pytest.approx(3000 * METRES_PER["ft"])


@given(
    traces=st.sampled_from([1, 2, 9, 200]),
    samples=st.sampled_from([1, 2, 16, 17, 120]),
    dt=st.sampled_from([1e-6, 0.004, 0.065]),
    t_first=st.sampled_from([-9.0, -0.01, 0.0, 30.0]),
    step=st.sampled_from([0.0, 1e-3, -25.0, 1e7]),
    kind=st.sampled_from(["noise", "zero", "constant", "nyquist", "nan", "huge"]),
)
def test_any_gather_gets_settings_that_work(traces, samples, dt, t_first, step, kind):
    noise = np.random.default_rng(0).normal(size=(traces, samples))
    data = {
        "noise": noise,
        "zero": 0 * noise,
        "constant": 0 * noise + 3,
        "nyquist": 0 * noise + (-1.0) ** np.arange(samples),
        "nan": np.where(noise > 2, np.nan, noise),
        "huge": noise * 1e36,
    }[kind].astype(np.float32)
    survey = survey_of([Gather(data, step * np.arange(traces), dt, t_first)])
    look = initial_settings(survey)
    gather = survey.conditioned(look.location, look.conditioning)
    found = look.analysis.velocities
    panel = scan(
        gather,
        np.linspace(found.vmin, found.vmax, 5),
        half_window=look.analysis.options.half_window,
    )
    assert np.isfinite(panel.values).all()
    assert len(panel_warnings(gather, panel, look.analysis.period)) <= 2
    assert look.time_span[0] < look.time_span[1]


@given(st.floats(20, 14_000), st.floats(2.5, 500), st.sampled_from(["m", "ft"]))
def test_a_pleasant_range_covers_what_was_found(low, ratio, units):
    found = rounded_range(low, low * ratio, units)
    assert low / 2.01 <= found.vmin <= low * (1 + 1e-9)
    assert low * ratio * (1 - 1e-9) <= found.vmax <= low * ratio * 1.1
    assert 130 <= found.count <= 301


def test_an_example_opens_as_its_paper_shows_it():
    look = initial_settings(open_survey(load_model("seven-events")))
    assert (look.analysis.velocities.vmin, look.analysis.velocities.vmax) == (1000, 4000)
    assert look.analysis.options.half_window == 2
    assert look.conditioning == Conditioning()


def test_an_example_of_one_event_opens_zoomed_to_it():
    assert initial_settings(open_survey(load_model("single-event"))).time_span == (2.4, 3.6)


def test_it_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        initial_settings(earth(), monitor)


@pytest.mark.parametrize(
    ("change", "low", "high", "expected"),
    [
        (lambda g: g, 1000, 4000, None),
        (lambda g: g, 2790, 4000, "slow edge"),
        (lambda g: g, 900, 1480, "fast edge"),
        (lambda g: g.select(slice(4)), 1000, 4000, "only 4 live traces"),
        (lambda g: g.select(slice(1)), 1000, 4000, "key='shot'"),
        (lambda g: g.replace(data=0 * g.data), 1000, 4000, "no live traces"),
        (lambda g: g.replace(offsets=0 * g.offsets), 1000, 4000, "same offset"),
        (lambda g: g, 10, 20, "No part of this panel"),
    ],
)
def test_a_poor_panel_is_explained(change, low, high, expected):
    gather = change(earth().gather(1))
    notes = panel_warnings(gather, scan(gather, np.linspace(low, high, 60)), 0.04)
    assert [expected in note for note in notes] == ([True] if expected else [])


def field_survey(test_data, name):
    settings = ImportSettings()
    if name == "oz16_no_offsets.su":
        settings = replace(settings, key="shot", offsets=(1408, -25))
    if name == "deep_water_shot.su":
        settings = replace(settings, key="shot")
    return open_survey(DataFile(str(test_data / "field" / name), settings))


@pytest.mark.parametrize(
    ("name", "slowest", "fastest", "deepest"),
    [
        ("cdp601to610.su", 1500, 3000, 5.0),
        ("cdp700.su", 3000, 4050, 1.5),
        ("loma_blanca_sh_cmp.su", 133, 450, 0.45),
        ("gom_cdp1010_denmo.sgy", 4900 * 0.3048, 9000 * 0.3048, 5.0),
        ("oz16_no_offsets.su", 1500, 1900, 2.5),
    ],
)
def test_field_data_opens_round_its_known_trend(test_data, name, slowest, fastest, deepest):
    with field_survey(test_data, name) as survey:
        look = initial_settings(survey)
    assert_frames(look.analysis.velocities, slowest, fastest)
    assert deepest < look.time_span[1] < 2.2 * deepest
    assert look.notes == ()


@pytest.mark.parametrize(
    ("name", "slowest", "fastest"),
    [
        ("cdp601to610.su", 1540, 2890),
        ("deep_water_shot.su", 1470, 1630),
        ("loma_blanca_sh_cmp.su", 130, 450),
        # These trends are model-labelled, from the panels.
        ("cdp700.su", 2800, 4300),
        ("east_texas_land.su", 5700, 12_700),
        ("land_1988.sgy", 2600, 3700),
        ("oz11.su", 8800, 13_000),
        ("oz15.su", 1320, 2140),
    ],
)
def test_a_field_trend_fills_the_range(test_data, name, slowest, fastest):
    with field_survey(test_data, name) as survey:
        assert_fits(initial_settings(survey).analysis.velocities, slowest, fastest)


def test_a_shallow_survey_opens_without_the_noise_above_its_band(test_data):
    with field_survey(test_data, "loma_blanca_sh_cmp.su") as survey:
        assert 90 <= initial_settings(survey).conditioning.high_cut <= 150


def test_only_the_corrected_field_gather_is_called_so(test_data):
    corrected = []
    for path in (test_data / "field").iterdir():
        with field_survey(test_data, path.name) as survey:
            corrected += [
                path.name for note in initial_settings(survey).notes if "corrected" in note
            ]
    assert corrected == ["gom_cdp_nmo.su"]
