"""The dock's form for removing an earlier NMO, and its two actions."""

from PyQt6.QtWidgets import QPushButton, QWidget

from velpick.core.messages import counted
from velpick.document.workbench import Workbench
from velpick.gui.widgets.form import Form

REMOVE_NMO, KEEP_NMO = "Remove an earlier NMO…", "Stop removing the NMO"


def ask_nmo_removal(bench: Workbench, parent: QWidget) -> None:
    """Open the dialog that chooses the velocities of the earlier NMO."""
    from velpick.gui.import_export.nmo_removal import NmoRemovalDialog

    NmoRemovalDialog(bench, parent).run()


def keep_nmo(bench: Workbench) -> None:
    """Stop removing the earlier NMO."""
    with bench.notices.refusing():
        bench.condition(KEEP_NMO, nmo_removal=None)


def nmo_form(bench: Workbench) -> QWidget:
    """The form that says whether an earlier NMO is removed, with buttons to change that."""
    form = Form(bench.notices, bench.display_units, bench.changed)

    def state() -> str:
        if field := bench.project.conditioning.nmo_removal:
            return f"It is removed with {counted(len(field), 'function')}."
        return "For gathers that are corrected already."

    form.note(state)
    form.wide(QPushButton(REMOVE_NMO)).clicked.connect(lambda: ask_nmo_removal(bench, form))
    keep = form.wide(QPushButton(KEEP_NMO))
    keep.clicked.connect(lambda: keep_nmo(bench))
    form.on_refresh(lambda: keep.setVisible(bool(bench.project.conditioning.nmo_removal)))
    return form
