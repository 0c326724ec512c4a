"""Picking the peaks of a velocity panel, whatever its measure."""

import math

import numpy as np

from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.seeds import local_maxima
from velpick.compute.autopick.trend import choose_picks
from velpick.compute.autopick.tuning import TUNING
from velpick.compute.measures import find_measure
from velpick.compute.scan.peaks import peak_width, refine
from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.checks import positive
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction

_TUNING = TUNING.panel
_QUANTILES = np.array(_TUNING.noise_quantiles)


def pick_from_panel(
    panel: Panel, period: float, guidance: Guidance | None = None
) -> VelocityFunction:
    """A few picks on the peaks of any measure's panel, for data of a dominant `period` (s).

    Only the panel is looked at, so the functions of two measures differ as their panels do.
    Confidences and sigmas are rougher than those of `autopick`.
    """
    events = _peaks(panel, positive(period, "The dominant period"))
    return choose_picks(events, guidance or Guidance(), measure=panel.measure)


def _peaks(panel: Panel, period: float) -> Events:
    live = panel.fold > 0
    if min(live.shape) < 3 or not live.any():
        return Events.from_rows(period, [])
    measure = find_measure(panel.measure)
    heights = measure.sign * (panel.values.astype(np.float64) - measure.empty)
    heights /= np.abs(heights).max() or 1
    apertures = panel.fold / panel.fold.max()
    # Made like a power. A normalised measure is high by chance where few traces are live.
    if measure.degree:
        heights = np.sign(heights) * np.abs(heights) ** (2 / measure.degree)
    else:
        heights *= apertures
    reach = max(1, round(period / (panel.times[1] - panel.times[0])))
    significance = _standardised(heights, live, _TUNING.level_periods * reach, bool(measure.degree))
    # A measure that saturates, such as kurtosis, has no long tail for its best peaks to lie in.
    significance *= max(1.0, _TUNING.min_top_significance / significance[live].max(initial=1.0))
    peaks = local_maxima(heights, reach, 1) & live & (significance > TUNING.seeds.min_significance)
    peaks[panel.times <= 0] = peaks[:, [0, -1]] = False

    rows = []
    for row, column in np.argwhere(peaks)[
        np.argsort(-significance[peaks])[: _TUNING.max_peaks]
    ].tolist():
        time, velocity = refine(panel, row, column)
        width = peak_width(panel.velocities, heights[row], column) / (
            _TUNING.widths_per_peak * velocity
        )
        width = width if math.isfinite(width) else _TUNING.unknown_width
        height = significance[row, column]
        share = height / (height + _TUNING.half_coherence_significance)
        error = width / math.sqrt(height)
        rows.append((time, velocity, height, share, width, error, 1.0, apertures[row, column]))
    return Events.from_rows(period, rows)


def _standardised(heights: FloatArray, live: BoolArray, block: int, is_power: bool) -> FloatArray:
    """Scaled, by blocks of rows, so that two quantiles are those of noise's significance."""
    starts = [start for start in range(0, len(live), block) if live[start : start + block].any()]
    spans = [slice(max(start - block // 2, 0), start + 3 * block // 2) for start in starts]
    finest = _TUNING.min_noise * np.abs(heights).max() + 1e-300
    levels = np.array([_noise_level(heights[span], live[span], is_power, finest) for span in spans])
    centres, rows = np.array(starts) + block / 2, np.arange(len(live))
    zero, unit = (np.interp(rows, centres, level)[:, None] for level in levels.T)
    return np.asarray((heights - zero) / unit)


def _noise_level(
    heights: FloatArray, live: BoolArray, is_power: bool, finest: float
) -> tuple[float, float]:
    """The height of significance 0, and the height that each unit of significance adds.

    Deep peaks of power are so wide that they fill the usual quantiles, so lower ones are taken.
    """
    best = heights[heights.max(axis=1).argmax()]
    filled = np.mean(best > (best.max() + np.median(heights[live])) / 2) * is_power
    shares = _QUANTILES - np.clip(2 * (filled - 1 + _QUANTILES[1]), 0, _QUANTILES[0] / 2)
    (low, high), (least, most) = np.quantile(heights[live], shares), -np.log1p(-shares)
    unit = max((high - low) / (most - least), finest)
    return low - least * unit, unit
