"""The CRS workspace: three stacks over the coherence and an attribute, raw and smoothed."""

from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from velpick.document.crs.attributes import ATTRIBUTES
from velpick.document.crs.model import CrsModel
from velpick.document.crs.results import export_sections, replaced_files, use_as_guide
from velpick.document.crs.view_state import LAYOUTS, CrsViewState
from velpick.document.workbench import Workbench
from velpick.gui.crs import forms, status_text
from velpick.gui.crs.views import AttributeView, CoherenceView, SmoothedStackView, StackView
from velpick.gui.plot.workspace import Workspace
from velpick.gui.widgets.basics import label, listen, push_button, tip
from velpick.gui.widgets.fields import Binding, CheckField, ChoiceField
from velpick.gui.widgets.questions import Role, ask, beside

# The left plot of a row is wider by its time axis, so that the three areas are equal.
_AXIS_SHARE = 53


class CrsWorkspace(Workspace):
    """The workspace that searches, smooths and shows the CRS attributes."""

    uses_measure = False

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.model = model = CrsModel(bench)
        self.view_state = view_state = CrsViewState(model)
        self.cmp_stack = StackView(
            view_state,
            "CMP stack",
            lambda: model.last_search.cmp_stack if model.last_search else None,
            time_axis=True,
        )
        self.raw_stack = StackView(
            view_state,
            "CRS stack, raw",
            lambda: model.last_search.stack if model.last_search else None,
        )
        self.stack, self.coherence = SmoothedStackView(view_state), CoherenceView(view_state)
        self.raw, self.smoothed = (AttributeView(view_state, raw=raw) for raw in (True, False))
        self._stacks = _row(self.cmp_stack, self.raw_stack, self.stack)
        self._attributes = _row(self.coherence, self.raw, self.smoothed)
        self._plots = self.split("crs", (self._stacks, 1), (self._attributes, 1), down=True)
        self.message = label(wrap=True)
        self.message.setContentsMargins(8, 0, 8, 4)

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self._bar())
        column.addWidget(self.message)
        column.addWidget(self._plots, 1)
        self._column = column
        self.sections = {
            "CRS line": forms.line_form(view_state),
            "CRS smoothing": forms.smoothing_form(model),
            "CRS search": forms.search_form(model),
        }
        listen(self, view_state.changed, self._refresh)
        # The status bar follows the cursor, which does not change along a row.
        listen(self, view_state.spot.changed, bench.focus.cursor.changed.emit)
        self._refresh()

    def request_results(self) -> None:
        self.model.request_results()

    def stop_work(self) -> None:
        # An outlook that arrived later could start a search that nobody is looking at.
        self.model.estimate.ask(None)
        self.bench.notices.clear("crs")

    def readout(self) -> str:
        return status_text.readout(self.view_state)

    def make_guide(self) -> None:
        """Make the smoothed stacking velocities the guide for picking."""
        use_as_guide(self.bench, self.model.finished())

    def export(self) -> None:
        """Ask for a folder, and write the sections there."""
        sections, title = self.model.finished(), "Export the CRS sections"
        start = beside(self.bench.document, "").parent
        if not (name := QFileDialog.getExistingDirectory(self, title, str(start))):
            return
        folder, answers = Path(name), {"Cancel": Role.RejectRole, "Replace": Role.DestructiveRole}
        there = replaced_files(folder)
        question = f"{folder} already holds {', '.join(there)}. Replace them?"
        if not there or ask(self, title, question, answers) == "Replace":
            export_sections(self.bench, sections, folder)

    def _bar(self) -> QHBoxLayout:
        view_state, notices = self.view_state, self.bench.notices

        def bound(name: str) -> Binding[Any]:
            return Binding(
                notices, partial(view_state.choice, name), partial(view_state.choose, name)
            )

        labels = {name: attribute.label for name, attribute in ATTRIBUTES.items()}
        attribute = ChoiceField(bound("attribute"), lambda: labels)
        layout = ChoiceField(bound("layout"), lambda: LAYOUTS)
        for name, choice in (("Attribute", attribute), ("Sections", layout)):
            choice.setAccessibleName(name)
            choice.setSizeAdjustPolicy(choice.SizeAdjustPolicy.AdjustToContents)
        masked = CheckField(bound("masked"), "Mask by coherence")
        masked.setToolTip(tip("Hide attributes where the raw coherence is below the threshold."))
        self._search = push_button(
            "Search", notices, self.model.start, "Search for the attributes (Ctrl+R)"
        )
        self._guide = push_button(
            "Use as guide",
            notices,
            self.make_guide,
            "Draw the smoothed stacking velocity of the coherent events as the guide for picking.",
        )
        self._export = push_button(
            "Export sections…", notices, self.export, "Write the sections to a folder, as SEG-Y."
        )
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 4, 8, 4)
        bar.setSpacing(8)
        for widget in (self._search, layout, attribute, masked):
            bar.addWidget(widget)
        bar.addStretch()
        bar.addWidget(self._guide)
        bar.addWidget(self._export)
        for field in (attribute, layout, masked):
            listen(self, view_state.changed, field.refresh)
        return bar

    def _refresh(self) -> None:
        model, layout = self.model, self.view_state.choice("layout")
        empty, (text, role) = model.last_search is None, status_text.state(model)
        self.message.setText(text)
        if role != self.message.property("role") and (style := self.style()) is not None:
            self.message.setProperty("role", role)
            style.polish(self.message)
        flags = Qt.AlignmentFlag
        self.message.setAlignment(flags.AlignCenter if empty else flags.AlignLeft)
        margin = 140 if empty else 8
        self.message.setContentsMargins(margin, 0, margin, 4)
        self._column.setStretchFactor(self.message, int(empty))
        self._plots.setHidden(empty)
        self._stacks.setHidden(layout == "attributes")
        self._attributes.setHidden(layout == "stacks")
        under_way = model.searching and model.search.request == model.order
        wanted = (empty or model.outdated) and not under_way and model.estimate.problem is None
        self._search.setEnabled(wanted)
        self._search.setDefault(wanted)
        for button in (self._guide, self._export):
            button.setEnabled(model.stacked is not None)
        if model.ready is not None or model.estimate.problem is not None:
            notes = model.ready.plan.notes if model.ready else ()
            self.bench.notices.warn("crs", notes)


def _row(*plots: QWidget) -> QWidget:
    row = QWidget()
    line = QHBoxLayout(row)
    line.setContentsMargins(0, 0, 0, 0)
    line.setSpacing(0)
    for plot in plots:
        plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        line.addWidget(plot, 400 + _AXIS_SHARE * (plot is plots[0]))
    return row
