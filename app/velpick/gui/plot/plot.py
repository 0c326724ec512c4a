"""The plot widget: two axes and a header around an area in which layers draw."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from PyQt6.QtCore import QRectF, Qt, QTimer
from PyQt6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PyQt6.QtWidgets import QApplication

from velpick.document.base.async_result import AsyncResult
from velpick.document.base.preferences import Preferences
from velpick.document.base.signals import Observable, Signal
from velpick.document.base.zoom import Zoom
from velpick.gui.plot import header
from velpick.gui.plot.axes import Axis, Scale
from velpick.gui.plot.canvas import Canvas, Frame, tint
from velpick.gui.plot.mouse import MouseView
from velpick.gui.widgets.basics import listen
from velpick.gui.widgets.formatting import with_labels
from velpick.gui.widgets.theme import THEMES, OverlayColour, Theme

Layer: TypeAlias = Callable[[Canvas], None]

# Work that ends sooner than this is never seen to be under way, so paging does not flicker.
_MESSAGE_DELAY_MS = 100
_RIGHT_MARGIN = 11
# In a figure, a plot with less room beside its left axis keeps its colour bar in the header.
_ROOM_FOR_SIDE_BAR = 200
_NO_BUTTON = Qt.MouseButton.NoButton
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class Plot(MouseView):
    """A plot that draws its `layers` in order, straight from their models, so none goes stale.

    `across` and `down` are the visible spans, in SI units. Without a `y_scale` there is no left
    axis. Plots of equal height have their areas level, so those side by side share a time axis.
    `cursor_layers` and then the tools are drawn over the layers.
    """

    caches_layers = False
    """Whether `redraw_cursor` reuses the picture of the `layers`, which must ignore the mouse."""

    def __init__(
        self,
        preferences: Observable[Preferences],
        title: str,
        x_scale: Scale,
        y_scale: Scale | None = None,
        *,
        across: Zoom | None = None,
        down: Zoom | None = None,
        y_up: bool = False,
    ) -> None:
        super().__init__()
        self.preferences, self.title = preferences, title
        self.across, self.down = across or Zoom(), down or Zoom()
        self.layers: list[Layer] = []
        self.cursor_layers: list[Layer] = []
        self._cached: QImage | None = None
        self.resized = Signal()
        self._colour_bar: header.ColourBar | None = None
        self._keys: tuple[header.LegendEntry, ...] = ()
        self._area = QRectF(0, 0, 1, 1)
        self.in_figure = self.alone = False
        self.lone_scale: Scale | None = None
        """The left axis that a plot without one gets while no other stands beside it."""
        self._y_up, self._x_scale, self._y_scale = y_up, x_scale, y_scale
        self._subscriptions: list[tuple[Signal, Callable[[], object]]] = []
        self._message: str | None = None
        self._message_delay = QTimer(self)
        self._message_delay.setSingleShot(True)
        self._message_delay.setInterval(_MESSAGE_DELAY_MS)
        self._message_delay.timeout.connect(self.redraw_all)

        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.setFont(font)
        self._bottom, self._left = Axis("bottom"), Axis("left")
        # Not in a PlotItem, whose menus and view box take half of the time to build a workspace.
        self.addItem(self._bottom)
        self.addItem(self._left)
        # The scene would ask for a second repaint after each change of an axis.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setMinimumSize(90, 110)
        self.set_scales(x_scale, y_scale)

        self.listen(self.across.changed, self._follow_zoom)
        self.listen(self.down.changed, self._follow_zoom)
        self.listen(preferences.changed, self._restyle)
        self._follow_zoom()
        self._restyle()

    @property
    def theme(self) -> Theme:
        return THEMES[self.preferences.value.theme]

    @property
    def frame(self) -> Frame:
        top, bottom = self.down.value[:: -1 if self._y_up else 1]
        return Frame(QRectF(self._area), *self.across.value, top, bottom)

    @property
    def colour_bar(self) -> header.ColourBar | None:
        return self._colour_bar

    @colour_bar.setter
    def colour_bar(self, bar: header.ColourBar | None) -> None:
        if bar != self._colour_bar:
            self._colour_bar = bar
            self._redraw_header()

    @property
    def keys(self) -> Sequence[header.LegendEntry]:
        return self._keys

    @keys.setter
    def keys(self, keys: Sequence[header.LegendEntry]) -> None:
        if tuple(keys) != self._keys:
            self._keys = tuple(keys)
            self._redraw_header()

    def listen(self, event: Signal, listener: Callable[[], object] | None = None) -> None:
        """React to a model until disposed of; by default, by redrawing."""
        self._subscriptions.append((event, listener or self.redraw))
        listen(self, event, listener or self.redraw)

    def dispose(self) -> None:
        """Remove the plot from the window, and disconnect it from its models."""
        for event, listener in self._subscriptions:
            event.disconnect(listener)
        self.hide()
        self.deleteLater()

    def set_scales(self, x_scale: Scale, y_scale: Scale | None) -> None:
        self._x_scale, self._y_scale = x_scale, y_scale
        self._bottom.set_units(x_scale)
        self._left.set_units(y_scale or self.lone_scale or Scale())
        self._left.setStyle(showValues=self._left_scale is not None)
        self._lay_out()

    def set_alone(self, alone: bool) -> None:
        """Say whether the plot is shown without the neighbour whose left axis it shares."""
        self.alone = alone
        self.set_scales(self._x_scale, self._y_scale)

    def set_in_figure(self, in_figure: bool) -> None:
        """Draw for a saved figure, with a labelled colour bar and no trace of the mouse, or not."""
        self.in_figure = in_figure
        self._hover(None)
        self._lay_out()

    def set_title(self, title: str) -> None:
        if title != self.title:
            self.title = title
            self._redraw_header()

    def show_message(self, message: str | None, *, at_once: bool = True) -> None:
        """Dim the picture and write a message over it. None removes the message."""
        if message is None or at_once:
            self._message_delay.stop()
        elif self._message is None:
            self._message_delay.start()
        message = message and with_labels(message)
        if message != self._message:
            self._message = message
            self.redraw()

    def show_result(self, result: AsyncResult[Any, Any], *, current: bool | None = None) -> None:
        """Redraw, dimmed and with a message if `result` has failed or is out of date.

        `current` overrules `result.fresh`, for results that may lag behind the mouse.
        """
        if result.problem is not None:
            self.show_message(result.problem)
        elif result.fresh if current is None else current:
            self.show_message(None)
        else:
            self.show_message("Computing…", at_once=False)
        self.redraw()

    def show_all(self) -> None:
        """Zoom out fully."""
        self.across.show_all()
        self.down.show_all()

    def draw_grid(self, canvas: Canvas) -> None:
        """A layer of lines at the labelled ticks, if the user wants a grid."""
        if self.preferences.value.show_grid:
            colour, area = tint(OverlayColour.GRID, 0.33), canvas.frame.rect
            for x in self._bottom.labelled(area.width()):
                canvas.vertical(x, colour)
            for y in self._left.labelled(area.height()):
                canvas.horizontal(y, colour)

    def redraw(self) -> None:
        """Draw the layers again. The axes and the header stay, which is much quicker."""
        self._cached = None
        # A picture that is about to be replaced would only keep a core from its successor.
        if not self._message_delay.isActive() or QApplication.mouseButtons() != _NO_BUTTON:
            self.redraw_cursor()

    def redraw_cursor(self) -> None:
        """Draw again what follows the mouse: the `cursor_layers` and the tools."""
        self.viewport().update(self._area.toRect())

    def redraw_all(self) -> None:
        self._cached = None
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        # pyqtgraph calls this with None while it is being constructed.
        if event is not None:
            self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        exposed = QRectF(event.rect())
        if self._area.contains(exposed):
            # The scene holds only the axes, which pyqtgraph would draw again for nothing.
            with QPainter(self.viewport()) as painter:
                painter.fillRect(exposed, QColor(self.theme.base))
                self.drawForeground(painter, exposed)
        else:
            super().paintEvent(event)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        frame = self.frame
        painter.setFont(self.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if exposed.intersects(frame.rect):
            painter.save()
            painter.setClipRect(frame.rect, Qt.ClipOperation.IntersectClip)
            canvas = Canvas(painter, frame)
            if self.caches_layers and not (self.in_figure or canvas.is_vector):
                self._draw_cached(canvas)
            else:
                self._draw_layers(canvas)
            for layer in (*self.cursor_layers, *(tool.draw for tool in self.tools)):
                layer(canvas)
            if self._message is not None and not self._message_delay.isActive():
                painter.fillRect(frame.rect, tint(self.theme.base, 0.82))
                painter.setPen(QColor(self.theme.muted))
                painter.drawText(frame.rect.adjusted(12, 0, -12, 0), _CENTRED, self._message)
            painter.restore()
        if not frame.rect.adjusted(-3, -3, 3, 3).contains(exposed):
            self._draw_margins(painter, frame.rect)

    @property
    def _left_scale(self) -> Scale | None:
        return self._y_scale or (self.lone_scale if self.alone else None)

    @property
    def _side_bar(self) -> header.ColourBar | None:
        has_room = self.width() - self._area.left() >= _ROOM_FOR_SIDE_BAR
        return self.colour_bar if self.in_figure and has_room else None

    def _draw_layers(self, canvas: Canvas) -> None:
        for layer in self.layers:
            layer(canvas)

    def _draw_cached(self, canvas: Canvas) -> None:
        image = self._cached
        if image is None or image.width() != canvas.viewport.width:
            image = self._cached = canvas.to_image(self._draw_layers, self.theme.base)
        canvas.picture(image)

    def _draw_margins(self, painter: QPainter, area: QRectF) -> None:
        strip = QRectF(area.left(), 0, area.width(), header.HEIGHT)
        bar = None if self._side_bar else self.colour_bar
        header.draw_header(painter, strip, self.theme, self.title, bar, self.keys)
        if side := self._side_bar:
            header.draw_side_bar(painter, area, self.theme, side, side.label or self.title)
        line, centred = self.fontMetrics().height(), Qt.AlignmentFlag.AlignCenter
        painter.setPen(QColor(self.theme.muted))
        below = QRectF(area.left() - 8, self.height() - line - 3, area.width() + 16, line)
        painter.drawText(below, centred, self._x_scale.label)
        if (scale := self._left_scale) is not None:
            painter.save()
            painter.translate(2, area.bottom())
            painter.rotate(-90)
            painter.drawText(QRectF(0, 0, area.height(), line), centred, scale.label)
            painter.restore()

    def _redraw_header(self) -> None:
        self.viewport().update(0, 0, self.width(), header.HEIGHT)

    def _lay_out(self) -> None:
        line, digit = self.fontMetrics().height(), self.fontMetrics().horizontalAdvance("0")
        scale, below = self._left_scale, line + 8
        beside = 5 if scale is None else digit * (4 if self._y_up else 5) + 9
        left = beside + (line + 2 if scale and scale.label else 3)
        self._area.moveLeft(left)
        right = _RIGHT_MARGIN + (header.SIDE_BAR_WIDTH if self._side_bar else 0)
        width = max(self.width() - left - right, 1)
        height = max(self.height() - header.HEIGHT - below - line - 1, 1)
        area = self._area = QRectF(left, header.HEIGHT, width, height)
        self._left.setWidth(beside)
        self._left.setGeometry(QRectF(left - beside, area.top(), beside, height))
        self._bottom.setHeight(below)
        self._bottom.setGeometry(QRectF(left, area.bottom(), width, below))
        self.resized.emit()
        self.redraw_all()

    def _follow_zoom(self) -> None:
        frame = self.frame
        self._bottom.setRange(frame.left, frame.right)
        self._left.setRange(frame.bottom, frame.top)
        self.redraw_all()

    def _restyle(self) -> None:
        self.setBackground(self.theme.base)
        for axis in (self._bottom, self._left):
            axis.setPen(self.theme.faint)
            axis.setTextPen(self.theme.muted)
            axis.setTickFont(self.font())
        self.redraw_all()
