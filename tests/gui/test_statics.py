"""Statics in the window: the search and its evidence, the switch, tables and the datum."""

import numpy as np
import segyio
from land_cases import LandSurvey
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QPlainTextEdit

from velpick.gui.statics.review_dialog import ReviewDialog
from velpick.gui.views.panel_view import PanelView


def open_land(user, folder, **options):
    model = LandSurvey(22, **options)
    user.open(model.write(folder / "land.sgy"))
    user.bench.edit("Pick", user.bench.project.with_picks(model.truth()))
    user.press("Statics")
    return user


def review_of(user):
    shown = [each for each in user.window.findChildren(ReviewDialog) if each.isVisible()]
    return shown[0] if shown else None


def search(user):
    said = []

    def find(dialog):
        user.type("Largest shift", "36", dialog)
        said.append(dialog.summary.text())
        user.press("Find", within=dialog)

    user.answer(find)
    user.press("Find residual statics…")
    assert "each by up to 36 ms. It needs up to" in said[0]
    return review_of(user)


def samples(user):
    return user.bench.gather.value.section.traces


def test_statics_are_reviewed_accepted_switched_and_exchanged(user, tmp_path, file_dialog):
    open_land(user, tmp_path, cmps=32)
    before, raw = user.bench.project, samples(user)
    review = search(user)
    assert "On times that were not fitted" in review.summary.text()
    assert not review.warnings.isVisible()
    plain, aligned = (np.square(stack.traces).sum() for stack in review.draft.stacks)
    assert aligned > 2 * plain
    user.press("Cancel", within=review)
    assert user.bench.project is before

    user.menu("Review the statics found…")
    user.press("Accept", within=review_of(user))
    statics = user.bench.project.conditioning.statics
    assert review_of(user) is None
    assert 0.006 < statics.rms < 0.018
    assert not np.array_equal(samples(user), raw)
    user.key("Shift+T")
    assert np.array_equal(samples(user), raw)
    user.press("Use the residual statics")
    assert user.bench.project.conditioning.active_statics is statics

    file_dialog.extend([tmp_path / "statics.csv"] * 3)
    user.menu("Export statics…")
    user.menu("Remove the residual statics")
    user.menu("Import statics…")
    assert user.bench.project.conditioning.statics == statics
    (tmp_path / "statics.csv").write_text("kind,x_m,y_m,static_ms\nsource,5,5,1\n")
    user.menu("Import statics…")
    assert "of another survey" in user.notice
    user.key(*["Ctrl+Z"] * 5)
    assert user.bench.project == before


def test_a_map_of_statics_that_do_not_help_is_not_accepted_by_enter(user, tmp_path):
    review = search(open_land(user, tmp_path, cmps=8, inlines=4, statics=0))
    assert "do not help" in review.warnings.text()
    assert [plot.title for plot in review.stations] == [
        "Source statics (ms)",
        "Receiver statics (ms)",
    ]
    assert (review.go.text(), review.go.isDefault()) == ("Accept anyway", False)
    before = user.bench.project
    QTest.keyClick(review, Qt.Key.Key_Return)
    assert user.bench.project is before


def test_the_panel_and_the_exports_say_their_datum(user, tmp_path, file_dialog):
    open_land(user, tmp_path, cmps=8, statics=0, hills=20)
    panel = user.workspace.findChild(PanelView)
    assert "datum" not in panel.title
    user.press("Elevation statics")
    user.type("Flat datum", "420")
    user.type("Replacement", "1500")
    assert panel.title.endswith("floating datum")
    user.press("Elevation statics")
    user.press("Elevation statics")
    assert user.bench.project.conditioning.datum == 420

    def export(dialog):
        user.settle()
        assert ",floating," in dialog.findChild(QPlainTextEdit).toPlainText()
        user.press("Move to the flat datum", within=dialog)
        assert ",flat,420.00" in dialog.findChild(QPlainTextEdit).toPlainText()
        user.choose("Format", "Seismic Unix (sunmo)", dialog)
        assert "flat datum at 420 m" in dialog.warnings.text()
        dialog.reject()

    def write(dialog):
        user.press("Move to the flat datum", within=dialog)
        user.press("Write…", within=dialog)

    seen = user.answer(export)
    user.key("Ctrl+E")
    assert seen
    file_dialog.append(tmp_path / "stack.sgy")
    user.answer(write)
    user.menu("Stack…")
    with segyio.open(tmp_path / "stack.sgy", ignore_geometry=True) as file:
        assert b"flat datum at 420 m" in file.text[0]


def test_a_model_has_no_elevations(demo):
    demo.press("Statics")
    demo.press("Elevation statics")
    assert "no source or receiver elevations" in demo.notice
    assert demo.bench.project.conditioning.datum is None
