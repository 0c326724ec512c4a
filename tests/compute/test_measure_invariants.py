"""What must hold for every registered measure, on gathers and settings drawn at random."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from velpick import Gather, scan, scan_many
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare

VELOCITIES = [913.0, 2017.0, 4409.0]


class Case(NamedTuple):
    gather: Gather
    options: dict
    parameters: dict
    rng: np.random.Generator

    def panels(self, **changes):
        gather = self.gather.replace(**changes)
        return scan_many(gather, VELOCITIES, MEASURES, **self.options, **self.parameters)


@st.composite
def cases(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    traces, samples = rng.integers(1, 45), rng.integers(1, 100)
    step = draw(st.sampled_from([0.1, 20, 100]))
    offsets = step * np.round(rng.uniform(-200, 200, traces) / step)
    data = rng.normal(size=(traces, samples)) * rng.lognormal(size=(traces, 1))
    gather = Gather(data, offsets, 0.004, draw(st.sampled_from([0, -0.03, 0.5])))
    options = {
        "half_window": draw(st.integers(0, 9)),
        "window_shape": draw(st.sampled_from(["nmo", "parallel"])),
        "stretch": draw(st.sampled_from([1.5, 1.05, None])),
        "min_fold": draw(st.sampled_from([None, 1, 5])),
    }
    parameters = {"trim": rng.uniform(0, 0.5), "percent": rng.uniform(1, 100)}
    parameters |= {"outer": rng.integers(4), "inner": rng.integers(3)}
    return Case(gather, options, parameters, rng)


def assert_same(found, expected, scale=1.0, but=()):
    for name in MEASURES.keys() - but:
        values = expected[name].values
        tolerance = 2e-3 * max(np.abs(values).max(), 0.01)
        unscaled = found[name].values / scale ** MEASURES[name].degree
        np.testing.assert_allclose(unscaled, values, rtol=0, atol=tolerance, err_msg=name)


@given(cases())
def test_values_are_finite_in_range_and_ordered(case):
    panels = case.panels()
    for name, measure in MEASURES.items():
        values, empty = panels[name].values, panels[name].fold == 0
        assert np.isfinite(values).all(), name
        assert measure.low is None or values.min() >= measure.low, name
        assert measure.high is None or values.max() <= measure.high, name
        assert (values[empty] == measure.empty).all(), name
    assert (panels["weighted"].values <= panels["semblance"].values + 1e-5).all()
    assert (panels["ab"].values >= panels["semblance"].values - 1e-5).all()
    assert (panels["kurtosis"].values <= max(case.gather.fold, 3) + 1e-3).all()


@given(cases())
def test_dead_traces_change_nothing(case):
    gather = case.gather
    dead = np.ones((3, gather.axis.count)) * [[0], [np.nan], [1]]
    data, offsets = np.vstack([dead, gather.data]), [9000, 1, np.inf, *gather.offsets]
    more = case._replace(gather=Gather(data, offsets, gather.dt, gather.t_first)).panels()
    for name, panel in case.panels().items():
        np.testing.assert_array_equal(more[name].values, panel.values, name)


@given(cases())
def test_the_order_and_side_of_traces_change_only_skewness(case):
    order = case.rng.permutation(case.gather.fold)
    offsets = case.gather.offsets[order] * case.rng.choice([-1, 1], len(order))
    shuffled = case.panels(data=case.gather.data[order], offsets=offsets)
    assert_same(shuffled, case.panels(), but={"skewness"})


@given(cases(), st.sampled_from([1e-12, -1e12, 1e-100, 3.0]))
def test_scaling_the_data_scales_each_measure_by_its_degree(case, factor):
    assert_same(case.panels(data=factor * case.gather.data), case.panels(), abs(factor))


@settings(max_examples=20)
@given(cases())
def test_a_measure_is_the_same_alone_as_among_others(case):
    together = case.panels()
    for name, measure in MEASURES.items():
        own = {p.name: case.parameters.get(p.name, p.default) for p in measure.parameters}
        alone = scan(case.gather, VELOCITIES, name, **case.options, **own)
        np.testing.assert_array_equal(alone.values, together[name].values, name)


@settings(max_examples=20)
@given(cases())
def test_every_measure_describes_its_effect(case):
    prepared = prepare(case.gather)
    for measure in MEASURES.values():
        effect = measure.effect(prepared)
        assert effect.text.endswith(".")
        if effect.per_trace is not None:
            assert effect.label
            assert np.isfinite(effect.per_trace).sum() == prepared.count


@pytest.mark.parametrize("shape", ["nmo", "parallel"])
@pytest.mark.parametrize("amplitude", [0.0, 1.0])
def test_silent_and_noise_free_gathers_give_finite_panels(amplitude, shape):
    offsets = np.arange(30) * 20.0
    lag = 0.004 * np.arange(300) - np.hypot(0.5, offsets / 2017)[:, None]
    gather = Gather(amplitude * np.exp(-((80 * lag) ** 2)), offsets, 0.004)
    for name, panel in scan_many(gather, VELOCITIES, MEASURES, window_shape=shape).items():
        assert np.isfinite(panel.values).all(), name
        # The analytic trace of a pulse has a long tail.
        assert name == "cc_complex" or (panel.values[250:] == MEASURES[name].empty).all(), name
        assert (panel.values[125, 1] != MEASURES[name].empty) == bool(amplitude), name
