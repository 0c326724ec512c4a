"""The small map of a 3-D survey that the dock shows while picking."""

from PyQt6.QtWidgets import QWidget

from velpick.document.workbench import Workbench

_HEIGHT = 190


def map_sections(bench: Workbench) -> dict[str, QWidget]:
    """The dock's section with the map; none for a 2-D line."""
    if not bench.survey.geometry.is_3d:
        return {}
    from velpick.document.line.model import LineModel
    from velpick.gui.line.map_view import LocationMap

    view = LocationMap(LineModel(bench))
    view.set_title("Fold")
    view.setFixedHeight(_HEIGHT)
    return {"Map": view}
