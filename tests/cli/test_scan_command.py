import numpy as np
import pytest
from click.testing import CliRunner
from segyio import TraceField as Word

import velpick
from tests.reference.segy_line import DT, EVENTS, Written, write_line, write_table
from velpick.cli.main import main
from velpick.compute.measures import MEASURES

RANGE = "--at 12 --vmin 1500 --vmax 3000"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_line(tmp_path / "line.sgy")
    write_table(tmp_path / "picks.csv")
    return tmp_path


def run(arguments, status=0):
    result = CliRunner().invoke(main, ["scan", *arguments.split()], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def scanned(flags, file="line.sgy"):
    assert run(f"{file} {flags} -o out.npz").stderr == ""
    with np.load("out.npz") as arrays:
        return dict(arrays)


def assert_peaks_on_the_events(arrays):
    for time, velocity in EVENTS:
        row = arrays["semblance"][np.abs(arrays["times"] - time).argmin()]
        assert arrays["velocities"][row.argmax()] == pytest.approx(velocity, rel=0.01)


@pytest.mark.parametrize("feet", [False, True])
def test_the_range_includes_both_ends_in_the_datas_unit(folder, feet):
    write_line(folder / "line.sgy", feet=feet)
    arrays = scanned(f"{RANGE} --dv 10")
    assert set(arrays) == {"times", "velocities", "semblance"}
    np.testing.assert_array_equal(arrays["velocities"], np.arange(1500, 3001, 10))
    assert_peaks_on_the_events(arrays)


def test_a_step_that_does_not_fit_still_ends_on_vmax():
    assert scanned(f"{RANGE} --dv 400")["velocities"].tolist() == [1500, 1900, 2300, 2700, 3000]


def test_missing_ends_are_found_from_the_data():
    found = scanned("--at 12")
    assert_peaks_on_the_events(found)
    assert scanned("--at 12 --vmin 1111")["velocities"][[0, -1]].tolist() == [
        1111,
        found["velocities"][-1],
    ]


def test_every_flag_reaches_the_measures_as_the_api_takes_it():
    names = ["selective", "optimum_semblance", "minimum", "trimmed_mean"]
    arrays = scanned(
        f"{RANGE} --dv 100 --supergather 3 --half-window 3 --window-shape parallel --stretch 1.3 "
        "--min-fold 5 --percent 40 --moveout 50 --frequency 20 --damping 2 --outer 3 --inner 2 "
        f"--trim 0.1 --tmin 400 --tmax 1000 --measure {' --measure '.join(names)}"
    )
    with velpick.open("line.sgy") as survey:
        gather = survey.gather(12, supergather=3)
    options = {"half_window": 3, "window_shape": "parallel", "stretch": 1.3, "min_fold": 5}
    own = {"percent": 40, "moveout": 0.05, "frequency": 20, "damping": 2, "outer": 3, "inner": 2}
    panels = velpick.scan_many(gather, arrays["velocities"], names, **options, **own, trim=0.1)
    np.testing.assert_allclose(arrays["times"], np.arange(100, 251) * DT)
    for name in names:
        np.testing.assert_allclose(arrays[name], panels[name].values[100:251], atol=1e-5)


def test_help_names_every_measure_and_parameter():
    text = run("--help").output
    for measure in MEASURES.values():
        assert measure.name in text
        assert all(f"--{parameter.name} " in text for parameter in measure.parameters)


def test_equal_steps_of_moveout():
    velocities = scanned(f"{RANGE} --spacing moveout --count 30")["velocities"]
    assert (len(velocities), velocities[0], velocities[-1]) == (30, 1500, 3000)
    assert (np.diff(velocities, 2) > 0).all()


def test_a_corridor_empties_the_rest():
    whole, narrow = scanned(RANGE), scanned(f"{RANGE} --picks picks.csv --corridor 10")
    centre = np.interp(whole["times"], *zip(*EVENTS, strict=True))
    away = np.abs(whole["velocities"] / centre[:, None] - 1)
    assert whole["semblance"][away > 0.101].any()
    assert not narrow["semblance"][away > 0.101].any()
    assert_peaks_on_the_events(narrow)


def test_a_range_found_in_part_warns_when_it_cuts_the_peaks_off():
    assert "fast edge" in run("line.sgy --at 12 --vmax 1790 -o out.npz").stderr


def test_seismic_output_has_a_trace_per_velocity():
    flags = f"{RANGE} --dv 50 --tmin 200 --measure semblance --measure kurtosis"
    arrays = scanned(flags)
    run(f"line.sgy {flags} -o out.sgy")
    written = Written("out.sgy")
    wanted = np.hstack([arrays["semblance"], arrays["kurtosis"]]).T
    np.testing.assert_array_equal(written.samples, wanted)
    np.testing.assert_allclose(written.times, arrays["times"])
    assert written.word(Word.offset).tolist() == arrays["velocities"].tolist() * 2
    assert written.word(Word.FieldRecord).tolist() == [1] * 31 + [2] * 31
    assert set(written.word(Word.CDP)) == {12}
    assert "Field record 2: kurtosis" in written.text


def test_a_picture(folder, qapp):
    run(f"line.sgy {RANGE} --measure semblance --measure mean -o out.png")
    assert (folder / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "from 11 to 15. Choose one with --at"),
        ("--at 99", "no gather at CDP 99"),
        ("--at twelve", "no location"),
        ("--at 12 --vmin 3000 --vmax 1500", "--vmin below --vmax"),
        ("--at 12 --vmin nan", "--vmin"),
        ("--at 12 --vmin 90000", "Give both"),
        (f"{RANGE} --dv 0", "--dv"),
        (f"{RANGE} --dv 1e-9", "limit"),
        (f"{RANGE} --dv 10 --spacing moveout", "--dv"),
        (f"{RANGE} --tmin 5000", "milliseconds"),
        (f"{RANGE} --measure best", "semblance"),
        (f"{RANGE} --trim 0.1", "trim"),
        (f"{RANGE} --corridor 10", "--picks"),
        (f"{RANGE} --time-unit s", "--picks"),
        (f"{RANGE} --offsets 100,0", "offset"),
        (f"{RANGE} -o out.txt", ".npz"),
        (f"{RANGE} -o line.sgy", "is an input"),
    ],
)
def test_bad_input_is_one_error_line(folder, flags, message):
    (error,) = run(f"line.sgy -o out.npz {flags}", status=2).stderr.splitlines()
    assert error.startswith("error: ")
    assert message in error
    assert {path.name for path in folder.iterdir()} == {"line.sgy", "picks.csv"}
