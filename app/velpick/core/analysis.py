"""The settings of a velocity scan."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from velpick.core.checks import finite, one_of, positive, possible_velocity, whole
from velpick.core.errors import SettingError
from velpick.core.limits import MAX_HALF_WINDOW, MAX_VELOCITIES

WindowShape: TypeAlias = Literal["nmo", "parallel"]


def check_stretch(stretch: float | None) -> None:
    if stretch is not None and finite(stretch, "The stretch mute") <= 1:
        raise SettingError(
            f"A stretch mute of {stretch:g} would remove everything. It is the largest ratio of "
            "recorded to zero-offset time that is kept, so give more than 1, such as 1.5."
        )


@dataclass(frozen=True)
class ScanOptions:
    """What every measure takes: a window of 2·`half_window` + 1 samples, and who is live in it.

    A `stretch` of None turns the mute off. A `min_fold` of None follows the gather's fold.
    """

    half_window: int = 5
    window_shape: WindowShape = "nmo"
    stretch: float | None = 1.5
    min_fold: int | None = None

    def __post_init__(self) -> None:
        whole(self.half_window, "The half window (samples)", 0, MAX_HALF_WINDOW)
        one_of(self.window_shape, "The window shape", ("nmo", "parallel"))
        check_stretch(self.stretch)
        if self.min_fold is not None:
            whole(self.min_fold, "The minimum fold", 1)


@dataclass(frozen=True)
class MeasureChoice:
    """A measure by name, with those of its own parameters that were set."""

    name: str = "semblance"
    parameters: tuple[tuple[str, float], ...] = ()

    def with_parameters(self, **values: float) -> "MeasureChoice":
        return MeasureChoice(self.name, tuple(sorted((dict(self.parameters) | values).items())))


@dataclass(frozen=True)
class VelocityRange:
    """`count` trial velocities (m/s), both ends included.

    They lie at equal steps of velocity, or of moveout at the far offset.
    """

    vmin: float
    vmax: float
    count: int = 200
    spacing: Literal["velocity", "moveout"] = "velocity"

    def __post_init__(self) -> None:
        low = possible_velocity(self.vmin, "The lowest velocity")
        if low >= possible_velocity(self.vmax, "The highest velocity"):
            raise SettingError("The velocity range is empty. Put the lowest below the highest.")
        whole(self.count, "The number of velocities", 2, MAX_VELOCITIES)
        one_of(self.spacing, "The spacing of velocities", ("velocity", "moveout"))


@dataclass(frozen=True)
class Analysis:
    """How panels are made and picks are judged.

    `velocities` and the dominant `period` (s) are None until found from the data. `corridor` is
    the fraction of velocity, either side of a function, to which the scan is confined. Dix
    intervals outside `interval_limits` (m/s) are marked.
    """

    velocities: VelocityRange | None = None
    options: ScanOptions = field(default_factory=ScanOptions)
    measure: MeasureChoice = field(default_factory=MeasureChoice)
    period: float | None = None
    corridor: float | None = None
    interval_limits: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.period is not None:
            positive(self.period, "The dominant period")
        if self.corridor is not None:
            positive(self.corridor, "The corridor's width")
        if self.interval_limits and self.interval_limits[0] >= self.interval_limits[1]:
            raise SettingError("Put the lowest interval velocity below the highest.")
