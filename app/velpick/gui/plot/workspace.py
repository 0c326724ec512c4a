"""The base class of the workspaces, and the protocol through which their menus reach them."""

from typing import Protocol, TypeVar

from PyQt6.QtCore import QEvent, Qt, pyqtSignal
from PyQt6.QtWidgets import QSplitter, QStackedWidget, QWidget

from velpick.core.errors import SettingError
from velpick.document.base.signals import Signal
from velpick.document.workbench import Workbench
from velpick.gui.plot.maximised import MaximisedView
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.basics import listen


class Workspace(QWidget):
    """One tab of views on the workbench. Only the one on show asks for results.

    `sections` are its own settings, by heading, which the dock shows above the common ones.
    `splitters` are those whose sizes are kept from one run to the next, by name.
    """

    uses_measure = True
    """Whether the toolbar's measure acts on anything here."""

    room_for_line: QStackedWidget | None = None
    """Where Line can stand beside this workspace's views. It is hidden while it is empty."""

    switch_requested = pyqtSignal(str, arguments=["name"])
    """Asks for the workspace of that name to be shown instead."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench = bench
        self.sections: dict[str, QWidget] = {}
        self.splitters: dict[str, QSplitter] = {}
        self.maximised = MaximisedView(self)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.request_on(bench.changed, bench.preferences.changed, bench.focus.dragging.changed)

    def request_results(self) -> None:
        """Ask the models for the results that the views should now show."""

    def stop_work(self) -> None:
        """Stop the work that only this workspace needs, because it has been hidden."""

    def set_beside(self, is_beside: bool) -> None:
        """Leave out, or put back, what a workspace that this one stands beside shows already."""

    def readout(self) -> str:
        """What lies under the mouse, beyond its time and velocity, for the status bar."""
        return ""

    def request_on(self, *events: Signal) -> None:
        """Call `request_results` after each of `events`, while the workspace is on show."""
        for event in events:
            listen(self, event, self._request_if_shown)

    def split(self, name: str, *parts: tuple[QWidget, int], down: bool = False) -> QSplitter:
        """Widgets side by side, or `down` the page, each with its share of the room."""
        splitter = QSplitter(Qt.Orientation.Vertical if down else Qt.Orientation.Horizontal)
        splitter.setChildrenCollapsible(False)
        splitter.setHandleWidth(3)
        for widget, _ in parts:
            splitter.addWidget(widget)
        splitter.setSizes([1000 * share for _, share in parts])
        self.splitters[name] = splitter
        return splitter

    def pointed_view(self) -> Plot:
        """The view last pointed at, or raise a VelpickError if there is none."""
        views = [plot for plot in self.findChildren(Plot) if plot.isVisible()]
        # The focus follows the mouse.
        view = self.maximised.plot or (views[0] if len(views) == 1 else self.focusWidget())
        if not isinstance(view, Plot) or view not in views:
            raise SettingError("Point at the view that you mean, then try again.")
        return view

    def show_all(self) -> None:
        """Zoom every plot out fully."""
        for plot in self.findChildren(Plot):
            plot.show_all()

    def showEvent(self, event: QEvent | None) -> None:
        self.request_results()

    def hideEvent(self, event: QEvent | None) -> None:
        # A minimised window is still at work on what it showed.
        if event is not None and not event.spontaneous():
            self.stop_work()

    def _request_if_shown(self) -> None:
        if self.isVisible():
            self.request_results()


_Kind = TypeVar("_Kind", bound=Workspace)


class WorkspaceHost(Protocol):
    """What a feature's `menu.py` may ask of the window that holds the workspaces."""

    bench: Workbench
    workspace_name: str
    """The name of the workspace on show."""

    @property
    def workspace(self) -> Workspace:
        """The workspace on show. Dialogs take it as their parent."""

    @property
    def on_show(self) -> list[Workspace]:
        """That workspace, and Line if it is linked to it."""

    def switch_to(self, name: str) -> None:
        """Show the workspace of this name, building it if need be."""

    def workspace_of(self, kind: type[_Kind]) -> _Kind:
        """The workspace of this class, which must have been shown before."""
