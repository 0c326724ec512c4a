"""Whole lines and surveys picked as one surface."""

import warnings

import numpy as np
import pytest
from line_accuracy import FIELD_LINES, published_row
from line_cases import KINDS, Line

import velpick
from tests.seismic_files import line, write_segy
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.conditioning import Conditioning
from velpick.core.dix import interval_velocities
from velpick.core.picks import Pick
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe


def autopick(path, *arguments, **options):
    with velpick.open(path) as survey, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No confident picks")
        return velpick.autopick_survey(survey, *arguments, **options)


@pytest.mark.parametrize("name", KINDS)
def test_each_class_of_line_keeps_its_bounds(tmp_path, name):
    line = Line(name, 20, 61)
    field = autopick(line.write(tmp_path / "line.su"), 2)
    assert field.locations == list(range(1, 62, 2))
    assert (np.percentile(line.errors(field), [95, 100]) <= KINDS[name].bounds).all()
    assert all(
        np.isfinite(interval_velocities(f.times, f.velocities)).all() for f in field.values()
    )
    velpick.write_picks(field, tmp_path / "picks.par")
    assert line.errors(velpick.read_picks(tmp_path / "picks.par", units="m")) == pytest.approx(
        line.errors(field), abs=0.01
    )


@pytest.mark.parametrize("case", FIELD_LINES, ids=lambda case: case.file)
def test_a_field_line_is_smooth_and_stacks_well(test_data, tmp_path, case):
    row, holds = case.measure(test_data, tmp_path)
    assert holds, row


def test_the_marine_line_agrees_with_its_published_field(test_data, tmp_path):
    row, holds = published_row(test_data, tmp_path)
    assert holds, row


def test_pure_noise_gives_no_field_and_says_why(tmp_path):
    path = Line("faint", 20, 24).write(tmp_path / "noise.su", signal=0)
    with velpick.open(path) as survey, pytest.warns(velpick.VelpickWarning, match="No confident"):
        assert not velpick.autopick_survey(survey)


def test_a_line_with_too_few_traces_to_scan_gives_no_field_and_says_why(tmp_path):
    path = write_segy(tmp_path / "a.sgy", line((2, 2, 2)))
    with velpick.open(path) as survey, pytest.warns(velpick.VelpickWarning, match="traces|offsets"):
        assert not velpick.autopick_survey(survey)


def test_the_threads_do_not_change_the_result(tmp_path):
    path = Line("slope", 20, 12).write(tmp_path / "line.su")
    assert autopick(path, jobs=1) == autopick(path, jobs=2)


def test_manual_picks_stay_and_pull_their_neighbours(tmp_path):
    line = Line("anomaly", 20, 16)
    time, true = float(line.times[7, 4]), float(line.rms[7, 4])
    manual = Pick(time, 1.06 * true)
    existing = velpick.VelocityField({8: velpick.VelocityFunction.from_picks([manual])})
    with velpick.open(line.write(tmp_path / "line.su")) as survey:
        picked = pick_locations(survey, survey.locations, PickRecipe(existing=existing)).functions
    assert manual in picked[8].picks
    assert picked[9](time) > 1.04 * true


def test_killed_gathers_borrow_and_their_confidence_says_so(tmp_path):
    line = Line("anomaly", 21, 20)
    kills = Conditioning(kills=frozenset(range(14 * 30, 20 * 30)))
    with velpick.open(line.write(tmp_path / "line.su")) as survey:
        picked = pick_locations(survey, survey.locations, PickRecipe(conditioning=kills))
    assert line.errors(velpick.VelocityField(picked.functions)).max() < 6
    assert (picked.functions[19].confidence < LOW_CONFIDENCE).all()
    assert "dead" in picked.outcomes[19].reason
    assert picked.outcomes[3].reason is None


@pytest.mark.parametrize(
    ("options", "named"),
    [({"every": 0}, "step"), ({"stiffness": -1}, "stiffness"), ({"guide": [1]}, "guide")],
)
def test_bad_arguments_are_named(tmp_path, options, named):
    with pytest.raises(velpick.VelpickError, match=named):
        autopick(Line("faint", 20, 4).write(tmp_path / "line.su"), **options)
