"""What is done to a copy of each gather before it is analysed."""

from dataclasses import dataclass, field
from typing import Literal

from velpick.core.checks import finite, one_of, positive, whole
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.mute import MuteField


@dataclass(frozen=True)
class DipFilter:
    """A Butterworth filter of the slopes from `p_low` to `p_high` (s/m, along signed offset)."""

    p_low: float
    p_high: float
    mode: Literal["reject", "pass"] = "reject"
    order: int = 4
    enabled: bool = True

    def __post_init__(self) -> None:
        one_of(self.mode, "The dip filter's mode", ("reject", "pass"))
        whole(self.order, "The dip filter's order", 1, 12)
        if finite(self.p_low, "p_low") >= finite(self.p_high, "p_high"):
            raise SettingError(
                f"The dip range {self.p_low * 1e3:g} to {self.p_high * 1e3:g} ms/m is empty. "
                "Give the lower slope first."
            )


@dataclass(frozen=True)
class Conditioning:
    """The steps in the order in which they run. The default does nothing.

    Seconds, metres and hertz. `kills` are positions of traces in their file, `offset_range` is of
    absolute offsets, `shift_byte` is a header word of milliseconds, `time_gain` is a power of
    time, and `supergather` counts CMPs along the line (crosslines in 3-D), then inlines.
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
        optional = {
            "The low cut": self.low_cut,
            "The high cut": self.high_cut,
            "The AGC window": self.agc,
            "The offset bin": self.offset_bin,
        }
        for name, value in optional.items():
            if value is not None:
                positive(value, name)
        if self.low_cut and self.high_cut and self.low_cut >= self.high_cut:
            raise SettingError(
                f"The band {self.low_cut:g} to {self.high_cut:g} Hz is empty. "
                "Put the low cut below the high cut."
            )
        finite(self.time_gain, "The time gain")
        for count in self.supergather:
            whole(count, "The number of CMPs in a supergather", 1)
