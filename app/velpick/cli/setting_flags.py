"""Flags made from the declarations of settings, and their names in messages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from typing import Any, TypeAlias

import click

from velpick.core.messages import Mention, worded
from velpick.core.settings import Setting, declared
from velpick.core.units import (
    ANGLE,
    FRACTION,
    FREQUENCY,
    LENGTH,
    METRIC,
    SLOPE,
    TIME,
    VELOCITY,
    DisplayUnits,
    Quantity,
)

Callback: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callback], Callback]

# By the unit of a pure number, or else by the quantity.
_METAVARS: dict[str | Quantity, str] = {
    "%": "PERCENT",
    "×": "FACTOR",
    "byte": "BYTE",
    "samples": "SAMPLES",
    TIME: "MS",
    LENGTH: "D",
    VELOCITY: "V",
    FREQUENCY: "HZ",
    ANGLE: "DEG",
    FRACTION: "FRACTION",
}


def flag_name(setting: Setting) -> str:
    """A setting's flag, such as --sample-format."""
    word = setting.flag if isinstance(setting.flag, str) else setting.name.replace("_", "-")
    return f"--{word}"


def with_flag_names(text: str) -> str:
    """A message with the flags of the settings that it mentions."""

    def name(mention: Mention) -> str:
        return f"{flag_name(mention.setting)} {mention.value}".rstrip()

    return worded(text, name)


def setting_flag(setting: Setting, **overrides: Any) -> Decorator:
    """Adds a setting's flag, and passes its value as typed, or None. `overrides` go to click."""
    flag, shown = flag_name(setting), setting.default
    details: dict[str, Any] = {"default": None, "help": setting.help}
    if setting.is_switch:
        flag, shown = f"{flag}/--no-{flag[2:]}", None
    elif setting.choices is not None:
        details["type"] = click.Choice(list(setting.choices))
    else:
        details["type"] = int if setting.integer else float
        details["metavar"] = _METAVARS.get(setting.unit or setting.quantity, "N")
        if shown is not None:
            is_fraction = setting.quantity is FRACTION
            shown = f"{shown if is_fraction else METRIC.from_si(shown, setting.quantity):g}"
    details |= overrides
    # The default is only shown, since a flag that is left out leaves a project's setting alone.
    if shown is not None:
        details["help"] += f"  [default: {shown}]"
    return click.option(flag, setting.name, **details)


def flags_for(kind: type, but: Iterable[str] = ()) -> dict[str, Decorator]:
    """The flag of each declared setting of a dataclass that has one, by field name."""
    settings = declared(kind).values()
    return {
        each.name: setting_flag(each) for each in settings if each.flag and each.name not in but
    }


def flag_group(name: str, make: Callable[..., object], /, **flags: Decorator) -> Decorator:
    """A decorator that adds `flags`, and passes `make` of their values as the keyword `name`."""

    def decorate(callback: Callback) -> Callback:
        @wraps(callback)
        def grouped(**values: Any) -> Any:
            own = {key: values.pop(key) for key in flags}
            return callback(**values, **{name: make(**own)})

        decorated: Callback = grouped
        for flag in reversed(flags.values()):
            decorated = flag(decorated)
        return decorated

    return decorate


def given(**values: Any) -> dict[str, Any]:
    """The values of those flags that were given."""
    return {name: value for name, value in values.items() if value is not None}


def in_si(
    settings: Mapping[str, Setting], typed: Mapping[str, Any], units: DisplayUnits = METRIC
) -> dict[str, Any]:
    """Flags' values in SI units. Flags take fractions as they are, and not in per cent."""

    def converted(setting: Setting, value: Any) -> Any:
        is_scaled = isinstance(value, int | float) and setting.quantity in (
            TIME,
            LENGTH,
            VELOCITY,
            SLOPE,
        )
        return units.to_si(value, setting.quantity) if is_scaled else value

    return {name: converted(settings[name], value) for name, value in typed.items()}


def parameter_flags(takers: Mapping[str, Sequence[Setting]]) -> Decorator:
    """Adds a flag for each parameter, and passes those given as `parameters`, in SI units.

    `takers` holds the parameters of each measure or method, by its name.
    """
    settings = {each.name: each for own in takers.values() for each in own}

    def flag(setting: Setting) -> Decorator:
        names = [name for name, own in takers.items() if setting.name in (p.name for p in own)]
        return setting_flag(setting, help=f"{setting.help} For {', '.join(names)}.")

    flags = {name: flag(each) for name, each in settings.items()}
    return flag_group("parameters", lambda **typed: in_si(settings, given(**typed)), **flags)
