"""A user's own measure: a numpy function of the corrected amplitudes, declared by a decorator."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeVar

from velpick.compute.measures import BUILT_IN, MEASURES
from velpick.compute.measures.declaration import Effect, Measure
from velpick.compute.measures.engine.tile import Needs
from velpick.compute.measures.user_function import UserFunction
from velpick.core.analysis import ScanOptions
from velpick.core.checks import finite, one_of
from velpick.core.errors import SettingError
from velpick.core.settings import Setting, declared
from velpick.core.units import COUNT, NUMBER

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The keywords of `scan`, `inspect` and `snap`, beside which a measure's parameters are given.
_RESERVED = {*declared(ScanOptions), "gather", "velocities", "time", "velocity", "period"}
_RESERVED |= {"measure", "measures", "eta"}


def measure(
    name: str,
    *,
    label: str | None = None,
    parameters: Mapping[str, float | tuple[float, float, float]] | None = None,
    range: tuple[float | None, float | None] = (None, None),
    best: Literal["max", "min"] = "max",
    empty: float | None = None,
) -> Callable[[_Function], _Function]:
    """A decorator that makes `function(a, live, offsets, **parameters)` a coherence measure.

    `a[trace, time]` holds the gather after moveout at one trial velocity, zero where it is not
    `live`, by rising absolute `offsets` (m). The function returns a numerator and a denominator,
    each with a value per time. They are summed over the window, then divided. One array is only
    summed.

    `parameters` gives each one's default, or (default, lowest, highest). Values are kept within
    `range`. Cells without data hold `empty`: by default 0, or 1 if the least value is `best`.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z]\w*", name):
        raise SettingError(f'Name the measure with a word, as in @measure("mine"), not {name!r}.')
    if name in BUILT_IN:
        raise SettingError(f"The measure {name} is built in. Give yours another name.")
    one_of(best, "The keyword best", ("max", "min"))
    low, high = _checked_range(range)
    blank = float(best == "min") if empty is None else finite(empty, "The empty value")
    settings = _settings({} if parameters is None else parameters)

    def declare(function: _Function) -> _Function:
        _check_signature(function, [each.name for each in settings])
        MEASURES[name] = Measure(
            name,
            str(label or name),
            "Own",
            (inspect.getdoc(function) or "Your own measure.").partition("\n")[0],
            UserFunction(name, function, blank),
            low,
            high,
            settings,
            best,
            empty=blank,
            needs=lambda **_: Needs(amplitudes=True),
            describe=lambda prepared, **_: Effect(f"Is given all {prepared.count} traces."),
        )
        return function

    return declare


def _checked_range(ends: object) -> tuple[float | None, float | None]:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise SettingError(f"Give the range as (lowest, highest), such as (0, 1), not {ends!r}.")
    low, high = (None if end is None else finite(end, "An end of the range") for end in ends)
    if low is not None and high is not None and low >= high:
        raise SettingError("The measure's range is empty. Put the lowest value below the highest.")
    return low, high


def _settings(parameters: object) -> tuple[Setting, ...]:
    """The declarations of parameters. One whose default is an int takes only whole numbers."""
    if not isinstance(parameters, Mapping):
        raise SettingError('Give the parameters with their defaults, such as {"power": 2.0}.')
    settings = []
    for name, given in parameters.items():
        if not re.fullmatch(r"[a-z][a-z0-9_]*", str(name)) or name in _RESERVED:
            raise SettingError(
                f"A parameter cannot be called {name!r}. Use a lower-case word that is not a "
                "keyword of scan."
            )
        values = given if isinstance(given, tuple | list) else (given, -math.inf, math.inf)
        if len(values) != 3:
            raise SettingError(f"Give {name} as a default, or as (default, lowest, highest).")
        default, low, high = values
        quantity = COUNT if isinstance(default, int) else NUMBER
        label = name.replace("_", " ").capitalize()
        settings.append(Setting(name, default, label, quantity, low=low, high=high))
        settings[-1].checked(default, f"The default of {name}")
    return tuple(settings)


def _check_signature(function: Callable[..., Any], parameters: list[str]) -> None:
    try:
        inspect.signature(function).bind(None, None, None, **dict.fromkeys(parameters))
    except TypeError:
        wanted = ", ".join(["a", "live", "offsets", *parameters])
        raise SettingError(f"The measure must be a function of ({wanted}).") from None
