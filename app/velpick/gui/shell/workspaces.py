"""The registry of workspaces.

To add one, give it a folder with a `workspace.py` and a `menu.py` that has `add_menus`, and list
it below. Every `menu.py` is loaded when data opens, so it imports its workspace only inside its
actions. A workspace is loaded when it is first shown, which keeps the launch quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from velpick.gui.plot.workspace import Workspace, WorkspaceHost
    from velpick.gui.widgets.menus import Menus


class WorkspaceEntry(NamedTuple):
    """Where a workspace's code lies."""

    folder: str
    class_name: str
    menus_first: bool = False
    """Whether its actions stand above those of the other workspaces."""


WORKSPACES = {
    "Pick": WorkspaceEntry("pick", "PickWorkspace", menus_first=True),
    "Compare": WorkspaceEntry("compare", "CompareWorkspace"),
    "Filter": WorkspaceEntry("conditioning", "FilterWorkspace", menus_first=True),
    "Scans": WorkspaceEntry("scans", "ScansWorkspace"),
    "Line": WorkspaceEntry("line", "LineWorkspace"),
    "CRS": WorkspaceEntry("crs", "CrsWorkspace"),
}
"""By name, in the order of the tabs. Projects store these names."""


def workspace_class(name: str) -> "type[Workspace]":
    """Import the class of the workspace of this name."""
    entry = WORKSPACES[name]
    module = import_module(f"velpick.gui.{entry.folder}.workspace")
    found: type[Workspace] = getattr(module, entry.class_name)
    return found


def add_workspace_menus(menus: "Menus", host: "WorkspaceHost") -> None:
    """Have every workspace add its actions to the menu bar, and the statics, which have none."""

    def add(*folders: str) -> None:
        for folder in folders:
            import_module(f"velpick.gui.{folder}.menu").add_menus(menus, host)

    add(*(entry.folder for entry in WORKSPACES.values() if entry.menus_first), "statics")
    menus.separate("Tools")
    add(*(entry.folder for entry in WORKSPACES.values() if not entry.menus_first))
