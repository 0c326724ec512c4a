"""The inspector widget: a collapsible heading over seven plots."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from velpick.compute.measures import MEASURES
from velpick.document.base.preferences import prefer
from velpick.document.pick.inspector import MOST_CURVES, InspectorModel
from velpick.document.workbench import Workbench
from velpick.gui.inspector.curves import CoherencePlot, CurveLegend, StatisticPlot
from velpick.gui.inspector.plots import AmplitudePlot, HistogramPlot, SpectrumPlot, WindowPlot
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import ReadoutLabel, listen, tip, tool_button
from velpick.gui.widgets.formatting import with_labels
from velpick.gui.widgets.theme import THEMES, icon

_UNLIMITED = 16_777_215
_USUAL_CAPTION = ": 8888 ms, 88888 m/s, fold 88"


class Inspector(QWidget):
    """The seven plots of an `InspectorModel`. `names` are its two trajectories' captions."""

    def __init__(
        self, bench: Workbench, model: InspectorModel, names: tuple[str, str] = ("A", "B (pinned)")
    ) -> None:
        super().__init__()
        self._bench, self._model, self._names = bench, model, names
        self._in_figure = False
        self._fold = tool_button("Inspector", self._toggle, "Fold or unfold the inspector (I)")
        self._fold.setObjectName("section")
        self._fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.captions = (ReadoutLabel(), ReadoutLabel())
        self._chooser = tool_button("Curves…", self._choose, "Choose the measures drawn as curves")
        self.legend = CurveLegend(bench, model)
        heading = QHBoxLayout()
        heading.setContentsMargins(6, 0, 4, 0)
        heading.setSpacing(10)
        heading.addWidget(self._fold)
        heading.addWidget(self.captions[0], 10)
        heading.addWidget(self.captions[1], 11)
        heading.addWidget(self.legend)
        heading.addWidget(self._chooser)

        self.flattened = WindowPlot(bench, model)
        self.amplitudes, self.histogram = AmplitudePlot(bench, model), HistogramPlot(bench, model)
        self.coherence, self.spectrum = CoherencePlot(bench, model), SpectrumPlot(bench, model)
        self.kurtosis = StatisticPlot(bench, model, "kurtosis")
        self.skewness = StatisticPlot(bench, model, "skewness")
        self._plots = QWidget()
        row = QHBoxLayout(self._plots)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for plot, share in (
            (self.flattened, 9),
            (self.amplitudes, 14),
            (self.histogram, 9),
            (self.coherence, 19),
            (self.kurtosis, 16),
            (self.skewness, 19),
            (self.spectrum, 12),
        ):
            row.addWidget(plot, share)

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(heading)
        column.addWidget(self._plots, 1)
        listen(self, bench.preferences.changed, self._restyle)
        for event in (model.a.changed, model.b.changed, bench.focus.held.changed):
            listen(self, event, self._caption)
        self._restyle()

    def set_in_figure(self, in_figure: bool) -> None:
        """Draw for a saved figure, without the hints about keys, or not."""
        self._in_figure = in_figure
        self._caption()

    def _toggle(self) -> None:
        preferences = self._bench.preferences
        prefer(preferences, show_inspector=not preferences.value.show_inspector)

    def _restyle(self) -> None:
        shown = self._bench.preferences.value.show_inspector
        self._plots.setVisible(shown)
        self._chooser.setVisible(shown)
        self._fold.setIcon(icon("down" if shown else "right"))
        self.setMaximumHeight(_UNLIMITED if shown else self._fold.sizeHint().height())
        self._caption()

    def _caption(self) -> None:
        bench, model = self._bench, self._model
        theme = THEMES[bench.preferences.value.theme]
        held = bench.focus.held.value is not None
        keys = "Enter picks A; Space releases it." if held else "Space holds A; B pins it."
        hints = ("", "") if self._in_figure else ("Point at a panel.", keys)
        # A failure, such as that of a user's measure, needs the whole line.
        has_failed = model.a.problem is not None
        self.captions[1].setHidden(has_failed)
        self.legend.setHidden(has_failed or not bench.preferences.value.show_inspector)
        names = (self._names[0] + (" (held)" if held else ""), self._names[1])
        for label, result, name, colour, hint in zip(
            self.captions, (model.a, model.b), names, (theme.a, theme.b), hints, strict=True
        ):
            if result.answered is None or result.value is None:
                text = with_labels(result.problem or hint)
                label.show_text(text, theme.danger if result.problem else theme.faint)
                label.setMinimumWidth(
                    0 if result.problem else label.fontMetrics().horizontalAdvance(text)
                )
            else:
                where = formatting.trajectory(result.answered.along.trajectory, bench.display_units)
                label.show_text(f"{name}: {where}, fold {result.value.fold}", colour)
                usual = (
                    name
                    + _USUAL_CAPTION
                    + ", η -0.888" * bool(result.answered.along.trajectory.eta)
                )
                label.setMinimumWidth(label.fontMetrics().horizontalAdvance(usual))
            label.setToolTip(tip(label.text) if result.problem else "")

    def _choose(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        drawn = [choice.name for choice in self._model.choices]
        for measure in MEASURES.values():
            action = QAction(measure.label, menu)
            action.setCheckable(True)
            action.setChecked(measure.name in drawn)
            # The panel's own measure is always drawn.
            room = measure.name in drawn or len(drawn) < MOST_CURVES
            action.setEnabled(room and measure.name != drawn[0])
            action.toggled.connect(partial(self._switch, measure.name))
            menu.addAction(action)
        menu.popup(self._chooser.mapToGlobal(self._chooser.rect().bottomLeft()))

    def _switch(self, name: str, on: bool) -> None:
        preferences = self._bench.preferences
        others = tuple(each for each in preferences.value.curve_measures if each != name)
        prefer(preferences, curve_measures=(*others, name) if on else others)
