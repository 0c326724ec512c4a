import pytest

from velpick.document.base.view_state import as_view, from_view
from velpick.document.compare.arrangement import Arrangement
from velpick.document.compare.presets import PRESETS, presets_for
from velpick.workflows.models import builtin_models, load_model


def test_every_preset_and_example_survives_storing():
    for model in builtin_models():
        presets = presets_for(load_model(model.name))
        first = next(iter(presets.values()))
        if model.example:
            assert [spec.choice for spec in first.panels] == [
                p.choice for p in model.example.panels
            ]
        assert all(from_view(Arrangement, as_view(each)) == each for each in presets.values())


@pytest.mark.parametrize(
    "change",
    [
        {"panels": []},
        {"panels": [{}] * 7},
        {"panels": [{}, {"choice": {"name": "unknown"}}]},
        {"panels": [{}, {"choice": {"name": "selective", "parameters": [["percent", -4]]}}]},
        {"panels": [{}, {"input": 3}]},
        {"own": "other"},
        {"truth": "yes"},
    ],
)
def test_a_damaged_arrangement_is_passed_over(change):
    assert from_view(Arrangement, as_view(PRESETS["The usual measures"]) | change) is None
