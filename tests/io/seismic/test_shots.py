"""A survey in many files, and CMP bins from coordinates."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
import segyio
from click.testing import CliRunner

import velpick
from tests.cli.test_line_commands import run
from tests.shot_files import write_shots
from velpick.cli.main import main
from velpick.core.conditioning import Conditioning
from velpick.core.import_settings import ImportSettings
from velpick.core.project.project import Project
from velpick.io.data_files import data_file
from velpick.io.project.file import ProjectWriter, read_project
from velpick.io.seismic.structure import cache
from velpick.workflows.projects import applied_to


def members(survey):
    return [survey.gather(at).trace_numbers.tolist() for at in survey.locations]


def true_members(shots=12, channels=24):
    """The traces of each CMP, for shots at every second receiver station."""
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    cmp = 4 * shot + channel
    return [np.flatnonzero(cmp == each).tolist() for each in np.unique(cmp)]


@pytest.mark.parametrize(("suffix", "azimuth"), [(".su", 0), (".sgy", 50), (".sgy", 90)])
def test_files_are_joined_in_order_and_binned(tmp_path, suffix, azimuth):
    paths = write_shots(tmp_path, suffix=suffix, azimuth=azimuth)
    with velpick.open(paths, key="midpoint") as survey:
        assert survey.locations == list(range(1, 69))
        assert members(survey) == true_members()
        assert survey.traces(np.arange(288))[:, 0].tolist() == list(range(1, 289))
    with pytest.warns(velpick.VelpickWarning, match="bins of 12.5 m"):
        assert members(velpick.open(tmp_path)) == true_members()


def test_a_crooked_line_keeps_its_fold_and_its_spacing(tmp_path):
    survey = velpick.open(write_shots(tmp_path, shots=60, bend=0.6), key="midpoint")
    geometry, true = survey.geometry, true_members(60)
    assert len(geometry) == pytest.approx(len(true), abs=3)
    assert np.quantile(geometry.fold[24:-24], [0.1, 0.9]) == pytest.approx(6, abs=1)
    assert np.median(np.hypot(np.diff(geometry.x), np.diff(geometry.y))) == pytest.approx(
        12.5, rel=0.03
    )


def test_the_bin_size_is_in_the_datas_unit(tmp_path):
    write_shots(tmp_path)
    flags = ["--json", "--key", "midpoint", "--units", "ft", "--bin-size", "25"]
    found = json.loads(CliRunner().invoke(main, ["info", str(tmp_path), *flags]).stdout)
    assert (found["files"], found["fold_max"]) == (12, 12)
    assert found["settings"]["bin_size"]["value"] == "25 ft"


def test_one_file_is_binned_only_when_asked(tmp_path):
    (path := tmp_path / "all.su").write_bytes(
        b"".join(p.read_bytes() for p in write_shots(tmp_path))
    )
    with pytest.warns(velpick.VelpickWarning, match="grouped by shot.*key='midpoint'"):
        assert len(velpick.open(path).locations) == 12
    assert members(velpick.open(path, key="midpoint")) == true_members()


def test_nmo_numbers_the_bins_and_replaces_no_shot(tmp_path):
    paths, table = write_shots(tmp_path), tmp_path / "p.csv"
    velpick.write_picks(velpick.VelocityField({1: velpick.VelocityFunction([0.1], [2000])}), table)
    flags = ("--key", "midpoint", "--picks", table, "-o")
    assert "is an input" in run("nmo", tmp_path, *flags, paths[5], status=2)
    assert "read as part of" in run("nmo", tmp_path, *flags, tmp_path / "out.sgy")
    with segyio.open(tmp_path / "out.sgy", ignore_geometry=True) as file:
        cdps = file.attributes(segyio.TraceField.CDP)[:]
    assert [np.flatnonzero(cdps == cdp).tolist() for cdp in range(1, 69)] == true_members()


@pytest.mark.parametrize(
    ("odd", "mention"),
    [
        ({"dt": 0.002}, "interval of 2 ms, and .*shot1.su has a sample interval of 4 ms. Resample"),
        ({"samples": 60}, "60 samples in a trace.* Resample"),
        ({"suffix": ".sgy"}, "SEG-Y traces.* Write them all in one way"),
    ],
)
def test_files_that_differ_are_refused_by_name(tmp_path, odd, mention):
    (other := tmp_path / "other").mkdir()
    paths = [*write_shots(tmp_path, shots=2), write_shots(other, shots=3, **odd)[2]]
    with pytest.raises(velpick.VelpickError, match=f"shot3.* has .*{mention}"):
        velpick.open(paths)


def test_other_faults_name_their_remedy(tmp_path):
    paths = write_shots(tmp_path, shots=3)
    assert "named twice" in run("info", *paths, paths[1], status=2)
    assert "does not exist" in run("info", *paths, tmp_path / "gone.su", status=2)
    paths[1].write_bytes(paths[1].read_bytes()[:-7])
    assert "shot2.su is cut short" in run("info", *paths, status=2)
    scan = ("--key", "midpoint", "--at", 3, "-o", tmp_path / "p.npz")
    bare = write_shots(tmp_path, shots=3, interval=0)
    assert "no midpoints to bin. Write the geometry" in run("scan", *bare, *scan, status=2)
    area = write_shots(tmp_path, shots=8, sideways=150)
    assert "only 2-D lines are binned" in run("scan", *area, *scan, status=2)


def test_a_changed_file_is_noticed_by_the_cache_and_the_project(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "SMALLEST_CACHED", 0)
    (folder := tmp_path / "line").mkdir()
    paths = write_shots(folder)
    data = replace(data_file(paths), settings=ImportSettings(key="midpoint"))
    project = Project(data, conditioning=Conditioning(kills=frozenset({200})))
    (folder / "a.velpick").write_bytes(ProjectWriter().content(project, {}, folder))
    assert len(velpick.open(paths, key="midpoint").locations) == 68
    assert len(velpick.open(paths[:6], key="midpoint").locations) == 44

    moved = shutil.copytree(folder, tmp_path / "moved")
    stored = read_project(moved / "a.velpick")
    assert (stored.document["format"], stored.notes) == (2, ())
    assert stored.project.data.files == [moved / path.name for path in paths]

    paths[-1].write_bytes(paths[-1].read_bytes()[: paths[-1].stat().st_size // 2])
    assert len(velpick.open(paths, key="midpoint").locations) == 64
    stored = read_project(folder / "a.velpick")
    assert "or a file that goes with it, differs" in stored.notes[0]
    assert not applied_to(stored.project, data, stored.fingerprint)[0].conditioning.kills


def test_east_texas_in_18_files_without_cdps_has_the_same_gathers(test_data, tmp_path):
    path = test_data / "field" / "east_texas_land.su"
    shots = np.fromfile(path, np.uint8).reshape(18, 33, -1)
    shots[..., 20:24] = 0
    for number, shot in enumerate(shots, 1):
        shot.tofile(tmp_path / f"shot{number}.su")
    whole, joined = (
        velpick.open(path, units="ft"),
        velpick.open(tmp_path, units="ft", key="midpoint"),
    )
    assert len(joined.locations) == 65
    for own, other in zip(whole.locations, joined.locations, strict=True):
        assert np.array_equal(whole.gather(own).data, joined.gather(other).data)
        assert np.array_equal(whole.gather(own).offsets, joined.gather(other).offsets)
