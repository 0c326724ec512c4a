"""The settings of a velocity scan."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from velpick.core.checks import (
    MAX_HALF_WINDOW,
    MAX_VELOCITIES,
    finite,
    one_of,
    positive,
    possible_velocity,
    whole,
)
from velpick.core.errors import SettingError
from velpick.core.settings import Setting, setting
from velpick.core.units import COUNT, FRACTION, LENGTH, VELOCITY

WindowShape: TypeAlias = Literal["nmo", "parallel"]

STIFFNESS = Setting(
    "stiffness",
    None,
    "Stiffness",
    unit="CMPs",
    low=0.01,
    high=1e6,
    help="About how many gathers the smooth surface averages velocities over. By default, the "
    "number that best predicts locations that are left out.",
)
DEPTH_STEP = Setting(
    "depth",
    None,
    "Depth step",
    LENGTH,
    initial=5.0,
    help="Sample in depth from zero, at this step, and not in time.",
)


def check_stretch(stretch: float | None) -> None:
    """Refuse a stretch mute of 1 or less, which would remove every sample."""
    if stretch is not None and finite(stretch, "The stretch mute") <= 1:
        raise SettingError(
            f"A stretch mute of {stretch:g} would remove everything. It is the largest ratio of "
            "recorded to zero-offset time that is kept, so give more than 1, such as 1.5."
        )


@dataclass(frozen=True)
class ScanOptions:
    """The window over which every measure is summed, and which samples count in it.

    A `stretch` of None turns the mute off. A `min_fold` of None follows the gather's fold.
    """

    half_window: int = setting(
        5, "Half window", COUNT, help="Coherence is taken over this many samples either side."
    )
    window_shape: WindowShape = setting(
        "nmo",
        "Window shape",
        choices={"nmo": "hyperbolas", "parallel": "parallel"},
        help="Each sample of the window follows its own hyperbola, or runs parallel to the "
        "central one.",
    )
    stretch: float | None = setting(
        1.5,
        "Stretch mute",
        unit="×",
        initial=1.5,
        help="Samples recorded later than this many times their zero-offset time do not count.",
    )
    min_fold: int | None = setting(
        None,
        "Minimum fold",
        COUNT,
        help="Cells with fewer live traces are left empty. By default a quarter of the fold, "
        "from 2 to 8.",
    )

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
        """The same measure with these parameters added or changed."""
        return MeasureChoice(self.name, tuple(sorted((dict(self.parameters) | values).items())))


@dataclass(frozen=True)
class VelocityRange:
    """`count` trial velocities (m/s), both ends included.

    They lie at equal steps of velocity, or of moveout at the far offset.
    """

    vmin: float
    vmax: float
    count: int = setting(
        200, "Steps", COUNT, help="How many velocities are tried. Picks are not tied to them."
    )
    spacing: Literal["velocity", "moveout"] = setting(
        "velocity",
        "Equal steps of",
        choices={"velocity": "velocity", "moveout": "far moveout"},
        help="Equal steps of moveout at the far offset put the trials where peaks are narrow, so "
        "fewer will do.",
    )

    def __post_init__(self) -> None:
        low = possible_velocity(self.vmin, "The lowest velocity")
        if low >= possible_velocity(self.vmax, "The highest velocity"):
            raise SettingError("The velocity range is empty. Put the lowest below the highest.")
        whole(self.count, "The number of velocities", 2, MAX_VELOCITIES)
        one_of(self.spacing, "The spacing of velocities", ("velocity", "moveout"))


@dataclass(frozen=True)
class Analysis:
    """A project's settings for velocity panels, and for checking picks.

    `velocities` and the dominant `period` (s) are None until found from the data. `corridor` is
    the fraction of velocity, either side of a function, to which the scan is confined. Dix
    intervals outside `interval_limits` (m/s) are marked.
    """

    velocities: VelocityRange | None = None
    options: ScanOptions = field(default_factory=ScanOptions)
    measure: MeasureChoice = field(default_factory=MeasureChoice)
    period: float | None = None
    corridor: float | None = setting(
        None,
        "Corridor",
        FRACTION,
        unit="± %",
        initial=0.2,
        help="Scan only this close to the guide or, without one, to the location's function.",
    )
    interval_limits: tuple[float, float] | None = setting(
        None,
        "Interval velocity",
        VELOCITY,
        flag=False,
        help="Dix intervals outside these are marked in red, as impossible ones always are.",
    )

    def __post_init__(self) -> None:
        if self.period is not None:
            positive(self.period, "The dominant period")
        if self.corridor is not None:
            positive(self.corridor, "The corridor's width")
        if self.interval_limits and self.interval_limits[0] >= self.interval_limits[1]:
            raise SettingError("Put the lowest interval velocity below the highest.")
