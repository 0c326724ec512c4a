"""Colours, icons and the style sheet."""

from dataclasses import asdict, dataclass
from importlib.resources import files
from pathlib import Path
from string import Template

from PyQt6.QtGui import QColor, QIcon, QPalette
from PyQt6.QtWidgets import QApplication

_RESOURCES = Path(str(files("velpick_resources")))


@dataclass(frozen=True)
class Theme:
    """The colours of the window, dark or light.

    `a` and `b` are the two trajectories in plots with the theme's own background.
    """

    window: str
    base: str
    control: str
    hover: str
    selected: str
    border: str
    text: str
    muted: str
    faint: str
    accent: str
    link: str
    warning: str
    warning_fill: str
    danger: str
    danger_fill: str
    a: str
    b: str
    series: tuple[str, ...]


THEMES = {
    "dark": Theme(
        window="#22262d",
        base="#181b20",
        control="#2c313a",
        hover="#343a45",
        selected="#25405f",
        border="#3b424e",
        text="#e3e7ed",
        muted="#a3acb9",
        faint="#6b7482",
        accent="#2f7fe0",
        link="#6fb1ff",
        warning="#e8b339",
        warning_fill="#3a3423",
        danger="#ff6b6b",
        danger_fill="#432a2e",
        a="#ff9f2e",
        b="#3cc8f5",
        series=("#6fb1ff", "#ff9f2e", "#5fd38d", "#ff7ab8", "#b79cff", "#e3d35a"),
    ),
    "light": Theme(
        window="#eef0f4",
        base="#ffffff",
        control="#ffffff",
        hover="#dfe3ea",
        selected="#d3e4fa",
        border="#c9cfd8",
        text="#1d232b",
        muted="#56606e",
        faint="#97a0ad",
        accent="#1f6fd0",
        link="#1a5fb4",
        warning="#a36a00",
        warning_fill="#fcf1d3",
        danger="#c62828",
        danger_fill="#fbe1e1",
        a="#dd6b00",
        b="#0787b8",
        series=("#1f6fd0", "#dd6b00", "#1c8a4a", "#c4337f", "#6f4fd0", "#8a7a00"),
    ),
}


class OverlayColour:
    """The colours of lines and markers over data, which are the same in both themes."""

    PICK = "#ffffff"
    SELECTED = "#ffe14d"
    AUTOMATIC = "#7dffb0"
    PICKED_HYPERBOLA = "#19c964"
    DIX = "#ff8ad8"
    GUIDE = "#4de3ff"
    CRS = "#ff5230"
    SELECTED_PICK = "#ff3d81"
    NEIGHBOURS = ("#8fc7ff", "#ffc08a", "#c9b3ff", "#d5dbe3")
    HORIZONS = ("#b6ff3d", "#35f0ff", "#ff7ae0", "#ffb01f", "#ff7a59")
    WELL = "#ffd9a0"
    GRID = "#aab2bf"
    MUTE = "#ff4d6d"
    BAD = "#ff3b30"
    A = "#ff9214"
    B = "#17bdf5"
    TRUTH = "#ff2d55"
    OUTLINE = "#101216"


def icon(name: str) -> QIcon:
    """The icon of this name, from the resources."""
    return QIcon(str(_RESOURCES / "icons" / f"{name}.svg"))


def apply_theme(theme: Theme) -> None:
    """Set the application's palette and style sheet, unless it has them already."""
    application: object = QApplication.instance()
    assert isinstance(application, QApplication)
    template = Template((_RESOURCES / "style.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(theme), icons=(_RESOURCES / "icons").as_posix())
    if application.styleSheet() == sheet:
        return
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.control), QColor(theme.window))
    for roles, colour in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), theme.text),
        ((role.Base, role.ToolTipBase), theme.base),
        ((role.AlternateBase,), theme.window),
        ((role.Highlight,), theme.accent),
        ((role.HighlightedText,), "#ffffff"),
        ((role.PlaceholderText,), theme.faint),
        ((role.Link,), theme.link),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    application.setPalette(palette)
    application.setStyleSheet(sheet)
