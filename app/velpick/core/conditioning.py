"""What is done to a copy of each gather before it is analysed."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from velpick.core.checks import finite, one_of, positive, whole
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.limits import MAX_GATHER_TRACES
from velpick.core.mute import MuteField
from velpick.core.time_axis import TimeAxis

MAX_TIME_GAIN = 10.0


@dataclass(frozen=True)
class DipFilter:
    """A Butterworth filter of the slopes from `p_low` to `p_high` (s/m, along signed offset).

    `apex` is the offset and time from which it was drawn, and has no effect on the result.
    """

    p_low: float
    p_high: float
    mode: Literal["reject", "pass"] = "reject"
    order: int = 4
    enabled: bool = True
    apex: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        one_of(self.mode, "The dip filter's mode", ("reject", "pass"))
        whole(self.order, "The dip filter's order", 1, 12)
        if finite(self.p_low, "p_low") >= finite(self.p_high, "p_high"):
            raise SettingError(
                f"The dip range {self.p_low * 1e3:g} to {self.p_high * 1e3:g} ms/m is empty. "
                "Give the lower slope first."
            )

    @property
    def centre(self) -> float:
        return (self.p_low + self.p_high) / 2

    @property
    def reach(self) -> float:
        """Half the width of the range."""
        return (self.p_high - self.p_low) / 2

    @property
    def steepest(self) -> float:
        return max(abs(self.p_low), abs(self.p_high))


@dataclass(frozen=True)
class Conditioning:
    """The steps in the order in which they run. The default does nothing.

    Seconds, metres and hertz. `kills` are positions of traces in their file, `offset_range` is of
    absolute offsets, `shift_byte` is a header word of milliseconds, `time_gain` is a power of
    time, and `supergather` counts CMPs along the line (crosslines in 3-D), then inlines.
    Without `use_dips` the dip filters are kept but passed by.
    """

    kills: frozenset[int] = frozenset()
    offset_range: tuple[float, float] | None = None
    time_range: tuple[float, float] | None = None
    header_statics: bool = False
    shift_byte: int | None = None
    nmo_removal: VelocityField | None = None
    time_gain: float = 0.0
    low_cut: float | None = None
    high_cut: float | None = None
    dip_filters: tuple[DipFilter, ...] = ()
    use_dips: bool = True
    agc: float | None = None
    balance: bool = False
    top_mutes: MuteField = field(default_factory=MuteField)
    inner_mutes: MuteField = field(default_factory=MuteField)
    supergather: tuple[int, int] = (1, 1)
    offset_bin: float | None = None

    def __post_init__(self) -> None:
        for name, span in (("offset", self.offset_range), ("time", self.time_range)):
            if span and finite(span[0], f"The first {name}") >= finite(span[1], f"The last {name}"):
                raise SettingError(f"The {name} range is empty. Make it end after it starts.")
        check_band(self.low_cut, self.high_cut)
        for name, value in (("The AGC window", self.agc), ("The offset bin", self.offset_bin)):
            if value is not None:
                positive(value, name)
        if abs(finite(self.time_gain, "The time gain")) > MAX_TIME_GAIN:
            raise SettingError(
                f"A time gain of power {self.time_gain:g} would leave only one end of the record. "
                f"Keep it within ±{MAX_TIME_GAIN:g}; 1 or 2 is usual.",
                "time_gain",
            )
        for count in self.supergather:
            whole(count, "The number of CMPs in a supergather", 1, MAX_GATHER_TRACES)

    @property
    def active_dips(self) -> tuple[DipFilter, ...]:
        return tuple(dips for dips in self.dip_filters if dips.enabled and self.use_dips)

    def unjoined(self) -> "Conditioning":
        """The steps that give one CMP's own traces: no supergather, and no offset bins."""
        return replace(self, supergather=(1, 1), offset_bin=None)

    def check(self, axis: TimeAxis) -> None:
        """Refuse settings that make no sense for any gather on this time axis."""
        check_band(self.low_cut, self.high_cut, axis.nyquist)
        if self.agc is not None:
            check_agc(self.agc, axis.dt)
        if self.time_range and not axis.rows(*self.time_range):
            start, end = self.time_range
            raise SettingError(
                f"The time range {start * 1e3:g} to {end * 1e3:g} ms holds no sample. Make it "
                f"overlap the record, {axis.t_first * 1e3:g} to {axis.t_last * 1e3:g} ms.",
                "time_range",
            )


def check_band(low: float | None, high: float | None, nyquist: float = math.inf) -> None:
    for name, corner in (("low", low), ("high", high)):
        if corner is None:
            continue
        # A high cut may lie on the Nyquist frequency, whatever the rounding of dt.
        limit = nyquist * (1 + 1e-6 if name == "high" else 1 - 1e-6)
        if positive(corner, f"The {name} cut") > limit:
            raise SettingError(
                f"The {name} cut of {corner:g} Hz is beyond this data, which ends at its Nyquist "
                f"frequency of {nyquist:g} Hz. Put it below that.",
                f"{name}_cut",
            )
    if low and high and low >= high:
        raise SettingError(
            f"The band {low:g} to {high:g} Hz is empty. Put the low cut below the high cut."
        )


def check_agc(window: float, dt: float) -> None:
    if positive(window, "The AGC window") < dt:
        raise SettingError(
            f"An AGC window of {window * 1e3:g} ms is shorter than one sample of {dt * 1e3:g} ms. "
            "Make it several periods of the signal long.",
            "agc",
        )
