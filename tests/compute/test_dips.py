import numpy as np
import pytest

from tests.reference.wavelet_gathers import decibels, noise, relative_rms, wavelets
from velpick.compute.conditioning.dip_filter import dip_filter, filter_dips
from velpick.compute.conditioning.dip_from_line import dragged_dip, drawn_dip
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.inspection import inspect_trajectory
from velpick.core.analysis import ScanOptions
from velpick.core.conditioning import DipFilter
from velpick.core.errors import SettingError, VelpickWarning
from velpick.core.moveout import Trajectory
from velpick.core.progress import Cancelled, Monitor

REGULAR = 12.5 * np.arange(96)
SPREADS = {
    "regular": REGULAR,
    "jittered": REGULAR + np.random.default_rng(0).uniform(-3.75, 3.75, 96),
    "gapped": np.delete(REGULAR, np.s_[4::5]),
}


def line(slope, offsets=REGULAR, start=0.7):
    return wavelets(offsets, start + slope * offsets, count=751)


def dense_pass(gather, dips):
    """The definition, solved frequency by frequency with full matrices."""
    x, length = gather.offsets, 2048
    gaps = np.diff(x)
    widths = (np.append(gaps, 0) + np.append(0, gaps)) / 2
    difference = np.diff(np.eye(len(x)), axis=0)
    laplacian = difference.T @ (difference / gaps[:, None]) / widths[:, None]
    spectrum = np.fft.rfft(gather.data.astype(float), length)
    spectrum[:, 0] = np.average(spectrum[:, 0], weights=widths)
    roots, vectors = np.linalg.eig(laplacian)
    inverse = np.linalg.inv(vectors)
    for k, omega in enumerate(2 * np.pi * np.fft.rfftfreq(length, gather.dt)[1:], 1):
        phase = np.exp(1j * omega * dips.centre * x)
        response = 1 / (1 + (roots / (omega * dips.reach) ** 2) ** dips.order)
        spectrum[:, k] = vectors @ (response * (inverse @ (spectrum[:, k] * phase))) / phase
    return np.fft.irfft(spectrum, length)[:, : gather.axis.count]


@pytest.mark.parametrize(("slope", "most"), [(5e-4, -40), (4e-4, -18)])
def test_slopes_within_the_range_are_rejected(slope, most):
    gather = line(slope)
    assert decibels(dip_filter(gather, 3e-4, 7e-4).data, gather.data) <= most


@pytest.mark.parametrize(("spread", "most"), [("regular", -19), ("jittered", -17), ("gapped", -12)])
def test_a_flat_event_is_kept(spread, most):
    gather = line(0, SPREADS[spread], 1.0)
    assert decibels(dip_filter(gather, 3e-4, 7e-4).data - gather.data, gather.data) <= most


@pytest.mark.parametrize("order", [1, 4, 12])
def test_the_filter_follows_its_definition_on_an_irregular_split_spread(order):
    offsets = np.round(np.cumsum(np.random.default_rng(1).uniform(5, 20, 20)) - 100, 2)
    gather = wavelets(offsets, 0.4, 0.5 - 4e-4 * offsets, 0.6 + 3e-4 * offsets, count=250)
    dips = DipFilter(-6e-4, -2e-4, "pass", order)
    assert relative_rms(filter_dips(gather, dips).data, dense_pass(gather, dips)) < 1e-3


def test_what_is_passed_and_what_is_left_add_up_even_with_repeated_offsets():
    gather = noise().replace(offsets=np.repeat(10.0 * np.arange(12), 2) + [0, 0.004] * 12)
    passed, left = (dip_filter(gather, 1e-4, 4e-4, mode).data for mode in ("pass", "reject"))
    np.testing.assert_array_equal(passed[::2], passed[1::2])
    np.testing.assert_allclose(passed + left, gather.data, atol=1e-5)


def test_two_offsets_are_left_alone():
    gather = noise(4).replace(offsets=[100, 200, 100, 200])
    np.testing.assert_array_equal(dip_filter(gather, 3e-4, 7e-4).data, gather.data)


def test_aliasing_is_warned_of_when_it_reaches_the_signal():
    with pytest.warns(VelpickWarning, match="aliased: at 40 Hz"):
        dip_filter(line(0, REGULAR[::4], 1.0), 3e-4, 7e-4)


def test_the_filter_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        filter_dips(noise(), DipFilter(1e-4, 2e-4), monitor)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((7e-4, 3e-4), "lower slope first"),
        ((0.3, 0.7), "vertical"),
        ((1e-4, np.inf), "finite"),
        ((1e-4, 2e-4, "remove"), "reject, pass"),
        ((1e-4, 2e-4, "pass", 0), "order"),
    ],
)
def test_nonsense_is_refused(arguments, cause):
    with pytest.raises(SettingError, match=cause):
        dip_filter(noise(), *arguments)


def test_a_drawn_line_removes_the_second_peak_of_the_spatial_spectrum():
    train = [0.5 + 0.04 * cycle + 8e-4 * REGULAR for cycle in range(-15, 15)]
    gather = wavelets(REGULAR, np.hypot(1.0, REGULAR / 3000), *train)
    dips = drawn_dip(gather, (900, 0.5 + 0.75), (100, 0.5 + 0.08))

    def spectrum(data):
        return inspect_trajectory(
            prepare(data), Trajectory(1.0, 3000), [3000], [], ScanOptions()
        ).spectrum

    raw, filtered = spectrum(gather), spectrum(filter_dips(gather, dips))
    assert raw[8:].max() > 0.5 * raw[0]
    assert filtered[8:].max() < 0.1 * filtered[0]


@pytest.mark.parametrize("slope", [0, -6e-4])
def test_a_line_drawn_by_an_unsteady_hand_takes_its_event(slope):
    gather = line(slope, start=1.2)
    dips = drawn_dip(gather, (100, 1.2), (1100, 1.2 + 1000 * slope + 0.005))
    assert dips.centre == pytest.approx(slope + 5e-6)
    assert decibels(filter_dips(gather, dips).data, gather.data) < -20


@pytest.mark.parametrize("end", [(500, 2.0), (500, 0.2), (503, 0.3), (510, 2.9)])
def test_a_vertical_line_or_a_click_is_refused(end):
    with pytest.raises(SettingError, match="vertical"):
        drawn_dip(line(0), (500, 0.2), end)


def test_a_line_on_a_gather_without_offsets_is_refused():
    with pytest.raises(SettingError, match="three or more different offsets"):
        drawn_dip(noise().replace(offsets=np.zeros(24)), (0, 0), (10, 1))


def test_dragging_the_fan_moves_its_nearer_edge():
    gather, dips = line(0), DipFilter(3e-4, 7e-4, order=6)
    assert dragged_dip(gather, dips, (0, 0), (1000, 0.9)) == DipFilter(3e-4, 0.9 / 1000, order=6)
    assert dragged_dip(gather, dips, (0, 0), (-1000, -0.1)) == DipFilter(1e-4, 7e-4, order=6)
    with pytest.raises(SettingError, match="vertical"):
        dragged_dip(gather, dips, (0, 0), (0.1, 1))
