"""Files that release 0.1.0 wrote. Every later release opens them whole."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import velpick
from tests import format_1
from velpick.core.progress import Monitor
from velpick.document.base.view_state import from_view
from velpick.document.project.autosave import Autosave, find_unsaved_work
from velpick.document.session.open_data import open_data
from velpick.io.project.file import read_project

FIXTURES = Path(__file__).parent / "fixtures"


def gather_of(project, location):
    """As the window opens it, which must not have to leave anything out."""
    opened = open_data(project.data, project, Monitor())
    with opened.survey as survey:
        assert (opened.project, opened.notes) == (project, ())
        return survey.conditioned(location, project.conditioning)


def test_a_project_on_a_model():
    stored = read_project(FIXTURES / "format-1.velpick")
    assert (stored.project, stored.notes) == (format_1.ON_A_MODEL, ())
    assert gather_of(stored.project, 110).fold == 11


def test_its_view():
    view = read_project(FIXTURES / "format-1.velpick").view
    assert {name: view[name] for name in format_1.PLAIN_VIEW} == format_1.PLAIN_VIEW
    for name, settings in format_1.SETTINGS_IN_VIEW.items():
        assert from_view(type(settings), view[name]) == settings


def test_saving_it_again_loses_nothing(tmp_path):
    path = shutil.copy(FIXTURES / "format-1.velpick", tmp_path)
    autosave, stored = Autosave.open(path, pytest.fail)
    autosave.save(stored.project, stored.view)
    autosave.close(discard=True)
    again = read_project(path)
    assert (again.project, again.view) == (format_1.ON_A_MODEL, stored.view)


def test_a_project_on_a_file(tmp_path):
    data = format_1.write_survey(tmp_path / "survey.sgy")
    stored = read_project(shutil.copy(FIXTURES / "format-1-file.velpick", tmp_path))
    assert (stored.project, stored.notes) == (format_1.on_a_file(data), ())
    assert stored.view == {"location": [1, 21]}
    gather = gather_of(stored.project, (0, 21))
    assert (gather.fold, gather.dt, gather.t_first) == (48, 0.002, 0.02)
    assert gather.data[0, :3].tolist() == [-50, -37, -24]
    np.testing.assert_allclose(gather.offsets[:2] / format_1.FOOT, [100, 150])


def test_a_recovery_file_whose_data_has_moved(home):
    folder = home / "data" / "recovery"
    folder.mkdir(parents=True)
    shutil.copy(FIXTURES / "format-1-recovery.velpick", folder)
    data = format_1.write_survey(folder.parent / "renamed.sgy")
    [work] = find_unsaved_work()
    assert (work.title, work.pick_count) == ("format-1-file.velpick", 4)
    autosave, stored = work.resume(pytest.fail)
    autosave.close(discard=True)
    assert (stored.project, stored.view) == (format_1.unsaved(data), {"location": [1, 20]})
    assert autosave.path.name == "format-1-file.velpick"


def test_a_table_with_every_column():
    assert velpick.read_picks(FIXTURES / "format-1.csv") == format_1.PICKS_3D
