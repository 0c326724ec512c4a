"""What sections and maps share: colour images, the field over a stack, and location marks."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtGui import QImage, QPainter

from velpick.compute.nmo.stack import STACK_METHODS
from velpick.core.arrays import IntArray
from velpick.core.units import LENGTH, VELOCITY, Quantity
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.line.stacks import Stacked
from velpick.document.location_status import LocationStatus
from velpick.gui.line.form import FIELD_NAMES
from velpick.gui.line.location_strip import state_colour
from velpick.gui.plot.canvas import Canvas, Shape
from velpick.gui.plot.colour_maps import Pixels, colour_table, coloured, to_image
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Plot
from velpick.gui.plot.tool import REACH_PIXELS, Pointer
from velpick.gui.widgets.theme import THEMES

_SHAPES: dict[LocationStatus, Shape] = {
    LocationStatus.AUTOMATIC: "diamond",
    LocationStatus.PICKED: "circle",
    LocationStatus.SIGNED_OFF: "circle",
    LocationStatus.SUSPECT: "square",
}
_MOST_MARKERS = 600
_VECTOR_OPACITY = 0.6


class ImageLayer:
    """Draws the image that `source` returns, in the colours that `table` returns."""

    def __init__(
        self, source: Callable[[], SectionImage | None], table: Callable[[], Pixels]
    ) -> None:
        self._source, self._table = source, table
        self._drawn: object = None
        self._image = QImage()

    def __call__(self, canvas: Canvas) -> None:
        if (image := self._source()) is None or not image.values.size:
            return
        view, table = canvas.viewport, self._table()
        if (wanted := (image, view, table.tobytes())) != self._drawn:
            pixels = coloured(image.at(view.xs, view.ys), image.low, image.high, table)
            self._drawn, self._image = wanted, to_image(pixels)
        canvas.picture(self._image)


class StackDisplay:
    """The contents of one section or time slice: stack `index`, and the field over it."""

    def __init__(self, model: LineModel, index: int) -> None:
        self.model, self.index = model, index
        self._field_layer = ImageLayer(lambda: self.field, self._table)

    def draw_field(self, canvas: Canvas) -> None:
        """Draw the velocity field, blended with the stack.

        Where the stack is silent the colours are those of the bar; its events shade them.
        """
        painter, preferences = canvas.painter, self.model.bench.preferences.value
        is_grey = preferences.gather_colours == "grey" and (
            preferences.gather_style != "wiggle" or self.model.kind == "time"
        )
        painter.save()
        if canvas.is_vector:
            # PDF and SVG are written without blending modes.
            painter.setOpacity(_VECTOR_OPACITY * self.model.settings.opacity)
        else:
            painter.setOpacity(self.model.settings.opacity)
            modes = QPainter.CompositionMode
            mode = modes.CompositionMode_Overlay if is_grey else modes.CompositionMode_Multiply
            painter.setCompositionMode(mode)
        self._field_layer(canvas)
        painter.restore()

    @property
    def stack(self) -> Stacked | None:
        stacks = self.model.stacks.value[self.index :]
        return stacks[0] if stacks and stacks[0].cut.kind == self.model.kind else None

    @property
    def field(self) -> SectionImage | None:
        """The field's image.

        It may lag behind the slider of a time slice, but is never of anything else.
        """
        shown, wanted = self.model.field.answered, self.model.field.request
        if shown and wanted and (shown.cut.kind, shown.kind) == (wanted.cut.kind, wanted.kind):
            return self.model.field.value
        return None

    @property
    def pick_set(self) -> str:
        sides = self.model.sides
        return str(sides[min(self.index, len(sides) - 1)].picks)

    def update_plot(self, plot: Plot, where: str) -> None:
        """Set a plot's title and colour bar, and its message if there is nothing to show yet."""
        model, bench, field = self.model, self.model.bench, self.field
        if self.index >= len(model.sides):
            return
        name = STACK_METHODS[model.sides[self.index].method.name].label
        parts, plot.colour_bar = [f"{name} stack"], None
        if field is not None and (kind := model.settings.kind):
            scale = bench.display_units.scale(self._quantity)
            parts = [f"{FIELD_NAMES[kind]} ({self.unit}) over the {name.lower()} stack"]
            limits, label = (field.low * scale, field.high * scale), FIELD_NAMES[kind]
            plot.colour_bar = ColourBar(self._table(), *limits, f"{label} ({self.unit})")
        parts += [f"“{self.pick_set}”"] * (len(bench.project.names) > 1) + [where] * bool(where)
        if (step := model.cut.step) > 1:
            parts.append(f"1 in {step} (zoom in for more)")
        plot.set_title(", ".join(parts))
        if not bench.project.pick_set(self.pick_set):
            plot.show_message(
                f"“{self.pick_set}” has no picks yet. Double-click a location to pick it."
            )
        elif problem := model.stacks.problem or model.field.problem:
            plot.show_message(problem)
        else:
            is_current = model.stacks.fresh and model.field.fresh
            plot.show_message(None if is_current else "Computing…", at_once=False)
        plot.redraw_all()

    @property
    def unit(self) -> str:
        return self.model.bench.display_units.symbol(self._quantity)

    @property
    def _quantity(self) -> Quantity:
        return LENGTH if self.model.settings.kind == "depth" else VELOCITY

    def value_at(self, x: float, y: float) -> str:
        """The field there, for the status bar."""
        if (field := self.field) is None or (kind := self.model.settings.kind) is None:
            return ""
        value = field.at(np.array([x]), np.array([y])).item()
        value = self.model.bench.display_units.from_si(value, self._quantity)
        return "" if np.isnan(value) else f"{FIELD_NAMES[kind]} {value:.0f} {self.unit}"

    def _table(self) -> Pixels:
        return colour_table(self.model.bench.preferences.value.panel_colours)


def draw_marks(canvas: Canvas, xs: IntArray, ys: IntArray | float, states: np.ndarray) -> None:
    """Draw a marker for each picked or suspect location.

    Where they crowd, each cell of a coarse grid shows only its most urgent.
    """
    frame, marked = canvas.frame, np.flatnonzero(states > LocationStatus.UNVISITED)
    x, y, states = xs[marked], np.broadcast_to(ys, xs.shape)[marked], states[marked]
    px, py = frame.px(x) - frame.rect.left(), frame.py(y) - frame.rect.top()
    kept = np.flatnonzero(
        (px >= 0) & (px <= frame.rect.width()) & (py >= 0) & (py <= frame.rect.height())
    )
    kept = kept[np.argsort(-states[kept], kind="stable")]
    count, cell = len(kept), 6.0
    while True:
        cells = px[kept] // cell * 1e5 + py[kept] // cell
        kept = kept[np.sort(np.unique(cells, return_index=True)[1])]
        if len(kept) <= _MOST_MARKERS:
            break
        cell *= 1.5
    for state, shape in _SHAPES.items():
        some = kept[states[kept] == state]
        size = 9 if state == LocationStatus.SUSPECT else 8 if count < 120 else 5.5
        # Over data, marks look the same in both themes.
        canvas.markers(x[some], y[some], state_colour(state, THEMES["dark"]), size, shape)


def nearest_mark(at: Pointer, xs: IntArray, ys: IntArray | float, states: np.ndarray) -> int:
    """The index of the most urgent mark near the mouse, or else of the nearest gather."""
    frame = at.frame
    distances = np.hypot(frame.px(xs) - at.pixel.x(), frame.py(ys) - at.pixel.y())
    near = np.flatnonzero((distances <= REACH_PIXELS / 2 + 1) & (states > LocationStatus.UNVISITED))
    if not len(near):
        return int(distances.argmin())
    return int(near[np.lexsort((distances[near], -states[near]))[0]])
