import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.damage import damaged
from tests.flags import refused
from velpick import (
    VelocityField,
    VelocityFunction,
    VelpickError,
    VelpickWarning,
    read_picks,
    write_picks,
)
from velpick.core.errors import PickTableError
from velpick.core.units import METRES_PER
from velpick.io.picks import WRITABLE_FORMATS
from velpick.workflows.tables.export import preview_export
from velpick.workflows.tables.importing import ImportOptions, import_table

WRITABLE = [entry.name for entry in WRITABLE_FORMATS]
TIMES = [0, 690, 1320, 2180, 3460, 10020, 12500]
SPEEDS = [1500, 1645, 1767, 9988, 10306, 12887, 23000]
CLEAN = "cdp,time_ms,vrms_m_s\n7,500,1500\n7,10200,12000\n9,800,1700\n"
SAMPLES = {
    "su": "cdp=7,9\ntnmo=0.5,10.2\nvnmo=1500,12000\ntnmo=0.8\nvnmo=1700\n",
    "su script": "#!/bin/sh\n# tnmo=9\nsunmo <in.su cdp=7,9 \\\n#=1,2\n tnmo=0.5, \\\n10.2,10.2 "
    'vnmo="1500, 12000,12000" \\\n tnmo=.8 vnmo=1.7e3 smute=2 > out.su\nexit 0\n',
    "su blocks": "cdp=9\ntnmo=0.8\nvnmo=1700\n\ncdp=7\ntnmo=10.2,0.5\nvnmo=12000,1500\necho 3\n",
    "su-q": "C_SU_SETID,Q\nC_SU_NAMES\nC_SU_ID,cdp,tnmo,vnmo,tnmo,vnmo\nQ,7,500,1500,10200,12000\n"
    "Q,9,800,1700,,\n",
    "su-q seconds": "C_SU_NAMES\nC_SU_ID,numa,cdp,vnmo,tnmo,eta,vnmo,tnmo,eta\n"
    "Q,1,7,1500,0.5,0,12000,10.2,0\nQ,1,9,1700,0.8,0\n",
    "handvel": "HANDVEL 7\n500     1500    10200   12000\nHANDVEL 9\n800     1700\n",
    "handvel right": "* HANDVEL 3\nHANDVEL        7      12\n     500    1500\n* note\n"
    "   10200   12000       0       0\n*HANDVEL 8\nhandvel\t9\t12\n800\t1700\nEND\n",
    "handvel touching": "HANDVEL 00000007\n500.00001500.00010200.0012000.00\nHANDVEL 9\n"
    + "800     1700".ljust(72)
    + "00000040\n",
    "vfunc": "VFUNC   1       7\n500     1500    10200   12000\nVFUNC 1 9\n800 1700\n",
    "handvel with picks on the heading": "HANDVEL 7 500 1500\n10200 12000\nHANDVEL 9 800 1700\n",
    "handvel with coordinates": "HANDVEL 7 500000 6000000\n500 1500 10200 12000\n"
    "HANDVEL 9 500050 6000000\n800 1700\n",
    "vfunc with picks on the heading": "VFUNC 1 7 500 1500\n10200 12000\nVFUNC 1 9 800 1700\n",
    "velf continued with CDP 0": "VELF          7       500 1500\nVELF          0     1020012000\n"
    "SPNT          9\nVELF          0    0  800 1700\n",
    "keyed with two picks a line": "CDP=7 TIME=500 VEL=1500 TIME=10200 VEL=12000\n"
    "CDP=9 TIME=800 VEL=1700\n",
    "seaview 2D": "# SeaView 2D velocity function \n# Columns: bin time[ms] velocity[m/s]\n"
    "7 500,0 1500,0\n7 10200,0 12000,0\n9 800,0 1700,0\n",
    "vfunc one number": "Line 5\nVFUNC 7\n500 1500 10200 12000\nVFUNC 9\n800 1700\n",
    "velf": "LINE A\nSPNT          7\n"
    "VELF          7       500 1500\nVELF                1020012000\n"
    "SPNT          9\nVELF                  800 1700    0    0\n",
    "keyed": "DESC=time = 3 vel = 4\nPKEYNAME=CDP\n CDP= 9.0\n  TIME=  800.00  VEL= 1700.00\n"
    " CDP= 7.0\n  TIME=500.00 VEL=1500\n  TIME=10200.00  VEL=12000.00\n",
    "opendtect": "1\t7\t500\t1500\n1\t7\t10200\t12000\n1\t9\t800\t1700\n",
    "seaview": "# first pass\n7 500 1500\n7 10200 12000\n# next\n9 800 1700\n",
    "csv": CLEAN,
}


@pytest.fixture
def table(tmp_path):
    return tmp_path / "picks.txt"


def field_at(locations, units="m"):
    metres = METRES_PER[units]
    functions = {
        at: VelocityFunction(np.divide(TIMES[skip:], 1000), np.multiply(SPEEDS[skip:], metres))
        for skip, at in enumerate(locations)
    }
    return VelocityField(functions, units)


@pytest.mark.parametrize("name", SAMPLES)
def test_each_layout_is_recognised_and_gives_the_same_picks(name, table):
    table.write_text(SAMPLES[name])
    imported = import_table(table)
    assert imported.format == name.split()[0]
    assert preview_export(imported.field).text == CLEAN


@pytest.mark.parametrize("units", ["m", "ft"])
@pytest.mark.parametrize(
    ("name", "locations"),
    [(name, [-3, 0, 601, 12345678]) for name in WRITABLE]
    + [
        (name, [(1, 5), (1, 10001), (1234567, 5)])
        for name in ("csv", "xlsx", "vfunc", "opendtect", "seaview")
    ],
)
def test_a_written_table_reads_back_exactly(name, locations, units, table):
    field = field_at(locations, units)
    write_picks(field, table, name)
    back = read_picks(table, units=units)
    assert (back.locations, back.units) == (locations, units)
    for location in locations:
        np.testing.assert_array_equal(back[location].times, field[location].times)
        np.testing.assert_array_equal(back[location].velocities, field[location].velocities)


@pytest.mark.filterwarnings("ignore:.*(one in another unit|look like ft/s)")
@given(
    st.dictionaries(st.integers(0, 20_000_000), st.integers(100_000, 30_000_000), min_size=1),
    st.sampled_from(["m", "ft"]),
)
def test_untouched_picks_come_out_as_they_went_in(table, picks, units):
    rows = [
        f"5,{time / 1000:.12g},{picks[time] / 1000:.12g}" for time in sorted(picks) if time % 7 == 0
    ]
    text = "\n".join([f"cdp,time_ms,vrms_{units}_s", *rows, "5,25000,9000.1", ""])
    table.write_text(text)
    write_picks(read_picks(table), table, "su")
    write_picks(read_picks(table, units=units), table, "csv")
    assert table.read_text() == text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("su", "cdp=601\ntnmo=2.18,3.46,10.02,12.5\nvnmo=9988,10306,12887,23000\n"),
        ("handvel", "HANDVEL 601\n2180    9988    3460    10306   10020   12887   12500   23000\n"),
        (
            "vfunc",
            "VFUNC   1       601\n2180    9988    3460    10306   10020   12887   12500   23000\n",
        ),
        ("velf", "SPNT        601\nVELF        601    0 2180 9988 34601030610020128871250023000\n"),
        (
            "seaview",
            "# SeaView 2D velocity function\n# Columns: cmp time[ms] velocity[m/s]\n"
            "601 2180 9988\n601 3460 10306\n601 10020 12887\n601 12500 23000\n",
        ),
        ("opendtect", "1 601 2180 9988\n1 601 3460 10306\n1 601 10020 12887\n1 601 12500 23000\n"),
    ],
)
def test_layouts_are_written_to_the_column(name, text, table):
    write_picks(VelocityField({601: field_at([1, 2, 3, 4])[4]}), table, name)
    assert table.read_bytes() == text.encode()


def test_a_continued_velf_card_has_no_cdp(table):
    write_picks(field_at([601]), table, "velf")
    assert table.read_text().splitlines()[2] == "VELF" + " " * 16 + "10020128871250023000"


@pytest.mark.parametrize(
    ("dimensions", "names", "numbers", "location"),
    [
        (1, "", "", 5),
        (2, "cmp", "5", 5),
        (2, "source", "5", 5),
        (3, "row col", "1 5", (1, 5)),
        (3, "xline inline", "5 1", (1, 5)),
    ],
)
def test_each_form_of_seaview_is_read(dimensions, names, numbers, location, table):
    table.write_text(
        f"# SeaView {dimensions}D velocity function \n# Columns: {names} time[ms] velocity[m/s]\n"
        f"{numbers} 10.0 300.0\n{numbers} 40.0 500.0\n"
    )
    imported = import_table(table, ImportOptions(at=None if numbers else 5))
    assert (imported.format, imported.field.locations) == ("seaview", [location])
    assert imported.field[location].times.tolist() == [0.01, 0.04]
    assert not [note for note in imported.notes if "unit" in note]


@pytest.mark.parametrize(
    "text",
    [
        "SPNT          0\nVELF          0       400 1800  80099999\n",
        "# cmp time_ms vrms_m_s\n0 400 1800\n0 800 99999\n",
        "cdp,time_ms,vrms_m_s,x_m,y_m,vint_m_s,depth_m\n0,400,1800,,,1800,360\n0,800,99999,,,,\n",
    ],
)
def test_what_release_0_1_wrote_opens_whole_even_if_it_is_questioned(text, table):
    table.write_text(text)
    with pytest.warns(VelpickWarning, match="99999 looks like a null"):
        assert read_picks(table, units="m")[0].velocities.tolist() == [1800, 99999]


def test_handvel_headers_that_repeat_their_first_number_are_3d(table):
    table.write_text("HANDVEL 5 1\n500 1500\nHANDVEL 5 2\n500 1600\n")
    with pytest.warns(VelpickWarning, match="inline, crossline"):
        assert read_picks(table, units="m").locations == [(5, 1), (5, 2)]


@pytest.mark.parametrize(
    ("name", "field", "cause"),
    [
        ("velf", VelocityField({1: VelocityFunction([100], [1500])}), "100000 does not fit"),
        ("handvel", field_at([123456789]), "123456789 does not fit"),
        ("su", field_at([(1, 2)]), "use csv, vfunc or opendtect"),
        ("su", VelocityField(), "no picks"),
        ("keyed", field_at([1]), "only be read"),
        ("promax", field_at([1]), "Choose from csv"),
        ("csv", {1: VelocityFunction()}, "VelocityField"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_written(name, field, cause, table):
    with refused(VelpickError, cause):
        write_picks(field, table, name)
    assert not list(table.parent.iterdir())


@pytest.mark.parametrize(
    ("name", "times", "effect", "kept"),
    [
        ("handvel", [1.0001, 1.0003], "merges", [1.0]),
        ("velf", [0.0124, 0.2], "moves", [0.012, 0.2]),
        ("su", [1.0, 1.00000001], "merges", [1.0]),
    ],
)
def test_rounding_that_matters_is_reported(name, times, effect, kept, table):
    with pytest.warns(VelpickWarning, match=f"{effect} picks.*CDP 4"):
        write_picks(VelocityField({4: VelocityFunction(times, [300, 310])}), table, name)
    assert read_picks(table, units="m")[4].times.tolist() == kept


def test_rounding_that_does_not_matter_is_silent(table):
    write_picks(VelocityField({4: VelocityFunction([0.6904], [1645.4])}), table, "handvel")
    assert table.read_text().split() == ["HANDVEL", "4", "690", "1645"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp=1,2\ntnmo=1\nvnmo=1500\n", "2 CDPs in cdp=, 1 tnmo="),
        ("cdp=1\ntnmo=1,2\nvnmo=1500\n", "Line 3: there are 2 times"),
        ("cdp=1\ntnmo=1,1\nvnmo=1500,1600\n", "Line 2: CDP 1 has two velocities at 1 s"),
        ("tnmo=1\nvnmo=1500\n", "--at"),
        ("HANDVEL 1\n500 1500 900\n", "Line 2: a time has no velocity"),
        ("500 1500\nHANDVEL 1\n900 1600\n", "Line 1: these picks have no location"),
        ("VFUNC 1 2\n500 1500\nVFUNC 3\n900 1600\n", "Line 4: this pick is not located"),
        ("VELF 7 500 1500 900 1600\n", "Line 1: the card is not in its columns"),
        ("VELF          7       500 15", "Line 1: the card is not in its columns"),
        ("CDP=1.5\nTIME=500 VEL=1500\n", "Line 1: 1.5 is no CDP"),
        ("CDP=1\nTIME=500 VEL=1500\nTIME=900\n", "Line 3: a velocity is missing"),
        ("C_SU_NAMES\nC_SU_ID,cdp,tnmo,vnmo\nQ,1,500\n", "Line 3: the last pick is incomplete"),
        ("", "no picks"),
        ("PK\x03\x04", "workbook"),
        ("\x01\x00\x00\x00\x00\x00\x02", "binary"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, cause, table):
    table.write_text(text)
    with refused(PickTableError, cause):
        read_picks(table)


def test_a_missing_file_a_folder_and_an_endless_file_are_refused(table, monkeypatch):
    with pytest.raises(PickTableError, match="name and permissions"):
        read_picks(table)
    with pytest.raises(PickTableError, match="folder"):
        read_picks(table.parent)
    monkeypatch.setattr("velpick.io.picks.parsing.text.MAX_TABLE_BYTES", 10_000)
    table.write_text(CLEAN * 1000)
    with pytest.raises(PickTableError, match="limit"):
        read_picks(table)


@pytest.mark.parametrize(("last", "unit"), [(0.16, "s"), (6, "s"), (12.5, "s"), (80, "ms")])
def test_the_time_unit_is_inferred_when_only_one_is_plausible(last, unit, table):
    table.write_text(f"cdp time vel\n1 0 1500\n1 {last} 1600\n")
    with pytest.warns(VelpickWarning, match=f"read as {'milli' * (unit == 'ms')}seconds"):
        assert read_picks(table, units="m")[1].times[1] == last / {"s": 1, "ms": 1000}[unit]


def test_a_time_unit_in_doubt_is_asked_for(table):
    table.write_text("cdp time vel\n1 10 1500\n1 30 1600\n")
    with refused(PickTableError, "--time-unit") as refusal:
        read_picks(table)
    assert refusal.value.setting == "time_unit"
    assert read_picks(table, units="m", time_unit="ms")[1].times.tolist() == [0.01, 0.03]


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (SAMPLES["su"], {}, "metres are assumed"),
        ("cdp=1 tnmo=500 vnmo=1500", {"units": "m"}, "looks like ms"),
        ("1 1600 500\n1 1550 900\n", {"units": "m"}, "`columns`"),
        ("".join(f"7 {t}00 1500 1600\n" for t in "1234"), {"units": "m"}, "`columns`"),
        (CLEAN, {"units": "ft"}, "ft/s, as asked"),
        (CLEAN, {"at": 3}, "CDP 3 is not used"),
    ],
)
def test_nothing_is_assumed_silently(text, options, note, table):
    table.write_text(text)
    with pytest.warns(VelpickWarning, match=note):
        read_picks(table, **options)


@settings(max_examples=600)
@given(st.data())
def test_a_damaged_table_gives_picks_or_a_message(table, data):
    spreadsheet = 'Line 1;;\nCDP;Time;Velocity\n;ms;m/s\n7;"500,5";1.500,25\n;1.200;1.600\n'
    sample = data.draw(st.sampled_from([*SAMPLES.values(), spreadsheet]))
    table.write_bytes(
        data.draw(damaged(sample.encode(data.draw(st.sampled_from(["utf-8", "utf-16"])))))
    )
    name = data.draw(st.none() | st.sampled_from([*WRITABLE, "su-q", "keyed"]))
    try:
        field = import_table(table, ImportOptions(name, at=1)).field
    except VelpickError as error:
        message = str(error)
    else:
        message = None
        assert field.pick_count
        assert preview_export(field).text.count("\n") <= field.pick_count + 1
    assert message is None or table.name in message
