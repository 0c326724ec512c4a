"""The removal of multiples: `velpick.demultiple`, and the step of the conditioning chain."""

import json
from dataclasses import replace

import multiples_accuracy
import numpy as np
import pytest

import velpick
from tests.reference.wavelet_gathers import OFFSETS, decibels, noise, reflections
from velpick import VelocityField, VelocityFunction, VelpickError, VelpickWarning
from velpick.compute.conditioning.chain import condition, skipped_steps
from velpick.compute.radon.removal import close_to_fence
from velpick.core.conditioning import Conditioning
from velpick.core.mute import Mute, MuteField
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.io.project.file import ProjectWriter, read_project

TRUTH = VelocityFunction([0.6, 1.2], [1900, 2400])
FENCED = Conditioning(fence=VelocityField({1: TRUTH}), demultiple=94)


def parts(gain=1.0, **recording):
    """The primaries, and the gather with its multiples too."""
    primaries = reflections((0.6, 1900), (1.2, 2400), **recording)
    multiples = reflections((0.9, 1600), (1.2, 1800), **recording)
    return primaries, primaries.replace(data=primaries.data + gain * multiples.data)


def fall(cleaned, gather, primaries, traces=slice(None)):
    return -decibels(*((each.data - primaries.data)[traces] for each in (cleaned, gather)))


def test_marine_multiples_fall_and_primaries_stay():
    assert [each for each in multiples_accuracy.marine(range(300, 303)) if not each.holds] == []


def test_the_primaries_of_the_gulf_gather_come_out(test_data):
    assert [each for each in multiples_accuracy.gulf(test_data) if not each.holds] == []


@pytest.mark.parametrize(
    "recording",
    [
        {"t_first": 0.4},
        {"t_first": -0.1},
        {"dt": 0.001, "count": 2001},
        {"offsets": np.random.default_rng(0).uniform(-2000, 2000, 50)},
    ],
    ids=["delay", "negative delay", "oversampled", "irregular split spread"],
)
def test_multiples_fall_however_they_were_recorded(recording):
    primaries, gather = parts(**recording)
    assert fall(velpick.demultiple(gather, TRUTH), gather, primaries) > 16


def test_a_weak_primary_under_a_strong_multiple_is_not_taken_for_nothing():
    primaries, gather = parts(gain=5)
    assert fall(velpick.demultiple(gather, TRUTH), gather, primaries) > 16


@pytest.mark.parametrize(("scale", "dtype"), [(1e30, np.float32), (1e-200, np.float64)])
def test_the_size_and_precision_of_the_samples_are_kept(scale, dtype):
    gather = parts()[1]
    found = velpick.demultiple(gather.replace(data=scale * gather.data.astype(dtype)), TRUTH)
    assert found.data.dtype == dtype
    np.testing.assert_allclose(
        found.data / scale, velpick.demultiple(gather, TRUTH).data, atol=0.01
    )


def test_a_loud_trace_does_not_spoil_the_others():
    primaries, gather = parts()
    data = gather.data.copy()
    data[7] += 30 * noise(1, 501).data[0]
    cleaned = velpick.demultiple(gather.replace(data=data), TRUTH)
    assert fall(cleaned, gather, primaries, np.arange(40) != 7) > 12


def test_a_weak_trace_and_a_quiet_zone_get_no_louder():
    data = parts()[1].data + 1e-4 * noise(40, 501).data
    data[7] = 1e-3 * noise(1, 501, seed=1).data[0]
    gather = NOISY.replace(data=data)
    cleaned = velpick.demultiple(gather, TRUTH).data
    assert cleaned[7].std() < 1.5 * data[7].std()
    quiet = gather.times < np.hypot(0.6, OFFSETS / 1900)[:, None] - 0.15
    assert cleaned[quiet].std() < 3 * data[quiet].std()


def test_muted_and_killed_samples_neither_change_nor_count():
    gather = parts()[1]
    muted = gather.times < 0.301 + OFFSETS[:, None] / 5000
    muted[5] = True
    top = MuteField(((1, Mute((0, 2000), (0.301, 0.701))),))
    settings = replace(FENCED, top_mutes=top, kills=frozenset({5}))
    quiet, loud = (gather.replace(data=np.where(muted, junk, gather.data)) for junk in (1, 500))
    first, second = (condition(each, settings, 1).data for each in (quiet, loud))
    np.testing.assert_array_equal(first[~muted], second[~muted])
    assert (second[muted] == 500).all()
    assert np.abs(second - loud.data).max() > 0.5


@pytest.mark.parametrize("low_cut", [None, 8.0])
def test_a_mute_of_zeros_in_the_file_gets_no_multiples(low_cut):
    gather = parts()[1]
    muted = gather.times < OFFSETS[:, None] / 1200
    gather = gather.replace(data=np.where(muted, 0, gather.data + 0.01 * noise(40, 501).data))
    raw, cleaned = (
        condition(gather, replace(c, low_cut=low_cut), 1) for c in (Conditioning(), FENCED)
    )
    np.testing.assert_array_equal(cleaned.data[muted], raw.data[muted])
    assert np.abs(cleaned.data - raw.data).max() > 0.5


def test_another_fence_or_gain_does_not_solve_again(solutions):
    gather = parts()[1]
    first = condition(gather, FENCED, 1)
    slower = condition(gather, replace(FENCED, demultiple=70), 1)
    condition(gather, replace(FENCED, agc=0.3), 1)
    np.testing.assert_array_equal(velpick.demultiple(gather, TRUTH).data, first.data)
    assert np.abs(first.data - slower.data).max() > 0.5
    assert len(solutions) == 1


def test_the_fence_is_interpolated_between_locations():
    ends = {1: VelocityFunction([1], [2000]), 5: VelocityFunction([1], [3000])}
    settings = Conditioning(fence=VelocityField(ends), demultiple=90)
    found = [settings.fence_at(cdp)(1.0) / 0.9 for cdp in (0, 3, 9)]
    assert found == pytest.approx([2000, (0.5 / 2000**2 + 0.5 / 3000**2) ** -0.5, 3000])
    assert not replace(settings, demultiple=None).fence_at(3)


NOISY = parts()[1].replace(data=parts()[1].data + 0.3 * noise(40, 501).data)


@pytest.mark.parametrize(
    ("gather", "function", "words"),
    [
        (parts()[1], TRUTH.scaled(1.5), "would remove them all"),
        (NOISY, VelocityFunction([0], [9000]), "would remove them all"),
        (parts(offsets=np.linspace(0, 150, 30))[1], TRUTH, "too little moveout"),
        (parts()[1].select(slice(5, None, 12)), TRUTH, "3 different offsets"),
        (parts()[1].replace(data=np.zeros((40, 501))), TRUTH, "0 different offsets"),
    ],
    ids=["everything", "everything but noise", "short spread", "fold of 3", "dead"],
)
def test_a_hopeless_removal_is_explained_and_changes_nothing(gather, function, words):
    with pytest.warns(VelpickWarning, match=words):
        np.testing.assert_array_equal(velpick.demultiple(gather, function).data, gather.data)
    settings = replace(FENCED, fence=VelocityField({1: function}))
    np.testing.assert_array_equal(condition(gather, settings, 1).data, gather.data)
    (text,) = skipped_steps(gather, settings, 1, None)
    assert words in text


def test_a_fence_that_takes_the_primaries_but_leaves_diffractions_is_warned_of():
    gather = NOISY.replace(data=NOISY.data + reflections((1.0, 4500), (1.6, 6000)).data)
    assert not skipped_steps(gather, FENCED, 1, None)
    with pytest.warns(VelpickWarning, match="multiples never come first"):
        velpick.demultiple(gather, TRUTH.scaled(1.2))
    (text,) = skipped_steps(gather, replace(FENCED, demultiple=110), 1, None)
    assert "primaries are being lost" in text


@pytest.mark.parametrize(
    ("function", "percent", "words"),
    [
        (VelocityFunction(), 94, "at least one pick"),
        (2000, 94, "VelocityFunction"),
        (TRUTH, 0.94, "between 10 and 200"),
        (TRUTH, np.nan, "percentage"),
    ],
)
def test_bad_arguments_are_refused(function, percent, words):
    with pytest.raises(VelpickError, match=words):
        velpick.demultiple(parts()[1], function, percent)


def test_picks_near_or_behind_the_fence_are_found():
    picks = VelocityFunction([1, 2, 3], [1900, 2060, 2130])
    assert close_to_fence(VelocityFunction([0], [2000]), picks).tolist() == [True, True, False]


@pytest.mark.parametrize(("percent", "number"), [(94.0, 2), (None, 1)])
def test_a_fence_in_use_is_saved_as_format_2(tmp_path, percent, number):
    settings = replace(FENCED, demultiple=percent)
    project, path = (
        Project(DataFile(str(tmp_path / "a.sgy")), conditioning=settings),
        tmp_path / "p",
    )
    path.write_bytes(ProjectWriter().content(project, {}, tmp_path))
    assert json.loads(path.read_text())["format"] == number
    assert read_project(path).project == project
