"""Saves views and panels as PNG, SVG or PDF files."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Protocol, runtime_checkable

from PyQt6.QtCore import QMarginsF, QPoint, QSize, QSizeF, Qt
from PyQt6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter, QRegion
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QToolButton, QWidget

from velpick.core.errors import OutputError
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.units import DisplayUnits, LengthUnit
from velpick.document.base.preferences import Preferences, prefer
from velpick.document.base.signals import Observable
from velpick.document.base.zoom import Zoom
from velpick.gui.plot.axes import Scale, time_scale, velocity_scale
from velpick.gui.plot.fence_line import draw_fence_line
from velpick.gui.plot.panel_layer import PanelLayer
from velpick.gui.plot.plot import Plot
from velpick.gui.qt_startup import application
from velpick.io.atomic import whole_file
from velpick.io.overwrite import refuse_replacing_seismic

_PANEL_SIZE = (440, 800)
_PIXELS_PER_INCH, _MM_PER_INCH = 96, 25.4
# A smaller figure is laid out at this size and scaled down, or its labels would crowd it.
_LEAST_VIEW, _LEAST_WORKSPACE = QSize(300, 240), QSize(1000, 560)
_MOST_PIXELS = 100e6


@runtime_checkable
class _FigurePart(Protocol):
    """A widget that looks different in a saved figure."""

    def set_in_figure(self, in_figure: bool) -> None: ...


def save_figure(
    widget: QWidget, path: Path, preferences: Observable[Preferences], shown: QSize | None = None
) -> None:
    """Save a view or a workspace for a report, at the user's size, resolution and background.

    `shown` is its size on screen, by default the one that it has now.
    """
    chosen, size = preferences.value, QSizeF(shown or widget.size())
    width, height = (
        length and length / _MM_PER_INCH * _PIXELS_PER_INCH
        for length in (chosen.figure_width, chosen.figure_height)
    )
    shape = size.width() / size.height()
    width = width or (height * shape if height else size.width())
    size, shrink = QSizeF(width, height or width / shape), 1.0
    if chosen.figure_width or chosen.figure_height:
        least = _LEAST_VIEW if isinstance(widget, Plot) else _LEAST_WORKSPACE
        least = least.expandedTo(widget.minimumSizeHint())
        shrink = min(1.0, size.width() / least.width(), size.height() / least.height())
    theme = "light" if chosen.light_figures else chosen.theme
    with ExitStack() as undo:
        undo.callback(prefer, preferences, theme=chosen.theme)
        prefer(preferences, theme=theme)
        undo.enter_context(_as_figure(widget, (size / shrink).toSize()))
        save_picture(widget, path, shrink * chosen.figure_resolution / _PIXELS_PER_INCH, shrink)


@contextmanager
def _as_figure(widget: QWidget, size: QSize) -> Iterator[None]:
    """Lay a widget out at another size, with its parts drawn as in a figure, for a while."""
    children: list[QWidget] = widget.findChildren(QWidget)
    with ExitStack() as undo:
        for splitter in widget.findChildren(QSplitter):
            undo.callback(splitter.restoreState, splitter.saveState())
        undo.callback(widget.resize, widget.size())
        widget.resize(size)
        if isinstance(widget, Plot):
            undo.callback(widget.set_alone, False)
            widget.set_alone(True)
        for part in (widget, *children):
            if isinstance(part, _FigurePart):
                undo.callback(part.set_in_figure, False)
                part.set_in_figure(True)
            elif isinstance(part, QPushButton | QToolButton):
                # Masked, since hiding it would move its neighbours.
                undo.callback(part.clearMask)
                part.setMask(QRegion(-1, -1, 1, 1))
        yield


def save_picture(widget: QWidget, path: Path, scale: float = 2.0, shrink: float = 1.0) -> None:
    """Save a widget as it looks now, to be printed at `shrink` times its size.

    The format follows the extension. A PNG has `scale` pixels for each of the widget's.
    """
    writers = {".png": _write_png, ".svg": _write_svg, ".pdf": _write_pdf}
    if path.suffix.lower() not in writers:
        raise OutputError(f"{path.name} names no kind of picture. End it in .png, .svg or .pdf.")
    refuse_replacing_seismic(path)
    with whole_file(path) as scratch:
        writers[path.suffix.lower()](widget, scratch, scale, shrink)


def save_panels(
    path: str | Path,
    panels: Sequence[Panel],
    titles: Sequence[str],
    units: LengthUnit,
    fence: VelocityFunction | None = None,
) -> None:
    """Save panels side by side, with their titles, colour bars and fence, without a window."""
    application(windowless=True)
    preferences = Observable(Preferences(theme="light"))
    page, shown_in = QWidget(), DisplayUnits(units)
    row = QHBoxLayout(page)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(0)
    for panel, title in zip(panels, titles, strict=True):
        across = Zoom((panel.velocities[0], panel.velocities[-1]))
        down = Zoom((panel.times[0], panel.times[-1]))
        times: Scale | None = None if row.count() else time_scale(shown_in)
        plot = Plot(preferences, title, velocity_scale(shown_in), times, across=across, down=down)
        plot.layers.append(PanelLayer(plot, lambda panel=panel: panel))  # type: ignore[misc]
        if fence:
            plot.layers.append(lambda canvas: draw_fence_line(canvas, fence))
        row.addWidget(plot, _PANEL_SIZE[0] + (50 if times else 0))
    page.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    page.resize(_PANEL_SIZE[0] * len(panels) + 50, _PANEL_SIZE[1])
    page.show()
    try:
        application().processEvents()
        page.grab()
        with _as_figure(page, page.size()):
            save_picture(page, Path(path), 1.5)
    finally:
        page.close()
        page.deleteLater()


def _write_png(widget: QWidget, path: Path, scale: float, shrink: float) -> None:
    if (pixels := widget.width() * widget.height() * scale**2) > _MOST_PIXELS:
        raise OutputError(
            f"The picture would have {pixels / 1e6:.0f} million pixels. Lower its size or "
            "resolution in the picture settings, or save it as SVG or PDF."
        )
    image = QImage(widget.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    _paint(widget, image)
    dots = round(1000 * _PIXELS_PER_INCH / _MM_PER_INCH * scale / shrink)
    image.setDotsPerMeterX(dots)
    image.setDotsPerMeterY(dots)
    if not image.save(str(path), "PNG"):
        raise OSError("the picture could not be written")


def _write_svg(widget: QWidget, path: Path, scale: float, shrink: float) -> None:
    drawing = QSvgGenerator()
    drawing.setFileName(str(path))
    drawing.setTitle("velpick")
    drawing.setResolution(widget.logicalDpiX())
    drawing.setSize(widget.size() * (shrink * widget.logicalDpiX() / _PIXELS_PER_INCH))
    drawing.setViewBox(widget.rect())
    _paint(widget, drawing)


def _write_pdf(widget: QWidget, path: Path, scale: float, shrink: float) -> None:
    document = QPdfWriter(str(path))
    document.setResolution(widget.logicalDpiX())
    inches = QSizeF(widget.size()) * shrink / _PIXELS_PER_INCH
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    document.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", exactly))
    document.setPageMargins(QMarginsF())
    _paint(widget, document, shrink * widget.logicalDpiX() / _PIXELS_PER_INCH)


def _paint(widget: QWidget, device: QPaintDevice, scale: float = 1.0) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("the picture could not be drawn")
    # Not the widget's own method: a graphics view's draws its scene without the widget's style.
    with painter:
        painter.scale(scale, scale)
        QWidget.render(widget, painter, QPoint())
