"""The CRS workspace's text: the message above the sections, and the mouse readout."""

from velpick.core.messages import counted
from velpick.core.units import VELOCITY
from velpick.document.crs.attributes import ATTRIBUTES
from velpick.document.crs.model import CrsModel
from velpick.document.crs.view_state import CrsViewState
from velpick.gui.widgets import formatting
from velpick.gui.widgets.basics import Role
from velpick.gui.widgets.formatting import with_labels


def state(model: CrsModel) -> tuple[str, Role]:
    """The message on what is shown and what to do next, and the style for its urgency."""
    search, ready = model.search, model.ready
    older = "The sections are from earlier settings. " if model.outdated else ""
    if model.last_search is not None and not model.outdated and not model.searching:
        return _surface(model, model.last_search.searched.plan.parameters.v0), "muted"
    if model.estimate.problem is not None:
        return older + with_labels(model.estimate.problem), "error"
    if model.searching:
        return older + "Searching…", "warning" if older else "muted"
    if search.problem is not None:
        return older + with_labels(search.problem), "warning"
    if ready is None:
        return older + "Looking at the data…", "warning" if older else "muted"
    size = f"{counted(ready.cmps, 'CMP')} ({counted(ready.traces, 'trace')})"
    advice = (
        f"Searching {size} takes a while: press Search, or first narrow “CMPs” and “Times”. "
        + _surface(model, ready.plan.parameters.v0)
    )
    return older + advice, "warning" if older else "muted"


def readout(view_state: CrsViewState) -> str:
    """The status bar's text for the attributes under the mouse."""
    if (spot := view_state.spot.value) is None:
        return ""
    parts = [
        view_state.bench.describe(view_state.location(spot)),
        "raw" if spot.raw else "smoothed",
    ]
    for name, value in view_state.values(spot).items():
        attribute = ATTRIBUTES[name]
        unit = attribute.unit.format(view_state.bench.units).removeprefix("1")
        figure = f"{value:z.2f}" if abs(value) < 1 else formatting.number(value)
        parts.append(f"{attribute.symbol} {figure}{'' if unit in '°' else ' '}{unit}")
    # The status bar has no room for wider gaps between so many figures.
    return "   ".join(parts)


def _surface(model: CrsModel, v0: float) -> str:
    speed = formatting.amount(v0, VELOCITY, model.bench.display_units)
    if model.settings.search.v0 is not None:
        return f"Surface velocity {speed}."
    return (
        f"The surface velocity, {speed}, is proposed: the stacking velocity of the shallowest "
        "reflections. Check it, because that is too high under a slow layer."
    )
