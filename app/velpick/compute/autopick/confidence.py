"""How far picks deserve trust, and the reason in words when they do not."""

import math

import numpy as np

from velpick.compute.autopick.competing_trends import leading
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.primary_scores import strengths
from velpick.core.arrays import BoolArray, FloatArray

LEAST_CREDIT = 0.15
"""A trend with less is not worth even a doubtful pick."""

# A trend has full credit when its score exceeds its rival's, so weighted, by this margin.
_RIVAL_WEIGHT, _FULL_MARGIN = 1.6, 0.9
# A rival of higher score is a second real trend, such as multiples, and no sign of noise.
_NOISY_SCORE = 1.5
_WIDE_APERTURE = 0.25
# An event whose peak is wider than this fraction of its velocity has no moveout to speak of.
_FLAT = 0.4
_FLAT_CREDIT = 0.4
# An event that explains only this share of the energy along it is never a confident pick.
_FAINT = 0.1
_OUTSHONE = 0.35
# Noise seldom passes the best significance expected of it by this much.
_CLEAR = 3.0


def trend_credits(events: Events, picked: Events, score: float, rival_score: float) -> FloatArray:
    """From 0 to 1 for each pick: how surely there is a trend there, among the `events`, at all.

    Noise offers many paths of about the same score. So the best must stand out from the best that
    avoids it, or hold events that chance cannot explain, which vouch a little for the rest.
    """
    margin = (score - _RIVAL_WEIGHT * min(rival_score, _NOISY_SCORE)) / _FULL_MARGIN
    # A path that never gets past the nearest traces follows the noise of the source.
    margin *= min(float(picked.aperture.max()) / _WIDE_APERTURE, 1) ** 2
    evident = np.clip(_beyond_chance(picked, len(events)) / 8, 0, 1)
    credits = np.maximum(evident, max(margin, 0.6 * evident.max()))
    return np.asarray(np.minimum(credits, _FLAT_CREDIT if _flat(events) else 1.0))


def clear_events(events: Events, count: int) -> BoolArray:
    """Which events chance cannot explain. `count` is that of all the gather's events."""
    return _beyond_chance(events, count) > _CLEAR


def outshone(events: Events, turns: Events, count: int) -> BoolArray:
    """Which events chance could explain, and are faint beside the nearest clear one of `turns`.

    Where reflections are that clear, those are noise. `count` is that of all the gather's events.
    """
    clear = turns.select(clear_events(turns, count))
    if not len(clear):
        return np.zeros(len(events), bool)
    nearest = np.abs(events.time[:, None] - clear.time).argmin(axis=1)
    faint = events.adjusted_significance < _OUTSHONE * _beyond_chance(clear, count)[nearest]
    return np.asarray(faint & ~clear_events(events, count))


def confidences(picked: Events, rewards: FloatArray) -> FloatArray:
    """From 0 to 1, for picks on a trend of full credit that were given those `rewards`."""
    # The share of the energy matters apart from significance: real noise is not independent.
    real = -np.expm1(-np.maximum(picked.adjusted_significance - 4.5, 0.1) / 5)
    coherence = np.minimum(picked.coherence, 2 * np.median(picked.coherence))
    real *= coherence**2 / (coherence**2 + _FAINT**2)
    unrivalled = np.minimum(rewards / (strengths(picked) + 1e-12), 1)
    # A pick slower than the one above is a velocity inversion, or else a multiple.
    real[1:] *= np.where(picked.velocity[1:] < 0.98 * picked.velocity[:-1], 0.6, 1)
    return np.asarray(real * np.sqrt(unrivalled) / (1 + (picked.effective_width / 0.3) ** 2))


def explain_doubt(events: Events, guidance: Guidance) -> str:
    """Why these events gave no confident pick, and what may help."""
    clear = clear_events(events, len(events))
    if _flat(events):
        return (
            "The events have no moveout. If the gather is already NMO-corrected, remove "
            "the correction; otherwise check its offsets."
        )
    if clear.any() and not _wanted(events, guidance)[clear].any():
        return "The reflections lie outside the range or the corridor, or far from the guide."
    if not guidance.kept and leading(events.select(clear & _wanted(events, guidance))).sum() > 1:
        return (
            "Reflections lie at two velocities, and the slower may be multiples. "
            "A guide or a manual pick on the right ones may help."
        )
    if clear.any() and guidance.kept:
        return "No clear reflection fits between the picks that are kept."
    return (
        "No trend of reflections stands out from the noise. "
        "A supergather, a band-pass or a guide may help."
    )


def _beyond_chance(events: Events, count: int) -> FloatArray:
    """By how much each is more significant than the best of `count` peaks of noise would be."""
    return (events.adjusted_significance - 6 - 1.3 * math.log(count + 1)) * (
        events.coherence > _FAINT
    )


def _flat(events: Events) -> bool:
    """Whether the first clear events are flat. Later ones may be multiples, bent after NMO."""
    widths = events.width[clear_events(events, len(events))][:9]
    return bool(2 * np.count_nonzero(widths > _FLAT) > len(widths))


def _wanted(events: Events, guidance: Guidance) -> BoolArray:
    wanted = guidance.admits(events)
    if guidance.guide:
        wanted &= np.abs(np.log(events.velocity / guidance.guide(events.time))) < 0.15
    return wanted
