"""The list of the dock's shared sections. To add one, write its form and list it here."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtWidgets import QWidget

from velpick.compute.measures import find_measure, usable
from velpick.core.project.project import Project
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.fence_form import fence_form
from velpick.gui.conditioning.forms import conditioning_form, ranges_form, supergather_form
from velpick.gui.conditioning.modes import TOP_MUTE
from velpick.gui.conditioning.nmo_form import nmo_form
from velpick.gui.conditioning.tool_form import tool_form
from velpick.gui.line.dock_forms import completion_form, pick_sets_form, plan_form
from velpick.gui.shell.display_form import (
    field_display_form,
    panel_display_form,
    trace_display_form,
)
from velpick.gui.statics.form import statics_form
from velpick.gui.widgets.scan_form import limits_form, measure_form, scan_form

PAGES = ("Analysis", "Data", "Display", "Picks")
"""The dock's pages. A workspace's own sections stand at the top of the first."""

_WITH_PANELS = ("Pick", "Compare", "Filter")
PICKING_WORKSPACES = (*_WITH_PANELS, "Scans")
"""The workspaces in which one location is picked."""


@dataclass(frozen=True)
class Section:
    """A section of the dock: its page, its heading, and the function that builds its form.

    With `workspaces`, it is shown only in those: in the others it would change nothing. With
    `needs`, it is shown only while the project has what that returns.
    """

    page: str
    title: str
    build: Callable[[Workbench], QWidget]
    folded: bool = False
    workspaces: tuple[str, ...] | None = None
    needs: Callable[[Project], object] | None = None

    def applies(self, workspace: str, project: Project) -> bool:
        """Whether it is shown in the workspace of this name."""
        is_here = self.workspaces is None or workspace in self.workspaces
        return is_here and (self.needs is None or bool(self.needs(project)))


def _measure_parameters(project: Project) -> object:
    return find_measure(usable(project.analysis.measure).name).parameters


SECTIONS = (
    Section(
        "Analysis",
        "Measure",
        measure_form,
        workspaces=("Pick", "Filter"),
        needs=_measure_parameters,
    ),
    Section("Analysis", "Scan", scan_form, workspaces=_WITH_PANELS),
    Section("Data", "Multiples", fence_form, needs=lambda project: project.conditioning.fence),
    Section("Data", "Mutes and kills", tool_form, workspaces=TOP_MUTE.workspaces),
    Section("Data", "Gain and filter", conditioning_form),
    Section("Data", "Ranges", ranges_form, folded=True),
    Section("Data", "Statics", statics_form, folded=True),
    Section("Data", "Supergather", supergather_form, folded=True, workspaces=PICKING_WORKSPACES),
    Section("Data", "Earlier NMO", nmo_form, folded=True),
    Section("Display", "Gathers and stacks", trace_display_form),
    Section("Display", "Velocity panels", panel_display_form, workspaces=_WITH_PANELS),
    Section("Display", "Fields", field_display_form, workspaces=("Line", "CRS")),
    Section("Picks", "Pick sets", pick_sets_form),
    Section("Picks", "Beyond the picks", completion_form),
    Section("Picks", "Analysis locations", plan_form),
    Section("Picks", "Limits", limits_form, workspaces=(*PICKING_WORKSPACES, "Line")),
)
