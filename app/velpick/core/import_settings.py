"""The user's word on how a seismic file is read."""

from dataclasses import dataclass
from typing import Literal

from velpick.core.units import LengthUnit


@dataclass(frozen=True)
class ImportSettings:
    """Each None leaves that matter to the file's headers. Seconds and metres."""

    dt: float | None = None
    delay: float | None = None
    units: LengthUnit | None = None
    byte_order: Literal["big", "little"] | None = None
    sample_format: str | None = None
    key: str | None = None
    offsets: Literal["header", "coordinates"] | tuple[float, float] | None = None
    offset_byte: int | None = None
    offset_scale: float | None = None
