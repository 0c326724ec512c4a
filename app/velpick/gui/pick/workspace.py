"""The Pick workspace: gather, panel, NMO and stack over the inspector."""

from PyQt6.QtWidgets import QStackedWidget, QVBoxLayout

from velpick.document.line.nearby import NearbyStackModel
from velpick.document.pick.inspector import InspectorModel
from velpick.document.pick.results import NmoModel, PanelModel
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.fence_tool import add_fence_tool
from velpick.gui.conditioning.gather_tools import add_mute_and_kill_tools, add_nmo_mute_tools
from velpick.gui.inspector.inspector import Inspector
from velpick.gui.line.location_strip import LocationStrip
from velpick.gui.line.nearby_view import NearbyView
from velpick.gui.pick.eta_panes import EtaPanes
from velpick.gui.pick.percentages import PercentageStacks
from velpick.gui.pick.small_map import map_sections
from velpick.gui.plot.view_row import ViewRow
from velpick.gui.plot.workspace import Workspace
from velpick.gui.views.gather_view import GatherView, NmoView
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import listen


class PickWorkspace(Workspace):
    """The workspace for picking one location at a time."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.panel_model, self.nmo_model, self.inspector_model = (
            PanelModel(bench),
            NmoModel(bench),
            InspectorModel(bench),
        )
        self.gather = GatherView(bench)
        add_mute_and_kill_tools(self.gather)
        self.panel = PanelView(bench, self.panel_model.result, time_axis=False)
        add_fence_tool(self.panel)
        self.nmo = NmoView(bench, self.nmo_model)
        add_nmo_mute_tools(self.nmo)
        self.percentages = PercentageStacks(bench)
        self.inspector = Inspector(bench, self.inspector_model)
        self.nearby_model = NearbyStackModel(bench, self.panel_model, self.nmo_model)
        self.nearby, self.locations = NearbyView(bench, self.nearby_model), LocationStrip(bench)
        self.sections = map_sections(bench)
        self.eta = EtaPanes(bench, self.gather)
        self.room_for_line = self._room = QStackedWidget()
        row = self.splitters["pick-shares"] = ViewRow(
            (self.gather, 29),
            (self.panel, 38),
            (self.percentages, 27),
            (self.eta.places[0], 22),
            (self.nmo, 23),
            (self.nearby, 13),
            (self.eta.places[1], 27),
            (self._room, 50),
        )
        self._room.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.locations)
        layout.addWidget(self.split("pick", (row, 75), (self.inspector, 25), down=True))
        self.request_on(bench.focus.pointed, self.panel_model.result.changed, bench.gather.changed)
        self._details = bench.throttled(self._request_details)
        for result in (self.panel_model.result, self.nmo_model.result):
            listen(self, result.changed, self._request_nearby)
        listen(self, self.panel_model.result.changed, self._paint_panel)

    def request_results(self) -> None:
        self.panel_model.ask()
        panel = self.panel_model.result.value
        if panel is not None and (start := self.inspector_model.start_at(panel)):
            self.nmo_model.velocity = start.velocity
        self.nmo_model.ask()
        self._details()
        self.eta.ask(is_crowded=bool(self._room.count()))

    def _request_details(self) -> None:
        if not self.isVisible():
            return
        chosen = self.bench.preferences.value
        if chosen.show_inspector:
            self.inspector_model.ask()
        # Line and the percentage stacks hold this stack too, so it is the first to give way.
        is_crowded = chosen.show_percentages and chosen.show_eta
        self.nearby_model.is_hidden = is_crowded or bool(self._room.count())
        self.nearby.setVisible(self.nearby_model.wanted)
        self.nearby_model.ask()
        self.percentages.ask()

    def _request_nearby(self) -> None:
        if self.bench.focus.dragging.value and self.nmo_model.result.fresh:
            self._details()
        else:
            self.nearby_model.ask()

    def _paint_panel(self) -> None:
        # At once, because the jobs that have waited for the scan would now slow its painting.
        if self.panel_model.result.fresh:
            self.panel.viewport().repaint()

    def stop_work(self) -> None:
        self.panel_model.stop_work()
        self.percentages.model.stop_work()
        self.eta.model.stop_work()

    def readout(self) -> str:
        cursor = self.bench.focus.cursor.value
        is_on_panel = cursor is not None and cursor.eta is None
        parts = (self.eta.readout(), self.panel.readout() if is_on_panel else "")
        return formatting.GAP.join(filter(None, parts))
