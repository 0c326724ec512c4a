from dataclasses import replace

import numpy as np
import pytest

import velpick
from velpick.compute.conditioning.chain import for_output
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.workflows.models import load_model
from velpick.workflows.runner.line_jobs import (
    StackRecipe,
    nmo_chunks,
    stack_chunks,
    stale_locations,
)
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import open_survey


@pytest.fixture(scope="module")
def line():
    return open_survey(load_model("burst-line"))


@pytest.fixture(scope="module")
def recipe(line):
    return StackRecipe(VelocityField({at: line.truth[at] for at in line.locations[::10]}))


def section(survey, recipe, locations=None, workers=None):
    chunks = list(stack_chunks(survey, recipe, locations, workers))
    assert [at for chunk in chunks for at in chunk.locations] == (locations or survey.locations)
    return np.concatenate([chunk.samples for chunk in chunks])


@pytest.mark.parametrize(("method", "parameters"), [("mean", {}), ("trimmed", {"trim": 0.2})])
def test_any_locations_are_stacked_as_the_api_stacks_them(line, recipe, method, parameters):
    recipe = replace(
        recipe,
        conditioning=Conditioning(low_cut=8, high_cut=50),
        stretch=1.3,
        method=method,
        parameters=tuple(parameters.items()),
    )
    locations = [line.locations[position] for position in (25, 3, 40)]
    for at, trace in zip(locations, section(line, recipe, locations), strict=True):
        corrected = velpick.nmo(velpick.bandpass(line.gather(at), 8, 50), recipe.picks.at(at), 1.3)
        wanted = velpick.stack(corrected, method, **parameters)
        np.testing.assert_allclose(trace, wanted, atol=1e-5 * np.abs(wanted).max())


def test_the_stack_arrives_in_pieces_and_does_not_depend_on_the_threads(line, recipe):
    assert len(list(stack_chunks(line, recipe))) > 10
    one, three = (section(line, recipe, workers=Workers(jobs)) for jobs in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_restacking_the_stale_locations_gives_the_new_stack(line, recipe):
    at = line.locations[20]
    faster = VelocityFunction(recipe.picks[at].times, 1.1 * recipe.picks[at].velocities)
    edited = replace(recipe, picks=recipe.picks.updated({at: faster}))
    stale = stale_locations(recipe, edited, line.locations)
    assert stale == line.locations[11:30]
    differs = (section(line, recipe) != section(line, edited)).any(axis=1)
    assert np.array(line.locations)[differs].tolist() == stale


def test_a_moved_fence_makes_only_its_own_stretch_stale(line, recipe):
    at = line.locations[20]
    fences = recipe.picks, recipe.picks.updated({at: recipe.picks[at].scaled(0.9)})
    old, new = (replace(recipe, conditioning=Conditioning(fence=f, demultiple=94)) for f in fences)
    assert stale_locations(old, new, line.locations) == line.locations[11:30]
    assert stale_locations(recipe, new, line.locations) == line.locations


def test_other_changes_make_everything_stale(line, recipe):
    assert stale_locations(recipe, recipe, line.locations) == []
    for old in (replace(recipe, method="median"), replace(recipe, stretch=None)):
        assert stale_locations(old, recipe, line.locations) == line.locations


def test_outputs_leave_out_what_only_helps_picking():
    picking = Conditioning(low_cut=5, agc=0.5, supergather=(3, 1), offset_bin=50)
    assert for_output(picking) == Conditioning(low_cut=5)


def test_senseless_recipes_are_refused(line, recipe):
    with pytest.raises(SettingError, match="no picks"):
        StackRecipe(VelocityField())
    with pytest.raises(SettingError, match="trim"):
        replace(recipe, parameters=(("trim", 0.1),))
    with pytest.raises(SettingError, match="supergather"):
        nmo_chunks(line, replace(recipe, conditioning=Conditioning(supergather=(3, 1))))
