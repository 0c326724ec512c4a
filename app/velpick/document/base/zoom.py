"""The visible range of an axis, which views share to zoom and pan together."""

from velpick.document.base.signals import Observable

Span = tuple[float, float]

_MOST_ZOOM = 500


class Zoom(Observable[Span]):
    """The visible span of an axis: rising, and within the data's `extent`."""

    def __init__(self, extent: Span = (0.0, 1.0)) -> None:
        self._extent = _widened(extent)
        self._kept: Span | None = None
        self._kept_for: object = None
        super().__init__(self._extent)

    @property
    def extent(self) -> Span:
        return self._extent

    def set_extent(self, extent: Span) -> None:
        """Set the data's range. If all was shown it still is, else what is left of that part."""
        if self._kept is not None:
            extent = min(extent[0], self._kept[0]), max(extent[1], self._kept[1])
        showed_all, self._extent = self.value == self._extent, _widened(extent)
        self.show(*(self._extent if showed_all else self.value))

    def keep(self, extent: Span, key: object = None) -> None:
        """Make every later extent include this one, until one is kept with another `key`."""
        if key != self._kept_for:
            self._kept, self._kept_for = None, key
        self.set_extent(extent)
        self._kept = self._extent

    def show(self, start: float, end: float) -> None:
        """Show this span, moved into the extent and widened to the closest zoom allowed."""
        first, last = self._extent
        length = max(end - start, (last - first) / _MOST_ZOOM)
        if length >= (last - first) * (1 - 1e-9):
            self.set(self._extent)
        else:
            start = min(max(start, first), last - length)
            self.set((start, start + length))

    def show_all(self) -> None:
        self.set(self._extent)

    def scale(self, factor: float, about: float) -> None:
        """Multiply the span's length, keeping `about` where it is on screen."""
        start, end = self.value
        factor = max(factor, (self._extent[1] - self._extent[0]) / _MOST_ZOOM / (end - start))
        self.show(about + (start - about) * factor, about + (end - about) * factor)


def _widened(extent: Span) -> Span:
    first, last = float(extent[0]), float(extent[1])
    return (first, last) if last > first else (first - 0.5, first + 0.5)
