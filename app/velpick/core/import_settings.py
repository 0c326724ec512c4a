"""The user's word on how a seismic file is read."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.checks import finite, one_of, whole
from velpick.core.errors import SettingError
from velpick.core.units import METRES_PER, LengthUnit

Offsets: TypeAlias = Literal["header", "coordinates"] | tuple[float, float]
"""Where offsets come from, or the first of each gather and the step between its traces."""

SAMPLE_FORMATS = {
    "ibm": 1,
    "ieee": 5,
    "double": 6,
    "int8": 8,
    "int16": 3,
    "int24": 7,
    "int32": 2,
    "int64": 9,
    "uint8": 16,
    "uint16": 11,
    "uint24": 15,
    "uint32": 10,
    "uint64": 12,
}
"""Each format's name, and its code in SEG-Y."""

FORMAT_OF_CODE = {code: name for name, code in SAMPLE_FORMATS.items()}
KEYS = ("cdp", "shot", "inline-crossline")
LAST_WORD_BYTE = 239
SHORTEST_DT, LONGEST_DT = 1e-9, 1.0
_LONGEST_DELAY = 1000.0
_LONGEST_OFFSET = 1e7
_SCALE_RANGE = 1e6


@dataclass(frozen=True)
class ImportSettings:
    """Each None leaves that matter to the file's headers. Seconds and metres."""

    dt: float | None = None
    delay: float | None = None
    units: LengthUnit | None = None
    byte_order: Literal["big", "little"] | None = None
    sample_format: str | None = None
    key: str | None = None
    offsets: Offsets | None = None
    offset_byte: int | None = None
    offset_scale: float | None = None

    def __post_init__(self) -> None:
        for name, checked in _CHECKS.items():
            if (value := getattr(self, name)) is not None:
                try:
                    object.__setattr__(self, name, checked(value))
                except SettingError as error:
                    error.setting = name
                    raise

    @property
    def key_bytes(self) -> tuple[int, ...]:
        """The header words that `key` names by their first byte, if it does."""
        if self.key is None or self.key in KEYS:
            return ()
        return tuple(int(byte) for byte in self.key.split(","))


def _dt(value: object) -> float:
    dt = finite(value, "The sample interval (--dt)")
    if not SHORTEST_DT <= dt <= LONGEST_DT:
        raise SettingError(
            f"The sample interval must lie between {SHORTEST_DT * 1000:g} and "
            f"{LONGEST_DT * 1000:g} ms, not {dt * 1000:g} ms. Give --dt in milliseconds, or dt "
            "in seconds from Python."
        )
    return dt


def _delay(value: object) -> float:
    delay = finite(value, "The delay (--delay)")
    if abs(delay) > _LONGEST_DELAY:
        raise SettingError(
            f"The delay must lie within {_LONGEST_DELAY:g} s of time zero, not at {delay:g} s. "
            "Give --delay in milliseconds, or delay in seconds from Python."
        )
    return delay


def _choice(name: str, *choices: str) -> Callable[[object], object]:
    def checked(value: object) -> object:
        one_of(value, name, choices)
        return value

    return checked


def _sample_format(value: object) -> str:
    text = str(value).lower()
    name = {str(code): name for code, name in FORMAT_OF_CODE.items()}.get(text, text)
    one_of(name, "The sample format (--sample-format)", SAMPLE_FORMATS)
    return name


def _key(value: object) -> str:
    parts = value if isinstance(value, tuple | list) else [value]
    text = ",".join(map(str, parts)).lower().replace(" ", "")
    if text in KEYS:
        return text
    if not re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})?", text):
        raise SettingError(
            f"The key (--key) must be {', '.join(KEYS)}, or the first byte of one or two header "
            f"words such as 21 or 189,193; not {value!r}."
        )
    for byte in text.split(","):
        whole(int(byte), "A header byte of the key (--key)", 1, LAST_WORD_BYTE)
    return text


def _offsets(value: object) -> object:
    if isinstance(value, str) and value in ("header", "coordinates"):
        return value
    pair = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise SettingError(
            "The offsets (--offsets) must be header, coordinates, or the first offset and the "
            f"step between traces; not {value!r}."
        )
    first, step = (finite(length, "An offset or its step (--offsets)") for length in pair)
    if step == 0 or max(abs(first), abs(step)) > _LONGEST_OFFSET:
        raise SettingError(
            f"The offsets (--offsets) cannot start at {first:g} and step by {step:g}. Give a step "
            f"other than zero, and lengths below {_LONGEST_OFFSET:,.0f}."
        )
    return first, step


def _offset_scale(value: object) -> float:
    scale = finite(value, "The offset scale (--offset-scale)")
    if not 1 / _SCALE_RANGE <= abs(scale) <= _SCALE_RANGE:
        raise SettingError(
            f"The offset scale (--offset-scale) must lie between {1 / _SCALE_RANGE:g} and "
            f"{_SCALE_RANGE:g} in size, not {scale:g}. For decimetres give 0.1."
        )
    return scale


_CHECKS: dict[str, Callable[[object], object]] = {
    "dt": _dt,
    "delay": _delay,
    "units": _choice("The length unit (--units)", *METRES_PER),
    "byte_order": _choice("The byte order (--byte-order)", "big", "little"),
    "sample_format": _sample_format,
    "key": _key,
    "offsets": _offsets,
    "offset_byte": lambda byte: whole(byte, "The offset's byte (--offset-byte)", 1, LAST_WORD_BYTE),
    "offset_scale": _offset_scale,
}
