"""The list of the dock's shared sections. To add one, write its form and list it here."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtWidgets import QWidget

from velpick.document.workbench import Workbench
from velpick.gui.conditioning.forms import conditioning_form, ranges_form, supergather_form
from velpick.gui.conditioning.modes import TOP_MUTE
from velpick.gui.conditioning.nmo_form import nmo_form
from velpick.gui.conditioning.tool_form import tool_form
from velpick.gui.line.dock_forms import pick_sets_form, plan_form
from velpick.gui.shell.display_form import display_form
from velpick.gui.widgets.scan_form import limits_form, scan_form


@dataclass(frozen=True)
class Section:
    """A section of the dock: its heading, and the function that builds its form.

    With `workspaces`, it is shown only in those: in the others it would change nothing.
    """

    title: str
    build: Callable[[Workbench], QWidget]
    folded: bool = False
    workspaces: tuple[str, ...] | None = None


SECTIONS = (
    Section("Scan", scan_form, workspaces=("Pick", "Compare", "Filter")),
    Section("Mutes and kills", tool_form, workspaces=TOP_MUTE.workspaces),
    Section("Gain and filter", conditioning_form),
    Section("Display", display_form),
    Section("Pick sets", pick_sets_form),
    Section("Ranges and statics", ranges_form, folded=True),
    Section("Supergather", supergather_form, folded=True),
    Section("Earlier NMO", nmo_form, folded=True),
    Section("Analysis locations", plan_form, folded=True),
    Section("Limits", limits_form, folded=True),
)
