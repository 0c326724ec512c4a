"""The workspaces. To add one, write its class in its own folder and list it below."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from velpick.gui.plot.workspace import Workspace

# Each is loaded when it is first shown, which keeps the launch quick.
WORKSPACES = {
    "Pick": ("pick.workspace", "PickWorkspace"),
    "Compare": ("compare.workspace", "CompareWorkspace"),
    "Filter": ("conditioning.workspace", "FilterWorkspace"),
    "Scans": ("scans.workspace", "ScansWorkspace"),
    "Line": ("line.workspace", "LineWorkspace"),
    "CRS": ("crs.workspace", "CrsWorkspace"),
}


def workspace_class(name: str) -> "type[Workspace]":
    module, attribute = WORKSPACES[name]
    found: type[Workspace] = getattr(import_module(f"velpick.gui.{module}"), attribute)
    return found
