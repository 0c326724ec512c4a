"""Scans with eta: every measure against its definition, and the panels of eta."""

import numpy as np
import pytest

import velpick
from tests.compute.test_measures import (
    CASES,
    OTHER_PARAMETERS,
    VELOCITIES,
    WINDOWED,
    assert_agrees,
)
from tests.reference.long_offsets import OFFSETS, bent_gather
from tests.reference.measures import Reference
from velpick import VelocityFunction, VelpickError
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.radon.operator import RadonOperator
from velpick.compute.scan.eta_scans import eta_map, eta_panel, pivot_offset
from velpick.core.analysis import MeasureChoice, ScanOptions

EVENT = VelocityFunction([1.4], [2100], 0.15)
GATHER = bent_gather(EVENT, OFFSETS[:90:2])


def eta_over(gather, values):
    """A function whose eta runs through `values` down the record."""
    times = np.linspace(max(gather.t_first, 0), gather.axis.t_last, len(values))
    return VelocityFunction(times, np.ones(len(values)), values)


@pytest.mark.parametrize("shape", ["nmo", "parallel"])
@pytest.mark.parametrize(
    "case", ["split spread", "irregular", "negative delay", "very late", "dead traces", "mutes"]
)
def test_every_measure_with_eta_matches_its_definition(case, shape):
    gather, keywords = CASES[case]
    eta = eta_over(gather, [-0.05, 0.2, 0.12])
    options = {k: v for k, v in keywords.items() if k not in OTHER_PARAMETERS}
    reference = Reference(gather, VELOCITIES, window_shape=shape, eta=eta, **options)
    assert reference.fold.any()
    panels = velpick.scan_many(
        gather, VELOCITIES, WINDOWED, window_shape=shape, eta=eta, **keywords
    )
    for name, measure in WINDOWED.items():
        own = {p.name: keywords[p.name] for p in measure.parameters if p.name in keywords}
        np.testing.assert_array_equal(panels[name].fold, reference.fold)
        assert_agrees(name, panels[name].values, reference.panel(name, **own), 2e-3)


def test_recorded_time_may_fall_or_leap_between_rows():
    gather = CASES["dead traces"][0]
    gather = gather.replace(data=np.tile(gather.data, 3))
    eta = VelocityFunction([0.15, 0.16, 0.25, 0.26], [1] * 4, [0, 1.5, 1.5, -0.1])
    reference = Reference(gather, [1103.0], stretch=None, eta=eta)
    rises = np.diff(reference.positions[:, 0, 5, -1])
    assert rises.min() < -1 < 2 < rises.max()
    panel = velpick.scan(gather, [1103.0], stretch=None, eta=eta)
    np.testing.assert_array_equal(panel.fold, reference.fold)
    assert_agrees("semblance", panel.values, reference.panel("semblance"), 1e-3)


def test_an_eta_of_zero_changes_no_bit():
    plain = velpick.scan(GATHER, VELOCITIES).values
    for eta in (0, EVENT.with_eta(0)):
        np.testing.assert_array_equal(velpick.scan(GATHER, VELOCITIES, eta=eta).values, plain)
    with pytest.raises(VelpickError, match="impossible"):
        velpick.scan(GATHER, VELOCITIES, eta=-0.5)


@pytest.mark.parametrize("measure", ["mean", "radon"])
def test_the_peak_lies_at_the_true_velocity_only_with_eta(measure):
    velocities = np.linspace(1900, 2500, 121)
    bent, plain = (
        velocities[velpick.scan(GATHER, velocities, measure, eta=eta).values.max(axis=0).argmax()]
        for eta in (0.15, None)
    )
    assert bent == pytest.approx(2100, rel=0.006)
    assert plain > 1.02 * 2100


def test_the_bent_radon_operator_has_its_adjoint():
    rng, slownesses = np.random.default_rng(0), np.linspace(1e-5, 1e-3, 9)
    eta = eta_over(GATHER, [-0.2, 0.4, 0.0]).eta_profile
    operator = RadonOperator(GATHER, GATHER.axis, slownesses, eta)
    model, data = (rng.standard_normal(s, np.float32) for s in (operator.shape, GATHER.data.shape))
    forward, adjoint = (
        np.vdot(operator.forward(model), data),
        np.vdot(model, operator.adjoint(data)),
    )
    assert forward == pytest.approx(adjoint, rel=1e-3)


def test_the_inspector_and_snapping_follow_eta():
    assert velpick.inspect(GATHER, 1.4, 2100, eta=EVENT).values["semblance"] > 0.95
    assert velpick.inspect(GATHER, 1.4, 2100).values["semblance"] < 0.5
    assert velpick.snap(GATHER, 1.41, 2140, eta=0.15) == pytest.approx((1.4, 2100), rel=0.002)


def test_the_panel_of_eta_peaks_at_the_truth_and_is_empty_where_offsets_are_short():
    trials, prepared = np.linspace(-0.1, 0.4, 51), prepare(GATHER)
    pivot = pivot_offset(GATHER, EVENT.picks[0].trajectory, 1.5)
    hyperbola = EVENT.picks[0].trajectory.bent(0, pivot)
    function = VelocityFunction([1.4], [hyperbola.velocity])
    panel = eta_panel(prepared, function, trials, MeasureChoice(), ScanOptions())
    assert trials[panel.values[350].argmax()] == pytest.approx(0.15, abs=0.011)
    depths = hyperbola.velocity * panel.times / 2
    assert not panel.fold[1.5 * depths > GATHER.offsets.max()].any()
    assert panel.fold[(panel.times > 0.6) & (panel.times < 2.5)].all()


def test_the_map_holds_the_panels_of_each_eta():
    velocities, trials = np.linspace(2000, 2300, 7), np.array([-0.05, 0.15, 0.3])
    found = eta_map(prepare(GATHER), 1.4, velocities, trials, MeasureChoice(), ScanOptions())
    expected = [velpick.scan(GATHER, velocities, eta=eta).values[350] for eta in trials]
    np.testing.assert_allclose(found.values.T, expected, atol=1e-4)
