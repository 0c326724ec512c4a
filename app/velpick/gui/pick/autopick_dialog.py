"""The dialog that starts the automatic picker on many locations."""

from PyQt6.QtWidgets import QWidget

from velpick.document.drafts.autopick import AutopickDraft
from velpick.document.workbench import Workbench
from velpick.gui.widgets.job_rows import add_plan_rows, add_scheduler_row
from velpick.gui.widgets.options_dialog import OptionsDialog

_EXPLANATION = (
    "Your own and imported picks stay, and steer the picker. Earlier automatic picks at these "
    "locations are replaced. You can go on working meanwhile, and undo it all in one step."
)


class AutopickDialog(OptionsDialog):
    """Asks which locations the automatic picker works on, and starts it."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft = AutopickDraft(bench)
        super().__init__(parent, "Auto-pick", "Pick", self.draft, explanation=_EXPLANATION)
        add_plan_rows(self.form, bench.survey.geometry, *self.option("plan"))
        self.form.check("Only where there are no picks", *self.option("only_unpicked"))
        add_scheduler_row(self.form, *self.option("scheduler"))

    def carry_out(self) -> None:
        self.draft.apply()
