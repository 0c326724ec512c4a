"""Tables of mutes and horizons, and the files of wells."""

from dataclasses import replace

import numpy as np
import pytest

from velpick.core.conditioning import Conditioning
from velpick.core.errors import PickTableError
from velpick.core.location import Geometry
from velpick.core.mute import Mute, MuteField
from velpick.core.project.horizon import Horizon
from velpick.core.time_axis import TimeAxis
from velpick.io.line.horizons import horizon_text, read_horizons
from velpick.io.line.mutes import read_mutes
from velpick.io.line.wells import WellSettings, read_well
from velpick.io.picks.writing import mute_text

AXIS = TimeAxis(1001, 0.004)
CDPS = np.arange(100, 200)
LINE = Geometry(CDPS, CDPS * 0 + 10, 5e5 + 12.5 * CDPS, CDPS * 0 + 6e6)
INLINES, CROSSLINES = np.divmod(np.arange(100), 10)
MAP = Geometry(CDPS, LINE.fold, 5e5 + 25.0 * CROSSLINES, 6e6 + 25.0 * INLINES, INLINES, CROSSLINES)
LAS = """~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. Test 1 : WELL
~Curve
DEPT.{depth} :
GR.GAPI :
DT.{sonic} :
~A
{rows}
"""


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "top.txt").write_text(text, encoding="utf-8")
        return tmp_path / "top.txt"

    return write


def horizons(path, geometry=LINE):
    return read_horizons(path, geometry, AXIS, "m")


def well(path, **settings):
    return read_well(path, 120, WellSettings(**settings), "m")


def test_exported_mutes_and_horizons_come_back(file):
    top = MuteField(((100, Mute((0.0, 304.8), (0.1, 0.5))), (150, Mute((30.48,), (0.2,)))))
    inner = MuteField(((120, Mute((0.0, 152.4), (1.0, 4.0))),))
    text = mute_text(Conditioning(top_mutes=top, inner_mutes=inner), "ft")
    read = read_mutes(file(text), LINE, AXIS, "m", 100)
    assert (read.top, read.inner, read.notes) == (top, inner, ())
    both = [Horizon("Sea, floor", (100, 199), (0.2, 0.3), True, True), Horizon("7", (150,), (1.0,))]
    assert horizons(file(horizon_text(both))) == (both, [])
    on_map = [replace(both[0], locations=((0, 1), (5, 5)))]
    assert horizons(file(horizon_text(on_map)), MAP) == (on_map, [])


def test_a_bare_mute_is_a_top_mute_in_seconds(file):
    read = read_mutes(file("0 0.1\n-1000 0.9\n"), LINE, AXIS, "ft", 130)
    assert read.top.drawn_at(130) == Mute((0.0, 304.8), (0.1, 0.9))
    assert any("seconds" in note for note in read.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("110 500\n190 700\n", "milliseconds"),
        ("110 0.5\n190 0.7\n", "read as seconds"),
        ("CMP  TWT (s)\n190 0.7\n110 0.5\n150 -999.25\n", "have no time"),
        ("cdp;time_ms\n110;-500,0\n190;-700,0\n", "negative"),
        ("X Y Z\n501375 6000003 500\n502376 6000000 700\n900000 6000000 1\n", "off the data"),
        ("110 500\n150 9000\n190 700\n", "outside the record"),
    ],
)
def test_a_horizon_is_read_rightly(file, text, words):
    [horizon], notes = horizons(file(text))
    assert (horizon.name, horizon.nodes) == ("top", {110: 0.5, 190: 0.7})
    assert words in " ".join(notes)


def test_a_horizon_that_runs_past_the_line_keeps_its_slope(file):
    [horizon], _ = horizons(file("cdp,time_ms\n1,50\n50,100\n250,300\n400,900\n"))
    assert horizon.nodes == {50: 0.1, 250: 0.3}


@pytest.mark.parametrize("text", ["2 3 500\n", "500075 6000050 500\n", "2 3 500075 6000050 0.5\n"])
def test_a_horizon_on_a_map(file, text):
    assert horizons(file(text), MAP)[0][0].nodes == {(2, 3): 0.5}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1100 500\n1900 700\n", "off the data, which runs from 100 to 199"),
        ("cdp,time_s\n110,500\n190,700\n", "None of its times lies in the record"),
        ("cdp,depth\n110,500\n", "headed as a time"),
        ("110 500\n120 oops\n130 600\n", "ine 2"),
        ("a horizon\n", "no rows of numbers"),
    ],
)
def test_a_horizon_is_refused_with_the_cause(file, text, words):
    with pytest.raises(PickTableError, match=words):
        horizons(file(text))


@pytest.mark.parametrize(("depth", "sonic"), [("M", "US/M"), ("F", "US/F"), ("M", "us/ft")])
def test_a_las_log_in_any_unit_and_with_nulls(file, depth, sonic):
    depths = np.arange(200, 1000, 0.5)
    slowness = 1e6 / np.where(depths < 600, 2000, 4000) * (1 if sonic == "US/M" else 0.3048)
    slowness[100:140] = -999.25
    pairs = zip(depths / (0.3048 if depth == "F" else 1), slowness, strict=True)
    path = file(
        LAS.format(depth=depth, sonic=sonic, rows="\n".join(f"{z} 50 {s}" for z, s in pairs))
    )
    found, notes = well(path, top_velocity=1000)
    assert (found.name, found.times[-1]) == ("Test 1", pytest.approx(1.0))
    expected = np.sqrt([1e6, 2.5e6, 5.2e6])
    assert found.rms(np.array([0.4, 0.8, 0.9999])) == pytest.approx(expected, rel=3e-3)
    assert notes == ["Null or impossible values, which are bridged: 40 of 1,600."]
    assert "top_velocity" in well(path)[1][-1]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Depth (m)  TWT (ms)\n0 0\n500 500\n1500 1000\n", {}),
        ("MD_ft,OWT\n1640.42,0.25\n4921.26,0.5\n", {}),
        ("520 250\n1520 500\n", {"holds": "one-way", "datum": 20.0}),
    ],
)
def test_check_shots(file, text, settings):
    found, _ = well(file(text), **settings)
    assert (found.times, found.velocities) == ((0.5, 1.0), pytest.approx((2000, 4000), rel=1e-5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,time\n500,0.5\n900,0.8\n", "one-way or two-way"),
        ("depth,gr,rhob\n500,50,2.1\n900,60,2.2\n", "only: gr, rhob"),
        ("depth,vp\n500,2.5\n900,3.1\n", "no ground has"),
        (LAS.format(depth="M", sonic="US/M", rows="1 2 -999.25\n2 3 -999.25"), "only null"),
        (LAS.format(depth="M", sonic="US/M", rows="1 2 3\n2 3"), "not valid LAS"),
        ("~V\nVERS. 3.0 :\n~Core_Data | Core_Definition\n1 2\n3 4\n", "alone as LAS 2.0"),
    ],
)
def test_a_well_is_refused_with_the_cause(file, text, words):
    with pytest.raises(PickTableError, match=words):
        well(file(text))


@pytest.mark.parametrize("null", [999.25, 9999])
def test_a_sonic_null_without_its_sign_is_bridged(file, null):
    rows = f"0 50 400\n100 50 {null}\n200 50 400"
    found, [note] = well(file(LAS.format(depth="M", sonic="US/M", rows=rows)))
    np.testing.assert_allclose(found.velocities, 2500)
    assert "bridged: 1 of 3" in note


def test_the_blocked_viking_log(test_data):
    found, notes = well(test_data / "wells" / "viking_well4.blk")
    assert (found.times[0], found.velocities[0]) == (pytest.approx(0.5, abs=1e-3), 1500)
    assert found.velocities[-1] == pytest.approx(4049.92)
    assert notes == []


@pytest.mark.parametrize("name", ["#1", "* top", "Top 1 2 3"])
def test_a_horizon_comes_back_whatever_its_name(file, name):
    both = [Horizon(name, (110, 120), (0.2, 0.3)), Horizon("Base", (150,), (1.0,))]
    assert horizons(file(horizon_text(both))) == (both, [])


def test_the_coordinates_of_a_cdp_are_not_its_number(file):
    [horizon], _ = horizons(file("CDP_X,CDP_Y,time_ms\n501375,6000000,500\n"))
    assert horizon.nodes == {110: 0.5}


def test_a_horizon_in_depth_is_refused(file):
    with pytest.raises(PickTableError, match="holds depths"):
        horizons(file("cdp,Z (m)\n110,500\n190,700\n"))
