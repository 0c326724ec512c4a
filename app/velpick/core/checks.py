"""Limits, and checks of single numbers and choices whose messages show the offending value."""

import math
import os
from collections.abc import Collection
from numbers import Integral, Real

from velpick.core.errors import SettingError

# Sizes beyond which a request is refused before anything is allocated.
MAX_FILE_TRACES = 50_000_000
MAX_GATHER_TRACES = 20_000
MAX_GATHER_SAMPLES = 500_000_000
MAX_TRACE_SAMPLES = 1_000_000
MAX_PANEL_CELLS = 200_000_000
MAX_VELOCITIES = 100_000
MAX_HALF_WINDOW = 10_000

POSSIBLE_VELOCITIES = (1e-3, 1e9)
"""In m/s, so that their squares stay within single precision.

Radar velocities pass this check, but radar is not supported: pick tables refuse them, and times
are shown in milliseconds.
"""

POSSIBLE_ETA = (-0.5, 2.0)
"""At the first, the horizontal velocity v·√(1 + 2η) is zero. No rock reaches the second."""


def finite(value: object, name: str) -> float:
    """`value` as a float, if it is a finite number. The error calls it `name`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise SettingError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive(value: object, name: str) -> float:
    """`value` as a float, if it is finite and above zero."""
    number = finite(value, name)
    if number <= 0:
        raise SettingError(f"{name} must be above zero, not {number:g}.")
    return number


def possible_velocity(value: object, name: str) -> float:
    """`value` as a velocity (m/s), if it lies within `POSSIBLE_VELOCITIES`."""
    number, (low, high) = positive(value, name), POSSIBLE_VELOCITIES
    if not low <= number <= high:
        raise SettingError(f"{name} of {number:g} m/s is that of no wave. Check it and its unit.")
    return number


def possible_eta(value: object, name: str = "Eta") -> float:
    """`value` as an eta, if it lies within `POSSIBLE_ETA`, and not at its lower end."""
    number, (low, high) = finite(value, name), POSSIBLE_ETA
    if number <= low:
        raise SettingError(
            f"{name} of {number:g} is impossible, since the horizontal velocity v·√(1 + 2η) needs "
            f"more than {low:g}. Rocks lie between about -0.05 and 0.3."
        )
    if number > high:
        raise SettingError(
            f"{name} of {number:g} is that of no rock. Give it as a fraction, such as 0.1, and not "
            "in per cent."
        )
    return number


def whole(value: object, name: str, low: int, high: int | None = None) -> int:
    """`value` as an int, if it is a whole number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise SettingError(f"{name} must be a whole number, not {value!r}.")
    number = int(value)
    if number < low or (high is not None and number > high):
        bounds = f"at least {low}" if high is None else f"between {low} and {high}"
        raise SettingError(f"{name} must be {bounds}, not {number}.")
    return number


def one_of(value: object, name: str, choices: Collection[str]) -> None:
    """Refuse a value that is not among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise SettingError(f"{name} must be one of {', '.join(choices)}; not {value!r}.")


def file_path(value: object, name: str) -> str:
    """`value` as a string, if it is a path."""
    if not isinstance(value, str | os.PathLike):
        raise SettingError(f"Give the path of {name}, not {value!r}.")
    return os.fsdecode(value)
