"""The Pick workspace: gather, panel, NMO and stack over the inspector."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.line.nearby import NearbyFeed
from velpick.document.pick.inspector import InspectorModel
from velpick.document.pick.results import NmoModel, PanelModel
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.gather_tools import add_cleaning_tools
from velpick.gui.inspector.inspector import Inspector
from velpick.gui.line.location_strip import LocationStrip
from velpick.gui.line.nearby_view import NearbyView
from velpick.gui.plot.workspace import Workspace
from velpick.gui.views.gather_view import GatherView, NmoView
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets.basics import listen


class PickWorkspace(Workspace):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.panel_feed, self.nmo_feed, self.probe = (
            PanelModel(bench),
            NmoModel(bench),
            InspectorModel(bench),
        )
        self.gather = GatherView(bench)
        add_cleaning_tools(self.gather)
        self.panel = PanelView(bench, self.panel_feed.live, time_axis=False)
        self.nmo = NmoView(bench, self.nmo_feed)
        self.inspector = Inspector(bench, self.probe)
        self.nearby_feed = NearbyFeed(bench, self.panel_feed, self.nmo_feed)
        self.nearby, self.locations = NearbyView(bench, self.nearby_feed), LocationStrip(bench)
        row = self.split(
            "pick-views", (self.gather, 29), (self.panel, 36), (self.nmo, 23), (self.nearby, 12)
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.locations)
        layout.addWidget(self.split("pick", (row, 75), (self.inspector, 25), down=True))
        self.follow_on(bench.focus.pointed, self.panel_feed.live.changed)
        for live in (self.panel_feed.live, self.nmo_feed.live):
            listen(self, live.changed, self.nearby_feed.ask)

    def follow(self) -> None:
        self.panel_feed.ask()
        self.nmo_feed.ask()
        if self.bench.preferences.value.show_inspector:
            if (panel := self.panel_feed.live.value) is not None:
                self.probe.start_at(panel)
            self.probe.ask()
        self.nearby.setVisible(self.nearby_feed.wanted)
        self.nearby_feed.ask()

    def readout(self) -> str:
        return self.panel.readout()
