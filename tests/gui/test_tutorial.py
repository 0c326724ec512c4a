"""The steps of docs/tutorial.md, by mouse and keys."""

import numpy as np
import pytest

import velpick
from tests.gui.test_line import write
from velpick.io.project.file import read_project


def pick_one_gather(user):
    panel, focus = user.workspace.panel, user.bench.focus
    assert user.bench.location == 1050
    user.move(panel, 2470, 2.78)
    user.key("B")
    assert focus.pinned.value.time == pytest.approx(2.78, abs=0.02)
    user.key("Shift+B")
    assert focus.pinned.value is None
    for place in ((1490, 0.42), (2760, 2.65), (3100, 3.2)):
        user.click(panel, *place)
    true = [(0.417, 1490), (2.644, 2766), (3.2, 3101)]
    np.testing.assert_allclose(user.picks, true, rtol=0.015)


def remove_the_cable_noise(user):
    user.key("D")
    user.drag(user.workspace.raw, (300, 1.75), (3000, 3.3))
    user.key("Esc", "Ctrl+1")
    [dips] = user.bench.project.conditioning.active_dips
    assert dips.centre == pytest.approx(1 / 1700, rel=0.05)


def pick_the_line(user):
    own, truth = set(user.bench.picks), user.bench.survey.truth
    user.type("step", "10")
    user.answer("Pick")
    user.key("Shift+A")
    picks = user.bench.project.picks
    assert picks.locations == list(range(1000, 1101, 10))
    assert own < set(picks[1050])
    for location, function in picks.items():
        true = truth.at(location)
        np.testing.assert_allclose(function(true.times), true.velocities, rtol=0.02)


def review(user):
    bench = user.bench
    user.key("PgDown")
    before = bench.picks
    user.click(user.workspace.panel, 2480, 2.78)
    assert bench.picks(2.78) < 2550
    user.key("PgUp", "N", "Delete", "O")
    assert (bench.location, bench.picks) == (1060, before)
    assert bench.project.review_of().is_signed(1060, bench.project.picks)


def work_on_the_section(user):
    bench = user.bench
    user.key("Ctrl+5")
    section, before = user.workspace.stacks[0], bench.project.picks
    user.drag(section, (1060, 2.36), (1061, 2.36), (1063, 2.36))
    user.key("R")
    assert bench.project.picks[1070](2.36) > 1.01 * before[1070](2.36)
    user.key("Ctrl+Z", "Ctrl+Z")
    assert bench.project.picks == before

    user.key("H")
    user.click(section, 1002, 0.435)
    user.click(section, 1098, 0.41)
    user.key("Esc")
    user.press("Velocities follow it")
    [horizon] = bench.project.horizons
    true = [bench.survey.truth.at(at).times[0] for at in range(1002, 1099)]
    np.testing.assert_allclose(horizon.times, true, atol=0.004)
    assert horizon.followed


def test_the_tutorial(demo, file_dialog, tmp_path):
    pick_one_gather(demo)
    remove_the_cable_noise(demo)
    pick_the_line(demo)
    review(demo)
    work_on_the_section(demo)

    table, stack, project = (tmp_path / name for name in ("a.csv", "a.sgy", "demo.velpick"))
    file_dialog += [table, stack, project]
    demo.answer("Export…")
    demo.key("Ctrl+E")
    write(demo, "Stack…", (demo.type, "Depth step", "5"))
    demo.settle()
    demo.key("Ctrl+S")
    assert velpick.read_picks(table).at(1055)(2.0) == pytest.approx(
        demo.bench.field.at(1055)(2.0), rel=0.002
    )
    assert "DEPTH DOMAIN" in stack.read_bytes()[:3200].decode("cp037")
    assert read_project(project).project == demo.bench.project
