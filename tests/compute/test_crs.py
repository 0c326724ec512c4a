import numpy as np
import pytest

from tests.flags import refused
from tests.reference import crs as reference
from tests.reference.crs_line import DT, TIMES, V0, X
from velpick.compute.crs.attributes import Attributes
from velpick.compute.crs.midpoints import distances_from_coordinates, distances_from_numbers
from velpick.compute.crs.parameters import Parameters
from velpick.compute.crs.search import Line, stack_cmps
from velpick.compute.crs.smoothing import Smoother, default_threshold, smooth_attributes
from velpick.core.errors import SettingError
from velpick.core.gather import Gather


@pytest.mark.parametrize("half_window", [0, 3, 9])
def test_stack_and_coherence_match_the_formula(half_window):
    random = np.random.default_rng(0)
    distances = np.cumsum(random.uniform(5, 20, 9))
    gathers = [
        Gather(1e6 * random.normal(size=(8, 300)), random.uniform(-700, 700, 8), DT, -0.02)
        for _ in distances
    ]
    axis, rows = gathers[0].axis, range(80, 170)
    parameters = Parameters(
        axis, V0, 1500, 4000, 0.04, half_window, 45, 300, 500, 60, 1.5, 700, amplitude=2.0**22
    )
    bounds = (-0.8, 0.8), (400, 900), (-1e-3, 1e-3)
    values = np.array([random.uniform(*ends, (1, len(rows))) for ends in bounds], np.float32)
    line = Line(distances, gathers.__getitem__, parameters, lambda: None)
    stack, coherence, _ = stack_cmps(line, range(4, 5), rows, Attributes(*values))[:, 0]
    expected = np.array(
        [
            reference.semblance_and_stack(
                gathers, distances - distances[4], t0, (*terms, V0), half_window, 45, 300 + 500 * t0
            )
            for t0, terms in zip(axis.times[rows], values[:, 0].T.tolist(), strict=True)
        ]
    )
    np.testing.assert_allclose(coherence, expected[:, 0], atol=1e-4)
    np.testing.assert_allclose(stack / 1e6, expected[:, 1] / 1e6, atol=1e-4)


@pytest.mark.parametrize("fraction", [0, 0.5, 1])
def test_smoothing_follows_the_five_steps(fraction):
    random = np.random.default_rng(1)
    distances = np.cumsum(random.uniform(5, 20, 20))
    bounds = (0.2, 0.6), (200, 3000), (-1e-3, 1e-3), (0, 1)
    *raw, coherence = np.array([random.uniform(*ends, (20, 40)) for ends in bounds], np.float32)
    coherence[:, :12] = 0
    smoother = Smoother(50, 2, 0.3, 5, fraction)
    found = smooth_attributes(Attributes(*raw), coherence, distances, DT, V0, smoother)
    expected = reference.smooth(raw, coherence, distances, DT, V0, smoother)
    np.testing.assert_allclose([found.alpha, found.rnip, found.kn], expected, rtol=1e-5, atol=1e-9)
    np.testing.assert_array_equal(found.rnip[:, 0], raw[1][:, 0])


@pytest.mark.parametrize("seed", range(3))
def test_painted_events_are_smoothed_without_mixing(seed):
    random, shape = np.random.default_rng(seed), (len(X), len(TIMES))
    alpha, rnip = random.uniform(-1, 1, shape), random.uniform(200, 3000, shape)
    painted = np.zeros(shape, bool)
    for angle, radius in ((np.radians(20), 800), (np.radians(-20), 1400)):
        band = np.abs(TIMES - 0.75 - 2 * np.sin(angle) / V0 * (X[:, None] - 1000)) <= 0.012
        alpha[band], rnip[band] = angle, radius
        painted |= band
    noisy = Attributes(
        np.float32(alpha + np.radians(random.normal(0, 1, shape))),
        np.float32(
            rnip * random.normal(1, 0.03, shape) * np.where(random.random(shape) < 0.1, 3, 1)
        ),
        np.zeros(shape, np.float32),
    )
    coherence = np.float32(np.where(painted, 0.6, 0.05))
    found = smooth_attributes(noisy, coherence, X, DT, V0, Smoother(62.5, 2, 0.3, 5, 0.5))
    painted[:12] = painted[-12:] = False
    assert np.percentile(np.abs(found.rnip / rnip - 1)[painted], 95) <= 0.03
    assert np.degrees(np.abs(found.alpha - alpha)[painted].max()) <= 1.5


@pytest.mark.parametrize(
    ("median", "threshold"), [(0.003, 0.02), (0.05, 0.1), (0.6, 0.3), (0, 0.02)]
)
def test_the_threshold_is_twice_the_median_outside_mutes(median, threshold):
    coherence = np.float32([[0, 0, 0, 0, median, median, median]])
    assert default_threshold(coherence) == pytest.approx(threshold)


def test_fresnel_zone_of_a_plane_and_of_a_diffractor():
    found = Attributes(*np.float32([[0, 0], [500, 500], [0, 1 / 500]]))
    plane = np.sqrt(V0 * 0.04 * 500 / 2)
    np.testing.assert_allclose(found.fresnel_zone(V0, 0.04), [plane, 10 * plane], rtol=1e-5)
    assert found.diffracted().tolist() == [False, True]


def test_numbers_keep_their_gaps_whatever_their_step():
    distances = distances_from_numbers(np.array([10, 12, 14, 20, 22]), 12.5)
    np.testing.assert_allclose(distances, [0, 12.5, 25, 62.5, 75])


def test_distances_follow_a_bend_but_not_the_scatter_across_it():
    along = 12.5 * np.arange(200)
    radius = 800 + np.random.default_rng(0).normal(0, 8, 200)
    x, y = 5e5 + radius * np.cos(along / 800), 6e6 + radius * np.sin(along / 800)
    assert np.hypot(np.diff(x), np.diff(y)).sum() > 1.25 * along[-1]
    distances = distances_from_coordinates(np.arange(200), x, y)
    assert distances[-1] == pytest.approx(along[-1], rel=0.03)
    assert (np.diff(distances) >= 0).all()


def test_cmps_without_coordinates_are_placed_by_number():
    x = -10.0 * np.arange(12)
    x[[0, 5, 11]] = np.nan
    distances = distances_from_coordinates(np.arange(12), x, np.zeros(12))
    np.testing.assert_allclose(distances, 10 * np.arange(12), atol=1e-9)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (np.full(40, np.nan), "no coordinates"),
        (np.full(40, 7.0), "no coordinates"),
        (np.tile(10.0 * np.arange(20), 2), "turn back"),
        (np.where(np.arange(40) == 20, 0, 5e5 + 10.0 * np.arange(40)), "turn back"),
    ],
)
def test_useless_coordinates_are_refused(x, cause):
    with refused(SettingError, f"{cause}.*--cmp-spacing"):
        distances_from_coordinates(np.arange(40), x, np.zeros(40))
