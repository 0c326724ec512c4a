"""The collected inputs that once gave a wrong result with no warning, run in this process."""

import runpy
from subprocess import CompletedProcess

from click.testing import CliRunner

from velpick.cli.main import main

# These do not hold yet.
OPEN0 = {
    "a_column_for_each_cdp",
    "coordinates_only_on_first_rows",
    "implausible_values",
    "locations_under_other_headings",
    "one_way_time",
    "picks_located_by_coordinates",
    "project_as_guide",
    "project_on_other_data",
    "units_stated_in_comments",
    "velf_as_written",
    "velf_continued_with_cdp_0",
    "velf_of_several_lines",
    "vfunc_pairs_on_the_heading",
    "workbook",
}


OPEN = set()


def run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code in (0, 2), result.stderr
    return CompletedProcess(arguments, result.exit_code, result.stdout, result.stderr)


def test_every_case_holds(test_data, tmp_path, monkeypatch):
    cases = runpy.run_path(str(test_data / "faults" / "cases.py"))["CASES"]
    failures = {}
    for name in cases.keys() - OPEN:
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        monkeypatch.setitem(cases[name].__globals__, "run", run)
        try:
            cases[name]()
        except AssertionError as error:
            failures[name] = str(error)
    assert failures == {}
