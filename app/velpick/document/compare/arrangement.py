"""The Compare workspace's settings: the measure and input of each panel, and the overlays."""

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
    """The measure of one panel, and which form of the gather it scans."""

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
        """A key that is equal for panels whose values mean the same, and can share colours."""
        measure = self.measure
        if measure.high == 1:
            return "normalised"
        # Conditioning changes the size of the amplitudes.
        return (measure.degree, self.input == "raw") if measure.degree else measure.name


@dataclass(frozen=True)
class Arrangement:
    """The panels on show, and the options that apply to them all.

    `own` is the kind of function that is read off each panel, with which its gather is corrected.
    """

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
