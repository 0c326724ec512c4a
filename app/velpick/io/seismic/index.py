"""The index of a seismic file: its layout, gathers, times and offsets, without the samples."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.checks import MAX_GATHER_SAMPLES, MAX_GATHER_TRACES
from velpick.core.location import Geometry
from velpick.core.source import CarriedWords
from velpick.core.time_axis import TimeAxis
from velpick.core.units import LengthUnit
from velpick.io.seismic.grouping import Grouping
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.findings import Findings
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.timing import Timing

_GEOMETRY = tuple(column.name for column in fields(Geometry) if column.name != "location_name")
_CARRIED = "carried."
_LAYOUT = ("sample_format", "samples", "swapped")


@dataclass(frozen=True)
class Index:
    """All that is needed to read any gather of a file.

    `usable` and `offsets` (m) have a value for each trace; None is an offset unknown. `domain` is
    what the traces are sampled in, which must be "time" for gathers to be read.
    """

    file: DiskFile
    layout: Layout
    units: LengthUnit
    usable: BoolArray
    timing: Timing
    grouping: Grouping
    geometry: Geometry
    offsets: FloatArray | None
    findings: Findings
    domain: str
    carried: CarriedWords

    @property
    def trace_count(self) -> int:
        """The number of traces, dead ones included."""
        return len(self.usable)

    @property
    def most_traces(self) -> int:
        """The largest number of traces that one gather may have."""
        samples = self.timing.axis.count if self.timing.axis else self.layout.samples
        return min(MAX_GATHER_TRACES, MAX_GATHER_SAMPLES // samples)

    def as_arrays(self) -> dict[str, NDArray[Any]]:
        """The index as named arrays for the cache, which holds no pickles."""
        facts = {
            "layout": {name: getattr(self.layout, name) for name in _LAYOUT},
            "domain": self.domain,
            "binary": list(self.carried.binary.items()),
            "has_own_words": self.carried.has_own_words,
            "units": self.units,
            "dt": self.timing.dt,
            "axis": self.timing.axis and asdict(self.timing.axis),
            "key": self.grouping.key,
            **self.findings.to_json(),
        }
        arrays = {
            "facts": np.array(json.dumps(facts)),
            "trace_bounds": self.layout.bounds,
            "usable": self.usable,
            "delays": self.timing.delays,
            "scalars": self.timing.scalars,
            "order": self.grouping.order,
            "bounds": self.grouping.bounds,
            "offsets": self.offsets,
            **{name: getattr(self.geometry, name) for name in _GEOMETRY},
            **{_CARRIED + name: values for name, values in self.carried.gathers.items()},
        }
        return {name: array for name, array in arrays.items() if array is not None}

    @classmethod
    def from_arrays(
        cls, file: DiskFile, layout: Layout, arrays: Mapping[str, NDArray[Any]]
    ) -> Self:
        """The index that `as_arrays` stored."""
        facts = json.loads(arrays["facts"].item())
        axis = facts["axis"] and TimeAxis(**facts["axis"])
        gathers = {
            name.removeprefix(_CARRIED): values
            for name, values in arrays.items()
            if name.startswith(_CARRIED)
        }
        grouping = Grouping(tuple(facts["key"]), arrays["order"], arrays["bounds"])
        columns = {name: arrays[name] for name in _GEOMETRY if name in arrays}
        return cls(
            file,
            replace(layout, bounds=arrays.get("trace_bounds"), **facts["layout"]),
            facts["units"],
            arrays["usable"],
            Timing(facts["dt"], arrays["delays"], arrays["scalars"], axis),
            grouping,
            Geometry(**columns, location_name=grouping.location_name),
            arrays.get("offsets"),
            Findings.from_json(facts),
            facts["domain"],
            CarriedWords(dict(facts["binary"]), gathers, facts["has_own_words"]),
        )
