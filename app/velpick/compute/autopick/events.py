"""Finding the hyperbolic events of a gather, primaries and multiples alike."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.compute.autopick import fitting
from velpick.compute.autopick.balancing import STEPS_PER_PERIOD, Balanced, running_mean
from velpick.core.arrays import BoolArray, FloatArray, IntArray
from velpick.core.progress import Monitor

Q=dict(bw=1000,share=.45,sub=6)
MIN_FOLD = 6
_ROWS_PER_PERIOD = 4
_PLAIN, _REVERSING = 0, 1
_WEAKEST = 4.0
_SUBTRACTED = 6.0
_REVERSAL_COST = 3.0
_SURVIVING_POWER = 0.4
_BACKGROUND_PERIODS = 12


@dataclass(frozen=True)
class Events:
    """Events in order of time (s), with velocities (m/s), in data of a dominant `period` (s).

    Noise alone passes a `significance` of z with probability exp(−z) on any one trajectory.
    `coherence` is the share of the energy that the event explains, and `spread` is the standard
    error of its velocity as a fraction.
    """

    time: FloatArray
    velocity: FloatArray
    significance: FloatArray
    coherence: FloatArray
    spread: FloatArray
    period: float

    def __len__(self) -> int:
        return len(self.time)

    def select(self, which: IntArray | BoolArray) -> "Events":
        columns = (self.time, self.velocity, self.significance, self.coherence, self.spread)
        time, velocity, significance, coherence, spread = (column[which] for column in columns)
        return Events(time, velocity, significance, coherence, spread, self.period)


@dataclass(frozen=True)
class _Seed:
    t0: float
    sloth: float
    model: int
    power: float
    background: float


def find_events(balanced, vmin, vmax, stretch, monitor):
    return _Pursuit(balanced, stretch).run(vmin, vmax, monitor)


def _surprise(coherence, fold, model):
    return -(fold - 1 - model) * np.log1p(-np.minimum(coherence, 0.999))


class _Pursuit:
    def __init__(self, balanced: Balanced, stretch: float) -> None:
        self.balanced = balanced
        self.step = balanced.step
        self.residual = balanced.traces.copy()
        self.origin = balanced.t_first / self.step
        self.squares = balanced.offsets**2
        self.live = np.maximum(balanced.live / self.step, 0)
        self.stretch = stretch
        self.buffer = np.empty(len(self.squares), np.int64)

    def run(self, vmin, vmax, monitor):
        found = []
        for seed in self.seeds(vmin, vmax, monitor):
            event = self.extract(seed)
            if event and vmin <= event[1] <= vmax:
                found.append(event)
        table = np.array(sorted(found)).reshape(-1, 5).T.copy()
        return Events(*table, self.balanced.period), self.panel

    def slownesses(self, vmin, vmax):
        sine = math.sqrt(1 - 1 / self.stretch**2)
        end = self.live.max()
        values = [1 / (vmax * self.step)]
        while values[-1] < 1 / (vmin * self.step):
            p = values[-1]
            far = min(self.balanced.offsets[-1], sine * end / p)
            values.append(p + 0.4 * STEPS_PER_PERIOD / (far * sine))
        return np.array(values)

    def seeds(self, vmin, vmax, monitor) -> Iterator[_Seed]:
        times = np.arange(max(self.origin, 1.0), self.live.max(), STEPS_PER_PERIOD / _ROWS_PER_PERIOD)
        sloths = self.slownesses(vmin, vmax) ** 2
        panels = np.zeros((len(sloths), 4, len(times)))
        for sloth, out in zip(sloths, panels, strict=True):
            monitor.check()
            fitting.scan(self.residual, self.origin, self.squares, self.live, self.stretch, times, sloth, out)
        energy, fold = panels[:, 2], panels[:, 3]
        usable = fold >= MIN_FOLD
        energy = energy + 0.01 * fold + 1e-30
        plain = _surprise(panels[:, 0] / energy, fold, 0)
        half = _BACKGROUND_PERIODS * _ROWS_PER_PERIOD // 2
        around = lambda v: running_mean(running_mean(v, half).T, Q['bw']).T
        logs = around(usable * np.log(np.maximum(plain, 0.01)))
        cells = around(usable * 1.0)
        background = np.maximum(np.exp(logs / np.maximum(cells, 1e-9)) / 0.8, 1)
        reversing = _surprise(panels[:, 1] / energy, fold, 1) / background - _REVERSAL_COST
        plain /= background
        seeds = []
        self.panel = (times * self.step, 1 / np.sqrt(sloths) / self.step, (np.maximum(plain, reversing * 0) * usable).astype('f4'), usable)
        for model, z in ((0, plain), (1, reversing)):
            ok = usable & (z > _WEAKEST - 0.5) & local_maxima(panels[:, model] * usable, 1, 2)
            if model:
                ok &= (panels[:, 1] > 1.3 * panels[:, 0]) & (z > 5)
            for k, row in zip(*np.nonzero(ok)):
                p = panels[k, model, row]
                seeds.append(_Seed(times[row], sloths[k], model, p, background[k, row]))
        seeds.sort(key=lambda s: -s.power * (0.85 if s.model else 1))
        return seeds

    def members(self, t0, sloth):
        count = fitting.live_traces(self.squares, self.live, t0, sloth, self.stretch, self.buffer)
        return self.buffer[:count]

    def powers(self, members, t0, sloth):
        return fitting.powers(self.residual, self.origin, self.squares, members, len(members), t0, sloth)

    def extract(self, seed):
        members = self.members(seed.t0, seed.sloth)
        model = seed.model
        if self.powers(members, seed.t0, seed.sloth)[model] < _SURVIVING_POWER * seed.power:
            return None
        squares = self.squares[members]
        if squares[-1] == squares[0]:
            return None
        t0, sloth = fitting.refine(self.residual, self.origin, self.squares, members, seed.t0, seed.sloth, model, 2.0)
        fit = self.powers(members, t0, sloth)
        fold = len(members)
        coherence = fit[model] / (fit[2] + 0.01 * fold)
        z = _surprise(coherence, fold, model) / seed.background - _REVERSAL_COST * model
        if z < _WEAKEST:
            return None
        arrivals = np.sqrt(t0**2 + sloth * squares)
        values = fitting.along(self.residual, members, arrivals - self.origin)
        centred = squares - squares.mean()
        basis = np.array([np.full(fold, fold**-0.5), centred / np.linalg.norm(centred)])
        c = basis @ values
        phase = np.exp(-0.5j * np.angle(c @ c))
        shape = (c * phase).real @ basis
        shape /= np.linalg.norm(shape)
        own = shape if model else basis[0]
        total = own @ values
        parts = np.cumsum(np.r_[0, (own * values / total).real])
        due = np.cumsum(np.r_[0, own**2])
        third = fold // 3
        share = np.min((1 - parts[third:] + parts[:-third]) / (1.001 - due[third:] + due[:-third]))
        if share < Q['share'] or (model and abs(shape[0]) < 0.45 * fold**-0.5):
            return None
        if z > Q['sub']:
            fitting.subtract(self.residual, members, arrivals - self.origin, shape if z > 15 else own, STEPS_PER_PERIOD * 5 // 4)
        g = sloth * squares / arrivals
        spread = STEPS_PER_PERIOD / (2 * np.pi) * math.sqrt((1 - coherence) / coherence / fold) / g.std()
        return t0 * self.step, 1 / (math.sqrt(sloth) * self.step), z, coherence, spread


def local_maxima(values, across, down):
    padded = np.pad(values, ((across, across), (down, down)), constant_values=-np.inf)
    rows, columns = values.shape
    wide = np.maximum.reduce([padded[i : i + rows] for i in range(2 * across + 1)])
    return values >= np.maximum.reduce([wide[:, j : j + columns] for j in range(2 * down + 1)])
