"""The editors of mutes, kills and dip filters, and the models that show their effect."""

import numpy as np
import pytest

from velpick.compute.kernels.live_samples import live_mask
from velpick.core.conditioning import DipFilter
from velpick.core.errors import SettingError
from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.document.conditioning.filter_model import FilterModel
from velpick.document.conditioning.kill_editor import (
    killed_here,
    killed_positions,
    revive_here,
    toggle_traces,
)
from velpick.document.conditioning.mute_editor import MuteEditor
from velpick.document.conditioning.spectrum import SpectrumModel

DIPS = (DipFilter(0.0002, 0.0004),)


def test_a_mute_is_drawn_at_one_location_and_applies_at_the_others(bench):
    editor = MuteEditor(bench, "top")
    bench.go_to(1)
    editor.store(editor.with_line((100, 0.1), (1000, 0.3)))
    bench.go_to(2)
    assert (editor.nodes, editor.is_drawn_here) == ({100: 0.1, 1000: 0.3}, False)
    assert live_mask(bench.gather.value.gather)[0, [20, 30]].tolist() == [False, True]
    bench.undo()
    assert (bench.location, editor.nodes) == (1, {})


def test_of_a_mute_line_across_zero_offset_the_longer_arm_counts(bench):
    assert MuteEditor(bench, "inner").with_line((-100, 0.1), (300, 0.5)) == {0: 0.2, 300: 0.5}


def test_a_mute_of_everything_is_refused(bench):
    editor = MuteEditor(bench, "top")
    with pytest.raises(SettingError, match="remove all"):
        editor.store({0: 5.0, 2000: 5.0})
    assert not editor.field


def test_a_second_stroke_revives_killed_traces(bench):
    toggle_traces(bench, bench.gather.value, 140, 260)
    assert killed_positions(bench.gather.value, killed_here(bench)).tolist() == [150, 200, 250]
    toggle_traces(bench, bench.gather.value, 200, 300)
    assert killed_positions(bench.gather.value, killed_here(bench)).tolist() == [150]


def test_reviving_here_leaves_the_kills_of_other_locations(bench):
    for location in (1, 2):
        bench.go_to(location)
        toggle_traces(bench, bench.gather.value, 100, 100)
    revive_here(bench)
    assert bench.project.conditioning.kills == {0}


def test_a_drawn_dip_filter_rejects_the_slope_of_its_line(bench):
    editor = DipFilterEditor(bench)
    editor.draw(bench.gather.value.gather, (1100, 0.4), (100, 0.1))
    [dips] = editor.filters
    assert dips.p_low < 0.0003 < dips.p_high
    assert (dips.apex, dips.p_low) == ((100, 0.1), pytest.approx(float(f"{dips.p_low:.3g}")))
    editor.remove(0)
    assert editor.filters == ()


def test_an_edit_filters_nothing_before_its_jobs_run(bench, monkeypatch):
    bench.condition("Filter", dip_filters=DIPS, low_cut=5.0)
    bench.jobs.close()
    for module in ("validation", "builtin_steps"):
        monkeypatch.setattr(f"velpick.compute.conditioning.{module}.bandpass", pytest.fail)
    bench.condition("Low cut", low_cut=8.0)
    assert bench.project.conditioning.low_cut == 8.0


def test_raw_is_filtered_plus_removed_even_while_the_panels_use_raw(bench):
    bench.condition("Filter", dip_filters=DIPS, use_dips=False, agc=None, balance=False)
    model = FilterModel(bench)
    model.ask()
    raw, filtered, removed = (
        model.raw.value.section,
        model.filtered.value.section,
        model.removed.value,
    )
    assert np.abs(removed.traces).max() > 0.1
    np.testing.assert_allclose(filtered.traces + removed.traces, raw.traces, atol=1e-5)
    assert raw.level == filtered.level == removed.level
    assert model.fk.value.highest > 25


def test_the_spectrum_is_that_before_the_band_pass(bench):
    model = SpectrumModel(bench)
    model.ask()
    unfiltered = model.result.value
    bench.condition("High cut", high_cut=15.0, low_cut=None)
    model.ask()
    assert model.result.value is unfiltered
    assert unfiltered.decibels(60, None, 15)[1][-1] < unfiltered.decibels(60)[1][-1] - 20
