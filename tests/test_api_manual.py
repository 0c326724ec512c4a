import re
from pathlib import Path

import numpy as np

import velpick
from velpick.workflows.export.model_files import write_model
from velpick.workflows.models import load_model

MANUAL = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_manual_names_everything_public():
    assert [name for name in velpick.__all__ if not re.search(rf"\b{name}\b", MANUAL)] == []


def test_the_examples_run_and_find_the_true_velocities(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    truth = velpick.read_picks(write_model(load_model("demo"), Path("line.sgy")))
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)), names)
    true = truth[names["cdp"]]
    assert np.median(np.abs(names["function"](true.times) / true.velocities - 1)) < 0.02
