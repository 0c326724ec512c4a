"""The places of eta's two plots in the Pick workspace, which are empty until it is asked for."""

from PyQt6.QtWidgets import QStackedWidget

from velpick.document.pick.eta import EtaModel
from velpick.document.workbench import Workbench
from velpick.gui.pick.eta_tools import BendTool
from velpick.gui.pick.eta_views import EtaMapView, EtaPanelView
from velpick.gui.views.gather_view import GatherView


class EtaPanes:
    """Builds the panel of eta and its map when they are first wanted, in the two `places`."""

    def __init__(self, bench: Workbench, gather: GatherView) -> None:
        self._bench, self.model = bench, EtaModel(bench)
        self.places = QStackedWidget(), QStackedWidget()
        self.panel: EtaPanelView | None = None
        self.map: EtaMapView | None = None
        gather.tools.insert(0, BendTool(bench, self.model))
        for place in self.places:
            place.hide()

    def ask(self, *, is_crowded: bool) -> None:
        """Show or hide the plots and request them. A row that `is_crowded` gets no map."""
        wanted = self._bench.preferences.value.show_eta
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
