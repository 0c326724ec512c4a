"""The settings of the common-reflection-surface stack. Each None is found from the data."""

from dataclasses import dataclass, field

from velpick.core.checks import finite, positive, whole
from velpick.core.errors import SettingError
from velpick.core.limits import MAX_HALF_WINDOW

_LARGEST = 2**53


@dataclass(frozen=True)
class CrsSearch:
    """How the attributes are searched for. Metres, seconds and degrees.

    `v0`, the velocity at the surface, is the one thing that the data cannot tell. `cmp_spacing`
    takes the place of coordinates, and `inline` chooses the line of a 3-D survey. Traces count
    within `midpoint_aperture` either side, and up to an offset of `offset_aperture` +
    `offset_growth`·t0. `curvature_range` is in multiples of a diffractor's curvature.
    """

    v0: float | None = None
    cmp_spacing: float | None = None
    inline: int | None = None
    vmin: float | None = None
    vmax: float | None = None
    period: float | None = None
    half_window: int | None = None
    midpoint_aperture: float | None = None
    offset_aperture: float | None = None
    offset_growth: float | None = None
    max_angle: float | None = None
    curvature_range: float = 1.5
    optimise: bool = False

    def __post_init__(self) -> None:
        if self.v0 is not None and finite(self.v0, "The surface velocity v0") <= 0:
            raise SettingError(
                "The surface velocity must be above zero. Give that of the water or of the top "
                "layer with --v0.",
                setting="v0",
            )
        optional = {
            "The CMP spacing": self.cmp_spacing,
            "The lowest velocity": self.vmin,
            "The highest velocity": self.vmax,
            "The dominant period": self.period,
            "The midpoint aperture": self.midpoint_aperture,
            "The offset aperture": self.offset_aperture,
        }
        for name, value in optional.items():
            if value is not None:
                positive(value, name)
        if self.vmin and self.vmax and self.vmin >= self.vmax:
            raise SettingError("The velocity range is empty. Put the lowest below the highest.")
        if self.half_window is not None:
            whole(self.half_window, "The half window (samples)", 0, MAX_HALF_WINDOW)
        if self.inline is not None:
            whole(self.inline, "The inline", -_LARGEST, _LARGEST)
        _not_negative(self.offset_growth, "The growth of the offset aperture")
        if self.max_angle is not None:
            _between(self.max_angle, "The largest emergence angle (degrees)", 1, 85)
        _between(self.curvature_range, "The curvature range", 0.01, 100)


@dataclass(frozen=True)
class CrsSmoothing:
    """The event-consistent smoothing of the attributes.

    Its window reaches `half_width` (m) along the event and `half_time` (s) across it. Samples
    count from a coherence of `threshold`, and within `angle_tolerance` (degrees) of the centre's
    emergence angle. The middle `fraction` of them is averaged: 0 is the median, 1 the mean.
    """

    half_width: float | None = None
    half_time: float | None = None
    threshold: float | None = None
    angle_tolerance: float = 5.0
    fraction: float = 0.5

    def __post_init__(self) -> None:
        _not_negative(self.half_width, "The half width of the smoothing window")
        _not_negative(self.half_time, "The half time of the smoothing window")
        if self.threshold is not None:
            _between(self.threshold, "The coherence threshold", 0, 1)
        _between(self.angle_tolerance, "The angle tolerance (degrees)", 0, 180)
        _between(self.fraction, "The fraction that is averaged", 0, 1)


@dataclass(frozen=True)
class CrsSettings:
    """The two halves: the smoothing can change without a new search.

    `cmps` (CDPs, or crosslines in 3-D) and `times` (s) bound the part of the line that is searched.
    """

    search: CrsSearch = field(default_factory=CrsSearch)
    smoothing: CrsSmoothing = field(default_factory=CrsSmoothing)
    cmps: tuple[int, int] | None = None
    times: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.cmps is not None:
            first, last = (whole(end, "A CMP number", -_LARGEST, _LARGEST) for end in self.cmps)
            if first > last:
                raise SettingError("The range of CMPs is empty. Put the first before the last.")
        if self.times is not None:
            top, bottom = (finite(end, "A time") for end in self.times)
            if top >= bottom:
                raise SettingError("The time range is empty. Put its start before its end.")


def _not_negative(value: float | None, name: str) -> None:
    if value is not None and finite(value, name) < 0:
        raise SettingError(f"{name} cannot be negative. Give zero or more.")


def _between(value: float, name: str, low: float, high: float) -> None:
    if not low <= finite(value, name) <= high:
        raise SettingError(f"{name} must be between {low:g} and {high:g}, not {value:g}.")
