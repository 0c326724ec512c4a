from dataclasses import replace

import numpy as np
import pytest
from picker_accuracy import errors
from picker_cases import make_gather

import velpick
from tests.reference.segy_line import CDPS, EVENTS, write_line
from velpick.compute.autopick import pick_gather
from velpick.compute.surface.suspects import suspects
from velpick.core.analysis import Analysis, VelocityRange
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.progress import Cancelled, Monitor
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.models import load_model
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import open_survey


@pytest.fixture
def line(tmp_path):
    with open_survey(DataFile(str(write_line(tmp_path / "line.sgy")))) as survey:
        yield survey


def field_of(pickings):
    return VelocityField({at: picking.function for at, picking in pickings.items()})


def test_every_fifth_cmp_of_the_demo_stacks_like_the_truth():
    with open_survey(load_model("demo")) as survey:
        field = VelocityField(pick_locations(survey, survey.locations[::5], PickRecipe()).functions)
        gathers = {at: survey.gather(at) for at in survey.locations[::3]}
        ours, true = (
            np.ravel([velpick.stack(velpick.nmo(g, picks.at(at))) for at, g in gathers.items()])
            for picks in (field, survey.truth)
        )
    assert np.corrcoef(ours, true)[0, 1] >= 0.95
    assert not suspects(field)


def test_neighbours_steady_a_noisy_line(tmp_path):
    clean, truth = make_gather("clean", 300)
    random, path = np.random.default_rng(0), tmp_path / "noisy.sgy"
    with SeismicWriter(path, clean.axis, "m", []) as out:
        for cdp in range(1, 9):
            noise = velpick.bandpass(clean.replace(data=random.normal(size=(60, 751))), 10, 45).data
            samples = clean.data + noise * 8 * clean.data.std() / noise.std()
            out.write(samples, {"cdp": np.full(60, cdp), "offset": clean.offsets})
    with open_survey(DataFile(str(path))) as survey:
        places = survey.locations
        alone = field_of({at: pick_gather(survey.gather(at)) for at in places})
        together = VelocityField(pick_locations(survey, places, PickRecipe()).functions)
    before, after = (
        np.mean([errors(field.at(at), truth.times, truth.velocities) for at in places])
        for field in (alone, together)
    )
    assert after < 0.8 * before


def test_manual_picks_are_kept_and_a_dead_gather_says_why(tmp_path):
    manual = VelocityFunction.from_picks([Pick(0.51, 1790)])
    recipe = PickRecipe(existing=VelocityField({11: manual, 13: manual}))
    with open_survey(DataFile(str(write_line(tmp_path / "a.sgy", dead=range(24))))) as survey:
        pickings = pick_locations(survey, [13, 11, 13], replace(recipe, alone=True)).outcomes
    assert list(pickings) == [11, 13]
    assert pickings[11].function == manual
    assert "dead" in pickings[11].reason
    assert pickings[13].reason is None
    kept, added = pickings[13].function
    assert kept == manual.picks[0]
    assert (added.time, added.velocity) == pytest.approx(EVENTS[1], rel=0.01)


def test_a_project_brings_its_mutes_range_and_corridor(line):
    def times(project):
        return pick_locations(line, [13], PickRecipe.of(project)).functions[13].times

    plain = Project(line.data)
    assert times(plain) == pytest.approx([0.5, 0.9], abs=0.004)
    mutes = MuteField().updated(11, Mute((0, 1200), (0.7, 0.93)))
    guide = PickSet("Guide", VelocityField({15: VelocityFunction([1], [2400])}))
    for project in (
        replace(plain, conditioning=Conditioning(top_mutes=mutes)),
        replace(plain, analysis=Analysis(VelocityRange(2000, 3000))),
        replace(
            plain, pick_sets=(PickSet(), guide), guide="Guide", analysis=Analysis(corridor=0.1)
        ),
    ):
        assert times(project) == pytest.approx([0.9], abs=0.004)


def test_doubtful_picks_make_a_location_suspect(line):
    function = pick_locations(line, [13], PickRecipe()).functions[13]
    gather = line.gather(13)
    flat = pick_gather(
        velpick.nmo(gather, VelocityFunction(function.times, 1.02 * function.velocities))
    )
    assert not suspects(VelocityField({13: function}))
    assert "low confidence" in suspects(VelocityField({13: flat.function}))[13].reason


def test_progress_rises_to_the_end_and_threads_change_nothing(line):
    reports = []
    monitor = Monitor(lambda done, total: reports.append((done, total)))
    one = pick_locations(line, CDPS, PickRecipe(), Workers(1), monitor)
    assert reports == sorted(reports)
    assert (reports[0], reports[-1]) == ((0, 5), (5, 5))
    assert pick_locations(line, CDPS, PickRecipe(), Workers(3)) == one


def test_cancelling_stops_the_job(line):
    monitor = Monitor(lambda done, total: done and monitor.cancel())
    with pytest.raises(Cancelled):
        pick_locations(line, CDPS, PickRecipe(), monitor=monitor)
