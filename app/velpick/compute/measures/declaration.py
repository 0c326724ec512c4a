"""What is declared about a measure. Menus, forms, flags and validation all read it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs
from velpick.core.arrays import FloatArray
from velpick.core.checks import finite, whole
from velpick.core.errors import SettingError

Parameters: TypeAlias = Mapping[str, float] | Iterable[tuple[str, float]]


@dataclass(frozen=True)
class Parameter:
    """A number that a measure takes. `default`, `low` and `high` are in SI units.

    Forms show the value times `scale`, followed by `unit`.
    """

    name: str
    label: str
    unit: str
    default: float
    low: float
    high: float
    help: str
    integer: bool = False
    scale: float = 1.0

    def checked(self, value: object) -> float:
        name = f"The parameter {self.name}"
        if self.integer:
            exact = int(value) if isinstance(value, float) and value.is_integer() else value
            return whole(exact, name, int(self.low), int(self.high))
        number = finite(value, name)
        if not self.low <= number <= self.high:
            shown = f"{self.low * self.scale:g} to {self.high * self.scale:g} {self.unit}"
            raise SettingError(
                f"{name} must be between {self.low:g} and {self.high:g}"
                f"{f' (that is, {shown})' if self.scale != 1 else ''}, not {number:g}."
            )
        return number


def resolve_parameters(
    declared: Iterable[Parameter], parameters: Parameters, owner: str
) -> dict[str, float]:
    """Every parameter's value: those given, once checked, and the defaults of the rest."""
    given = dict(parameters)
    values = {p.name: p.checked(given.pop(p.name, p.default)) for p in declared}
    if given:
        takes = f"It takes {', '.join(values)}." if values else "It has none of its own."
        raise SettingError(f"{owner} has no parameter {next(iter(given))!r}. {takes}")
    return values


@dataclass(frozen=True, eq=False)
class Effect:
    """What a measure does to one gather, in a sentence.

    Where it treats traces differently, `per_trace` holds a number, called `label`, for each of
    the prepared gather's `offsets`.
    """

    text: str
    per_trace: FloatArray | None = None
    label: str = ""


def _no_needs(**_: float) -> Needs:
    return Needs()


def _equal_weights(prepared: PreparedGather, **_: float) -> Effect:
    return Effect(f"All {prepared.count} traces count equally.")


@dataclass(frozen=True)
class Measure:
    """A coherence measure.

    Its values lie between `low` and `high`; None is a bound that depends on the data. Scaling
    the data by c scales them by |c|^`degree`. Cells without enough live traces hold `empty`.
    `function(tile, …)`, `needs(…)` and `describe(prepared, …)` take the parameters as keywords.
    """

    name: str
    label: str
    group: str
    advice: str
    function: Callable[..., FloatArray]
    low: float | None = 0.0
    high: float | None = 1.0
    parameters: tuple[Parameter, ...] = ()
    best: Literal["max", "min"] = "max"
    featured: bool = False
    degree: int = 0
    empty: float = 0.0
    needs: Callable[..., Needs] = _no_needs
    describe: Callable[..., Effect] = _equal_weights

    @property
    def signed(self) -> bool:
        return self.low is None or self.low < 0

    @property
    def sign(self) -> int:
        """Values times this are largest where they are best."""
        return 1 if self.best == "max" else -1

    def resolve(self, parameters: Parameters = ()) -> dict[str, float]:
        return resolve_parameters(self.parameters, parameters, f"The measure {self.name}")

    def effect(self, prepared: PreparedGather, parameters: Parameters = ()) -> Effect:
        """What the measure does to this gather where all its traces are live."""
        values = self.resolve(parameters)
        if prepared.count == 0:
            return Effect("This gather has no live traces.")
        return self.describe(prepared, **values)
