"""The dock's sections for pick sets and for the plan of analysis locations."""

from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QHBoxLayout, QInputDialog, QWidget

from velpick.core.messages import counted
from velpick.core.plan import Plan
from velpick.core.project.completion import Completion
from velpick.core.settings import declared
from velpick.document.line import pick_sets
from velpick.document.workbench import Workbench
from velpick.gui.widgets.basics import tool_button
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.job_rows import add_plan_rows


def ask_for_name(bench: Workbench, parent: QWidget) -> None:
    """Ask for a new name for the active pick set, and rename it."""
    name, accepted = QInputDialog.getText(
        parent, "Rename the pick set", "Name:", text=bench.project.active
    )
    if accepted:
        pick_sets.rename_set(bench, name)


def pick_set_names(bench: Workbench) -> dict[str | None, str]:
    """The pick sets' names, as the options of a drop-down list."""
    return {name: name for name in bench.project.names}


def pick_sets_form(bench: Workbench) -> QWidget:
    """The dock's form that chooses, adds, renames and deletes pick sets."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    form.choice(
        "Editing",
        partial(pick_set_names, bench),
        lambda: bench.project.active,
        partial(pick_sets.choose_active, bench),
        "The pick set that you edit, stack with and export.",
    )
    form.choice(
        "Guide",
        lambda: {None: "none", **pick_set_names(bench)},
        lambda: bench.project.guide,
        partial(pick_sets.choose_guide, bench),
        "A set whose function is drawn on the panel, and which the corridor follows.",
    )

    def run(action: Any) -> None:
        with bench.notices.refusing():
            action(bench)

    buttons = QHBoxLayout(form.wide(QWidget()))
    buttons.setContentsMargins(0, 0, 0, 0)
    buttons.setSpacing(0)
    for text, action, hint in (
        ("New", pick_sets.new_set, "Start an empty pick set"),
        ("Copy", pick_sets.duplicate_set, "Go on in a duplicate of this set"),
        ("Rename…", partial(ask_for_name, parent=form), "Give this set another name"),
        ("Delete", pick_sets.delete_set, "Delete this set. Undo brings it back"),
    ):
        buttons.addWidget(tool_button(text, partial(run, action), hint))
    return form


def plan_form(bench: Workbench) -> QWidget:
    """The dock's form for the analysis locations that the page keys visit."""
    form, geometry = Form(bench.notices, bench.display_units, bench.changed), bench.survey.geometry

    def change(plan: Plan) -> None:
        bench.edit("Change the analysis locations", replace(bench.project, plan=plan))

    add_plan_rows(form, geometry, lambda: bench.project.plan, change)
    form.note(lambda: f"The page keys visit {counted(len(bench.planned), 'location')}.")
    return form


def completion_form(bench: Workbench) -> QWidget:
    """The dock's form for how functions go on above their first pick and below their last."""
    form, settings = Form(bench.notices, bench.display_units, bench.changed), declared(Completion)

    def get(name: str) -> Any:
        return getattr(bench.project.completion, name)

    def change(name: str, value: Any) -> None:
        changes = {name: value}
        if name == "gradient":
            changes["gradient_end"] = bench.survey.axis.t_last if value else None
        completion = replace(bench.project.completion, **changes)
        bench.edit("Change the completion", replace(bench.project, completion=completion))

    _, *ends = (
        form.setting(settings[name], partial(get, name), partial(change, name), blank="constant")
        for name in ("complete", "surface_velocity", "gradient")
    )

    def offer_ends() -> None:
        for each in ends:
            each.setEnabled(get("complete"))

    form.on_refresh(offer_ends)
    return form
