"""Preset arrangements of panels, most of them the comparisons of published papers."""

from velpick.core.analysis import MeasureChoice
from velpick.core.source import DataFile, SyntheticData
from velpick.document.compare.arrangement import Arrangement, Input, PanelSpec
from velpick.workflows.models import describe_model

# With more panels than this, a gather beside them would leave each too narrow.
_PANELS_BESIDE_GATHER = 4


def _panel(name: str, input: Input = "conditioned", **parameters: float) -> PanelSpec:
    return PanelSpec(MeasureChoice(name).with_parameters(**parameters), input)


def _panels(*names: str) -> tuple[PanelSpec, ...]:
    return tuple(map(_panel, names))


PRESETS = {
    "The usual measures": Arrangement(
        _panels("semblance", "trimmed_semblance", "selective_normalised", "minimum")
    ),
    "Raw and conditioned": Arrangement(
        (_panel("semblance", "raw"), _panel("semblance"), _panel("semblance", "alternate"))
    ),
    "Under the multiples": Arrangement(_panels("semblance", "selective_normalised", "radon")),
    "Montalbetti: six measures": Arrangement(
        _panels("mean", "normalised_mean", "semblance", "cc", "cc_energy", "cc_stat")
    ),
    "Celis and Larner: pairs kept": Arrangement(
        (
            *(_panel("selective", percent=percent) for percent in (100, 50, 25, 10)),
            _panel("cc", "alternate"),
        )
    ),
    "Celis and Larner: trace weights": Arrangement(
        _panels("semblance", "cc", "optimum_cc", "selective")
    ),
    "Kamioka: four semblances": Arrangement(_panels("semblance", "minimum", "weighted", "ab")),
    "Kamioka: picks and NMO": Arrangement(_panels("semblance", "minimum"), own="picked"),
    "Dulac: robust statistics": Arrangement(
        _panels(
            "semblance",
            "cc_complex",
            "trimmed_semblance",
            "histogram_stack",
            "kurtosis",
            "skewness",
        )
    ),
}


def presets_for(data: DataFile | SyntheticData) -> dict[str, Arrangement]:
    """The presets by title, the default first: for a paper's example, the paper's panels."""
    example = describe_model(data).example if isinstance(data, SyntheticData) else None
    if example is None:
        return PRESETS
    # An example opens without conditioning, so its panels are raw until the user asks for some.
    panels = tuple(
        PanelSpec(each.choice, "alternate" if each.input == "alternate" else "conditioned")
        for each in example.panels
    )
    own = Arrangement(panels, gather=len(panels) <= _PANELS_BESIDE_GATHER)
    return {"This example": own} | PRESETS
