"""The Radon operator, its solution, and the spectrum as a measure."""

import multiples_accuracy
import numpy as np
import pytest

import velpick
from tests.reference.wavelet_gathers import OFFSETS, noise, reflections, relative_rms
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.radon import solver
from velpick.compute.radon.operator import RadonOperator
from velpick.core.progress import Cancelled, Monitor
from velpick.core.time_axis import TimeAxis

PLAIN = noise(21, 300)
DEAD = PLAIN.data * np.r_[0, np.nan, np.ones(19)].astype(np.float32)[:, None]
GATHERS = {
    "plain": PLAIN,
    "mutes": PLAIN.replace(live_start=PLAIN.offsets / 900, live_end=1.1 - PLAIN.offsets / 4000),
    "delay": PLAIN.replace(t_first=0.73),
    "negative delay": PLAIN.replace(t_first=-0.11),
    "split spread": PLAIN.replace(offsets=np.random.default_rng(1).uniform(-600, 600, 21)),
    "dead traces": PLAIN.replace(data=DEAD, offsets=np.r_[PLAIN.offsets[:-1], np.inf]),
}
SLOWNESSES = np.linspace(1e-6, 1 / 700, 37)


@pytest.mark.parametrize("dt", [0.004, 0.0107])
@pytest.mark.parametrize("name", GATHERS)
def test_the_operator_passes_the_dot_product_test(name, dt):
    gather, random = GATHERS[name], np.random.default_rng(2)
    operator = RadonOperator(gather, TimeAxis(round(2 / dt), dt), SLOWNESSES)
    model = random.normal(size=operator.shape).astype(np.float32)
    made = operator.forward(model)
    # Random data alone is nearly orthogonal to it, which would hide an error of scale.
    data = (made + made.std() * random.normal(size=made.shape)).astype(np.float32)
    stacked = operator.adjoint(data)
    assert np.vdot(np.float64(made), data) == pytest.approx(
        np.vdot(np.float64(model), stacked), rel=1e-6
    )
    np.testing.assert_array_equal(made != 0, live_mask(gather))


@pytest.mark.parametrize("t_first", [0.0, -0.1, 0.6])
def test_one_sample_of_the_model_becomes_its_hyperbola(t_first):
    gather = noise(21, 300, t_first=t_first).replace(offsets=np.linspace(-1000, 1000, 21))
    operator = RadonOperator(gather, TimeAxis(200, 0.01), np.array([1 / 4000, 1 / 1800]))
    model = np.zeros(operator.shape, np.float32)
    model[1, 70] = 1
    found = gather.times[operator.forward(model).argmax(axis=1)]
    np.testing.assert_allclose(found, np.hypot(0.7, gather.offsets / 1800), atol=0.0025)


def test_threads_and_blocks_of_traces_change_nothing(monkeypatch):
    prepared = prepare(reflections((0.8, 1800), (1.2, 2300)))
    whole = solver.solve(prepared, 1).values
    monkeypatch.setattr("velpick.compute.radon.operator._FINE_SAMPLES", 50_000)
    assert relative_rms(solver.solve(prepared, 3).values, whole) < 1e-4


def test_a_solution_can_be_cancelled_and_begun_again(monkeypatch):
    prepared, monitor, calls = prepare(reflections((0.9, 1830))), Monitor(), []
    forward = RadonOperator.forward

    def cancelling(*arguments):
        calls.append(monitor.cancel())
        return forward(*arguments)

    with monkeypatch.context() as patch, pytest.raises(Cancelled):  # noqa: PT012
        patch.setattr(RadonOperator, "forward", cancelling)
        solver.radon_model(prepared, monitor=monitor)
    assert len(calls) == 1
    assert solver.radon_model(prepared).values.any()


def test_the_spectrum_parts_two_events_that_share_a_time():
    assert [each for each in multiples_accuracy.two_events() if not each.holds] == []


def test_the_spectrum_does_not_depend_on_the_range_that_is_shown():
    gather = reflections((0.8, 1600), (0.8, 2100), (1.4, 2500))
    velocities = np.arange(1200.0, 3000, 10)
    whole = velpick.scan(gather, velocities, "radon").values
    np.testing.assert_array_equal(
        velpick.scan(gather, velocities[80:100], "radon").values, whole[:, 80:100]
    )


@pytest.mark.parametrize("scale", [0.1, 3.0])
def test_the_model_finds_velocities_of_any_size(scale):
    gather = reflections((0.6, 1700), (1.2, 2300)).replace(offsets=scale * OFFSETS)
    velocities = scale * np.arange(1200.0, 3000, 5)
    values = velpick.scan(gather, velocities, "radon").values[[150, 300]]
    np.testing.assert_allclose(velocities[values.argmax(axis=1)] / scale, [1700, 2300], rtol=0.01)


def test_the_inspector_and_snapping_read_the_finished_spectrum(solutions):
    gather = reflections((1.2, 1900), (1.2, 2150))
    found = velpick.inspect(gather, 1.2, 2140, "radon")
    assert velpick.snap(gather, 1.204, 2110, "radon") == pytest.approx((1.2, 2150), rel=0.005)
    panel = velpick.scan(gather, found.velocities, "radon")
    assert relative_rms(found.curves["radon"], panel.values[300]) < 1e-6
    assert len(solutions) == 1
