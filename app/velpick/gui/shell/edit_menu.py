"""The Edit menu: undo, the clipboard, and edits of the selected picks."""

from functools import partial

from PyQt6.QtWidgets import QApplication, QInputDialog, QWidget

from velpick.core.messages import counted
from velpick.core.units import FRACTION, METRIC, TIME, VELOCITY
from velpick.document.line.field_editor import SelectionEdit, remove_picks, selected_picks
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.pick.pick_rows import pick_rows, picks_from_text, rows_as_text
from velpick.document.workbench import Workbench
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.formatting import comma_note
from velpick.gui.widgets.menus import Menus


def add_edit_menu(menus: Menus, bench: Workbench, parent: QWidget) -> None:
    """Add the Edit menu's actions."""
    history, pick_editor = bench.document.history, PickEditor(bench)
    undo = menus.add("Edit", "Undo", bench.undo, "Ctrl+Z", enabled=lambda: history.done)
    redo = menus.add(
        "Edit", "Redo", bench.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), enabled=lambda: history.undone
    )

    def name_steps() -> None:
        for action, verb, steps in ((undo, "Undo", history.done), (redo, "Redo", history.undone)):
            action.setText(literal(f"{verb}: {steps[-1].label}") if steps else verb)

    def scale() -> None:
        percent, accepted = QInputDialog.getDouble(
            parent, "Scale picks", "Velocities, in per cent of what they are:", 100, 1, 1000, 1
        )
        if accepted:
            editor = SelectionEdit(bench) if bench.focus.lassoed.value else pick_editor
            editor.scale(METRIC.to_si(percent, FRACTION))

    def picked() -> bool:
        return bool(bench.picks)

    def selected() -> bool:
        return bool(selected_picks(bench))

    def nudge(samples: int, steps: int) -> None:
        if bench.focus.lassoed.value:
            SelectionEdit(bench).nudge(samples, steps)
        else:
            pick_editor.nudge(samples, steps)

    menus.on_refresh(name_steps)
    menus.separate("Edit")
    menus.add("Edit", "Copy picks", partial(_copy, bench), "Ctrl+C", enabled=picked)
    menus.add("Edit", "Paste picks", partial(_paste, bench), "Ctrl+V")
    menus.separate("Edit")
    menus.add(
        "Edit",
        "Select all picks",
        lambda: pick_editor.select(bench.picks.times.tolist()),
        "Ctrl+A",
        enabled=picked,
    )
    menus.add(
        "Edit",
        "Remove selected picks",
        lambda: remove_picks(bench, selected_picks(bench)),
        ("Delete", "Backspace"),
        enabled=selected,
    )
    menus.add("Edit", "Scale picks…", scale, enabled=lambda: picked() or selected())
    for text, key, samples, steps in (
        ("Earlier", "Up", -1, 0),
        ("Later", "Down", 1, 0),
        ("Slower", "Left", 0, -1),
        ("Faster", "Right", 0, 1),
    ):
        slot = partial(nudge, samples, steps)
        menus.add("Edit/Nudge selected picks", text, slot, key, enabled=selected)


def _copy(bench: Workbench) -> None:
    """The selected picks, or all if none is."""
    selection = bench.focus.selection.value
    rows = pick_rows(bench.picks, bench.units, None)
    rows = [row for row in rows if not selection or row.pick.time in selection]
    if (clipboard := QApplication.clipboard()) is not None:
        clipboard.setText(rows_as_text(rows))
        bench.notices.say(f"Copied {counted(len(rows), 'pick')}.")


def _paste(bench: Workbench) -> None:
    if (clipboard := QApplication.clipboard()) is not None:
        pasted = picks_from_text(clipboard.text(), bench.units)
        PickEditor(bench).paste(pasted)
        units = bench.display_units
        numbers = [units.from_si(pick.time, TIME) for pick in pasted]
        numbers += [units.from_si(pick.velocity, VELOCITY) for pick in pasted]
        note = comma_note(clipboard.text(), numbers)
        bench.notices.say(f"Pasted {counted(len(pasted), 'pick')}. {note}".strip())
