"""A small line with known events, written and read by segyio alone."""

import numpy as np
import segyio
from segyio import TraceField as Word

DT, SAMPLES = 0.004, 300
CDPS = (11, 12, 13, 14, 15)
OFFSETS = tuple(range(50, 1250, 50))
EVENTS = ((0.5, 1800.0), (0.9, 2400.0))


def write_line(path, *, shuffled=False, feet=False, delay=0.0, dead=()):
    """Ricker wavelets of amplitude 1. Offsets and velocities are in the file's own unit."""
    keys = [(cdp, offset) for cdp in CDPS for offset in OFFSETS]
    if shuffled:
        keys = [keys[i] for i in np.random.default_rng(0).permutation(len(keys))]
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = 5, len(keys), np.arange(SAMPLES) * DT * 1000
    times = delay + DT * np.arange(SAMPLES)
    with segyio.create(path, spec) as file:
        file.bin[segyio.BinField.MeasurementSystem] = 2 if feet else 1
        for number, (cdp, offset) in enumerate(keys):
            phases = [(np.pi * 20 * (times - np.hypot(t, offset / v))) ** 2 for t, v in EVENTS]
            file.trace[number] = sum((1 - 2 * p) * np.exp(-p) for p in phases).astype(np.float32)
            file.header[number] = {
                Word.TRACE_SEQUENCE_LINE: 1000 + number,
                Word.EnergySourcePoint: 7 * number,
                Word.TraceIdentificationCode: 2 if number in dead else 1,
                Word.CDP: cdp,
                Word.offset: offset,
                Word.SourceGroupScalar: 1,
                Word.SourceX: 25 * cdp - offset // 2,
                Word.GroupX: 25 * cdp + offset // 2,
                Word.SourceY: 4000,
                Word.GroupY: 4000,
                Word.DelayRecordingTime: round(delay * 1000),
                Word.TRACE_SAMPLE_COUNT: SAMPLES,
                Word.TRACE_SAMPLE_INTERVAL: round(DT * 1e6),
            }
    return path


def write_table(path, unit="m", cdps=(11, 15)):
    rows = [f"{cdp},{time * 1000:g},{velocity:g}" for cdp in cdps for time, velocity in EVENTS]
    path.write_text("\n".join([f"cdp,time_ms,vrms_{unit}_s", *rows, ""]))
    return path


class Written:
    """What segyio finds in a SEG-Y file without any help."""

    def __init__(self, path):
        with segyio.open(path, ignore_geometry=True) as file:
            self.samples = file.trace.raw[:]
            self.times = file.samples / 1000
            self.headers = [dict(header) for header in file.header]
            self.text = bytes(file.text[0]).decode("latin-1")
            self.feet = file.bin[segyio.BinField.MeasurementSystem] == 2

    def word(self, word):
        return np.array([header[word] for header in self.headers])

    def coordinate(self, word):
        scalar = self.word(Word.SourceGroupScalar).astype(float)
        return self.word(word) * np.abs(scalar) ** np.sign(scalar)
