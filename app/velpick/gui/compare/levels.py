"""Colour levels that panels of one kind of value have in common."""

from velpick.document.base.zoom import Span
from velpick.document.compare.model import CompareModel
from velpick.gui.views.panel_view import PanelView


class SharedLevels:
    """Gives panels of one kind a colour range that spans each one's own."""

    def __init__(self, comparison: CompareModel) -> None:
        self._comparison = comparison
        self._views: list[PanelView] = []
        self._spans: dict[object, Span] | None = None

    def add(self, view: PanelView) -> None:
        """Include a view. Views are added in the order of their panels."""
        place = len(self._views)
        self._views.append(view)
        view.picture.levels = lambda: self._of(place)
        for event in (view.result.changed, view.across.changed, view.down.changed):
            view.listen(event, self.forget)
        view.listen(view.preferences.changed, self.forget)

    def forget(self) -> None:
        """Drop the cached levels, and redraw the views."""
        shown, self._spans = self._spans, None
        if shown is not None or self._comparison.arrangement.shared_levels:
            for view in self._views:
                view.redraw_all()

    def _of(self, place: int) -> Span | None:
        panels = self._comparison.panels
        if (
            not self._comparison.arrangement.shared_levels
            or not self._comparison.slots[place].panel
        ):
            return None
        if self._spans is None:
            self._spans = {}
            for (spec, slot), view in zip(panels, self._views, strict=False):
                if slot.panel and (own := view.picture.own_levels()):
                    low, high = self._spans.get(spec.scale, own)
                    self._spans[spec.scale] = min(low, own[0]), max(high, own[1])
        return self._spans.get(panels[place][0].scale)
