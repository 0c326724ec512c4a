import numpy as np
import pytest
from click.testing import CliRunner

import velpick
from tests.reference.segy_line import CDPS, EVENTS, write_line, write_table
from velpick.cli.main import main
from velpick.core.picks import Pick
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.document.project.autosave import Autosave


@pytest.fixture
def line(tmp_path):
    return write_line(tmp_path / "line.sgy")


@pytest.fixture
def pick(tmp_path):
    def run(file, *flags, status=0, name="out.csv"):
        arguments = ["pick", file, *flags, "-o", tmp_path / name]
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stderr

    return run


@pytest.mark.parametrize(
    ("flags", "cdps"),
    [((), CDPS), (("--every", 2), (11, 13, 15)), (("--at", 14, "--at", 12), (12, 14))],
)
def test_the_chosen_locations_are_picked(tmp_path, line, pick, flags, cdps):
    assert pick(line, *flags) == ""
    field = velpick.read_picks(tmp_path / "out.csv")
    assert field.locations == list(cdps)
    for function in field.values():
        events = [(pick.time, pick.velocity) for pick in function if not pick.is_support]
        assert np.array(events) == pytest.approx(np.array(EVENTS), 0.005)
        assert all((pick.confidence > 0.5) != pick.is_support for pick in function)
        assert (function.sigma > 0).all()


@pytest.mark.parametrize("flags", [("--vmin", 2000, "--vmax", 3000), ("--tmin", 700)])
def test_limits_and_the_table_are_in_the_units_of_the_data(tmp_path, pick, flags):
    pick(write_line(tmp_path / "feet.sgy", feet=True), "--at", 11, *flags)
    header, row = (tmp_path / "out.csv").read_text().splitlines()
    assert header.startswith("cdp,time_ms,vrms_ft_s")
    assert [float(cell) for cell in row.split(",")[:3]] == pytest.approx([11, 900, 2400], 0.005)


def test_a_guide_and_its_corridor_confine_the_picks(tmp_path, line, pick):
    guide = tmp_path / "guide.csv"
    guide.write_text("cdp,time_ms,vrms_m_s\n11,500,1750\n11,900,2100\n")
    pick(line, "--at", 13, "--guide", guide, "--corridor", 5)
    field = velpick.read_picks(tmp_path / "out.csv")
    assert field.locations == [13]
    assert field[13].velocities == pytest.approx([1800], 0.005)


def test_a_project_keeps_its_manual_picks(tmp_path, line, pick):
    manual = velpick.VelocityField({12: velpick.VelocityFunction([0.51], [1790])})
    autosave = Autosave(pytest.fail)
    autosave.save(Project(DataFile(str(line))).with_picks(manual), {}, tmp_path / "work.velpick")
    autosave.close(discard=True)
    pick(tmp_path / "work.velpick", "--at", 12)
    kept, added = velpick.read_picks(tmp_path / "out.csv")[12]
    assert kept == Pick(0.51, 1790)
    assert added.origin == "automatic"


def test_locations_without_picks_are_named_in_one_warning(tmp_path, pick):
    said = pick(write_line(tmp_path / "dead.sgy", dead=range(48)), "--every", 1)
    assert (
        said.count("warning: No confident picks at 2 locations (11, 12). The gather is dead") == 1
    )
    field = velpick.read_picks(tmp_path / "out.csv")
    assert [all(p.is_support for p in field[at]) for at in range(11, 16)] == [1, 1, 0, 0, 0]
    assert field[11]([time for time, _ in EVENTS]) == pytest.approx([v for _, v in EVENTS], 0.01)
    pick(tmp_path / "dead.sgy", "--alone")
    assert velpick.read_picks(tmp_path / "out.csv").locations == [13, 14, 15]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--at", 99), "no gather at CDP 99"),
        (("--every", 0), "--every"),
        (("--vmin", 3000, "--vmax", 2000), "--vmin below"),
        (("--corridor", 10), "--guide"),
        (("--tmin", 9000), "--tmin"),
    ],
)
def test_bad_flags_are_refused_and_nothing_is_written(tmp_path, line, pick, flags, message):
    assert message in pick(line, *flags, status=2)
    assert not (tmp_path / "out.csv").exists()


def test_the_guide_is_never_replaced(tmp_path, line, pick):
    before = write_table(tmp_path / "out.csv").read_text()
    pick(line, "--guide", tmp_path / "out.csv", status=2)
    assert (tmp_path / "out.csv").read_text() == before


def test_the_format_can_be_named_in_any_case(tmp_path, line, pick):
    pick(line, "--at", 12, "--to", "SU", "--units", "M", name="picks.txt")
    assert (tmp_path / "picks.txt").read_text().startswith("cdp=12\ntnmo=0.")


def test_a_missing_output_folder_is_named_before_the_data_is_read(tmp_path, pick):
    assert "nowhere does not exist" in pick(tmp_path / "no.sgy", status=2, name="nowhere/a.csv")


def test_a_workbook_marks_the_picks_as_csv_does(tmp_path, line, pick):
    for name in ("out.csv", "out.xlsx"):
        pick(line, "--at", 12, name=name)
    assert velpick.read_picks(tmp_path / "out.xlsx") == velpick.read_picks(tmp_path / "out.csv")


def test_a_projects_supporting_points_stay_marked(tmp_path, line, pick):
    support = velpick.VelocityFunction.from_picks([Pick(0.7, 2000, "automatic", "surface")])
    project = Project(DataFile(str(line))).with_picks(velpick.VelocityField({14: support}))
    autosave = Autosave(pytest.fail)
    autosave.save(project, {}, tmp_path / "work.velpick")
    autosave.close(discard=True)
    pick(tmp_path / "work.velpick", "--at", 12, "--alone")
    assert velpick.read_picks(tmp_path / "out.csv")[14] == support
