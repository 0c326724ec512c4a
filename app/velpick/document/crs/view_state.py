"""The CRS workspace's display state: the attribute on show, the zoom and the mouse position."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from velpick.compute.display.raster import nearest_columns, usual_spacing
from velpick.core.arrays import FloatArray
from velpick.core.checks import one_of
from velpick.core.location import Location
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Observable, Signal
from velpick.document.base.view_state import as_view, from_view
from velpick.document.base.zoom import Zoom
from velpick.document.crs.attributes import (
    ATTRIBUTES,
    AttributePair,
    AttributeSection,
    PairRequest,
    attribute_pair,
)
from velpick.document.crs.model import CrsModel
from velpick.document.crs.steps import SearchResult

LAYOUTS = {"both": "Stacks and attributes", "stacks": "Stacks", "attributes": "Attributes"}
_VIEW = "CRS"
_READOUT_ATTRIBUTES = ("vnmo", "alpha", "rnip", "kn")


@dataclass(frozen=True)
class CrsDisplay:
    """Which attribute and which sections are shown, and whether incoherent samples are hidden."""

    attribute: str = "vnmo"
    layout: str = "both"
    masked: bool = True

    def __post_init__(self) -> None:
        one_of(self.attribute, "The attribute", ATTRIBUTES)
        one_of(self.layout, "The layout", LAYOUTS)


@dataclass(frozen=True)
class SectionSample:
    """The sample under the mouse: its indices, and whether its section is `raw` or smoothed."""

    cmp: int
    row: int
    raw: bool


class CrsViewState:
    """The display choices, attribute sections and mouse position of the CRS workspace.

    `across` is the zoom along the line, in CMP numbers.
    """

    def __init__(self, model: CrsModel) -> None:
        self.model, self.bench = model, model.bench
        self.display = _stored_display(self.bench.document.view.get(_VIEW))
        self.across, self.changed = Zoom(), Signal()
        self.spot: Observable[SectionSample | None] = Observable(None)
        self.pair: AsyncResult[PairRequest, AttributePair] = AsyncResult(
            self.bench.jobs, "analysis", attribute_pair
        )
        self.coherence: AttributeSection | None = None
        self._found: SearchResult | None = None
        model.changed.connect(self._update)
        self.pair.changed.connect(self.changed.emit)

    @property
    def pair_is_current(self) -> bool:
        """Whether `pair` is of the chosen attribute and the latest smoothing."""
        request, model = self.pair.answered, self.model
        current = [state.sections for state in (model.smoothed, model.stacked) if state]
        if request is None or not self.pair.fresh or request.name != self.display.attribute:
            return False
        return request.sections in current

    def choice(self, name: str) -> Any:
        """The field of `display` that has this name."""
        return getattr(self.display, name)

    def choose(self, name: str, value: Any) -> None:
        """Set a field of `display`, and store it in the project's view."""
        self.display = replace(self.display, **{name: value})
        self.bench.document.view[_VIEW] = as_view(self.display)
        self._update()

    def spot_at(self, number: float, time: float, *, raw: bool) -> SectionSample | None:
        """The sample nearest to a CMP number and a time (s); None outside the sections."""
        if (cells := self.coherence) is None:
            return None
        cmp = int(nearest_columns(cells.numbers, np.array([number]))[0])
        row = round((time - cells.axis.t_first) / cells.axis.dt)
        near = abs(cells.numbers[cmp] - number) <= usual_spacing(cells.numbers)
        return SectionSample(cmp, row, raw) if near and 0 <= row < cells.axis.count else None

    def location(self, spot: SectionSample) -> Location:
        assert self._found is not None
        return self._found.searched.locations[spot.cmp]

    def here(self) -> int | None:
        """The number of the current location, unless it lies on another inline."""
        at = self.bench.location
        if not isinstance(at, tuple):
            return at
        return at[1] if self._found and self._found.order.search.inline == at[0] else None

    def window(self) -> tuple[FloatArray, FloatArray] | None:
        """The outline of the smoothing window at the mouse, in CMP numbers and seconds."""
        spot, smoothed = self.spot.value, self.model.smoothed
        if spot is None or smoothed is None:
            return None
        places, times = smoothed.sections.window_outline(spot.cmp, spot.row)
        numbers = smoothed.found.searched.numbers
        return np.interp(places, np.arange(len(numbers)), numbers), times

    def values(self, spot: SectionSample) -> dict[str, float]:
        """The attributes at a sample, as the sections show them, as far as they are known."""
        state = self.model.stacked or self.model.smoothed
        if state is None:
            return {}
        names = dict.fromkeys([*_READOUT_ATTRIBUTES, self.display.attribute, "coherence"])
        if not spot.raw and self.model.stacked is None:
            del names["coherence"]
        ending, cmps = "_raw" if spot.raw else "", slice(spot.cmp, spot.cmp + 1)
        return {
            name: ATTRIBUTES[name].scale
            * float(state.sections.section(name + ending, self.bench.units, cmps)[0, spot.row])
            for name in names
        }

    def use_zoom(self) -> None:
        """Make the part on show the range of the search."""
        numbers = self.coherence.numbers if self.coherence else np.empty(0)
        left, right = self.across.value
        ends = np.unique(np.clip(numbers, left, right).round()).astype(int).tolist()
        cmps = (ends[0], ends[-1]) if ends else self.model.settings.cmps
        top, bottom = (round(time, 3) for time in self.bench.focus.time.value)
        self.model.change("Change the CRS range", cmps=cmps, times=(top, bottom))

    def _update(self) -> None:
        model, name = self.model, self.display.attribute
        if model.last_search is not None and model.last_search is not self._found:
            self._adopt(model.last_search)
        # The raw coherence masks both, so that the mask does not wait for the stack.
        state = model.stacked if name == "coherence" else model.smoothed
        if state is not None:
            self.pair.ask(PairRequest(state.sections, name, self.bench.units, self.display.masked))
        self.changed.emit()

    def _adopt(self, found: SearchResult) -> None:
        before, self._found, searched = self._found, found, found.searched
        self.coherence = AttributeSection(
            searched.coherence, searched.numbers.astype(float), searched.axis
        )
        self.spot.set(None)
        self.across.set_extent(found.stack.extent)
        # The time zoom is shared, and must not jump under someone who is picking meanwhile.
        on_show = self.bench.document.view.get("workspace") == "CRS"
        if on_show and found.order.times != (before.order.times if before else (None, None)):
            self.bench.focus.time.show(searched.axis.t_first, searched.axis.t_last)


def _stored_display(stored: object) -> CrsDisplay:
    """The stored choices. One that this version does not know leaves the others in force."""
    entries = stored.items() if isinstance(stored, dict) else ()
    known = {name: value for name, value in entries if from_view(CrsDisplay, {name: value})}
    return from_view(CrsDisplay, known) or CrsDisplay()
