import numpy as np
import pytest

from tests.reference.wavelet_gathers import OFFSETS, noise, reflections, relative_rms, wavelets
from velpick.compute.conditioning.bandpass import bandpass
from velpick.compute.conditioning.chain import condition
from velpick.compute.conditioning.dip_filter import filter_dips
from velpick.compute.conditioning.validation import conditioning_warnings, validate_conditioning
from velpick.compute.kernels.live_samples import live_mask
from velpick.compute.nmo.nmo import nmo, remove_nmo, shift
from velpick.compute.nmo.stack import stack
from velpick.compute.scan.scan import scan
from velpick.compute.signal.gain import agc, balance, time_gain
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.errors import VelpickError
from velpick.core.field import VelocityField
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import VelocityFunction

FUNCTION = VelocityFunction([0.2, 1.2], [1600, 2400])
DIPS = DipFilter(1e-4, 3e-4)


def level_mutes(**times):
    return MuteField(tuple((int(key[2:]), Mute((0,), (time,))) for key, time in times.items()))


def test_the_default_changes_nothing():
    gather = noise()
    np.testing.assert_array_equal(condition(gather, Conditioning(), 1).data, gather.data)


def test_the_steps_run_in_their_order():
    gather, statics = noise(), np.linspace(-0.01, 0.01, 24)
    chain = Conditioning(
        header_statics=True,
        nmo_removal=VelocityField({1: FUNCTION}),
        time_gain=1.0,
        low_cut=8.0,
        high_cut=60.0,
        dip_filters=(DIPS, DipFilter(-1e-4, 1e-4, enabled=False)),
        agc=0.3,
        balance=True,
        top_mutes=level_mutes(at1=0.5),
    )
    expected = bandpass(time_gain(remove_nmo(shift(gather, statics), FUNCTION), 1), 8, 60)
    expected = balance(agc(filter_dips(expected, DIPS), 0.3))
    found = condition(gather, chain, 1, statics)
    live = live_mask(found)
    assert relative_rms(found.data[live], expected.data[live]) < 1e-5
    assert found.live_start.min() == 0.5
    np.testing.assert_array_equal(gather.data, noise().data)


@pytest.mark.parametrize(
    "exclusion", [{"kills": frozenset({122, 123, 5})}, {"offset_range": (25.0, 550.0)}]
)
def test_excluded_traces_stay_in_place_but_affect_no_other(exclusion):
    gather = noise(trace_numbers=100 + np.arange(24))
    gather = gather.replace(offsets=-gather.offsets)
    steps = {"dip_filters": (DIPS,), "agc": 0.2}
    found = condition(gather, Conditioning(**exclusion, **steps), 1)
    expected = condition(gather.select(slice(22)), Conditioning(**steps), 1)
    assert found.alive.tolist() == [True] * 22 + [False] * 2
    assert found.data[22:].any()
    np.testing.assert_allclose(found.data[:22], expected.data, atol=1e-5)


def test_mutes_are_interpolated_between_locations_and_narrow_the_time_range():
    chain = Conditioning(
        time_range=(0.25, 1.5),
        top_mutes=level_mutes(at10=0.2, at20=0.6),
        inner_mutes=level_mutes(at10=1.0, at20=2.0),
    )
    for location, span in {5: (0.25, 1.0), 12: (0.28, 1.2), 30: (0.6, 1.5)}.items():
        found = condition(noise(), chain, location)
        assert (found.live_start[3], found.live_end[3]) == pytest.approx(span)


def test_muted_samples_do_not_count_towards_fold():
    gather = reflections((1.0, 2000))
    mute = MuteField(((1, Mute((1000, 1050), (0.0, 2.0))),))
    muted = condition(gather, Conditioning(top_mutes=mute), 1)
    panel = scan(muted, [2000])
    assert panel.fold[250, 0] == np.count_nonzero(OFFSETS <= 1000)
    assert panel.values[250, 0] > 0.98
    assert stack(nmo(muted, VelocityFunction([1], [2000])))[250] == pytest.approx(1, abs=0.01)


def test_agc_does_not_lift_a_filters_ringing_out_of_zones_muted_in_the_file():
    gather = noise()
    gather = gather.replace(data=np.where(gather.times < 0.8, 0, gather.data))
    found = condition(gather, Conditioning(low_cut=5.0, agc=0.2), 1).data
    assert not found[:, :170].any()
    assert found[:, 250:].std() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ({"high_cut": 300.0}, "Nyquist"),
        ({"agc": 0.001}, "shorter than one sample"),
        ({"offset_range": (700.0, 900.0)}, "leaves no trace of CDP 4"),
        ({"time_range": (2.0, 3.0)}, "holds no sample"),
        ({"top_mutes": level_mutes(at1=2.0)}, "remove all of CDP 4"),
        ({"top_mutes": level_mutes(at1=1.594)}, "remove all"),
        ({"inner_mutes": level_mutes(at1=0.0)}, "remove all"),
        ({"top_mutes": level_mutes(at1=0.9), "inner_mutes": level_mutes(at1=0.8)}, "remove all"),
        ({"dip_filters": (DipFilter(0.1, 0.2),)}, "vertical"),
        ({"nmo_removal": VelocityField({(1, 1): FUNCTION})}, "inline and crossline"),
    ],
)
def test_nonsense_is_explained(steps, cause):
    with pytest.raises(VelpickError, match=cause):
        validate_conditioning(noise(), Conditioning(**steps), 4)


def test_a_sparse_or_wholly_muted_gather_does_not_stop_a_line():
    sparse = noise(3).replace(offsets=[0, 500, 1000])
    chain = Conditioning(dip_filters=(DipFilter(3e-3, 6e-3),), top_mutes=level_mutes(at1=9.0))
    assert condition(sparse, chain, 1).fold == 0


def test_a_high_cut_ends_the_warning_of_aliasing():
    gather, dips = wavelets(OFFSETS, 1.0), (DipFilter(3e-4, 7e-4),)
    (warning,) = conditioning_warnings(gather, Conditioning(dip_filters=dips))
    assert "aliased" in warning
    assert conditioning_warnings(gather, Conditioning(dip_filters=dips, high_cut=30.0)) == []
