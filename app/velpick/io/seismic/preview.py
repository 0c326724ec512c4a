"""A summary of a seismic file for `info` and the import dialog, even if it cannot be opened."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SeismicFileError
from velpick.core.location import Geometry
from velpick.core.progress import Monitor
from velpick.core.source import DataFile
from velpick.core.units import METRIC, TIME, LengthUnit
from velpick.io.seismic.ends import read_ends
from velpick.io.seismic.index import Index
from velpick.io.seismic.indexing import index_file
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.file_header import FileHeader
from velpick.io.seismic.structure.findings import Reading
from velpick.io.seismic.structure.framing import unframed_file
from velpick.io.seismic.structure.layout import evenly_spaced
from velpick.io.seismic.structure.recognition import segy_header

_HEADERS_SHOWN = 500
_OFFSETS_SHOWN = 20_000
_MIDPOINTS_SHOWN = 3000
_OF_TIME = ("dt", "delay")

# The names by which users of segyio know the words of a SEG-Y trace header, in their order.
_WORD_NAMES = """
    TRACE_SEQUENCE_LINE TRACE_SEQUENCE_FILE FieldRecord TraceNumber EnergySourcePoint CDP
    CDP_TRACE TraceIdentificationCode NSummedTraces NStackedTraces DataUse offset
    ReceiverGroupElevation SourceSurfaceElevation SourceDepth ReceiverDatumElevation
    SourceDatumElevation SourceWaterDepth GroupWaterDepth ElevationScalar SourceGroupScalar
    SourceX SourceY GroupX GroupY CoordinateUnits WeatheringVelocity SubWeatheringVelocity
    SourceUpholeTime GroupUpholeTime SourceStaticCorrection GroupStaticCorrection
    TotalStaticApplied LagTimeA LagTimeB DelayRecordingTime MuteTimeStart MuteTimeEND
    TRACE_SAMPLE_COUNT TRACE_SAMPLE_INTERVAL GainType InstrumentGainConstant
    InstrumentInitialGain Correlated SweepFrequencyStart SweepFrequencyEnd SweepLength SweepType
    SweepTraceTaperLengthStart SweepTraceTaperLengthEnd TaperType AliasFilterFrequency
    AliasFilterSlope NotchFilterFrequency NotchFilterSlope LowCutFrequency HighCutFrequency
    LowCutSlope HighCutSlope YearDataRecorded DayOfYear HourOfDay MinuteOfHour SecondOfMinute
    TimeBaseCode TraceWeightingFactor GeophoneGroupNumberRoll1
    GeophoneGroupNumberFirstTraceOrigField GeophoneGroupNumberLastTraceOrigField GapSize
    OverTravel CDP_X CDP_Y INLINE_3D CROSSLINE_3D ShotPoint ShotPointScalar
    TraceValueMeasurementUnit TransductionConstantMantissa TransductionConstantPower
    TransductionUnit TraceIdentifier ScalarTraceHeader SourceType SourceEnergyDirectionMantissa
    SourceEnergyDirectionExponent SourceMeasurementMantissa SourceMeasurementExponent
    SourceMeasurementUnit
"""


@dataclass(frozen=True)
class BinaryValue:
    """One field of the binary header, with its value."""

    byte: int
    name: str
    value: float


@dataclass(frozen=True)
class TraceWord:
    """A header word as stored: in the first trace, and its range in traces all along the file."""

    byte: int
    size: int
    name: str
    first: int
    low: int
    high: int


@dataclass(frozen=True, eq=False)
class SeismicPreview:
    """A file's headers, sizes and geometry, in seconds and metres; None where unknown.

    If `traces` is None, none could be found. `refusal` is why the gathers cannot be analysed, and
    its `setting` is what would decide it. `readings` tell, for each import setting, what is used
    and on what grounds. `offsets` are those of the traces `offset_traces`: all of a small file,
    runs of neighbours along a large one. `dt` and `t_first` need a `domain` of time.
    """

    refusal: SeismicFileError | None = None
    warnings: tuple[str, ...] = ()
    readings: Mapping[str, Reading] = field(default_factory=dict)
    format: str | None = None
    text: str = ""
    binary: tuple[BinaryValue, ...] = ()
    words: tuple[TraceWord, ...] = ()
    traces: int | None = None
    dead_traces: int | None = None
    samples: int | None = None
    domain: str = "time"
    dt: float | None = None
    t_first: float | None = None
    units: LengthUnit | None = None
    geometry: Geometry | None = None
    offset_range: tuple[float, float] | None = None
    offset_traces: IntArray = field(default_factory=lambda: np.zeros(0, np.int64))
    offsets: FloatArray = field(default_factory=lambda: np.zeros(0))
    midpoints: FloatArray = field(default_factory=lambda: np.zeros((0, 2)))


def preview_seismic(
    data: DataFile, monitor: Monitor | None = None, *, midpoints: bool = False
) -> SeismicPreview:
    """The preview of a file. A bad file raises nothing: the reason is in `refusal`.

    With `midpoints`, it has those of some traces, `[trace, (x, y)]`, if the headers give them.
    """
    try:
        index = index_file(data, monitor)
        trace_words = _trace_words(index)
        middles = _midpoints(index, data) if midpoints else np.zeros((0, 2))
    except SeismicFileError as refusal:
        header = None
        with suppress(SeismicFileError):
            header = segy_header(unframed_file(data.path), data.settings)
        return replace(_of_header(header), refusal=refusal)
    timing, findings = index.timing, index.findings
    preview = replace(
        _of_header(index.layout.file_header),
        refusal=findings.refusal() if findings.questions else None,
        warnings=tuple(findings.warnings),
        readings=findings.readings,
        words=trace_words,
        traces=index.trace_count,
        dead_traces=int(np.count_nonzero(~index.usable)),
        samples=timing.axis.count if timing.axis else index.layout.samples,
        dt=timing.dt,
        t_first=float(timing.delays.min()),
        units=index.units,
        geometry=index.geometry,
        midpoints=middles,
    )
    if index.domain != "time":
        preview = _not_in_time(preview, index)
    return _with_offsets(replace(preview, format=preview.format or "SU"), index)


def _not_in_time(preview: SeismicPreview, index: Index) -> SeismicPreview:
    """The preview without times, and with the step in depth if the headers give it."""
    readings = {name: each for name, each in preview.readings.items() if name not in _OF_TIME}
    # By custom, the words that hold milliseconds then hold the length unit.
    step = METRIC.from_si(preview.dt or 0.0, TIME)
    if index.layout.kind == "su":
        header = index.layout.headers(index.file, np.array([0]))
        step = float(index.layout.word(header, words.SU_SAMPLE_SPACING).view("f4")[0]) or step
    if index.domain == "depth" and step > 0:
        readings["dt"] = Reading(f"{step:g} {index.units}", "from the headers")
    return replace(preview, domain=index.domain, dt=None, t_first=None, readings=readings)


def _of_header(header: FileHeader | None) -> SeismicPreview:
    if header is None:
        return SeismicPreview()
    values = (BinaryValue(each.byte, each.label, header.number(each)) for each in header.fields)
    name = f"SEG-Y revision {header.revision}"
    return SeismicPreview(format=name, text=header.text, binary=tuple(values))


def _trace_words(index: Index) -> tuple[TraceWord, ...]:
    layout = index.layout
    headers = layout.headers(index.file, evenly_spaced(index.trace_count, _HEADERS_SHOWN))
    names = dict(zip(words.word_starts("segy"), _WORD_NAMES.split(), strict=True))
    found = []
    for byte in words.word_starts(layout.kind):
        values = layout.word(headers, byte)
        standard = layout.kind == "segy" or byte <= words.SHARED_BYTES
        name = names.get(byte, "") if standard else ""
        extremes = int(values[0]), int(values.min()), int(values.max())
        found.append(TraceWord(byte, values.itemsize, name, *extremes))
    return tuple(found)


def _midpoints(index: Index, data: DataFile) -> FloatArray:
    middles: FloatArray = read_ends(index, data.settings, None).places.mean(axis=0)
    middles = middles[np.isfinite(middles[:, 0])]
    # Every n-th trace could beat with the fold.
    chosen = np.random.default_rng(0).choice(
        len(middles), min(len(middles), _MIDPOINTS_SHOWN), False
    )
    return middles[chosen]


def _with_offsets(preview: SeismicPreview, index: Index) -> SeismicPreview:
    if index.offsets is None:
        return preview
    numbers = np.flatnonzero(index.usable & np.isfinite(index.offsets))
    if not numbers.size:
        return preview
    known = index.offsets[numbers]
    if len(numbers) > _OFFSETS_SHOWN:
        # Every n-th trace could beat with the fold and show a single offset.
        run = _OFFSETS_SHOWN // 40
        numbers = numbers[
            (evenly_spaced(len(numbers) - run + 1, 40)[:, None] + np.arange(run)).ravel()
        ]
    return replace(
        preview,
        offset_range=(float(known.min()), float(known.max())),
        offset_traces=numbers,
        offsets=index.offsets[numbers],
    )
