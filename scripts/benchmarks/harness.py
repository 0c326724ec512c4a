"""What the sections of the benchmark share: results, timing and the reference gather."""

import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from velpick.core.gather import Gather

_Key = TypeVar("_Key")

REFERENCE_VELOCITIES = 1400 + 12.5 * np.arange(200, dtype=np.float64)
REFERENCE_TIMES = np.linspace(0.4, 3.8, 18)
REFERENCE_RMS = 1500 + 500 * REFERENCE_TIMES


@dataclass(frozen=True)
class Result:
    """One measured figure, with the bound that it should keep, if there is one."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    @property
    def holds(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )


def median_seconds(work: Callable[[], object], repeats: int = 9) -> float:
    """The median wall-clock time of `work`, after one run that compiles and warms it."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turn(works: Mapping[_Key, Callable[[], object]], rounds: int) -> dict[_Key, float]:
    """Median seconds. The works take turns, so a slow spell does not bend their ratios."""
    times: dict[_Key, list[float]] = {key: [] for key in works}
    for _ in range(rounds + 1):
        for key, work in works.items():
            start = time.perf_counter()
            work()
            times[key].append(time.perf_counter() - start)
    return {key: statistics.median(each[1:]) for key, each in times.items()}


def reference_gather(traces: int = 120, samples: int = 2000, seed: int = 0) -> Gather:
    """25 Hz reflections in noise, at offsets from 100 to 3075 m, over a 4 s record."""
    dt = 4.0 / samples
    offsets = np.linspace(100, 3075, traces)
    data = np.random.default_rng(seed).normal(0, 0.3, (traces, samples))
    for t0, velocity in zip(REFERENCE_TIMES, REFERENCE_RMS, strict=True):
        lag = dt * np.arange(samples) - np.hypot(t0, offsets / velocity)[:, None]
        phase = np.minimum((np.pi * 25 * lag) ** 2, 50)
        data += (1 - 2 * phase) * np.exp(-phase)
    return Gather(data.astype(np.float32), offsets, dt)
