"""The Pick workspace: gather, panel and NMO over the inspector."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.feeds import NmoFeed, PanelFeed
from velpick.document.probe import Probe
from velpick.document.workbench import Workbench
from velpick.gui.inspector.inspector import Inspector
from velpick.gui.views.gather_view import GatherView, NmoView
from velpick.gui.views.panel_view import PanelView
from velpick.gui.workspaces.workspace import Workspace


class PickWorkspace(Workspace):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.panel_feed, self.nmo_feed, self.probe = PanelFeed(bench), NmoFeed(bench), Probe(bench)
        self.gather = GatherView(bench)
        self.panel = PanelView(bench, self.panel_feed.live, time_axis=False)
        self.nmo = NmoView(bench, self.nmo_feed)
        self.inspector = Inspector(bench, self.probe)
        row = self.split("pick-row", (self.gather, 32), (self.panel, 40), (self.nmo, 28))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.split("pick", (row, 75), (self.inspector, 25), down=True))
        self.follow_on(bench.focus.pointed)

    def follow(self) -> None:
        self.panel_feed.ask()
        self.nmo_feed.ask()
        if self.bench.preferences.value.show_inspector:
            self.probe.ask()

    def readout(self) -> str:
        return self.panel.readout()
