"""The Scans workspace: strips of gathers or stacks, to be judged by eye and picked on."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.scans.model import StripsModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.workspace import Workspace
from velpick.gui.scans.form import strips_form
from velpick.gui.scans.view import StripsView


class ScansWorkspace(Workspace):
    """The workspace for picking on constant-velocity gathers and stacks."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.model = StripsModel(bench)
        self.strips = StripsView(bench, self.model)
        self.sections["Strips"] = strips_form(bench, self.model)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.strips)
        self.request_on(self.model.settings.changed)

    def request_results(self) -> None:
        self.model.ask()

    def stop_work(self) -> None:
        self.model.stop_work()
