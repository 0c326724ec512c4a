"""The papers' experiments, as far as their claims hold."""

import numpy as np
import pytest

from velpick import Gather
from velpick.compute.measures import MEASURES
from velpick.compute.measures.engine.prepared import prepare
from velpick.compute.scan.peaks import best_cell, peak_width
from velpick.compute.scan.scan import scan_panels
from velpick.core.analysis import MeasureChoice, ScanOptions

pytestmark = pytest.mark.parametrize("shape", ["nmo", "parallel"])

DT, TIMES = 0.004, 0.004 * np.arange(1001)
A, B = np.arange(0, 3151, 50.0), np.arange(50, 3001, 50.0)
SEVEN = list(zip(0.5 * np.arange(1, 8), [1500, 2000, 3000, 2500, 2000, 2500, 3000], strict=True))


def event(offsets, frequency, t0, velocity, statics=0.0):
    arrivals = np.hypot(t0, offsets / velocity) + statics
    phase = np.minimum((np.pi * frequency * (TIMES - arrivals[:, None])) ** 2, 100)
    return (1 - 2 * phase) * np.exp(-phase)


def coloured(rng, traces, frequency, rms):
    relative = (np.fft.rfftfreq(1024, DT) / frequency) ** 2
    spectra = np.fft.rfft(rng.normal(size=(traces, 1024))) * relative * np.exp(-relative)
    noise = np.fft.irfft(spectra)[:, : len(TIMES)]
    return rms * noise / noise.std()


def choice(name, **parameters):
    return MeasureChoice(name).with_parameters(**parameters)


def curves(data, offsets, t0, velocities, shape, *choices):
    rows = range(round(t0 / DT), round(t0 / DT) + 1)
    prepared, options = prepare(Gather(data, offsets, DT)), ScanOptions(window_shape=shape)
    return [p.values[0] for p in scan_panels(prepared, velocities, choices, options, rows=rows)]


def steps(low, high, step=10.0):
    return np.arange(low, high + 1, step)


def width(axis, curve, level=0.5):
    """A peak that overruns the scan is measured up to its edge."""
    edges = np.r_[axis[0], axis, axis[-1]]
    return peak_width(edges, np.pad(curve, 1), curve.argmax() + 1, level)


def test_fewer_pairs_sharpen_a_single_event(shape):
    data, v = event(A, 12.5, 3, 4500), steps(2500, 9000)
    choices = [choice("selective", percent=percent) for percent in (50, 25, 10)]
    plain, *selective = curves(data, A, 3, v, shape, choice("cc"), *choices)
    assert 1900 <= width(v, plain) <= 2200
    for curve, most in zip(selective, (0.70, 0.55, 0.46), strict=True):
        assert width(v, curve) / width(v, plain) <= most
        assert abs(v[curve.argmax()] - 4500) <= 45
    (alternate,) = curves(data[::2], A[::2], 3, v, shape, choice("cc"))
    assert 0.95 <= width(v, alternate) / width(v, plain) <= 1.05


def test_selective_correlation_separates_two_events(shape):
    x, v = steps(0, 2400, 50), steps(3000, 5000)
    data = event(x, 12.5, 2, 3500) + event(x, 12.5, 2, 4500)
    optimum = choice("optimum_cc", moveout=0.044, frequency=12.5)
    names = ("cc", "semblance", "selective", "selective_normalised")
    found = curves(data, x, 2, v, shape, *map(choice, names), optimum)
    slow, fast = v < 3900, v > 3900
    valleys = [c[v == 3900][0] / min(c[slow].max(), c[fast].max()) for c in found]
    assert min(valleys[:2]) >= 0.90
    assert max(valleys[2:4]) <= 0.45
    assert 0.60 <= valleys[4] <= 0.85
    picks = [v[side][found[2][side].argmax()] for side in (slow, fast)]
    assert picks == pytest.approx([3500, 4500], rel=0.05)


def test_selective_correlation_reveals_a_primary_beside_a_multiple(shape):
    data, v = event(A, 12.5, 2.8, 3800) + 2 * event(A, 12.5, 2.8, 3200), steps(3000, 5000)
    plain, selective = curves(data, A, 2.8, v, shape, choice("cc"), choice("selective"))
    assert (np.diff(plain[v >= 3500]) < 0).all()
    beyond = np.where(v > 3600, selective, -np.inf)
    assert 3700 <= v[beyond.argmax()] <= 4050
    assert beyond.max() >= 0.10 * selective.max()


def trial_medians(gathers, offsets, v, truth, shape):
    """The selective pick's error, its gap from the plain pick, and the ratio of their widths."""
    rows = []
    for data in gathers:
        plain, selective = curves(data, offsets, 3, v, shape, choice("cc"), choice("selective"))
        pick, ratio = v[selective.argmax()], width(v, selective, 0.7) / width(v, plain, 0.7)
        rows.append((abs(pick - truth), abs(pick - v[plain.argmax()]), ratio))
    return np.median(rows, axis=0)


def test_selective_correlation_stays_sharp_in_noise(shape):
    rng, signal = np.random.default_rng(4), event(A, 12.5, 3, 4500)
    gathers = (signal + coloured(rng, len(A), 12.5, 2) for _ in range(40))
    assert (trial_medians(gathers, A, steps(3000, 7000, 50), 4500, shape) <= [600, 200, 0.75]).all()


def test_selective_correlation_stays_sharp_under_statics(shape):
    rng, x = np.random.default_rng(5), steps(0, 3150, 25)
    statics = (
        np.convolve(rng.normal(0, 0.08, len(x) + 4), np.ones(5) / 5, "valid") for _ in range(40)
    )
    gathers = (event(x, 12.5, 3, 3500, shifts) for shifts in statics)
    assert (trial_medians(gathers, x, steps(2500, 6000, 50), 3500, shape) <= [600, 300, 0.85]).all()


def seven_events(shape, choices):
    """[choice, trial, (velocity width, time width, velocity error, value)]."""
    signal, found = sum(event(B, 12.5, *each) for each in SEVEN), [[] for _ in choices]
    options = ScanOptions(2, shape)
    for seed in range(3):
        noise = np.random.default_rng(seed).normal(0, 0.4, signal.shape)
        prepared = prepare(Gather(signal + noise, B, DT))
        for t0, velocity in SEVEN:
            share, centre = np.linspace(0.9, 1.1, 41), round(t0 / DT)
            rows = range(centre - 40, centre + 41)
            panels = scan_panels(prepared, velocity * share, choices, options, rows=rows)
            for panel, results in zip(panels, found, strict=True):
                row, column = best_cell(panel, slice(30, 51), slice(0, None))
                across = np.nan_to_num(peak_width(share, panel.values[row], column), nan=0.2)
                down = peak_width(
                    TIMES[:63], np.pad(panel.values[row - 30 : row + 31, column], 1), 31
                )
                results.append((across, down, abs(share[column] - 1), panel.values[row, column]))
    return np.array(found)


def test_minimum_semblance_is_sharper_than_its_rivals(shape):
    choices = [choice("semblance"), choice("minimum", inner=0), choice("minimum")]
    found = np.median(seven_events(shape, [*choices, choice("weighted"), choice("ab")]), axis=1)
    _, single, default, weighted, ab = found[:, :2] / found[0, :2]
    assert (single <= [0.70, 0.40]).all()
    assert (default <= [0.75, 0.40]).all()
    assert weighted[0] <= 0.85
    assert ab[0] >= 1.4


def test_every_measure_finds_the_seven_events(shape):
    errors = seven_events(shape, [choice(name) for name in MEASURES])[..., 2].mean(axis=1)
    assert {name: e for name, e in zip(MEASURES, errors, strict=True) if e > 0.02} == {}


def test_minimum_semblance_depends_on_its_windows(shape):
    choices = [choice("minimum", outer=10, inner=inner) for inner in (0, 5)]
    single, smooth = np.median(seven_events(shape, choices)[..., 3], axis=1)
    assert single <= 0.20
    assert smooth >= 0.35


def test_ab_semblance_survives_a_polarity_reversal(shape):
    data, v = np.linspace(1, -1, len(B))[:, None] * event(B, 25, 2, 2500), steps(2000, 3000)
    ab, semblance = curves(data, B, 2, v, shape, choice("ab"), choice("semblance"))
    assert ab[v == 2500] >= 0.98
    assert abs(v[ab.argmax()] - 2500) <= 10
    assert semblance[v == 2500] <= 0.02


def noisy_trials(shape, names, rms, bursts):
    """For each measure: its median at the true velocity, and how many of 20 picks hit it."""
    rng, signal, v = np.random.default_rng(9), event(B, 25, 2, 2500), steps(2000, 3000)
    trials = []
    for _ in range(20):
        data = signal + coloured(rng, len(B), 25, rms)
        data[[3, 17, 41]] += coloured(rng, 3, 25, bursts)
        trials.append(curves(data, B, 2, v, shape, *map(choice, names)))
    signs = np.array([MEASURES[name].sign for name in names])[:, None]
    hits = np.abs(v[(signs * trials).argmax(axis=2)] - 2500) <= 30
    return np.median(trials, axis=0)[:, v == 2500].ravel(), hits.sum(axis=0)


def test_trimming_survives_noise_bursts(shape):
    names = ("semblance", "trimmed_semblance", "trimmed_mean", "histogram_stack")
    (semblance, trimmed, *stacks), hits = noisy_trials(shape, names, 0.2, 20)
    assert semblance <= 0.10
    assert trimmed >= 0.80
    assert all(0.38 <= value <= 0.50 for value in stacks)
    assert hits[1:].min() >= 17


def test_kurtosis_and_skewness_find_an_event(shape):
    (kurtosis, skewness), hits = noisy_trials(shape, ("kurtosis", "skewness"), 0.3, 0)
    assert kurtosis <= 1.8
    assert skewness >= 4.8
    assert hits.min() >= 17
