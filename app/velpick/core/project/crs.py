"""The settings of the common-reflection-surface (CRS) stack. Each None is found from the data."""

from dataclasses import dataclass, field

from velpick.core.checks import MAX_HALF_WINDOW, finite, positive, whole
from velpick.core.errors import SettingError
from velpick.core.messages import Message
from velpick.core.settings import setting
from velpick.core.units import ANGLE, COUNT, FRACTION, LENGTH, TIME, VELOCITY

_LARGEST = 2**53


@dataclass(frozen=True)
class CrsSearch:
    """The settings of the search for the CRS attributes, in metres, seconds and degrees."""

    v0: float | None = setting(
        None,
        "Surface velocity",
        VELOCITY,
        help="The velocity of the water or of the top layer, which the data cannot tell. It turns "
        "dips into angles and curvatures into radii.",
    )
    cmp_spacing: float | None = setting(
        None,
        "CMP spacing",
        LENGTH,
        help="The distance between neighbouring CMPs. Without it, their coordinates are used.",
    )
    inline: int | None = setting(
        None, "Inline", COUNT, help="The inline along which a 3-D survey is searched."
    )
    vmin: float | None = setting(
        None, "Lowest velocity", VELOCITY, help="The lowest stacking velocity that is tried."
    )
    vmax: float | None = setting(
        None, "Highest velocity", VELOCITY, help="The highest stacking velocity that is tried."
    )
    period: float | None = setting(
        None,
        "Dominant period",
        TIME,
        help="The dominant period, which scales the apertures and the steps of the search.",
    )
    half_window: int | None = setting(
        None, "Half window", COUNT, help="Coherence is taken over this many samples either side."
    )
    midpoint_aperture: float | None = setting(
        None,
        "Midpoint aperture",
        LENGTH,
        help="The stack's reach either side of a CMP. Less keeps faults sharper and removes less "
        "noise.",
    )
    offset_aperture: float | None = setting(
        None, "Offset aperture", LENGTH, help="The largest offset used at time zero."
    )
    offset_growth: float | None = setting(
        None, "Offset growth", VELOCITY, help="How much the largest offset grows per second."
    )
    max_angle: float | None = setting(
        None, "Largest angle", ANGLE, help="The largest emergence angle that is tried."
    )
    curvature_range: float = setting(
        1.5,
        "Curvature range",
        help="The largest normal-wave curvature, in multiples of a diffractor's.",
    )
    optimise: bool = setting(
        False,
        "Optimise on the prestack data",
        help="Refine the three attributes together on the prestack data. It doubles the time.",
    )

    def __post_init__(self) -> None:
        if self.v0 is not None and finite(self.v0, "The surface velocity v0") <= 0:
            raise SettingError(
                Message(
                    "The surface velocity must be above zero. Give that of the water or of the "
                    "top layer with {v0}.",
                    CrsSearch,
                ),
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
    """The settings of the attributes' event-consistent smoothing. Mann and Duveneck."""

    half_width: float | None = setting(
        None,
        "Along events",
        LENGTH,
        flag="smooth-width",
        help="The smoothing window's reach either side, along the event's dip.",
    )
    half_time: float | None = setting(
        None,
        "Across events",
        TIME,
        flag="smooth-time",
        help="The smoothing window's reach above and below the event.",
    )
    threshold: float | None = setting(
        None, "Threshold", help="The lowest raw coherence of a sample that smoothing uses."
    )
    angle_tolerance: float = setting(
        5.0,
        "Angle tolerance",
        ANGLE,
        help="Smoothing uses only samples whose emergence angle is this close.",
    )
    fraction: float = setting(
        0.5,
        "Middle part",
        FRACTION,
        flag="smooth-fraction",
        help="The middle part of the sorted values that smoothing averages. Zero gives their "
        "median, and the whole their mean.",
    )

    def __post_init__(self) -> None:
        _not_negative(self.half_width, "The half width of the smoothing window")
        _not_negative(self.half_time, "The half time of the smoothing window")
        if self.threshold is not None:
            _between(self.threshold, "The coherence threshold", 0, 1)
        _between(self.angle_tolerance, "The angle tolerance (degrees)", 0, 180)
        _between(self.fraction, "The fraction that is averaged", 0, 1)


@dataclass(frozen=True)
class CrsSettings:
    """All settings of the CRS stack. The smoothing can change without a new search."""

    search: CrsSearch = field(default_factory=CrsSearch)
    smoothing: CrsSmoothing = field(default_factory=CrsSmoothing)
    cmps: tuple[int, int] | None = setting(
        None, "CMPs", COUNT, help="Search only these CDPs, or crosslines in 3-D."
    )
    times: tuple[float, float] | None = setting(
        None, "Times", TIME, flag=False, help="The times to search."
    )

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
