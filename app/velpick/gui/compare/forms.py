"""The dock's forms for a comparison, for its current panel, and for a synthetic model."""

from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QTabBar, QWidget

from velpick.core.units import COUNT, LENGTH, METRIC, TIME
from velpick.document.compare.arrangement import FEWEST_PANELS, INPUTS, MOST_PANELS, OWN_FUNCTIONS
from velpick.document.compare.model import CompareModel
from velpick.document.compare.model_variants import SyntheticModelEditor
from velpick.gui.widgets.basics import listen, tip, tool_button
from velpick.gui.widgets.fields import Binding, ChoiceField
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.measure_button import MeasureButton
from velpick.gui.widgets.scan_form import ParameterForm


def _bound(comparison: CompareModel, name: str) -> tuple[Get, Set]:
    return (
        lambda: getattr(comparison.arrangement, name),
        lambda value: comparison.arrange(**{name: value}),
    )


def comparison_form(comparison: CompareModel) -> QWidget:
    """The form for the presets, and for what is shown beside the panels."""
    notices = comparison.bench.notices
    form = Form(notices, comparison.bench.display_units, comparison.changed)
    binding: Binding[Any] = Binding(notices, lambda: comparison.preset, comparison.use_preset)
    preset = form.wide(ChoiceField(binding, lambda: {title: title for title in comparison.presets}))
    preset.setAccessibleName("Preset")
    preset.setPlaceholderText("Choose a preset…")
    preset.setToolTip(tip("Presets: the panels that each paper compares."))
    listen(preset, comparison.changed, preset.refresh)
    form.choice(
        "NMO with",
        OWN_FUNCTIONS,
        *_bound(comparison, "own"),
        "Show the function that each panel gives, and the gather corrected with it. Automatic "
        "picks keep to one trend; best velocities follow every strong peak, multiples too.",
    )
    form.check("Show the gather", *_bound(comparison, "gather"))
    form.check(
        "Share levels",
        *_bound(comparison, "shared_levels"),
        "One colour scale for all panels whose values are of one kind.",
    )
    if comparison.is_synthetic:
        form.check(
            "Show the truth",
            *_bound(comparison, "truth"),
            "The true primaries as red crosses, and each panel's errors.",
        )
    return form


class _PanelChooser(QWidget):
    """Tabs that choose the current panel, with buttons that add and remove one."""

    def __init__(self, comparison: CompareModel) -> None:
        super().__init__()
        self._comparison, self._tabs = comparison, QTabBar()
        self._tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tabs.setUsesScrollButtons(False)
        self._tabs.setStyleSheet("QTabBar::tab { padding: 3px 7px; }")
        self._tabs.tabBarClicked.connect(lambda place: comparison.arrange(max(place, 0)))
        self._add = tool_button("Add", comparison.add_panel, "Add a panel")
        self._remove = tool_button("Remove", comparison.remove_panel, "Remove this panel")
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(0)
        line.addWidget(self._tabs)
        line.addStretch()
        for button in (self._add, self._remove):
            button.setStyleSheet("padding: 2px;")
            line.addWidget(button)
        listen(self, comparison.changed, self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        count = len(self._comparison.panels)
        while self._tabs.count() < count:
            self._tabs.addTab(str(self._tabs.count() + 1))
        while self._tabs.count() > count:
            self._tabs.removeTab(count)
        self._tabs.setCurrentIndex(self._comparison.current)
        self._add.setEnabled(count < MOST_PANELS)
        self._remove.setEnabled(count > FEWEST_PANELS)


def panel_form(comparison: CompareModel) -> QWidget:
    """The form for the current panel's measure, parameters and input."""
    notices = comparison.bench.notices
    form = Form(notices, comparison.bench.display_units, comparison.changed)
    form.wide(_PanelChooser(comparison))
    measure = form.wide(
        MeasureButton(lambda: comparison.spec.choice.name, comparison.choose_measure)
    )
    measure.setAccessibleName("Panel's measure")
    measure.setMinimumWidth(100)
    listen(measure, comparison.changed, measure.refresh)
    form.note(lambda: comparison.spec.measure.advice)
    form.wide(
        ParameterForm(
            notices,
            comparison.changed,
            lambda: comparison.spec.choice,
            lambda choice: comparison.change_panel(choice=choice),
        )
    )
    form.choice(
        "Input",
        INPUTS,
        lambda: comparison.spec.input,
        lambda chosen: comparison.change_panel(input=chosen),
        "Raw is the gather as recorded, without gain, filters, mutes or kills. Every second trace "
        "is of the conditioned gather.",
    )
    return form


def model_form(variation: SyntheticModelEditor, comparison: CompareModel) -> QWidget:
    """The form for a synthetic model's noise, statics and spread."""
    notices = comparison.bench.notices
    # A model is described in metres, whatever unit its survey is shown in.
    form = Form(notices, METRIC)

    def bound(name: str) -> tuple[Get, Set]:
        return lambda: getattr(variation.info, name), partial(variation.change, name)

    def draw_again() -> None:
        with notices.refusing():
            variation.draw_again()

    example = variation.info.example
    form.note(lambda: variation.info.description).setToolTip(tip(example.paper if example else ""))
    form.number("Noise", *bound("noise"), unit="rms", tip="Beside events of amplitude 1.")
    form.number("Statics", *bound("statics"), TIME, tip="The rms of the traces' shifts.")
    form.number("Far offset", *bound("spread"), LENGTH, tip="The length of the spread.")
    form.number("Seed", *bound("seed"), COUNT, tip="Which noise and statics are drawn.")
    again = QPushButton("Draw again")
    again.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    again.clicked.connect(lambda: draw_again())
    form.row("", again, "", "The next seed: other noise and statics of the same size.")
    return form
