"""Choosing where the automatic picker works."""

from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from velpick.core.location import Location
from velpick.core.messages import counted
from velpick.core.plan import Plan
from velpick.document.base.notices import Notices
from velpick.document.base.signals import Observable
from velpick.document.pick.autopick import pick_automatically
from velpick.document.workbench import Workbench
from velpick.gui.widgets.basics import label
from velpick.gui.widgets.fields import Binding, TextField
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.notice_bar import NoticeBar
from velpick.gui.widgets.plan_rows import add_plan_rows
from velpick.workflows.runner.workers import Workers

_EXPLANATION = (
    "Your own and imported picks stay, and steer the picker. Earlier automatic picks at these "
    "locations are replaced. You can go on working meanwhile, and undo it all in one step."
)


class AutopickDialog(QDialog):
    """Starts from the plan of analysis locations, which it does not change."""

    def __init__(self, bench: Workbench, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Auto-pick")
        self._bench, self._notices = bench, Notices()
        self._plan: Observable[Plan] = Observable(bench.project.plan)
        self._unpicked, self._scheduler = Observable(False), Observable("")
        form = Form(self._notices, self._plan.changed, self._unpicked.changed)
        add_plan_rows(form, bench.survey.geometry, lambda: self._plan.value, self._change)
        form.check(
            "Only where there are no picks", lambda: self._unpicked.value, self._unpicked.set
        )
        address = Binding(self._notices, lambda: self._scheduler.value, self._scheduler.set)
        form.row("Dask scheduler", TextField(address, "none: use this computer"), None)
        form.note(lambda: f"{counted(len(self._locations()), 'location')} will be picked.")

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Pick", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        for widget in (label(_EXPLANATION, wrap=True), form, NoticeBar(self._notices), buttons):
            column.addWidget(widget)
        self.setMinimumWidth(420)

    def _change(self, plan: Plan) -> None:
        self._notices.clear("refusal")
        self._plan.set(plan)

    def _locations(self) -> list[Location]:
        picked = self._bench.project.picks if self._unpicked.value else ()
        planned = self._plan.value.locations(self._bench.survey.geometry)
        return [location for location in planned if location not in picked]

    def _start(self) -> None:
        # Enter in a field that was refused must not start the work with the value before.
        if not self._notices.shown:
            with self._notices.refusing():
                workers = Workers(scheduler=self._scheduler.value or None)
                pick_automatically(self._bench, self._locations(), workers)
                self.accept()
