"""The mouse tool that goes to the clicked location."""

from collections.abc import Callable

from PyQt6.QtCore import Qt

from velpick.core.location import Location
from velpick.document.workbench import Workbench
from velpick.gui.plot.tool import Pointer, Tool


class GoToTool(Tool):
    """Goes to a location on a click.

    `find` says where a click would go. `location` is that of the hovering `pointer`.
    """

    def __init__(self, bench: Workbench, find: Callable[[Pointer], Location | None]) -> None:
        self._bench, self._find = bench, find
        self.pointer: Pointer | None = None
        self.location: Location | None = None

    def claims(self, press: Pointer) -> bool:
        return press.left

    def click(self, press: Pointer) -> None:
        if (location := self._find(press)) is not None:
            self._bench.go_to(location)

    def hover(self, now: Pointer | None) -> None:
        self.pointer, self.location = now, None if now is None else self._find(now)

    def cursor(self, now: Pointer) -> Qt.CursorShape | None:
        return None if self.location is None else Qt.CursorShape.PointingHandCursor
