"""The picker on single gathers. scripts/picker_accuracy.py runs the same classes at full size."""

import numpy as np
import pytest
from picker_accuracy import FIELD_CASES, errors, score_class
from picker_cases import KINDS, make_gather, noise_gather

import velpick
from velpick import Gather, VelocityFunction, VelpickError, VelpickWarning
from velpick.compute.autopick import Guidance, fitting, pick_from_panel, pick_gather
from velpick.compute.autopick.picker import gather_events, pick_events
from velpick.compute.autopick.working_copy import make_working_copy
from velpick.compute.scan.trial_velocities import Corridor
from velpick.core.dix import suspect_intervals
from velpick.core.picks import Pick
from velpick.core.progress import Cancelled, Monitor
from velpick.workflows.models import load_model
from velpick.workflows.survey import open_survey

OFFSETS = np.arange(100.0, 3100, 50)
THREE = VelocityFunction([0.5, 1.2, 2.0], [1600, 2000, 2600])
SLOW = VelocityFunction([0.7, 1.1, 1.5, 1.9, 2.3], [1605, 1665, 1725, 1785, 1845])
FAST = VelocityFunction([0.5, 0.9, 1.3, 1.7, 2.1], [1850, 2050, 2250, 2450, 2650])
# Those of the built-in model "multiples".
PRIMARIES = VelocityFunction([1.0, 1.6, 2.2, 2.8], [2600, 3000, 3400, 3800])
MULTIPLES = VelocityFunction(PRIMARIES.times, [2200, 2550, 2850, 3200])


def gather_of(*functions, noise=0.2, offsets=OFFSETS, t_first=0.0):
    times = t_first + 0.004 * np.arange(751)
    data = np.random.default_rng(0).normal(0, noise, (len(offsets), len(times)))
    for pick in (pick for function in functions for pick in function):
        arrivals = np.hypot(pick.time, offsets / pick.velocity)
        phase = (np.pi * 25 * (times - arrivals[:, None])) ** 2
        data += (1 - 2 * phase) * np.exp(-phase)
    return Gather(data, offsets, 0.004, t_first)


def model_gather(name):
    survey = open_survey(load_model(name))
    return survey.gather(survey.locations[0])


def assert_picks(function, truth, rel=0.01):
    assert function.times == pytest.approx(truth.times, abs=0.008)
    assert function.velocities == pytest.approx(truth.velocities, rel=rel)


@pytest.mark.parametrize("name", KINDS)
def test_each_class_keeps_its_bounds(name):
    score = score_class(name, range(300, 312))
    assert score.holds(name), score


@pytest.mark.parametrize("noise", [0, 0.05, 0.5])
@pytest.mark.parametrize(
    "truth",
    [
        THREE,
        VelocityFunction([0.5, 1.0, 1.5, 2.0], [2000] * 4),
        VelocityFunction([0.6, 1.0, 1.5, 2.2], [2000, 2500, 2250, 2600]),
        VelocityFunction([0.4, 0.8, 1.2, 1.6], [1500, 2500, 3500, 4500]),
    ],
    ids=["three", "constant", "inversion", "steep"],
)
def test_a_few_events_get_one_pick_each(truth, noise):
    function = velpick.autopick(gather_of(truth, noise=noise))
    assert_picks(function, truth)
    assert (function.confidence >= 0.5).all()
    assert {pick.origin for pick in function} == {"automatic"}


def test_sigma_grows_with_the_noise():
    quiet, loud = (velpick.autopick(gather_of(THREE, noise=noise)) for noise in (0.1, 0.5))
    assert (quiet.sigma > 0).all()
    assert (loud.sigma > 1.5 * quiet.sigma).all()


def test_no_scale_of_time_length_or_amplitude_is_built_in():
    gather, _ = make_gather("multiples", 300)
    usual = velpick.autopick(gather)
    small = velpick.autopick(Gather(gather.data * 1e-20, gather.offsets / 64, gather.dt / 8))
    assert small.times * 8 == pytest.approx(usual.times, abs=0.002)
    assert small.velocities * 8 == pytest.approx(usual.velocities, rel=0.002)


@pytest.mark.parametrize(
    "layout",
    [{"offsets": np.arange(-1500.0, 1550, 50)}, {"offsets": -OFFSETS[::-1]}, {"t_first": -0.3}],
    ids=["split", "negative", "delay"],
)
def test_any_layout_gives_the_same_picks(layout):
    assert_picks(velpick.autopick(gather_of(THREE, **layout)), THREE)


def test_bad_traces_bias_and_decay_need_no_conditioning():
    gather = gather_of(THREE)
    data = gather.data * np.exp(-1.5 * gather.times) + 0.01
    data[3], data[7] = np.nan, 0
    data[9] *= 1e6
    data[20, 100] = 1e5
    assert_picks(velpick.autopick(gather.replace(data=data)), THREE)


def test_muted_samples_have_no_say():
    gather = gather_of(THREE).replace(live_end=np.full(60, 1.9))
    assert_picks(velpick.autopick(gather), VelocityFunction([0.5, 1.2], [1600, 2000]))


def test_of_two_trends_the_faster_is_picked():
    assert_picks(velpick.autopick(gather_of(SLOW, FAST)), FAST)


@pytest.mark.parametrize(
    "guidance",
    [
        Guidance(guide=VelocityFunction([0, 3], [1450, 1900])),
        Guidance(corridor=Corridor(SLOW, 0.05)),
        Guidance(existing=VelocityFunction([1.1, 1.9], [1665, 1785])),
    ],
    ids=["guide", "corridor", "manual"],
)
def test_guidance_leads_to_the_slower_trend(guidance):
    assert_picks(pick_gather(gather_of(SLOW, FAST), guidance).function, SLOW)


@pytest.mark.parametrize(
    ("guidance", "truth"),
    [
        (Guidance(), PRIMARIES),
        (Guidance(guide=VelocityFunction([1.0, 2.8], [2650, 3700])), PRIMARIES),
        (Guidance(existing=VelocityFunction([1.0], [2600])), PRIMARIES),
        (Guidance(existing=VelocityFunction([2.2], [3400])), PRIMARIES),
        (Guidance(existing=VelocityFunction([0, 1.6], [1500, 3000])), PRIMARIES),
        (Guidance(guide=MULTIPLES), MULTIPLES),
        (Guidance(existing=VelocityFunction([1.0], [2200])), MULTIPLES),
        (Guidance(existing=VelocityFunction([2.8], [3200])), MULTIPLES),
    ],
)
def test_primaries_under_stronger_multiples_win_unless_a_person_says_otherwise(guidance, truth):
    function = pick_gather(model_gather("multiples"), guidance).function
    assert_picks(VelocityFunction.from_picks(p for p in function if p.time), truth, rel=0.03)
    assert not (function.confidence < 0.5).any()


def test_an_event_on_the_flank_of_a_stronger_one_is_found():
    strong, weak = VelocityFunction([2.4], [3200]), VelocityFunction([2.4], [3550])
    events = gather_events(gather_of(strong, strong, strong, weak), Guidance())
    clear = events.select(events.significance > 15)
    assert np.sort(clear.velocity) == pytest.approx([3200, 3550], rel=0.02)


def test_a_guide_prefers_a_weak_event_on_it_to_a_strong_one_near_it():
    strong, guide = (VelocityFunction([1.2, 2.0], v) for v in ([2000, 2600], [1870, 2430]))
    gather = gather_of(strong, strong, strong, guide, noise=0.3)
    assert_picks(velpick.autopick(gather, guide=guide), guide, rel=0.02)


def test_a_guide_far_from_every_event_gives_no_confident_picks():
    guide = VelocityFunction(THREE.times, THREE.velocities * 1.17)
    with pytest.warns(VelpickWarning, match="far from the guide"):
        assert not (velpick.autopick(gather_of(THREE), guide=guide).confidence >= 0.5).any()


def test_a_lone_fast_event_does_not_capture_a_stronger_trend():
    gather = gather_of(FAST, FAST, VelocityFunction([1.3], [2900]))
    assert_picks(velpick.autopick(gather), FAST)


def test_two_fast_events_beside_two_stronger_ones_cast_doubt():
    slow, fast = (VelocityFunction([1.0, 1.6], v) for v in ([2000, 2400], [2350, 2800]))
    picking = pick_gather(gather_of(slow, slow, slow, fast, noise=0.5))
    assert_picks(picking.function, slow)
    assert (picking.function.confidence < 0.5).all()
    assert "multiples" in picking.reason


def test_neighbours_lead_to_the_slower_trend():
    events = gather_events(gather_of(SLOW, FAST), Guidance())
    assert_picks(pick_events(events, Guidance(), [SLOW, SLOW]).function, SLOW)


def test_picks_stay_inside_the_ranges():
    middle = VelocityFunction([1.2], [2000])
    assert_picks(velpick.autopick(gather_of(THREE), 1800, 2300), middle)
    assert_picks(pick_gather(gather_of(THREE), Guidance(tmin=0.8, tmax=1.6)).function, middle)


def test_manual_and_imported_picks_stay_even_if_impossible_and_automatic_ones_go():
    kept = [Pick(0, 1500), Pick(1.0, 2500, "imported"), Pick(1.1, 1500, measure="ab")]
    existing = VelocityFunction.from_picks([*kept, Pick(2.5, 5000, "automatic")])
    function = pick_gather(gather_of(THREE), Guidance(existing=existing)).function
    assert [pick for pick in function if pick.origin != "automatic"] == kept
    assert function.times == pytest.approx([0, 0.5, 1.0, 1.1, 2.0], abs=0.008)


@pytest.mark.parametrize("name", ["dense", "mixed", "very_noisy"])
def test_picks_are_few_and_possible_under_dix(name):
    for seed in range(320, 324):
        function = pick_gather(make_gather(name, seed)[0]).function
        assert 4 <= len(function) <= 20
        assert not suspect_intervals(function.times, function.velocities).any()


@pytest.mark.parametrize("guide", [None, THREE])
def test_noise_gives_no_confident_picks(guide):
    for seed in range(300, 306):
        with pytest.warns(VelpickWarning, match="stands out from the noise"):
            assert not (velpick.autopick(noise_gather(seed), guide=guide).confidence >= 0.5).any()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda g: g.replace(data=0 * g.data), "is dead"),
        (lambda g: g.select(slice(1)), "fold is 1"),
        (lambda g: g.replace(offsets=0 * g.offsets), "offsets"),
        (lambda g: g.replace(data=g.data[:, :5]), "too short"),
        (lambda g: g.replace(live_end=np.full(60, 0.01)), "too short"),
        (lambda g: g.replace(t_first=-10), "too short"),
        (lambda g: velpick.nmo(g, THREE), "no moveout"),
    ],
)
def test_a_hopeless_gather_says_why(change, reason):
    with pytest.warns(VelpickWarning, match=reason):
        assert not (velpick.autopick(change(gather_of(THREE))).confidence >= 0.5).any()


def test_a_range_that_misses_the_reflections_says_so():
    with pytest.warns(VelpickWarning, match="outside the range"):
        assert not (velpick.autopick(gather_of(THREE), 3000, 5000).confidence >= 0.5).any()


@pytest.mark.parametrize(
    "keywords",
    [{"vmin": 0}, {"vmax": np.nan}, {"vmin": 3e3, "vmax": 2e3}, {"guide": [1]}, {"gather": []}],
)
def test_bad_arguments_are_refused(keywords):
    with pytest.raises(VelpickError):
        velpick.autopick(**{"gather": gather_of(THREE)} | keywords)


def test_picking_can_be_cancelled():
    monitor = Monitor()
    monitor.cancel()
    with pytest.raises(Cancelled):
        pick_gather(gather_of(THREE), monitor=monitor)


def test_the_scan_agrees_with_the_fit_of_single_hyperbolas():
    gather = gather_of(THREE).replace(live_start=0.1 + OFFSETS / 2500, live_end=2.9 - OFFSETS / 9e3)
    data = make_working_copy(gather, 1.5)
    times, slowness2 = np.arange(1.5, data.live.max(), 7), (2000 * data.step) ** -2
    out = np.zeros((4, len(times)), np.float32)
    traces = data.traces, data.origin, data.squares
    fitting.scan(*traces, data.live, data.stretch, times, slowness2, out)
    rows = np.flatnonzero(out[3])
    members = [data.members(times[row], slowness2) for row in rows]
    assert len(rows) > 100
    assert out[3, rows].tolist() == [len(each) for each in members]
    fits = np.array(
        [
            fitting.powers(*traces, m, times[r], slowness2)
            for m, r in zip(members, rows, strict=True)
        ]
    )
    assert (
        np.linalg.norm(out[:3, rows].T - fits, axis=0) < 0.1 * np.linalg.norm(fits, axis=0)
    ).all()


@pytest.mark.parametrize("measure", ["semblance", "mean", "cc", "selective_normalised", "kurtosis"])
def test_a_panel_gives_its_own_function(measure):
    gather, truth = make_gather("clean", 300)
    function = pick_from_panel(velpick.scan(gather, np.linspace(1300, 4000, 200), measure), 0.04)
    assert {(pick.origin, pick.measure) for pick in function} == {("automatic", measure)}
    assert np.median(errors(function, truth.times, truth.velocities)) < 2


@pytest.mark.parametrize("measure", ["cc", "selective"])
def test_a_panel_is_picked_down_to_its_wide_deep_peaks(measure):
    panel = velpick.scan(model_gather("many-reflections"), np.linspace(1300, 4200, 200), measure)
    assert pick_from_panel(panel, 0.074)([2.573, 3.383]) == pytest.approx([2625, 2961], rel=0.03)


@pytest.mark.parametrize(("gain", "count"), [(0, 50), (1, 1)])
def test_an_empty_or_narrow_panel_gives_no_picks(gain, count):
    gather = gather_of(THREE)
    panel = velpick.scan(gather.replace(data=gain * gather.data), np.linspace(1500, 3000, count))
    assert not pick_from_panel(panel, 0.04)


@pytest.mark.parametrize("gained", [False, True], ids=["raw", "agc"])
@pytest.mark.parametrize("case", FIELD_CASES, ids=lambda case: case.file)
def test_field_picks_are_close_to_those_of_people(test_data, case, gained):
    count, median, worst = case.measure(test_data, case.agc if gained else None)
    assert 4 <= count <= 20
    assert median <= case.bounds[0]
    assert worst <= case.bounds[1]


@pytest.mark.filterwarnings("ignore::velpick.VelpickWarning")
@pytest.mark.parametrize(
    ("file", "reason"), [("barna_land_shot.su", "noise"), ("gom_cdp_nmo.su", "NMO-corrected")]
)
def test_field_gathers_with_nothing_to_pick_say_why(test_data, file, reason):
    with velpick.open(test_data / "field" / file) as survey:
        picking = pick_gather(survey.gather(survey.locations[0]))
    assert reason in picking.reason
    assert not (picking.function.confidence >= 0.5).any()
