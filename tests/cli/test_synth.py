import numpy as np
import pytest
from click.testing import CliRunner

import velpick
from velpick.cli.main import main
from velpick.workflows.models import builtin_models, load_model, vary
from velpick.workflows.survey import open_survey

SURVEY = """
title = "Fjörd\\nline"
recording = { samples = 200 }
spread = { near = -100, far = 500, step = 100 }
layout = { cmps = 3, first = 11, LINES spacing = 12.5 }
noise = { rms = 0.1 }
layers = [{ time = 0.3, velocity = 1800, dip = 0.02 }, { time = 0.6, velocity = 2400 }]
"""


def synth(*arguments):
    return CliRunner().invoke(main, ["synth", *map(str, arguments)])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("output", "lines"), [("out.sgy", ""), ("out.su", ""), ("out.sgy", "inlines = 2,")]
)
def test_the_file_and_its_picks_are_the_model(folder, output, lines):
    (folder / "recipe.toml").write_text(SURVEY.replace("LINES", lines), encoding="utf-8")
    result = synth("recipe.toml", "-o", output)
    assert result.exit_code == 0, result.output
    assert "out_true_picks.csv" in result.output
    model, picks = open_survey(load_model("recipe.toml")), velpick.read_picks("out_true_picks.csv")
    with velpick.open(output) as written:
        assert written.locations == model.locations == picks.locations
        np.testing.assert_allclose(written.geometry.x, model.geometry.x, atol=0.01)
        for location in model.locations:
            assert np.array_equal(written.gather(location).data, model.gather(location).data)
            assert np.array_equal(written.gather(location).offsets, model.gather(location).offsets)
            truth = model.truth[location]
            np.testing.assert_allclose(picks[location].times, truth.times, atol=1e-4)
            np.testing.assert_allclose(picks[location].velocities, truth.velocities, atol=0.1)


def test_flags_vary_a_built_in_model(folder):
    flags = ["--noise", 0.2, "--statics", 8, "--spread", 500, "--seed", 4]
    assert synth("two-events", *flags, "-o", "out.sgy").exit_code == 0
    varied = vary(load_model("two-events"), noise=0.2, statics=0.008, spread=500, seed=4)
    with velpick.open("out.sgy") as written:
        assert np.array_equal(written.gather(1).data, open_survey(varied).gather(1).data)
    assert velpick.read_picks("out_true_picks.csv")[1].velocities.tolist() == [3500, 4500]


def test_what_the_headers_cannot_hold_is_told(folder):
    recipe = SURVEY.replace("LINES", "inlines = 2,").replace("step = 100", "step = 87.5")
    (folder / "recipe.toml").write_text(recipe, encoding="utf-8")
    rounded, unlocated = synth("recipe.toml", "-o", "out.su").stderr.splitlines()
    assert "--offsets coordinates" in rounded
    assert "inline and crossline" in unlocated
    with velpick.open("out.su", offsets="coordinates") as written:
        np.testing.assert_allclose(np.diff(written.gather(1).offsets), 87.5)


def test_a_model_without_primaries_has_no_table(folder):
    (folder / "hiss.toml").write_text("noise = { rms = 1 }")
    assert "no primaries" in synth("hiss.toml", "-o", "out.su").output
    assert {path.name for path in folder.iterdir()} == {"hiss.toml", "out.su"}


def test_help_lists_the_models():
    text = synth("--help").output
    assert all(f"  {model.name} " in text for model in builtin_models())


@pytest.mark.parametrize(
    "arguments",
    [
        ["dmeo", "-o", "out.sgy"],
        ["noise", "--noise", -1, "-o", "out.sgy"],
        ["noise", "-o", "missing/out.sgy"],
        ["noise", "-o", "."],
        ["noise", "-o", "blocked.sgy"],
        ["recipe.sgy", "-o", "recipe.sgy"],
    ],
)
def test_a_failure_is_one_line_and_leaves_nothing(folder, arguments):
    (folder / "blocked_true_picks.csv").mkdir()
    (folder / "recipe.sgy").write_text("noise = { rms = 1 }")
    result = synth(*arguments)
    assert result.exit_code == 2
    (line,) = result.output.splitlines()
    assert line.startswith("error:")
    assert {path.name for path in folder.iterdir()} == {"blocked_true_picks.csv", "recipe.sgy"}
    assert (folder / "recipe.sgy").read_text() == "noise = { rms = 1 }"
