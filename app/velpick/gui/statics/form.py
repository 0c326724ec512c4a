"""The dock's form for statics: those of the headers, of the elevations, and the residual ones."""

from collections.abc import Callable

from PyQt6.QtWidgets import QWidget

from velpick.core.conditioning import Conditioning
from velpick.core.settings import declared
from velpick.document.statics import edits
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.forms import bound
from velpick.gui.widgets.basics import push_button
from velpick.gui.widgets.form import Form

FIND_STATICS = "Find residual statics…"
SETTINGS = declared(Conditioning)


def ask_for_search(bench: Workbench, parent: QWidget) -> None:
    """Open the dialog that starts a search."""
    from velpick.gui.statics.search_dialog import SearchDialog

    SearchDialog(parent, bench).run()


def statics_form(bench: Workbench) -> QWidget:
    """The form, which shows the datum's and the residual statics' rows only while there are any."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    for name in ("header_statics", "shift_byte"):
        form.setting(SETTINGS[name], *bound(bench, name), blank="none")

    def has_datum() -> bool:
        return bench.project.conditioning.datum is not None

    form.check("Elevation statics", has_datum, _datum_switch(bench), SETTINGS["datum"].help)
    datum = form.wide(Form(bench.notices, bench.display_units, bench.changed))
    for each in (SETTINGS["datum"], SETTINGS["replacement_velocity"]):
        datum.number(each.label, *bound(bench, each.name), each.quantity, tip=each.help)
    datum.note(lambda: edits.describe_floating_datum(bench))
    switch = form.setting(SETTINGS["use_statics"], *bound(bench, "use_statics"))

    def residual() -> str:
        statics = bench.project.conditioning.statics
        return f"{edits.describe_statics(statics)}." if statics else ""

    def show_rows() -> None:
        datum.setVisible(has_datum())
        switch.setVisible(bench.project.conditioning.statics is not None)

    form.note(residual)
    form.on_refresh(show_rows)
    hint = "A shift for each source and receiver, with evidence before you accept it"
    form.wide(push_button(FIND_STATICS, bench.notices, lambda: ask_for_search(bench, form), hint))
    return form


def _datum_switch(bench: Workbench) -> Callable[[bool], None]:
    """Switches elevation statics on, with their last values or with suitable ones, and off."""
    last: list[tuple[float | None, float | None]] = []

    def switch(on: bool) -> None:
        conditioning = bench.project.conditioning
        if not on:
            last[:] = [(conditioning.datum, conditioning.replacement_velocity)]
        values = (last[0] if last else edits.suited_datum(bench)) if on else (None, None)
        bench.condition(
            "Change “Elevation statics”", datum=values[0], replacement_velocity=values[1]
        )

        stale = "The residual statics may hold what this change corrects for. Find them again."
        bench.notices.warn("statics", [stale] if conditioning.active_statics else [])

    return switch
