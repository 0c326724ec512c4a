"""The coherence measures. To add one, declare it in a file here and list it below."""

from velpick.compute.measures import running_sums, spectral, trimmed
from velpick.compute.measures.declaration import Effect, Measure, Parameter
from velpick.core.checks import one_of

__all__ = ["MEASURES", "Effect", "Measure", "Parameter", "find_measure"]

MEASURES: dict[str, Measure] = {
    measure.name: measure
    for measure in (
        running_sums.SEMBLANCE,
        running_sums.MEAN,
        running_sums.NORMALISED_MEAN,
        running_sums.CC,
        running_sums.CC_ENERGY,
        trimmed.TRIMMED_MEAN,
        trimmed.TRIMMED_SEMBLANCE,
        trimmed.HISTOGRAM_STACK,
        running_sums.KURTOSIS,
        spectral.SKEWNESS,
    )
}


def find_measure(name: str) -> Measure:
    one_of(name, "The measure", MEASURES)
    return MEASURES[name]
