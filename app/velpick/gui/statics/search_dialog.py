"""The dialog that starts a search for residual statics."""

from PyQt6.QtWidgets import QWidget

from velpick.core.settings import declared
from velpick.document.base.view_state import as_view, from_view
from velpick.document.statics.search import SearchDraft, SearchOptions
from velpick.document.workbench import Workbench
from velpick.gui.widgets.fields import NumberField
from velpick.gui.widgets.job_rows import add_scheduler_row
from velpick.gui.widgets.options_dialog import OptionsDialog

_EXPLANATION = (
    "Finds the shift of each source and each receiver that gives the stack the most power. It runs "
    "in the background, and nothing changes until you have seen the evidence and accepted it."
)


class SearchDialog(OptionsDialog):
    """Asks for the times to fit and the largest shift, and says what the search needs."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft = draft = SearchDraft(
            bench, from_view(SearchOptions, bench.document.view.get("statics"))
        )
        title = "Find residual statics"
        super().__init__(parent, title, "Find", draft, bench.display_units, _EXPLANATION)
        self._fields = {
            name: self.form.setting(
                setting, *self.option(name), blank="by coordinates" if setting.integer else "auto"
            )
            for name, setting in declared(SearchOptions).items()
            if not setting.is_switch or draft.has_automatic
        }
        add_scheduler_row(self.form, *self.option("scheduler"))

    def show_preview(self) -> None:
        plan, field = self.draft.preview, self._fields["max_shift"]
        if isinstance(field, NumberField) and self.draft.options.max_shift is None:
            field.suggest(plan.limits.largest if plan else None)

    def carry_out(self) -> None:
        self.draft.bench.document.view["statics"] = as_view(self.draft.options)
        self.draft.apply()
