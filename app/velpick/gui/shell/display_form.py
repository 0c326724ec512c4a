"""The dock's forms for how gathers and panels are drawn. None of it changes the analysis."""

from functools import partial
from typing import Any

from PyQt6.QtWidgets import QWidget

from velpick.document.base.preferences import LIMITS, Preferences, prefer, preference_options
from velpick.document.base.signals import Observable
from velpick.document.base.zoom import Span
from velpick.document.workbench import Workbench
from velpick.gui.widgets.form import Form, Get, Set


def bind_preference(preferences: Observable[Preferences], name: str) -> tuple[Get, Set]:
    """How a row of a form reads and changes one preference."""

    def change(value: Any) -> None:
        prefer(preferences, **{name: value})

    return lambda: getattr(preferences.value, name), change


def trace_display_form(bench: Workbench) -> QWidget:
    """The form for the style, colours and gain of gathers and stacks."""
    preferences, bound = bench.preferences, partial(bind_preference, bench.preferences)
    form = Form(bench.notices, bench.display_units, preferences.changed)
    for label, name in (("Gather", "gather_style"), ("Gather colours", "gather_colours")):
        form.choice(label, preference_options(name), *bound(name))
    gain = form.slider(
        "Display gain", *bound("gain"), LIMITS["gain"], 1, "It does not change the analysis."
    )
    form.show_value(gain, lambda: f"{preferences.value.gain:+z.0f} dB", "+24 dB")
    return form


def field_display_form(bench: Workbench) -> QWidget:
    """The form for the colours of velocity fields and attributes, which are those of panels."""
    form, name = (
        Form(bench.notices, bench.display_units, bench.preferences.changed),
        "panel_colours",
    )
    form.choice("Colour map", preference_options(name), *bind_preference(bench.preferences, name))
    return form


def panel_display_form(bench: Workbench) -> QWidget:
    """The form for the style, colours and colour limits of velocity panels."""
    preferences, limits = bench.preferences, bench.focus.colour_limits
    bound = partial(bind_preference, preferences)
    form = Form(bench.notices, bench.display_units, preferences.changed, limits.changed)
    for label, name in (("Panel", "panel_style"), ("Panel colours", "panel_colours")):
        form.choice(label, preference_options(name), *bound(name))
    limit = form.slider(
        "Colour limit",
        *bound("percentile"),
        LIMITS["percentile"],
        0.1,
        "The colours end at the highest visible peak, or at twice this percentile of the cells.",
    )
    form.show_value(limit, lambda: f"{preferences.value.percentile:g} %", "99.9 %")
    form.on_refresh(lambda: limit.setEnabled(not limits.is_locked))

    def kind() -> tuple[str, bool]:
        return (
            limits.measure or bench.project.analysis.measure.name,
            preferences.value.normalise_times,
        )

    def ends() -> Span:
        low, high = limits.current(kind())
        return float(f"{low:.3g}"), float(f"{high:.3g}")

    hint = "The values at the ends of the colour bar. Typing one locks them."
    form.span("Colours", ends, lambda span: limits.type_in(kind(), span), tip=hint)
    form.check(
        "Lock the colours",
        lambda: limits.is_locked,
        limits.lock,
        "Keep each measure's limits at every location and zoom, so that panels can be compared.",
    )
    form.check(
        "Normalise each time",
        *bound("normalise_times"),
        "Scale every row of the panel to its own peak, so that weak events show.",
    )
    return form
