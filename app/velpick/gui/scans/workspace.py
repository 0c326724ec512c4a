"""The Scans workspace: strips of gathers or stacks, to be judged by eye and picked on."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.scans.model import StripsModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.workspace import Workspace
from velpick.gui.scans.form import strips_form
from velpick.gui.scans.view import StripsView


class ScansWorkspace(Workspace):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.scanning = StripsModel(bench)
        self.strips = StripsView(bench, self.scanning)
        self.sections["Strips"] = strips_form(bench, self.scanning)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.strips)
        self.follow_on(self.scanning.settings.changed)

    def follow(self) -> None:
        self.scanning.ask()

    def rest(self) -> None:
        self.scanning.rest()
