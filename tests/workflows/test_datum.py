"""The floating datum, and velocities moved from it to a flat one."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from land_cases import LandSurvey

import velpick
from velpick import VelocityField, VelocityFunction
from velpick.compute.statics.datum import floating_datum
from velpick.compute.statics.shifts import TraceShifts
from velpick.compute.velocity.depth import depth_axis
from velpick.compute.velocity.field_sections import FieldRecipe, field_section
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.statics import Datum
from velpick.core.time_axis import TimeAxis
from velpick.workflows.datum import field_on, picks_on

PICKS = VelocityField(
    {
        1: VelocityFunction([0.4, 0.9, 1.6], [1700, 2200, 2700], [0.05, 0.15, 0.1]),
        12: VelocityFunction([0.3, 0.7, 1.3], [1700, 2100, 2600], [0.05, 0.1, 0.1]),
    }
)
AXIS = TimeAxis(2101, 0.001, -0.1)
ABOVE, BELOW = Datum(400, 2500, flat=True), Datum(200, 2500, flat=True)


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    path = tmp_path_factory.mktemp("datum") / "hills.sgy"
    with velpick.open(LandSurvey(21, cmps=12, statics=0, hills=30).write(path)) as survey:
        yield survey


def section(survey, kind, datum=None, picks=PICKS):
    field = pickle.loads(pickle.dumps(field_on(datum, picks, survey)))
    return field_section(field, survey.locations, AXIS, FieldRecipe(kind))


@pytest.mark.parametrize("datum", [ABOVE, BELOW])
def test_layers_and_depths_only_move_with_the_datum(hills, datum):
    heights = datum.elevation - hills.shifts.floating_datum(datum)
    times = np.array([0.1, 0.5, 0.8, 1.5, 1.7])
    for kind, added in (("interval", 0 * heights), ("depth", heights)):
        rows = zip(section(hills, kind), section(hills, kind, datum), heights, added, strict=True)
        for before, after, height, more in rows:
            moved = np.interp(times + 2 * height / datum.velocity, AXIS.times, after)
            assert moved == pytest.approx(np.interp(times, AXIS.times, before) + more, abs=0.1)


@pytest.mark.parametrize("datum", [ABOVE, BELOW])
def test_a_field_and_a_table_agree_on_the_flat_datum(hills, datum):
    table = picks_on(datum, PICKS, hills)[1]
    for kind, wanted in (("rms", table.velocities), ("eta", table.eta)):
        found = np.interp(table.times, AXIS.times, section(hills, kind, datum)[0])
        assert found[1:] == pytest.approx(wanted[1:], rel=0.002)
    hyperbolic = VelocityField({1: PICKS[1].with_eta(0)})
    assert not section(hills, "eta", datum, hyperbolic).any()


@pytest.mark.parametrize("velocity", [1200, 2500])
@pytest.mark.parametrize(("kind", "power"), [("rms", 2), ("average", 1)])
def test_velocities_stay_sound_under_a_datum_below_the_ground(hills, kind, power, velocity):
    top = section(hills, kind, replace(BELOW, velocity=velocity))[:, AXIS.times < 0.2]
    # Stripping at most half of a sum can at most halve or double its mean.
    assert np.abs(power * np.log2(top / 1700)).max() < 1
    assert top[1:] == pytest.approx(top[:-1], rel=0.02)


def test_the_floating_datum_does_not_depend_on_the_step_of_the_cdp_numbers(hills):
    ends, nowhere = hills.source.ends(), np.full(12, np.nan)
    plain = replace(hills.geometry, x=nowhere, y=nowhere)
    stepped = replace(plain, cdp=25 * plain.cdp)
    assert floating_datum(ends, stepped) == pytest.approx(floating_datum(ends, plain))


def test_missing_elevations_do_not_pull_the_floating_datum_down(hills, monkeypatch):
    ends = hills.source.ends()
    elevations, blank = ends.elevations + 1200, range(0, 360, 19)
    elevations[:, blank] = 0
    wanted = floating_datum(ends, hills.geometry) + 1200
    monkeypatch.setattr(hills.source, "ends", lambda: replace(ends, elevations=elevations))
    shifts, settings = (
        TraceShifts(hills.source),
        Conditioning(datum=1600, replacement_velocity=2500),
    )
    assert shifts.floating_datum(ABOVE) == pytest.approx(wanted, abs=3)
    assert "zero in 19 traces" in shifts.warnings(settings)[0]
    assert not shifts.warnings(replace(settings, kills=frozenset(blank)))


def test_the_depth_axis_holds_the_record_from_the_flat_datum(hills):
    deepest = section(hills, "depth", ABOVE).max()
    assert depth_axis(field_on(ABOVE, PICKS, hills), AXIS, 1.0).count == int(deepest) + 1


def test_a_datum_near_the_end_of_the_record_is_refused(hills):
    with pytest.raises(SettingError, match="too little of the record"):
        section(hills, "rms", replace(BELOW, elevation=-2500))
