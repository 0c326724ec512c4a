import numpy as np
import pytest
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from tests.gui.driver import ALT, CONTROL, MIDDLE, RIGHT, SHIFT
from tests.gui.lines import picked_line
from velpick.gui.views.pick_tool import PickTool


@pytest.fixture
def panel(demo):
    return demo.workspace.panel


@pytest.fixture
def three(demo, panel):
    for velocity, time in ((1700, 1.0), (2300, 2.0), (2900, 3.0)):
        demo.click(panel, velocity, time, modifiers=SHIFT)
    return demo.picks


def event(user, index=4):
    pick = user.bench.survey.truth.at(user.bench.location).picks[index]
    return pick.velocity, pick.time


def one_pixel(plot):
    frame = plot.frame
    across = (frame.right - frame.left) / frame.rect.width()
    return across, (frame.bottom - frame.top) / frame.rect.height()


def tick_pixel(plot, x, y):
    """Where pyqtgraph, which draws the axes, puts a place."""
    axes = {item.orientation: item for item in plot.items() if hasattr(item, "orientation")}
    across, down = axes["bottom"], axes["left"]
    (left, right), (bottom, top) = across.range, down.range
    column = across.geometry().left() + across.geometry().width() * (x - left) / (right - left)
    row = down.geometry().top() + down.geometry().height() * (y - top) / (bottom - top)
    return plot.mapFromScene(QPointF(column, row))


def test_a_click_snaps_to_its_preview_and_shift_does_not(demo, panel):
    velocity, time = event(demo)
    demo.move(panel, velocity * 1.04, time + 0.008)
    [snap_preview] = [tool.snap_preview.value for tool in panel.tools if isinstance(tool, PickTool)]
    demo.click(panel, velocity * 1.04, time + 0.008)
    assert demo.picks == [
        (pytest.approx(snap_preview.time, abs=1e-4), pytest.approx(snap_preview.velocity, 1e-4))
    ]
    assert snap_preview.velocity == pytest.approx(velocity, rel=0.01)

    demo.click(panel, velocity * 1.15, time, modifiers=SHIFT)
    [(_, replaced)] = demo.picks
    assert replaced == pytest.approx(velocity * 1.15, abs=one_pixel(panel)[0])


def test_with_snap_off_shift_snaps(demo, panel):
    velocity, time = event(demo)
    demo.press("Snap")
    demo.click(panel, velocity * 1.04, time)
    assert demo.picks[0][1] == pytest.approx(velocity * 1.04, abs=one_pixel(panel)[0])
    demo.key("Ctrl+Z")
    demo.click(panel, velocity * 1.04, time, modifiers=SHIFT)
    assert demo.picks[0][1] == pytest.approx(velocity, rel=0.01)


def test_clicks_land_right_after_zooming_panning_and_resizing(demo, panel):
    whole = demo.bench.focus.time.value
    demo.wheel(panel, 2200, 1.8, 5)
    demo.wheel(panel, 2200, 1.8, 4, CONTROL)
    demo.drag(panel, (2200, 1.8), (2300, 1.9), button=MIDDLE)
    demo.window.resize(1300, 740)
    demo.settle()
    top, bottom = demo.bench.focus.time.value
    assert bottom - top == pytest.approx((whole[1] - whole[0]) * 0.8**5)
    assert demo.workspace.gather.frame.top == demo.workspace.nmo.frame.top == top
    assert (
        tick_pixel(panel, 2345, 1.7) - panel.frame.point(2345, 1.7).toPoint()
    ).manhattanLength() <= 2

    demo.click(panel, 2345, 1.7, modifiers=SHIFT)
    across, down = one_pixel(panel)
    assert demo.picks == [(pytest.approx(1.7, abs=down), pytest.approx(2345, abs=across))]
    demo.key("Home")
    assert demo.bench.focus.time.value == demo.bench.focus.time.extent
    assert demo.bench.velocity.value == demo.bench.velocity.extent


def test_only_a_middle_or_alt_drag_pans(demo, panel):
    demo.wheel(panel, 2200, 1.8, 5)
    shown = demo.bench.focus.time.value
    demo.drag(panel, (2200, 1.8), (2200, 1.6))
    assert (demo.bench.focus.time.value, demo.picks) == (shown, [])
    demo.drag(panel, (2200, 1.8), (2200, 1.6), modifiers=ALT)
    assert demo.bench.focus.time.value[0] == pytest.approx(shown[0] + 0.2, abs=0.01)


def test_a_press_that_barely_moves_is_a_click(demo, panel):
    across, _ = one_pixel(panel)
    demo.drag(panel, (2000, 1.0), (2000 + 3 * across, 1.0))
    assert len(demo.picks) == 1


def test_a_click_on_a_pick_selects_it_unchanged(demo, panel, three):
    demo.click(panel, three[1][1] + 15, three[1][0])
    assert demo.picks == three
    assert demo.bench.focus.selection.value == {three[1][0]}


def test_a_drag_moves_the_pick_and_the_nmo_and_is_one_step(demo, panel, three):
    time, velocity = three[1]
    followed = []

    def look():
        followed.append(demo.workspace.nmo_model.result.answered.function.velocities[1])

    demo.drag(panel, (velocity, time), (2400, 2.05), (2500, 2.1), midway=look)
    assert followed == pytest.approx([2400, 2500], abs=2 * one_pixel(panel)[0])
    assert demo.picks[1][0] == pytest.approx(2.1, abs=0.015)
    demo.key("Ctrl+Z")
    assert demo.picks == three


def test_a_dragged_pick_cannot_swallow_its_neighbour(demo, panel, three):
    demo.drag(panel, three[1][::-1], (2300, 2.5), (2900, 3.0), (2900, 3.3))
    assert len(demo.picks) == 3
    assert demo.picks[2] == three[2]


def test_arrows_nudge_and_delete_removes(demo, panel, three):
    demo.click(panel, *three[0][::-1])
    demo.key("Right", "Right", "Up")
    time, velocity = demo.picks[0]
    assert time == pytest.approx(three[0][0] - demo.bench.survey.axis.dt)
    assert 0 < velocity - three[0][1] < 50
    demo.key("Delete")
    assert demo.picks == three[1:]
    demo.click(panel, *three[2][::-1], button=RIGHT)
    assert demo.picks == three[1:2]


def test_shift_drag_selects_picks_to_scale_or_delete(demo, panel, three):
    demo.drag(panel, (1500, 0.7), (2600, 2.4), modifiers=SHIFT)

    def half_again(dialog):
        dialog.setDoubleValue(150)
        dialog.accept()

    demo.answer(half_again)
    demo.menu("Scale picks…")
    assert [v for _, v in demo.picks] == pytest.approx(np.array(three)[:, 1] * [1.5, 1.5, 1])
    demo.key("Delete")
    assert demo.picks == three[2:]


def test_a_hyperbola_is_fitted_on_the_gather_and_picked_with_enter(demo):
    velocity, time = event(demo)
    gather = demo.workspace.gather
    demo.drag(gather, (250, time + 0.3), (250, np.hypot(time, 250 / velocity)))
    demo.drag(gather, (2500, 3.0), (2500, np.hypot(time, 2500 / velocity)))
    held = demo.bench.focus.held.value.trajectory
    assert (held.time, held.velocity) == pytest.approx((time, velocity), rel=0.01)
    demo.key("Return")
    assert demo.picks == [pytest.approx((held.time, held.velocity), rel=1e-4)]
    assert demo.bench.focus.held.value is None


def test_paging_keeps_the_zoom_and_visiting_stores_nothing(demo, panel, three):
    start = demo.bench.location
    demo.wheel(panel, 2200, 1.8, 3)
    shown = demo.bench.focus.time.value
    demo.type("step", "5")
    demo.key("PgDown")
    assert demo.bench.location in demo.bench.planned
    assert start < demo.bench.location <= start + 5
    assert demo.bench.focus.time.value == shown
    assert demo.bench.project.picks.locations == [start]
    assert demo.workspace.nmo.title == "NMO, interpolated"
    assert panel.result.answered.gather.location == demo.bench.location

    demo.key("C")
    assert demo.picks == three
    here = demo.bench.location
    demo.key("PgUp", "PgUp", "Ctrl+Z")
    assert (demo.bench.location, demo.picks) == (here, [])


def test_without_a_function_nmo_follows_the_cursor(demo, panel):
    demo.move(panel, 3000, 1.0)
    function = demo.workspace.nmo_model.result.answered.function
    assert function(2.0) == pytest.approx(3000, abs=one_pixel(panel)[0])


def test_the_table_edits_adds_and_marks_picks(demo, three):
    table = demo.project_window.dock.table
    model = table.model()

    def enter(row, column, text):
        demo.press(table.viewport(), table.visualRect(model.index(row, column)).center())
        demo.key("Return")
        QTest.keyClicks(QApplication.focusWidget(), text)
        demo.key("Return")

    enter(1, 1, "1000")
    assert demo.picks[1] == (three[1][0], 1000)
    assert model.index(1, 2).data() == "none"
    assert model.index(1, 2).data(Qt.ItemDataRole.BackgroundRole) is not None
    assert model.index(0, 2).data(Qt.ItemDataRole.BackgroundRole) is None
    enter(3, 0, "500")
    assert demo.picks[0] == (0.5, three[0][1])
    enter(0, 1, "-3")
    assert "above zero" in demo.notice
    assert demo.picks[0] == (0.5, three[0][1])
    demo.key("Down", "Delete")
    assert [time for time, _ in demo.picks] == [0.5, three[1][0], three[2][0]]


def test_picks_copy_and_paste_as_a_spreadsheet_has_them(demo, three):
    demo.key("Esc", "Ctrl+C")
    assert len(QApplication.clipboard().text().splitlines()) == 3
    demo.key("PgDown", "Ctrl+V")
    assert np.allclose(demo.picks, three)
    QApplication.clipboard().setText("Time\tVelocity\n500,5\t1510\n\n900\t1650,25\n")
    demo.key("Ctrl+V")
    assert demo.picks == [(0.5005, 1510), (0.9, 1650.25)]
    QApplication.clipboard().setText("500\t1510\nsoon\tfast\n")
    demo.key("Ctrl+V")
    assert "Row 2" in demo.notice
    assert len(demo.picks) == 2


def test_accepting_counts_the_supporting_points_that_it_takes(user):
    picked_line(user).type("CDP", "105")
    user.click(user.workspace.panel, 2200, 0.5)
    supports = len(user.picks) - 1
    user.key("Ctrl+Return")
    assert f"and {supports} supporting points." in user.window.status.message.text
