"""Forms of labelled rows, and the collapsible headings above them."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from velpick.core.settings import Setting
from velpick.core.units import NUMBER, DisplayUnits, Quantity
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Signal
from velpick.gui.widgets import basics
from velpick.gui.widgets.fields import (
    Binding,
    CheckField,
    ChoiceField,
    NumberField,
    SliderField,
    TextField,
)
from velpick.gui.widgets.formatting import with_labels
from velpick.gui.widgets.theme import icon

Get: TypeAlias = Callable[[], Any]
Set: TypeAlias = Callable[[Any], object]

_Widget = TypeVar("_Widget", bound=QWidget)
_LABEL_WIDTH = 98
_UNIT_WIDTH = 28


class Form(QWidget):
    """Rows of labelled fields, which read their model again after each of `events`.

    Values are in SI units, and are shown in `units`. A row's fields carry its label as their
    accessible name.
    """

    def __init__(self, notices: Notices, units: DisplayUnits, *events: Signal) -> None:
        super().__init__()
        self._notices, self.units = notices, units
        self._refreshers: list[Callable[[], object]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(4)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnMinimumWidth(0, _LABEL_WIDTH)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(2, _UNIT_WIDTH)
        for event in events:
            basics.listen(self, event, self.refresh)

    def refresh(self) -> None:
        """Read the model again, if the form is visible."""
        if self.isVisible():
            for refresh in self._refreshers:
                refresh()

    def on_refresh(self, refresher: Callable[[], object]) -> None:
        """Call `refresher` at every refresh."""
        self._refreshers.append(refresher)

    def showEvent(self, event: object) -> None:
        self.refresh()

    def setting(
        self,
        setting: Setting,
        get: Get,
        set: Set,
        *,
        blank: str = "",
        initial: Get | None = None,
    ) -> QWidget:
        """Add the row of a declared setting: a check box, a drop-down list or a number.

        One that can be left out shows `blank` while it is. Without that, a number gets a switch,
        which turns it on at the `initial` value.
        """
        label, tip, off = setting.label, setting.help, setting.default
        if setting.is_switch:
            return self.check(label, get, set, tip)
        if setting.choices is not None:
            unset = {None: blank} if off is None else {}
            return self.choice(label, {**unset, **setting.choices}, get, set, tip)
        quantity, unit = setting.quantity, setting.unit
        if setting.initial is None and (blank or off is not None):
            blank = blank if off is None else ""
            return self.number(label, get, set, quantity, unit=unit, blank=blank, tip=tip)
        off = None if off else off
        return self.switched(
            label,
            lambda: get() or None,
            lambda value: set(off if value is None else value),
            initial or (lambda: setting.initial or self.units.to_si(1.0, quantity)),
            quantity,
            unit=unit,
            tip=tip,
        )

    def range_setting(self, setting: Setting, get: Get, set: Set, whole: Get) -> None:
        """Add the row of a declared setting that is a pair of numbers. See `span` for `whole`."""
        self.span(
            setting.label,
            get,
            set,
            setting.quantity,
            unit=setting.unit,
            whole=whole,
            tip=setting.help,
        )

    def text(self, setting: Setting, get: Get, set: Set, blank: str) -> None:
        """Add the row of a declared setting that is typed as text, and is None while empty."""
        binding = self._bind(lambda: get() or "", lambda text: set(text or None))
        self.row(setting.label, self._refreshed(TextField(binding, blank)), None, setting.help)

    def number(
        self,
        label: str,
        get: Get,
        set: Set,
        quantity: Quantity = NUMBER,
        *,
        unit: str = "",
        blank: str = "",
        tip: str = "",
    ) -> NumberField:
        """Add a row for a number. `unit` is what stands after a pure one, such as "byte"."""
        field = NumberField(self._bind(get, set), quantity, self.units, blank=blank)
        self.row(label, self._refreshed(field), unit or self.units.symbol(quantity), tip)
        return field

    def switched(
        self,
        label: str,
        get: Get,
        set: Set,
        default: Get,
        quantity: Quantity = NUMBER,
        *,
        unit: str = "",
        tip: str = "",
    ) -> NumberField:
        """Add a row for a number with a check box.

        Unticked, it is None. Ticked again, it comes back as it was, or as `default`.
        """
        last: list[Any] = []

        def switch(on: bool) -> None:
            if not on:
                last[:] = [get()]
            set((last[0] if last else default()) if on else None)

        check = self._refreshed(CheckField(self._bind(lambda: get() is not None, switch), label))
        field = self._refreshed(
            NumberField(self._bind(get, set), quantity, self.units, blank="off")
        )
        field.setAccessibleName(label)
        self.row(check, field, unit or self.units.symbol(quantity), tip)
        return field

    def span(
        self,
        label: str,
        get: Get,
        set: Set,
        quantity: Quantity = NUMBER,
        *,
        unit: str = "",
        whole: Get | None = None,
        tip: str = "",
    ) -> None:
        """Add a row for a pair of numbers.

        With `whole`, the pair can be None, and an empty end is that of `whole`.
        """
        pair = QWidget()
        pair.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        line = QHBoxLayout(pair)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(4)

        def get_end(end: int) -> Any:
            value = get()
            return None if not value or (whole and value[end] == whole()[end]) else value[end]

        def set_end(end: int, value: Any) -> None:
            limits = tuple(whole()) if whole else None
            ends = list(get() or limits or ())
            ends[end] = limits[end] if limits and value is None else value
            set(None if tuple(ends) == limits else tuple(ends))

        for end, word in enumerate(("from", "to")):
            binding = self._bind(lambda e=end: get_end(e), lambda v, e=end: set_end(e, v))  # type: ignore[misc]
            field = NumberField(binding, quantity, self.units, blank=word if whole else "")
            field.setAccessibleName(f"{label} {word}")
            line.addWidget(self._refreshed(field))
        self.row(label, pair, unit or self.units.symbol(quantity), tip)

    def choice(
        self,
        label: str,
        options: Mapping[Any, str] | Callable[[], Mapping[Any, str]],
        get: Get,
        set: Set,
        tip: str = "",
    ) -> ChoiceField:
        """Add a drop-down list. `options` are its labels by value."""
        field = ChoiceField(self._bind(get, set), options if callable(options) else lambda: options)
        self.row(label, self._refreshed(field), None, tip)
        return field

    def check(self, label: str, get: Get, set: Set, tip: str = "") -> CheckField:
        """Add a check box."""
        field = self._refreshed(CheckField(self._bind(get, set), label))
        field.setAccessibleName(label)
        field.setToolTip(basics.tip(tip))
        return self.wide(field)

    def slider(
        self, label: str, get: Get, set: Set, span: tuple[float, float], step: float, tip: str = ""
    ) -> SliderField:
        """Add a slider that runs over `span` in steps of `step`."""
        field = SliderField(self._bind(get, set), span, step)
        self.row(label, self._refreshed(field), None, tip)
        return field

    def show_value(self, slider: SliderField, text: Callable[[], str], widest: str) -> None:
        """Write a slider's value beside it, in a space as wide as the text `widest`."""
        row = self._grid.getItemPosition(self._grid.indexOf(slider))[0]
        assert row is not None
        value = basics.label(role="muted")
        value.setMinimumWidth(self.fontMetrics().horizontalAdvance(widest))
        value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._grid.addWidget(slider, row, 1)
        self._grid.addWidget(value, row, 2)
        self._refreshers.append(lambda: value.setText(text()))

    def note(self, text: Callable[[], str], role: basics.Role = "muted") -> QLabel:
        """Add a line of text that follows the model, and is hidden while it is empty."""
        widget = self.wide(basics.label(role=role, wrap=True))

        def refresh() -> None:
            widget.setText(with_labels(text()))
            widget.setVisible(bool(widget.text()))

        self._refreshers.append(refresh)
        return widget

    def wide(self, widget: _Widget) -> _Widget:
        """Add a widget across the whole width, and return it."""
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 3)
        return widget

    def row(self, label: str | QWidget, field: QWidget, unit: str | None, tip: str = "") -> None:
        """Add a label, a field and its unit. If `unit` is None, the field takes its space too."""
        row = self._grid.rowCount()
        if isinstance(label, str):
            field.setAccessibleName(label)
            label = basics.label(label)
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(field, row, 1, 1, 2 if unit is None else 1)
        if unit:
            self._grid.addWidget(basics.label(unit, "muted"), row, 2)
        label.setToolTip(basics.tip(tip))
        field.setToolTip(basics.tip(tip))

    def _bind(self, get: Get, set: Set) -> Binding[Any]:
        return Binding(self._notices, get, set)

    def _refreshed(self, field: _Widget) -> _Widget:
        self._refreshers.append(field.refresh)  # type: ignore[attr-defined]
        return field


class Collapsible(QWidget):
    """A heading that shows or hides the widget beneath it."""

    def __init__(self, title: str, body: QWidget, *, folded: bool = False) -> None:
        super().__init__()
        self.title, self._body = title, body
        self.toggled = Signal()
        self._heading = basics.tool_button(title, lambda: self.set_folded(not self.folded))
        self._heading.setObjectName("section")
        self._heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self._heading)
        column.addWidget(body)
        self.set_folded(folded)

    @property
    def folded(self) -> bool:
        return self._body.isHidden()

    def set_folded(self, folded: bool) -> None:
        self._body.setHidden(folded)
        self._heading.setIcon(icon("right" if folded else "down"))
        self.toggled.emit()
