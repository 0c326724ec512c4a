"""The Scans workspace: strips of gathers or stacks, to be judged by eye and picked on."""

from PyQt6.QtWidgets import QVBoxLayout

from velpick.document.scans.scanning import Scanning
from velpick.document.workbench import Workbench
from velpick.gui.docks.strips_form import strips_form
from velpick.gui.views.strips_view import StripsView
from velpick.gui.workspaces.workspace import Workspace


class ScansWorkspace(Workspace):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.scanning = Scanning(bench)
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
