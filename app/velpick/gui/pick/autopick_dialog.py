"""The dialog that starts the automatic picker on many locations."""

from PyQt6.QtWidgets import QWidget

from velpick.core.settings import declared
from velpick.document.drafts.autopick import AutopickDraft
from velpick.document.workbench import Workbench
from velpick.gui.widgets.job_rows import add_plan_rows, add_scheduler_row, add_stiffness_row
from velpick.gui.widgets.options_dialog import OptionsDialog
from velpick.workflows.picking.recipe import PickRecipe

_EXPLANATION = (
    "The locations are picked as one smooth surface. Your own and imported picks stay, and pull "
    "it. Earlier automatic picks at these locations are replaced. You can go on working "
    "meanwhile, and undo it all in one step."
)


class AutopickDialog(OptionsDialog):
    """Asks which locations the automatic picker works on, and starts it."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft = AutopickDraft(bench)
        super().__init__(parent, "Auto-pick", "Pick", self.draft, explanation=_EXPLANATION)
        add_plan_rows(self.form, bench.survey.geometry, *self.option("plan"))
        self.form.check("Only where there are no picks", *self.option("only_unpicked"))
        self.form.setting(declared(PickRecipe)["alone"], *self.option("alone"))
        self.form.setting(declared(PickRecipe)["eta"], *self.option("eta"))
        stiffness = add_stiffness_row(self.form, bench.survey.geometry, *self.option("stiffness"))
        self.form.on_refresh(lambda: stiffness.setEnabled(not self.draft.options.alone))
        add_scheduler_row(self.form, *self.option("scheduler"))

    def carry_out(self) -> None:
        self.draft.apply()
