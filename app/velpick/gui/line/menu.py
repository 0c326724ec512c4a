"""The menu actions that concern many locations: paging, pick sets and whole-line files."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from PyQt6.QtWidgets import QMenu

from velpick.document.line import pick_sets
from velpick.document.line.navigation import SuspectTour, go_to_picked, is_signed_off, sign_off
from velpick.document.workbench import Workbench
from velpick.gui.line.dock_forms import ask_for_name, pick_set_names
from velpick.gui.line.tables_menu import add_horizon_tool, add_tables
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.menus import GO_TO, Menus

if TYPE_CHECKING:
    from velpick.document.drafts.outputs import OutputChoice, Product


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the actions that concern many locations to the Pick, Tools and File menus."""
    bench = host.bench
    to_picked, to_suspect = partial(go_to_picked, bench), SuspectTour(bench).step
    for text, go, direction, key in (
        ("Previous picked location", to_picked, -1, ("Shift+PgUp", "<")),
        ("Next picked location", to_picked, 1, ("Shift+PgDown", ">")),
        ("Previous suspect location", to_suspect, -1, "Shift+N"),
    ):
        menus.add(GO_TO, text, partial(go, direction), key)
    menus.separate("Pick")
    menus.add("Pick", "Next suspect location", partial(to_suspect, 1), "N")
    menus.add(
        "Pick",
        "Sign off this location",
        partial(sign_off, bench),
        "O",
        checked=partial(is_signed_off, bench),
        hint="It is then not suspect, until its picks change",
    )
    _add_pick_sets(menus, host)

    def reshape() -> None:
        from velpick.gui.line.dialogs import ReshapeDialog

        ReshapeDialog(host.workspace, bench).run()

    def fit() -> None:
        from velpick.gui.line.fit_dialog import FitDialog

        FitDialog(host.workspace, bench).run()

    menus.add("Pick", "Fit a smooth surface…", fit, "Shift+F", enabled=lambda: bench.project.picks)
    menus.add("Pick", "Smooth or scale the field…", reshape, enabled=lambda: bench.project.picks)
    add_horizon_tool(menus, host)
    add_tables(menus, host)
    _add_outputs(menus, host)


def _add_outputs(menus: Menus, host: WorkspaceHost) -> None:
    bench = host.bench
    last: OutputChoice | None = None

    def write(product: "Product") -> None:
        from velpick.gui.line.dialogs import OutputDialog

        nonlocal last
        dialog = OutputDialog(host.workspace, bench, product, last)
        dialog.run()
        last = dialog.draft.options

    path = "File/Write SEG-Y or SU"
    menus.add(path, "NMO-corrected gathers…", partial(write, "nmo"))
    menus.add(path, "Stack…", partial(write, "stack"))
    menus.add(path, "Velocity field…", partial(write, "field"))


def _add_pick_sets(menus: Menus, host: WorkspaceHost) -> None:
    bench = host.bench

    def offer(
        title: str,
        options: Callable[[], Mapping[Any, str]],
        current: Callable[[], object],
        choose: Callable[[Workbench, Any], None],
    ) -> None:
        def run(value: object) -> None:
            with bench.notices.refusing():
                choose(bench, value)

        def fill(menu: QMenu) -> None:
            menu.clear()
            for value, text in options().items():
                if (action := menu.addAction(literal(text), partial(run, value))) is not None:
                    action.setCheckable(True)
                    action.setChecked(value == current())

        menu = menus.menu(f"{path}/{title}")
        menu.aboutToShow.connect(partial(fill, menu))

    path = "Pick/Pick sets"
    menus.separate("Pick")
    offer(
        "Editing",
        lambda: pick_set_names(bench),
        lambda: bench.project.active,
        pick_sets.choose_active,
    )
    offer(
        "Guide",
        lambda: {None: "None", **pick_set_names(bench)},
        lambda: bench.project.guide,
        pick_sets.choose_guide,
    )
    menus.separate(path)
    menus.add(path, "New pick set", partial(pick_sets.new_set, bench))
    menus.add(path, "Duplicate the pick set", partial(pick_sets.duplicate_set, bench))
    menus.add(path, "Rename the pick set…", lambda: ask_for_name(bench, host.workspace))
    menus.add(path, "Delete the pick set", partial(pick_sets.delete_set, bench))
