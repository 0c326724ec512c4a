"""The models of the CRS workspace."""

import pytest

from velpick.document.crs import steps
from velpick.document.crs.model import CrsModel
from velpick.document.crs.results import use_as_guide
from velpick.document.crs.view_state import CrsDisplay, CrsViewState


def test_a_small_line_is_searched_smoothed_and_stacked_unasked(plane):
    model = CrsModel(plane)
    view = CrsViewState(model)
    model.request_results()
    assert plane.crs.value == (model.finished(), False)
    assert view.pair_is_current
    values = view.values(view.spot_at(4, 0.4, raw=False))
    assert values["vnmo"] == pytest.approx(2000, rel=0.03)
    use_as_guide(plane, model.finished())
    assert plane.guide(0.4) == pytest.approx(2000, rel=0.03)


def test_a_long_search_waits_to_be_started_and_outlasts_its_settings(plane, monkeypatch):
    monkeypatch.setattr(steps, "_SMALL", 0)
    model = CrsModel(plane)
    model.request_results()
    assert (model.ready.cmps, model.last_search) == (7, None)
    model.start()
    found = model.last_search
    model.change("Smooth", "smoothing", half_width=25.0)
    assert not model.outdated
    model.change("Angle", "search", max_angle=30.0)
    model.request_results()
    assert (model.last_search, model.outdated) == (found, True)


@pytest.mark.parametrize(
    ("begin", "asks"), [(CrsModel.start, True), (CrsModel.request_results, False)]
)
def test_closing_asks_before_it_stops_a_search_that_the_user_started(threaded, begin, asks):
    model = CrsModel(threaded.bench.value)
    begin(model)
    threaded.run_until(lambda: model.searching)
    [job] = [job for job in threaded.running if job.label == model.search.label]
    assert job.confirm_before_cancel == asks


def test_the_choices_are_kept_in_the_view_and_an_unknown_one_spoils_no_other(plane):
    plane.document.view["CRS"] = {"attribute": "yet_to_come", "layout": "stacks"}
    view = CrsViewState(CrsModel(plane))
    assert view.display == CrsDisplay(layout="stacks")
    view.choose("masked", False)
    assert plane.document.view["CRS"] == {"attribute": "vnmo", "layout": "stacks", "masked": False}
