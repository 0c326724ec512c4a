"""What a table says of itself is believed, and what cannot be so is questioned."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.damage import damaged
from tests.flags import refused
from velpick import VelpickError, VelpickWarning, read_picks
from velpick.core.errors import PickTableError
from velpick.workflows.tables.importing import ImportOptions, import_table

HEADER = "cdp,time_ms,vrms_m_s\n"
FIRST = "101,400,1800\n101,800,2400\n"
FUNCTIONS = st.dictionaries(
    st.integers(10, 9999), st.lists(st.integers(0, 90), min_size=3, max_size=3), min_size=2
).map(
    lambda steps: {
        cdp: [(400 * n, 1500 + 300 * n + step) for n, step in enumerate(each, 1)]
        for cdp, each in steps.items()
    }
)


@pytest.fixture
def table(tmp_path):
    return tmp_path / "picks.txt"


def wide(functions):
    rows = zip(*functions.values(), strict=True)
    lines = [[row[0][0], *(velocity for _, velocity in row)] for row in rows]
    return "".join(f"{','.join(map(str, line))}\n" for line in [["Time (ms)", *functions], *lines])


def across(functions):
    lines = [[cdp, *(velocity for _, velocity in picks)] for cdp, picks in functions.items()]
    return "".join(f"{';'.join(map(str, line))}\n" for line in [["CMP", 400, 800, 1200], *lines])


def listing(functions):
    rows = [
        ("" if at else f"{cdp:10d}{5e5 + cdp:10.1f}{6e6:10.1f}").ljust(30) + f"{t:10.1f}{v:10.1f}\n"
        for cdp, picks in functions.items()
        for at, (t, v) in enumerate(picks)
    ]
    return "".join(["CDP X_COORD Y_COORD TIME VEL_RMS\n", "-" * 50 + "\n", *rows])


def sections(functions):
    return "".join(
        f"# CDP {cdp} (checked)\n" + "".join(f"{time} {velocity}\n" for time, velocity in picks)
        for cdp, picks in functions.items()
    )


def seaview(functions):
    rows = [f"{cdp} {t:.1f} {v:.1f}\n" for cdp, picks in functions.items() for t, v in picks]
    return "".join(
        ["# SeaView 2D velocity function \n# Columns: cmp time[ms] velocity[m/s]\n", *rows]
    )


LAYOUTS = st.sampled_from([wide, across, listing, sections, seaview])


@settings(max_examples=60)
@given(FUNCTIONS, LAYOUTS)
def test_every_layout_gives_the_functions_that_it_was_made_of(table, functions, layout):
    table.write_text(layout(functions))
    field = import_table(table).field
    read = {at: [(round(p.time * 1000), p.velocity) for p in each] for at, each in field.items()}
    assert read == functions


@settings(max_examples=150)
@given(FUNCTIONS, LAYOUTS, st.data())
def test_a_damaged_layout_gives_picks_or_a_message(table, functions, layout, data):
    table.write_bytes(data.draw(damaged(layout(functions).encode())))
    try:
        outcome = import_table(table, ImportOptions(at=1)).field.pick_count > 0
    except VelpickError as error:
        outcome = table.name in str(error)
    assert outcome


@pytest.mark.parametrize(
    "text",
    [
        HEADER + FIRST + "101,420,1810\n101,820,2410\n",
        HEADER + FIRST + "101,400,1800\n101,900,2900\n",
        HEADER + FIRST + "103,400,1800\n103,800,2400\n101,420,1900\n101,820,2500\n",
        HEADER + FIRST + ",420,1500\n",
        "Well,time,vel\nA,400,1800\nA,800,2400\nB,420,1500\nB,820,3500\n",
        "# CDP 101\n400 1800\n800 2400\n# the next one\n420 1500\n820 3500\n",
        "400 1800\n800 2400\n\n420 1500\n820 3500\n",
        "cdp=101,101\ntnmo=.4,.8\nvnmo=1800,2400\ntnmo=.42,.82\nvnmo=1500,3500\n",
        "HANDVEL 101\n400 1800 800 2400\nHANDVEL 101\n420 1500 820 3500\n",
        "CDP=101\nTIME=400 VEL=1800\nTIME=800 VEL=2400\nBIN=7\nTIME=420 VEL=1500\n",
    ],
)
def test_two_functions_are_never_merged(text, table):
    table.write_text(text)
    with refused(PickTableError, r"Line \d: time runs backwards, from 0?.?8"):
        read_picks(table, at=101)


@pytest.mark.parametrize("times", [(400, 420, 800, 820), (400, 900, 800, 1200)])
def test_functions_that_only_an_unknown_column_tells_apart_are_never_merged(times, table):
    picks = sorted(zip(times, (1800, 1500, 2400, 3500), "ABAB", strict=True))
    rows = "".join(f"101,{time},{velocity},{name}\n" for time, velocity, name in picks)
    table.write_text("cdp,time_ms,vrms_m_s,Survey\n" + rows)
    with refused(PickTableError, "“Survey” seems to start a second function"):
        read_picks(table)
    assert len(read_picks(table, columns=("cdp", "time", "velocity", None))[101]) == 4


@pytest.mark.parametrize(
    ("headings", "content"),
    [
        ("CDP,Z (m),V", "depth"),
        ("CDP,TVD,Vrms", "depth"),
        ("Depth (ft),601,605", "depth"),
        ("CDP,Time (samples),V", "time in samples"),
        ("CDP,TWT [µs],V", "time in µs or ns"),
        ("CDP,TWT,Instantaneous velocity", "interval velocity"),
    ],
)
def test_columns_of_another_content_are_refused_by_name(headings, content, table):
    table.write_text(f"{headings}\n{FIRST}", encoding="utf-8")
    with refused(PickTableError, f"It has {content}, "):
        read_picks(table)


def test_columns_of_units_are_believed_if_they_are_constant(table):
    text = "cdp,time,unit,vel,unit\n1,10,ms,5000,ft/s\n1,40,ms,7000,{}\n"
    table.write_text(text.format("ft/s"))
    function = read_picks(table)[1]
    assert (function.times.tolist(), function.velocities[0]) == ([0.01, 0.04], 1524)
    table.write_text(text.format("m/s"))
    with refused(PickTableError, "Line 3: the unit changes"):
        read_picks(table)


def test_the_times_may_follow_the_columns_of_cdps(table):
    table.write_text("CDP 605 (m/s),CDP 601 (m/s),Time (ms)\n1850,1800,400\n2450,2400,800\n")
    assert read_picks(table)[605].velocities.tolist() == [1850, 2450]


def test_shuffled_rows_are_sorted_only_if_they_make_rising_functions(table):
    rows = "1,800,2000\n2,400,1600\n1,400,1500\n2,800,2100\n1,1200,2500\n"
    table.write_text(HEADER + rows)
    with pytest.warns(VelpickWarning, match="no order"):
        assert read_picks(table)[1].velocities.tolist() == [1500, 2000, 2500]
    table.write_text(HEADER + rows.replace("1500", "2200"))
    with refused(PickTableError, "backwards"):
        read_picks(table)


@pytest.mark.parametrize(
    "body",
    [
        "CDP Time Vrms\n1 10 5000\n1 40 7000\n",
        "1,10,5000\n1,40,7000\n",
        "HANDVEL 1\n10 5000 40 7000\n",
        "CDP=1\nTIME=10 VEL=5000\nTIME=40 VEL=7000\n",
        "cdp=1\ntnmo=10,40\nvnmo=5000,7000\n",
    ],
)
@pytest.mark.parametrize(
    "comment",
    [
        "#LINEAR_UNITS = FEET\n#TIME_UNITS = MS",
        "# Units: ms, ft/s",
        "# VelocityUnits=Feet\n# TimeUnits=ms",
        "# feet\n# time in ms",
        "# Times are in milliseconds, velocities in feet per second",
        "# TWT (ms) and Vrms (ft/sec); water is 1480 m/s\n# XY units: metres",
    ],
)
def test_stated_units_are_believed_in_every_format(comment, body, table):
    table.write_text(f"{comment}\n{body}")
    imported = import_table(table)
    function = imported.field[1]
    assert (function.times.tolist(), function.velocities[0]) == ([0.01, 0.04], 1524)
    assert not [note for note in imported.notes if "unit" in note]


def test_stated_seconds_and_kilometres_override_a_formats_usual_units(table):
    table.write_text("* time in s, velocity in km/s\nHANDVEL 1\n0.4 1.8 0.8 2.4\n")
    function = read_picks(table)[1]
    assert (function.times.tolist(), function.velocities.tolist()) == ([0.4, 0.8], [1800, 2400])


@pytest.mark.parametrize(
    "comment",
    [
        "Sample interval 4 ms",
        "Time shift 20 ms",
        "The time's up",
        "Converted from ft/s",
        "XY unit: ft",
    ],
)
def test_other_remarks_state_no_unit(comment, table):
    table.write_text(f"# {comment}\ncdp time vel\n1 0.4 1800\n")
    imported = import_table(table)
    assert (imported.time_unit, imported.field.units, len(imported.notes)) == ("s", "m", 2)


def test_a_stated_null_value_is_left_out(table):
    table.write_text("# NULL = -999.25\n" + HEADER + FIRST + "101,900,-999.25\n")
    with pytest.warns(VelpickWarning, match="null value -999.25: 1"):
        assert len(read_picks(table)[101]) == 2


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (HEADER + FIRST + "103,0.4,1800\n103,0.8,2400\n", "CDP 103 ends at 0.8 ms.* in seconds"),
        ("cdp,time_s,v_m_s\n101,.4,1800\n103,40,1800\n103,50,1900\n", "CDP 103 .* milliseconds"),
        (HEADER + FIRST + "103,420,5950\n103,820,7900\n", "CDP 103 are 3.3 times those of CDP 101"),
        (HEADER + FIRST + "101,900,99999\n", "Line 4: the velocity 99999 looks like a null"),
        (HEADER + FIRST + "101,900,9999\n101,950,2500\n", "velocity 9999 looks like a null"),
        (HEADER + FIRST + "101,900,999.25\n", "velocity 999.25 looks like a null"),
        (HEADER + FIRST + "101,900,8200\n101,950,2500\n", "velocity 8200 .* in another unit"),
        (HEADER + "1,400,5900\n1,800,9800\n", "names m/s, but .* look like ft/s"),
        ("# depth (m) velocity (m/s)\n" + FIRST, "mentions depth"),
        (HEADER + FIRST + "101,99999,2500\n", "time 99999 ms looks like a null"),
        (HEADER + FIRST + "-999,500,2000\n", "Line 4: CDP -999 looks like a null"),
        (HEADER + FIRST + "121,500,2000\n9999,500,2000\n", "Line 5: CDP 9999 looks like a null"),
        ("cdp,time_ms,v_m_s,Velocity type\n1,400,1800,AVG\n", "labels picks as average velocity"),
        ("# Times are one-way\n" + HEADER + FIRST, "mentions one-way time"),
        ("Average velocities from check shots\n" + HEADER + FIRST, "mentions average velocity"),
        ("# In m/s or ft/s\ncdp,time_ms,vel\n" + FIRST, "both metres and feet"),
    ],
)
def test_what_is_implausible_is_questioned(text, note, table):
    table.write_text(text)
    assert re.search(note, import_table(table).notes[0])


@pytest.mark.parametrize(
    "text",
    [
        "cdp,time_ms,vrms_ft_s\n1,400,9500\n1,800,9999\n1,9999,11000\n",
        "# RMS velocities, made from interval velocities\n" + HEADER + FIRST,
        "cdp,time_ms,vrms_m_s,OWT,Vavg\n1,400,1800,200,1790\n",
        "cdp,time_ms,vrms_m_s,grade\n1,400,1800,A\n1,600,1750,B\n1,800,2400,A\n1,900,2500,B\n",
        "# Water depth 120 m, velocity 1480 m/s\n" + HEADER + FIRST,
        HEADER + "1,0,1500\n2,100,1500\n3,5000,4500\n",
        HEADER + "599,400,1800\n799,400,1800\n999,400,1800\n",
        HEADER + "-999,400,1800\n-499,400,1800\n1,400,1800\n",
    ],
)
def test_what_is_plausible_is_not_questioned(text, table):
    table.write_text(text)
    assert import_table(table).notes == ()
