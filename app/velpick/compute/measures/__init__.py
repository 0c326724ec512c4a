"""The coherence measures. To add one, declare it in a file here and list it below."""

from velpick.compute.measures import (
    normalised,
    optimum,
    running_sums,
    selective,
    semblances,
    spectral,
    trimmed,
)
from velpick.compute.measures.declaration import Effect, Measure
from velpick.core.analysis import MeasureChoice
from velpick.core.checks import one_of

__all__ = ["MEASURES", "Effect", "Measure", "find_measure", "with_measure"]

# The featured measures come first, and then the rest by group.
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
    )
}


def find_measure(name: str) -> Measure:
    """The measure of that name; a `SettingError` if there is none."""
    one_of(name, "The measure", MEASURES)
    return MEASURES[name]


def with_measure(choice: MeasureChoice, name: str) -> MeasureChoice:
    """The choice of another measure, with the parameters that the two have in common."""
    taken = {parameter.name for parameter in find_measure(name).parameters}
    return MeasureChoice(name, tuple(pair for pair in choice.parameters if pair[0] in taken))
