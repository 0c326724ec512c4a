"""The places of eta's two plots in the Pick workspace, which are empty until it is asked for."""

from PyQt6.QtWidgets import QSplitter, QStackedWidget

from velpick.document.pick.eta import EtaModel
from velpick.document.workbench import Workbench
from velpick.gui.pick.eta_tools import BendTool
from velpick.gui.pick.eta_views import EtaMapView, EtaPanelView
from velpick.gui.plot.workspace import widen
from velpick.gui.views.gather_view import GatherView

# How much wider the velocity panel's place in its row becomes, to hold that of eta too.
_WIDENING = 1.6


class EtaPanes:
    """Builds the panel of eta and its map when they are first wanted, in the two `places`."""

    def __init__(self, bench: Workbench, gather: GatherView) -> None:
        self._bench, self.model = bench, EtaModel(bench)
        self.places = QStackedWidget(), QStackedWidget()
        self.panel: EtaPanelView | None = None
        self.map: EtaMapView | None = None
        self._shown = bench.preferences.value.show_eta
        gather.tools.insert(0, BendTool(bench, self.model))
        for place in self.places:
            place.hide()

    def ask(self, row: QSplitter, place: int, *, is_crowded: bool) -> None:
        """Show or hide the plots and request their scans.

        The panel shares `place` of the `row`. The map gives way while that `is_crowded`.
        """
        if (wanted := self._bench.preferences.value.show_eta) != self._shown:
            self._shown = wanted
            widen(row, place, _WIDENING if wanted else 1 / _WIDENING)
        if wanted and self.panel is None:
            self.panel = EtaPanelView(self._bench, self.model)
            self.map = EtaMapView(self._bench, self.model)
            self.places[0].addWidget(self.panel)
            self.places[1].addWidget(self.map)
        self.places[0].setVisible(wanted)
        self.places[1].setVisible(wanted and not is_crowded)
        if wanted:
            self.model.ask()
        else:
            self.model.stop_work()

    def readout(self) -> str:
        """The eta of the trajectory under the mouse, if it has one."""
        at = self._bench.focus.pointer
        return f"eta {at.eta:z.3f}" if at and at.eta else ""
