"""Pick tables as Excel workbooks."""

import subprocess
import sys
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from tests.damage import damaged
from tests.flags import refused
from tests.seismic_files import su_bytes
from tests.workbooks import write_workbook
from velpick import VelocityField, VelocityFunction, read_picks, write_picks
from velpick.core.errors import OutputError, PickTableError
from velpick.core.picks import Pick
from velpick.io.picks.workbook import is_table
from velpick.workflows.tables.export import (
    ExportOptions,
    export_table,
    preview_export,
    write_table_text,
)
from velpick.workflows.tables.importing import ImportOptions, import_table

HEADER = ["cdp", "time_ms", "vrms_m_s"]
ROWS = [[601, 690.5, 1645], [601, 1320, 1767.25], [1701, 420, 1547]]
TABLE = [HEADER, *ROWS]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in TABLE)
FIELD = VelocityField({5: VelocityFunction.from_picks([Pick(0.4, 1800, "imported")])})
SHEET = "xl/worksheets/sheet1.xml"
VARIANTS = {
    "a title and a margin": {"S": [["Line 12, 2019"], [], *([None, *row] for row in TABLE)]},
    "numbers as text": {"S": [[str(cell).replace(".", ",") for cell in row] for row in TABLE]},
    "merged locations": {"S": [HEADER, ROWS[0], [None, *ROWS[1][1:]], ROWS[2]]},
    "notes with numbers first": {"Notes": [["Fold", 30, 60]], "Picks": TABLE},
    "a hidden sheet": {"Old": [HEADER, [1, 2, 3000]], "Picks": TABLE},
    "remarks": {"S": [[*HEADER, "note"], *([*row, '"sea\nfloor" 1 2'] for row in ROWS)]},
    "a formula beside the picks": {"S": [[*HEADER, "vint"], *([*row, "=C2*2"] for row in ROWS)]},
    "whole lines in one column": {"S": [[line] for line in CLEAN.splitlines()]},
    "a column for each CDP": {
        "S": [["Time (ms)", 601, 1701], [420, None, 1547], [690.5, 1645], [1320, 1767.25]]
    },
}


@pytest.fixture
def book(tmp_path):
    return tmp_path / "picks.xlsx"


def as_clean(path, **options):
    return preview_export(import_table(path, ImportOptions(**options)).field).text


def rewrite(path, change, member=SHEET):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_same_picks(name, book):
    assert as_clean(write_workbook(book, VARIANTS[name], hidden=["Old"])) == CLEAN


def test_a_workbook_is_known_by_its_content_and_read_beyond_its_stated_extent(book):
    rewrite(write_workbook(book, {"S": TABLE}), lambda xml: xml.replace(b"A1:C4", b"A1:C2"))
    renamed = book.rename(book.with_suffix(".dat"))
    assert (is_table(renamed), as_clean(renamed)) == (True, CLEAN)
    book.write_text(CLEAN)
    assert as_clean(book) == CLEAN


def test_one_of_several_sheets_of_picks_is_asked_for(book):
    write_workbook(book, {"First": [HEADER, [1, 500, 1500]], "Final": TABLE})
    with refused(PickTableError, "First, Final. Choose one with --sheet"):
        read_picks(book)
    with refused(PickTableError, "no sheet Last. Choose from First, Final"):
        read_picks(book, sheet="Last")
    assert preview_export(read_picks(book, sheet="final")).text == CLEAN


def test_a_formula_gives_its_saved_result(book):
    write_workbook(book, {"S": [HEADER, [5, 400, "=900*2"]]})
    with refused(PickTableError, "Line 2: the velocity is a formula whose result was not saved"):
        read_picks(book)
    rewrite(book, lambda xml: xml.replace(b"</f><v />", b"</f><v>1800</v>"))
    rewrite(book, lambda xml: xml.replace(b"</f><v></v>", b"</f><v>1800</v>"))
    assert read_picks(book) == FIELD


@pytest.mark.parametrize(
    "row", [[601, date(2020, 1, 4), 1800], [601, 1400, True], ["#REF!"] * 3, ["=A2", 1400, 1800]]
)
def test_a_cell_that_is_no_number_is_refused_with_its_row(row, book):
    with refused(PickTableError, "Line 5: "):
        read_picks(write_workbook(book, {"S": [*TABLE, row]}))


def test_numbers_are_written_as_numbers_and_text_as_text(book):
    measures = ['=HYPERLINK("x")', "#N/A", "007"]
    picks = [Pick(time, 1500.5, "manual", name) for time, name in enumerate(measures, 1)]
    field = VelocityField({5: VelocityFunction.from_picks(picks)})
    export_table(field, book, ExportOptions("csv", columns=("origin", "measure")))
    _, *rows = load_workbook(book).active.iter_rows()
    assert [cell.value for cell in rows[0][:3]] == [5, 1000, 1500.5]
    assert [(row[4].value, row[4].data_type) for row in rows] == [(name, "s") for name in measures]
    assert read_picks(book) == field


def test_any_table_under_a_workbooks_name_is_a_workbook(book):
    write_table_text("cdp,mute\n5,top\n", book, ())
    assert list(load_workbook(book).active.values) == [("cdp", "mute"), (5, "top")]


def test_a_workbook_replaces_a_workbook_but_never_seismic_data(book):
    write_picks(FIELD, write_workbook(book, {"S": TABLE}))
    assert read_picks(book) == FIELD
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("line.su", su_bytes())
    for content in (book.read_bytes(), su_bytes()):
        book.write_bytes(content)
        with pytest.raises(OutputError, match="never replaced"):
            write_picks(FIELD, book)
        assert (book.read_bytes(), is_table(book)) == (content, False)


def test_text_tables_do_not_load_openpyxl(tmp_path):
    (tmp_path / "in.csv").write_text(CLEAN)
    code = (
        "import sys, velpick; velpick.write_picks(velpick.read_picks('in.csv'), 'out.csv');"
        "sys.exit('openpyxl' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == 0


@pytest.mark.filterwarnings("ignore:.*(one in another unit|look like ft/s)")
@settings(max_examples=15)
@given(
    st.dictionaries(st.integers(0, 20_000_000), st.integers(100_000, 8_000_000), min_size=1),
    st.sampled_from(["m", "ft"]),
)
def test_untouched_picks_pass_through_a_workbook(book, picks, units):
    rows = [f"5,{time / 1000:.12g},{picks[time] / 1000:.12g}\n" for time in sorted(picks)]
    text = "".join([f"cdp,time_ms,vrms_{units}_s\n", *rows])
    write_table_text(text, book, ())
    assert as_clean(book) == text


@settings(max_examples=40)
@given(st.data(), st.sampled_from([None, SHEET, "xl/workbook.xml", "xl/styles.xml"]))
def test_a_damaged_workbook_gives_picks_or_a_message(book, data, member):
    write_workbook(book, {"S": TABLE})
    if member is None:
        book.write_bytes(book.read_bytes()[: data.draw(st.integers(0, 4000))])
    else:
        rewrite(book, lambda xml: data.draw(damaged(xml)), member)
    try:
        outcome = import_table(book).field.pick_count > 0
    except PickTableError as error:
        outcome = book.name in str(error)
    assert outcome
