"""Picks that are located by X and Y, by station or by seismic line."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.flags import refused
from velpick import VelpickError
from velpick.core.errors import PickTableError
from velpick.core.location import Geometry
from velpick.io.picks.parsing.table import DataHints, TableSettings
from velpick.io.picks.reading import parse_table

CDPS = np.arange(101, 121)
X, Y = 500_000 + 25.0 * (CDPS - 101), np.full(20, 6e6)
LINE = DataHints("m", Geometry(CDPS, CDPS, X, Y), 2.0, 101)
CUBE = DataHints("m", Geometry(CDPS, CDPS, X, Y, *np.divmod(np.arange(20) + 10, 10)), 2.0)
BARE = DataHints("m", Geometry(CDPS, CDPS, X * np.nan, Y * np.nan), 2.0, 101)
XY = "X,Y,time_ms,vrms_m_s\n"
LINES = "Line,CDP,time_ms,vrms_m_s\n"
VELF = "LINE {}\nSPNT {:10}\nVELF                  400 {}\n"


def read(text, data=None, **options):
    """The first velocity at each location, and all the notes."""
    table = parse_table(text.splitlines(), TableSettings(**options), data)
    return {at: each.velocities[0] for at, each in table.field.items()}, " ".join(table.notes)


@pytest.mark.parametrize(
    "text",
    [
        XY + "500000,6000000,400,1800\n,,800,2400\n500051,6000002,400,1900\n",
        "Northing;Easting;TWT;V\n6000000;500000,5;400;1800\n6000002;500051,5;400;1900\n",
        "X (ft),Y (ft),t,v\n1640420,19685039,400,1800\n1640584,19685039,400,1900\n",
        "500000.5 6000000.5 400 1800\n500051.5 6000002.5 400 1900\n",
        "500000 6000000 400 1800\n500051 6000002 400 1900\n",
        "SP,CDP_X,CDP_Y,t,v\n1,500000,6000000,400,1800\n2,500051,6000002,400,1900\n",
        "#FIELDS = Function ID, X, Y, Time, Vrms\n#FUNCTION_TYPE = TVrms\n"
        "Function1 500000 6000000 400 1800\nFunction2 500051 6000002 400 1900\n",
        "#FUNCTION_TYPE = TVrms\n80 500000 6000000 400 1800\n800 2400\n90 500051 6000002 400 1900",
        "# X=500000 Y=6000000\n400 1800\n# X=500051 Y=6000002\n400 1900\n",
        "X=500000 Y=6000000\nTIME=400 VEL=1800\nX=500051 Y=6000002\nTIME=400 VEL=1900\n",
    ],
)
def test_coordinates_place_each_function_at_its_nearest_gather(text):
    assert read(text, LINE)[0] == {101: 1800, 103: 1900}
    assert read(text, CUBE)[0] == {(1, 0): 1800, (1, 2): 1900}


@settings(max_examples=30)
@given(st.dictionaries(st.integers(0, 19), st.tuples(*[st.floats(-12, 12)] * 2), min_size=1))
def test_any_point_within_a_bin_finds_its_gather(errors):
    rows = [f"{X[n] + x:.2f},{Y[n] + y:.2f},400,{1800 + n}\n" for n, (x, y) in errors.items()]
    assert read(XY + "".join(rows), LINE) == ({101 + n: 1800 + n for n in errors}, "")


def test_functions_that_are_far_off_or_share_a_gather_are_left_out_and_counted():
    rows = "500004,6000000,400,1700\n500001,6000000,500,1800\n500000,6009000,400,1900\n"
    found, notes = read(XY + rows, LINE)
    assert found == {101: 1800}
    assert "over 100 m from any gather: 1" in notes
    assert "nearer to the same gather: 1" in notes


@pytest.mark.parametrize(("data", "cause"), [(LINE, "not swapped"), (BARE, "has no coordinates")])
def test_coordinates_that_the_data_cannot_place_are_refused(data, cause):
    with refused(PickTableError, cause):
        read(XY + "6000000,500000,400,1800\n6000000,500050,400,1900\n", data)


def test_a_cdp_comes_before_coordinates():
    assert read("CDP," + XY + "110,500000,6000000,400,1800\n", LINE) == ({110: 1800}, "")


def test_stations_are_tied_to_cdps_or_else_taken_for_them_with_a_warning():
    text = "Shot point,time_ms,vrms_m_s\n5,400,1800\n15,400,1900\n40,400,2000\n"
    found, notes = read(text)
    assert (list(found), "taken for CDP numbers" in notes) == ([5, 15, 40], True)
    assert read(text, station_tie="10=100, 20=120, 30=130") == (
        {90: 1800, 110: 1900, 140: 2000},
        "",
    )
    for tie in ("10=100", "10=100,10=120", "10=100,20=100", "a=b,c=d"):
        with refused(VelpickError, "no station tie"):
            read(text, station_tie=tie)


@pytest.mark.parametrize(
    "text",
    [
        LINES + "A-1,101,400,1800\nB-2,101,500,1900\n",
        "Line ID,SP,time,vel\nA-1,101,400,1800\nB-2,101,500,1900\n",
        "Line A-1\n101 400 1800\nLine B-2\n101 500 1900\n",
        "# Line A-1, CDP 101\n400 1800\n# Line B-2, CDP 101\n500 1900\n",
        VELF.format("A-1", 101, 1800) + VELF.format("B-2", 101, 1900),
        "LINE=A-1\nCDP=101\nTIME=400 VEL=1800\nLINE=B-2\nCDP=101\nTIME=500 VEL=1900\n",
    ],
)
def test_one_of_several_lines_is_asked_for(text):
    with refused(PickTableError, "A-1, B-2. Choose one with --line"):
        read(text, LINE)
    with refused(PickTableError, "no seismic line C. Choose from A-1, B-2"):
        read(text, line="C")
    assert read(text, LINE, line="B-2")[0] == {101: 1900}


def test_numbered_lines_are_inlines_unless_the_data_is_2d():
    text = VELF.format(1, 5, 1800) + VELF.format(2, 5, 1900)
    for data in (None, CUBE):
        found, notes = read(text, data)
        assert (found, "read as inlines" in notes) == ({(1, 5): 1800, (2, 5): 1900}, True)
    with refused(PickTableError, "several seismic lines"):
        read(text, LINE)
    assert read(LINES + "1,105,400,1800\n2,115,400,1900\n", CUBE) == ({105: 1800, 115: 1900}, "")


@pytest.mark.parametrize(
    "text",
    [
        "# Inline 1 Crossline 5\n400 1800\n# Inline 2 Crossline 5\n400 1900\n",
        "Inline 1\nXline 5\n400 1800\nInline 2\nXline 5\n400 1900\n",
        "CDP ILINE_NO XLINE_NO TIME VEL_RMS\n---\n9 1 5 400 1800\n800 2400\n19 2 5 400 1900\n",
        "Time,1/5,2/5\n400,1800,1900\n",
    ],
)
def test_inlines_and_crosslines_are_found_in_every_layout(text):
    assert read(text)[0] == {(1, 5): 1800, (2, 5): 1900}
