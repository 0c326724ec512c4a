"""The format in which a project is saved, and projects on files that are now read differently."""

import json
import re
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

from tests import format_2
from tests.seismic_files import as_floats, line, write_segy
from velpick.cli.main import main
from velpick.core.analysis import Analysis, MeasureChoice
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.picks import VelocityFunction
from velpick.core.project.completion import Completion
from velpick.core.project.project import PickSet, Project
from velpick.core.project.review import Review
from velpick.core.project.well import Well
from velpick.core.source import DataFile
from velpick.document.session.session import Session
from velpick.io.project.file import ProjectWriter, read_project
from velpick.workflows.models import load_model
from velpick.workflows.survey import open_survey

LINE = line()
CDP = LINE.words["cdp"]

_SHORT, _LONG = VelocityFunction([0.4], [1600]), VelocityFunction([0.4, 0.8], [1700, 2000])
_BENT = VelocityField({1: VelocityFunction([0.4], [1600], eta=[0.1])})
PLAIN = Project(DataFile("a.sgy")).with_picks(VelocityField({1: _SHORT, 3: _LONG}))


def read_with(**settings):
    return replace(PLAIN, data=DataFile("a.sgy", ImportSettings(**settings)))


def conditioned(**settings):
    return replace(PLAIN, conditioning=Conditioning(**settings))


CHANGE_RESULTS = {
    "eta": PLAIN.with_picks(_BENT),
    "eta in another set": PLAIN.with_picks(_BENT, "Other"),
    "eta in the earlier NMO": conditioned(nmo_removal=_BENT),
    "residual statics": conditioned(statics=format_2.STATICS),
    "elevation statics": conditioned(datum=0.0, replacement_velocity=2000.0),
    "fence": conditioned(fence=format_2.FENCE, demultiple=94),
    "completion": replace(PLAIN, completion=Completion(True)),
    "followed horizon": replace(PLAIN, horizons=format_2.HORIZONS),
    "several files": replace(PLAIN, data=DataFile("a.sgy", more=("b.sgy",))),
    "midpoint bins": read_with(key="midpoint"),
    "component": read_with(component="vertical"),
    "header floats": read_with(header_floats="ibm"),
    "a model with eta": replace(PLAIN, data=load_model("long-offsets")),
}
CHANGE_NONE = {
    "nothing new": PLAIN,
    "fence switched off": conditioned(fence=format_2.FENCE),
    "completion that adds no point": replace(
        PLAIN.with_picks(VelocityField({1: _LONG, 3: _LONG})), completion=Completion(True)
    ),
    "horizon": replace(PLAIN, horizons=format_2.HORIZONS[1:]),
    "well": replace(PLAIN, wells=(Well("A", 2, (0.5,), (1800.0,)),)),
    "sign-off": replace(PLAIN, pick_sets=(PickSet("Picks", PLAIN.picks, Review(((1, 7),))),)),
    # Release 0.1 names a measure that it lacks, and shows semblance.
    "a new measure": replace(PLAIN, analysis=Analysis(measure=MeasureChoice("radon"))),
    "the demo": replace(PLAIN, data=load_model("demo")),
}


@pytest.mark.parametrize("name", CHANGE_RESULTS | CHANGE_NONE)
def test_each_feature_that_changes_results_takes_format_2_by_itself(tmp_path, name):
    content = ProjectWriter().content((CHANGE_RESULTS | CHANGE_NONE)[name], {}, tmp_path)
    assert json.loads(content)["format"] == (2 if name in CHANGE_RESULTS else 1)


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ({}, 1),
        ({"trid": 12}, 1),
        ({"trid": 12 + np.arange(31) % 2}, 2),
        ({"cdp": as_floats(CDP)}, 2),
    ],
)
def test_format_2_is_used_only_for_what_format_1_would_misread(tmp_path, words, number):
    with open_survey(DataFile(str(write_segy(tmp_path / "a.sgy", LINE.having(**words))))) as survey:
        project = Project(survey.data)
    path = tmp_path / "a.velpick"
    path.write_bytes(ProjectWriter().content(project, {}, tmp_path))
    assert json.loads(path.read_text())["format"] == number
    assert read_project(path).project == project


@pytest.mark.parametrize(
    ("words", "location"),
    [
        ({"inline": 788_000 + 110 * CDP, "crossline": 938_000 + 30 * CDP}, [788_220, 938_060]),
        ({"cdp": as_floats(CDP)}, int(as_floats([2])[0])),
    ],
    ids=["coordinates", "floats"],
)
def test_picks_of_format_1_stay_at_their_gathers(tmp_path, words, location):
    data = write_segy(tmp_path / "a.sgy", LINE.having(**words))
    with open_survey(DataFile(str(data))) as survey:
        assert survey.locations == [1, 2, 3]
    functions = [{"location": location, "picks": [{"time": 0.4, "velocity": 2000}]}]
    sets = [{"name": "Picks", "velocities": {"functions": functions}}]
    path = tmp_path / "a.velpick"
    path.write_text(json.dumps({"format": 1, "data": {"path": "a.sgy"}, "pick_sets": sets}))
    project = read_project(path).project
    with open_survey(project.data) as survey:
        gather = survey.gather(*project.picks.locations)
    np.testing.assert_array_equal(gather.trace_numbers, np.flatnonzero(CDP == 2))


@pytest.mark.parametrize(
    ("words", "setting"),
    [
        ({"cdp": 0, "shot": CDP, "inline": as_floats(CDP), "crossline": as_floats(CDP)}, "floats"),
        ({"trid": 11 + CDP}, "component"),
        ({"trid": 13 + CDP % 2}, "component"),
    ],
    ids=["float lines", "a component for each CDP", "horizontal components"],
)
def test_picks_of_format_1_keep_gathers_that_a_new_setting_would_take(tmp_path, words, setting):
    write_segy(tmp_path / "a.sgy", LINE.having(**words))
    functions = [{"location": 2, "picks": [{"time": 0.4, "velocity": 2000}]}]
    sets = [{"name": "Picks", "velocities": {"functions": functions}}]
    path = tmp_path / "a.velpick"
    path.write_text(json.dumps({"format": 1, "data": {"path": "a.sgy"}, "pick_sets": sets}))
    with closing(Session(lambda call: call(), synchronous=True)) as session:
        session.open(path)
        numbers = session.bench.value.survey.source.gather(1).trace_numbers
        assert session.document.project.picks.locations == [2]
    np.testing.assert_array_equal(numbers, np.flatnonzero(CDP == 2))
    result = CliRunner().invoke(main, ["stack", str(path), "-o", str(tmp_path / "stack.sgy")])
    assert result.exit_code == 0
    assert re.search(f"keep the picks at their gathers.*{setting}", result.stderr)


@pytest.mark.parametrize("command", [["info"], ["convert", "-o", "a.csv"], ["nmo", "-o", "b.sgy"]])
def test_every_command_says_that_a_projects_data_has_changed(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    picks = VelocityField({2: VelocityFunction([0.4], [2000])})
    project = Project(DataFile(str(write_segy(tmp_path / "a.sgy")))).with_picks(picks)
    (tmp_path / "a.velpick").write_bytes(ProjectWriter().content(project, {}, tmp_path))
    write_segy(tmp_path / "a.sgy", LINE[::-1])
    result = CliRunner().invoke(main, [*command, "a.velpick"])
    assert (result.exit_code, result.stderr.count("differs from the file")) == (0, 1)


def test_a_line_with_coordinates_for_inlines_stores_its_key(tmp_path):
    """Without it, release 0.1 takes the line for 3-D and drops its mutes."""
    traces = LINE.having(inline=788_000 + 110 * CDP, crossline=938_000 + 30 * CDP)
    with open_survey(DataFile(str(write_segy(tmp_path / "a.sgy", traces)))) as survey:
        stored = json.loads(ProjectWriter().content(Project(survey.data), {}, tmp_path))
    assert (stored["format"], stored["data"]["settings"]) == (1, {"key": "cdp"})


def test_a_project_that_is_down_to_one_file_forgets_the_others(tmp_path):
    first, _ = (str(write_segy(tmp_path / name)) for name in ("a.sgy", "b.sgy"))
    path = tmp_path / "a.velpick"
    both = Project(DataFile(first, more=("b.sgy",)))
    path.write_bytes(ProjectWriter().content(both, {}, tmp_path))
    writer = ProjectWriter(read_project(path))
    path.write_bytes(writer.content(Project(DataFile(first)), {}, tmp_path))
    assert read_project(path).notes == ()
