"""`crs`, whose sections are read back by segyio alone."""

import errno
import pickle
from functools import partial

import numpy as np
import pytest
from click.testing import CliRunner
from segyio import TraceField as Word

from tests.reference.segy_line import CDPS, DT, EVENTS, Written, write_line
from velpick.cli.main import main
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.crs import passes
from velpick.workflows.runner.local import run_job

PAIRED = ("stack", "alpha", "rnip", "kn")
NAMES = ("cmp_stack", "coherence", "vnmo", "fresnel", "spreading", *PAIRED)
NAMES += tuple(f"{name}_raw" for name in PAIRED)


def crs(file, folder, *flags, status=0):
    arguments = ["crs", file, "-o", folder, *flags]
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def line(tmp_path):
    return write_line(tmp_path / "line.sgy")


@pytest.mark.parametrize("feet", [False, True])
def test_sections_are_in_the_units_of_the_data(tmp_path, feet):
    line, folder = write_line(tmp_path / "line.sgy", feet=feet), tmp_path / "new" / "crs"
    assert crs(line, folder, "--v0", 1800, "--period", 50) == ""
    assert set(contents(folder)) == {f"{name}.sgy" for name in NAMES}
    found = {name: Written(folder / f"{name}.sgy") for name in NAMES}
    for section in found.values():
        assert section.feet == feet
        assert tuple(section.word(Word.CDP)) == CDPS
        np.testing.assert_allclose(section.coordinate(Word.CDP_X), 25 * np.array(CDPS))
        assert np.isfinite(section.samples).all()
    assert f"surface velocity 1800 {'ft' if feet else 'm'}/s" in found["stack"].text
    for time, velocity in EVENTS:
        radius = velocity**2 * time / (2 * 1800)
        expected = {"vnmo": velocity, "rnip": radius, "spreading": np.sqrt(2 * radius)}
        expected |= {"fresnel": np.sqrt(1800 * 0.05 * radius / 2), "stack": 1, "coherence": 1}
        for name, value in expected.items():
            assert found[name].samples[2, round(time / DT)] == pytest.approx(value, rel=0.04), name


def test_ranges_of_cmps_and_times(line, tmp_path):
    crs(line, tmp_path / "crs", "--v0", 1800, "--cmps", "12,13", "--tmin", 400, "--tmax", 600)
    stack = Written(tmp_path / "crs" / "stack.sgy")
    assert tuple(stack.word(Word.CDP)) == (12, 13)
    np.testing.assert_allclose(stack.times[[0, stack.samples[0].argmax(), -1]], [0.4, 0.5, 0.6])


def test_every_setting_has_a_flag(line, tmp_path):
    flags = (
        "--v0 1800 --vmin 1700 --vmax 2600 --max-angle 30 --curvature-range 2 --half-window 4 "
        "--midpoint-aperture 60 --offset-aperture 500 --offset-growth 700 --optimise --agc 300 "
        "--smooth-width 40 --smooth-time 12 --threshold 0.2 --angle-tolerance 7 "
        "--smooth-fraction 0.25"
    )
    crs(line, tmp_path / "crs", *flags.split())
    text = Written(tmp_path / "crs" / "alpha.sgy").text
    for part in (
        "1700 m/s to 2600 m/s; angles to 30",
        "2 diffractors; 9 samples per window; optimised: yes",
        "midpoints 60 m; offsets 500 m + 700 m/s",
        "within 40 m, 3 samples and 7 degrees",
        "coherence 0.2, of the middle 25 %",
        "AGC",
    ):
        assert part in text


def test_the_work_can_travel_to_a_cluster(line, tmp_path, monkeypatch):
    def travelled(work, survey, chunk):
        work, chunk = pickle.loads(pickle.dumps((work, chunk)))
        return pickle.loads(pickle.dumps(work(survey, chunk)))

    def here(survey, work, items, size, _, monitor):
        return run_job(survey, partial(travelled, work), items, size, None, monitor)

    crs(line, tmp_path / "local", "--v0", 1800, "--jobs", 1)
    monkeypatch.setattr(passes, "run_job", here)
    crs(line, tmp_path / "remote", "--v0", 1800, "--scheduler", "unused")
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        ("", "--v0"),
        ("--v0 0", "--v0"),
        ("--v0 nan", "v0"),
        ("--v0 1.8", "--v0"),
        ("--v0 1800 --cmp-spacing -5", "above zero"),
        ("--v0 1800 --cmps 12", "FIRST,LAST"),
        ("--v0 1800 --threshold 2", "between 0 and 1"),
        ("--v0 1800 --tmin 5000", "overlap the record"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_nothing(line, tmp_path, flags, remedy):
    (error,) = crs(line, tmp_path / "new" / "crs", *flags.split(), status=2).splitlines()
    assert error.startswith("error:")
    assert remedy in error
    assert not (tmp_path / "new").exists()


def test_a_failed_write_keeps_all_the_earlier_sections(line, tmp_path, monkeypatch):
    crs(line, tmp_path / "crs", "--v0", 1800)
    before, write, calls = contents(tmp_path / "crs"), SeismicWriter.write, []

    def filling(*arguments):
        calls.append(None)
        if len(calls) == 7:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(*arguments)

    monkeypatch.setattr(SeismicWriter, "write", filling)
    assert "No space left" in crs(line, tmp_path / "crs", "--v0", 1700, status=2)
    assert contents(tmp_path / "crs") == before


def test_an_input_is_never_replaced(tmp_path):
    line = write_line(tmp_path / "stack.sgy")
    before = contents(tmp_path)
    assert "is an input" in crs(line, tmp_path, "--v0", 1800, status=2)
    assert "Give a folder" in crs(line, line, "--v0", 1800, status=2)
    assert contents(tmp_path) == before


def test_the_marine_line_agrees_with_its_published_picks(test_data, tmp_path):
    file = test_data / "field" / "cdp601to610.su"
    assert "--cmp-spacing" in crs(file, tmp_path, "--v0", 1500, status=2)
    crs(file, tmp_path, "--v0", 1500, "--cmp-spacing", 13.335)
    vnmo = Written(tmp_path / "vnmo.sgy")
    found = np.interp([0.69, 2.18, 3.46], vnmo.times, vnmo.samples[0])
    np.testing.assert_allclose(found, [1645, 1988, 2306], rtol=0.02)


def test_the_shear_wave_line_shows_its_reflector(test_data, tmp_path):
    file = test_data / "field" / "loma_blanca_sh_cmp.su"
    assert "--v0" in crs(file, tmp_path, "--v0", 1500, status=2)
    flags = "--v0", 150, "--cmps", "22,28", "--tmin", 130, "--tmax", 190
    assert "--agc" in crs(file, tmp_path, *flags)
    assert crs(file, tmp_path, *flags, "--bandpass", "20,120", "--agc", 150) == ""
    vnmo, coherence = (Written(tmp_path / f"{name}.sgy") for name in ("vnmo", "coherence"))
    # The survey's own pick at CDP 25.
    row = np.abs(vnmo.times - 0.162).argmin()
    assert coherence.samples[3, row] > 0.1
    assert vnmo.samples[3, row] == pytest.approx(265, rel=0.05)
