from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.flags import refused
from tests.reference import crs_line
from tests.reference.crs_line import ANTICLINE, DT, V0, Scoring
from velpick.cli.setting_flags import with_flag_names
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.location import Geometry
from velpick.core.progress import Cancelled, Monitor
from velpick.core.project.crs import CrsSearch, CrsSmoothing
from velpick.workflows.crs.plan import plan_crs
from velpick.workflows.crs.sections import SECTIONS
from velpick.workflows.crs.stack import search_crs, smooth_crs, stack_crs
from velpick.workflows.models import load_model, vary
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey, open_survey

SHORT = np.arange(60, 90)


class Part:
    """Some of a survey's gathers, held in memory, each after a `change`."""

    def __init__(self, source, positions, change):
        self._gathers = [change(source.gather(position)) for position in positions]
        columns = (getattr(source.geometry, name) for name in ("cdp", "fold", "x", "y"))
        self.geometry = Geometry(*(column[positions] for column in columns))
        self.axis, self.units, self.warnings = source.axis, "m", ()

    def gather(self, position):
        return self._gathers[position]


def line(noise=1.0, seed=0, positions=SHORT, change=lambda gather: gather):
    whole = open_survey(vary(load_model("crs-line"), noise=noise, seed=seed))
    return Survey(whole.data, Part(whole.source, positions, change))


def run(survey, conditioning=None, workers=None, chunk_size=None, **search):
    plan = plan_crs(survey, CrsSearch(**{"v0": V0} | search), conditioning or Conditioning())
    searched = search_crs(survey, plan, workers=workers, chunk_size=chunk_size)
    return stack_crs(survey, smooth_crs(searched, CrsSmoothing()), workers, None, chunk_size)


@cache
def whole_line(noise, seed=0):
    survey = line(noise, seed, np.arange(161))
    return survey, run(survey)


def test_the_built_in_model_is_the_line_that_is_scored():
    data = [line(0, positions=[cmp]).source.gather(0).data for cmp in (0, 70, 160)]
    expected = crs_line.section(crs_line.X[[0, 70, 160]], crs_line.OFFSETS)
    np.testing.assert_allclose(data, expected, atol=1e-4)


def test_attributes_of_the_quiet_line():
    scoring, (_, found) = Scoring(), whole_line(0.01)
    assert (np.median(scoring.errors(found.smoothed), axis=1) <= [0.1, 0.6, 0.02]).all()
    period = found.searched.plan.parameters.period
    assert period == pytest.approx(crs_line.PERIOD, rel=0.1)
    anticline = scoring.event == ANTICLINE
    difference = np.abs(1 / scoring.rnip - scoring.kn)[anticline]
    fresnel = np.sqrt(V0 * period / (2 * difference)) / np.cos(scoring.alpha[anticline])
    for name, true in (("fresnel", fresnel), ("spreading", np.sqrt(2 / difference))):
        assert np.median(np.abs(found.section(name)[scoring.cells][anticline] / true - 1)) <= 0.03


@pytest.mark.parametrize("seed", range(3))
def test_attributes_and_stacks_of_the_noisy_line(seed):
    scoring, (survey, found) = Scoring(), whole_line(1.0, seed)
    assert found.searched.plan.notes == ()
    errors = scoring.errors(found.smoothed)
    alpha, rnip, kn = np.median(errors, axis=1)
    raw_alpha, raw_rnip, _ = np.median(scoring.errors(found.searched.raw), axis=1)
    assert alpha < min(0.7, raw_alpha)
    assert rnip <= min(1.5, 0.6 * raw_rnip)
    assert np.percentile(errors[1], 95) <= 16
    assert kn <= 0.07
    assert scoring.mixed_at_crossings(found.smoothed.alpha) <= 5
    snr = {name: scoring.snr(found.section(name)) for name in ("cmp_stack", "stack_raw", "stack")}
    ideal = scoring.stack_with_true_velocities([survey.source.gather(cmp) for cmp in range(161)])
    assert snr["stack"] >= max(snr["stack_raw"] + 3, snr["cmp_stack"] + 6, scoring.snr(ideal) + 3)


def test_irregular_midpoints_come_from_the_coordinates():
    kept = np.flatnonzero(np.random.default_rng(0).random(161) < 0.5)
    survey = line(0.01, positions=kept)
    # Numbered without gaps, so that only the coordinates tell where they are.
    survey.source.geometry = replace(survey.geometry, cdp=np.arange(len(kept)))
    errors = Scoring(crs_line.X[kept]).errors(run(survey).smoothed)
    assert (np.median(errors, axis=1) <= [0.1, 0.6, 0.02]).all()


@pytest.mark.parametrize("optimise", [False, True])
def test_chunks_and_threads_change_nothing(optimise):
    survey = line(positions=np.delete(SHORT, [3, 11, 12]))
    one = run(survey, workers=Workers(1), chunk_size=1000, optimise=optimise)
    many = run(survey, workers=Workers(3), chunk_size=4, optimise=optimise)
    for name in SECTIONS:
        np.testing.assert_array_equal(many.section(name), one.section(name), name)


def test_a_range_is_searched_as_within_the_whole_line():
    survey, whole = whole_line(1.0)
    part = search_crs(survey, whole.searched.plan, (50, 60), (0.5, 0.9))
    assert part.locations == tuple(range(50, 61))
    assert (part.axis.t_first, part.axis.t_last) == pytest.approx((0.5, 0.9))
    found = smooth_crs(part, CrsSmoothing())
    for name in ("alpha_raw", "rnip_raw", "kn_raw", "stack_raw", "cmp_stack"):
        expected = whole.section(name)[49:60, 125:226]
        np.testing.assert_allclose(found.section(name), expected, rtol=1e-3, atol=1e-5)


def test_optimisation_raises_coherence_and_sharpens_the_radius():
    survey, scoring = line(), Scoring(crs_line.X[SHORT])
    plain, optimised = run(survey).searched, run(survey, optimise=True).searched
    assert optimised.coherence[scoring.cells].mean() > 1.1 * plain.coherence[scoring.cells].mean()
    assert np.median(scoring.errors(optimised.raw)[1]) < np.median(scoring.errors(plain.raw)[1])


def test_a_supergather_steadies_the_velocity_scan():
    survey, scoring = line(), Scoring(crs_line.X[SHORT])
    found = (run(survey, Conditioning(supergather=(count, 1))).searched for count in (1, 3))
    alone, joined = (np.percentile(scoring.errors(one.raw)[1], 75) for one in found)
    assert joined < alone


def test_dead_gathers_bad_samples_and_huge_amplitudes_do_not_spread():
    def spoil(gather):
        data = gather.data * np.float32(0 if gather.location in (61, 75, 76) else 1e30)
        data[3, 100] = np.nan
        return gather.replace(data=data)

    found = run(line(0.01, change=spoil))
    assert all(np.isfinite(found.section(name)).all() for name in SECTIONS)
    np.testing.assert_allclose(found.section("stack")[5:25, 75], 1e30, rtol=0.15)


def test_progress_rises_to_its_total_and_cancelling_stops_the_reading():
    reads, reports = [], []
    survey = line()
    plan = plan_crs(survey, CrsSearch(v0=V0), Conditioning())
    search_crs(survey, plan, monitor=Monitor(lambda *report: reports.append(report)))
    done, totals = zip(*reports, strict=True)
    assert list(done) == sorted(done)
    assert set(totals) == {done[-1]}

    monitor, read = Monitor(), survey.source.gather

    def cancelling(position):
        reads.append(position)
        if len(reads) == len(SHORT) + 5:
            monitor.cancel()
        return read(position)

    survey.source.gather = cancelling
    with pytest.raises(Cancelled):
        search_crs(survey, plan, workers=Workers(1), monitor=monitor)
    assert len(reads) == len(SHORT) + 5


def test_smoothing_again_starts_from_the_raw_attributes():
    _, found = whole_line(1.0)
    untouched = smooth_crs(found.searched, CrsSmoothing(half_width=0, half_time=0))
    np.testing.assert_array_equal(untouched.section("rnip"), found.section("rnip_raw"))
    again = smooth_crs(found.searched, CrsSmoothing())
    np.testing.assert_array_equal(again.section("rnip"), found.section("rnip"))
    with pytest.raises(SettingError, match="not stacked"):
        again.section("stack")


def test_the_window_lies_along_the_event():
    _, found = whole_line(0.01)
    t0 = 2 * crs_line.truth()[1][1] / V0
    cmps, times = found.window_outline(40, round(t0[40] / DT))
    np.testing.assert_allclose(cmps, [34.5, 45.5, 45.5, 34.5, 34.5])
    across = times - np.interp(cmps, np.arange(161), t0)
    np.testing.assert_allclose(across, [-0.01, -0.01, 0.01, 0.01, -0.01], atol=0.6 * DT)


def test_the_guide_holds_the_events_and_no_noise():
    _, found = whole_line(1.0)
    alpha, rnip, _ = crs_line.truth()
    guide, errors, strays = found.guide(), [], 0
    for cdp, function in guide.items():
        for pick in function:
            gaps = np.abs(2 * rnip[:, cdp - 1] / V0 - pick.time)
            strays += gaps.min() > 0.04
            errors.append(pick.velocity * np.cos(alpha[gaps.argmin(), cdp - 1]) / V0 - 1)
    assert guide.pick_count > 3 * 161
    assert strays <= 0.01 * guide.pick_count
    assert np.median(np.abs(errors)) < 0.015
    velocities = found.coherent_velocities(41)
    assert velocities[75] == pytest.approx(V0, rel=0.03)
    assert np.isnan(velocities[95:125]).all()
    assert found.coherent_velocities(999) is None


def test_only_attributes_are_masked():
    _, found = whole_line(1.0)
    assert not np.isnan(found.masked("stack")).any()
    masked = np.isnan(found.masked("vnmo"))
    assert masked[40:, 95:115].mean() > 0.9
    assert not masked[10:150, 75].any()


def test_a_3d_survey_is_searched_along_one_inline():
    survey = open_survey(load_model("survey-3d"))
    found = run(survey, v0=1700, inline=105)
    assert found.searched.locations == tuple((105, crossline) for crossline in range(201, 222))
    np.testing.assert_allclose(np.diff(found.searched.distances), 50)
    truth = survey.truth[105, 211]
    np.testing.assert_allclose(found.guide()[105, 211](truth.times), truth.velocities, rtol=0.02)
    for inline in (None, 7):
        with refused(SettingError, "101 to 115 with --inline"):
            run(survey, inline=inline)


@pytest.mark.parametrize(
    ("search", "remedy"),
    [
        ({"v0": None}, "--v0"),
        ({"v0": -1500}, "--v0"),
        ({"v0": 1.5}, "--v0, in m/s"),
        ({"v0": 15_000}, "--v0, in m/s"),
        ({"v0": 6560}, "impossible.*--v0"),
        ({"v0": 20}, "impossible.*--v0"),
        ({"vmin": 8000}, "--vmin and --vmax"),
        ({"vmin": 1.5}, "--vmin and --vmax"),
        ({"inline": 3}, "Leave out --inline"),
        ({"midpoint_aperture": 10}, "more than 19.23 m"),
        ({"offset_aperture": 60, "offset_growth": 0}, "more than 100 m"),
    ],
)
def test_impossible_settings_name_the_remedy(search, remedy):
    with refused(SettingError, remedy):
        run(line(0.1, positions=SHORT[:6]), **search)


def test_unfit_lines_and_ranges_name_the_remedy():
    with pytest.raises(SettingError, match=r"at least 5 .* has 2\. Use a longer line"):
        run(line(positions=SHORT[:2]))
    with pytest.raises(SettingError, match="before stack"):
        run(line(change=lambda gather: gather.select(slice(1))))
    survey, found = whole_line(1.0)
    with pytest.raises(SettingError, match="within 1 to 161"):
        search_crs(survey, found.searched.plan, (200, 300))
    with pytest.raises(SettingError, match="0 to 1500 ms"):
        search_crs(survey, found.searched.plan, times=(2, 3))


def test_a_few_loud_traces_are_noted_until_they_are_evened_out():
    survey = line(0.1, change=lambda g: g.replace(data=g.data * (1200 / g.offsets[:, None]) ** 2))
    assert "--agc" in with_flag_names(plan_crs(survey, CrsSearch(v0=V0), Conditioning()).notes[0])
    assert plan_crs(survey, CrsSearch(v0=V0), Conditioning(agc=0.4)).notes == ()


def test_a_doubtful_spacing_is_noted():
    plan = plan_crs(line(0.1), CrsSearch(v0=V0, cmp_spacing=1250), Conditioning())
    assert "--cmp-spacing" in with_flag_names(plan.notes[0])
