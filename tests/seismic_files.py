"""Builds small SEG-Y and SU files byte by byte, sharing no code with the reader or the writer.

    write_segy(tmp_path / "a.sgy")                            # three clean CMPs
    write_segy(path, line(delay=0.2), order="<", code=3)      # another encoding
    write_segy(path, line().having(dt=0), binary={3217: 0})   # a fault

Every line has one reflection, at `TIME` with `VELOCITY`.
"""

import struct
from dataclasses import dataclass, replace

import numpy as np

TIME, VELOCITY = 0.4, 2000.0
FOLDS = (10, 12, 9)

WORDS = {
    "shot": (9, "i4"),
    "point": (17, "i4"),
    "cdp": (21, "i4"),
    "trid": (29, "i2"),
    "offset": (37, "i4"),
    "gelev": (41, "i4"),
    "selev": (45, "i4"),
    "gdel": (53, "i4"),
    "scalel": (69, "i2"),
    "scalco": (71, "i2"),
    "sx": (73, "i4"),
    "sy": (77, "i4"),
    "gx": (81, "i4"),
    "gy": (85, "i4"),
    "counit": (89, "i2"),
    "sstat": (99, "i2"),
    "gstat": (101, "i2"),
    "tstat": (103, "i2"),
    "delay": (109, "i2"),
    "ns": (115, "u2"),
    "dt": (117, "u2"),
    "cdpx": (181, "i4"),
    "cdpy": (185, "i4"),
    "inline": (189, "i4"),
    "crossline": (193, "i4"),
    "own": (213, "i4"),
    "time_scalar": (215, "i2"),
    "spare": (233, "i4"),
}
_BINARY = {3205: "i", 3217: "H", 3221: "H", 3269: "i", 3273: "d", 3501: "B", 3521: "Q", 3529: "i"}
_TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 16: "u1"}


@dataclass(frozen=True)
class Traces:
    """`samples[trace, sample]`, and for each name in `WORDS` a value per trace."""

    samples: np.ndarray
    words: dict

    def __len__(self):
        return len(self.samples)

    def __getitem__(self, chosen):
        return Traces(self.samples[chosen], {key: each[chosen] for key, each in self.words.items()})

    def having(self, samples=None, **words):
        changed = {key: np.broadcast_to(each, len(self)) for key, each in words.items()}
        traces = replace(self, words=self.words | changed)
        return traces if samples is None else replace(traces, samples=samples)


def line(folds=FOLDS, count=200, dt=0.004, delay=0.0, noise=0.02):
    """CDPs from 1, 12.5 m apart, with offsets from 100 m by 50. `delay` may be one per trace."""
    cdp = np.repeat(np.arange(1, len(folds) + 1), folds)
    offset = np.concatenate([100 + 50 * np.arange(fold) for fold in folds])
    times = np.reshape(delay, (-1, 1)) + dt * np.arange(count)
    phase = np.minimum((np.pi * 25 * (times - np.hypot(TIME, offset / VELOCITY)[:, None])) ** 2, 50)
    samples = (1 - 2 * phase) * np.exp(-phase)
    samples += np.random.default_rng(0).normal(0, noise, samples.shape)
    middle = 5_000_000 + 125 * cdp
    return Traces(samples.astype(np.float32), {}).having(
        cdp=cdp,
        offset=offset,
        trid=1,
        scalco=-10,
        sx=middle - 5 * offset,
        gx=middle + 5 * offset,
        delay=np.rint(np.multiply(delay, 1000)),
        ns=count % 65536,
        dt=round(dt * 1e6),
    )


def ibm_words(samples):
    fraction, exponent = np.frexp(np.abs(samples).astype(np.float64))
    digits = -(-exponent // 4)
    mantissa = np.ldexp(fraction, exponent - 4 * digits + 24).astype(np.uint32)
    sign = (samples < 0).astype(np.uint32) << 31
    return np.where(mantissa, sign | (digits + 64).astype(np.uint32) << 24 | mantissa, 0)


def as_floats(values, kind="ieee"):
    """The integers whose bits are those of these IEEE or IBM floats."""
    floats = np.asarray(values, np.float32)
    return (floats if kind == "ieee" else ibm_words(floats).astype(np.uint32)).view(np.int32)


def with_markers(content, sizes, marker="<i"):
    """The content as Fortran writes it, in records of these sizes."""
    ends = np.cumsum(sizes)
    marks = [struct.pack(marker, size) for size in sizes]
    parts = zip(marks, ends - sizes, ends, strict=True)
    return b"".join(mark + content[start:end] + mark for mark, start, end in parts)


def records(traces, order=">", code=5, extra_headers=0):
    """The traces as stored, `[trace, byte]`."""

    def stored(values, kind):
        return np.ascontiguousarray(values, order + kind).reshape(len(traces), -1).view(np.uint8)

    headers = np.zeros((len(traces), 240 * (1 + extra_headers)), np.uint8)
    for name, values in traces.words.items():
        byte, kind = WORDS[name]
        headers[:, byte - 1 : byte - 1 + int(kind[1])] = stored(values, kind)
    if code == 1:
        body = stored(ibm_words(traces.samples), "u4")
    elif code in (7, 15):
        wide = stored(traces.samples, "i4").reshape(len(traces), -1, 4)
        body = (wide[..., 1:] if order == ">" else wide[..., :3]).reshape(len(traces), -1)
    else:
        body = stored(traces.samples, _TYPES[code])
    return np.hstack([headers, body])


def segy_bytes(
    traces=None, *, order=">", code=5, binary=None, encoding="cp037", texts=(), extra_headers=0
):
    """`binary` sets words of the binary header by their first byte; `texts` follow it."""
    traces = line() if traces is None else traces
    head = bytearray("C 1 A LINE FOR TESTS".ljust(3200).encode(encoding) + bytes(400))
    values = {3217: int(traces.words["dt"][0]), 3221: traces.samples.shape[1] % 65536}
    values |= {3225: code, 3255: 1, 3505: len(texts)}
    if extra_headers:
        values |= {3501: 2, 3507: extra_headers}
    for byte, value in (values | (binary or {})).items():
        struct.pack_into(order + _BINARY.get(byte, "h"), head, byte - 1, value)
    extended = b"".join(text.ljust(3200).encode(encoding) for text in texts)
    return bytes(head) + extended + records(traces, order, code, extra_headers).tobytes()


def su_bytes(traces=None, *, order="<"):
    return records(line() if traces is None else traces, order).tobytes()


def write_segy(path, traces=None, **options):
    path.write_bytes(segy_bytes(traces, **options))
    return path


def write_su(path, traces=None, **options):
    path.write_bytes(su_bytes(traces, **options))
    return path
