"""The toolbar: the location, the measure, the commonest actions and the workspace tabs."""

from dataclasses import replace

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QSizePolicy, QTabBar, QToolBar, QToolButton, QWidget

from velpick.core.conditioning import Conditioning
from velpick.core.location import format_location, parse_location
from velpick.core.settings import declared
from velpick.core.units import COUNT
from velpick.document.workbench import Workbench
from velpick.gui.shell.workspaces import WORKSPACES
from velpick.gui.widgets.basics import label, listen, tip
from velpick.gui.widgets.fields import Binding, NumberField, TextField
from velpick.gui.widgets.measure_button import MeasureButton
from velpick.gui.widgets.menus import Menus
from velpick.gui.widgets.theme import icon


class Toolbar(QToolBar):
    """The toolbar of an open survey. Its buttons are the menus' own actions."""

    def __init__(self, bench: Workbench, menus: Menus) -> None:
        super().__init__("Toolbar")
        self._bench = bench
        self.setObjectName("toolbar")
        self.setMovable(False)
        self.setIconSize(QSize(16, 16))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        notices, is_3d = bench.notices, bench.survey.geometry.is_3d
        self.location = TextField(
            Binding(
                notices,
                lambda: format_location(bench.location),
                lambda text: bench.go_to(parse_location(text)),
            )
        )
        self.location.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.step = NumberField(
            Binding(notices, lambda: bench.project.plan.along.step, self._set_step), COUNT
        )
        self.supergather = NumberField(
            Binding(notices, lambda: bench.project.conditioning.supergather[0], self._set_count),
            COUNT,
        )
        self.measure = MeasureButton(lambda: bench.project.analysis.measure.name, self._choose)
        self.measure.setMinimumWidth(130)
        self.tabs = QTabBar()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.setUsesScrollButtons(False)
        for name in WORKSPACES:
            self.tabs.addTab(name)

        opener = self._button(menus.actions["Open…"], "open", "Open")
        self.addSeparator()
        self._button(menus.actions["Previous location"], "left")
        name = "IL/XL" if is_3d else bench.location_name
        self._field(name, self.location, 10 if is_3d else 7, "Go to a location")
        self._button(menus.actions["Next location"], "right")
        self._field("step", self.step, 4, "The page keys go this many locations at a time")
        self._field("supergather", self.supergather, 3, declared(Conditioning)["supergather"].help)
        self.addSeparator()
        self.addWidget(self.measure)
        self._button(menus.actions["Snap"], "snap", "Snap")
        self._button(menus.actions["Auto-pick this location"], "auto", "Auto-pick")
        exporter = self._button(menus.actions["Export picks…"], "export", "Export")
        self._file_buttons = opener, exporter
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)
        self.addWidget(self.tabs)
        listen(self, bench.changed, self._refresh)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        """Take the words off Open and Export while a long measure's name needs their room."""
        styles = Qt.ToolButtonStyle
        for style in (styles.ToolButtonTextBesideIcon, styles.ToolButtonIconOnly):
            for button in self._file_buttons:
                button.setToolButtonStyle(style)
            if self.sizeHint().width() <= self.width():
                return

    def _button(self, action: QAction, picture: str, text: str | None = None) -> QToolButton:
        action.setIcon(icon(picture))
        action.setIconVisibleInMenu(False)
        button = QToolButton()
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if text is not None:
            action.setIconText(text)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setDefaultAction(action)
        self.addWidget(button)
        return button

    def _field(self, name: str, field: TextField, digits: int, hint: str) -> None:
        field.setFixedWidth(digits * self.fontMetrics().horizontalAdvance("0") + 14)
        field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        field.setToolTip(tip(hint))
        field.setAccessibleName(name)
        self.addWidget(label(f" {name}", "muted"))
        self.addWidget(field)

    def _refresh(self) -> None:
        name = self.measure.text()
        for widget in (self.location, self.step, self.supergather, self.measure):
            widget.refresh()
        if self.measure.text() != name:
            self._make_room()

    def _choose(self, name: str) -> None:
        with self._bench.notices.refusing():
            self._bench.choose_measure(name)

    def _set_step(self, step: int) -> None:
        project = self._bench.project
        plan = replace(project.plan, along=replace(project.plan.along, step=step))
        self._bench.edit("Change the step", replace(project, plan=plan))

    def _set_count(self, count: int) -> None:
        across = self._bench.project.conditioning.supergather[1]
        self._bench.condition("Change the supergather", supergather=(count, across))
