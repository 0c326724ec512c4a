"""The values between which the colours of velocity panels run, and locking them."""

from typing import TypeAlias

from velpick.core.checks import finite
from velpick.core.errors import SettingError
from velpick.document.base.signals import Signal
from velpick.document.base.zoom import Span

PanelKind: TypeAlias = tuple[str, bool]
"""A measure's name, and whether each time is normalised."""


class ColourLimits:
    """The colour limits of each kind of panel: those last drawn, or else locked ones.

    `measure` is that of the panel last chosen or pointed at, whose limits the dock shows.
    """

    def __init__(self) -> None:
        self.changed, self.lock_changed = Signal(), Signal()
        self.is_locked = False
        self.measure = ""
        self._limits: dict[PanelKind, Span] = {}

    def locked(self, kind: PanelKind) -> Span | None:
        """The limits, low then high, that a panel must use; None if it may choose."""
        return self._limits.get(kind) if self.is_locked else None

    def current(self, kind: PanelKind) -> Span:
        """The limits in use, locked or not."""
        return self._limits.get(kind, (0.0, 1.0))

    def note_drawn(self, kind: PanelKind, limits: Span) -> None:
        """Record the limits with which a panel was drawn, which a lock then keeps."""
        if limits != self._limits.get(kind):
            self._limits[kind] = limits
            self.changed.emit()

    def point_at(self, measure: str) -> None:
        if measure != self.measure:
            self.measure = measure
            self.changed.emit()

    def lock(self, on: bool) -> None:
        self.is_locked = on
        self.lock_changed.emit()
        self.changed.emit()

    def type_in(self, kind: PanelKind, limits: Span) -> None:
        """Lock the colours, with these limits for one kind of panel."""
        low, high = (finite(limit, "A colour limit") for limit in limits)
        if low >= high:
            raise SettingError("Put the first colour limit below the second.")
        self._limits[kind] = low, high
        self.lock(True)
