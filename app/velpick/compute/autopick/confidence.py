"""The confidence of picks, and the reason in words when none is confident."""

import numpy as np

from velpick.compute.autopick.competing_trends import has_slower_rival
from velpick.compute.autopick.events import Events
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.primary_scores import strengths
from velpick.compute.autopick.seeds import chance_significance
from velpick.compute.autopick.tuning import TUNING
from velpick.core.arrays import BoolArray, FloatArray

_TUNING = TUNING.confidence


def trend_confidences(
    events: Events, picked: Events, score: float, rival_score: float
) -> FloatArray:
    """How surely there is a trend at all at each pick, among the `events`, from 0 to 1.

    Noise offers many paths of about the same score. So the best must stand out from the best that
    avoids it, or hold events that chance cannot explain, which vouch a little for the rest.
    """
    margin = (
        score - _TUNING.rival_weight * min(rival_score, _TUNING.max_noise_score)
    ) / _TUNING.full_margin
    # A path that never gets past the nearest traces follows the noise of the source.
    margin *= min(float(picked.aperture.max()) / _TUNING.wide_aperture, 1) ** 2
    evident = np.clip(_beyond_chance(picked, len(events)) / _TUNING.sure_margin, 0, 1)
    confidence = np.maximum(evident, max(margin, _TUNING.shared_confidence * evident.max()))
    return np.asarray(np.minimum(confidence, _TUNING.flat_confidence if _flat(events) else 1.0))


def clear_events(events: Events, count: int) -> BoolArray:
    """Which events chance cannot explain. `count` is that of all the gather's events."""
    return _beyond_chance(events, count) > _TUNING.clear_margin


def faint_events(events: Events, turns: Events, count: int) -> BoolArray:
    """Which events chance could explain, and are faint beside the nearest clear one of `turns`.

    Where reflections are that clear, those are noise. A turn that shares its traces with multiples
    or noise shows nothing of the kind. `count` is that of all the gather's events.
    """
    clear = turns.select(clear_events(turns, count))
    if not len(clear):
        return np.zeros(len(events), bool)
    nearest = np.abs(events.time[:, None] - clear.time).argmin(axis=1)
    margins = _beyond_chance(clear, count) * (clear.coherence > TUNING.onsets.min_coherence)
    faint = events.adjusted_significance < _TUNING.faint_share * margins[nearest]
    return np.asarray(faint & ~clear_events(events, count))


def pick_confidences(picked: Events, rewards: FloatArray) -> FloatArray:
    """Each pick's confidence, from 0 to 1, given its reward and that the trend is real."""
    # The share of the energy matters apart from significance: real noise is not independent.
    excess = picked.adjusted_significance - _TUNING.noise_significance
    real = -np.expm1(-np.maximum(excess, _TUNING.min_excess) / _TUNING.saturation)
    coherence = np.minimum(
        picked.coherence, _TUNING.max_coherence_ratio * np.median(picked.coherence)
    )
    real *= coherence**2 / (coherence**2 + _TUNING.faint_coherence**2)
    unrivalled = np.minimum(rewards / (strengths(picked) + 1e-12), 1)
    # A pick slower than the one above is a velocity inversion, or else a multiple.
    inverted = picked.velocity[1:] < _TUNING.inversion_ratio * picked.velocity[:-1]
    real[1:] *= np.where(inverted, _TUNING.inversion_confidence, 1)
    widths = picked.effective_width / _TUNING.half_confidence_width
    return np.asarray(real * np.sqrt(unrivalled) / (1 + widths**2))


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
    if (
        not guidance.kept
        and has_slower_rival(events.select(clear & _wanted(events, guidance))).sum() > 1
    ):
        return (
            "Reflections lie at two velocities, and the slower may be multiples. "
            "A guide or a manual pick on the right ones may help."
        )
    if clear.any() and guidance.kept:
        return "No clear reflection fits between the picks that are kept."
    return (
        "No trend of reflections stands out from the noise. "
        "A larger supergather, a narrower band or a guide may help."
    )


def _beyond_chance(events: Events, count: int) -> FloatArray:
    """By how much each is more significant than the best of `count` peaks of noise would be."""
    excess = events.adjusted_significance - chance_significance(count)
    return excess * (events.coherence > _TUNING.faint_coherence)


def _flat(events: Events) -> bool:
    """Whether the first clear events are flat. Later ones may be multiples, bent after NMO."""
    widths = events.width[clear_events(events, len(events))][: _TUNING.flat_events]
    return bool(2 * np.count_nonzero(widths > _TUNING.flat_width) > len(widths))


def _wanted(events: Events, guidance: Guidance) -> BoolArray:
    wanted = guidance.admits(events)
    if guidance.guide:
        wanted &= (
            np.abs(np.log(events.velocity / guidance.guide(events.time))) < _TUNING.far_from_guide
        )
    return wanted
