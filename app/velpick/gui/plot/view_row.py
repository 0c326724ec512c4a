"""A row of views, some of which come and go."""

from contextlib import suppress

from PyQt6.QtCore import QByteArray, QEvent
from PyQt6.QtWidgets import QSplitter, QWidget

# Sizes are given in so many parts of a share, since a splitter takes only whole numbers.
_PARTS = 1000


class ViewRow(QSplitter):
    """Views side by side, each of which keeps its share of the room while it is hidden.

    So a view that is switched on narrows all others alike. Dragging a handle changes the shares.
    """

    def __init__(self, *parts: tuple[QWidget, int]) -> None:
        super().__init__()
        self.setChildrenCollapsible(False)
        self.setHandleWidth(3)
        self._shares = [_PARTS * share for _, share in parts]
        self._shown: list[int] = []
        for widget, _ in parts:
            self.addWidget(widget)
        self.splitterMoved.connect(self._take_sizes)

    def saveState(self) -> QByteArray:
        return QByteArray(" ".join(map(str, self._shares)).encode())

    def restoreState(self, state: QByteArray | bytes | bytearray | memoryview) -> bool:
        with suppress(ValueError):
            shares = [int(word) for word in QByteArray(state).data().split()]
            if len(shares) == self.count() and 0 < min(shares) <= max(shares) < _PARTS**2:
                self._shares = shares
                self.setSizes(shares)
                return True
        return False

    def event(self, event: QEvent | None) -> bool:
        is_handled = super().event(event)
        if event is not None and event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            shown = [n for n in range(self.count()) if (v := self.widget(n)) and not v.isHidden()]
            if shown != self._shown:
                self._shown = shown
                self.setSizes(self._shares)
        return is_handled

    def _take_sizes(self) -> None:
        sizes = self.sizes()
        per_pixel = sum(self._shares[n] for n in self._shown) / sum(sizes)
        for place in self._shown:
            self._shares[place] = round(sizes[place] * per_pixel)
