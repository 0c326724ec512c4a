"""What sections and maps share: colour images, the field over a stack, and location marks."""

from collections.abc import Callable
from functools import cache

import numpy as np
from PyQt6.QtGui import QImage, QPainter

from velpick.compute.display.section import Section
from velpick.compute.nmo.stack import STACK_METHODS
from velpick.core.arrays import IntArray
from velpick.core.units import FRACTION, NUMBER, Quantity
from velpick.document.line.model import LineModel
from velpick.document.line.slices import SectionImage
from velpick.document.line.stacks import Stacked
from velpick.document.location_status import LocationStatus
from velpick.gui.line.form import OVERLAY_NAMES, overlay_quantity
from velpick.gui.line.location_strip import state_colour
from velpick.gui.plot.axes import round_step
from velpick.gui.plot.canvas import Canvas, Shape
from velpick.gui.plot.colour_maps import Pixels, colour_table, coloured, to_image
from velpick.gui.plot.header import ColourBar
from velpick.gui.plot.plot import Layer, Plot
from velpick.gui.plot.tool import REACH_PIXELS, Pointer
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.widgets.theme import THEMES

_SHAPES: dict[LocationStatus, Shape] = {
    LocationStatus.AUTOMATIC: "diamond",
    LocationStatus.PICKED: "circle",
    LocationStatus.SIGNED_OFF: "circle",
    LocationStatus.SUSPECT: "square",
}
_MOST_MARKERS = 600
_VECTOR_OPACITY = 0.6
# The shares of blue, green and red in lightness; the lightness of tints, and how near they keep.
_LUMA, _TINT_LIGHTNESS, _TINT_EVENNESS = (0.114, 0.587, 0.299), 140.0, 0.65
_CONTOURS, _TAG_PIXELS = 16, 26
_CONTOUR_INK = np.uint32(0xE0E0E0E0)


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


class CachedLayers:
    """Layers that are drawn again only when the zoom changes, or what `key` returns."""

    def __init__(self, key: Callable[[], object], *layers: Layer) -> None:
        self._key, self._layers = key, layers
        self._drawn: object = None
        self._image = QImage()

    def __call__(self, canvas: Canvas) -> None:
        if canvas.is_vector:
            self._draw(canvas)
            return
        if (wanted := (canvas.viewport, self._key())) != self._drawn:
            self._drawn, self._image = wanted, canvas.to_image(self._draw)
        canvas.picture(self._image)

    def _draw(self, canvas: Canvas) -> None:
        for layer in self._layers:
            layer(canvas)


class StackDisplay:
    """The contents of one section or time slice: stack `index`, and the field over it."""

    def __init__(self, model: LineModel, index: int) -> None:
        self.model, self.index = model, index
        self._field_layer = ImageLayer(lambda: self.field, self._table)

    def layer(self, plot: Plot) -> Layer:
        """The traces under the field, as one layer of a section that is seldom drawn again."""
        model = self.model
        return CachedLayers(
            lambda: (self.section, self.field, model.settings, model.bench.preferences.value),
            TraceLayer(plot, lambda: self.section),
            self.draw_field,
        )

    def draw_field(self, canvas: Canvas) -> None:
        """Draw the velocity field, blended with the stack, and its contours.

        Where the stack is silent the colours are those of the bar; its events shade them.
        """
        painter, model = canvas.painter, self.model
        preferences = model.bench.preferences.value
        is_grey = preferences.gather_colours == "grey" and (
            preferences.gather_style != "wiggle" or model.kind == "time"
        )
        painter.save()
        if model.shows_stack and canvas.is_vector:
            # PDF and SVG are written without blending modes.
            painter.setOpacity(_VECTOR_OPACITY * model.settings.opacity)
        elif model.shows_stack:
            painter.setOpacity(model.settings.opacity)
            modes = QPainter.CompositionMode
            mode = modes.CompositionMode_Overlay if is_grey else modes.CompositionMode_Multiply
            painter.setCompositionMode(mode)
        self._field_layer(canvas)
        painter.restore()
        if model.settings.contours and model.settings.overlay != "coherence" and self.field:
            draw_contours(canvas, self.field, model.bench.display_units.scale(self.quantity))

    @property
    def stack(self) -> Stacked | None:
        model, stacks = self.model, self.model.stacks.value
        if not model.shows_stack or self.index >= len(stacks):
            return None
        return stacks[self.index] if stacks[self.index].cut.kind == model.kind else None

    @property
    def section(self) -> Section | None:
        """The traces on show: the stack, or the row of gathers."""
        if self.model.shows_gathers:
            return self.model.gathers.value
        return stack.section if (stack := self.stack) else None

    @property
    def field(self) -> SectionImage | None:
        return self.model.image

    @property
    def pick_set(self) -> str:
        sides = self.model.sides
        return str(sides[min(self.index, len(sides) - 1)].picks)

    @property
    def quantity(self) -> Quantity:
        return overlay_quantity(self.model.settings.kind)

    def update_plot(self, plot: Plot, where: str) -> None:
        """Set a plot's title and colour bar, and its message if there is nothing to show yet."""
        model, bench, field = self.model, self.model.bench, self.field
        if self.index >= len(model.sides):
            return
        name = STACK_METHODS[model.sides[self.index].method.name].label
        title, bar = "NMO gathers" if model.shows_gathers else f"{name} stack", None
        if field is not None:
            scale, unit = bench.display_units.scale(self.quantity), self._unit
            label = self._name + f" ({unit})" * bool(unit)
            title = label + f" over the {name.lower()} stack" * model.shows_stack
            bar = ColourBar(self._table(), field.low * scale, field.high * scale, label)
        parts = [title] + [f"“{self.pick_set}”"] * (len(bench.project.names) > 1)
        parts += [where] * bool(where)
        if (step := model.cut.step) > 1:
            parts.append(f"1 in {step} (zoom in for more)")
        plot.colour_bar = bar
        plot.set_title(", ".join(parts))
        results = (model.stacks, model.field, model.coherence, model.gathers)
        if not bench.project.pick_set(self.pick_set):
            plot.show_message(
                f"“{self.pick_set}” has no picks yet. Double-click a location to pick it."
            )
        elif model.settings.overlay == "difference" and model.against is None:
            plot.show_message("A difference needs a second pick set. Copy or import one.")
        elif problem := next(filter(None, (each.problem for each in results)), None):
            plot.show_message(problem)
        else:
            # A picture that only lags behind a drag is its preview, and is not veiled.
            is_current = all(each.fresh or each.request is None for each in results)
            is_blank = field is None if model.settings.overlay else self.section is None
            plot.show_message("Computing…" if is_blank and not is_current else None, at_once=False)
        plot.redraw()

    def value_at(self, x: float, y: float) -> str:
        """The field there, for the status bar."""
        if (field := self.field) is None:
            return ""
        value = field.at(np.array([x]), np.array([y])).item()
        spec = {NUMBER: ".2f", FRACTION: "+.1f"}.get(self.quantity, ".0f")
        text = self.model.bench.display_units.format(value, self.quantity, spec)
        return "" if np.isnan(value) else f"{self._name} {text}"

    @property
    def _name(self) -> str:
        kind = self.model.settings.kind
        against = f" from “{self.model.against}”" * (kind == "difference")
        return OVERLAY_NAMES.get(str(kind), "") + against

    @property
    def _unit(self) -> str:
        return self.model.bench.display_units.symbol(self.quantity)

    def _table(self) -> Pixels:
        name: str = self.model.bench.preferences.value.panel_colours
        name = "red-white-blue" if self.model.settings.kind == "difference" else name
        return _tints(name) if self.model.shows_stack else colour_table(name)


@cache
def _tints(name: str) -> Pixels:
    """A colour map with its darkest and lightest colours evened out, so that none hides a stack."""
    channels = colour_table(name)[:, None].view(np.uint8).astype(np.float64)
    lightness = channels[:, :3] @ _LUMA
    channels[:, :3] += (_TINT_LIGHTNESS - lightness[:, None]) * _TINT_EVENNESS
    tints: Pixels = channels.clip(0, 255).round().astype(np.uint8).view(np.uint32)[:, 0]
    return tints


def draw_contours(canvas: Canvas, image: SectionImage, scale: float) -> None:
    """Draw an image's contours at round values, which `scale` turns into the numbers shown."""
    view, step = canvas.viewport, round_step((image.high - image.low) * scale / _CONTOURS)
    # A field that is constant at a round value must not flicker between two bands.
    bands = np.floor(image.smooth_at(view.xs, view.ys) * np.float32(scale / step) + 1e-3)
    edges = np.zeros(bands.shape, np.bool_)
    edges[1:] = np.abs(np.diff(bands, axis=0)) > 0
    edges[:, 1:] |= np.abs(np.diff(bands, axis=1)) > 0
    canvas.picture(to_image(np.where(edges, _CONTOUR_INK, np.uint32(0))))
    column, last = view.width // 12, -np.inf
    for row in np.flatnonzero(np.abs(np.diff(bands[:, column])) > 0).tolist():
        if (pixel := float(canvas.frame.py(view.ys[row]))) - last > _TAG_PIXELS:
            level, last = step * bands[row : row + 2, column].max(), pixel
            canvas.text(view.xs[column], view.ys[row], f"{level:z.6g}")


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
