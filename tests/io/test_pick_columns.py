"""Column tables as spreadsheets and people save them."""

import csv

import pytest

from tests.flags import refused
from velpick import VelocityField, VelocityFunction, read_picks
from velpick.core.errors import PickTableError
from velpick.core.picks import Pick
from velpick.io.picks.writing import EXTRA_COLUMNS
from velpick.workflows.tables.export import ExportOptions, export_table, preview_export
from velpick.workflows.tables.importing import ImportOptions, import_table

HEADER = "cdp,time_ms,vrms_m_s\n"
ROWS = "601,690.5,1645\n601,1320,1767.25\n1701,420,1547\n"
CLEAN = HEADER + ROWS
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SPACED = ROWS.replace(",", " ")
VARIANTS = {
    "semicolons and decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "blanks and decimal commas": EUROPEAN.replace(";", "  "),
    "bars": CLEAN.replace(",", " | "),
    "separator line": "sep=;\n" + EUROPEAN,
    "title with numbers": "Line 12, 2019, 3\n,,\n" + CLEAN,
    "title of numbers": "2019,12\n" + CLEAN,
    "title like a header": "Velocity picks, time in ms\n" + CLEAN,
    "title with a quote": '"Line 12\n' + CLEAN,
    "title like a card": "HANDVEL picks\nVELF export\n" + CLEAN,
    "title and no header": "Time velocity pairs\n" + SPACED,
    "no header": ROWS,
    "banner": "########\n### Line 12\n########\n" + CLEAN + "########\n",
    "upper case": CLEAN.upper(),
    "blank rows and padding": CLEAN.replace("\n", ",,\n\n,,,,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "empty first column, no header": "".join(f",{line}\n" for line in ROWS.splitlines()),
    "old line ends": CLEAN.replace("\n", "\r"),
    "quoted lines": "".join(f'"{line}"\r\n' for line in CLEAN.splitlines()),
    "quoted decimal commas": HEADER + '601,"690,5",1645\n601,1320,"1767,25"\n1701,420,1547',
    "thousands": HEADER + '601,690.5,"1,645"\n601,"1,320","1,767.25"\n"1,701",420,"1,547"',
    "European thousands": "CDP;Zeit;Geschwindigkeit\n601;690,5;1.645\n601;1.320;1.767,25\n"
    "1.701;420;1.547",
    "spaced": "CMP;Temps;Vitesse\n601;690,5;1\xa0645\n601;1 320;1 767,25\n1 701;420;1 547",
    "seconds and km/s": "CDP,TWT [s],V (km/s)\n601,.6905,1.645\n601,1.32,1.76725\n1701,0.42,1.547",
    "comma seconds": "cdp;t;v\n601;0,6905;1645\n601;1,320;1767,25\n1701;0,420;1547",
    "other order, more columns": 'Vint,Vrms,note,T0,CDP_X,CMP No.\n1,1645,"a,\nb",690.5,5,601.000\n'
    "2,1767.25,,1320,5,601.000\n3,1547,x,420,6,1701.000\n",
    "index column": ",cdp,time,velocity\n0,601,690.5,1645\n1,601,1320,1767.25\n2,1701,420,1547",
    "unknown location name": "Station,time,velocity\n" + ROWS,
    "unknown names": "a,b,c\n" + ROWS,
    "headings of several words": "CDP No. Two-way time (ms) RMS velocity (m/s)\n" + SPACED,
    "commented header": "# picks of 2019\n# cdp, time_ms, vrms\n" + SPACED,
    "comment, other order": "# cdp vel time\n601 1645 690.5\n601 1767.25 1320\n1701 1547 420",
    "units": "CDP,Time,Velocity\n,(s),(m/s)\n601,.6905,1645\n601,1.32,1767.25\n1701,.42,1547",
    "ruled": "CDP Time Velocity\n    ms   m/s\n--- ---- ----\n" + SPACED,
    "location once": CLEAN.replace("601,1320", ",1320"),
    "location once, blanks": "601 690.5 1645\n    1320 1767.25\n1701 420 1547\n",
    "location on its own row": HEADER + "601,,\n,690.5,1645\n,1320,1767.25\n1701\n,420,1547",
    "sections": "CDP 601\n690.5 1645\n1320 1767.25\n\nCDP 1701\n420 1547\n",
    "headed": "CDP 601\ntime vel\n690.5 1645\n1320 1767.25\nCDP 1701\ntime vel\n420 1547",
    "lined up with tabs": "601\t\t690.5\t1645\n601\t\t1320\t1767.25\n1701\t420\t1547\n",
    "joined, unsorted, repeated": HEADER + "1701,420,1547\n601,1320,1767.25\n" + CLEAN,
    "sections with remarks": "# CDP 601\n690.5 1645\n1320 1767.25\n# CDP 1701 (edge)\n420 1547\n",
    "sections in words": "Velocity function at CMP No. 601, X=5000.5 Y=70\ntime,vel\n690.5,1645\n"
    "1320,1767.25\nVelocity function at CMP No. 1701, X=9000 Y=70\ntime,vel\n420,1547\n",
    "sections by station": "SP 601\n690.5 1645\n1320 1767.25\nSP: 1701\n420 1547\n",
    "sections that repeat a column": "# CDP 601\n" + SPACED.replace("1701", "# CDP 1701\n1701"),
    "sections of two lines": "CDP 601\nX=5 Y=7\n690.5 1645\n1320 1767.25\n"
    "CDP 1701\nX=9 Y=7\n420 1547",
    "title with a time": "Export time,2019\n" + CLEAN,
    "title with a year": "Two-way time picks of 2019\n" + SPACED,
    "title with a range": "CDP 601 to 1701\nLine 12\n" + CLEAN,
    "CDP in its cells": HEADER + ROWS.replace("601", "CDP 601").replace("1701", "CDP 1701"),
    "one line, by shot point": "Line,SP,Time,Vrms\n" + "".join(f"L1,{r}\n" for r in ROWS.split()),
    "latest first": HEADER + "".join(f"{row}\n" for row in ROWS.split()[::-1]),
    "ProMAX": "Table 12 of 3 May 2019, by a user\n\n  CDP  X_COORD  Y_COORD  TIME  VEL_RMS\n"
    "------\n  601  5000.5  70.0  690.5  1645\n  1320  1767.25\n  1701  9000  70  420  1547\n",
    "ProMAX with no header": "-----\n601 5000.5 70 690.5 1645\n1320 1767.25\n1701 9000 70 420 1547",
    "a column for each CDP": "Time (ms),601,1701\n420,,1547\n690.5,1645,\n1320,1767.25\n",
    "a named column for each CDP": "Picks\nTWT;Vrms CDP 601 (m/s);Vrms CDP 1701 (m/s);Horizon\n"
    "420;-;1547;A\n690,5;1645;-;B\n1320;1767,25;-;C\n",
    "columns parted by blanks": "# Time (s) CDP 601 CDP 1701\n0.42 NaN 1547\n0.6905 1645 NaN\n"
    "1.32 1767.25 NaN\n",
    "two columns for each CDP": "CDP 601,,CDP 1701,\nTime,Vrms,Time,Vrms\n690.5,1645,420,1547\n"
    "1320,1767.25,,\n",
    "two numbered columns for each CDP": "T601,V601,T1701,V1701\n690.5,1645,420,1547\n1320,1767.25",
    "a row for each CDP": "CDP,420,690.5,1320\n601,,1645,1767.25\n1701,1547,,\n",
    "a matrix with no corner": ",601,1701\n420,,1547\n690.5,1645,\n1320,1767.25,\n",
    "comments and a footer": CLEAN.replace("1645", "1645,# sea floor") + "# 1,2,3\nEnd of picks\n",
}


@pytest.fixture
def table(tmp_path):
    return tmp_path / "picks.csv"


def as_clean(path, **options):
    return preview_export(import_table(path, ImportOptions(**options)).field).text


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_same_picks(name, table):
    table.write_bytes(VARIANTS[name].encode())
    assert as_clean(table) == CLEAN


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_the_encoding_changes_nothing(encoding, table):
    table.write_bytes(("Ligne côtière\n" + EUROPEAN).encode(encoding))
    assert as_clean(table) == CLEAN


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (HEADER + '5,690,"1,645"\n5,"1,320","1,767"\n', "5,690,1645\n5,1320,1767\n"),
        ("cdp;time_ms;v\n5;690;1.645\n5;1.320;1.767\n", "5,690,1645\n5,1320,1767\n"),
        ("cdp;time_s;v\n5;1,320;1767\n", "5,1320,1767\n"),
        ("cdp;time_ms;v\n5;162,269;265,456\n", "5,162.269,265.456\n"),
        (
            "cdp;time_ms;v\n5;24,538;132,567\n5;162,269;265,456\n",
            "5,24.538,132.567\n5,162.269,265.456\n",
        ),
        (HEADER + "5,24.538,132.567\n5,690,300\n", "5,24.538,132.567\n5,690,300\n"),
    ],
)
def test_three_digits_after_a_mark_are_read_the_plausible_way(text, rows, table):
    table.write_text(text)
    assert as_clean(table) == HEADER + rows


@pytest.mark.parametrize(
    "heading", ["vrms_ft_s", "Vel (ft/sec)", "V [feet per second]", "VRMS_FPS"]
)
def test_feet_are_known_by_their_heading(heading, table):
    table.write_text(f"ILINE_NO,XLINE_NO,time_ms,{heading}\n3,4,500,5000\n")
    field = read_picks(table)
    assert (field.units, field[3, 4](0.5)) == ("ft", 1524)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "601,1320,1800\n", "Line 5: CDP 601 has two velocities at 1320 ms.* line 3"),
        (CLEAN + "1701,900,5,1600\n", "Line 5: it has 4 columns.*decimal commas"),
        (CLEAN + "1701,900\n", "Line 5: a velocity is missing"),
        (CLEAN + "1701,n/a,1600\n", "Line 5: the time 'n/a'"),
        (CLEAN + "1701,900,-999.25\n", "Line 5: the velocity -999.25 is not above zero"),
        (CLEAN + "1701,-4,1500\n", "Line 5: the time -4 is negative"),
        (CLEAN + "1701,900,1.6\n", "km/s"),
        (HEADER + ",100,1500\n" + ROWS, "Line 2: this pick is not located"),
        ("601 690 1645\n701 420 1547\n701 900", "Line 3: it has 2 columns"),
        ("601,x,1645\n601,900,1700\n601,990,1750\n", "Line 1: the time 'x'"),
        ("cdp,time_ms,vint_m_s\n" + ROWS, "known to be the RMS velocity"),
        ("cdp,depth,velocity\n" + ROWS, "known to be the time"),
        ("cdp,one-way time,velocity\n" + ROWS, "known to be the time. It has one-way time"),
        ("cdp,Time OWT (ms),velocity\n" + ROWS, "It has one-way time"),
        ("cdp,time,Ave. velocity\n" + ROWS, "It has average velocity"),
        ("Time OWT (ms),601,605\n400,1800,1900\n", "It has one-way time"),
        ("#FUNCTION_TYPE = TVavg\n" + CLEAN, "holds average velocity"),
        ("Time,601,601\n400,1800,1900\n800,2000,2100\n", "backwards"),
        ("Time 601 605\n400 1800 1900\n800 2000\n", "Line 3: it has 2 columns"),
        ("X,Y,time,vel\n5,6,400,1800\n7,8,400,1900\n", "X and Y, which needs the seismic data"),
        ("SP,time,vel\n5.5,400,1800\n", "--station-tie"),
        ("cdp,time,vel a,vel b\n1,500,1500,1600\n", "More than one"),
        ("inline,time,vel\n" + ROWS, "only one of inline and crossline"),
        ("line,cdp,time,vel\nA,1,500,1500\nB,1,600,1600\n", "several seismic lines"),
        ("1 2 3 500 1500\n", "--columns"),
        ("pick,time,velocity\n1,500,1500\n2,900,1600\n", "--at"),
        (CLEAN + "#REF!,900,1600\n", "Line 5: the location '#REF!'"),
        (CLEAN + "#####,900,1600\n", "Line 5: the location '#####'"),
        (CLEAN + "1701,900,1e30\n", "Line 5: 1e.30 is no time or velocity"),
        (HEADER, "no picks"),
        pytest.param("1," * 10_000, "too long", id="long line"),
    ],
)
def test_what_cannot_be_known_is_refused_with_its_cause(text, cause, table):
    table.write_text(text)
    with refused(PickTableError, cause):
        read_picks(table)


def test_the_user_can_map_the_columns(table):
    table.write_text("1645 9 9 601 690.5\n1767.25 9 9 601 1320\n1547 8 8 1701 420\n")
    assert as_clean(table, columns=("velocity", None, None, "cdp", "time")) == CLEAN
    for columns in ("velocity,-,-,cdp,time", ["velocity", None, "-", "CDP", "time"]):
        field = read_picks(table, None, "m", "ms", None, columns=columns)
        assert preview_export(field).text == CLEAN


def test_extra_columns_are_written_and_what_belongs_to_a_pick_comes_back(table):
    picks = [
        Pick(1, 1524, "manual", '=HYPERLINK("x")'),
        Pick(2, 3048, "automatic", "ab", 0.75, 3.048),
    ]
    field = VelocityField({5: VelocityFunction.from_picks(picks)}, "ft")
    export_table(field, table, ExportOptions(columns=tuple(EXTRA_COLUMNS)))
    first, second = csv.DictReader(table.read_text().splitlines())
    assert first["measure"] == '\'=HYPERLINK("x")'
    assert (first["depth_ft"], first["x_ft"], first["confidence"]) == ("2500", "", "")
    assert (second["vint_ft_s"], second["sigma_ft_s"]) == ("13228.8", "10")
    assert read_picks(table) == field
