import csv
import json

import pytest
from click.testing import CliRunner

from velpick import VelocityField, VelocityFunction
from velpick.cli.main import main
from velpick.core.picks import Pick
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.document.project.autosave import Autosave

PLAIN = "cdp,time_ms,vrms_ft_s\n5,100,5000\n5,200,5500\n5,300,6000\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(PLAIN)
    return tmp_path


def convert(*arguments):
    return CliRunner().invoke(main, ["convert", *map(str, arguments)], catch_exceptions=False)


def test_published_tables_are_read_whole(test_data, folder):
    cases = json.loads((test_data / "picks" / "picks.json").read_text())
    assert cases
    for case in cases:
        result = convert(test_data / "picks" / case["file"], "-o", "out.csv", *case["args"].split())
        assert result.exit_code == 0, result.stderr
        _, *rows = csv.reader((folder / "out.csv").read_text().splitlines())
        assert (len({row[0] for row in rows}), len(rows)) == (case["functions"], case["picks"])
        assert list(map(str, case["one"].values())) in rows


def test_the_extension_chooses_the_format_and_assumptions_are_warnings(folder):
    assert convert("in.csv", "-o", "out.par").stderr == ""
    assert (folder / "out.par").read_text() == "cdp=5\ntnmo=0.1,0.2,0.3\nvnmo=5000,5500,6000\n"
    assert convert("out.par", "-o", "guess.csv").stderr.startswith("warning: out.par: It names no")
    assert convert("out.par", "-o", "back.csv", "--units", "ft").stderr == ""
    assert (folder / "back.csv").read_text() == PLAIN


def test_a_table_is_thinned_shifted_and_converted(folder):
    convert("in.csv", "-o", "out", "--to", "opendtect", "--thin", "--shift", -50, "--to-units", "m")
    assert (folder / "out").read_text() == "1 5 50 1524\n1 5 250 1828.8\n"


def test_columns_and_a_location_can_be_given(folder):
    convert("in.csv", "-o", "out.csv", "--columns", "-,time,velocity", "--at", "3/4")
    assert (folder / "out.csv").read_text().split()[1] == "3,4,100,5000"


def test_a_workbook_is_written_and_a_line_of_stations_is_read_from_its_sheet(folder):
    assert convert("in.csv", "-o", "out.xlsx").stderr == ""
    assert convert("out.xlsx", "-o", "back.csv", "--sheet", "velpick").stderr == ""
    assert (folder / "back.csv").read_text() == PLAIN
    (folder / "sp.csv").write_text("Line,SP,time_ms,vrms_m_s\nA,15,100,1500\nB,15.5,100,1600\n")
    convert("sp.csv", "-o", "out.csv", "--line", "B", "--station-tie", "10=100,20=120")
    assert (folder / "out.csv").read_text().split()[1:] == ["111,100,1600"]


def test_a_projects_automatic_picks_stay_marked(folder):
    function = VelocityFunction.from_picks([Pick(1, 1500, "automatic", "ab", 0.5, 12)])
    autosave = Autosave(pytest.fail)
    autosave.save(
        Project(DataFile("a.sgy")).with_picks(VelocityField({5: function})), {}, "a.velpick"
    )
    autosave.close(discard=False)
    assert convert("a.velpick", "-o", "out.csv").exit_code == 0
    assert (folder / "out.csv").read_text().split()[1] == "5,1000,1500,automatic,ab,0.5,12"
    assert "Leave out" in convert("a.velpick", "-o", "out.csv", "--units", "ft").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in.csv -o in.csv", "never replaced"),
        ("none.csv -o out.csv", "none.csv"),
        ("in.csv -o no/out.csv", "does not exist"),
        ("in.csv -o .", "folder"),
        ("in.csv -o out --to keyed", "keyed"),
        ("in.csv -o out --from handvel", "no picks as handvel"),
        ("in.csv -o out --at here", "no location"),
        ("in.csv -o out --columns cdp,depth", "depth"),
        ("in.csv -o out.xlsx --to su", "workbook's name"),
        ("in.csv -o out.xls", "End it in .xlsx"),
        ("in.csv -o out --shift nan", "finite"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(arguments, cause, folder):
    result = convert(*arguments.split())
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert result.stderr.startswith("error: ")
    assert cause in result.stderr
    assert [path.read_text() for path in folder.iterdir()] == [PLAIN]
