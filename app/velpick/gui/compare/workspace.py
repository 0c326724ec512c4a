"""The Compare workspace: linked panels over their cuts and figures."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.compare.model import CompareModel
from velpick.document.compare.model_variants import SyntheticModelEditor
from velpick.document.workbench import Workbench
from velpick.gui.compare.cuts import CutPlot
from velpick.gui.compare.forms import comparison_form, model_form, panel_form
from velpick.gui.compare.row import PanelRow
from velpick.gui.compare.tables import FigureTables
from velpick.gui.plot.workspace import Workspace
from velpick.gui.widgets.basics import listen


class CompareWorkspace(Workspace):
    """The workspace that compares coherence measures on one gather."""

    uses_measure = False

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.comparison = comparison = CompareModel(bench)
        self.row, self.tables = PanelRow(comparison), FigureTables(comparison)
        self.velocity_cut, self.time_cut = (CutPlot(comparison, a) for a in ("velocity", "time"))
        below = self.split(
            "compare-below", (self.velocity_cut, 26), (self.time_cut, 18), (self.tables, 56)
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.split("compare", (self.row, 76), (below, 24), down=True))
        self.sections = {"Comparison": comparison_form(comparison), "Panel": panel_form(comparison)}
        if comparison.is_synthetic:
            self.sections["Model"] = model_form(SyntheticModelEditor(bench), comparison)
        self.request_on(comparison.changed)
        listen(self, bench.focus.pointed, comparison.read)

    def request_results(self) -> None:
        self.comparison.ask()

    def stop_work(self) -> None:
        self.comparison.stop_work()

    def readout(self) -> str:
        # The focus follows the mouse, so the panel that has it is the one pointed at.
        pointed = (each.panel for each in self.row.columns if each.panel.hasFocus())
        return next((panel.readout() for panel in pointed), "")
