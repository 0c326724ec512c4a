"""The Compare submenu of the Tools menu."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from velpick.document.compare.arrangement import OWN_FUNCTIONS, Own
from velpick.gui.compare.panel_actions import PANEL_ACTIONS, export_table
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.widgets.basics import literal
from velpick.gui.widgets.menus import Menus

if TYPE_CHECKING:
    from velpick.document.compare.model import CompareModel


_PATH = "Tools/Compare"
_SWITCHES = {
    "gather": "Show the gather",
    "shared_levels": "Share levels",
    "truth": "Show the truth",
}


def add_menus(menus: Menus, host: WorkspaceHost) -> None:
    """Add the Compare submenu, which is enabled while that workspace is on show."""

    def shown() -> "CompareModel | None":
        if host.workspace_name != "Compare":
            return None
        from velpick.gui.compare.workspace import CompareWorkspace

        return host.workspace_of(CompareWorkspace).comparison

    def act(action: "Callable[[CompareModel], object]") -> None:
        if comparison := shown():
            action(comparison)

    def setting(name: str) -> object:
        return getattr(comparison.arrangement, name) if (comparison := shown()) else None

    def switch(name: str, comparison: "CompareModel") -> None:
        comparison.arrange(None, **{name: not setting(name)})

    def correct(kind: Own, comparison: "CompareModel") -> None:
        comparison.arrange(own=kind)

    def corrects(kind: Own) -> bool:
        return setting("own") == kind

    def list_presets() -> None:
        presets.clear()
        if comparison := shown():
            for title in comparison.presets:
                presets.addAction(literal(title), partial(comparison.use_preset, title))

    presets = menus.menu(f"{_PATH}/Presets")
    presets.aboutToShow.connect(list_presets)
    menus.on_refresh(lambda: presets.setEnabled(shown() is not None))
    for text, action in PANEL_ACTIONS.items():
        menus.add(_PATH, text, partial(act, action), enabled=shown)
    menus.separate(_PATH)
    for kind, words in OWN_FUNCTIONS.items():
        text = "No NMO gathers" if kind == "none" else f"NMO with each panel's {words}"
        slot, checked = partial(act, partial(correct, kind)), partial(corrects, kind)
        menus.add(_PATH, text, slot, enabled=shown, checked=checked)
    menus.separate(_PATH)
    for name, text in _SWITCHES.items():
        slot = partial(act, partial(switch, name))
        menus.add(_PATH, text, slot, enabled=shown, checked=partial(setting, name))
    menus.separate(_PATH)
    export = partial(act, lambda comparison: export_table(comparison, host.workspace))
    menus.add(_PATH, "Export the comparison…", export, enabled=shown)
