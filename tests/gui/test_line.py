"""The Line workspace, and the whole-line files that the window writes."""

import threading

import numpy as np
import pytest
import segyio
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLineEdit

import velpick
from tests.gui.driver import LEFT, PLAIN
from tests.gui.lines import SURVEY, open_synthetic, picked_line, scaled, set_picks
from velpick.compute.conditioning.chain import for_output
from velpick.compute.nmo.nmo import nmo
from velpick.compute.nmo.stack import stack
from velpick.core.dix import depths, interval_velocities
from velpick.core.picks import VelocityFunction
from velpick.document.line import model, stacks
from velpick.document.line.settings import LineSettings
from velpick.workflows.survey import Survey


@pytest.fixture
def line(user):
    picked_line(user).switch_to("Line")
    return user


@pytest.fixture
def stacked(monkeypatch):
    """The locations that the workspace has had stacked."""
    seen, real = [], stacks.stack_chunks

    def spy(survey, recipe, locations, *rest):
        seen.extend(locations)
        return real(survey, recipe, locations, *rest)

    monkeypatch.setattr(stacks, "stack_chunks", spy)
    return seen


@pytest.fixture
def gate(monkeypatch):
    """While it is clear, whole-line jobs wait at CDPs 100 and 140."""
    event, real = threading.Event(), Survey.each_conditioned

    def held(survey, locations, conditioning):
        is_line_job = threading.current_thread().name.startswith("velpick-line")
        if is_line_job and {100, 140} & set(locations):
            assert event.wait(30)
        return real(survey, locations, conditioning)

    monkeypatch.setattr(Survey, "each_conditioned", held)
    yield event
    event.set()


def shown(user, index=0):
    section = user.workspace.model.stacks.value[index].section
    return section.traces * section.level


def expected(bench, locations, method="mean", picks=None, conditioning=None, **parameters):
    picks, conditioning = picks or bench.field, conditioning or bench.project.conditioning
    gathers = [bench.survey.conditioned(at, conditioning) for at in locations]
    return [stack(nmo(g, picks.at(g.location), 1.5), method, **parameters) for g in gathers]


def double_click(user, plot, x, y):
    QTest.mouseDClick(user.window.windowHandle(), LEFT, PLAIN, user.pixel(plot, x, y))
    user.settle()


def write(user, action, *steps, meanwhile=lambda: None):
    """Each step is a method of the driver and its arguments."""

    def reply(dialog):
        for method, *arguments in steps:
            method(*arguments, within=dialog)
        QTest.mouseClick(user.find("Write…", within=dialog), LEFT)
        meanwhile()

    user.answer(reply)
    user.window.menus.actions[action].trigger()


def cancel(user, qtbot, gate):
    status = user.window.status
    qtbot.waitUntil(lambda: status.job in user.session.running)
    QTest.mouseClick(status.cancel, LEFT)
    gate.set()


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        lines = [file.attributes(byte)[:].tolist() for byte in (189, 193)]
        return file.trace.raw[:], list(zip(*lines, strict=True))


def test_each_kind_of_field_lies_over_the_stack_and_a_click_jumps(line):
    bench, view = line.bench, line.workspace.stacks[0]
    np.testing.assert_allclose(shown(line), expected(bench, range(100, 141)), atol=1e-4)
    picks = bench.project.picks[110]
    time, depth = picks.times[1], depths(picks.times, picks.velocities)[1]
    for name, at, value in (
        ("RMS velocity", 0.4, picks(0.4)),
        ("Interval velocity", 0.4, interval_velocities(picks.times, picks.velocities)[1]),
        ("Average velocity", time, 2 * depth / time),
        ("Depth", time, depth),
    ):
        line.choose("Field", name)
        line.move(view, 115, at)
        line.move(view, 110, at)
        words = line.workspace.readout()
        assert view.title.startswith(name)
        assert float(words.removeprefix(name).split()[0]) == pytest.approx(value, rel=0.015)
        assert words.endswith("CDP 110: picked.")
    line.click(view, 133, 0.5)
    assert bench.location == 133
    double_click(line, view, 107, 0.5)
    assert (bench.location, bench.document.view["workspace"]) == (107, "Pick")


def test_an_impossible_layer_is_told_of_where_the_field_rests_on_it(line):
    set_picks(line, {110: VelocityFunction([0.3, 0.35], [1700, 1400])})
    assert "impossible" not in line.notice
    line.choose("Field", "Depth")
    assert any("CDP 110 fall too fast" in each.text for each in line.bench.notices.shown)
    line.switch_to("Pick")
    assert not any(each.topic == "field" for each in line.bench.notices.shown)


def test_only_the_changed_stretch_is_restacked(line, stacked):
    bench = line.bench
    line.click(line.workspace.stacks[0], 120, 0.5)
    line.choose("Field", "Depth")
    line.switch_to("Pick")
    set_picks(line, {110: scaled(bench.project.picks[110], 1.2)})
    assert not stacked
    line.switch_to("Line")
    assert sorted(stacked) == list(range(101, 120))
    np.testing.assert_allclose(shown(line), expected(bench, range(100, 141)), atol=1e-4)
    line.move(line.workspace.stacks[0], 110, 0.5)
    assert "suspect. The pick at" in line.workspace.readout()


def test_the_stack_fills_in_and_goes_on_after_a_cancel(user, gate, stacked, qtbot, monkeypatch):
    monkeypatch.setattr(stacks, "_SECONDS_PER_PICTURE", 0)
    picked_line(user).project_window.switch_to("Line")
    stacking = user.workspace.model.stacks
    qtbot.waitUntil(
        lambda: bool(stacking.value) and stacking.value[0].ready.sum() > 30, timeout=30_000
    )
    assert stacking.value[0].ready[[0, 20]].tolist() == [False, True]
    cancel(user, qtbot, gate)
    user.settle()
    assert "Cancelled" in stacking.problem
    stacked.clear()
    user.key("F5")
    assert stacking.complete
    assert len(stacked) < 10
    np.testing.assert_allclose(shown(user), expected(user.bench, range(100, 141)), atol=1e-4)


def test_two_methods_or_two_sets_stand_side_by_side_over_their_spectra(line):
    bench, workspace, everywhere = line.bench, line.workspace, range(100, 141)
    line.choose("Show", "two stacks")
    line.press("Spectra")
    line.type("Trim", "20")
    trimmed = expected(bench, everywhere, "trimmed", trim=0.2)
    np.testing.assert_allclose(shown(line, 1), trimmed, atol=1e-4)
    line.type("Trim", "80")
    assert line.notice

    line.choose("Right stack", "Mean")
    line.choose("Left picks", "Picks")
    line.menu("New pick set")
    assert not shown(line, 1).any()
    set_picks(line, {120: scaled(bench.project.pick_set("Picks")[120], 1.3)})
    np.testing.assert_allclose(shown(line, 1), expected(bench, everywhere), atol=1e-4)
    assert "“Picks 2”" in workspace.stacks[1].title
    good, bad = (view.image for view in workspace.spectra)
    assert good.values.max() == 0
    assert bad.values.max() < -3
    k, f = np.unravel_index(good.values.argmax(), good.values.shape)
    assert abs(good.xs[k]) < 0.03
    assert 10 < good.ys[f] < 50
    line.wheel(workspace.stacks[0], 120, 0.5, 3)
    assert len(workspace.spectra[0].image.ys) < len(good.ys)


def test_a_long_line_is_thinned_until_it_is_zoomed_into(user, monkeypatch):
    monkeypatch.setattr(model, "_MOST_TRACES", 12)
    view = picked_line(user).switch_to("Line").stacks[0]
    assert view.display.stack.cut.locations == tuple(range(100, 141, 4))
    assert "1 in 4" in view.title
    user.wheel(view, 125, 0.5, 7, Qt.KeyboardModifier.ControlModifier)
    cut = view.display.stack.cut
    assert cut.step == 1
    assert cut.xs[0] <= view.across.value[0] < view.across.value[1] <= cut.xs[-1]
    np.testing.assert_allclose(shown(user), expected(user.bench, cut.locations), atol=1e-4)


@pytest.mark.parametrize("stored", [7, {"opacity": 9}, {"left": {"method": {"name": "best"}}}])
def test_a_damaged_arrangement_falls_back(user, stored):
    open_synthetic(user).bench.document.view["line"] = stored
    assert user.switch_to("Line").model.settings == LineSettings()


def test_a_3d_survey_is_browsed_on_the_map_picked_exported_and_stacked(user, file_dialog, tmp_path):
    bench = open_synthetic(user, SURVEY).bench
    truth, corners = bench.survey.truth, [(101, 201), (102, 208), (107, 202), (106, 209)]
    for inline, crossline in corners:
        double_click(user, user.switch_to("Line").map, crossline, inline)
        assert bench.location == (inline, crossline)
        for pick in truth.at(bench.location):
            user.click(user.workspace.panel, pick.velocity * 1.02, pick.time)
    assert bench.project.picks.locations == sorted(corners)

    workspace = user.switch_to("Line")
    user.click(workspace.map, 205, 104)
    inline = [(104, crossline) for crossline in range(201, 210)]
    np.testing.assert_allclose(shown(user), expected(bench, inline), atol=1e-4)
    user.choose("Cut", "crossline")
    assert workspace.stacks[0].title.endswith("crossline 205")
    crossline = [(inline, 205) for inline in range(101, 108)]
    np.testing.assert_allclose(shown(user), expected(bench, crossline), atol=1e-4)
    user.click(workspace.stacks[0], 106, 0.4)
    assert bench.location == (106, 205)

    user.choose("Cut", "time slice")
    user.type("Slice at", "500")
    view, everywhere = workspace.slices[0], bench.survey.locations
    level = view.display.stack.section.level
    wanted = np.array(expected(bench, everywhere))[:, 125].reshape(7, 9)
    np.testing.assert_allclose(view.amplitudes().values.T * level, wanted, atol=1e-4)
    assert view.display.field.values[2, 4] == pytest.approx(truth.at((105, 203))(0.5), rel=0.03)
    user.click(view, 203, 105)
    assert bench.location == (105, 203)
    user.type("Slice at", "5000")
    assert "within the record" in user.notice

    file_dialog += [tmp_path / "picks.csv", tmp_path / "stack.sgy"]
    user.answer(lambda dialog: (user.settle(), user.press("Export…", within=dialog)))
    user.menu("Export picks…")
    assert velpick.read_picks(tmp_path / "picks.csv").locations == sorted(corners)
    write(user, "Stack…")
    user.settle()
    samples, lines = read(tmp_path / "stack.sgy")
    assert lines == everywhere
    best = expected(bench, everywhere, "mean", truth)
    assert np.corrcoef(samples.ravel(), np.ravel(best))[0, 1] > 0.97


def test_the_files_hold_what_the_dialogs_ask_for(user, file_dialog, tmp_path):
    bench, everywhere = picked_line(user).bench, range(100, 141)
    plain = for_output(bench.project.conditioning)
    assert plain != bench.project.conditioning
    file_dialog += [tmp_path / name for name in ("nmo.sgy", "stack.sgy", "field.sgy")]

    def says(words, within):
        assert words in within.summary.text()

    write(user, "NMO-corrected gathers…", (user.press, "AGC"), (says, "no AGC"))
    steps = (says, "what is on screen"), (user.choose, "Method", "Median"), (says, "another method")
    write(user, "Stack…", *steps)
    steps = (user.choose, "Field", "Interval velocity"), (user.type, "Scale", "110")
    write(user, "Velocity field…", *steps, (user.type, "Threads", "1"))
    user.settle()
    picks = bench.field[100]
    corrected = nmo(bench.survey.conditioned(100, plain), picks, 1.5).data
    np.testing.assert_allclose(read(tmp_path / "nmo.sgy")[0][:16], corrected, atol=1e-5)
    medians = expected(bench, everywhere, "median")
    np.testing.assert_allclose(read(tmp_path / "stack.sgy")[0], medians, atol=1e-5)
    layer = interval_velocities(picks.times, picks.velocities)[1]
    assert read(tmp_path / "field.sgy")[0][0, 100] == pytest.approx(1.1 * layer, rel=1e-4)


def test_a_refused_or_cancelled_file_changes_nothing(user, file_dialog, tmp_path, gate, qtbot):
    folder = tmp_path / "work"
    folder.mkdir()
    data, field = folder / "line.sgy", picked_line(user).bench.project.picks
    file_dialog += [data, data, folder / "stack.txt", folder / "a.sgy", folder / "b.sgy"]
    gate.set()
    write(user, "NMO-corrected gathers…")
    user.settle()
    user.session.give_up_changes()
    user.open(data)
    content = data.read_bytes()

    def without_picks(dialog):
        user.press("Write…", within=dialog)
        assert "has no picks" in dialog.problem.text()
        user.type("Threads", "0", dialog)
        assert not user.find("Threads", QLineEdit, dialog).text()
        dialog.reject()

    user.answer(without_picks)
    user.menu("Stack…")
    set_picks(user, dict(field))
    nonsense = (user.type, "Dask scheduler", "not an address")
    for steps, words in (
        ((), "line.sgy was not"),
        ((), "seismic format"),
        ((nonsense,), "address"),
    ):
        write(user, "Stack…", *steps)
        user.settle()
        assert words in user.notice

    gate.clear()
    local = (user.type, "Dask scheduler", "")
    write(user, "Stack…", local, meanwhile=lambda: cancel(user, qtbot, gate))
    user.settle()
    assert "b.sgy was not written" in user.bench.notices.status.value
    assert list(folder.iterdir()) == [data]
    assert data.read_bytes() == content
