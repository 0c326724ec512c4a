"""How the user likes things shown. They belong to the user, not to a project."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Preferences:
    """`gain` (dB) is for display alone. Panel colours end at `percentile` of the visible cells."""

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
    show_dix: bool = True
    show_hyperbolas: bool = True
    show_neighbours: bool = True
    show_multiples: bool = False
    curve_measures: tuple[str, ...] = ("semblance", "trimmed_semblance", "normalised_mean")
    recent: tuple[str, ...] = ()
