"""The coherence measures. To add one, declare it in a file here and list it below."""

from velpick.compute.measures import (
    normalised,
    optimum,
    radon,
    running_sums,
    selective,
    semblances,
    spectral,
    trimmed,
)
from velpick.compute.measures.declaration import Effect, Measure
from velpick.core.analysis import MeasureChoice
from velpick.core.checks import one_of
from velpick.core.errors import SettingError

__all__ = ["BUILT_IN", "MEASURES", "Effect", "Measure", "find_measure", "usable", "with_measure"]

# The featured measures come first, and then the rest by group. A user's own are added at the end.
MEASURES: dict[str, Measure] = {
    measure.name: measure
    for measure in (
        running_sums.SEMBLANCE,
        trimmed.TRIMMED_SEMBLANCE,
        selective.SELECTIVE_NORMALISED,
        semblances.MINIMUM,
        semblances.WEIGHTED,
        semblances.AB,
        running_sums.MEAN,
        running_sums.NORMALISED_MEAN,
        running_sums.CC,
        running_sums.CC_ENERGY,
        normalised.CC_STAT,
        normalised.CC_COMPLEX,
        selective.SELECTIVE,
        optimum.OPTIMUM_STACK,
        optimum.OPTIMUM_SEMBLANCE,
        optimum.OPTIMUM_CC,
        trimmed.TRIMMED_MEAN,
        trimmed.HISTOGRAM_STACK,
        running_sums.KURTOSIS,
        spectral.SKEWNESS,
        radon.RADON,
    )
}
BUILT_IN = frozenset(MEASURES)


def find_measure(name: str) -> Measure:
    """The measure of that name; a `SettingError` if there is none."""
    one_of(name, "The measure", MEASURES)
    return MEASURES[name]


def usable(choice: MeasureChoice) -> MeasureChoice:
    """The choice as far as it can be scanned, since a user's measure may be missing or changed.

    That is semblance if its measure is not loaded, and the defaults if its parameters do not fit.
    """
    if choice.name not in MEASURES:
        return MeasureChoice()
    try:
        MEASURES[choice.name].resolve(choice.parameters)
    except SettingError:
        return MeasureChoice(choice.name)
    return choice


def with_measure(choice: MeasureChoice, name: str) -> MeasureChoice:
    """The choice of another measure, with the parameters that the two have in common."""
    taken = {parameter.name for parameter in find_measure(name).parameters}
    return MeasureChoice(name, tuple(pair for pair in choice.parameters if pair[0] in taken))
