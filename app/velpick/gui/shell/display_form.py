"""The dock's form for how gathers and panels are drawn. None of it changes the analysis."""

from typing import Any, get_args, get_type_hints

from PyQt6.QtWidgets import QWidget

from velpick.document.base.preferences import LIMITS, Preferences, prefer
from velpick.document.workbench import Workbench
from velpick.gui.widgets.form import Form, Get, Set


def preference_options(name: str) -> dict[str, str]:
    """The values that a preference can take, each its own label."""
    return {value: value for value in get_args(get_type_hints(Preferences)[name])}


def display_form(bench: Workbench) -> QWidget:
    """The form for the styles, colours and gain of the display."""
    preferences = bench.preferences
    form = Form(bench.notices, bench.display_units, preferences.changed)

    def bound(name: str) -> tuple[Get, Set]:
        def change(value: Any) -> None:
            prefer(preferences, **{name: value})

        return lambda: getattr(preferences.value, name), change

    def choice(label: str, name: str) -> None:
        form.choice(label, preference_options(name), *bound(name))

    choice("Gather", "gather_style")
    choice("Gather colours", "gather_colours")
    gain = form.slider(
        "Display gain", *bound("gain"), LIMITS["gain"], 1, "It does not change the analysis."
    )
    form.show_value(gain, lambda: f"{preferences.value.gain:+z.0f} dB", "+24 dB")
    choice("Panel", "panel_style")
    choice("Panel colours", "panel_colours")
    limit = form.slider(
        "Colour limit",
        *bound("percentile"),
        LIMITS["percentile"],
        0.1,
        "The colours end at this percentile of the visible cells, from 90 to 100.",
    )
    form.show_value(limit, lambda: f"{preferences.value.percentile:g} %", "99.9 %")
    form.check(
        "Normalise each time",
        *bound("normalise_times"),
        "Scale every row of the panel to its own peak, so that weak events show.",
    )
    return form
