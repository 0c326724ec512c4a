"""The View menu's actions that zoom: show all, fit the velocities, and maximise a view."""

from velpick.document.pick.fit_view import fit_velocities
from velpick.gui.plot.workspace import WorkspaceHost
from velpick.gui.views.panel_view import PanelView
from velpick.gui.widgets.menus import Menus


def add_zooms(menus: Menus, host: WorkspaceHost) -> None:
    """Add the actions, which work on the workspace on show."""

    def panels() -> list[PanelView]:
        return [view for view in host.workspace.findChildren(PanelView) if view.isVisible()]

    def fit() -> None:
        if views := panels():
            fit_velocities(host.bench, views[0].result.value)

    def maximise() -> None:
        maximised = host.workspace.maximised
        if maximised.plot is None:
            maximised.show(host.workspace.pointed_view())
            host.bench.notices.say("Z brings the other views back.")
        else:
            maximised.restore()
            host.bench.notices.say("")

    def show_all() -> None:
        for workspace in host.on_show:
            workspace.show_all()

    menus.add("View", "Show all", show_all, ("Home", "0"))
    menus.add("View", "Fit the panel to the picks or the trend", fit, "F")
    menus.add(
        "View",
        "Maximise the view last pointed at",
        maximise,
        "Z",
        checked=lambda: host.workspace.maximised.plot,
    )
