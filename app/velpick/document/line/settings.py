"""What the Line workspace shows, which a project keeps in its view."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from velpick.compute.nmo.stack import find_stack_method
from velpick.core.analysis import MeasureChoice
from velpick.core.checks import finite
from velpick.core.errors import SettingError
from velpick.document.base.view_state import from_view
from velpick.document.line.slices import CutKind
from velpick.document.workbench import Workbench

Overlay: TypeAlias = Literal[
    "rms", "interval", "average", "depth", "eta", "difference", "coherence"
]
"""A kind of field, the difference from another pick set, or the coherence that the field gives."""

Show: TypeAlias = Literal["both", "stack", "field", "gathers"]


@dataclass(frozen=True)
class StackSettings:
    """The settings of one stack: its method, and its pick set, which None makes the active one."""

    picks: str | None = None
    method: MeasureChoice = MeasureChoice("mean")  # noqa: RUF009 (it is immutable)

    def __post_init__(self) -> None:
        find_stack_method(self.method.name).resolve(self.method.parameters)


@dataclass(frozen=True)
class LineSettings:
    """What the Line workspace shows: `two` stacks, or else what `show` says of the active picks.

    That is the field of `kind`, the `left` stack, both, or a row of NMO gathers. A difference is
    taken `against` the named set. `limits` lock the colours. `functions` adds the plot of all
    functions, and `along` the velocity analysis along the chosen `horizon`, whose name is empty
    for a new one. With `refit`, a drag ends in a refit of the automatic picks.

    `cut` and the slice's `time` (s; None for the middle of the record) matter only in 3-D.
    """

    two: bool = False
    kind: Overlay | None = "rms"
    opacity: float = 0.9
    agc: bool = True
    left: StackSettings = StackSettings()
    right: StackSettings = StackSettings(None, MeasureChoice("trimmed"))
    cut: CutKind = "inline"
    time: float | None = None
    show: Show = "both"
    against: str | None = None
    limits: tuple[float, float] | None = None
    contours: bool = False
    in_depth: bool = False
    spectra: bool = False
    functions: bool = False
    refit: bool = False
    horizon: str | None = None
    along: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.opacity <= 1:
            raise SettingError("The opacity lies between 0 and 1.")
        if self.time is not None:
            finite(self.time, "The time of the slice")
        if self.limits is not None:
            low, high = (finite(limit, "A colour limit") for limit in self.limits)
            if low >= high:
                raise SettingError("Put the first colour limit below the second.")

    @staticmethod
    def of(bench: Workbench) -> "LineSettings":
        """The settings in a project's view, or else the defaults."""
        return from_view(LineSettings, bench.document.view.get("line")) or LineSettings()

    @property
    def overlay(self) -> Overlay | None:
        """What is on show in colour."""
        return self.kind if self.show in ("both", "field") and not self.two else None
