"""The workspaces. To add one, write its class in a module here and list it below."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from velpick.gui.workspaces.workspace import Workspace

# Each is loaded when it is first shown, which keeps the launch quick.
WORKSPACES = {
    "Pick": ("pick", "PickWorkspace"),
    "Compare": ("compare.workspace", "CompareWorkspace"),
    "Filter": ("filter", "FilterWorkspace"),
    "Scans": ("scans", "ScansWorkspace"),
    "Line": ("line", "LineWorkspace"),
    "CRS": ("crs", "CrsWorkspace"),
}


def workspace_class(name: str) -> "type[Workspace]":
    module, attribute = WORKSPACES[name]
    found: type[Workspace] = getattr(import_module(f"{__name__}.{module}"), attribute)
    return found
