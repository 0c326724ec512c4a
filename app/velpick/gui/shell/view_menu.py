"""The View menu's switches for overlays and themes, and its keys for the look of traces."""

from functools import partial

from velpick.document.base.notices import Notices
from velpick.document.base.preferences import LIMITS, Preferences, prefer, preference_options
from velpick.document.base.signals import Observable
from velpick.gui.widgets.menus import Menus, add_switch
from velpick.gui.widgets.theme import THEMES

_GAIN_STEP = 3.0


def add_trace_keys(menus: Menus, preferences: Observable[Preferences], notices: Notices) -> None:
    """Add the actions that change the display gain and the style of traces."""

    def amplify(decibels: float) -> None:
        low, high = LIMITS["gain"]
        prefer(preferences, gain=min(max(preferences.value.gain + decibels, low), high))
        notices.say(f"Display gain {preferences.value.gain:+z.0f} dB.")

    def next_style() -> None:
        styles = list(preference_options("gather_style"))
        place = styles.index(preferences.value.gather_style) + 1
        prefer(preferences, gather_style=styles[place % len(styles)])

    menus.add("View/Traces", "More display gain", partial(amplify, _GAIN_STEP), ("+", "="))
    menus.add("View/Traces", "Less display gain", partial(amplify, -_GAIN_STEP), "-")
    menus.add("View/Traces", "Density, wiggles or both", next_style, "W")


def add_overlay_switches(menus: Menus, preferences: Observable[Preferences]) -> None:
    """Add the switches for the optional views, and for what is drawn over the data."""
    add_switch(menus, "View", "Inspector", preferences, "show_inspector", "I")
    add_switch(menus, "View", "Stack of nearby gathers", preferences, "show_stack")
    add_switch(
        menus, "View", "Percentage stacks beside the panel", preferences, "show_percentages", "P"
    )
    menus.separate("View")
    path = "View/Overlays"
    add_switch(menus, path, "Interval velocities", preferences, "show_dix")
    add_switch(menus, path, "Picked hyperbolas", preferences, "show_hyperbolas")
    add_switch(menus, path, "Neighbouring functions", preferences, "show_neighbours")
    add_switch(menus, path, "Predicted multiples", preferences, "show_multiples")
    add_switch(menus, path, "Grid", preferences, "show_grid", "G")


def add_themes(menus: Menus, preferences: Observable[Preferences]) -> None:
    """Add an action for each theme."""

    def is_current(name: str) -> bool:
        return preferences.value.theme == name

    for name in THEMES:
        choose = partial(prefer, preferences, theme=name)
        menus.add(
            "View/Theme", f"{name.capitalize()} theme", choose, checked=partial(is_current, name)
        )
