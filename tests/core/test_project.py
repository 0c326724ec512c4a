from dataclasses import replace

import pytest

from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.project import PickSet, Project
from velpick.core.project.review import Review
from velpick.core.source import DataFile

EMPTY = Project(DataFile("line.sgy"))
FIELD = VelocityField({1: VelocityFunction([1], [1500])})


def test_an_edit_makes_a_new_project_and_keeps_the_order_of_pick_sets():
    project = replace(EMPTY.with_picks(FIELD, "Old"), guide="Old")
    assert (project.picks, project.guide_picks) == (VelocityField(), FIELD)
    edited = project.with_picks(FIELD)
    assert (edited.names, edited.picks) == (["Picks", "Old"], FIELD)
    assert (EMPTY.names, EMPTY.guide_picks) == (["Picks"], None)


@pytest.mark.parametrize(
    "change",
    [
        {"active": "Other"},
        {"guide": "Other"},
        {"pick_sets": ()},
        {"pick_sets": (PickSet(), PickSet())},
        {"pick_sets": (PickSet(), PickSet(" "))},
    ],
)
def test_every_pick_set_has_its_own_name_and_named_ones_exist(change):
    with pytest.raises(SettingError, match="pick set"):
        replace(EMPTY, **change)


def test_a_sign_off_ends_when_eta_changes():
    review = Review().signing(1, FIELD)
    assert review.is_signed(1, FIELD)
    assert not review.is_signed(1, FIELD.updated({1: FIELD[1].with_eta(0.1)}))
