"""`--complete` and `convert --grid`."""

import json

import numpy as np
import pytest

import velpick
from tests.cli.test_line_commands import run
from tests.reference.segy_line import Written, write_line
from velpick.compute.velocity.plain_table import on_grid
from velpick.core.picks import SURFACE, Pick
from velpick.core.project.completion import Completion
from velpick.core.project.horizon import Horizon
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.io.project.file import ProjectWriter

LONG = velpick.VelocityFunction([0.1, 0.4, 0.8], [1500, 1800, 2600])
SHORT = velpick.VelocityFunction([0.4], [1890])
TIMES = np.linspace(0, 1, 501)


@pytest.fixture
def line(tmp_path):
    return write_line(tmp_path / "line.sgy")


@pytest.fixture
def picks(line):
    with velpick.open(line) as survey:
        return velpick.VelocityField({survey.locations[0]: SHORT, survey.locations[-1]: LONG})


@pytest.fixture
def table(picks, tmp_path):
    velpick.write_picks(picks, tmp_path / "picks.csv")
    return tmp_path / "picks.csv"


def saved(project, folder):
    (path := folder / "a.velpick").write_bytes(ProjectWriter().content(project, {}, folder))
    return path


def test_a_table_is_completed_only_if_asked(line, table, tmp_path):
    def deepest(*flags):
        run("field", line, "--picks", table, *flags, "-o", tmp_path / "field.sgy")
        return Written(tmp_path / "field.sgy").samples[0, -1]

    with velpick.open(line) as survey:
        end = survey.axis.t_last
    assert deepest() == pytest.approx(1890)
    assert deepest("--complete") == pytest.approx(1.05 * 2600)
    assert deepest("--complete", "--gradient", 100) == pytest.approx(2730 + 100 * (end - 0.8))
    out = tmp_path / "out.csv"
    assert "--complete" in run("convert", table, "--gradient", 100, "-o", out, status=2)
    flags = ("--complete", "--gradient", 100)
    assert "--gradient-end" in run("convert", table, *flags, "-o", out, status=2)


@pytest.mark.parametrize("followed", [False, True])
def test_an_su_export_gives_the_projects_field(line, picks, tmp_path, followed):
    first, last = picks.locations
    floor = Horizon("Floor", (first, first + 1, last), (0.3, 0.1, 0.15), followed=followed)
    sets, completion = (PickSet(velocities=picks),), Completion(True, 1400)
    project = Project(DataFile(str(line)), sets, completion=completion, horizons=(floor,))
    path = saved(project, tmp_path)
    assert json.loads(path.read_text())["format"] == 2
    run("convert", path, "--to", "su", "-o", tmp_path / "out.par")
    read = velpick.read_picks(tmp_path / "out.par", units="m")
    for at in range(first, last + 1):
        np.testing.assert_allclose(read.at(at)(TIMES), project.field_of().at(at)(TIMES), rtol=0.002)
    run("convert", path, "--no-complete", "-o", tmp_path / "out.csv")
    assert velpick.read_picks(tmp_path / "out.csv")[first].times.tolist() == [0.4]


def test_completion_that_adds_nothing_keeps_format_1(line, tmp_path):
    sets = (PickSet(velocities=velpick.VelocityField({1: LONG, 9: LONG})),)
    project = Project(DataFile(str(line)), sets, completion=Completion(True))
    assert json.loads(saved(project, tmp_path).read_text())["format"] == 1


def test_a_grid_never_looks_more_reviewed_than_its_picks():
    own, support = Pick(0.2, 1600), Pick(0.8, 2400, "automatic", SURFACE)
    cases = [[own, support], [own, Pick(0.5, 2000, "imported")], [support]]
    field = velpick.VelocityField(dict(enumerate(map(velpick.VelocityFunction.from_picks, cases))))
    origins = [{pick.origin for pick in function} for function in on_grid(field, 0.25).values()]
    assert origins == [{"manual"}, {"imported"}, {"automatic"}]


def test_a_grid_has_every_function_at_the_same_times(picks, table, tmp_path):
    run("convert", table, "--grid", 250, "-o", tmp_path / "grid.csv")
    for at, function in velpick.read_picks(tmp_path / "grid.csv").items():
        assert function.times.tolist() == [0, 0.25, 0.5, 0.75, 1.0]
        np.testing.assert_allclose(function.velocities, picks[at](function.times), rtol=1e-5)
    for step in (0, -4, 1e-6):
        assert "grid" in run("convert", table, "--grid", step, "-o", tmp_path / "a.csv", status=2)
