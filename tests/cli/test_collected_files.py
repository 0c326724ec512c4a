"""Files from other programs, and files with one known fault each, through the commands."""

import json
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

import velpick
from tests.seismic_files import TIME, VELOCITY, line, write_segy
from velpick.cli.main import main


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def scan(path, out, *flags):
    return run("scan", path, *flags, "--vmin", 1500, "--vmax", 3000, "--dv", 10, "-o", out)


def peak(out, time):
    with np.load(out) as panel:
        row = panel["semblance"][np.abs(panel["times"] - time).argmin()]
        return panel["velocities"][row.argmax()]


def samples_of(path):
    with warnings.catch_warnings(action="ignore"), velpick.open(path) as survey:
        return survey.traces(np.arange(survey.source.trace_count))


def test_many_faults_at_once_still_give_the_velocity(tmp_path):
    traces = line(delay=0.1 + 0.003 * (np.arange(31) % 4)).having(offset=0, ns=0, dt=0)
    traces.samples[14, 9] = np.nan
    order = np.random.default_rng(0).permutation(31)
    path = write_segy(tmp_path / "a.dat", traces[order], order="<", binary={3225: 1, 3505: 9})
    out = tmp_path / "out.npz"
    refused = scan(path, out, "--at", 2)
    assert (refused.exit_code, "--dt" in refused.stderr, out.exists()) == (2, True, False)
    result = scan(path, out, "--at", 2, "--dt", 4)
    assert [row[:8] for row in result.stderr.splitlines()] == ["warning:"] * 3
    assert peak(out, TIME) == pytest.approx(VELOCITY, rel=0.01)


def test_awkward_files(test_data, tmp_path):
    folder = test_data / "awkward"
    for number, case in enumerate(json.loads((folder / "cases.json").read_text())):
        out, expect = tmp_path / f"{number}.npz", case["expect"]
        result = scan(folder / case["file"], out, "--at", case.get("at", 2), *case["args"].split())
        lines = result.stderr.splitlines()
        assert result.exit_code == (2 if expect == "refuses" else 0), (case, lines)
        assert bool(lines) == (expect != "reads"), (case, lines)
        if lines:
            start, text = ("error:", lines[-1]) if expect == "refuses" else ("warning:", lines[0])
            assert text.startswith(start), (case, lines)
            assert case.get("mentions", "") in text, (case, lines)
        if "velocity" in case:
            assert peak(out, case["time"]) == pytest.approx(case["velocity"], rel=0.01), case


def test_files_of_other_programs(test_data):
    folder = test_data / "formats"
    for case in json.loads((folder / "formats.json").read_text()):
        path = folder / case["file"]
        result = run("info", path, "--json")
        if result.exit_code:
            assert case.get("may_refuse"), (case, result.stderr)
            assert (result.exit_code, result.stderr[:6]) == (2, "error:")
            continue
        found = json.loads(result.stdout)
        for key in case.keys() & {"traces", "samples", "dt", "t_first"}:
            assert found[key] == case[key], case
        assert found["warnings"] or not case.get("warns"), case
        if "sum" in case:
            assert samples_of(path).sum(dtype=np.float64) == case["sum"], case
        if (decoded := folder / f"{path.name}.npy").exists():
            np.testing.assert_array_equal(samples_of(path).ravel(), np.load(decoded).ravel())


def test_the_marine_line_is_the_same_as_su_and_as_ibm(test_data):
    su, ibm = (samples_of(test_data / "field" / f"cdp601to610{end}") for end in (".su", "_ibm.sgy"))
    np.testing.assert_allclose(ibm, su, rtol=1e-6)


def test_a_shot_with_no_offsets_needs_the_user(test_data, tmp_path):
    path, out = test_data / "field" / "oz16_no_offsets.su", tmp_path / "out.npz"
    assert "--offsets" in scan(path, out, "--at", 16).stderr.splitlines()[-1]
    assert scan(path, out, "--key", "shot", "--offsets", "1408,-25").exit_code == 0
    assert peak(out, 1.48) == pytest.approx(1875, rel=0.03)


@pytest.mark.parametrize(("scale", "said"), [(1, None), (4, "--units ft"), (0.05, "too slow")])
def test_velocities_that_no_ground_has_point_at_the_offsets(tmp_path, scale, said):
    path, out = write_segy(tmp_path / "a.sgy", line([24]).having(sx=0, gx=0)), tmp_path / "out"
    for command, suffix in (("pick", ".csv"), ("scan", ".npz")):
        flags = ["--at", 1, "--offset-scale", scale, "-o", out.with_suffix(suffix)]
        told = run(command, path, *flags).stderr
        assert said in told if said else not told
        assert not run(command, path, *flags, "--offsets", "header").stderr
