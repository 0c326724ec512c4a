"""The dialog that shows how a seismic file is read, and overrides its headers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from velpick.core.import_settings import ImportSettings
from velpick.core.settings import declared
from velpick.core.source import DataFile
from velpick.document.drafts.seismic import REGULAR, SeismicDraft
from velpick.document.session.session import Session
from velpick.gui.import_export.seismic_preview import SeismicPreviewPane
from velpick.gui.widgets.fields import Binding, TextField
from velpick.gui.widgets.form import Form, Set
from velpick.gui.widgets.options_dialog import OptionsDialog

_FORM_WIDTH, _BAR_WIDTH, _NOTE_INDENT = 440, 16, 106
_AUTOMATIC = "automatic"
_SETTINGS = declared(ImportSettings)


class SeismicImportDialog(OptionsDialog):
    """Edits a file's import settings, and passes the file with them to `use`."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        data: DataFile,
        use: Callable[[DataFile], object],
        verb: str = "Open",
    ) -> None:
        self.draft, self._use = SeismicDraft(session.jobs, data), use
        title = f"Import settings of {data.name}"
        super().__init__(parent, title, verb, self.draft)
        self.resize(1160, 660)
        self._scroll = self._scrolling_form()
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
            self._scroll.ensureWidgetVisible(self._fields[setting])
        self._asked = setting

    def carry_out(self) -> None:
        self._use(self.draft.data)
        self.draft.finished.emit()

    def _scrolling_form(self) -> QScrollArea:
        """Puts the form in a scroll area: with its readings it is taller than a small screen."""
        scroll = QScrollArea()
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidgetResizable(True)
        scroll.setFixedWidth(_FORM_WIDTH + _BAR_WIDTH)
        self.form.setFixedWidth(_FORM_WIDTH)
        scroll.setWidget(self.form)
        if (rows := self.form.layout()) is not None:
            rows.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.body.insertWidget(0, scroll)
        return scroll

    def _add_rows(self) -> None:
        draft, form = self.draft, self.form

        def explain(setting: str, field: QWidget) -> None:
            self._fields[setting] = field
            note = form.note(lambda: draft.reading(setting))
            note.setContentsMargins(_NOTE_INDENT, 0, 0, 3)

        def add(name: str, set: Set | None = None) -> None:
            get, change = self.option(name)
            explain(name, form.setting(_SETTINGS[name], get, set or change, blank=_AUTOMATIC))

        add("dt")
        add("delay")
        add("units", draft.choose_units)
        keys, offsets = _SETTINGS["key"], _SETTINGS["offsets"]
        key = form.choice(
            keys.label, self._keys, lambda: draft.options.key, draft.choose_key, keys.help
        )
        form.row("or by bytes", self._key_bytes(), None, "The first byte of one or two words")
        explain("key", key)
        self._add_bin_size()
        add("component")
        source = form.setting(
            replace(offsets, choices={**(offsets.choices or {}), REGULAR: "first and step"}),
            lambda: draft.offset_source,
            draft.choose_offsets,
            blank=_AUTOMATIC,
        )
        form.span("First, step", lambda: draft.spread, draft.set_spread, tip="In the data's unit")
        for end in form.findChildren(QLineEdit)[-2:]:
            form.on_refresh(partial(lambda end: end.setEnabled(draft.spread is not None), end))
        explain("offsets", source)
        for name in ("offset_byte", "offset_scale", "sample_format", "byte_order", "header_floats"):
            add(name)
        form.note(lambda: (statics := draft.reading("statics")) and "Statics: " + statics)

    def _add_bin_size(self) -> None:
        """Add the row of the bin size, which shows only while midpoints are binned."""
        draft, setting = self.draft, _SETTINGS["bin_size"]
        rows = self.form.wide(Form(draft.notices, self.form.units, draft.changed))
        hint = f"{setting.help} It is in the data's unit."
        rows.number(
            setting.label, lambda: draft.bin_size, draft.set_bin_size, blank=_AUTOMATIC, tip=hint
        )
        rows.note(lambda: draft.reading("bin_size")).setContentsMargins(_NOTE_INDENT, 0, 0, 3)
        self.form.on_refresh(lambda: rows.setVisible(draft.is_binned))

    def _keys(self) -> dict[str | None, str]:
        options = self.draft.options
        by_bytes = {options.key: "header words"} if options.key_bytes else {}
        return {None: _AUTOMATIC, **(_SETTINGS["key"].choices or {}), **by_bytes}

    def _key_bytes(self) -> TextField:
        draft = self.draft
        binding = Binding(
            draft.notices,
            lambda: ",".join(map(str, draft.options.key_bytes)),
            lambda text: draft.choose_key(text or None),
        )
        field = TextField(binding, "such as 189,193")
        self.form.on_refresh(field.refresh)
        return field
