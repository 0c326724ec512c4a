import pytest

from tests.gui.driver import SHIFT
from velpick.core.picks import Pick
from velpick.document.pick.autopick import pick_automatically
from velpick.document.pick.pick_editor import PickEditor


def origins(user):
    return [pick.origin for pick in user.bench.picks]


def test_a_picks_here_around_a_manual_pick_and_undoes_as_one_step(demo):
    truth = demo.bench.survey.truth.at(demo.bench.location)
    demo.click(demo.workspace.panel, truth.picks[4].velocity, truth.picks[4].time)
    [mine] = demo.bench.picks
    demo.key("A")
    picks = demo.bench.picks
    assert mine in picks.picks
    assert origins(demo).count("automatic") == len(picks) - 1 >= 4
    assert picks.velocities == pytest.approx(truth(picks.times), rel=0.03)
    demo.key("Ctrl+Z")
    assert demo.bench.picks.picks == (mine,)


def test_automatic_picks_turn_manual_when_touched_or_accepted(demo):
    demo.press("Auto-pick")
    first = demo.bench.picks.picks[0]
    assert first.sigma > 0
    demo.click(demo.workspace.panel, first.velocity, first.time)
    assert set(origins(demo)) == {"automatic"}
    demo.key("Right")
    assert origins(demo)[:2] == ["manual", "automatic"]
    placed = demo.picks
    demo.key("Ctrl+Return")
    assert (set(origins(demo)), demo.picks) == ({"manual"}, placed)


def test_every_nth_location_of_a_range(demo):
    first = demo.bench.survey.locations[0]
    demo.click(demo.workspace.panel, 2000, 1.5, modifiers=SHIFT)
    mine = demo.bench.project.picks

    def fill_in(dialog):
        demo.type("CDP step", "0", dialog)
        assert dialog.isVisible()
        demo.type("CDPs to", str(first + 20), dialog, leave="Tab")
        demo.type("CDP step", "10", dialog, leave="Tab")
        demo.press("Pick", within=dialog)

    demo.answer(fill_in)
    demo.key("Shift+A")
    assert demo.bench.project.picks.locations == [first, first + 10, first + 20, *mine]
    demo.menu("Remove all automatic picks")
    assert demo.bench.project.picks == mine
    demo.key("Ctrl+Z", "Ctrl+Z")
    assert demo.bench.project.picks == mine


def test_a_location_edited_meanwhile_is_left_alone(demo):
    here = demo.bench.location
    pick_automatically(demo.bench, [here, here + 1])
    PickEditor(demo.bench).store("Add a pick", [Pick(1.0, 1800)])
    demo.settle()
    assert demo.picks == [(1.0, 1800)]
    assert here + 1 in demo.bench.project.picks
    assert "edited them meanwhile" in demo.notice


def test_closing_asks_before_it_stops_a_long_job(demo):
    pick_automatically(demo.bench, demo.bench.survey.locations)
    asked = demo.answer(lambda dialog: dialog.reject())
    [job] = [job for job in demo.session.running if job.confirm_before_cancel]
    demo.settle = lambda: None
    assert not demo.window.close()
    assert (asked, job.monitor.cancelled) == (["Unfinished work"], False)
    demo.answer("Stop it")
    assert demo.window.close()
