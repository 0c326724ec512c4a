"""The dialog that shows how a seismic file is read, and lets the user say otherwise."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QLineEdit, QWidget

from velpick.core.import_settings import KEYS, SAMPLE_FORMATS, ImportSettings
from velpick.core.settings import declared
from velpick.core.source import DataFile
from velpick.document.drafts.seismic import REGULAR, SeismicDraft
from velpick.document.session.session import Session
from velpick.gui.import_export.seismic_preview import SeismicPreviewPane
from velpick.gui.widgets.fields import Binding, TextField
from velpick.gui.widgets.options_dialog import DraftDialog

_FORM_WIDTH, _NOTE_INDENT = 400, 106
_AUTOMATIC: dict[str | None, str] = {None: "automatic"}
_KEYS = KEYS
_SETTINGS = declared(ImportSettings)
_SOURCES = {"header": "header", "coordinates": "coordinates", REGULAR: "first and step"}


class SeismicImportDialog(DraftDialog):
    """`use` is given the file with the settings chosen."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        data: DataFile,
        use: Callable[[DataFile], object],
        verb: str = "Open",
    ) -> None:
        self.draft, self._use = SeismicDraft(session.jobs, data), use
        title = f"Import settings of {Path(data.path).name}"
        super().__init__(parent, title, verb, self.draft)
        self.resize(1160, 640)
        self.form.setFixedWidth(_FORM_WIDTH)
        self._fields: dict[str, QWidget] = {}
        self._asked: str | None = None
        self._add_rows()
        self.pane = SeismicPreviewPane(self, session.preferences)
        self.previews.addWidget(self.pane)

    def show_preview(self) -> None:
        self.pane.show_preview(self.draft.latest)
        setting = self.draft.refusal.setting if self.draft.refusal else None
        if setting != self._asked and setting in self._fields:
            self._fields[setting].setFocus()
        self._asked = setting

    def carry_out(self) -> None:
        self._use(self.draft.data)
        self.draft.finished.emit()

    def _add_rows(self) -> None:
        draft, form = self.draft, self.form

        def explain(setting: str, field: QWidget) -> None:
            self._fields[setting] = field
            note = form.note(lambda: draft.reading(setting))
            note.setContentsMargins(_NOTE_INDENT, 0, 0, 3)

        def number(setting: str, unit: str, scale: float, tip: str) -> None:
            row = partial(form.number, integer=unit == "byte", blank="automatic", tip=tip)
            explain(setting, row(_SETTINGS[setting].label, *self.option(setting), unit, scale))

        def choice(
            setting: str,
            options: dict[str, str],
            get: Callable[[], object] | None = None,
            set: Callable[..., object] | None = None,
        ) -> QWidget:
            usual = self.option(setting)
            return form.choice(
                _SETTINGS[setting].label, _AUTOMATIC | options, get or usual[0], set or usual[1]
            )

        number("dt", "ms", 1000, "The time between samples")
        number("delay", "ms", 1000, "The time of every trace's first sample")
        explain("units", choice("units", {"m": "metres", "ft": "feet"}, set=draft.choose_units))
        key = form.choice(_SETTINGS["key"].label, self._keys, *self.option("key"))
        form.row("or by bytes", self._key_bytes(), None, "The first byte of one or two words")
        explain("key", key)
        source = choice("offsets", _SOURCES, lambda: draft.offset_source, draft.choose_offsets)
        form.span("First, step", lambda: draft.spread, draft.set_spread, tip="In the data's unit")
        for end in form.findChildren(QLineEdit)[-2:]:
            form.on_refresh(partial(lambda end: end.setEnabled(draft.spread is not None), end))
        explain("offsets", source)
        number("offset_byte", "byte", 1, "The first byte of the header word that holds offsets")
        number("offset_scale", "×", 1, "Multiplies the offsets: 0.1 for decimetres")
        explain("sample_format", choice("sample_format", {name: name for name in SAMPLE_FORMATS}))
        explain("byte_order", choice("byte_order", {"big": "big", "little": "little"}))
        form.note(lambda: (statics := draft.reading("statics")) and f"Statics: {statics}")

    def _keys(self) -> dict[str | None, str]:
        options = self.draft.options
        return _AUTOMATIC | _KEYS | ({options.key: "header words"} if options.key_bytes else {})

    def _key_bytes(self) -> TextField:
        draft = self.draft
        binding = Binding(
            draft.notices,
            lambda: ",".join(map(str, draft.options.key_bytes)),
            lambda text: draft.change(key=text or None),
        )
        field = TextField(binding, "such as 189,193")
        self.form.on_refresh(field.refresh)
        return field
