from dataclasses import replace

import numpy as np
import pytest

import velpick
from tests.reference.wavelet_gathers import decibels, noise, relative_rms
from velpick.compute.kernels.live_samples import live_samples
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.mute import Mute, MuteField
from velpick.core.source import SyntheticData
from velpick.workflows.models import load_model
from velpick.workflows.removed_parts import removed_by_filters
from velpick.workflows.survey import open_survey

RECIPE = """
recording = { dt = 0.004, samples = 250 }
spread = { near = 10, far = 240, step = 10 }
layout = { %s }
noise = { rms = 0.1 }
layers = [{ time = 0.5, velocity = 1800, amplitude = 1.0 }]
"""


@pytest.fixture
def line():
    return open_survey(SyntheticData("line", RECIPE % "cmps = 6, first = 11"))


@pytest.fixture
def volume():
    return open_survey(SyntheticData("volume", RECIPE % "cmps = 4, inlines = 3, first_inline = 7"))


def test_a_supergather_holds_the_traces_of_its_cmps(line):
    gather = line.gather(12, supergather=5)
    assert gather.location == 12
    np.testing.assert_array_equal(gather.trace_numbers, np.arange(4 * 24))
    np.testing.assert_array_equal(gather.data, line.traces(gather.trace_numbers))
    assert line.nearby(12, 5) == [11, 12, 13, 14]


def test_a_3d_supergather_is_crosslines_by_inlines(volume):
    assert len(volume.gather((8, 2), supergather=(3, 2)).data) == 6 * 24
    assert len(volume.gather((8, 2), supergather=3).data) == 3 * 24
    assert volume.nearby((8, 4), 5) == [(8, 2), (8, 3), (8, 4)]


def test_each_cmp_of_a_supergather_gets_its_own_mute(line):
    mutes = MuteField(((11, Mute((0,), (0.1,))), (15, Mute((0,), (0.5,)))))
    gather = line.conditioned(13, Conditioning(top_mutes=mutes, supergather=(3, 1)))
    np.testing.assert_allclose(gather.live_start, np.repeat([0.2, 0.3, 0.4], 24))


def test_offset_bins_lower_the_noise_of_a_supergather(volume):
    binned = volume.conditioned((8, 2), Conditioning(supergather=(3, 3), offset_bin=10.0))
    np.testing.assert_allclose(binned.offsets, volume.gather((8, 2)).offsets)
    assert binned.data[:, :100].std() == pytest.approx(0.1 / 3, rel=0.15)


def test_header_statics_and_a_header_word_add_up(line, monkeypatch):
    def statics(numbers, byte=None):
        return np.full(len(numbers), {None: 0.02, 233: -0.008}[byte])

    monkeypatch.setattr(line.source, "statics", statics)
    shifted = line.conditioned(11, Conditioning(header_statics=True, shift_byte=233))
    np.testing.assert_array_equal(shifted.data[:, 3:], line.gather(11).data[:, :-3])


def test_what_the_dip_filters_remove_is_shown_at_the_gain_of_the_raw_gather(line):
    plain = Conditioning(dip_filters=(DipFilter(-2e-4, 2e-4),), kills=frozenset({3}))
    removed = removed_by_filters(line, 11, plain)
    raw = line.conditioned(11, replace(plain, dip_filters=()))
    total = live_samples(line.conditioned(11, plain)) + removed.data
    np.testing.assert_allclose(total, live_samples(raw), atol=1e-6)
    balanced = removed_by_filters(line, 11, replace(plain, balance=True))
    rms = np.sqrt(np.mean(raw.data**2, axis=1, keepdims=True))
    assert relative_rms(balanced.data, removed.data / rms) < 1e-5
    binned = removed_by_filters(line, 11, replace(plain, offset_bin=50.0, agc=0.2))
    assert binned.fold == 6


def test_trimmed_and_histogram_stacks_are_10_db_closer_to_the_clean_one():
    model = load_model("burst-line")
    quiet = model.recipe.replace("bursts = { traces = 3", "bursts = { traces = 0")
    spoilt, clean = open_survey(model), open_survey(replace(model, recipe=quiet))

    def section(survey, method):
        places = survey.locations[::2]
        gathers = (velpick.nmo(survey.gather(at), survey.truth.at(at)) for at in places)
        return np.array([velpick.stack(gather, method) for gather in gathers])

    expected = section(clean, "mean")
    error_of_mean = section(spoilt, "mean") - expected
    for method in ("median", "trimmed", "histogram"):
        assert decibels(section(spoilt, method) - expected, error_of_mean) <= -10


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda survey: survey.gather(99), "no gather at CDP 99"),
        (lambda survey: survey.gather(11, 0), "between 1 and"),
        (lambda survey: survey.gather(11, 2.5), "whole number"),
        (lambda survey: survey.gather(11, (1, 2, 3)), "count or a pair"),
        (lambda survey: survey.traces([144]), "0 to 143"),
        (lambda survey: survey.traces([-1]), "no trace -1"),
        (lambda survey: survey.traces([0.5]), "whole numbers"),
        (lambda survey: survey.check(11, Conditioning(low_cut=500.0)), "Nyquist"),
        (lambda survey: velpick.open(noise()), "path of a seismic file"),
    ],
)
def test_nonsense_is_refused(line, call, cause):
    with pytest.raises(velpick.VelpickError, match=cause):
        call(line)


def test_a_supergather_too_large_to_hold_is_refused_before_it_is_read():
    survey = open_survey(SyntheticData("long", RECIPE % "cmps = 2000"))
    with pytest.raises(velpick.VelpickError, match="Use fewer CMPs"):
        survey.check(1000, Conditioning(supergather=(1001, 1)))


def test_each_warning_of_the_source_is_issued_once(line):
    line.source.warnings = ("Something looks wrong.",)
    with pytest.warns(velpick.VelpickWarning, match="looks wrong") as issued:
        line.gather(11), line.traces([0]), line.gather(12)
    assert len(issued) == 1
