"""The dialogs that write whole-line files, and the one that smooths or scales the field."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from velpick.compute.kernels.pool import core_count
from velpick.compute.velocity.field_sections import FieldRecipe
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Observable
from velpick.document.line.outputs import OutputChoice, Product, check_output, write_output
from velpick.document.line.pick_sets import reshape_set
from velpick.document.workbench import Workbench
from velpick.gui.line.line_form import FIELD_NAMES, add_method
from velpick.gui.line.set_forms import set_names
from velpick.gui.shell.file_actions import beside
from velpick.gui.widgets.basics import label, listen
from velpick.gui.widgets.fields import Binding, TextField
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.notice_bar import NoticeBar
from velpick.gui.widgets.questions import file_to_save
from velpick.workflows.runner.workers import Workers

_KINDS = "SEG-Y (*.sgy *.segy);;Seismic Unix (*.su)"
_CONDITIONING = "The project's filters, gain, mutes and kills apply, but not its supergather."
_PRODUCTS = {
    "nmo": ("Write NMO-corrected gathers", f"Every trace, with its own header. {_CONDITIONING}"),
    "stack": ("Write the stack", f"One trace for each CMP. {_CONDITIONING}"),
    "field": ("Write the velocity field", "One trace for each CMP, in the data's length unit."),
}
_RESHAPING = (
    "Every pick of the set that you are editing keeps its time, and takes the velocity of the "
    "smoothed and scaled field."
)


class _OptionsDialog(QDialog):
    """A form of `options`. `carry_out` says whether it is done with, or raises a VelpickError."""

    def __init__(
        self, parent: QWidget, title: str, words: str, verb: str, options: Observable[Any]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.options, self.notices = options, Notices()
        self.form = Form(self.notices, options.changed)
        self._go = QPushButton(verb)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self._go, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._try)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        for widget in (label(words, wrap=True), self.form, NoticeBar(self.notices), buttons):
            column.addWidget(widget)
        self.form.setFixedWidth(410)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        self._refused_by_click = False
        listen(self, self.notices.changed, self._note_refusal)
        self._go.setDefault(True)

    def run(self) -> None:
        self._go.setFocus()
        self.exec()
        self.deleteLater()

    @abstractmethod
    def carry_out(self) -> bool: ...

    def change(self, **changes: Any) -> None:
        self.options.set(replace(self.options.value, **changes))
        self.notices.reset()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        is_enter = event is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(self.focusWidget(), QLineEdit):
            self._go.setFocus()
        else:
            super().keyPressEvent(event)

    def _note_refusal(self) -> None:
        # The press on the button ends the typing of a value, which may then be refused.
        pressed = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        self._refused_by_click = bool(self.notices.shown) and pressed

    def _try(self) -> None:
        if self._refused_by_click:
            self._refused_by_click = False
            return
        with self.notices.refusing():
            if self.carry_out():
                self.accept()


class OutputDialog(_OptionsDialog):
    """Starts from the `last` choice, so that a scheduler's address is typed only once."""

    def __init__(
        self, parent: QWidget, bench: Workbench, product: Product, last: OutputChoice | None
    ) -> None:
        self._bench, self._product = bench, product
        active = bench.project.active
        self.choice = Observable(replace(last, picks=active) if last else OutputChoice(active))
        super().__init__(parent, *_PRODUCTS[product], "Write…", self.choice)
        form, choice = self.form, self.choice
        form.choice(
            "Pick set", set_names(bench), lambda: choice.value.picks, lambda n: self.change(picks=n)
        )
        if product == "field":
            form.choice("Field", FIELD_NAMES, lambda: choice.value.field.kind, self._set_kind)
            _add_reshaping(form, bench, lambda: choice.value.field, lambda f: self.change(field=f))
        if product == "stack":
            add_method(
                form,
                "Method",
                self.notices,
                choice.changed,
                lambda: choice.value.method,
                lambda chosen: self.change(method=chosen),
            )
        if product != "field":
            form.switched(
                "AGC",
                lambda: choice.value.agc,
                lambda window: self.change(agc=window),
                lambda: bench.project.conditioning.agc or 10 * bench.period,
                "ms",
                1000,
                tip="Before NMO. It helps the eye, but the amplitudes are no longer true.",
            )
        self._add_workers()

    def carry_out(self) -> bool:
        bench, choice, product = self._bench, self.choice.value, self._product
        check_output(bench, choice)
        name = choice.field.kind if product == "field" else product
        path = file_to_save(
            self, self.windowTitle(), beside(bench.document, f"_{name}.sgy"), _KINDS
        )
        if path is not None:
            write_output(bench, product, choice, path)
        return path is not None

    def _set_kind(self, kind: Any) -> None:
        self.change(field=replace(self.choice.value.field, kind=kind))

    def _add_workers(self) -> None:
        cores = self.form.number(
            "Local cores",
            lambda: self.choice.value.workers.jobs,
            lambda jobs: self.change(workers=Workers(jobs)),
            integer=True,
            blank=f"all {core_count()}",
        )
        address = Binding(
            self.notices,
            lambda: self.choice.value.workers.scheduler or "",
            lambda text: self.change(workers=Workers(scheduler=text or None)),
        )
        hint = "Such as tcp://127.0.0.1:8786. Its workers must see the data under the same path."
        self.form.row("Dask scheduler", TextField(address, "none: use this computer"), "", hint)
        self.form.on_refresh(lambda: cores.setEnabled(not self.choice.value.workers.scheduler))


class ReshapeDialog(_OptionsDialog):
    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self._bench, self._recipe, self._as_copy = (
            bench,
            Observable(FieldRecipe()),
            Observable(True),
        )
        super().__init__(parent, "Smooth or scale the field", _RESHAPING, "Apply", self._recipe)

        def set_recipe(recipe: FieldRecipe) -> None:
            self.change(smoothing=recipe.smoothing, scale=recipe.scale)

        _add_reshaping(self.form, bench, lambda: self._recipe.value, set_recipe)
        self.form.check("Into a new pick set", lambda: self._as_copy.value, self._as_copy.set)

    def carry_out(self) -> bool:
        reshape_set(self._bench, self._recipe.value, as_copy=self._as_copy.value)
        return True


def _add_reshaping(
    form: Form, bench: Workbench, get: Callable[[], FieldRecipe], set: Callable[[FieldRecipe], None]
) -> None:
    def smooth(**changes: Any) -> None:
        set(replace(get(), smoothing=replace(get().smoothing, **changes)))

    form.number(
        "Smooth in time",
        lambda: get().smoothing.time,
        lambda time: smooth(time=time),
        "ms",
        1000,
        tip="The full width of a triangular window. 0 is none.",
    )
    form.number(
        "Smooth across",
        lambda: get().smoothing.locations,
        lambda count: smooth(locations=count),
        "lines" if bench.survey.geometry.is_3d else "CDPs",
        integer=True,
        tip="The full width of a triangular window, in location numbers. 1 is none.",
    )
    form.number("Scale", lambda: get().scale, lambda s: set(replace(get(), scale=s)), "%", 100)
