"""The coherence measures in float64, straight from their definitions.

Arrays are [time, velocity, lag, trace], with the traces sorted by offset.
"""

import math

import numpy as np

from tests.reference.long_offsets import arrivals


def ratio(numerator, denominator, floor=0.0):
    denominator = np.maximum(denominator, floor)
    return np.where(denominator > 0, numerator / np.where(denominator > 0, denominator, 1), 0.0)


def kept_pairs(distances, percent):
    """[near, far]: whether the pair is correlated."""
    differences = distances**2 - distances[:, None] ** 2
    pairs = np.triu(np.ones(differences.shape, bool), 1)
    if not pairs.any():
        return pairs
    ranked = np.sort(differences[pairs])[::-1]
    cut = ranked[math.ceil(percent * len(ranked) / 100) - 1]
    return pairs & (differences >= cut - 1e-9 * distances.max() ** 2)


def optimum_weights(distances, moveout=0.08, frequency=25.0, damping=1.0):
    delays = moveout * (distances / (distances.max() or 1)) ** 2
    z = (np.pi * frequency * (delays[:, None] - delays)) ** 2
    matrix = (1 - 2 * z + z * z / 3) * np.exp(-z / 2) + damping * np.eye(len(z))
    weights = np.linalg.solve(matrix, np.ones(len(z)))
    return weights / weights.mean()


def analytic(traces):
    length = 2 ** math.ceil(math.log2(2 * traces.shape[1]))
    gain = np.r_[1, np.full(length // 2 - 1, 2), 1, np.zeros(length // 2 - 1)]
    return np.fft.ifft(np.fft.fft(traces, length) * gain)[:, : traces.shape[1]]


def longest_runs(live):
    """Only the longest run of true values along the first axis; the latest of equals."""
    rows = np.arange(len(live)).reshape(-1, *[1] * (live.ndim - 1))
    lengths = rows - np.maximum.accumulate(np.where(live, -1, rows))
    last = len(live) - 1 - lengths[::-1].argmax(0)
    return (rows <= last) & (rows > last - lengths.max(0))


class Reference:
    """Each method named after a measure gives its values, which `panel` completes."""

    def __init__(
        self,
        gather,
        velocities,
        half_window=5,
        window_shape="nmo",
        stretch=1.5,
        min_fold=None,
        eta=None,
    ):
        self.arguments = (gather, velocities, window_shape, stretch, min_fold, eta)
        data, offsets, dt = gather.data.astype(np.float64), gather.offsets, gather.dt
        alive = [
            j
            for j in range(len(data))
            if data[j].any()
            and np.isfinite([*data[j], offsets[j]]).all()
            and gather.live_start[j] <= gather.live_end[j]
        ]
        order = sorted(alive, key=lambda j: (abs(offsets[j]), offsets[j], j))
        self.x, times, slack = np.abs(offsets[order]), gather.times, 1e-9 * dt
        start, end = gather.live_start[order], gather.live_end[order]
        start = np.where(start > times[0], start, -np.inf)
        end = np.where(end < times[-1], end, np.inf)
        unmuted = (times >= start[:, None] - slack) & (times <= end[:, None] + slack)
        self.traces = data[order] * unmuted
        self.F, self.W, self.K = 1e-10 * np.mean(self.traces**2), 2 * half_window + 1, half_window

        lags = dt * np.arange(-half_window, half_window + 1)[:, None]
        own, shift = (lags, 0 * lags) if window_shape == "nmo" else (0 * lags, lags)
        self.t0 = times[:, None, None, None] + own
        v = np.asarray(velocities, float)[:, None, None]
        bend = 0.0 if eta is None else np.interp(self.t0, eta.times, eta.eta)
        self.T = arrivals(self.t0, v, self.x, bend)
        self.positions = (self.T + shift - times[0]) / dt
        live = (self.t0 >= max(times[0], 0) - slack) & (times[-1] + slack >= self.T)
        if stretch is not None:
            live &= stretch * self.t0 + slack >= self.T
        live = live if eta is None else longest_runs(live)
        self.ranked = live.sum(-1)
        live &= (self.T + shift >= start - slack) & (self.T + shift <= end + slack)
        live = live if eta is None else longest_runs(live)
        fewest = min_fold or max(2, min(8, math.ceil(len(order) / 4)))
        self.live = live & (live.sum(-1, keepdims=True) >= fewest)
        self.a = self.read(self.traces)
        self.s, self.e, self.n = self.a.sum(-1), (self.a**2).sum(-1), self.live.sum(-1)
        self.fold = self.n[..., half_window]
        self.power, self.floor = (self.n * self.e).sum(-1), self.F * (self.n**2).sum(-1)

    def read(self, traces):
        samples = np.arange(-1, traces.shape[1] + 1)
        each = [
            np.interp(self.positions[..., j], samples, np.pad(t, 1)) for j, t in enumerate(traces)
        ]
        return np.stack(each, axis=-1) * self.live

    def panel(self, name, **parameters):
        values = getattr(self, name)(**parameters)
        return np.where(self.fold > 0, values, 3.0 if name == "kurtosis" else 0.0)

    def mean(self):
        return ratio(np.abs(self.s), self.n).mean(-1)

    def normalised_mean(self):
        floor = math.sqrt(self.F) * self.n.sum(-1)
        return ratio(np.abs(self.s).sum(-1), np.abs(self.a).sum((-1, -2)), floor)

    def semblance(self):
        return ratio((self.s**2).sum(-1), self.power, self.floor)

    def cc(self):
        return 0.5 * (self.s**2 - self.e).sum(-1)

    def cc_energy(self):
        floor = self.F * (self.n * (self.n - 1)).sum(-1)
        return ratio(2 * self.cc(), ((self.n - 1) * self.e).sum(-1), floor)

    def _mean_correlation(self, a):
        a = a * self.live[..., self.K, None, :]
        u = a / np.sqrt(np.maximum((np.abs(a) ** 2).sum(-2, keepdims=True), self.F * self.W))
        pairs = np.abs(u.sum(-1)) ** 2 - (np.abs(u) ** 2).sum(-1)
        return ratio(pairs.sum(-1), self.fold * (self.fold - 1))

    def cc_stat(self):
        return self._mean_correlation(self.a)

    def cc_complex(self):
        return self._mean_correlation(self.read(analytic(self.traces)))

    def _over_pairs(self, percent, near, far):
        total = np.zeros(self.n.shape)
        for n in np.unique(self.ranked):
            here = self.ranked == n
            partners = near[here][:, :n] @ kept_pairs(self.x[:n], percent)
            total[here] = (partners * far[here][:, :n]).sum(-1)
        return total.sum(-1)

    def selective(self, percent=25.0):
        return self._over_pairs(percent, self.a, self.a)

    def selective_normalised(self, percent=25.0):
        live, squares = self.live.astype(float), self.a**2
        energy = self._over_pairs(percent, squares, live) + self._over_pairs(percent, live, squares)
        floor = self.F * self._over_pairs(percent, live, live)
        return ratio(self.selective(percent), energy / 2, floor)

    def optimum_stack(self, **parameters):
        w = optimum_weights(self.x, **parameters)
        return ratio(np.abs(self.a @ w), self.live @ np.abs(w)).mean(-1)

    def optimum_semblance(self, **parameters):
        w = optimum_weights(self.x, **parameters)
        gross = self.live @ np.abs(w)
        energy = (gross * (self.a**2 @ np.abs(w))).sum(-1)
        return ratio(((self.a @ w) ** 2).sum(-1), energy, self.F * (gross**2).sum(-1))

    def optimum_cc(self, **parameters):
        w = optimum_weights(self.x, **parameters)
        return 0.5 * ((self.a @ w) ** 2 - self.a**2 @ w**2).sum(-1)

    def minimum(self, outer=2, inner=1):
        gather, velocities, *options = self.arguments
        wide = Reference(gather, velocities, outer + inner, *options)
        each = []
        for first in range(2 * outer + 1):
            s, e, n = (x[..., first : first + 2 * inner + 1] for x in (wide.s, wide.e, wide.n))
            semblance = ratio((s**2).sum(-1), (n * e).sum(-1), self.F * (n**2).sum(-1))
            each.append(semblance * (n[..., inner] > 0))
        return np.min(each, axis=0)

    def weighted(self):
        """By a search over b, which checks the closed form too."""
        mean_square = ratio(self.live @ self.x**2, self.n)[..., None]
        g = ratio(self.t0 * self.x**2, self.T * mean_square) * self.live
        p0, q0, b = (self.s**2).sum(-1), self.power, np.linspace(0, 1, 501)[:, None, None]
        p1 = (self.s * (g * self.a).sum(-1)).sum(-1) - p0
        r1 = (self.s**2 * ratio(g.sum(-1), self.n)).sum(-1) - p0
        q1 = (self.n * (g * self.a**2).sum(-1)).sum(-1) - q0
        divisor = (p0 + b * r1) * np.maximum(q0 + b * q1, self.floor)
        return ratio((p0 + b * p1) ** 2, divisor).min(axis=0)

    def ab(self):
        x = self.x / (self.x.max() or 1)
        phi = (x - ratio(self.live @ x, self.n)[..., None]) * self.live
        spread = (phi**2).sum(-1)
        trend = ratio(self.n * (phi * self.a).sum(-1) ** 2, spread) * (spread > 1e-12)
        return ratio((self.s**2 + trend).sum(-1), self.power, self.floor)

    def _survivors(self, trim):
        """The sorted amplitudes, zero where they do not survive, and which do."""
        n, rank = self.n[..., None], np.arange(len(self.x))
        dropped = np.maximum(np.minimum(np.floor(trim * n + 1e-9), (n - 1) // 2), 0)
        survives = (rank >= dropped) & (rank < n - dropped)
        return np.where(survives, np.sort(np.where(self.live, self.a, np.inf)), 0), survives

    def trimmed_mean(self, trim=0.05):
        a, survives = self._survivors(trim)
        return ratio(np.abs(a.sum(-1)), survives.sum(-1)).mean(-1)

    def trimmed_semblance(self, trim=0.05):
        a, survives = self._survivors(trim)
        n = survives.sum(-1)
        energy = (n * (a**2).sum(-1)).sum(-1)
        return ratio((a.sum(-1) ** 2).sum(-1), energy, self.F * (n**2).sum(-1))

    def histogram_stack(self, trim=0.05):
        a, survives = self._survivors(trim)
        largest = np.abs(a).max()
        low = a.min(-1, where=survives, initial=largest, keepdims=True)
        high = a.max(-1, where=survives, initial=-largest, keepdims=True)
        places, p = 8 * ratio(a - low, high - low), 0.0
        for node in range(9):
            share = np.maximum(1 - np.abs(places - node), 0) * survives
            p = p + share * share.sum(-1, keepdims=True)
        return ratio(np.abs((p * a).sum(-1)), p.sum(-1)).mean(-1)

    def kurtosis(self):
        value = ratio((self.n * (self.a**4).sum(-1)).sum(-1), (self.e**2).sum(-1))
        return np.where(self.power > self.floor, value, 3.0)

    def spatial_spectrum(self):
        return np.abs(np.fft.rfft(self.a)).mean(-2)

    def skewness(self):
        spectrum = self.spatial_spectrum()
        mean, sigma = spectrum.mean(-1), spectrum.std(-1)
        value = ratio(((spectrum - mean[..., None]) ** 3).mean(-1), sigma**3)
        return value * (self.power > self.floor) * (sigma > 1e-6 * mean) * (len(self.x) > 3)
