"""`--depth` and `--fit`, whose outputs are read back by segyio alone."""

import numpy as np
import pytest
import segyio
from line_cases import Line

import velpick
from tests.cli.test_line_commands import run
from tests.reference.segy_line import EVENTS, Written, write_line, write_table


@pytest.fixture
def write(tmp_path):
    def make(command, *flags, name="out.sgy"):
        line, table = write_line(tmp_path / "in.sgy"), write_table(tmp_path / "in.csv")
        run(command, line, "--picks", table, *flags, "-o", tmp_path / name)
        return tmp_path / name

    return make


def layers():
    """The depths of the two events, and the velocities above them."""
    (first, upper), (second, rms) = EVENTS
    lower = np.sqrt((second * rms**2 - first * upper**2) / (second - first))
    return np.cumsum([first * upper / 2, (second - first) * lower / 2]), (upper, lower)


def test_a_stack_has_its_events_at_their_depths(write):
    trace = Written(write("stack", "--depth", 4)).samples[2]
    for depth in layers()[0]:
        around = round(depth / 4) + np.arange(-20, 21)
        assert 4 * around[np.abs(trace[around]).argmax()] == pytest.approx(depth, abs=4)


def test_the_headers_say_depth(write):
    with segyio.open(write("field", "--depth", 2.5), ignore_geometry=True) as file:
        assert b"DEPTH DOMAIN" in file.text[0]
        assert file.samples[:2] == pytest.approx([0, 2.5])
        assert file.header[0][segyio.TraceField.TraceIdentificationCode] == 25
    header = write("stack", "--depth", 2.5, name="out.su").read_bytes()[:240]
    assert np.frombuffer(header, "<i2", 1, 28) == 130
    assert np.frombuffer(header, "<f4", 1, 180) == 2.5


def test_interval_velocities_step_at_the_depth_of_an_event(write):
    column = Written(write("field", "--kind", "interval", "--depth", 5)).samples[0]
    (top, _), velocities = layers()
    assert column[round(top / 5) + np.array([-3, 3])] == pytest.approx(velocities, rel=0.002)


@pytest.mark.parametrize("step", [0, -5, "nan", 1e-4, 1e6])
def test_an_impossible_step_is_refused_and_nothing_is_written(tmp_path, step):
    line, table = write_line(tmp_path / "in.sgy"), write_table(tmp_path / "in.csv")
    flags = ("--picks", table, "--depth", step, "-o", tmp_path / "out.sgy")
    assert "depth" in run("stack", line, *flags, status=2)
    assert not (tmp_path / "out.sgy").exists()


def test_fitted_noisy_picks_put_a_reflector_at_its_depth(tmp_path):
    line, table = Line("anomaly", 22), tmp_path / "picks.csv"
    velpick.write_picks(line.picks(6, 0.012), table)
    data, out = line.write(tmp_path / "line.su", signal=5), tmp_path / "depth.sgy"
    run("stack", data, "--picks", table, "--fit", "--depth", 4, "-o", out)
    true = line.depths[:, 3]
    around = np.rint(true / 4).astype(int)[:, None] + np.arange(-15, 16)
    strongest = np.abs(np.take_along_axis(Written(out).samples, around, 1)).argmax(axis=1)
    assert np.median(np.abs(4 * around[np.arange(160), strongest] / true - 1)) <= 0.012


def test_convert_fits_a_table_with_no_data(tmp_path):
    line = Line("anomaly", 22)
    velpick.write_picks(noisy := line.picks(4, 0.02), tmp_path / "in.csv")
    run("convert", tmp_path / "in.csv", "--fit", "-o", tmp_path / "out.csv")
    fitted = velpick.read_picks(tmp_path / "out.csv")
    assert line.errors(fitted).mean() < 0.6 * line.errors(noisy).mean()
