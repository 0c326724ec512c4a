"""Synthetic models, built in or from the user's recipes: finding, describing and varying them."""

import os
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from velpick.compute.synthetic.recipe import MAX_RECIPE_LENGTH, Example, read_recipe
from velpick.compute.synthetic.schema import toml_text
from velpick.core.analysis import MeasureChoice, VelocityRange
from velpick.core.checks import finite, whole
from velpick.core.errors import SettingError
from velpick.core.source import SyntheticData

# In the order of the menu: surveys, then each paper's experiments.
_BUILT_IN = (
    "demo",
    "survey-3d",
    "burst-line",
    "crs-line",
    "long-offsets",
    "single-event",
    "two-events",
    "noise",
    "statics",
    "multiples",
    "many-reflections",
    "seven-events",
    "polarity-reversal",
    "noise-bursts",
    "hidden-primaries",
)


@dataclass(frozen=True)
class ComparedPanel:
    """One panel of a comparison. Its `input` is "raw", or "alternate" for every second trace."""

    choice: MeasureChoice
    input: str


@dataclass(frozen=True)
class Experiment:
    """The velocities, window and panels with which Compare shows the experiment of a `paper`."""

    paper: str
    velocities: VelocityRange
    half_window: int
    panels: tuple[ComparedPanel, ...]


@dataclass(frozen=True)
class ModelInfo:
    """A model's name and description, and the present values of what `vary` changes."""

    name: str
    title: str
    description: str
    example: Experiment | None
    noise: float
    statics: float
    spread: float
    seed: int


@cache
def builtin_models() -> tuple[ModelInfo, ...]:
    """The descriptions of the built-in models, in the order of the menu."""
    return tuple(describe_model(load_model(name)) for name in _BUILT_IN)


def load_model(name_or_path: str | os.PathLike[str]) -> SyntheticData:
    """A built-in model by its name, or else the recipe in a TOML file."""
    if isinstance(name_or_path, str) and name_or_path in _BUILT_IN:
        resource = files("velpick_resources") / "models" / f"{name_or_path}.toml"
        return SyntheticData(name_or_path, resource.read_text(encoding="utf-8"))
    path = Path(name_or_path)
    try:
        with path.open(encoding="utf-8-sig") as file:
            data = SyntheticData(path.stem, file.read(MAX_RECIPE_LENGTH + 1))
    except UnicodeDecodeError as error:
        raise SettingError(f"{path} is not a recipe. Give a TOML file in UTF-8.") from error
    except (OSError, ValueError) as error:
        raise SettingError(
            f"{path} is neither a built-in model nor a file that can be read. Give a TOML recipe, "
            f"or one of {', '.join(_BUILT_IN)}."
        ) from error
    read_recipe(data)
    return data


def describe_model(data: SyntheticData) -> ModelInfo:
    """The description of a model, read from its recipe."""
    recipe = read_recipe(data)
    return ModelInfo(
        name=data.name,
        title=recipe.title or data.name,
        description=recipe.description,
        example=_experiment(recipe.example) if recipe.example else None,
        noise=recipe.noise.rms,
        statics=recipe.statics.rms,
        spread=recipe.spread.far,
        seed=recipe.seed,
    )


def vary(
    data: SyntheticData,
    *,
    noise: float | None = None,
    statics: float | None = None,
    spread: float | None = None,
    seed: int | None = None,
) -> SyntheticData:
    """The model with other noise, statics, spread or seed. None leaves a value as it is.

    `noise` is an rms beside events of amplitude 1; zero also removes bursts and bad traces.
    `statics` is an rms in seconds, and `spread` the far offset in metres.
    """
    read_recipe(data)
    document = tomllib.loads(data.recipe)
    changes = {("noise", "rms"): noise, ("statics", "rms"): statics, ("spread", "far"): spread}
    for (table, key), value in changes.items():
        if value is not None:
            document.setdefault(table, {})[key] = finite(value, f"The {table}")
    if seed is not None:
        document["seed"] = whole(seed, "The seed", 0)
    if document == tomllib.loads(data.recipe):
        return data
    varied = SyntheticData(data.name, toml_text(document))
    read_recipe(varied)
    return varied


def _experiment(example: Example) -> Experiment:
    panels = tuple(
        ComparedPanel(MeasureChoice(p.measure, tuple(sorted(p.parameters.items()))), p.input)
        for p in example.panels
    )
    velocities = VelocityRange(example.vmin, example.vmax, count=201)
    return Experiment(example.paper, velocities, example.half_window, panels)
