"""Where a survey's traces come from: a file, or a synthetic model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import Float32Array, FloatArray, IntArray
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry
from velpick.core.statics import StationBytes
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LengthUnit


@dataclass(frozen=True)
class DataFile:
    """A seismic file's path and import settings: enough to open it, here or on a worker.

    A survey in many files has the `more` of them after the first, by their paths from its folder.
    """

    path: str
    settings: ImportSettings = ImportSettings()  # noqa: RUF009 (it is immutable)
    more: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The file's name, without its folder, and how many more there are."""
        return Path(self.path).name + f" and {len(self.more):,} more" * bool(self.more)

    @property
    def files(self) -> list[Path]:
        """The files that hold the traces, which no output may replace."""
        first = Path(self.path)
        return [first, *(first.parent / name for name in self.more)]


@dataclass(frozen=True)
class SyntheticData:
    """A synthetic model's name and TOML recipe.

    The whole recipe is kept, so that a project outlives changes to the built-in models.
    """

    name: str
    recipe: str

    @property
    def files(self) -> list[Path]:
        """An empty list, since a model's traces are computed."""
        return []


@dataclass(frozen=True)
class RawHeaders:
    """The 240 header bytes of some traces, as `words[trace, byte]`, and how to read them.

    `time_scalars` are those in force: zero where bytes 215-216 hold something else.
    """

    words: NDArray[np.uint8]
    byte_order: Literal["big", "little"]
    kind: Literal["segy", "su"]
    time_scalars: NDArray[np.integer[Any]]


@dataclass(frozen=True, eq=False)
class CarriedWords:
    """What a file's headers hold that its outputs should carry on.

    `binary` has the binary header's words by their first byte. `gathers` has a value for each
    gather under each name that `SeismicWriter.write` takes. `has_own_words` tells that a file of
    revision 0 keeps something else where later revisions have the time scalar.
    """

    binary: Mapping[int, int] = field(default_factory=dict)
    gathers: Mapping[str, FloatArray] = field(default_factory=dict)
    has_own_words: bool = False


@dataclass(frozen=True, eq=False)
class TraceEnds:
    """Where the source and the receiver of every trace stand, in metres.

    `gathers` is the position of each trace's gather, and -1 for a trace that does not count.
    `places[end, trace]` is x and y, or a station number and zero; NaN where that is not known.
    `elevations[end, trace]` are those of the surface, below which the source may lie.
    """

    gathers: IntArray
    places: FloatArray
    elevations: FloatArray
    source_depths: FloatArray
    longest_offset: float


class TraceSource(Protocol):
    """The interface of a reader of traces, on one time axis and grouped into gathers.

    Any thread may read from it.

    A trace number is a position in the file; a position is a place in `geometry`.
    """

    @property
    def axis(self) -> TimeAxis:
        """The time axis of all traces."""

    @property
    def geometry(self) -> Geometry:
        """The location, fold and midpoint of each gather."""

    @property
    def units(self) -> LengthUnit:
        """The length unit of the data's own headers. What is returned here is always metres."""

    @property
    def trace_count(self) -> int:
        """The number of traces, dead ones included."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Messages on what was assumed or looks wrong. More may come as gathers are read."""

    @property
    def truth(self) -> VelocityField | None:
        """The true velocities of the primaries, which only a synthetic source knows."""

    @property
    def carried(self) -> CarriedWords:
        """The header words that outputs carry on."""

    def traces(self, numbers: IntArray) -> Float32Array:
        """Samples `[trace, sample]` of the traces with these numbers."""

    def gather(self, position: int) -> Gather:
        """The gather at this position in `geometry`, as recorded."""

    def gathers(self, positions: Sequence[int]) -> Iterator[Gather]:
        """The gathers at these positions, in less time than one by one."""

    def statics(self, numbers: IntArray, byte: int | None = None) -> FloatArray:
        """Time shifts (s) to add: the headers' source and receiver statics, or the given word."""

    def ends(self, station_bytes: StationBytes | None = None) -> TraceEnds:
        """The source and the receiver of every trace, by coordinates or by these header words."""

    def headers(self, numbers: IntArray) -> RawHeaders | None:
        """The traces' own headers; None if the source has none."""

    def close(self) -> None:
        """Release the source. Nothing may be read afterwards."""
