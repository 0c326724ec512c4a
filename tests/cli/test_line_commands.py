"""`nmo`, `stack` and `field`, whose outputs are read back by segyio alone."""

import json
import shutil
import signal
import sys

import numpy as np
import pytest
import segyio
from click.testing import CliRunner
from segyio import TraceField as Word

import velpick
from tests.reference.segy_line import CDPS, DT, EVENTS, OFFSETS, Written, write_line, write_table
from velpick.cli.main import main
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions
from velpick.core.conditioning import Conditioning
from velpick.core.import_settings import ImportSettings
from velpick.core.project.project import Project
from velpick.core.source import DataFile
from velpick.document.project.autosave import Autosave
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.models import load_model
from velpick.workflows.survey import Survey, open_survey

FUNCTION = velpick.VelocityFunction(*zip(*EVENTS, strict=True))


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr


@pytest.fixture
def line(tmp_path):
    return write_line(tmp_path / "line.sgy")


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "picks.csv")


@pytest.fixture
def made(tmp_path):
    def make(command, file, picks, *flags):
        output = tmp_path / "made.sgy"
        assert run(command, file, "--picks", picks, *flags, "-o", output) == ""
        return Written(output)

    return make


def save_project(path, data, picks=None, **settings):
    project = Project(data, **settings).with_picks(picks or velpick.VelocityField({11: FUNCTION}))
    autosave = Autosave(pytest.fail)
    autosave.save(project, {}, path)
    autosave.close(discard=True)
    return path


def at_events(written):
    return written.samples[:, [np.abs(written.times - time).argmin() for time, _ in EVENTS]]


def misfit(ours, theirs):
    return np.linalg.norm(ours - theirs) / np.linalg.norm(theirs)


@pytest.mark.parametrize(("feet", "delay"), [(False, 0.0), (True, 0.1)])
def test_stack_has_the_events_and_the_headers(made, tmp_path, feet, delay):
    line = write_line(tmp_path / "line.sgy", shuffled=True, feet=feet, delay=delay)
    stack = made("stack", line, write_table(tmp_path / "picks.csv", "ft" if feet else "m"))
    np.testing.assert_allclose(at_events(stack), 1, atol=0.01)
    np.testing.assert_allclose(stack.times[:2], [delay, delay + DT])
    assert stack.feet == feet
    assert stack.word(Word.CDP).tolist() == list(CDPS)
    assert stack.word(Word.NStackedTraces).tolist() == [len(OFFSETS)] * len(CDPS)
    np.testing.assert_allclose(stack.coordinate(Word.CDP_X), 25 * np.array(CDPS))
    np.testing.assert_allclose(stack.coordinate(Word.CDP_Y), 4000)
    assert stack.text.isascii()
    for fact in ("CMP stack", "line.sgy", "mean", "4 picks at 2 locations", "Conditioning: none"):
        assert fact in stack.text


@pytest.mark.parametrize("method", ["median", "trimmed", "histogram", "optimum"])
def test_every_method_keeps_the_amplitude(made, line, table, method):
    stack = made("stack", line, table, "--method", method)
    np.testing.assert_allclose(at_events(stack), 1, atol=0.02)
    assert f"Method: {method}" in stack.text


def test_flags_reach_the_stack_and_its_text(made, line, table):
    flags = "--bandpass 8,50 --stretch none --method optimum --moveout 40 --jobs 1"
    stack = made("stack", line, table, *flags.split())
    with velpick.open(line) as survey:
        gather = velpick.bandpass(survey.gather(11), 8, 50)
    wanted = velpick.stack(velpick.nmo(gather, FUNCTION, None), "optimum", moveout=0.04)
    assert misfit(stack.samples[0], wanted) < 1e-3
    for fact in ("Band-pass 8 to 50 Hz", "Stretch mute: none", "moveout 40 ms"):
        assert fact in stack.text


def test_su_output_has_the_same_samples(made, line, table, tmp_path):
    run("stack", line, "--picks", table, "-o", tmp_path / "stack.su")
    with segyio.su.open(tmp_path / "stack.su", ignore_geometry=True, endian=sys.byteorder) as file:
        np.testing.assert_array_equal(file.trace.raw[:], made("stack", line, table).samples)


@pytest.mark.parametrize("shuffled", [False, True])
def test_nmo_keeps_order_and_headers(made, table, tmp_path, shuffled):
    line = write_line(tmp_path / "line.sgy", shuffled=shuffled, dead=[30])
    before, after = Written(line), made("nmo", line, table)
    for old, new in zip(before.headers, after.headers, strict=True):
        # As a time scalar, zero and one mean the same.
        assert new.pop(Word.ScalarTraceHeader) in (old.pop(Word.ScalarTraceHeader), 1)
        assert new == old
    assert not after.samples[30].any()
    gather = velpick.Gather(before.samples, before.word(Word.offset), DT)
    wanted = velpick.nmo(gather, FUNCTION).data
    np.testing.assert_allclose(np.delete(after.samples - wanted, 30, axis=0), 0, atol=1e-5)
    np.testing.assert_allclose(np.delete(at_events(after)[:, 1], 30), 1, atol=0.01)


def test_field_kinds_in_the_datas_unit(made, tmp_path):
    line = write_line(tmp_path / "line.sgy", feet=True)
    table = write_table(tmp_path / "picks.csv", "ft")
    layer = np.sqrt((0.9 * 2400**2 - 0.5 * 1800**2) / 0.4)
    path = 0.5 * 1800 + 0.4 * layer
    for flags, wanted, title in [
        ([], [1800, 2400], "RMS velocity in ft/s"),
        (["--scale", 110], [1980, 2640], "scaled to 110 %"),
        (["--kind", "interval"], [1800, layer], "interval velocity in ft/s"),
        (["--kind", "average"], [1800, path / 0.9], "Average velocity in ft/s"),
        (["--kind", "depth"], [450, path / 2], "depth in ft"),
    ]:
        field = made("field", line, table, *flags)
        np.testing.assert_allclose(at_events(field), [wanted] * len(CDPS), rtol=1e-5)
        assert title in field.text


def test_a_table_without_a_unit_takes_the_datas(tmp_path):
    line = write_line(tmp_path / "line.sgy", feet=True)
    table, output = tmp_path / "picks.par", tmp_path / "field.sgy"
    table.write_text("tnmo=0.5,0.9\nvnmo=1800,2400\n")
    for flags, scale in [([], 1), (["--pick-units", "m"], 1 / 0.3048)]:
        run("field", line, "--picks", table, *flags, "-o", output)
        np.testing.assert_allclose(at_events(Written(output))[:, 0], 1800 * scale, rtol=1e-5)


def test_warnings_of_impossible_layers_and_of_picks_from_elsewhere(line, tmp_path):
    table, output = tmp_path / "picks.csv", tmp_path / "field.sgy"
    table.write_text("cdp,time_ms,vrms_m_s\n11,500,2400\n11,600,1500\n")
    assert "impossible" in run("field", line, "--picks", table, "--kind", "interval", "-o", output)
    write_table(table, cdps=(601, 610))
    assert "outside the data" in run("stack", line, "--picks", table, "-o", output)


def test_a_project_brings_its_settings_but_not_its_agc(made, line, table, tmp_path):
    project = save_project(
        tmp_path / "work.velpick",
        DataFile(str(line), ImportSettings(delay=0.02)),
        conditioning=Conditioning(kills=frozenset({0}), low_cut=6, agc=0.3, supergather=(3, 1)),
        analysis=Analysis(options=ScanOptions(stretch=1.3)),
    )
    copy = shutil.copy(line, tmp_path / "copy.sgy")
    stack = made("stack", copy, project)
    flagged = made("stack", line, table, "--delay", 20, "--bandpass", "6,", "--stretch", 1.3)
    np.testing.assert_allclose(stack.samples[1:], flagged.samples[1:], atol=1e-5)
    assert stack.word(Word.NStackedTraces)[:2].tolist() == [len(OFFSETS) - 1, len(OFFSETS)]
    assert "Low cut 6 Hz" in stack.text
    assert "AGC" not in stack.text
    gained = made("stack", line, project, "--agc", 100)
    assert "AGC 100 ms" in gained.text
    assert misfit(gained.samples, stack.samples) > 0.5


def test_kills_are_not_carried_to_other_data(line, tmp_path):
    settings = Conditioning(kills=frozenset({0}))
    project = save_project(tmp_path / "work.velpick", DataFile(str(line)), conditioning=settings)
    other, output = write_line(tmp_path / "other.sgy", shuffled=True), tmp_path / "stack.sgy"
    assert "other data" in run("stack", other, "--picks", project, "-o", output)
    assert set(Written(output).word(Word.NStackedTraces)) == {len(OFFSETS)}


@pytest.mark.parametrize("arguments", [["work.velpick"], ["line.sgy", "--picks", "work.velpick"]])
def test_a_replaced_file_is_warned_of_and_gets_no_kills(line, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    settings = Conditioning(kills=frozenset({0}))
    save_project(tmp_path / "work.velpick", DataFile(str(line)), conditioning=settings)
    write_line(line, shuffled=True)
    said = run("stack", *arguments, "-o", "stack.sgy")
    assert (said.count("differs"), "1 killed trace" in said) == (1, True)
    assert set(Written("stack.sgy").word(Word.NStackedTraces)) == {len(OFFSETS)}


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"conditioning": Conditioning(low_cut=900)}, "switched off"),
        ({"conditioning": Conditioning(offset_range=(9000, 9900))}, "leaves no trace"),
        ({"analysis": Analysis(measure=MeasureChoice("yet_to_come"))}, "yet_to_come"),
    ],
)
def test_a_project_gives_the_warnings_of_the_window(line, tmp_path, settings, warning):
    project = save_project(tmp_path / "work.velpick", DataFile(str(line)), **settings)
    line.rename(tmp_path / "moved.sgy")
    said = run("stack", project, "-o", tmp_path / "stack.sgy")
    assert (warning in said, "moved.sgy" in said) == (True, True)


def test_a_project_on_corrected_gathers_is_warned_of(line, table, tmp_path):
    run("nmo", line, "--picks", table, "-o", tmp_path / "flat.sgy")
    project = save_project(tmp_path / "work.velpick", DataFile(str(tmp_path / "flat.sgy")))
    assert "corrected for moveout already" in run("stack", project, "-o", tmp_path / "stack.sgy")


def test_a_guide_lends_only_its_picks(line, table, tmp_path):
    data = DataFile(str(line), ImportSettings(delay=0.1))
    guide = save_project(
        tmp_path / "a.velpick", data, conditioning=Conditioning(time_range=(0, 0.2))
    )
    for name, source in (("table.csv", table), ("project.csv", guide)):
        run("pick", line, "--at", CDPS[0], "--guide", source, "-o", tmp_path / name)
    assert (tmp_path / "project.csv").read_text() == (tmp_path / "table.csv").read_text()


def test_a_3d_survey_is_corrected_and_stacked(made, tmp_path):
    recipe = tmp_path / "small.toml"
    recipe.write_text(load_model("survey-3d").recipe.replace("inlines = 15", "inlines = 3"))
    data = load_model(recipe)
    model = open_survey(data)
    picks = velpick.VelocityField({at: model.truth[at] for at in model.locations[::2]})
    project = save_project(tmp_path / "model.velpick", data, picks)
    run("nmo", project, "--picks", project, "-o", tmp_path / "nmo.sgy")
    run("synth", recipe, "-o", tmp_path / "cube.sgy")
    velpick.write_picks(picks, tmp_path / "picks.csv")
    made("stack", tmp_path / "cube.sgy", tmp_path / "picks.csv")
    with segyio.open(tmp_path / "made.sgy") as cube:
        assert cube.ilines.tolist() == list(range(101, 104))
        assert cube.xlines.tolist() == list(range(201, 222))
        trace = cube.iline[102][10]
    wanted = velpick.stack(velpick.nmo(model.gather((102, 211)), model.truth[102, 211]))
    assert misfit(trace, wanted) < 0.05
    with velpick.open(tmp_path / "nmo.sgy") as corrected:
        gather = corrected.gather((102, 211))
    np.testing.assert_array_equal(gather.offsets, model.gather((102, 211)).offsets)
    np.testing.assert_allclose(gather.data[:, 300:400].mean(axis=0), trace[300:400], atol=0.01)


@pytest.mark.parametrize("command", ["nmo", "stack"])
def test_a_failure_midway_keeps_the_old_output(command, line, table, tmp_path, monkeypatch):
    each_conditioned = Survey.each_conditioned

    def failing(survey, locations, conditioning):
        if 14 in locations:
            raise velpick.VelpickError("CDP 14 is unreadable.")
        return each_conditioned(survey, locations, conditioning)

    monkeypatch.setattr(Survey, "each_conditioned", failing)
    (output := tmp_path / "out.sgy").write_text("old")
    assert "CDP 14" in run(command, line, "--picks", table, "-o", output, status=2)
    assert output.read_text() == "old"
    assert set(tmp_path.iterdir()) == {line, table, output}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_midway_leaves_no_file(number, line, table, tmp_path, monkeypatch, request):
    # A shell starts its background jobs with Ctrl+C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    monkeypatch.setattr(SeismicWriter, "write", lambda *_, **__: signal.raise_signal(number))
    error = run("stack", line, "--picks", table, "-o", tmp_path / "out.sgy", status=130)
    assert "Interrupted" in error
    assert set(tmp_path.iterdir()) == {line, table}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("stack line.sgy --picks picks.csv -o line.sgy", "is an input"),
        ("field line.sgy --picks picks.csv -o picks.csv", "is an input"),
        ("nmo line.sgy --picks picks.csv -o nowhere/out.sgy", "Cannot write"),
        ("nmo line.sgy --picks picks.csv --supergather 3 -o out.sgy", "supergather"),
        ("stack line.sgy --picks none.csv -o out.sgy", "none.csv"),
        ("stack line.sgy -o out.sgy", "--picks"),
        ("stack line.sgy --picks picks.csv --stretch 0.5 -o out.sgy", "stretch"),
        ("stack line.sgy --picks picks.csv --bandpass 8,500 -o out.sgy", "Nyquist"),
        ("stack line.sgy --picks picks.csv --bandpass 8 -o out.sgy", "LOW,HIGH"),
        ("stack line.sgy --picks picks.csv --trim 0.1 -o out.sgy", "trim"),
        ("field line.sgy --picks picks.csv --jobs 0 -o out.sgy", "jobs"),
    ],
)
def test_bad_input_is_one_error_line(arguments, message, line, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    (error,) = run(*arguments.split(), status=2).splitlines()
    assert error.startswith("error: ")
    assert message in error
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("convert picks.csv -o raw.su", "holds seismic"),
        ("convert picks.csv -o gathers.csv", "holds seismic"),
        ("convert picks.csv --to su -o gathers", "holds seismic"),
        ("pick copy.sgy -o raw.su", "holds seismic"),
        ("scan copy.sgy --at 11 --vmin 1500 --vmax 3000 -o gathers.npz", "holds seismic"),
        ("convert work.velpick -o line.sgy", "is an input"),
        ("stack copy.sgy --picks work.velpick -o line.sgy", "is an input"),
        ("nmo copy.sgy --picks work.velpick -o line.sgy", "is an input"),
        ("field copy.sgy --picks work.velpick -o line.sgy", "is an input"),
        ("scan copy.sgy --at 11 --picks work.velpick -o line.sgy", "is an input"),
    ],
)
def test_no_output_replaces_gathers(arguments, message, line, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("nmo", line, "--picks", table, "-o", "raw.su")
    for name in ("copy.sgy", "gathers.csv", "gathers", "gathers.npz"):
        shutil.copy(line, name)
    save_project(tmp_path / "work.velpick", DataFile(str(line)))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert message in run(*arguments.split(), status=2)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_output_replaces_an_earlier_one_of_its_kind(line, table, tmp_path):
    for velocity in (3000, 4000):
        flags = f"--at 11 --vmin 1500 --vmax {velocity}".split()
        run("scan", line, *flags, "-o", tmp_path / "panel.npz")
    assert np.load(tmp_path / "panel.npz")["velocities"][-1] == 4000
    (tmp_path / "old.csv").write_text("cdp,time_ms", encoding="utf-16")
    run("convert", table, "-o", tmp_path / "old.csv")
    assert velpick.read_picks(tmp_path / "old.csv")


def test_the_marine_line_matches_seismic_unix(test_data, tmp_path):
    wanted = np.load(test_data / "expected/seismic_unix_cdp601to610.npz")
    line, table = (
        test_data / "field/cdp601to610.su",
        test_data / "picks/su_cdp601_line_NmoStack.par",
    )
    for command in ("field", "stack", "nmo"):
        run(command, line, "--picks", table, "-o", tmp_path / f"{command}.sgy")
    field, stack, nmo = (Written(tmp_path / f"{name}.sgy") for name in ("field", "stack", "nmo"))
    np.testing.assert_allclose(field.samples, wanted["sunmo_velocity"], rtol=1e-3)
    window = (stack.times >= 2.4) & (stack.times <= 5.6)
    assert misfit(stack.samples[:, window], wanted["sustack"][:, window]) < 0.02
    corrected = nmo.samples[nmo.word(Word.CDP) == 605]
    assert misfit(corrected[:, window], wanted["sunmo_605"][:, window]) < 0.03


@pytest.mark.parametrize("command", ["nmo", "stack", "field"])
def test_a_project_needs_no_picks_flag_but_a_file_does(made, tmp_path, line, command):
    project, output = save_project(tmp_path / "a.velpick", DataFile(str(line))), tmp_path / "a.sgy"
    assert "--picks" in run(command, line, "-o", output, status=2)
    assert run(command, project, "-o", output) == ""
    np.testing.assert_array_equal(Written(output).samples, made(command, line, project).samples)


def test_info_describes_a_projects_data_with_its_settings(tmp_path, line):
    project = save_project(tmp_path / "a.velpick", DataFile(str(line), ImportSettings(dt=0.002)))
    result = CliRunner().invoke(main, ["info", str(project), "--json", "--units", "ft"])
    found = json.loads(result.stdout)
    assert (found["file"], found["dt"], found["units"]) == (str(line), 0.002, "ft")


@pytest.mark.parametrize("command", ["stack", "field"])
def test_segyio_finds_the_geometry_of_a_2d_section(tmp_path, line, table, command):
    run(command, line, "--picks", table, "-o", tmp_path / "a.sgy")
    with segyio.open(tmp_path / "a.sgy") as file:
        assert (list(file.ilines), tuple(file.xlines)) == ([1], CDPS)
    result = CliRunner().invoke(main, ["info", str(tmp_path / "a.sgy"), "--json"])
    assert json.loads(result.stdout)["first_location"] == CDPS[0]
