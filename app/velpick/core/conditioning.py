"""The settings of conditioning: the filters, gain and mutes applied before analysis."""

import math
from dataclasses import dataclass, field
from typing import Literal

from velpick.core.checks import (
    MAX_GATHER_TRACES,
    POSSIBLE_VELOCITIES,
    finite,
    one_of,
    positive,
    whole,
)
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.messages import Message
from velpick.core.mute import MuteField
from velpick.core.picks import VelocityFunction
from velpick.core.settings import check_limits, setting
from velpick.core.statics import Datum, Statics
from velpick.core.time_axis import TimeAxis
from velpick.core.units import COUNT, FREQUENCY, LENGTH, METRIC, SLOPE, TIME, VELOCITY

MAX_TIME_GAIN = 10.0
DEMULTIPLE_PERCENT = 94
"""The usual place of the fence, as a share of the primaries' velocities."""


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
                f"The dip range {METRIC.format_range(self.p_low, self.p_high, SLOPE)} is empty. "
                "Give the lower slope first."
            )

    @property
    def centre(self) -> float:
        """The slope (s/m) in the middle of the range."""
        return (self.p_low + self.p_high) / 2

    @property
    def reach(self) -> float:
        """Half the width of the range of slopes (s/m)."""
        return (self.p_high - self.p_low) / 2

    @property
    def steepest(self) -> float:
        """The largest absolute slope (s/m) in the range."""
        return max(abs(self.p_low), abs(self.p_high))


@dataclass(frozen=True)
class Conditioning:
    """The settings of the conditioning chain, in seconds, metres and hertz. By default, none.

    `compute/conditioning/chain.py` lists the steps that read them. `kills` are positions of traces
    in their file, and `supergather` counts CMPs along the line (crosslines in 3-D), then inlines.
    `fence` is a copy of velocities, of which the fence on the panel lies at `demultiple` per cent.
    """

    kills: frozenset[int] = frozenset()
    offset_range: tuple[float, float] | None = setting(
        None,
        "Offsets",
        LENGTH,
        flag=False,
        help="Traces outside this range do not count. Offsets count without their sign.",
    )
    time_range: tuple[float, float] | None = setting(
        None, "Times", TIME, flag=False, help="Samples recorded outside this range do not count."
    )
    header_statics: bool = setting(
        False,
        "Apply the header statics",
        flag=False,
        help="Shifts each trace by its source and receiver statics, bytes 99 and 101.",
    )
    shift_byte: int | None = setting(
        None,
        "Shift by word",
        COUNT,
        unit="byte",
        flag=False,
        help="The first byte of a trace header word, such as 103, whose milliseconds are added to "
        "each trace's times.",
    )
    datum: float | None = setting(
        None,
        "Flat datum",
        LENGTH,
        low=-40_000.0,
        high=40_000.0,
        help="Applies elevation statics, so that times are on a smooth floating datum. Outputs "
        "can be moved from there to this elevation.",
    )
    replacement_velocity: float | None = setting(
        None,
        "Replacement",
        VELOCITY,
        low=30.0,
        high=30_000.0,
        help="The velocity of the ground between the surface and the datums.",
    )
    statics: Statics | None = None
    use_statics: bool = setting(
        True,
        "Use the residual statics",
        help="Shifts each trace by the statics of its source and its receiver.",
    )
    nmo_removal: VelocityField | None = None
    time_gain: float = setting(
        0.0,
        "Time gain",
        unit="tⁿ",
        initial=2.0,
        flag=False,
        help="Multiplies by this power of time, to make up for spreading. 1 or 2 is usual.",
    )
    low_cut: float | None = setting(
        None,
        "Low cut",
        FREQUENCY,
        flag="bandpass",
        help="A zero-phase filter of the frequencies below this.",
    )
    high_cut: float | None = setting(
        None,
        "High cut",
        FREQUENCY,
        flag="bandpass",
        help="A zero-phase filter of the frequencies above this.",
    )
    dip_filters: tuple[DipFilter, ...] = ()
    use_dips: bool = setting(
        True,
        "Use the dip filters",
        flag=False,
        help="They are drawn and listed in the Filter workspace.",
    )
    fence: VelocityField | None = None
    demultiple: float | None = setting(
        None,
        "Remove multiples",
        unit="%",
        low=10,
        high=200,
        initial=DEMULTIPLE_PERCENT,
        help="Subtracts the events that are slower than this share of the fence's velocities.",
    )
    agc: float | None = setting(
        None, "AGC", TIME, help="Evens out the amplitudes over a sliding window of this length."
    )
    balance: bool = setting(False, "Balance the traces", flag=False, help="Gives all the same rms.")
    top_mutes: MuteField = field(default_factory=MuteField)
    inner_mutes: MuteField = field(default_factory=MuteField)
    supergather: tuple[int, int] = setting(
        (1, 1),
        "Supergather",
        COUNT,
        help="How many neighbouring gathers along the line are joined.",
    )
    offset_bin: float | None = setting(
        None,
        "Offset bins",
        LENGTH,
        flag=False,
        help="Sums the traces in bins of this width. Keep it within a gather's trace spacing.",
    )

    def __post_init__(self) -> None:
        check_limits(self)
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
            whole(count, "The number of gathers in a supergather", 1, MAX_GATHER_TRACES)

    @property
    def active_dips(self) -> tuple[DipFilter, ...]:
        """The dip filters that are switched on."""
        return tuple(dips for dips in self.dip_filters if dips.enabled and self.use_dips)

    @property
    def removes_multiples(self) -> bool:
        """Whether there is a fence, and it is switched on."""
        return bool(self.fence) and self.demultiple is not None

    def fence_at(self, location: Location) -> VelocityFunction:
        """The velocities (m/s) below which events are removed there; empty if none are."""
        if not self.fence or self.demultiple is None:
            return VelocityFunction()
        function = self.fence.at(location)
        velocities = self.demultiple / 100 * function.velocities
        return VelocityFunction(function.times, velocities.clip(*POSSIBLE_VELOCITIES))

    @property
    def active_statics(self) -> Statics | None:
        """The residual statics, if they are switched on."""
        return self.statics if self.use_statics else None

    def time_datum(self, flat: bool = False) -> Datum | None:
        """The floating datum of the gathers, or the `flat` one; None without elevation statics."""
        if self.datum is not None and self.replacement_velocity is not None:
            return Datum(self.datum, self.replacement_velocity, flat)
        if flat or (self.datum, self.replacement_velocity) != (None, None):
            need = "Moving to the flat datum needs" if flat else "Elevation statics need"
            raise SettingError(
                need + Message(" {datum} and {replacement_velocity}. Give both.", Conditioning),
                "replacement_velocity" if self.datum is None else "datum",
            )
        return None

    def check(self, axis: TimeAxis) -> None:
        """Refuse settings that make no sense for any gather on this time axis."""
        self.time_datum()
        check_band(self.low_cut, self.high_cut, axis.nyquist)
        if self.agc is not None:
            check_agc(self.agc, axis.dt)
        if self.time_range and not axis.rows(*self.time_range):
            raise SettingError(
                f"The time range {METRIC.format_range(*self.time_range, TIME)} holds no sample. "
                f"Make it overlap the record, {axis.describe()}.",
                "time_range",
            )


def check_band(low: float | None, high: float | None, nyquist: float = math.inf) -> None:
    """Refuse band-pass corners (Hz) that are out of order or beyond the Nyquist frequency."""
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
    """Refuse an AGC window (s) that is shorter than one sample."""
    if positive(window, "The AGC window") < dt:
        raise SettingError(
            f"An AGC window of {METRIC.format(window, TIME)} is shorter than one sample of "
            f"{METRIC.format(dt, TIME)}. Make it several periods of the signal long.",
            "agc",
        )
