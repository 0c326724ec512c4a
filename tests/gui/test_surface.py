"""Refitting, fitting and writing in depth, from the window."""

import numpy as np
import pytest
import segyio
from PyQt6.QtTest import QTest

from tests.gui.driver import LEFT
from tests.gui.lines import automatic, open_synthetic, picked_line, scaled, set_picks
from tests.gui.test_line import write
from velpick.core.picks import Pick, VelocityFunction


def test_one_key_refits_around_a_manual_pick_and_one_undoes_it(user):
    open_synthetic(user)
    truth, places = user.bench.survey.truth, user.bench.survey.locations[::4]
    functions = {at: automatic(truth.at(at), 0.9) for at in places}
    at, beside, far = places[2], places[3], places[-1]
    *others, last = functions[at]
    manual = Pick(last.time, 1.05 * last.velocity)
    set_picks(user, functions | {at: VelocityFunction.from_picks([*others, manual])})
    before = user.bench.project.picks
    user.key("R")
    after = user.bench.project.picks
    assert manual in after[at].picks
    assert after[beside](last.time) > 1.03 * before[beside](last.time)
    assert after[far](last.time) == pytest.approx(before[far](last.time), rel=0.01)
    user.key("Ctrl+Z")
    assert user.bench.project.picks == before


def test_a_refit_with_no_picks_of_both_kinds_says_so(user):
    before = picked_line(user).bench.project
    user.key("R")
    assert user.bench.project == before
    assert "automatic" in user.notice


def test_a_fit_becomes_a_new_set(user):
    open_synthetic(user)
    truth, places = user.bench.survey.truth, user.bench.survey.locations[::3]
    factors = np.random.default_rng(0).normal(1, 0.015, len(places))
    set_picks(user, {at: scaled(truth.at(at), f) for at, f in zip(places, factors, strict=True)})
    before = user.bench.project

    def reply(dialog):
        user.type("Stiffness", "20", within=dialog)
        assert dialog.draft.preview.fitted.stiffness == 20
        QTest.mouseClick(user.find("Add as a new set", within=dialog), LEFT)

    user.answer(reply)
    user.key("Shift+F")
    project = user.bench.project
    assert project.active == f"{before.active} fitted"
    assert before.pick_sets[0] in project.pick_sets
    fitted, noisy = (
        np.std([picks[at](1.0) / truth.at(at)(1.0) for at in places])
        for picks in (project.picks, before.picks)
    )
    assert fitted < 0.6 * noisy


def test_a_stack_is_written_in_depth(user, tmp_path, file_dialog):
    picked_line(user)
    file_dialog.append(tmp_path / "depth.sgy")
    write(user, "Stack…", (user.type, "Depth step", "5"))
    user.settle()
    with segyio.open(tmp_path / "depth.sgy", ignore_geometry=True) as file:
        assert b"DEPTH DOMAIN" in file.text[0]
        assert file.samples[1] == 5
