"""Pick with its optional views, on a laptop's screen."""

import pytest
from PyQt6.QtCore import QPoint, QRect, QRectF

from tests.gui.lines import SURVEY, open_synthetic, picked_line
from velpick.compute.measures import BUILT_IN, MEASURES
from velpick.gui.compare.captions import Footnote
from velpick.gui.plot.axes import Axis
from velpick.gui.plot.header import HEIGHT, fitted_header
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.formatting import GAP


@pytest.fixture
def laptop(launch):
    return picked_line(launch(size=(1366, 768)))


def clipped(user):
    """The titles and axis labels that are cut off."""
    found = []
    for plot in filter(Plot.isVisible, user.window.findChildren(Plot)):
        area, label = plot.frame.rect, plot._x_scale.label
        strip = QRectF(area.left(), 0, area.width(), HEIGHT)
        title, *_ = fitted_header(plot.font(), strip, plot.title, plot.colour_bar)
        found += [title] * title.endswith("…")
        found += [label] * (plot.fontMetrics().horizontalAdvance(label) > area.width() + 16)
    return found


def test_optional_views_narrow_all_others_alike_and_give_the_room_back(laptop):
    pick = laptop.workspace
    before = pick.gather.width(), pick.panel.width()
    laptop.key("E", "P")
    assert not clipped(laptop)
    laptop.key("L")
    assert not clipped(laptop)
    assert pick.panel.width() > 200
    assert min(view.frame.rect.width() for view in (pick.gather, pick.nmo, pick.eta.panel)) > 80
    laptop.key("E", "L", "P")
    assert (pick.gather.width(), pick.panel.width()) == pytest.approx(before, abs=2)


def test_line_beside_pick_leaves_the_scan_in_sight_and_every_section_a_time_axis(laptop):
    laptop.switch_to("Line")
    laptop.key("L")
    line, page = laptop.project_window.workspaces["Line"], laptop.project_window.dock.tabs
    last_row = laptop.find("Minimum fold")
    assert last_row.mapTo(page, QPoint(0, last_row.height())).y() < page.height()
    laptop.press("All functions")
    assert not clipped(laptop)
    laptop.press("In depth")
    laptop.key("E", "P")
    assert not clipped(laptop)
    laptop.press("In depth")
    laptop.choose("Show", "two stacks")
    assert line.stacks[0].frame.rect.left() < 20
    laptop.press("Spectra")
    assert line.stacks[0].frame.rect.left() > 40
    assert not clipped(laptop)


def test_the_section_marks_the_status_only_while_it_covers_the_strip(laptop, monkeypatch):
    drawn = []
    monkeypatch.setattr("velpick.gui.line.section_view.draw_marks", lambda *_: drawn.append(1))
    line = laptop.switch_to("Line")
    laptop.move(line.stacks[0], 115, 0.6)
    assert line.locations.isVisible()
    assert not drawn
    laptop.key("Z")
    assert drawn


@pytest.mark.usefixtures("qapp")
def test_a_narrow_axis_has_two_labels_where_they_fit():
    axis = Axis("bottom")
    axis.setRange(4640, 5170)
    assert axis.labelled(92) == [4800, 5000]


def test_a_long_measure_keeps_its_name_and_its_settings_stay_out_of_compare(laptop):
    laptop.bench.choose_measure("selective_normalised")
    pairs, pick = laptop.find("Pairs kept"), laptop.workspace
    laptop.move(pick.panel, 2200, 0.5)
    laptop.key("B")
    assert [key.text for key in pick.inspector.legend.entries()][1:] == [
        "Semblance",
        "Trimmed",
        "AB",
    ]
    laptop.switch_to("Filter")
    assert not clipped(laptop)
    assert pairs.isVisible()
    laptop.switch_to("Compare")
    assert not pairs.isVisible()


def test_a_long_message_leaves_only_whole_figures_in_the_status_bar(laptop):
    laptop.session.notices.say("A message. " * 15)
    laptop.move(laptop.workspace.panel, 2500, 0.7)
    readout = laptop.window.status.readout
    assert readout.text.startswith(readout.fitted_text() + GAP)


def test_the_toolbar_and_the_hint_make_room_for_the_longest_measure(launch):
    user = open_synthetic(launch(size=(1366, 768)), SURVEY)
    user.bench.choose_measure(max(BUILT_IN, key=lambda name: len(MEASURES[name].label)))
    user.settle()
    button, hint = user.project_window.toolbar.measure, user.workspace.inspector.captions[1]
    assert button.width() >= button.sizeHint().width()
    assert hint.fitted_text() == hint.text


def test_a_compared_panel_has_only_whole_sentences_below_it(laptop):
    laptop.switch_to("Compare")
    note = laptop.window.findChild(Footnote)
    line = QRect(0, 0, 200, note.fontMetrics().height() + 2)
    assert note._fitted("It is short. " + "This is not, " * 9, line) == "It is short."
