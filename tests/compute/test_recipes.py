import re
import tomllib
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from velpick.compute.synthetic import synthetic_source
from velpick.compute.synthetic.recipe import read_recipe
from velpick.compute.synthetic.schema import toml_text
from velpick.core.errors import SettingError
from velpick.core.source import SyntheticData
from velpick.workflows.models import builtin_models, describe_model, load_model

RECIPES = [load_model(model.name).recipe for model in builtin_models()]
EVENT = "events = [{ time = 1, velocity = 2000 }]\n"
LAYERS = "layers = [{ time = 1, velocity = 2000 }, { time = 2, velocity = 3000 }]\n"
EXAMPLE = EVENT + '[example]\npaper = ""\nvmax = 2000\n'
ODD_NUMBERS = (0, -1, 1, 2, 0.001, 1e-300, 0.1, 100, 1e5, 1e6, 1e300, 10**11, np.nan, np.inf)
ODD_VALUES = [*map(str, ODD_NUMBERS), "true", "[]", "{}", "''"]


def made_or_refused(recipe):
    """A recipe gives finite traces within bounded memory, or else a message."""
    data = SyntheticData("test", recipe)
    tracemalloc.start()
    try:
        with suppress(SettingError):
            describe_model(data)
            source = synthetic_source(data)
            assert np.isfinite(source.gather(len(source.geometry) - 1).data).all()
        assert tracemalloc.get_traced_memory()[1] < 600e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ("", "holds nothing"),
        ("events = [", "not TOML"),
        ("a = " + "[" * 5000, "not TOML"),
        ("a" + ".a" * 50_000 + " = 1", "line is too long"),
        ("#" * 200_001, "too long"),
        (EVENT + "sead = 1", "'sead' is no key. Choose from title"),
        ("events = [{ time = 1 }]", r"events\[1\].velocity is missing"),
        ("events = [{ time = 1, velocity = 2 }]", r"events\[1\].velocity must be a number from 10"),
        ("events = { time = 1 }", "must be a list"),
        (EVENT + "noise = 3", "noise must be a table"),
        (EVENT + "noise = { rms = nan }", "noise.rms must be a number"),
        (EVENT + "noise = { spectrum = 'pink' }", "wavelet, white"),
        (EVENT + "seed = 1.5", "whole number"),
        (EVENT + "seed = 0x" + "f" * 5000, "too large"),
        (EVENT + "seed = [0x" + "f" * 5000 + "]", "single value"),
        (EVENT + "title = 3", "text in quotes"),
        (EVENT + "spread = { near = 100, far = 50 }", "at least spread.near"),
        (EVENT + "wavelet = { frequency = 100 }", "aliased.*0.0025 s"),
        (EVENT + "multiples = { orders = 1 }", "at least one layer"),
        (EVENT + "fine_layering = { count = 1 }", "two layers"),
        (LAYERS.replace("time = 2", "time = 1"), "must rise"),
        ("medium = { velocity = 99, circles = [{ x = 0, depth = 1, radius = 2 }] }", "surface"),
        (EXAMPLE + "vmin = 3000\npanels = []", "below example.vmax"),
        (EXAMPLE + "vmin = 1000\npanels = []", "2 to 6 panels"),
        (EVENT + "spread = { step = 0.001 }", "traces in a gather"),
        (EVENT + "spread = { step = 1 }\nrecording = { samples = 99999 }", "samples in a gather"),
        (EVENT + "layout = { cmps = 100000, inlines = 100000 }", "gathers"),
        (LAYERS + "spread = { step = 1 }\nfine_layering = { count = 5000 }", "arrivals"),
        (LAYERS + "wavelet = { frequency = 0.1 }\nfine_layering = { count = 5000 }", "wavelets"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_faulty_recipe_is_refused_with_its_cause(recipe, message):
    with pytest.raises(SettingError, match=f"The model faulty cannot be made.*{message}"):
        read_recipe(SyntheticData("faulty", recipe))


@pytest.mark.parametrize("recipe", RECIPES, ids=range(len(RECIPES)))
def test_written_toml_reads_back(recipe):
    document = tomllib.loads(recipe) | {"title": 'a "b" \\ \n \x7f é 𝄞'}
    assert tomllib.loads(toml_text(document)) == document


@settings(max_examples=100)
@given(st.sampled_from(RECIPES), st.floats(0, 1), st.integers(0, 2000), st.text(max_size=3))
def test_a_cut_or_corrupt_recipe_is_made_or_refused(recipe, place, length, patch):
    start = int(place * len(recipe))
    made_or_refused(recipe[:start] + patch + recipe[start + length :])


@settings(max_examples=150)
@given(st.sampled_from(RECIPES), st.data())
def test_a_recipe_with_odd_values_is_made_or_refused(recipe, data):
    for _ in range(data.draw(st.integers(1, 2))):
        number = data.draw(st.sampled_from(list(re.finditer(r"(?<== )-?[\d.]+", recipe))))
        value = data.draw(st.sampled_from(ODD_VALUES))
        recipe = recipe[: number.start()] + value + recipe[number.end() :]
    made_or_refused(recipe)
