"""The View menu's switches for overlays and themes."""

from functools import partial

from velpick.document.base.preferences import Preferences, prefer
from velpick.document.base.signals import Observable
from velpick.gui.widgets.menus import Menus, add_switch
from velpick.gui.widgets.theme import THEMES


def add_overlay_switches(menus: Menus, preferences: Observable[Preferences]) -> None:
    """Add the switches for the inspector and for what is drawn over the data."""
    add_switch(menus, "View", "Inspector", preferences, "show_inspector", "I")
    add_switch(menus, "View", "Interval velocities", preferences, "show_dix")
    add_switch(menus, "View", "Picked hyperbolas", preferences, "show_hyperbolas")
    add_switch(menus, "View", "Neighbouring functions", preferences, "show_neighbours")


def add_themes(menus: Menus, preferences: Observable[Preferences]) -> None:
    """Add an action for each theme."""

    def is_current(name: str) -> bool:
        return preferences.value.theme == name

    menus.separate("View")
    for name in THEMES:
        choose = partial(prefer, preferences, theme=name)
        menus.add("View", f"{name.capitalize()} theme", choose, checked=partial(is_current, name))
