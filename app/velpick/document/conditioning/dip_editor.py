"""Drawing, changing and removing dip filters."""

from dataclasses import replace
from typing import Any

from velpick.compute.conditioning.dip_from_line import Point, dragged_dip, drawn_dip
from velpick.core.conditioning import DipFilter
from velpick.core.gather import Gather
from velpick.core.units import SLOPE, DisplayUnits
from velpick.document.workbench import Workbench


class DipFilterEditor:
    """Edits the project's dip filters, each of which is identified by its index.

    Each edit makes one undo step, or raises a VelpickError.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench

    @property
    def filters(self) -> tuple[DipFilter, ...]:
        return self._bench.project.conditioning.dip_filters

    def draw(self, gather: Gather, start: Point, end: Point) -> None:
        """Add the filter that rejects what runs along a line. Its fan opens downwards."""
        apex = min(start, end, key=lambda point: point[1])
        dips = replace(self._rounded(drawn_dip(gather, start, end)), apex=apex)
        self._store("Draw a dip", (*self.filters, dips))

    def drag_edge(self, gather: Gather, index: int, apex: Point, to: Point) -> None:
        """Move an edge of a filter's fan to the line from `apex` to `to`."""
        dips = self._rounded(dragged_dip(gather, self.filters[index], apex, to))
        self.change(index, "Change the range of dips", p_low=dips.p_low, p_high=dips.p_high)

    def change(self, index: int, label: str, **changes: Any) -> None:
        filters = list(self.filters)
        filters[index] = replace(filters[index], **changes)
        self._store(label, tuple(filters))

    def remove(self, index: int) -> None:
        kept = self.filters[:index] + self.filters[index + 1 :]
        self._bench.condition("Remove a dip filter", dip_filters=kept)

    def remove_all(self) -> None:
        self._bench.condition("Remove all dip filters", dip_filters=(), use_dips=True)

    def use(self, filtered: bool) -> None:
        """Choose whether panels, stacks and commands use the filtered or the raw data."""
        label = f"Use the {'filtered' if filtered else 'raw'} data"
        self._bench.condition(label, use_dips=filtered)

    def _store(self, label: str, filters: tuple[DipFilter, ...]) -> None:
        bench, chain = self._bench, self._bench.project.conditioning
        if not chain.use_dips:
            # The edit itself checks only the filters that the panels use.
            bench.survey.validate(
                bench.location, replace(chain, dip_filters=filters, use_dips=True)
            )
        bench.condition(label, dip_filters=filters)

    def _rounded(self, dips: DipFilter) -> DipFilter:
        # Seconds have the digits of milliseconds, and spare the stored slope a rounding error.
        units = DisplayUnits(self._bench.units, "s")
        low, high = (units.rounded(slope, SLOPE, 3) for slope in (dips.p_low, dips.p_high))
        return replace(dips, p_low=low, p_high=high) if low < high else dips
