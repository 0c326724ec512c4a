"""The plot that dialogs use for their previews."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtWidgets import QDialog

from velpick.document.base.preferences import Preferences
from velpick.document.base.signals import Observable
from velpick.gui.plot.axes import Scale
from velpick.gui.plot.plot import Plot

_MARGIN = 0.04


class PreviewPlot(Plot):
    """A plot in a dialog, which is disposed of when the dialog closes.

    It zooms together with the plot that it is `like`.
    """

    def __init__(
        self,
        dialog: QDialog,
        preferences: Observable[Preferences],
        title: str,
        *,
        y_up: bool,
        like: Plot | None = None,
    ) -> None:
        across, down = (like.across, like.down) if like else (None, None)
        super().__init__(preferences, title, Scale(), Scale(), across=across, down=down, y_up=y_up)
        dialog.finished.connect(lambda: self.dispose())

    def cover(self, x: Sequence[ArrayLike], y: Sequence[ArrayLike]) -> None:
        """Set the axes so that all these values are in view."""
        for zoom, parts in ((self.across, x), (self.down, y)):
            values = np.concatenate([np.zeros(0), *map(np.ravel, parts)])
            low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
            margin = _MARGIN * ((high - low) or abs(high) or 1)
            zoom.set_extent((low - margin, high + margin))
        self.show_message(None if values.size else "Nothing to show with these settings.")
        self.redraw_all()
