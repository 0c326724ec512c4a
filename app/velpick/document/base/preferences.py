"""Display preferences, which belong to the user and not to a project."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args, get_type_hints

from velpick.document.base.signals import Observable

_MOST_RECENT_FILES = 8

LIMITS = {
    "gain": (-24.0, 24.0),
    "percentile": (90.0, 100.0),
    "figure_width": (40.0, 1200.0),
    "figure_height": (40.0, 1200.0),
    "figure_resolution": (50.0, 1200.0),
}


@dataclass(frozen=True)
class Preferences:
    """The user's display choices, recent files and window layout.

    `gain` (dB) is for display alone. Panel colours end by twice `percentile` of the visible cells.
    A figure's size is in millimetres, or None for that on screen, and its resolution in dpi.

    `layout` holds the places of the window's parts, each as "name=state".
    """

    theme: Literal["dark", "light"] = "dark"
    gather_style: Literal["density", "wiggle", "both"] = "density"
    gather_colours: Literal["grey", "red-white-blue"] = "grey"
    gain: float = 0.0
    panel_style: Literal["colour", "contours", "wiggles"] = "colour"
    panel_colours: Literal["viridis", "magma", "rainbow", "grey"] = "viridis"
    percentile: float = 99.7
    normalise_times: bool = False
    snap: bool = True
    show_inspector: bool = True
    show_stack: bool = True
    show_dix: bool = True
    show_hyperbolas: bool = True
    show_neighbours: bool = True
    show_multiples: bool = False
    show_crs: bool = True
    show_grid: bool = False
    show_percentages: bool = False
    show_eta: bool = False
    figure_width: float | None = None
    figure_height: float | None = None
    figure_resolution: float = 192.0
    light_figures: bool = True
    curve_measures: tuple[str, ...] = ("semblance", "trimmed_semblance", "ab")
    recent: tuple[str, ...] = ()
    layout: tuple[str, ...] = ()

    @property
    def places(self) -> dict[str, str]:
        """`layout` as a saved state for each name."""
        return {name: state for name, _, state in (entry.partition("=") for entry in self.layout)}


def preference_options(name: str) -> dict[str, str]:
    """The values that a preference can take, each its own label."""
    return {value: value for value in get_args(get_type_hints(Preferences)[name])}


def prefer(preferences: Observable[Preferences], **changes: Any) -> None:
    """Change fields of the preferences."""
    preferences.set(replace(preferences.value, **changes))


def add_recent(preferences: Observable[Preferences], paths: Iterable[Path]) -> None:
    """Put these files at the top of the list of recent ones."""
    recent = dict.fromkeys([*map(str, paths), *preferences.value.recent])
    prefer(preferences, recent=tuple(recent)[:_MOST_RECENT_FILES])
