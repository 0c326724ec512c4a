"""Measure the Radon spectrum and the removal of multiples: python scripts/multiples_accuracy.py

Run it with the Python of the project's environment. It prints the table of docs/multiples.md; the
field rows need the folder that VELPICK_TEST_DATA names. The exit status is 1 if a bound is missed.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from benchmark import row
from benchmarks._files import gulf_gather
from benchmarks.harness import Result
from picker_cases import marine_parts

import velpick
from velpick import Gather, VelocityFunction
from velpick.compute.kernels.live_samples import live_samples
from velpick.core.units import VELOCITY, DisplayUnits


def two_events() -> Iterator[Result]:
    """Celis and Larner's reflections of one zero-offset time, at 3500 and 4500 m/s."""
    offsets, times = 50.0 * np.arange(64), 0.004 * np.arange(1001)
    data = np.zeros((len(offsets), len(times)))
    for velocity in (3500, 4500):
        squares = (np.pi * 12.5 * (times - np.hypot(2.0, offsets / velocity)[:, None])) ** 2
        data += (1 - 2 * squares) * np.exp(-np.minimum(squares, 50))
    velocities = np.arange(2500.0, 6000, 5)
    cut = velpick.scan(Gather(data, offsets, 0.004), velocities, "radon").values[500]
    slow, fast = (int(np.argmax(cut * side)) for side in (velocities < 4000, velocities >= 4000))
    for true, peak in ((3500, slow), (4500, fast)):
        yield Result(f"Two events: the peak of {true}", velocities[peak], "m/s", *_within(true))
    saddle = cut[slow:fast].min() / cut[[slow, fast]].min()
    yield Result("Two events: the saddle over the lower peak", saddle, "", at_most=0.2)


def marine(seeds: range) -> Iterator[Result]:
    """The worst of noise-free gathers with sea-floor multiples and peg-legs, below 0.8 s."""
    falls, changes = [], []
    for primaries, multiples, truth in map(marine_parts, seeds):
        both = primaries.replace(data=primaries.data + multiples.data)
        left, change = (
            velpick.demultiple(g, truth).data - primaries.data for g in (both, primaries)
        )
        falls.append(-_decibels(both.replace(data=left), multiples, truth))
        changes.append(_decibels(both.replace(data=change), primaries, truth))
    yield Result("Marine: the least fall of the multiples", min(falls), "dB", at_least=16)
    yield Result("Marine: the median fall", float(np.median(falls)), "dB")
    yield Result("Primaries alone: the largest change", max(changes), "dB", at_most=-24)


def gulf(folder: Path) -> Iterator[Result]:
    """The semblance of corrected windows of the Gulf of Mexico gather, raw and cleaned."""
    raw, primaries = gulf_gather(folder)
    water = VelocityFunction([0], [DisplayUnits("ft").to_si(4900, VELOCITY)])
    clean = velpick.demultiple(raw, primaries)
    for name, function, span, bounds in (
        ("the primaries at 2 to 3.6 s", primaries, (2.0, 3.6), (None, 0.46)),
        ("the hidden primaries at 3.9 to 5.5 s", primaries, (3.9, 5.5), (None, 0.18)),
        ("the multiple at 3.7 to 4.4 s", water, (3.7, 4.4), (0.08, None)),
    ):
        before, after = (_semblance(gather, function, span) for gather in (raw, clean))
        yield Result(f"Gulf: {name}, raw {before:.2f}", after, "", *bounds)
    wrong = primaries.scaled(1.12)
    painted = (_semblance(g, wrong, (3.9, 5.5)) for g in (raw, velpick.demultiple(raw, wrong)))
    yield Result(f"Gulf: along picks 12 % too fast, raw {next(painted):.2f}", next(painted), "")


def _within(true: float) -> tuple[float, float]:
    return 1.02 * true, 0.98 * true


def _decibels(part: Gather, whole: Gather, function: VelocityFunction) -> float:
    late = whole.times > 0.8
    above, below = (live_samples(velpick.nmo(g, function))[:, late] for g in (part, whole))
    return float(20 * np.log10(np.linalg.norm(above) / np.linalg.norm(below)))


def _semblance(gather: Gather, function: VelocityFunction, span: tuple[float, float]) -> float:
    rows = gather.axis.rows(*span)
    window = live_samples(velpick.nmo(gather, function))[:, rows.start : rows.stop]
    fold = np.count_nonzero(window, axis=0)
    return float((window.sum(axis=0) ** 2).sum() / (fold * (window**2).sum(axis=0)).sum())


def main() -> int:
    results = [*two_events(), *marine(range(200, 220))]
    if folder := os.environ.get("VELPICK_TEST_DATA"):
        results += gulf(Path(folder))
    print("\n".join(row(result).rstrip() for result in results))
    return int(not all(result.holds for result in results))


if __name__ == "__main__":
    sys.exit(main())
