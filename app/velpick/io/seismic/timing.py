"""The sample interval, each trace's delay, and the one time axis that holds them all."""

import math
from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, Float32Array, FloatArray
from velpick.core.checks import MAX_TRACE_SAMPLES
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.core.time_axis import TimeAxis
from velpick.core.units import METRIC, TIME
from velpick.io.seismic.structure import file_header as binary
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.findings import GIVEN, Findings, value_range
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.words import Column

# Delays that would stretch the axis beyond this many records, and this many samples, are junk.
_MOST_RECORDS, _SAMPLES_ALWAYS_ALLOWED = 50, 20_000
_ON_SAMPLE = 1e-4
_HALF_TAPS, _KAISER_BETA = 8, 6.0


@dataclass(frozen=True)
class Timing:
    """The sample interval (s), each trace's delay and time scalar, and the common time axis.

    `delays` (s) are the times of each trace's own first sample. `axis` is None if in doubt.
    """

    dt: float | None
    delays: FloatArray
    scalars: Column
    axis: TimeAxis | None


def find_timing(
    layout: Layout, columns: Columns, used: BoolArray, settings: ImportSettings, findings: Findings
) -> Timing:
    """The timing of a file's traces, from the settings or else from the headers."""
    dt = _interval(layout, columns[words.INTERVAL][used], settings, findings)
    scalars = columns[words.TIME_SCALAR]
    origin = "from the trace headers"
    if not _has_time_scalar(layout, columns, used, settings, findings):
        scalars = np.broadcast_to(np.int16(0), len(scalars))
        origin += "" if layout.kind == "su" else "; bytes 215-216 hold no time scalar"
    if settings.delay is None:
        delays = METRIC.to_si(words.scaled(columns[words.DELAY], scalars), TIME)
    else:
        delays, origin = np.full(len(used), settings.delay), GIVEN
    first, last = float(delays[used].min()), float(delays[used].max())
    span = METRIC.format(first, TIME) if first == last else METRIC.format_range(first, last, TIME)
    findings.record("delay", span, origin)
    _report_statics(columns, used, scalars, findings)

    axis = None
    if dt is not None:
        count = layout.samples + math.ceil((last - first) / dt - _ON_SAMPLE)
        if count <= min(
            MAX_TRACE_SAMPLES, max(_MOST_RECORDS * layout.samples, _SAMPLES_ALWAYS_ALLOWED)
        ):
            axis = TimeAxis(count, dt, first)
        else:
            findings.ask(
                "delay",
                "too far apart in the trace headers",
                f"The traces start from {span}, too far apart for one time axis. "
                + Message("Give {delay:MS} to start them all at one time.", ImportSettings),
            )
    delays = np.broadcast_to(first, len(used)) if first == last else delays.clip(first, last)
    return Timing(dt, delays, scalars, axis)


def on_axis(samples: Float32Array, delays: FloatArray, axis: TimeAxis) -> Float32Array:
    """Traces moved to their true times. A shift by part of a sample uses a 16-point sinc."""
    length = samples.shape[1]
    if length == axis.count:
        return samples
    placed = np.zeros((len(samples), axis.count), np.float32)
    for row, trace, delay in zip(placed, samples, delays, strict=True):
        shift = (delay - axis.t_first) / axis.dt
        first = math.ceil(shift - _ON_SAMPLE)
        if first - shift < _ON_SAMPLE:
            row[first : first + length] = trace
            continue
        lags = np.arange(1 - _HALF_TAPS, _HALF_TAPS + 1) - (first - shift)
        taps = np.sinc(lags) * np.i0(_KAISER_BETA * np.sqrt(1 - (lags / _HALF_TAPS) ** 2))
        padded = np.pad(trace, _HALF_TAPS - 1, "edge")
        with np.errstate(over="ignore", invalid="ignore"):
            if length > 1:
                row[first : first + length - 1] = np.correlate(padded, taps / taps.sum())
    return placed


def _has_time_scalar(
    layout: Layout, columns: Columns, used: BoolArray, settings: ImportSettings, findings: Findings
) -> bool:
    """Whether bytes 215-216 hold the time scalar, and not a word of the writer's own."""
    scalars = columns[words.TIME_SCALAR]
    named = {*settings.key_bytes, settings.offset_byte}
    if layout.kind == "su" or named & {words.TIME_SCALAR - 2, words.TIME_SCALAR}:
        return False
    # A word that is junk in most traces is junk too where it happens to be 10 or 100.
    if 2 * words.is_scalar(scalars).sum() <= len(scalars):
        return False
    if not layout.is_revision_0:
        return True
    factors = words.scaled(1.0, scalars[used])
    if (factors == 1).all():
        return True
    timed = [words.SOURCE_STATIC, words.RECEIVER_STATIC, words.APPLIED_STATIC]
    timed += [words.DELAY] * (settings.delay is None)
    times = [columns[byte][used] * factors for byte in timed if columns[byte][used].any()]
    # Only fractions of a millisecond give a writer of revision 0 cause to borrow the scalar.
    is_needed = bool(np.ptp(factors) == 0) and any((each.round(6) % 1).any() for each in times)
    if times:
        findings.warn(
            f"Bytes 215-216 hold {scalars[used][(factors != 1).argmax()]}, which is "
            f"{'' if is_needed else 'not '}taken as a time scalar: revision 0 leaves them free. "
            + Message("If the first sample's time is wrong, give {delay:MS}.", ImportSettings)
        )
    return is_needed


def _interval(
    layout: Layout, in_traces: Column, settings: ImportSettings, findings: Findings
) -> float | None:
    """The sample interval (s), or None if the headers give none or disagree."""
    if settings.dt is not None:
        findings.record("dt", METRIC.format(settings.dt, TIME), GIVEN)
        return settings.dt
    claims = {"the trace headers": [float(each) for each in np.unique(in_traces) if each]}
    if header := layout.file_header:
        claims["the binary header"] = [each for each in [header[binary.INTERVAL]] if each]
        if exact := header.exact_interval:
            # The two-byte words can only approach a fraction, and cannot hold a long interval.
            claims = {
                place: [each for each in values if abs(each - exact) >= 1 and exact < 65536]
                for place, values in claims.items()
            }
            claims["the extended binary header"] = [exact]
    claims = {place: values for place, values in claims.items() if values}
    intervals = {each for values in claims.values() for each in values}
    if len(intervals) == 1:
        dt = intervals.pop() / words.MICROSECONDS_PER_SECOND
        findings.record("dt", METRIC.format(dt, TIME), "from " + " and ".join(claims))
        return dt
    said = ", ".join(f"{_intervals_text(values)} in {place}" for place, values in claims.items())
    cause = f"The sample intervals disagree: {said}" if said else "No header has a sample interval"
    findings.ask(
        "dt",
        said or "in no header",
        f"{cause}. " + Message("Give the true one with {dt:MS}.", ImportSettings),
    )
    return None


def _intervals_text(microseconds: list[float]) -> str:
    """The first few of a header's intervals, such as "2 or 4 ms"."""
    seconds = (each / words.MICROSECONDS_PER_SECOND for each in microseconds[:3])
    numbers = " or ".join(f"{METRIC.from_si(each, TIME):g}" for each in seconds)
    return f"{numbers} {METRIC.symbol(TIME)}"


def _report_statics(columns: Columns, used: BoolArray, scalars: Column, findings: Findings) -> None:
    named = {
        "source statics": words.SOURCE_STATIC,
        "receiver statics": words.RECEIVER_STATIC,
        "statics already applied": words.APPLIED_STATIC,
    }
    found = [
        f"{name} of up to {np.abs(words.scaled(columns[byte], scalars)[used]).max():g} ms"
        for name, byte in named.items()
        if columns[byte][used].any()
    ]
    if found:
        findings.warn(
            f"The trace headers hold {', '.join(found)}. Time zero is the traces' own: no shift "
            "is applied unless you ask for header statics."
        )
    for name, byte in (("receiver", words.RECEIVER_DATUM), ("source", words.SOURCE_DATUM)):
        if columns[byte][used].any():
            datums = words.scaled(columns[byte], columns[words.ELEVATION_SCALAR])[used]
            found.append(f"{name} datum at {value_range(datums.min(), datums.max())}")
    if found:
        findings.record("statics", ", ".join(found), "in the trace headers; none is applied")
