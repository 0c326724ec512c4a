"""Files that release 0.2.0 wrote. Every later release opens them whole."""

import shutil

import pytest

import velpick
from tests import format_2
from tests.test_format_1 import FIXTURES
from velpick.core.progress import Monitor
from velpick.document.base.view_state import from_view
from velpick.document.project.autosave import Autosave, find_unsaved_work
from velpick.document.session.open_data import open_data
from velpick.io.line.horizons import read_horizons
from velpick.io.line.mutes import read_mutes
from velpick.io.project.file import read_project
from velpick.io.statics_table import read_statics
from velpick.workflows.survey import open_survey


@pytest.fixture
def first_shot(tmp_path):
    return format_2.write_shots(tmp_path / "shots")[0]


@pytest.fixture
def path(first_shot, tmp_path):
    return shutil.copy(FIXTURES / "format-2.velpick", tmp_path)


def test_a_project_with_every_feature(path, first_shot):
    stored = read_project(path)
    project = stored.project
    assert (project, stored.notes) == (format_2.on_shots(first_shot), ())
    assert project.review_of().is_signed(6, project.picks)
    assert stored.view["location"] == 6
    for name, settings in format_2.VIEW.items():
        assert from_view(type(settings), stored.view[name]) == settings


def test_its_picks_lie_at_the_same_gathers(path):
    project = read_project(path).project
    opened = open_data(project.data, project, Monitor())
    with opened.survey as survey:
        assert (opened.project, opened.notes) == (project, ())
        assert survey.locations == list(range(1, 21))
        gather = survey.gather(6)
    assert gather.trace_numbers.tolist() == [17, 37]
    assert gather.offsets.tolist() == [175, 75]
    assert gather.data[:, 0].tolist() == [-32, 42]


def test_saving_it_again_loses_nothing(path, first_shot):
    autosave, stored = Autosave.open(path, pytest.fail)
    autosave.save(stored.project, stored.view)
    autosave.close(discard=True)
    again = read_project(path)
    assert (again.project, again.view) == (format_2.on_shots(first_shot), stored.view)
    assert again.document["format"] == 2


@pytest.mark.parametrize("name", ["format-2-recovery", "format-2-large"])
def test_a_recovery_file_whose_data_has_moved(home, name):
    folder = home / "data" / "recovery"
    folder.mkdir(parents=True)
    for file in FIXTURES.glob(f"{name}.*"):
        shutil.copy(file, folder)
    first_shot = format_2.write_shots(folder.parent / "moved")[0]
    [work] = find_unsaved_work()
    assert (work.title, work.pick_count) == ("format-2.velpick", 8)
    autosave, stored = work.resume(pytest.fail)
    autosave.close(discard=True)
    assert (stored.project, stored.view) == (format_2.unsaved(first_shot), {"location": 14})


@pytest.mark.parametrize("name", ["format-2.csv", "format-2.xlsx"])
def test_a_pick_table_with_every_column(name):
    assert velpick.read_picks(FIXTURES / name) == format_2.PICKS


def test_the_tables_of_statics():
    assert read_statics(FIXTURES / "format-2-statics.csv", "ft") == format_2.STATICS
    by_number = read_statics(FIXTURES / "format-2-statics-by-number.csv", "m")
    assert by_number == format_2.STATICS_BY_NUMBER


def test_the_tables_of_horizons_and_mutes(first_shot):
    with open_survey(format_2.on_shots(first_shot).data) as survey:
        data = survey.geometry, survey.axis, "ft"
    horizons, notes = read_horizons(FIXTURES / "format-2-horizons.csv", *data)
    assert (tuple(horizons), notes) == (format_2.HORIZONS, [])
    mutes = read_mutes(FIXTURES / "format-2-mutes.csv", *data, 1)
    assert (mutes.top, mutes.inner, mutes.notes) == (format_2.TOP_MUTES, format_2.INNER_MUTES, ())
