import json
import shutil
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.damage import damaged
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions, VelocityRange
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.errors import ProjectError
from velpick.core.field import VelocityField
from velpick.core.import_settings import ImportSettings
from velpick.core.mute import Mute, MuteField
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.plan import Plan, Stride
from velpick.core.project.project import PickSet, Project
from velpick.core.source import DataFile, SyntheticData
from velpick.io.project.decoding import decode
from velpick.io.project.encoding import Encoder, render
from velpick.io.project.file import ProjectWriter, is_project, point_at, read_project
from velpick.io.project.relocation import fingerprint

PICKS = [Pick(0.1 + 0.2, 4921 * 0.3048), Pick(2, 2000, "automatic", "ab", 0.8, 12.5)]
FIELD = VelocityField({(1, 2): VelocityFunction.from_picks(PICKS)}, "ft")
VIEW = {"location": [1, 2], "zoom": {"time": [0, 2.5]}, "dark": True, "empty": []}


def rich_project(data):
    return Project(
        DataFile(str(data), ImportSettings(dt=0.002, units="ft", offsets=(100.0, -25.0))),
        (PickSet('Première "passe"\n<b>', FIELD), PickSet("Second", FIELD)),
        "Second",
        'Première "passe"\n<b>',
        Conditioning(
            kills=frozenset({np.int64(7), 3}),
            nmo_removal=FIELD,
            low_cut=np.float32(8),
            dip_filters=(DipFilter(-1e-3, 1e-3), DipFilter(2e-3, 3e-3, "pass", enabled=False)),
            top_mutes=MuteField().updated((1, 2), Mute((0, 900), (0.1, 0.8))),
            supergather=(3, 1),
        ),
        Analysis(
            VelocityRange(1400, 4000, 150, "moveout"),
            ScanOptions(stretch=None),
            MeasureChoice("selective").with_parameters(percent=25),
        ),
        Plan(Stride(5, None, 10)),
    )


def save(project, path, origin=None):
    path.write_bytes(ProjectWriter(origin).content(project, VIEW, path.parent))
    return path


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "survey" / "job" / "data" / "line.sgy"
    path.parent.mkdir(parents=True)
    path.write_bytes(bytes(range(256)) * 1000)
    return path


@pytest.fixture
def path(data):
    return save(rich_project(data), data.parent.parent / "line.velpick")


def test_everything_comes_back_exactly(path, data):
    stored = read_project(path)
    assert (stored.project, stored.view, stored.notes) == (rich_project(data), VIEW, ())
    document = json.loads(path.read_text("utf-8"))
    assert (document["format"], document["data"]["path"]) == (1, "data/line.sgy")


def test_a_synthetic_project_keeps_its_recipe(tmp_path):
    project = Project(SyntheticData("demo", 'name = "demo"\n'))
    assert read_project(save(project, tmp_path / "a.velpick")).project == project


def test_a_minimal_file_takes_the_defaults(path, data):
    path.write_text('{"format": 1, "data": {"path": "data/line.sgy"}}')
    assert read_project(path).project == Project(DataFile(str(data)))


def test_a_new_field_needs_no_change_to_the_codec():
    @dataclass(frozen=True)
    class Later(Stride):
        extra: tuple[Mute, ...] | None = None

    assert decode(Later, {"step": 2}) == Later(step=2)
    later = Later(extra=(Mute((1,), (2,)),))
    assert decode(Later, json.loads(render(Encoder().encode(later, None)))) == later


def test_the_quick_text_of_a_function_is_the_general_one():
    encoder, function = Encoder(), FIELD[1, 2]
    stored = encoder.encode(PickSet(velocities=FIELD), None)["velocities"]["functions"][0]
    assert render(stored) == render(encoder.function((1, 2), function, {}))


def places(node, trail=()):
    """The path to every value in parsed JSON, and the value."""
    yield trail, node
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*trail, key))


def test_unknown_keys_survive_at_every_depth(path):
    document = json.loads(path.read_bytes())
    for trail, node in list(places(document)):
        if isinstance(node, dict) and trail[:1] != ("view",):
            node["later"] = [str(trail)]
    path.write_text(json.dumps(document))
    stored = read_project(path)
    assert json.loads(save(stored.project, path, stored).read_bytes()) == document


def test_unknown_keys_follow_their_owner_through_edits(path):
    document = json.loads(path.read_bytes())
    document["pick_sets"][1]["colour"] = "red"
    document["pick_sets"][1]["velocities"]["functions"][0]["picks"][1]["later"] = 0.1
    path.write_text(json.dumps(document))
    stored = read_project(path)
    edited = FIELD.updated({(1, 2): VelocityFunction.from_picks([Pick(0.1, 1400), *PICKS])})
    project = replace(stored.project, pick_sets=(PickSet("Second", edited),), guide=None)
    saved = json.loads(save(project, path, stored).read_bytes())
    picks = saved["pick_sets"][0]["velocities"]["functions"][0]["picks"]
    assert (saved["pick_sets"][0]["colour"], "guide" in saved) == ("red", False)
    assert [pick.get("later") for pick in picks] == [None, None, 0.1]


def test_a_writer_used_again_writes_the_edit(path):
    stored = read_project(path)
    writer = ProjectWriter(stored)
    writer.content(stored.project, {}, None)
    edited = stored.project.with_picks(FIELD.updated({(1, 2): VelocityFunction([1], [1500])}))
    path.write_bytes(writer.content(edited, {}, None))
    assert read_project(path).project == edited


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 3', "format 3, from a newer velpick"),
        ('"format": 1', '"format": "1"', "no format number"),
        ('"velocity": 2000.0', '"velocity": "2000"', r"functions\[0\].picks\[1\].velocity"),
        ('"velocity": 2000.0', '"velocity": -1', "above zero"),
        ('"time": 2.0, ', "", r"picks\[1\] lacks time"),
        ('"active": "Second"', '"active": "Third"', "no pick set 'Third'"),
        ('"view"', "view", "not JSON"),
    ],
)
def test_a_file_that_cannot_be_read_whole_is_refused(old, new, cause, path):
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(ProjectError, match=cause):
        read_project(path)


def test_a_project_is_known_by_name_or_content(path, data):
    assert is_project(path.rename(path.with_suffix(".bak")))
    assert is_project(path)
    assert not is_project(data)
    assert not is_project(data.parent)
    with pytest.raises(ProjectError, match="Cannot read"):
        read_project(path)


def test_a_copied_folder_uses_its_own_data(path, tmp_path):
    copy = shutil.copytree(path.parent, tmp_path / "copy")
    stored = read_project(copy / path.name)
    assert (stored.project.data.path, stored.notes) == (str(copy / "data" / "line.sgy"), ())


def test_a_project_moved_alone_finds_its_data(path, data, tmp_path):
    assert read_project(path.rename(tmp_path / path.name)).project.data.path == str(data)


@pytest.mark.parametrize("place", ["job/data/new.segy", "job/line.sgy", "raw/2019/line.sgy"])
def test_data_moved_nearby_is_known_by_its_content(place, path, data, tmp_path):
    data.with_name("decoy.sgy").write_bytes(bytes(256_000))
    moved = tmp_path / "survey" / place
    moved.parent.mkdir(parents=True, exist_ok=True)
    data.rename(moved)
    stored = read_project(path)
    assert stored.project.data.path == str(moved)
    assert str(moved) in stored.notes[0]


def test_missing_data_keeps_the_picks_and_can_be_pointed_at(path, data, tmp_path):
    far = data.rename(tmp_path / "far.sgy")
    stored = read_project(path)
    assert stored.project.picks == FIELD
    assert "is missing" in stored.notes[0]
    stored = read_project(save(stored.project, path, stored))
    found = point_at(stored, far)
    assert (found.project, found.notes) == (rich_project(far), ())
    assert "differs" in point_at(stored, path).notes[0]


def test_changed_data_is_used_with_a_note(path, data):
    data.write_bytes(bytes(256_000))
    assert "differs" in read_project(path).notes[0]


def test_the_fingerprint_of_format_1_does_not_change(data):
    assert fingerprint(data).digest.startswith("888d3d34a30ccb3e")


def read_or_refuse(path):
    """What is read must survive another save."""
    try:
        stored = read_project(path)
    except ProjectError as error:
        message = str(error)
    else:
        again = read_project(save(stored.project, path, stored))
        assert again.project.picks.pick_count == stored.project.picks.pick_count
        return
    assert path.name in message


@settings(max_examples=200)
@given(st.data())
def test_a_damaged_file_gives_a_project_or_a_message(path, data, draws):
    path.write_bytes(draws.draw(damaged(save(rich_project(data), path).read_bytes())))
    read_or_refuse(path)


def test_a_wrong_value_anywhere_gives_a_project_or_a_message(path):
    content = path.read_bytes()
    for trail, _ in list(places(json.loads(content)))[1:]:
        for wrong in (None, True, -1, 1e308, 10**400, "\0\ud800", [], [[1, 2], {}], {}):
            node = document = json.loads(content)
            for key in trail[:-1]:
                node = node[key]
            node[trail[-1]] = wrong
            path.write_text(json.dumps(document))
            read_or_refuse(path)


def test_deep_nesting_is_refused(path):
    for depth in (600, 100_000):
        nested = "[" * depth + "]" * depth
        path.write_text(f'{{"format": 1, "data": {{"path": "a"}}, "later": {nested}}}')
        with pytest.raises(ProjectError, match="damaged"):
            read_project(path)
