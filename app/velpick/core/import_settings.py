"""Settings that override a seismic file's headers."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.checks import finite, one_of, positive, whole
from velpick.core.errors import SettingError
from velpick.core.messages import Message
from velpick.core.settings import setting
from velpick.core.units import COUNT, LENGTH, LENGTH_UNITS, METRIC, TIME, LengthUnit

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
KEYS = {
    "cdp": "CDP",
    "shot": "shot",
    "inline-crossline": "inline and crossline",
    "midpoint": "midpoint",
}
COMPONENTS = {
    "vertical": (12, 143),
    "rotated-vertical": (15,),
    "pressure": (11,),
    "unnamed": (),
    "inline": (14, 144),
    "crossline": (13, 145),
    "radial": (17, 146),
    "transverse": (16, 147),
}
"""Each component's trace identification codes, in SEG-Y and in SU. Any other code is "unnamed"."""

HEADER_FLOATS = {"ieee": "IEEE", "ibm": "IBM", "none": "none"}
LAST_WORD_BYTE = 239
SHORTEST_DT, LONGEST_DT = 1e-9, 1.0
_LONGEST_DELAY = 1000.0
_LONGEST_OFFSET = 1e7
_SCALE_RANGE = 1e6
_UNITS_OF_TIME = "Commands and the window take milliseconds, and Python takes seconds."


@dataclass(frozen=True)
class ImportSettings:
    """How a seismic file is read, in seconds and metres. A None follows the file's headers."""

    dt: float | None = setting(None, "Sample interval", TIME, help="The time between samples.")
    delay: float | None = setting(
        None, "Delay", TIME, help="The time of every trace's first sample."
    )
    units: LengthUnit | None = setting(
        None, "Lengths in", choices=LENGTH_UNITS, help="The data's length unit."
    )
    byte_order: Literal["big", "little"] | None = setting(
        None,
        "Byte order",
        choices={"big": "big", "little": "little"},
        help="The file's byte order.",
    )
    sample_format: str | None = setting(
        None, "Sample format", choices={name: name for name in SAMPLE_FORMATS}
    )
    key: str | None = setting(None, "Gathers by", choices=KEYS)
    offsets: Offsets | None = setting(
        None, "Offsets from", choices={"header": "header", "coordinates": "coordinates"}
    )
    offset_byte: int | None = setting(
        None,
        "Offset word",
        COUNT,
        unit="byte",
        help="The first byte of the header word that holds offsets.",
    )
    offset_scale: float | None = setting(
        None, "Offset scale", unit="×", help="Multiplies the offsets: 0.1 for decimetres."
    )
    component: str | None = setting(
        None,
        "Component",
        choices={name: name for name in (*COMPONENTS, "all")},
        help="The component to use, of multicomponent data.",
    )
    header_floats: str | None = setting(
        None,
        "Header floats",
        choices=HEADER_FLOATS,
        help="The format of header words that hold floats in place of integers.",
    )
    bin_size: float | None = setting(
        None,
        "Bin size",
        LENGTH,
        help="The distance between CMPs that are binned by midpoint; by default half that "
        "between receivers.",
    )

    def __post_init__(self) -> None:
        for name, checked in _CHECKS.items():
            if (value := getattr(self, name)) is not None:
                try:
                    object.__setattr__(self, name, checked(value))
                except SettingError as error:
                    advice = Message(f" Change {{{name}}}.", ImportSettings)
                    raise SettingError(str(error) + advice, name) from None

    @property
    def key_bytes(self) -> tuple[int, ...]:
        """The first bytes of the header words in `key`; empty if it is a name such as "cdp"."""
        if self.key is None or self.key in KEYS:
            return ()
        return tuple(int(byte) for byte in self.key.split(","))


def _dt(value: object) -> float:
    dt = finite(value, "The sample interval")
    if not SHORTEST_DT <= dt <= LONGEST_DT:
        raise SettingError(
            f"The sample interval must lie between {METRIC.format(SHORTEST_DT, TIME)} and "
            f"{METRIC.format(LONGEST_DT, TIME)}, "
            f"not at {METRIC.format(dt, TIME)}. {_UNITS_OF_TIME}"
        )
    return dt


def _delay(value: object) -> float:
    delay = finite(value, "The delay")
    if abs(delay) > _LONGEST_DELAY:
        raise SettingError(
            f"The delay must lie within {_LONGEST_DELAY:g} s of time zero, not at {delay:g} s. "
            f"{_UNITS_OF_TIME}"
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
    one_of(name, "The sample format", SAMPLE_FORMATS)
    return name


def _key(value: object) -> str:
    parts = value if isinstance(value, tuple | list) else [value]
    text = ",".join(map(str, parts)).lower().replace(" ", "")
    if text in KEYS:
        return text
    if not re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})?", text):
        raise SettingError(
            f"The key must be {', '.join(KEYS)}, or the first byte of one or two header "
            f"words such as 21 or 189,193; not {value!r}."
        )
    for byte in text.split(","):
        whole(int(byte), "A header byte of the key", 1, LAST_WORD_BYTE)
    return text


def _offsets(value: object) -> object:
    if isinstance(value, str) and value in ("header", "coordinates"):
        return value
    pair = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise SettingError(
            "The offsets must be header, coordinates, or the first offset and the "
            f"step between traces; not {value!r}."
        )
    first, step = (finite(length, "An offset or its step") for length in pair)
    if step == 0 or max(abs(first), abs(step)) > _LONGEST_OFFSET:
        raise SettingError(
            f"The offsets cannot start at {first:g} and step by {step:g}. Give a step "
            f"other than zero, and lengths below {_LONGEST_OFFSET:,.0f}."
        )
    return first, step


def _offset_scale(value: object) -> float:
    scale = finite(value, "The offset scale")
    if not 1 / _SCALE_RANGE <= abs(scale) <= _SCALE_RANGE:
        raise SettingError(
            f"The offset scale must lie between {1 / _SCALE_RANGE:g} and "
            f"{_SCALE_RANGE:g} in size, not {scale:g}. For decimetres give 0.1."
        )
    return scale


_CHECKS: dict[str, Callable[[object], object]] = {
    "dt": _dt,
    "delay": _delay,
    "units": _choice("The length unit", *LENGTH_UNITS),
    "byte_order": _choice("The byte order", "big", "little"),
    "sample_format": _sample_format,
    "key": _key,
    "offsets": _offsets,
    "offset_byte": lambda byte: whole(byte, "The offset's byte", 1, LAST_WORD_BYTE),
    "offset_scale": _offset_scale,
    "component": _choice("The component", *COMPONENTS, "all"),
    "header_floats": _choice("The format of header floats", *HEADER_FLOATS),
    "bin_size": lambda size: positive(size, "The bin size"),
}
