"""The models of the import and export dialogs."""

import gc
import weakref

import pytest

from velpick.document.drafts.export import ExportDraft
from velpick.document.drafts.nmo_removal import NmoRemovalDraft
from velpick.document.drafts.seismic import REGULAR, SeismicDraft
from velpick.document.drafts.table_import import TableDraft
from velpick.document.line.pick_sets import new_set


def started(draft):
    draft.start()
    return draft


def test_exported_picks_come_back_through_an_import(picked, tmp_path):
    path = tmp_path / "picks.csv"
    started(ExportDraft(picked)).write(path)
    new_set(picked)
    draft = started(TableDraft(picked, path))
    assert (draft.problem, len(picked.project.picks)) == (None, 0)
    draft.apply()
    imported = [(at, p.time, p.velocity) for at, each in picked.project.picks.items() for p in each]
    assert imported == [(1, 0.4, 2000), (5, 0.4, 2000)]
    assert path in picked.document.inputs


def test_a_refused_export_says_why_and_can_be_tried_again(picked, tmp_path):
    draft = started(ExportDraft(picked))
    draft.write(tmp_path / "line.sgy")
    [notice] = draft.notices.shown
    assert "line.sgy" in notice.text
    assert not draft.busy


def test_a_table_without_locations_goes_to_the_one_on_show(picked, tmp_path):
    path = tmp_path / "one.csv"
    path.write_text("time_ms,velocity_m_s\n400,2100\n")
    draft = started(TableDraft(picked, path))
    assert "goes to CDP 3" in " ".join(draft.warnings)
    draft.apply()
    assert picked.picks.velocities.tolist() == [2100]


def test_removing_an_nmo_needs_velocities_and_sets_the_scan_around_them(picked):
    draft = started(NmoRemovalDraft(picked))
    assert "Choose the velocities" in draft.problem
    draft.change(source="Picks")
    draft.apply()
    assert picked.project.conditioning.nmo_removal == picked.project.picks
    assert (picked.velocities.vmin, picked.velocities.vmax) == pytest.approx((1500, 2500), rel=0.1)


def test_typed_offsets_keep_their_numbers_in_another_unit(bench):
    draft = started(SeismicDraft(bench.jobs, bench.project.data))
    assert "Traces: 120" in draft.summary
    draft.choose_offsets(REGULAR)
    draft.set_spread((100, 50))
    draft.choose_units("ft")
    assert draft.spread == pytest.approx((100, 50))
    assert draft.data.settings.offsets == pytest.approx((30.48, 15.24))


@pytest.mark.parametrize("source", ["Picks", None], ids=["previewed", "refused"])
def test_a_closed_draft_is_freed(picked, source):
    draft = NmoRemovalDraft(picked)
    draft.change(source=source)
    draft.close()
    reference = weakref.ref(draft)
    del draft
    gc.collect()
    assert reference() is None
