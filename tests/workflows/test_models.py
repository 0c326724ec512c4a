import re
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.scan import scan, scan_panels
from velpick.core.analysis import ScanOptions
from velpick.core.errors import SettingError
from velpick.core.source import SyntheticData
from velpick.workflows.models import builtin_models, describe_model, load_model, vary
from velpick.workflows.survey import open_survey

EXAMPLES = [model for model in builtin_models() if model.example]
MANUAL = Path(__file__).parents[2] / "docs" / "models.md"


def first_gather(data):
    survey = open_survey(data)
    return survey.gather(survey.locations[0])


def test_every_shipped_recipe_is_listed_described_and_in_the_manual():
    shipped = {entry.name for entry in (files("velpick_resources") / "models").iterdir()}
    assert shipped == {f"{model.name}.toml" for model in builtin_models()}
    manual = MANUAL.read_text(encoding="utf-8")
    for model in builtin_models():
        assert model.title != model.name
        assert model.description
        assert f"`{model.name}`" in manual


def test_the_recipe_in_the_manual_works():
    (recipe,) = re.findall(r"```toml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    survey = open_survey(SyntheticData("manual", recipe))
    assert len(survey.truth) == len(survey.locations) > 1


@pytest.mark.parametrize("name", ["demo", "survey-3d"])
def test_semblance_peaks_at_the_true_velocities(name):
    survey = open_survey(load_model(name))
    ends = survey.locations[0], survey.locations[-1]
    assert survey.truth[ends[0]] != survey.truth[ends[1]]
    for location in ends:
        gather = survey.gather(location)
        panel = scan(gather, np.geomspace(1300, 4000, 300))
        truth = survey.truth[location]
        rows = [gather.axis.nearest(time) for time in truth.times]
        found = panel.velocities[panel.values[rows].argmax(axis=1)]
        np.testing.assert_allclose(found, truth.velocities, rtol=0.02)


@pytest.mark.parametrize("model", EXAMPLES, ids=lambda model: model.name)
def test_an_example_scans_with_its_own_panels_round_its_truth(model):
    example = model.example
    survey = open_survey(load_model(model.name))
    gather, truth = survey.gather(1), survey.truth[1]
    assert example.velocities.vmin < truth.velocities.min()
    assert example.velocities.vmax > truth.velocities.max()
    row = gather.axis.nearest(truth.times[-1])
    panels = scan_panels(
        prepare(gather),
        np.linspace(example.velocities.vmin, example.velocities.vmax, 21),
        [panel.choice for panel in example.panels],
        ScanOptions(example.half_window),
        rows=range(row, row + 1),
    )
    assert len(set(example.panels)) == len(panels)
    assert all(np.ptp(panel.values) > 0 for panel in panels)


def test_each_variation_changes_its_own_part():
    model = load_model("single-event")
    clean = first_gather(model)
    noisy = first_gather(vary(model, noise=0.5))
    assert (noisy.data - clean.data).std() == pytest.approx(0.5, rel=0.01)
    assert not np.array_equal(first_gather(vary(model, noise=0.5, seed=9)).data, noisy.data)
    assert np.array_equal(first_gather(vary(model, spread=1000)).data, clean.data[:21])
    shifted = first_gather(vary(model, statics=0.04))
    lags = shifted.data.argmax(axis=1) - clean.data.argmax(axis=1)
    assert lags.std() * clean.dt == pytest.approx(0.04, rel=0.25)


@pytest.mark.parametrize("model", builtin_models(), ids=lambda model: model.name)
def test_a_varied_model_keeps_its_description_and_reports_its_values(model):
    data = load_model(model.name)
    varied = describe_model(vary(data, noise=0.7, statics=0.01, spread=900, seed=5))
    assert (varied.noise, varied.statics, varied.spread, varied.seed) == (0.7, 0.01, 900, 5)
    assert (varied.title, varied.example) == (model.title, model.example)
    assert vary(data) is data


@pytest.mark.parametrize(
    "change", [{"noise": -1}, {"noise": np.nan}, {"statics": 5}, {"spread": -10}, {"seed": -1}]
)
def test_a_senseless_variation_is_refused_by_name(change):
    with pytest.raises(SettingError, match=next(iter(change))):
        vary(load_model("noise"), **change)


def test_a_recipe_file_may_come_from_a_windows_editor(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes(b"\xef\xbb\xbfseed = 3\r\nnoise = { rms = 1 }\r\n")
    model = describe_model(load_model(path))
    assert (model.title, model.seed) == ("mine", 3)


def test_what_is_no_recipe_is_refused(tmp_path):
    for name in ("dmeo", tmp_path):
        with pytest.raises(SettingError, match=r"neither a built-in.*demo"):
            load_model(name)
    (tmp_path / "line.sgy").write_bytes(bytes(range(256)))
    with pytest.raises(SettingError, match="not a recipe"):
        load_model(tmp_path / "line.sgy")
