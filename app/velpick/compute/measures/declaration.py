"""`Measure`: the declaration of a coherence measure, which menus, forms and flags all read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from velpick.compute.measures.engine.prepared import PreparedGather
from velpick.compute.measures.engine.tile import Needs
from velpick.core.arrays import FloatArray
from velpick.core.settings import Parameters, Setting, resolve_parameters


@dataclass(frozen=True, eq=False)
class Effect:
    """A sentence that tells the user how a measure treats the traces of one gather.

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
    """A coherence measure: its names, function, range and parameters.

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
    parameters: tuple[Setting, ...] = ()
    best: Literal["max", "min"] = "max"
    featured: bool = False
    degree: int = 0
    empty: float = 0.0
    needs: Callable[..., Needs] = _no_needs
    describe: Callable[..., Effect] = _equal_weights

    @property
    def signed(self) -> bool:
        """Whether its values can be negative."""
        return self.low is None or self.low < 0

    @property
    def sign(self) -> int:
        """1 or −1: the factor that makes the best value the largest."""
        return 1 if self.best == "max" else -1

    def resolve(self, parameters: Parameters = ()) -> dict[str, float]:
        """Every parameter's value: those given, once checked, and the defaults of the rest."""
        return resolve_parameters(self.parameters, parameters, f"The measure {self.name}")

    def effect(self, prepared: PreparedGather, parameters: Parameters = ()) -> Effect:
        """What the measure does to this gather where all its traces are live."""
        values = self.resolve(parameters)
        if prepared.count == 0:
            return Effect("This gather has no live traces.")
        return self.describe(prepared, **values)
