"""The models that span a line: the field, stacks, pick sets and the status of each location."""

import numpy as np
import pytest

from velpick.compute.velocity.field_sections import FieldRecipe
from velpick.core.errors import SettingError
from velpick.core.picks import Pick, VelocityFunction
from velpick.document.line import pick_sets, stacks
from velpick.document.line.model import LineModel
from velpick.document.line.navigation import SuspectTour, go_to_picked, sign_off
from velpick.document.line.nearby import NearbyStackModel
from velpick.document.location_status import LocationStatus
from velpick.document.pick.autopick import pick_automatically
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.pick.results import NmoModel, PanelModel
from velpick.document.scans.model import StripsModel
from velpick.workflows.picking import autopick
from velpick.workflows.picking.autopick import Outcome


def test_the_line_shows_the_field_over_a_flat_stack(picked):
    model = LineModel(picked)
    model.ask()
    [stack] = model.stacks.value
    assert model.stacks.complete
    assert stack.ready.all()
    assert stack.section.traces.argmax(axis=1).tolist() == [100] * 5
    np.testing.assert_allclose(model.field.value.values, 2000)


def test_two_stacks_have_spectra_and_no_field(picked):
    model = LineModel(picked)
    model.change(two=True, spectra=True)
    model.ask()
    assert model.field.value is None
    assert max(image.values.max() for image in model.spectra.value) == pytest.approx(0, abs=1e-4)
    assert LineModel(picked).settings.two


def test_a_slice_outside_the_record_is_refused(bench):
    with pytest.raises(SettingError, match="from 0 to 796 ms"):
        LineModel(bench).slice_at(2.0)


@pytest.mark.parametrize("edited", ["picks", "fence"])
def test_only_the_locations_that_an_edit_changes_are_stacked_again(picked, monkeypatch, edited):
    if edited == "fence":
        picked.condition("Set up", fence=picked.project.picks, demultiple=90.0)
    model, stacked, stack_chunks = LineModel(picked), [], stacks.stack_chunks
    model.ask()
    model.stop_work()

    def spy(survey, recipe, locations, *rest):
        stacked.extend(locations)
        return stack_chunks(survey, recipe, locations, *rest)

    monkeypatch.setattr(stacks, "stack_chunks", spy)
    if edited == "fence":
        fence = picked.project.picks.updated({picked.location: VelocityFunction([0.4], [1900])})
        picked.condition("Move the fence", fence=fence)
    else:
        PickEditor(picked).paste([Pick(0.4, 2100)])
    model.ask()
    assert sorted(stacked) == [2, 3, 4]


def test_the_nearby_stack_waits_for_the_panel_and_shares_its_cmps(picked, monkeypatch):
    panel, nmo = PanelModel(picked), NmoModel(picked)
    nearby = NearbyStackModel(picked, panel, nmo)
    nearby.ask()
    assert nearby.result.value is None
    for model in (panel, nmo, nearby):
        model.ask()
    assert nearby.result.value.section.traces.argmax(axis=1).tolist() == [100] * 5
    monkeypatch.setattr(type(picked.survey), "conditioned", pytest.fail)
    strips = StripsModel(picked)
    strips.change(stacks=True, cmps=5, count=2)
    strips.ask()
    assert len(strips.sheet.section.traces) == 10


def test_a_guide_follows_a_renamed_set_and_goes_with_a_deleted_one(picked):
    pick_sets.duplicate_set(picked)
    pick_sets.choose_guide(picked, "Picks copy")
    with pytest.raises(SettingError, match="Another pick set"):
        pick_sets.rename_set(picked, "Picks")
    pick_sets.rename_set(picked, " Second  try ")
    assert (picked.project.active, picked.project.guide) == ("Second try", "Second try")
    pick_sets.delete_set(picked)
    assert (picked.project.active, picked.project.guide) == ("Picks", None)


def test_a_set_is_scaled_into_a_copy(picked):
    pick_sets.reshape_set(picked, FieldRecipe(scale=1.1), as_copy=True)
    assert picked.project.active == "Picks scaled"
    assert picked.function(0.4) == pytest.approx(2200)
    assert picked.project.pick_set("Picks")[1](0.4) == 2000


def test_an_impossible_layer_makes_a_location_suspect(picked):
    PickEditor(picked).paste([Pick(0.4, 2000), Pick(0.42, 1500)])
    status = picked.marks.value
    assert (status.states[2], status.states[1]) == (
        LocationStatus.SUSPECT,
        LocationStatus.UNVISITED,
    )
    assert status.describe(2).startswith("CDP 3: suspect.")
    picked.go_to(2)
    SuspectTour(picked).step(1)
    assert (picked.location, picked.focus.selection.value) == (3, {0.42})


def test_a_sign_off_lasts_until_the_picks_change(picked):
    def state():
        return picked.marks.value.states[2]

    PickEditor(picked).paste([Pick(0.4, 2000), Pick(0.42, 1500)])
    sign_off(picked)
    assert state() == LocationStatus.SIGNED_OFF
    PickEditor(picked).scale(1.01)
    assert state() == LocationStatus.SUSPECT
    picked.undo()
    assert state() == LocationStatus.SIGNED_OFF
    sign_off(picked)
    assert state() == LocationStatus.SUSPECT


def test_a_location_where_picking_failed_is_not_unvisited(picked, monkeypatch):
    nothing = autopick.PickedLocations({2: Outcome(VelocityFunction(), "Only noise.")})
    monkeypatch.setattr(autopick, "pick_locations", lambda *_: nothing)
    pick_automatically(picked, [2])
    assert "found nothing" in picked.marks.value.describe(1)


def test_going_to_the_next_picked_location_stops_at_the_last(picked):
    for _ in range(2):
        go_to_picked(picked, 1)
        assert picked.location == 5
    assert picked.marks.value.states[4] == LocationStatus.PICKED
    assert picked.notices.status.value == "No later location is picked."
