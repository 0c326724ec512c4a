"""Which panels stand side by side, and what is shown with them."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from velpick.compute.measures import Measure, find_measure
from velpick.core.analysis import MeasureChoice
from velpick.core.errors import SettingError

FEWEST_PANELS, MOST_PANELS = 2, 6

Input: TypeAlias = Literal["conditioned", "raw", "alternate"]
Own: TypeAlias = Literal["none", "picked", "best"]

INPUTS: dict[Input, str] = {
    "conditioned": "conditioned",
    "raw": "raw",
    "alternate": "every second trace",
}
OWN_FUNCTIONS: dict[Own, str] = {
    "none": "none",
    "picked": "automatic picks",
    "best": "best velocities",
}


@dataclass(frozen=True)
class PanelSpec:
    choice: MeasureChoice = field(default_factory=MeasureChoice)
    input: Input = "conditioned"

    def __post_init__(self) -> None:
        self.measure.resolve(self.choice.parameters)

    @property
    def measure(self) -> Measure:
        return find_measure(self.choice.name)

    @property
    def settings(self) -> str:
        """The values of the measure's parameters, such as "25 %"."""
        values = self.measure.resolve(self.choice.parameters)
        return ", ".join(
            f"{each.name} {value:g}" if each.integer or not each.symbol() else each.format(value)
            for each in self.measure.parameters
            for value in [values[each.name]]
        )

    @property
    def details(self) -> str:
        """What sets this panel apart from others of its measure."""
        unusual = {"raw": "raw", "alternate": "½ fold"}.get(self.input)
        return ", ".join(filter(None, (self.settings, unusual)))

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.measure.label, self.details)))

    @property
    def scale(self) -> object:
        """Equal for panels whose values mean the same, and so can share their levels."""
        measure = self.measure
        if measure.high == 1:
            return "normalised"
        # Conditioning changes the size of the amplitudes.
        return (measure.degree, self.input == "raw") if measure.degree else measure.name


@dataclass(frozen=True)
class Arrangement:
    """`own` is the function that each panel gives, with which its gather is shown corrected."""

    panels: tuple[PanelSpec, ...]
    own: Own = "none"
    shared_levels: bool = False
    truth: bool = True
    gather: bool = False

    def __post_init__(self) -> None:
        if not FEWEST_PANELS <= len(self.panels) <= MOST_PANELS:
            raise SettingError(
                f"Compare shows from {FEWEST_PANELS} to {MOST_PANELS} panels. Change the measure "
                "of one instead."
            )
