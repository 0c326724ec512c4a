"""`Survey` and `velpick.open`: the gathers of a file or a model, raw or conditioned.

What needs the compiler is imported on first use, so that opening a file stays quick.
"""

import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from velpick.compute.conditioning.supergather import Neighbourhoods, join
from velpick.compute.statics.shifts import TraceShifts
from velpick.core.arrays import Float32Array, FloatArray, IntArray, real_array
from velpick.core.cached import cached_property
from velpick.core.checks import MAX_GATHER_SAMPLES, MAX_GATHER_TRACES, file_path, whole
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError, warn
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.location import Geometry, Location
from velpick.core.progress import Monitor
from velpick.core.source import DataFile, SyntheticData, TraceSource
from velpick.core.time_axis import TimeAxis
from velpick.core.units import DisplayUnits, LengthUnit
from velpick.io.data_files import data_file


class Survey:
    """Gathers on one time axis, read on demand by any thread. It is a context manager."""

    def __init__(self, data: DataFile | SyntheticData, source: TraceSource) -> None:
        self.data = data
        self.source = source
        self.shifts = TraceShifts(source)
        self._issued: set[str] = set()
        self._issuing = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle only the data's description, so that a copy opens the data anew."""
        return open_survey, (self.data,)

    def __repr__(self) -> str:
        return f"<Survey of {len(self.geometry)} gathers, {self.source.trace_count} traces>"

    @property
    def geometry(self) -> Geometry:
        """The location, fold and midpoint of each gather."""
        return self.source.geometry

    @property
    def axis(self) -> TimeAxis:
        """The time axis of all traces."""
        return self.source.axis

    @property
    def units(self) -> LengthUnit:
        """The length unit of the data's own headers. What a survey returns is in metres."""
        return self.source.units

    @property
    def display_units(self) -> DisplayUnits:
        """Milliseconds and the data's own length unit, which labels and flags use."""
        return DisplayUnits(self.units)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Messages on what was assumed or looks wrong. More may come as gathers are read."""
        return self.source.warnings

    @property
    def truth(self) -> VelocityField | None:
        """The true velocities of a synthetic survey."""
        return self.source.truth

    @property
    def locations(self) -> list[Location]:
        """CDP numbers, or (inline, crossline) pairs, rising."""
        return list(self.geometry.locations)

    def traces(self, numbers: ArrayLike) -> Float32Array:
        """Samples `[trace, sample]`, by position in the file, counted from zero."""
        wanted = np.atleast_1d(real_array(numbers, "Trace numbers"))
        count = self.source.trace_count
        if wanted.ndim != 1 or (wanted.size and wanted.dtype.kind == "f"):
            raise SettingError("Trace numbers must be one list of whole numbers, such as [0, 1].")
        if (missing := wanted[(wanted < 0) | (wanted >= count)]).size:
            raise SettingError(f"There is no trace {missing[0]}. Choose from 0 to {count - 1}.")
        samples = self.source.traces(wanted.astype(np.int64))
        warn(*self._new_warnings())
        return samples

    def gather(self, location: Location, supergather: int | tuple[int, int] = 1) -> Gather:
        """The traces at a location, as recorded, or those of `supergather` CMPs around it.

        A count is of CMPs along the line; in 3-D a pair counts crosslines, then inlines.
        Neighbours go by their numbers, so there are fewer at a gap or an end of the line.
        """
        counts = supergather if isinstance(supergather, Sequence) else (supergather, 1)
        if len(counts) != 2:
            raise SettingError(f"A supergather is a count or a pair of them, not {supergather!r}.")
        position = self.geometry.position(location)
        members = self._members(position, Conditioning(supergather=counts).supergather)
        gather = self._joined([self.source.gather(member) for member in members], position)
        warn(*self._new_warnings())
        return gather

    def conditioned(
        self, location: Location, conditioning: Conditioning, monitor: Monitor | None = None
    ) -> Gather:
        """The gather after the whole chain. Each CMP of a supergather gets its own mutes."""
        position = self.geometry.position(location)
        members = map(self.source.gather, self._members(position, conditioning.supergather))
        return self._conditioned(members, position, conditioning, monitor)

    def each_conditioned(
        self, locations: Sequence[Location], conditioning: Conditioning
    ) -> Iterator[Gather]:
        """What `conditioned` gives at each location, at a lower cost for each."""
        if conditioning.supergather != (1, 1):
            return (self.conditioned(location, conditioning) for location in locations)
        positions = list(map(self.geometry.position, locations))
        gathers = self.source.gathers(positions)
        if conditioning == Conditioning():
            return gathers
        both = zip(gathers, positions, strict=True)
        return (self._conditioned([raw], position, conditioning) for raw, position in both)

    def validate(self, location: Location, conditioning: Conditioning) -> None:
        """Refuse conditioning that makes no sense at this location. It only reads one gather."""
        from velpick.compute.conditioning.validation import validate_conditioning

        position = self.geometry.position(location)
        self._members(position, conditioning.supergather)
        raw = self.source.gather(position)
        self.statics(raw.trace_numbers, conditioning)
        location = self.geometry.locations[position]
        validate_conditioning(raw, conditioning, location, self.geometry.location_name)

    def check(self, location: Location, conditioning: Conditioning) -> list[str]:
        """The warnings about this conditioning, after `validate`. They take longer to find."""
        from velpick.compute.conditioning.chain import skipped_steps
        from velpick.compute.conditioning.validation import conditioning_warnings

        self.validate(location, conditioning)
        raw = self.source.gather(self.geometry.position(location))
        warnings = [*self.shifts.warnings(conditioning), *conditioning_warnings(raw, conditioning)]
        if conditioning.removes_multiples:
            statics = self.statics(raw.trace_numbers, conditioning)
            warnings += skipped_steps(raw, conditioning, location, statics)
        return warnings

    def nearby(self, location: Location, count: int) -> list[Location]:
        """Up to `count` locations around this one and with it, along the line or the inline."""
        counts = (whole(count, "The number of CMPs", 1), 1)
        members = self._neighbourhoods.around(self.geometry.position(location), counts)
        return [self.geometry.locations[member] for member in members]

    def statics(self, numbers: IntArray, conditioning: Conditioning) -> FloatArray:
        """The time shift (s) that the conditioning adds to each of these traces."""
        shifts: FloatArray = self.shifts.at_ends(numbers, conditioning).sum(axis=0)
        if conditioning.header_statics:
            shifts += self.source.statics(numbers)
        if conditioning.shift_byte is not None:
            shifts += self.source.statics(numbers, conditioning.shift_byte)
        return shifts

    def close(self) -> None:
        """Release the data. Nothing may be read afterwards."""
        self.source.close()

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        return Neighbourhoods(self.geometry)

    def _members(self, position: int, counts: tuple[int, int]) -> list[int]:
        """The positions of the CMPs in the supergather around `position`."""
        if counts == (1, 1):
            return [position]
        members = self._neighbourhoods.around(position, counts)
        traces = int(self.geometry.fold[members].sum())
        limit = min(MAX_GATHER_TRACES, MAX_GATHER_SAMPLES // self.axis.count)
        if traces > limit:
            raise SettingError(
                f"This supergather would hold {traces:,} traces, beyond the limit of {limit:,}. "
                "Use fewer CMPs.",
                "supergather",
            )
        return members

    def _conditioned(
        self,
        members: Iterable[Gather],
        position: int,
        conditioning: Conditioning,
        monitor: Monitor | None = None,
    ) -> Gather:
        from velpick.compute.conditioning.chain import condition, condition_joined

        parts = []
        for raw in members:
            if monitor is not None:
                monitor.check()
            assert raw.location is not None
            statics = self.statics(raw.trace_numbers, conditioning)
            parts.append(condition(raw, conditioning, raw.location, statics, monitor))
        gather = self._joined(parts, position)
        return condition_joined(gather, conditioning, self.geometry.locations[position])

    def _joined(self, parts: Sequence[Gather], position: int) -> Gather:
        return parts[0] if len(parts) == 1 else join(parts, self.geometry.locations[position])

    def _new_warnings(self) -> list[str]:
        with self._issuing:
            new = [text for text in dict.fromkeys(self.warnings) if text not in self._issued]
            self._issued.update(new)
        return new


def open_survey(data: DataFile | SyntheticData, monitor: Monitor | None = None) -> Survey:
    """The survey of a file or a model. Its warnings are listed, not issued.

    Its `data` also has the import settings that were assumed and that a project must keep.
    """
    if isinstance(data, SyntheticData):
        from velpick.compute.synthetic import synthetic_source

        return Survey(data, synthetic_source(data))
    from velpick.io.seismic import open_seismic

    source = open_seismic(data, monitor)
    return Survey(source.settled(data), source)


def open(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    dt: float | None = None,
    delay: float | None = None,
    units: LengthUnit | None = None,
    byte_order: Literal["big", "little"] | None = None,
    sample_format: str | None = None,
    key: str | None = None,
    offsets: Literal["header", "coordinates"] | tuple[float, float] | None = None,
    offset_byte: int | None = None,
    offset_scale: float | None = None,
    component: str | None = None,
    header_floats: Literal["ieee", "ibm", "none"] | None = None,
    bin_size: float | None = None,
) -> Survey:
    """Open a SEG-Y or SU file. Only its headers are read until gathers are asked for.

    A list of files, or a folder of them, is opened as one survey.
    Each keyword overrides the headers, in seconds and metres:

    - `dt`, `delay`: the sample interval, and the time of the first sample.
    - `units`: the length unit of the headers, "m" or "ft".
    - `byte_order`, `sample_format`: how the file is encoded.
    - `key`: what groups traces: "cdp", "shot", "inline-crossline", or header bytes as "9" or
      "189,193". "midpoint" bins a 2-D line by its coordinates, every `bin_size`.
    - `offsets`: "header", "coordinates", or the first offset and the step between traces.
    - `offset_byte`, `offset_scale`: the header word that holds the offset, and a factor for it.
    - `component`: which one of multicomponent data to use, such as "vertical" or "radial".
    - `header_floats`: the format of header words that hold floats in place of integers.

    Whatever is assumed or looks wrong is issued once, as a `VelpickWarning`.
    """
    settings = ImportSettings(
        dt=dt,
        delay=delay,
        units=units,
        byte_order=byte_order,
        sample_format=sample_format,
        key=key,
        offsets=offsets,
        offset_byte=offset_byte,
        offset_scale=offset_scale,
        component=component,
        header_floats=header_floats,
        bin_size=bin_size,
    )
    paths = path if isinstance(path, list | tuple) else [path]
    data = data_file([file_path(each, "a seismic file") for each in paths])
    survey = open_survey(replace(data, settings=settings))
    try:
        warn(*survey._new_warnings())
    except Warning:
        # The caller has made warnings errors, and so never gets the survey to close.
        survey.close()
        raise
    return survey
