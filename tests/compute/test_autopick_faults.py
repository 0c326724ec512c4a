"""What misleads a picker on field gathers: first arrivals, ringing, multiples and gain."""

import numpy as np
import pytest
from picker_accuracy import FIELD_GATHERS, confident, gain_change

import velpick
from velpick import Gather, VelocityFunction
from velpick.compute.autopick import Guidance, pick_gather
from velpick.compute.autopick.picker import gather_events
from velpick.compute.autopick.second_opinions import reconciled
from velpick.core.picks import Pick

OFFSETS = np.arange(200.0, 2600, 25)
TIMES = 0.004 * np.arange(1250)
EARTH = VelocityFunction([1.3, 1.7, 2.1], [1500, 1700, 1950])


def arrival(times, amplitude=1.0):
    phase = np.minimum((np.pi * 30 * (TIMES - times[:, None])) ** 2, 50)
    return amplitude * (1 - 2 * phase) * np.exp(-phase)


def reflection(time, velocity, amplitude=1.0):
    return arrival(np.hypot(time, OFFSETS / velocity), amplitude)


def gather_of(arrivals, noise=0.05, earth=EARTH):
    data = np.random.default_rng(0).normal(0, noise, (len(OFFSETS), len(TIMES)))
    data += sum(arrivals) + sum(reflection(pick.time, pick.velocity) for pick in earth)
    return Gather(data, OFFSETS, 0.004)


def assert_on_earth(function):
    assert function.times == pytest.approx(EARTH.times, abs=0.008)
    assert function.velocities == pytest.approx(EARTH.velocities, rel=0.01)


def direct_wave():
    return [arrival(delay + OFFSETS / 1500) for delay in (0.05, 0.15, 0.25)]


def sea_multiples():
    """Those of each primary. A floor that dips makes the bounce faster than water."""
    for pick in EARTH:
        for order in (1, 2):
            time = pick.time + order * 1.3
            moment = pick.time * pick.velocity**2 + order * 1.3 * 1580**2
            yield reflection(time, np.sqrt(moment / time), (-0.9) ** order)


def test_a_direct_wave_is_not_a_reflection():
    gather = gather_of(direct_wave())
    events = gather_events(gather, Guidance())
    assert not (events.significance[events.time < 1.2] > 12).any()
    assert_on_earth(pick_gather(gather).function)


def test_a_shallow_reflection_under_a_direct_wave_is_kept():
    gather = gather_of([arrival(OFFSETS / 1100), reflection(0.45, 1200)])
    first = pick_gather(gather).function
    assert (first.times[0], first.velocities[0]) == pytest.approx((0.45, 1200), rel=0.02)


def test_ringing_above_the_sea_floor_is_not_picked():
    ringing = [arrival(np.hypot(1.3, OFFSETS / 1500) - lead, 0.02) for lead in (0.15, 0.3, 0.45)]
    assert_on_earth(pick_gather(gather_of(ringing, noise=0.002)).function)


def test_multiples_with_no_primary_beside_them_are_not_confident():
    assert_on_earth(confident(pick_gather(gather_of(sea_multiples())).function))


def test_multiples_are_known_though_the_wavelet_lags():
    gather = gather_of(sea_multiples()).replace(t_first=0.05)
    assert confident(pick_gather(gather).function).times == pytest.approx(
        EARTH.times + 0.05, abs=0.008
    )


def test_a_weak_primary_among_multiples_is_followed():
    function = pick_gather(gather_of([*sea_multiples(), reflection(3.7, 2600, 0.2)])).function
    assert function([2.1, 3.7]) == pytest.approx([1950, 2600], rel=0.02)


def test_gain_does_not_change_the_picks():
    gather = gather_of([*(30 * wave for wave in direct_wave()), *sea_multiples()])
    gather = gather.replace(data=gather.data * np.exp(-TIMES))
    gained = velpick.agc(velpick.bandpass(gather, 10, None), 0.4)
    assert gain_change(pick_gather(gather).function, pick_gather(gained).function) < 1


@pytest.mark.parametrize("gained", [False, True], ids=["raw", "agc"])
class TestFieldGathers:
    def test_neither_the_direct_wave_nor_multiples_are_confident(self, test_data, gained):
        picks = confident(FIELD_GATHERS["oz30.su"].picks(test_data, gained))
        assert picks.times[0] == pytest.approx(1.31, abs=0.03)
        assert (picks.velocities[picks.times >= 2.56] >= 1750).all()

    def test_the_first_pick_in_deep_water_is_the_sea_floor(self, test_data, gained):
        picks = FIELD_GATHERS["deep_water_shot.su"].picks(test_data, gained)
        assert picks.times[0] == pytest.approx(3.4, abs=0.05)

    def test_the_primaries_under_a_hard_floor_are_followed(self, test_data, gained):
        picks = FIELD_GATHERS["oz15.su"].picks(test_data, gained)
        assert picks.velocities.min() > 1450
        assert picks(1.66) == pytest.approx(2500, rel=0.04)


@pytest.mark.parametrize(
    "file",
    [
        "oz30.su",
        "deep_water_shot.su",
        "cdp601to610.su",
        "gom_cdp1010_denmo.sgy",
        "viking_small.segy",
        "east_texas_land.su",
        "cdp700.su",
    ],
)
def test_gain_hardly_changes_field_picks(test_data, file):
    raw, gained = (FIELD_GATHERS[file].picks(test_data, gained) for gained in (False, True))
    assert gain_change(raw, gained) <= 4


def test_a_trend_that_depends_on_the_band_is_doubtful(test_data):
    raw, gained = (FIELD_GATHERS["oz15.su"].picks(test_data, gained) for gained in (False, True))
    assert not confident(raw)
    assert raw([1.45, 1.65, 1.85]) == pytest.approx(gained([1.45, 1.65, 1.85]), rel=0.04)


def test_vague_picks_move_to_the_opinions_on_their_trend_and_doubt_the_others():
    def picks(*velocities, sigma=60.0):
        pairs = zip((1.0, 2.0, 3.0), velocities, strict=True)
        return VelocityFunction.from_picks(Pick(*at, "automatic", None, 0.9, sigma) for at in pairs)

    others = [picks(2000, 2560, 3000), picks(2000, 2560, 2300)]
    result = reconciled(picks(2000, 2500, 3000), others, 0.04)
    assert result.velocities == pytest.approx([2000, 2540, 3000], abs=3)
    assert (result.confidence > 0.8).tolist() == [True, True, False]
    assert result.confidence[2] < 0.2
    sharp = picks(2000, 2500, 3000, sigma=5.0)
    assert reconciled(sharp, others, 0.04) == sharp
