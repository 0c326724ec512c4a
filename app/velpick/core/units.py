"""Feet and milliseconds, which exist only in files, flags and labels."""

from typing import Literal, TypeAlias

LengthUnit: TypeAlias = Literal["m", "ft"]
TimeUnit: TypeAlias = Literal["s", "ms"]

METRES_PER: dict[LengthUnit, float] = {"m": 1.0, "ft": 0.3048}
SECONDS_PER: dict[TimeUnit, float] = {"s": 1.0, "ms": 0.001}


def without_residue(value: float) -> float:
    """`value` to twelve significant digits, which undoes the rounding of a unit conversion."""
    return float(f"{value:.12g}")
