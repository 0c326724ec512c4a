"""Input fields that show a model's value and hand edits back to it.

The model decides what makes sense. A field never clamps or ignores what was typed: if the model
refuses it, the user is told why and the field shows the model's value again.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent, QWheelEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSizePolicy, QSlider

from velpick.core.errors import SettingError
from velpick.core.units import COUNT, METRIC, NUMBER, DisplayUnits, Quantity
from velpick.document.base.notices import Notices
from velpick.io.picks.parsing.decimal_marks import ambiguous_cells, with_decimal_points

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Binding(Generic[_Value]):
    """A field's link to its model: how to read the value, and how to change it.

    `set` may raise a VelpickError, which `notices` shows.
    """

    notices: Notices
    get: Callable[[], _Value]
    set: Callable[[_Value], object]

    def commit(self, read: Callable[[], _Value]) -> None:
        """Hand what `read` returns to the model. An error becomes a notice."""
        with self.notices.refusing():
            self.set(read())


def parse_number(text: str, *, grouped: bool | None = None) -> float:
    """A typed number, with a decimal point or comma, and with or without grouped thousands.

    `grouped` says whether 1,645 stands for 1645 or for 1.645. Without it, that is refused.
    """
    typed = text.replace("−", "-")
    if "," in typed and ambiguous_cells([typed]) and grouped is None:
        whole, decimal = typed.replace(",", ""), typed.replace(",", ".")
        raise SettingError(f"{text!r} could mean {whole} or {decimal}. Type one of those.")
    try:
        value = float(
            with_decimal_points([typed], "," in typed and bool(grouped))[0].replace(",", ".")
        )
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise SettingError(f"{text!r} is not a number. Type one such as 12 or 1.5.")
    return value


class TextField(QLineEdit):
    """A line of text that is committed on Enter, and when it loses the focus."""

    def __init__(self, binding: Binding[str], blank: str = "") -> None:
        super().__init__()
        self._binding = binding
        self.setPlaceholderText(blank)
        self.setMinimumWidth(40)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.editingFinished.connect(self._finish)
        self.refresh()

    def refresh(self) -> None:
        if not self.isModified() and self.text() != self._binding.get():
            self.setText(self._binding.get())

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._binding.commit(lambda: self.text().strip())
            self.refresh()


class NumberField(TextField):
    """A field for a number in SI units, which is shown and typed in `units`.

    The up and down keys step it. With a `blank` text, an empty field stands for None.
    """

    def __init__(
        self,
        binding: Binding[Any],
        quantity: Quantity = NUMBER,
        units: DisplayUnits = METRIC,
        *,
        blank: str = "",
    ) -> None:
        integer = quantity is COUNT

        def show() -> str:
            if (value := binding.get()) is None:
                return ""
            return f"{units.from_si(value, quantity):.{12 if integer else 6}g}"

        def read(text: str) -> object:
            if not text and blank:
                return binding.set(None)
            value = units.to_si(parse_number(text), quantity)
            return binding.set(int(value) if integer and value.is_integer() else value)

        super().__init__(Binding(binding.notices, show, read), blank)
        self._integer, self._quantity, self._units = integer, quantity, units
        self._blank, self._suggested = blank, ""
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def suggest(self, value: float | None) -> None:
        """Show what an empty field stands for. The up and down keys start from it."""
        self._suggested = ""
        if value is not None:
            shown, digits = self._units.from_si(value, self._quantity), 12 if self._integer else 4
            self._suggested = f"{float(f'{shown:.{digits}g}'):.12g}"
        self.setPlaceholderText(f"{self._blank} {self._suggested}".strip())

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}
        if event is not None and event.key() in steps and (self.text() or self._suggested):
            self.setModified(False)
            self._binding.commit(lambda: self._stepped(steps[event.key()]))
            self.refresh()
        else:
            super().keyPressEvent(event)

    def _stepped(self, direction: int) -> str:
        value = parse_number(self.text() or self._suggested)
        step = 10.0 ** math.floor(math.log10(abs(value) / 5)) if value else 1.0
        return f"{value + direction * (1 if self._integer else step):.12g}"


class ChoiceField(QComboBox):
    """A drop-down list.

    `options` returns its labels by value, and they may change.
    """

    def __init__(self, binding: Binding[Any], options: Callable[[], Mapping[Any, str]]) -> None:
        super().__init__()
        self._binding, self._options = binding, options
        self._shown: dict[Any, str] = {}
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        self.setMaxVisibleItems(30)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._chosen)
        self.refresh()

    def refresh(self) -> None:
        options, value = dict(self._options()), self._binding.get()
        if list(options.items()) != list(self._shown.items()):
            self._shown = options
            self.clear()
            self.addItems(options.values())
            if (view := self.view()) is not None:
                view.setMinimumWidth(view.sizeHintForColumn(0) + 24)
        self.setCurrentIndex(list(options).index(value) if value in options else -1)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        # Scrolling a form must not change the settings that pass under the mouse.
        if event is not None:
            event.ignore()

    def _chosen(self, index: int) -> None:
        self._binding.commit(lambda: list(self._shown)[index])
        self.refresh()


class CheckField(QCheckBox):
    """A check box for a value that is on or off."""

    def __init__(self, binding: Binding[bool], text: str = "") -> None:
        super().__init__(text)
        self._binding = binding
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(self._clicked)
        self.refresh()

    def refresh(self) -> None:
        self.setChecked(self._binding.get())

    def _clicked(self) -> None:
        self._binding.commit(self.isChecked)
        self.refresh()


class SliderField(QSlider):
    """A slider that changes its value while it is dragged."""

    def __init__(self, binding: Binding[float], span: tuple[float, float], step: float) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._binding, self._step = binding, step
        self.setRange(round(span[0] / step), round(span[1] / step))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.refresh()
        self.valueChanged.connect(lambda: binding.commit(lambda: round(self.value() * step, 9)))

    def refresh(self) -> None:
        blocked = self.blockSignals(True)
        self.setValue(round(self._binding.get() / self._step))
        self.blockSignals(blocked)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is not None:
            event.ignore()
