"""The Help menu: the list of gestures and keys, and About."""

import html
import re

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QDialog, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

from velpick.core.version import __version__
from velpick.gui.widgets.menus import Menus

_MOUSE = {
    "Move over a panel": "The hyperbola and the inspector follow; a ring shows where a click snaps",
    "Click a panel": "Add a pick, or replace one within half a period. Shift inverts snapping",
    "Click a pick, drag it": "Select it, move it. Neither snaps",
    "Shift+drag a panel": "Select several picks",
    "Right-click a pick": "Remove it",
    "Drag the gather": "Fit a hyperbola: near the apex moves it, further out bends it",
    "Drag a trajectory's far end": "While eta is on show (E), change its eta",
    "Click Eta or Map, drag it": "Give the selected pick that eta; on Map, that velocity too",
    "With the fence tool": "A drag moves the line, or one of its nodes",
    "With a mute tool": "A click adds a node, a drag draws a line or moves a node",
    "With the kill tool": "A click kills or revives a trace, a drag several",
    "With the dip tool": "Drag along the noise to reject its dip",
    "Drag a fan's edge or apex": "Change the range of dips, move the fan",
    "Right-click a node or a fan": "Remove it",
    "Drag the amplitude spectrum": "Move the nearer corner of the band-pass",
    "Click a strip in Scans": "Pick that time at the strip's velocity",
    "Click an inspector curve": "Hold A at that velocity",
    "Click a heading in Compare": "Show that panel's settings; its arrow opens its menu",
    "Click the location strip": "Go there. Hover for why it is suspect; the wheel zooms the strip",
    "Click a stack or a map": "Go to that location. In Line, a double click opens it for picking",
    "Click a pick in Line, Shift+drag": "Select it, draw a lasso round several",
    "Drag a pick in Line": "Up or down moves the selected picks; sideways changes their velocity",
    "Drag sideways in Line": "Change the velocity at that location and time",
    "With the horizon tool": "A click tracks to there, or with Shift runs straight",
    "Right-click a horizon": "With its tool, cut it off from there to the nearer end",
    "Click a CRS section": "Go to that location. The outline is the smoothing window",
    "Wheel, Ctrl+wheel": "Zoom time, zoom sideways",
    "Middle drag, Alt+drag": "Pan",
    "Two fingers, a pinch": "On a trackpad: pan, zoom",
}

_ABOUT = (
    f"velpick {__version__}\n\nSeismic velocity analysis.\n\nFree software under the GNU General "
    "Public License, version 3 or later, with no warranty."
)


def add_help_menu(menus: Menus, parent: QWidget) -> None:
    """Add the Help menu's actions."""
    menus.add("Help", "Gestures and keys", lambda: _show_gestures(menus, parent), "F1")
    menus.add("Help", "About velpick", lambda: QMessageBox.about(parent, "About velpick", _ABOUT))


def _show_gestures(menus: Menus, parent: QWidget) -> None:
    keys = {
        " or ".join(dict.fromkeys(map(_native, action.shortcuts()))): text.rstrip("…")
        for text, action in menus.actions.items()
        if action.shortcuts()
    }
    mouse = {_with_native_keys(name): _with_native_keys(effect) for name, effect in _MOUSE.items()}
    browser = QTextBrowser()
    browser.setHtml(_table("Mouse", mouse) + _table("Keys", keys))
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Gestures and keys")
    QVBoxLayout(dialog).addWidget(browser)
    dialog.resize(760, 640)
    dialog.show()


def _native(keys: QKeySequence) -> str:
    return keys.toString(QKeySequence.SequenceFormat.NativeText)


def _with_native_keys(text: str) -> str:
    """The text with this system's names for the modifier keys, such as ⌘ for Ctrl."""

    def name(found: re.Match[str]) -> str:
        return _native(QKeySequence(f"{found[0]}+A")).removesuffix("A").removesuffix("+")

    return re.sub(r"\b(Ctrl|Shift|Alt)\b", name, text)


def _table(title: str, rows: dict[str, str]) -> str:
    cells = "".join(
        f"<tr><td width='215'><b>{html.escape(gesture)}</b></td><td>{html.escape(effect)}</td></tr>"
        for gesture, effect in rows.items()
    )
    return f"<h3>{title}</h3><table cellspacing='0' cellpadding='3'>{cells}</table>"
