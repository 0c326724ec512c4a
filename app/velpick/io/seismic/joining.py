"""Reads a survey in many files as if its traces stood in one."""

from collections.abc import Sequence
from dataclasses import replace
from io import FileIO

import numpy as np

from velpick.core.errors import SeismicFileError
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.core.units import LENGTH_UNITS, METRIC, TIME
from velpick.io.seismic.structure import file_header as binary
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.disk import DiskFile
from velpick.io.seismic.structure.framing import unframed_file
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.recognition import recognise
from velpick.io.seismic.structure.words import Bytes

_RESAMPLE = "Resample them to one interval and length, or leave that file out."
_CONVERT = "Write them all in one way, or leave that file out."


class JoinedFile(DiskFile):
    """Reads as the first file up to the end of its traces, and then the others' traces."""

    def __init__(self, name: str, parts: Sequence[tuple[DiskFile, Layout]]) -> None:
        vars(self).update(vars(parts[0][0]))
        self._files = [file for file, _ in parts]
        self._starts = [0, *(layout.start for _, layout in parts[1:])]
        self._bounds = np.cumsum([0, *np.subtract([each.end for _, each in parts], self._starts)])
        self.name, self.size = name, int(self._bounds[-1])

    @property
    def parts(self) -> Sequence[DiskFile]:
        return self._files

    def fill(self, stream: FileIO, start: int, block: Bytes) -> None:
        rest = block.reshape(-1)
        part = int(self._bounds.searchsorted(start, "right")) - 1
        while len(rest):
            count, file = min(len(rest), int(self._bounds[part + 1]) - start), self._files[part]
            with file.opened() as own:
                file.fill(own, self._starts[part] + start - int(self._bounds[part]), rest[:count])
            rest, start, part = rest[count:], start + count, part + 1

    def remember_content(self) -> None:
        """Take no digests, which would read every file: any change of status counts as a change."""


def opened_files(data: DataFile, monitor: Monitor | None = None) -> tuple[DiskFile, Layout]:
    """The data as one file, and the layout of its traces. Several files must be alike."""
    first = unframed_file(data.path, monitor)
    parts = [(first, recognise(first, data.settings))]
    if not data.more:
        return parts[0]
    monitor, expected = monitor or Monitor(), _traits(*parts[0], data.settings)
    for path in data.files[1:]:
        monitor.report(len(parts), len(data.more) + 1)
        file = unframed_file(str(path))
        parts.append((file, recognise(file, data.settings)))
        for (own, remedy), (usual, _) in zip(
            _traits(*parts[-1], data.settings), expected, strict=True
        ):
            if own != usual and own and usual:
                raise SeismicFileError(
                    f"{file.name} has {own}, and {first.name} has {usual}. " + remedy
                )
    _check_whole_and_distinct(parts)
    joined = JoinedFile(data.name, parts)
    return joined, replace(parts[0][1], end=joined.size)


def _traits(file: DiskFile, layout: Layout, settings: ImportSettings) -> list[tuple[str, str]]:
    """What all files must share, in words, each with its remedy. It is empty where unknown."""
    header = layout.file_header
    interval = float(layout.word(layout.headers(file, np.zeros(1, np.int64)), words.INTERVAL)[0])
    interval = interval or (header[binary.INTERVAL] if header else 0)
    seconds = 0 if settings.dt else interval / words.MICROSECONDS_PER_SECOND
    unit = None if settings.units or header is None else header.units
    kind = "SEG-Y" if header else "SU"
    return [
        (
            f"a sample interval of {METRIC.format(seconds, TIME)}" if seconds else "",
            _RESAMPLE + Message(" If only the header is wrong, give {dt}.", ImportSettings),
        ),
        (f"{layout.samples:,} samples in a trace", _RESAMPLE),
        (f"{layout.order}-endian {kind} traces of {layout.sample_format} samples", _CONVERT),
        (f"{layout.header_bytes} bytes of header in a trace", _CONVERT),
        (
            f"lengths in {LENGTH_UNITS[unit]}" if unit else "",
            _CONVERT + Message(" If only the header is wrong, give {units}.", ImportSettings),
        ),
    ]


def _check_whole_and_distinct(parts: Sequence[tuple[DiskFile, Layout]]) -> None:
    seen = set()
    for file, layout in parts:
        if not layout.is_exact:
            raise SeismicFileError(
                f"{file.name} is cut short, or its traces differ in length, so it cannot be joined "
                "to the others. Copy it again, or leave it out."
            )
        if (path := file.path.resolve()) in seen:
            raise SeismicFileError(f"{file.name} is named twice. Name each file once.")
        seen.add(path)
