"""The compiled measures against their definitions, and the values that can be worked by hand."""

import numpy as np
import pytest

import velpick
from tests.reference.measures import Reference, kept_pairs
from velpick import Gather, scan, scan_many
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare

SHAPES = pytest.mark.parametrize("shape", ["nmo", "parallel"])
# The Radon spectrum is no formula over a window: `test_radon.py` has its checks.
WINDOWED = {name: measure for name, measure in MEASURES.items() if name != "radon"}
VELOCITIES = [1103.0, 1897.0, 3511.0]
REGULAR = 7.0 + 13.0 * np.arange(24)


def gather_at(offsets, samples=70, dt=0.004, t_first=0.0, **mutes):
    rng = np.random.default_rng(len(offsets))
    data = rng.normal(size=(len(offsets), samples)) + np.sin(np.arange(samples) / 2)
    return Gather(data, offsets, dt, t_first, **mutes)


def with_dead_traces():
    gather = gather_at(REGULAR)
    data, offsets = gather.data.copy(), REGULAR.copy()
    data[0], data[5, 30], data[9, 3], offsets[20], data[7, 10:40] = 0, np.nan, np.inf, np.nan, 0
    return gather.replace(data=data, offsets=offsets)


def with_spike():
    data = gather_at(REGULAR).data.copy()
    data[3, 20] = 3e4
    return Gather(data, REGULAR, 0.004)


_rng = np.random.default_rng(0)
OTHER_PARAMETERS = {"percent": 60, "trim": 0.3, "outer": 4, "inner": 0}
OTHER_PARAMETERS |= {"moveout": 0.2, "frequency": 40, "damping": 0.05}
CASES = {
    "split spread": (gather_at(np.arange(-11, 12) * 27.0), {}),
    "repeated offsets": (gather_at(np.tile([250.0, -40, 40, 130, 130], 5)), {}),
    "one offset": (gather_at(np.full(9, 150.0)), {}),
    "zero offsets": (gather_at(np.zeros(6)), {}),
    "irregular": (gather_at(_rng.uniform(-400, 400, 43)), OTHER_PARAMETERS),
    "delay": (gather_at(3 * REGULAR, t_first=0.4013), {}),
    "negative delay": (gather_at(REGULAR - 7, t_first=-0.071), {"stretch": None}),
    "very late": (gather_at(8 * REGULAR, dt=0.0005, t_first=30.0), {}),
    "dead traces": (with_dead_traces(), {}),
    "spike": (with_spike(), {}),
    "fold 2": (gather_at([30.0, 200.0]), {}),
    "minimum fold 1": (gather_at(REGULAR[::5]), {"min_fold": 1, "half_window": 0}),
    "median": (gather_at(REGULAR), {"trim": 0.5, "percent": 1, "stretch": 1.1, "min_fold": 3}),
    "window beyond the record": (gather_at(REGULAR / 9, 13), {"half_window": 20}),
    "high fold": (gather_at(np.linspace(0, 60, 263), 20), {"half_window": 1}),
    "mutes": (
        gather_at(
            REGULAR, live_start=_rng.uniform(-0.05, 0.15, 24), live_end=_rng.uniform(0.16, 0.35, 24)
        ),
        {"trim": 0.2},
    ),
}


def assert_agrees(name, values, expected, tolerance):
    error = np.abs(values - expected) / (np.abs(expected).max() or 1)
    assert error.max() <= tolerance, f"{name} is out by {error.max():.2g} of its largest value"


@SHAPES
@pytest.mark.parametrize("case", CASES)
def test_every_measure_matches_its_definition(case, shape):
    gather, keywords = CASES[case]
    options = {k: v for k, v in keywords.items() if k not in OTHER_PARAMETERS}
    reference = Reference(gather, VELOCITIES, window_shape=shape, **options)
    assert reference.fold.any()
    panels = scan_many(gather, VELOCITIES, WINDOWED, window_shape=shape, **keywords)
    for name, measure in WINDOWED.items():
        own = {p.name: keywords[p.name] for p in measure.parameters if p.name in keywords}
        np.testing.assert_array_equal(panels[name].fold, reference.fold)
        assert_agrees(name, panels[name].values, reference.panel(name, **own), 2e-3)


@SHAPES
def test_every_measure_matches_the_expected_field_panels(test_data, shape):
    expected = np.load(test_data / "expected" / "measures_cdp601.npz")
    with velpick.open(test_data / "field" / "cdp601to610_ibm.sgy") as survey:
        gather = survey.gather(601)
    assert {key.split(".")[0] for key in expected} == {*WINDOWED, "velocities"}
    for name in WINDOWED:
        panel = scan(gather, expected["velocities"], name, window_shape=shape)
        assert_agrees(name, panel.values, expected[f"{name}.{shape}"], 1e-3)


def values_at(gather, row, names, **keywords):
    panels = scan_many(gather, [2000.0], names, **keywords)
    return {name: panel.values[row, 0] for name, panel in panels.items()}


@SHAPES
def test_montalbettis_example(shape):
    trace = np.random.default_rng(1).normal(size=101)
    expected = {"cc_stat": 1, "cc_complex": 1, "cc_energy": 0.8, "semblance": 0.9}
    expected |= {"normalised_mean": 1, "kurtosis": 1.36}
    found = values_at(Gather([trace, 0.5 * trace], [0, 0], 0.004), 50, expected, window_shape=shape)
    assert found == pytest.approx(expected, rel=1e-4)


@SHAPES
def test_constant_traces(shape):
    gather = Gather(np.outer([1, 2, 3, 4, 10], np.ones(301)), 100 * np.arange(5), 0.004)
    expected = {"mean": 4, "semblance": 8 / 13, "cc": 1485, "selective": 660, "ab": 12 / 13}
    expected |= {"selective_normalised": 60 / 157, "trimmed_mean": 3, "trimmed_semblance": 27 / 29}
    expected |= {"histogram_stack": 3, "kurtosis": 3.063314, "skewness": 0.698973}
    found = values_at(gather, 150, expected, window_shape=shape, trim=0.2, percent=30)
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("offsets", "kept"),
    [(np.arange(0, 3151, 50.0), 507), (np.arange(25, 2001, 25.0), 790), (np.full(10, 300.0), 45)],
)
def test_pairs_kept_at_a_quarter(offsets, kept):
    effect = MEASURES["selective"].effect(prepare(gather_at(offsets)))
    pairs = kept_pairs(offsets, 25)
    assert effect.text.startswith(f"Keeps {kept} of ")
    np.testing.assert_array_equal(effect.per_trace, pairs.sum(0) + pairs.sum(1))


def test_effects_tell_the_weights_and_the_trim():
    prepared = prepare(gather_at(np.arange(60) * 50.0))
    weights = MEASURES["optimum_cc"].effect(prepared).per_trace
    assert weights.mean() == pytest.approx(1)
    assert np.ptp(weights) > 0.5
    assert "3 highest" in MEASURES["trimmed_mean"].effect(prepared).text
    assert "none" in MEASURES["trimmed_mean"].effect(prepared, {"trim": 0.01}).text


@SHAPES
@pytest.mark.parametrize(
    ("name", "parameters", "same"),
    [
        ("trimmed_semblance", {"trim": 0}, "semblance"),
        ("trimmed_mean", {"trim": 0}, "mean"),
        ("minimum", {"outer": 0, "inner": 5}, "semblance"),
        ("selective", {"percent": 100}, "cc"),
        ("selective_normalised", {"percent": 100}, "cc_energy"),
        ("optimum_semblance", {"moveout": 0}, "semblance"),
    ],
)
def test_a_measure_reduces_to_a_simpler_one(name, parameters, same, shape):
    panels = scan_many(
        gather_at(REGULAR), VELOCITIES, [name, same], window_shape=shape, **parameters
    )
    assert_agrees(name, panels[name].values, panels[same].values, 1e-4)


def test_energy_normalised_follows_from_semblance_at_constant_fold():
    names = ["cc_energy", "semblance"]
    panels = scan_many(gather_at(REGULAR), VELOCITIES, names, window_shape="parallel")
    n, semblance = panels["semblance"].fold, panels["semblance"].values
    expected = np.where(n > 0, (n * semblance - 1) / (n - 1), 0)
    assert_agrees("cc_energy", panels["cc_energy"].values, expected, 1e-4)


def test_the_featured_measures_come_first():
    featured = [name for name, measure in MEASURES.items() if measure.featured]
    assert featured == list(MEASURES)[:6]
    assert len({measure.label for measure in MEASURES.values()}) == len(MEASURES)
