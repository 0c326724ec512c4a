"""The strip above the plots that shows every location, coloured by its picking state."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPolygonF, QWheelEvent
from PyQt6.QtWidgets import QToolTip, QWidget

from velpick.core.arrays import FloatArray, IntArray
from velpick.core.location import format_location
from velpick.document.base.zoom import Zoom
from velpick.document.location_status import LocationStatus, LocationStatuses
from velpick.document.workbench import Workbench
from velpick.gui.plot.header import LegendEntry
from velpick.gui.plot.plot import Plot
from velpick.gui.widgets.basics import listen, tip
from velpick.gui.widgets.theme import THEMES, Theme

_SHOWN = (
    LocationStatus.PICKED,
    LocationStatus.AUTOMATIC,
    LocationStatus.SIGNED_OFF,
    LocationStatus.SUSPECT,
    LocationStatus.UNVISITED,
)
_MARGIN, _GAP, _SWATCH = 8, 6, 7
_WIDEST_MARK, _NARROWEST_MARK = 9.0, 2.0
_REACH_PIXELS = 3
_ZOOM_PER_STEP = 0.6
_ABSENT_OPACITY = 0.35
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


def state_colour(state: LocationStatus, theme: Theme) -> str:
    """The colour of a location's picking state."""
    colours = {
        LocationStatus.PICKED: theme.link,
        LocationStatus.AUTOMATIC: theme.series[2],
        LocationStatus.SIGNED_OFF: theme.series[4],
    }
    return theme.danger if state == LocationStatus.SUSPECT else colours.get(state, theme.faint)


class LocationStrip(QWidget):
    """A strip with a mark for each analysis location.

    Gathers lie at equal steps, inline after inline in 3-D. The wheel zooms; a click jumps.
    """

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._geometry = bench, bench.survey.geometry
        self.zoom = Zoom((-0.5, len(self._geometry) - 0.5))
        self._counts = dict.fromkeys(_SHOWN, 0)
        self._marks: LocationStatuses | None = None
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.setFont(font)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self.setMouseTracking(True)
        self.setAccessibleName("Locations")
        if len(self._geometry) < 2:
            self.hide()
        self._caption = ""
        listen(self, bench.marks.changed, self._take_marks)
        listen(self, bench.focus.location.changed, self._follow_location)
        for event in (bench.preferences.changed, self.zoom.changed):
            listen(self, event, self.update)
        listen(self, bench.changed, self._name_set)
        self._take_marks()
        self._name_set()

    @property
    def track(self) -> QRectF:
        """The rectangle in which the marks lie.

        Its ends depend on no count, so that marks stay where they are while one picks.
        """
        advance = self.fontMetrics().horizontalAdvance
        ends = max(advance(format_location(self._geometry.locations[end])) for end in (0, -1))
        left = _MARGIN + (advance(self._caption) + 2 * _GAP if self._caption else 0) + ends + _GAP
        right = self.width() - self._key_width() - ends - 3 * _GAP
        return QRectF(left, 6, max(right - left, 1), self.height() - 10)

    def pixels(self, positions: IntArray | int) -> FloatArray:
        track, (first, last) = self.track, self.zoom.value
        return np.asarray(track.left() + (positions - first) / (last - first) * track.width())

    def position_at(self, x: float) -> int | None:
        """The analysis location nearest to a pixel; of several that crowd it, the most urgent."""
        track = self.track
        if self._marks is None or not track.left() - _GAP <= x <= track.right() + _GAP:
            return None
        if not len(marked := np.flatnonzero(self._marks.states)):
            return None
        distances = np.abs(self.pixels(marked) - x)
        near = np.flatnonzero(distances <= max(distances.min(), _REACH_PIXELS))
        return int(
            marked[near[np.lexsort((distances[near], -self._marks.states[marked[near]]))[0]]]
        )

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None or self._marks is None:
            return
        position = self.position_at(event.position().x())
        if position is None:
            self.unsetCursor()
            QToolTip.hideText()
        else:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            text = tip(self._marks.describe(position))
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is not None and event.button() == Qt.MouseButton.LeftButton:
            position = self.position_at(event.position().x())
            if position is not None:
                self._bench.go_to(self._geometry.locations[position])

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is not None:
            track = self.track
            about = np.interp(event.position().x(), (track.left(), track.right()), self.zoom.value)
            self.zoom.scale(_ZOOM_PER_STEP ** (event.angleDelta().y() / 120), float(about))

    def leaveEvent(self, event: QEvent | None) -> None:
        QToolTip.hideText()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            self._draw(painter)

    def _draw(self, painter: QPainter) -> None:
        theme, track = THEMES[self._bench.preferences.value.theme], self.track
        painter.fillRect(self.rect(), QColor(theme.window))
        painter.fillRect(track, QColor(theme.base))
        first, last = self._ends()
        if self._marks is not None:
            self._draw_marks(painter, theme, self._marks, first, last)
        self._draw_here(painter, theme)
        self._draw_labels(painter, theme, first, last)

    def _ends(self) -> tuple[int, int]:
        """The first and the last position on show."""
        first = int(np.ceil(self.zoom.value[0]))
        return first, max(first, int(self.zoom.value[1]))

    def _draw_labels(self, painter: QPainter, theme: Theme, first: int, last: int) -> None:
        track = self.track
        row = QRectF(_MARGIN, 2, self.width(), self.height() - 2)
        painter.setPen(QColor(theme.text))
        painter.drawText(row, _MIDDLE, self._caption)
        painter.setPen(QColor(theme.muted))
        start, end = (format_location(self._geometry.locations[at]) for at in (first, last))
        row.setRight(track.left() - _GAP)
        painter.drawText(row, _MIDDLE | Qt.AlignmentFlag.AlignRight, start)
        row = QRectF(track.right() + _GAP, 2, self.width(), self.height() - 2)
        painter.drawText(row, _MIDDLE, end)
        row.moveLeft(self.width() - self._key_width())
        for state, count in self._counts.items():
            swatch = QRectF(row.left(), row.center().y() - _SWATCH / 2, _SWATCH, _SWATCH)
            painter.setOpacity(1.0 if count else _ABSENT_OPACITY)
            painter.fillRect(swatch, QColor(state_colour(state, theme)))
            painter.drawText(row.translated(_SWATCH + 4, 0), _MIDDLE, _key(state, count))
            row.translate(self._entry_width(state), 0)

    def _draw_marks(
        self, painter: QPainter, theme: Theme, marks: LocationStatuses, first: int, last: int
    ) -> None:
        track, states = self.track, marks.states[first : last + 1]
        spacing = track.width() / max(int(np.count_nonzero(states)), 1)
        width = round(min(max(spacing - 2, _NARROWEST_MARK), _WIDEST_MARK))
        for state in sorted(_SHOWN):
            pixels = self.pixels(first + np.flatnonzero(states == state)) - width / 2
            # However many locations there are, no more marks are drawn than there are pixels.
            lefts = np.flatnonzero(np.bincount(pixels.round().clip(0).astype(np.int64)))
            plain = state == LocationStatus.UNVISITED
            colour = QColor(state_colour(state, theme))
            inset = track.height() * (0.35 if plain else 0.08)
            for left in lefts.tolist():
                mark = QRectF(left, track.top() + inset, width, track.height() - 2 * inset)
                painter.fillRect(mark, colour)

    def _draw_here(self, painter: QPainter, theme: Theme) -> None:
        x = float(self.pixels(self._geometry.position(self._bench.location)))
        if self.track.left() <= x <= self.track.right():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.base))
            painter.setBrush(QColor(theme.text))
            painter.drawPolygon(QPolygonF([QPointF(x - 6, 0), QPointF(x + 6, 0), QPointF(x, 10)]))

    def _entry_width(self, state: LocationStatus) -> int:
        widest = _key(state, 10 ** len(str(len(self._geometry))) - 1)
        return self.fontMetrics().horizontalAdvance(widest) + _SWATCH + 2 * _GAP

    def _key_width(self) -> int:
        return sum(map(self._entry_width, _SHOWN))

    def _take_marks(self) -> None:
        old, new = self._marks, self._bench.marks.value
        self._marks = new
        if new is not None and (old is None or not np.array_equal(old.states, new.states)):
            self._counts = {state: int(np.count_nonzero(new.states == state)) for state in _SHOWN}
            self.update()

    def _name_set(self) -> None:
        project = self._bench.project
        name = project.active if len(project.pick_sets) > 1 else ""
        caption = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 140)
        if caption != self._caption:
            self._caption = caption
            self.update()

    def _follow_location(self) -> None:
        position, (first, last) = self._geometry.position(self._bench.location), self.zoom.value
        if not first <= position <= last:
            self.zoom.show(position - (last - first) / 2, position + (last - first) / 2)
        self.update()


class AlignedStrip(LocationStrip):
    """The strip of a 2-D line over the section that `view` returns, in line with its axis.

    It shares that plot's zoom, and puts its counts in that plot's legend.
    """

    def __init__(self, bench: Workbench, view: Callable[[], Plot]) -> None:
        self._view = view
        super().__init__(bench)
        self.zoom = view().across
        listen(self, self.zoom.changed, self.update)

    @property
    def track(self) -> QRectF:
        area, track = self._view().frame.rect, super().track
        return QRectF(area.left(), track.top(), area.width(), track.height())

    def pixels(self, positions: IntArray | int) -> FloatArray:
        return self._view().frame.px(self._geometry.cdp[positions])

    def _ends(self) -> tuple[int, int]:
        first, stop = self._geometry.cdp.searchsorted(self.zoom.value).tolist()
        return first, stop - 1

    def _draw_labels(self, painter: QPainter, theme: Theme, first: int, last: int) -> None:
        self._view().keys = [
            LegendEntry(_key(state, count), state_colour(state, theme))
            for state, count in sorted(self._counts.items(), reverse=True)
            if count
        ]

    def _follow_location(self) -> None:
        cdp = int(self._geometry.cdp[self._geometry.position(self._bench.location)])
        first, last = self.zoom.value
        if not first <= cdp <= last:
            self.zoom.show(cdp - (last - first) / 2, cdp + (last - first) / 2)
        self.update()


def _key(state: LocationStatus, count: int) -> str:
    return f"{count:,} {state.name.lower().replace('_', ' ')}"
