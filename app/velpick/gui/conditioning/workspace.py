"""The Filter workspace: the gather without and with its dips and fence, over the inspector."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.compute.measures import find_measure
from velpick.document.conditioning.filter_model import FilterModel, is_filtered
from velpick.document.gather_cache import PanelRequest
from velpick.document.pick.inspector import InspectorModel
from velpick.document.pick.results import PanelModel
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.dip_form import dip_form
from velpick.gui.conditioning.dip_tool import DipLineTool, FanTool
from velpick.gui.conditioning.fence_tool import add_fence_tool
from velpick.gui.conditioning.gather_tools import add_mute_and_kill_tools
from velpick.gui.conditioning.views import FkView, RemovedView
from velpick.gui.inspector.inspector import Inspector
from velpick.gui.plot.workspace import Workspace
from velpick.gui.views.gather_view import GatherView
from velpick.gui.views.panel_view import PanelView


class _FilterPanelView(PanelView):
    """A velocity panel whose title says whether it is of the raw or the filtered gather."""

    def caption(self, request: PanelRequest) -> str:
        data = "Filtered" if is_filtered(request.gather) else "Raw"
        return f"{data}: {find_measure(request.choice.name).label}"


class FilterWorkspace(Workspace):
    """The workspace for designing dip filters, and for seeing what the fence removes."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        model = self.model = FilterModel(bench)
        self.panel_model, self.inspector_model = PanelModel(bench), InspectorModel(bench)
        self.raw = GatherView(bench, model.raw, "Raw", picked=False)
        self.filtered = GatherView(bench, model.filtered, "Filtered", time_axis=False, picked=False)
        for view in (self.raw, self.filtered):
            view.tools.insert(0, DipLineTool(bench, view.result))
            add_mute_and_kill_tools(view, hint=view is self.raw)
        self.raw.tools.insert(0, FanTool(bench, model.raw))
        self.removed, self.fk = RemovedView(bench, model), FkView(bench, model)
        self.panel = _FilterPanelView(bench, self.panel_model.result, time_axis=False)
        add_fence_tool(self.panel)
        self.inspector = Inspector(bench, self.inspector_model, ("A, raw", "B, filtered"))
        self.sections["Dip filters"] = dip_form(bench, model.fk_filtered)
        views = (self.raw, self.filtered, self.removed, self.panel, self.fk)
        row = self.split("filter-row", *zip(views, (23, 17, 16, 24, 20), strict=True))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.split("filter", (row, 75), (self.inspector, 25), down=True))
        self.request_on(bench.focus.pointed, model.fk_filtered.changed)
        self.request_on(self.panel_model.result.changed, bench.gather.changed)

    def request_results(self) -> None:
        self.model.ask()
        self.panel_model.ask()
        if self.bench.preferences.value.show_inspector:
            if (panel := self.panel_model.result.value) is not None:
                self.inspector_model.start_at(panel)
            self.inspector_model.ask(self.model.raw.request, self.model.filtered.request)

    def stop_work(self) -> None:
        self.model.stop_work()
        self.panel_model.stop_work()

    def readout(self) -> str:
        return self.panel.readout()
