"""One view spread over its whole workspace, and put back."""

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QApplication, QSplitter, QWidget

from velpick.gui.plot.plot import Plot


class MaximisedView(QObject):
    """Lays one `plot` over the others of a workspace, while an empty widget keeps its place."""

    def __init__(self, workspace: QWidget) -> None:
        super().__init__()
        QObject.setParent(self, workspace)
        self.plot: Plot | None = None
        self._workspace = workspace
        self._placeholder: QWidget | None = None

    def show(self, plot: Plot) -> None:
        self.restore()
        self._placeholder = QWidget()
        self._placeholder.setSizePolicy(plot.sizePolicy())
        _replace(plot, self._placeholder)
        self.plot = plot
        QWidget.setParent(plot, self._workspace)
        plot.setGeometry(self._workspace.rect())
        plot.set_alone(True)
        plot.show()
        plot.setFocus()
        for widget in (plot, self._workspace):
            QObject.installEventFilter(widget, self)

    def restore(self) -> None:
        plot, placeholder = self.plot, self._placeholder
        if plot is None or placeholder is None:
            return
        self.plot = self._placeholder = None
        for widget in (plot, self._workspace):
            QObject.removeEventFilter(widget, self)
        shown, home = not plot.isHidden(), placeholder.parentWidget()
        _replace(placeholder, plot)
        placeholder.deleteLater()
        plot.set_alone(False)
        plot.setVisible(shown)
        plot.setFocus()
        # A parent that places its plots by hand may have other places for them by now.
        if home is not None:
            QApplication.sendEvent(home, QResizeEvent(home.size(), home.size()))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if self.plot is not None and event is not None:
            if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
                self.plot.setGeometry(self._workspace.rect())
            elif event.type() == QEvent.Type.HideToParent and watched is self.plot:
                self.restore()
        return False


def _replace(old: QWidget, new: QWidget) -> None:
    """Put a widget in the place of another, in a splitter, a layout or neither."""
    parent = old.parentWidget()
    assert parent is not None
    if isinstance(parent, QSplitter):
        parent.replaceWidget(parent.indexOf(old), new)
        return
    QWidget.setParent(new, parent)
    new.setGeometry(old.geometry())
    if (layout := parent.layout()) is not None:
        layout.replaceWidget(old, new)
    new.show()
