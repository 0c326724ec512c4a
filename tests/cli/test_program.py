import json
import subprocess
import sys
import warnings

import click
import pytest
from click.testing import CliRunner

from tests.seismic_files import line, write_segy, write_su
from velpick.cli import progress
from velpick.cli.input_flags import InputFlags, input_flags
from velpick.cli.main import COMMANDS, main
from velpick.core.errors import SettingError, VelpickWarning


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def only_error(result):
    (text,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout, text[:7]) == (2, "", "error: ")
    return text


@pytest.fixture
def standing_in(monkeypatch):
    """Makes every command call a function with its name and arguments."""

    def install(action):
        @click.command(context_settings={"ignore_unknown_options": True})
        @click.argument("rest", nargs=-1)
        @click.pass_context
        def command(context, rest):
            action(context.info_name, *rest)

        monkeypatch.setattr(type(main), "get_command", lambda *_: command)

    return install


@pytest.mark.parametrize("arguments", [(), ("--demo",), ("line.sgy", "--at", "5")])
def test_what_is_no_command_goes_to_the_window(standing_in, arguments):
    calls = []
    standing_in(lambda *call: calls.append(call))
    assert run(*arguments).exit_code == 0
    assert calls == [("window", *arguments)]


def test_a_mistyped_command_gets_a_hint():
    assert "Did you mean stack?" in only_error(run("stak", "line.sgy"))


def test_help_lists_every_command():
    listed = run("--help").stdout.partition("Commands:")[2]
    assert [row.split()[0] for row in listed.strip().splitlines()] == ["window", *COMMANDS]


@pytest.mark.parametrize(
    ("error", "text"),
    [
        (SettingError("Two\nlines \x1b[2J."), "error: Two lines ?[2J."),
        (MemoryError(), "not enough memory"),
        (OSError(5, "Input/output error"), "Input/output error"),
    ],
)
def test_errors_are_one_line(standing_in, error, text):
    def fail(*_):
        raise error

    standing_in(fail)
    assert text in only_error(run("scan"))


def test_an_interruption_is_no_traceback(standing_in):
    def interrupt(*_):
        raise KeyboardInterrupt

    standing_in(interrupt)
    result = run("scan")
    assert (result.exit_code, result.stderr.strip()[:18]) == (130, "error: Interrupted")


def test_each_warning_is_one_line_once(standing_in):
    standing_in(lambda *_: [warnings.warn(text, VelpickWarning, stacklevel=1) for text in "aba"])
    result = run("scan")
    assert (result.exit_code, result.stderr) == (0, "warning: a\nwarning: b\n")


@pytest.mark.parametrize(
    "flags",
    [
        "--dt 0",
        "--dt nan",
        "--dt two",
        "--delay inf",
        "--units km",
        "--key 999",
        "--offsets 100",
        "--offsets 100,0",
        "--offset-byte 0",
        "--offset-scale 0",
        "--sample-format words",
        "--nonsense",
    ],
)
def test_a_bad_flag_is_named(tmp_path, flags):
    result = run("info", write_segy(tmp_path / "a.sgy"), *flags.split())
    assert flags.split()[0] in only_error(result)


def test_flags_are_in_milliseconds_and_the_unit_of_the_data(tmp_path):
    flags = InputFlags({"dt": 0.3, "delay": -11, "offsets": (100, -10)})
    settings = flags.data_file(write_segy(tmp_path / "a.sgy", binary={3255: 2})).settings
    assert (settings.dt, settings.delay) == (0.0003, -0.011)
    assert settings.offsets == pytest.approx((30.48, -3.048))
    assert flags.data_file(write_su(tmp_path / "a.su")).settings.offsets == (100, -10)


def test_info_as_json(tmp_path):
    path = write_segy(tmp_path / "a.sgy", line(delay=0.1), binary={3255: 2})
    result = run("info", path, "--json", "--headers")
    found = json.loads(result.stdout)
    expected = {"traces": 31, "samples": 200, "dt": 0.004, "t_first": 0.1, "gathers": 3}
    expected |= {"fold_max": 12, "offset_min": 100, "offset_max": 650, "units": "ft"}
    assert {key: found[key] for key in expected} == expected
    assert (found["warnings"], result.stderr) == ([], "")
    assert found["text_header"] == "C 1 A LINE FOR TESTS"


def test_info_describes_a_file_that_cannot_be_scanned(tmp_path):
    path = write_su(tmp_path / "a.su", line().having(dt=0, offset=0, sx=0, gx=0))
    result = run("info", path, "--json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["traces"], found["dt"], found["offset_max"]) == (
        0,
        31,
        None,
        None,
    )
    assert result.stderr.splitlines() == [f"warning: {text}" for text in found["warnings"]]
    assert "--dt" in result.stderr
    assert "--offsets" in result.stderr
    assert "Sample interval  unknown" in run("info", path).stdout


def test_info_in_words(tmp_path):
    text = run("info", write_su(tmp_path / "a.su"), "--delay", "-20", "--headers").stdout
    for part in (
        "200, from -20 to 776 ms",
        "100 to 650 m",
        "assumed: SU has no unit",
        "21-24  CDP",
    ):
        assert part in text


def test_info_refuses_what_is_not_there(tmp_path):
    assert "does not exist" in only_error(run("info", tmp_path / "a.sgy"))


def test_python_m_is_the_same_program_and_info_loads_no_compiler(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "velpick", "info"]
    done = subprocess.run([*command, write_su(tmp_path / "a.su")], capture_output=True, text=True)
    assert (done.returncode, done.stdout[:4]) == (0, "File")
    assert not any(name in done.stderr for name in ("numba", "PyQt6", "scipy"))


@pytest.mark.parametrize("terminal", [False, True])
def test_a_bar_shows_only_on_a_terminal(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "_DELAY", 0)
    with progress.progress_bar("Indexing") as monitor:
        monitor.report(1, 2)
        progress.print_notice("warning", "mind")
    shown = capsys.readouterr().err
    assert ("Indexing  50%" in shown, "warning: mind\n" in shown) == (terminal, True)


def test_an_input_flag_counts_as_given_even_at_zero():
    @click.command()
    @input_flags
    def command(flags):
        click.echo(flags.given)

    outputs = [CliRunner().invoke(command, typed).output for typed in (["--delay", "0"], [])]
    assert outputs == ["{'delay': 0.0}\n", "{}\n"]


def test_a_cached_index_still_names_flags(tmp_path, monkeypatch):
    monkeypatch.setenv("VELPICK_HOME", str(tmp_path))
    monkeypatch.setattr("velpick.io.seismic.structure.cache.SMALLEST_CACHED", 0)
    path = tmp_path / "line.su"
    run("synth", "single-event", "-o", path)
    arguments = "info", path, "--offset-byte", 233

    first = run(*arguments)
    monkeypatch.setattr("velpick.io.seismic.indexing._build", None)
    second = run(*arguments)

    assert "--offsets FIRST,STEP" in first.stderr
    assert "see --units" in first.stdout
    assert (second.stdout, second.stderr) == (first.stdout, first.stderr)
