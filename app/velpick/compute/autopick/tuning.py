"""Every tuning number of the picker, grouped by the stage that uses it.

Times are in dominant periods or in fractions of the time, and velocities in fractions, so that one
set serves shallow shear waves and deep marine data. Significance is defined in `Events`, and
strength and reward run from 0 to 1. A name in square brackets is the class of
scripts/picker_cases.py, or the kind of field data, that a number is there for.
`scripts/picker_accuracy.py` measures the effect of a change.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class WorkingCopyTuning:
    """Filtering and balancing the traces, and which of their samples count."""

    steps_per_period: int = 16
    """Samples of the working copy in one dominant period."""
    min_fold: int = 4
    """The fewest traces that can tell a reflection from noise."""
    min_offsets: int = 3
    """The fewest distinct offsets that can show a hyperbola."""
    min_samples: int = 16
    """The shortest record that is picked, in samples."""
    min_periods: int = 3
    """The shortest live record that is picked, in periods."""
    max_stretch: float = 2.5
    """The largest t/t0. Beyond it a hyperbola is its asymptote, which any linear noise fits."""
    near_traces: int = 8
    """How many of the nearest traces may stretch more, so that shallow events keep a fold."""
    near_stretch: float = 1.3
    """How much more they may stretch, as a factor."""
    spectrum_parts: int = 50
    """The spectrum is smoothed over one such part of its length, to either side."""
    noise_quantile: float = 0.25
    """The quantile of the power spectrum that is taken for white noise."""
    min_filter_gain: float = 0.01
    """The least amplitude that the filter against white noise passes."""
    low_cut: float = 0.4
    """In cycles per period. Below it lie ground roll and swell noise. [land]"""
    low_cut_order: int = 8
    """The power of frequency with which the low cut falls off."""
    band_rounds: int = 2
    """How often the band is measured again on traces that were balanced for the last one."""
    band_gain_periods: float = 14.0
    """The AGC window for that: long enough to leave reflections louder than the noise between."""
    gain_periods: float = 3.5
    """The AGC window: short enough to tame first arrivals, long enough to keep a wavelet's peak."""
    gain_floor: float = 1e-3
    """The least rms that the AGC divides by, over the trace's highest. It spares rounding error."""
    local_gain_floor: float = 0.3
    """The same over the rms nearby. It keeps the filters' ringing below the events. [clean]"""


@dataclass(frozen=True)
class SeedTuning:
    """The scan, and which of its peaks are worth a fit."""

    rows_per_period: int = 4
    """Trial times in one period."""
    moveout_step: float = 0.4
    """The change of far-offset time between trial velocities, in periods."""
    max_columns: int = 1500
    """The most trial velocities. A scan that needs more is made coarser."""
    coarsening: float = 1.5
    """The factor by which its step then grows."""
    min_offset_share: float = 0.01
    """The scan ends at velocities that leave less than this share of the largest offset live."""
    max_seeds: int = 4000
    """The most peaks that are fitted."""
    power_floor: float = 0.01
    """Added to each trace's unit power, so that faint tails do not look coherent. [clean]"""
    max_coherence: float = 0.999
    """The cap that keeps the significance of a perfect event finite."""
    background_periods: int = 12
    """The height of the box in which the noise level is measured, in periods."""
    background_columns: int = 200
    """Its width, in trial velocities."""
    background_floor: float = 0.01
    """The least significance that a cell brings to the box's geometric mean."""
    quiet_background: float = 0.8
    """That mean is 0.56 in noise. Dividing by more spares gathers full of signal. [dense]"""
    min_significance: float = 4.0
    """The least significance of an event."""
    chance_significance: float = 6.0
    """The best of n peaks of noise has this significance, plus a multiple of ln n."""
    chance_growth: float = 1.3
    """That multiple."""
    refinement_gain: float = 0.5
    """The significance that a peak may gain when it is fitted between the grid's points."""
    reversal_cost: float = 3.0
    """The significance that amplitudes A + Bx² pay for their second coefficient. [avo]"""
    reversal_gain: float = 1.3
    """The least power of a peak with such amplitudes, over that with a constant one. [avo]"""
    min_reversal_significance: float = 5.0
    """The least significance of such a peak. [avo]"""
    reversal_priority: float = 0.85
    """The share of its power with which such a peak queues for its fit. [avo]"""
    slowest: float = 40.0
    """In m/s: shear waves in mud. It bounds the search where the data and the user do not."""
    min_votes: float = 3.0
    """The summed root significance that a coarse scan needs to raise that bound."""
    slow_quantile: float = 0.05
    """The quantile of the coarse scan's velocities that stands for its slowest events."""
    below_slow_events: float = 0.6
    """The search begins at this fraction of their velocity."""
    below_median: tuple[float, float] = (0.15, 0.4)
    """The limits of that start, as fractions of the median velocity."""
    below_vmin: float = 0.8
    """With a lowest velocity set, the search begins at this fraction of it."""
    below_guide: float = 0.7
    """It begins at or below this fraction of the guide's and the kept picks' lowest velocity."""


@dataclass(frozen=True)
class EventTuning:
    """Fitting and subtracting events, and the quantities derived from a fit."""

    first_move: float = 1 / 8
    """The first step of the search for the best hyperbola, in periods."""
    last_move: float = 0.03
    """The step at which that search ends, in samples of the working copy."""
    max_moves: int = 24
    """The most rounds of that search."""
    surviving_power: float = 0.4
    """A peak that keeps less of its power when stronger events are removed was their side lobe."""
    min_covered_significance: float = 12.0
    """Unless what is left is this significant: a primary under a multiple. [multiples]"""
    min_covered_coherence: float = 0.3
    """And this coherent. [multiples]"""
    joint_rounds: int = 4
    """How often two such events are fitted in turn."""
    hiding_coherence: float = 0.75
    """An event this coherent may hide a faster one on its flank."""
    hidden_leads: tuple[float, float, float] = (0.5, 2.6, 0.25)
    """Start, stop and step of the far-offset leads at which that one is sought, in periods."""
    left_over: float = 0.15
    """No event is removed perfectly, so this share of its energy still counts as noise."""
    min_reversal_evenness: float = 0.45
    """The least evenness of a reversing event, and its least near amplitude over its rms. [avo]"""
    plain_evenness_share: float = 0.3
    """The share of that evenness which an event of one amplitude needs."""
    subtracted_significance: float = 6.0
    """An event above this significance is taken out of the gather."""
    shaped_significance: float = 15.0
    """From this one on, its trend of amplitude is known well enough to take out too."""
    wavelet_periods: float = 1.25
    """The half-length of the wavelet that is taken out."""
    direct_wave_periods: float = 1.5
    """Up to this time an event has no significance, as it cannot be told from the direct wave."""
    direct_wave_taper: float = 3.0
    """The periods over which it then regains all of it."""
    aperture_weight: float = 0.5
    """The significance lost per unit of −ln aperture, as near traces share the source's noise."""
    min_tolerance: float = 0.012
    """The fraction of velocity by which a function may miss even the sharpest event."""
    tolerance_widths: float = 0.45
    """The share of an event's width that is added to that, in quadrature."""
    sharpening: float = 5.0
    """The effective width falls once the unexplained energy is under one part in this many."""


@dataclass(frozen=True)
class OnsetTuning:
    """Ringing and noise above the first reflection. [deep water]"""

    min_coherence: float = 0.5
    """An event can rule out those above it only if it explains most of the energy along it."""
    onset_ratio: float = 10.0
    """20 dB: the amplitude of an onset over the silence, or the ringing, above it."""
    distinct_ratio: float = 3.0
    """10 dB: the ratio at which one amplitude is plainly greater than another."""
    lead_periods: float = 4.0
    """The reach of an event's wavelet. Silence is measured this far above it."""
    ringing_velocity: float = 0.05
    """The difference in ln v within which ringing has the velocity of its event."""


@dataclass(frozen=True)
class StaticsTuning:
    """Trace delays that several events share. [statics, mixed, land]"""

    min_events: int = 4
    """The fewest events from which delays are measured."""
    max_events: int = 16
    """The most events, strongest first."""
    min_significance: float = 7.0
    """The least significance of each."""
    min_correlation: float = 0.45
    """The least correlation between the delays that two halves of the events find."""
    min_chi_square: float = 6.0
    """The least squared correlation times the number of traces, which rules out chance."""
    min_delay: float = 0.22
    """In radians rms. Smaller delays cost less than a twentieth of the coherence."""
    model_error: float = 0.15
    """In radians. No real event is a better hyperbola than this, however clean it is."""
    rounds: int = 3
    """How often the delays are solved for."""


@dataclass(frozen=True)
class RewardTuning:
    """How much an event is worth to a path, by itself and given what else is known."""

    noise_significance: float = 5.0
    """The significance at which strength begins. [very_noisy]"""
    saturation: float = 4.5
    """The further significance over which it comes within 1/e of full. [very_noisy]"""
    half_strength_width: float = 0.15
    """A peak this wide, as a fraction of velocity, counts half."""
    full_evenness: float = 0.35
    """Below this evenness, strength falls in proportion."""
    guide_width: float = 0.08
    """The standard deviation of ln v about the guide."""
    guide_widening: float = 0.3
    """What it gains per unit of ln t beyond the guide's ends."""
    guide_periods: float = 4.0
    """An event on the guide suppresses those farther from it within this time."""
    real_significance: float = 8.0
    """It begins to do so at this significance, and does so fully at twice that."""
    kept_width: float = 0.04
    """The standard deviation of ln v about a kept pick."""
    kept_widening: float = 1.0
    """What it gains per unit of ln t from that pick."""
    neighbour_width: float = 0.04
    """The least standard deviation of ln v about the neighbours' median."""
    neighbour_significance: float = 2.0
    """The significance that agreeing with the neighbours adds."""
    neighbour_penalty: float = 0.8
    """The share of the reward that disagreeing with them costs."""
    neighbour_limit: float = 0.7
    """The difference in ln v that they rule out at any time, even far from their picks."""
    neighbour_span: tuple[float, float] = (0.9, 1.1)
    """A neighbour's weight fades to 0 at these multiples of its first and its last time."""
    manual_weight: float = 2.0
    """The weight of a person's pick, where an automatic one has its confidence."""
    full_neighbour_weight: float = 2.0
    """The summed weight at which the neighbours count fully."""
    overlap_periods: float = 2.5
    """Events on one trend share their rewards over this time. [dense, multiples]"""
    nearby_periods: float = 4.0
    """The time over which the strength of other events lowers the bonus of a lone one."""
    nearby_penalty: float = 2.0
    """The bonus falls by e to this power per unit of that strength."""
    isolated_periods: float = 9.0
    """An event is isolated if no strong one lies within this time."""
    isolated_strength: float = 0.5
    """The strength that counts as strong there."""
    isolated_bonus: float = 1.5
    """The further bonus of an isolated event."""
    bonus_exponent: int = 4
    """Both bonuses scale with the reward to this power, so that only clear events get them."""


@dataclass(frozen=True)
class MultipleTuning:
    """What an event loses for looking like a multiple. [multiples, interbed, mixed]"""

    min_lead: float = 0.04
    """The least fraction by which a rival is faster than an event."""
    lead_widths: float = 2.0
    """The widths of the event's peak that are added to that, in quadrature, at no coherence."""
    later_rise: float = 0.5
    """The further lead that a later rival needs, per fraction of time between the two."""
    earlier_rise: float = 0.25
    """The same for an earlier rival."""
    max_lead: float = 0.6
    """Primaries seldom lead their multiples by more than this fraction."""
    weak_share: float = 0.35
    """An event with less than this share of the best reward nearby loses in proportion."""
    weak_periods: float = 6.0
    """The time within which that best reward is sought."""
    slower_penalty: float = 0.65
    """The share of its reward that any event can lose to a faster one."""
    slower_periods: float = 4.0
    """The time within which the faster one must lie."""
    slower_above: float = 0.2
    """Or it lies above, by at most this fraction of the time."""
    significance_ratio: float = 1.3
    """The faster one counts fully unless the event is this many times as significant."""
    first_multiple_periods: float = 6.0
    """That penalty begins at this time. Earlier, faster peaks graze the first arrivals."""
    first_multiple_taper: float = 12.0
    """The periods over which it grows to its full size."""
    echo_velocity: float = 0.04
    """The fraction by which the sea floor's first multiple may differ from it in velocity."""
    no_echo_weight: float = 0.3
    """What stands in for that multiple's strength when the sea floor is chosen."""
    strength_above_floor: float = 2.0
    """So many full-strength events above a candidate for the sea floor cut its score by e."""
    source_share: float = 0.3
    """The share of the greatest strength that an event needs for its multiple to be predicted."""
    prediction_periods: float = 3.0
    """The error of time within which a predicted multiple is recognised."""
    prediction_velocity: float = 0.03
    """The fraction by which an event may then be faster than predicted."""
    bounce_velocity: float = 0.1
    """The fraction by which the layer above a pick must be faster than water, to be rock."""
    hard_floor_strength: float = 0.45
    """Multiples are predicted only under a sea floor of this strength."""
    hard_floor_echo: float = 0.4
    """And only if its first multiple has this share of that strength."""


@dataclass(frozen=True)
class PathTuning:
    """The best path through the events."""

    max_weighed: int = 600
    """The most events that get a reward. The work grows as their square."""
    significance_weight: float = 1e-3
    """The strength per unit of significance that breaks ties in choosing them."""
    max_nodes: int = 250
    """The most events that a path may use. The work grows as their cube."""
    min_reward: float = 0.01
    """The least reward of those."""
    usual_rise: float = 0.45
    """The d(ln v)/d(ln t) that costs a path nothing. Along multiples it is lower."""
    too_flat_cost: float = 7.0
    """The cost of a squared shortfall from that rise, per unit of ln t. [multiples]"""
    too_steep_cost: float = 1.3
    """The same of an excess."""
    rise_knee: float = 0.55
    """The departure beyond which those costs grow linearly, so that real jumps can be made."""
    max_log_thickness: float = 0.5
    """In ln t. A layer between sparse events pays no more for being thicker than this."""
    slowest_layer: float = 0.6
    """The least interval velocity, over the RMS velocity above it. [inversion]"""
    fastest_layer: float = 4.0
    """The greatest."""
    usual_contrast: float = 0.07
    """The change of ln interval velocity from layer to layer that costs nothing."""
    contrast_cost: float = 0.45
    """The cost of a squared departure from it."""
    contrast_knee: float = 0.4
    """The departure beyond which that cost grows linearly."""
    turn_cost: float = 0.12
    """The cost of each turn."""
    error_cost: float = 3.0
    """Its further cost per fraction of velocity error."""
    score_error: float = 0.3
    """The error of a path's score: about the reward of one doubtful event. [field data]"""
    turn_gap: float = 2.0
    """The least time between turns, in periods."""
    max_turns: int = 18
    """The most turns. With more, the path is sought again at a higher cost per turn."""
    turn_cost_growth: float = 1.5
    """The factor by which that cost then grows."""


@dataclass(frozen=True)
class CompetingTrendTuning:
    """A faster trend beside the best path. [primaries under stronger multiples]"""

    min_lead: float = 0.08
    """The least fraction by which it is faster."""
    near_periods: float = 4.0
    """An event is beside those within this time."""
    near_fraction: float = 0.25
    """Or within this fraction of its own time."""
    path_tolerances: float = 2.0
    """An event lies on a path that passes within this many of its tolerances."""
    min_reward_share: float = 0.3
    """The share of its strength that an event must keep as reward, to count for the trend."""
    events_to_doubt: int = 2
    """How many events of each trend it takes to cast doubt on the slower."""
    events_to_reject: int = 3
    """How many it takes to rule the slower out."""
    min_coverage: float = 0.6
    """The share of the path's clear events that the faster trend must run beside."""
    fast_coherence: float = 0.45
    """The median coherence that shows it to be more than hyperbolas across interfering events."""
    slow_coherence: float = 0.7
    """Or that of the slower trend, which then leaves little energy for the faster to explain."""
    doubted_confidence: float = 0.45
    """The factor on the confidence of a pick that is in doubt."""


@dataclass(frozen=True)
class SelectionTuning:
    """Which events along the path become picks, and their velocities."""

    usual_picks: int = 14
    """Picks are added between the path's turns up to this number. [dense]"""
    end_picks: int = 2
    """How many more may be added beyond its ends."""
    pick_gap: float = 3.0
    """The least time from an added pick to another, in periods."""
    even_parts: int = 6
    """A gap longer than one such part of the path is no more urgent to fill."""
    min_reward_inside: float = 0.2
    """The least reward of an added pick, over the median of the turns'."""
    min_reward_beyond: float = 0.11
    """The same beyond the path's ends."""
    beyond_periods: float = 12.0
    """From this time beyond an end to twice it, that least reward falls to a quarter."""
    leeway_above: float = 0.15
    """The tolerance that is added per unit of ln t above the path."""
    leeway_below_slower: float = 0.08
    """The same below it, for an event slower than expected, which may be a multiple."""
    leeway_below_faster: float = 0.25
    """The same for one that is faster."""
    average_periods: float = 2.5
    """A pick's velocity is averaged with those of events over this time. [field data]"""
    average_fraction: float = 0.04
    """Or over this fraction of its time, if that is longer."""
    sharp_significance: float = 20.0
    """Below this significance, it is averaged over more than its peak's width."""
    max_average_widths: float = 1.6
    """The most widths over which it is averaged."""
    min_average_significance: float = 7.0
    """Events of lower significance are mostly noise, and have no weight in the average."""
    own_significance_margin: float = 3.0
    """Taken off the pick's significance before the others' are compared with it."""
    average_weight: float = 10.0
    """The weight of another event, over the pick's own, if the pick had no coherence."""
    clean_coherence: float = 0.8
    """The coherence from which on a pick keeps its own velocity. [clean]"""
    clean_taper: float = 0.2
    """The range of coherence below that over which averaging sets in."""
    top_and_bottom_rise: tuple[float, float] = (0.4, 0.6)
    """The d(ln v)/d(ln t) that vague picks are drawn to, at time zero and at the last pick."""
    random_walk: float = 0.125
    """The rms departure of ln v from that rise, over one unit of ln t."""


@dataclass(frozen=True)
class ConfidenceTuning:
    """Confidence in the trend and in each pick. [very_noisy, pure noise]"""

    clear_margin: float = 3.0
    """An event is clear if it beats the best peak of noise by this much."""
    sure_margin: float = 8.0
    """The margin at which an event proves by itself that there is a trend."""
    shared_confidence: float = 0.6
    """The share of that proof which the trend's other picks get."""
    faint_share: float = 0.35
    """An event below this share of the nearest clear turn's margin is noise, unless clear."""
    rival_miss: float = 0.05
    """A rival path uses events that miss the picks by this much of ln v, plus some tolerances."""
    rival_tolerances: float = 3.0
    """How many tolerances."""
    rival_weight: float = 1.6
    """The factor on the rival's score before it is taken from the path's."""
    full_margin: float = 0.9
    """The difference at which the trend has full confidence."""
    max_noise_score: float = 1.5
    """A rival of higher score is a second real trend, such as multiples, and no sign of noise."""
    wide_aperture: float = 0.25
    """A path that never has this share of the traces may follow the source's noise."""
    neighbour_confidence: float = 0.9
    """The confidence in a trend that the neighbours fully agree with."""
    neighbour_veto: float = 0.5
    """Doubtful picks are dropped if their median disagreement with the neighbours is higher."""
    min_trend_confidence: float = 0.15
    """A trend with less is not worth even a doubtful pick."""
    flat_width: float = 0.4
    """An event whose peak is wider than this fraction of velocity has no moveout to speak of."""
    flat_events: int = 9
    """How many of the first clear events decide whether the gather is flat. [NMO-corrected]"""
    flat_confidence: float = 0.4
    """The most confidence in a flat gather's trend."""
    noise_significance: float = 4.5
    """The significance at which a pick's own confidence begins."""
    min_excess: float = 0.1
    """The least excess over that with which any pick is credited."""
    saturation: float = 5.0
    """The excess at which its confidence comes within 1/e of full."""
    faint_coherence: float = 0.1
    """An event that explains only this share of the energy along it is never a confident pick."""
    max_coherence_ratio: float = 2.0
    """A pick's coherence counts up to this many times the median of the picks'."""
    inversion_ratio: float = 0.98
    """A pick below this fraction of the velocity above is an inversion, or else a multiple."""
    inversion_confidence: float = 0.6
    """The factor on its confidence. [interbed]"""
    half_confidence_width: float = 0.3
    """A peak this wide, as a fraction of velocity, halves the confidence."""
    far_from_guide: float = 0.15
    """The difference in ln v at which the reason says that events are far from the guide."""


@dataclass(frozen=True)
class SecondOpinionTuning:
    """Checking vague picks on other parts of the band. [field data]"""

    vague_error: float = 0.01
    """The sigma, as a fraction of velocity, above which a pick is checked."""
    vague_share: float = 0.6
    """The share of such picks from which a gather is searched again. [very_noisy, mixed]"""
    tilt: float = 0.6
    """The power of frequency by which the band is weighted, once up and once down."""
    spread: float = 0.04
    """The difference in ln v within which functions agree. At twice that, their trends differ."""
    reach_periods: float = 4.0
    """How far beyond its picks a function has a say."""


@dataclass(frozen=True)
class PanelTuning:
    """Turning the peaks of any measure's panel into events."""

    max_peaks: int = 300
    """The most peaks, highest first."""
    level_periods: int = 6
    """The height of the blocks of rows in which the noise level is measured."""
    noise_quantiles: tuple[float, float] = (0.5, 0.85)
    """The two quantiles of a block that are matched to those of noise."""
    min_noise: float = 8.3e-4
    """Of the highest value. It stands in for the noise of a panel that has none."""
    min_top_significance: float = 12.0
    """The highest peak is scaled up to this significance, for measures that saturate."""
    widths_per_peak: float = 3.0
    """A peak's full width at half height, over the width of its event."""
    unknown_width: float = 0.15
    """The width of a peak whose flank runs off the panel, as a fraction of its velocity."""
    half_coherence_significance: float = 5.0
    """The significance that is taken to mean a coherence of one half."""


@dataclass(frozen=True)
class EtaTuning:
    """Measuring eta at each pick. `scripts/eta_accuracy.py` checks these."""

    depths: float = 2.0
    """The offsets that are fitted, in depths. Beyond, the law itself departs from layered rays."""
    bounds: tuple[float, float] = (-0.1, 0.5)
    """The least and the greatest eta that are tried."""
    steps_per_period: int = 6
    """Trials in a period of the middle, or of the far arrival."""
    most_trials: int = 200
    """The most values of eta that are tried."""
    middle: float = 0.6
    """The share of the farthest offset at which a hyperbolic pick is taken to be on its event."""
    middle_periods: float = 0.5
    """How far the arrival there may move. More would let the fit change to another event."""
    pivot: float = 0.9
    """The share of the farthest offset whose arrival least squares keeps when eta is imposed."""
    rounds: int = 5
    """Iterations of the fit from the best trial."""
    background: float = 2.0
    """Noise is taken to be this many times as coherent as that of independent traces."""
    min_significance: float = 6.0
    """An event below this says nothing of eta."""
    max_error: float = 0.05
    """An eta with a larger standard error is not resolved, and must not spread to other picks."""
    usual: tuple[float, float] = (0.03, 0.15)
    """The mean and the standard deviation of eta before the data is seen."""
    law_error: float = 0.015
    """The error of eta that remains without noise, because the law only approximates rays."""
    most_correlation: float = 0.9
    """The most that the misfits of neighbouring traces are taken to share."""
    gradient: float = 0.25
    """The standard deviation of the change of eta per unit of ln t, between close picks."""
    gradient_span: float = 0.25
    """The span of ln t over which that gradient holds. Over longer ones eta is a random walk."""


@dataclass(frozen=True)
class Tuning:
    """The picker's tuning numbers, in the order of its stages."""

    working_copy: WorkingCopyTuning = WorkingCopyTuning()
    seeds: SeedTuning = SeedTuning()
    events: EventTuning = EventTuning()
    onsets: OnsetTuning = OnsetTuning()
    statics: StaticsTuning = StaticsTuning()
    rewards: RewardTuning = RewardTuning()
    multiples: MultipleTuning = MultipleTuning()
    path: PathTuning = PathTuning()
    competing_trends: CompetingTrendTuning = CompetingTrendTuning()
    selection: SelectionTuning = SelectionTuning()
    confidence: ConfidenceTuning = ConfidenceTuning()
    second_opinions: SecondOpinionTuning = SecondOpinionTuning()
    panel: PanelTuning = PanelTuning()
    eta: EtaTuning = EtaTuning()


TUNING = Tuning()
