"""The Filter workspace: the gather without and with its dip filters, over the inspector."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.conditioning.filter_model import FilterModel
from velpick.document.gather_cache import PanelRequest
from velpick.document.pick.inspector import InspectorModel
from velpick.document.pick.results import PanelModel
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.dip_form import dip_form
from velpick.gui.conditioning.dip_tool import DipLineTool, FanTool
from velpick.gui.conditioning.gather_tools import add_cleaning_tools
from velpick.gui.conditioning.views import FkView, RemovedView
from velpick.gui.inspector.inspector import Inspector
from velpick.gui.plot.workspace import Workspace
from velpick.gui.views.gather_view import GatherView
from velpick.gui.views.panel_view import PanelView


class _FedPanel(PanelView):
    def caption(self, request: PanelRequest) -> str:
        data = "Filtered" if request.gather.conditioning.active_dips else "Raw"
        return f"{data}: {super().caption(request)}"


class FilterWorkspace(Workspace):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        feeds = self.feeds = FilterModel(bench)
        self.panel_feed, self.probe = PanelModel(bench), InspectorModel(bench)
        self.raw = GatherView(bench, feeds.raw, "Raw", picked=False)
        self.filtered = GatherView(bench, feeds.filtered, "Filtered", time_axis=False, picked=False)
        for view in (self.raw, self.filtered):
            view.tools.insert(0, DipLineTool(bench, view.live))
            add_cleaning_tools(view, hint=view is self.raw)
        self.raw.tools.insert(0, FanTool(bench, feeds.raw))
        self.removed, self.fk = RemovedView(bench, feeds), FkView(bench, feeds)
        self.panel = _FedPanel(bench, self.panel_feed.live, time_axis=False)
        self.inspector = Inspector(bench, self.probe, ("A, raw", "B, filtered"))
        self.sections["Dip filters"] = dip_form(bench, feeds.fk_filtered)
        views = (self.raw, self.filtered, self.removed, self.panel, self.fk)
        row = self.split("filter-row", *zip(views, (23, 17, 16, 24, 20), strict=True))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.split("filter", (row, 75), (self.inspector, 25), down=True))
        self.follow_on(bench.focus.pointed, feeds.fk_filtered.changed, self.panel_feed.live.changed)

    def follow(self) -> None:
        self.feeds.ask()
        self.panel_feed.ask()
        if self.bench.preferences.value.show_inspector:
            if (panel := self.panel_feed.live.value) is not None:
                self.probe.start_at(panel)
            self.probe.ask(self.feeds.raw.request, self.feeds.filtered.request)

    def rest(self) -> None:
        self.feeds.rest()

    def readout(self) -> str:
        return self.panel.readout()
