"""Saves views and panels as PNG, SVG or PDF files."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtCore import QMarginsF, QPoint, QSizeF, Qt
from PyQt6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.core.errors import OutputError
from velpick.core.panel import Panel
from velpick.core.units import DisplayUnits, LengthUnit
from velpick.document.base.preferences import Preferences
from velpick.document.base.signals import Observable
from velpick.document.base.zoom import Zoom
from velpick.gui.plot.axes import Scale, time_scale, velocity_scale
from velpick.gui.plot.panel_layer import PanelLayer
from velpick.gui.plot.plot import Plot
from velpick.gui.qt_startup import application
from velpick.io.atomic import whole_file
from velpick.io.overwrite import refuse_replacing_seismic

_PANEL_SIZE = (440, 800)


def save_picture(widget: QWidget, path: Path, scale: float = 2.0) -> None:
    """Save a widget as a picture.

    The format follows the extension. A PNG has `scale` pixels for each of the widget's.
    """
    writers = {".png": _write_png, ".svg": _write_svg, ".pdf": _write_pdf}
    if path.suffix.lower() not in writers:
        raise OutputError(f"{path.name} names no kind of picture. End it in .png, .svg or .pdf.")
    refuse_replacing_seismic(path)
    with whole_file(path) as scratch:
        writers[path.suffix.lower()](widget, scratch, scale)


def save_panels(
    path: str | Path, panels: Sequence[Panel], titles: Sequence[str], units: LengthUnit
) -> None:
    """Save panels side by side, with their titles and colour bars, without opening a window."""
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
        row.addWidget(plot, _PANEL_SIZE[0] + (50 if times else 0))
    page.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    page.resize(_PANEL_SIZE[0] * len(panels) + 50, _PANEL_SIZE[1])
    page.show()
    try:
        application().processEvents()
        save_picture(page, Path(path), 1.5)
    finally:
        page.close()
        page.deleteLater()


def _write_png(widget: QWidget, path: Path, scale: float) -> None:
    image = QImage(widget.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    _paint(widget, image)
    if not image.save(str(path), "PNG"):
        raise OSError("the picture could not be written")


def _write_svg(widget: QWidget, path: Path, scale: float) -> None:
    drawing = QSvgGenerator()
    drawing.setFileName(str(path))
    drawing.setTitle("velpick")
    drawing.setResolution(widget.logicalDpiX())
    drawing.setSize(widget.size())
    drawing.setViewBox(widget.rect())
    _paint(widget, drawing)


def _write_pdf(widget: QWidget, path: Path, scale: float) -> None:
    document = QPdfWriter(str(path))
    document.setResolution(widget.logicalDpiX())
    inches = QSizeF(widget.size()) / widget.logicalDpiX()
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    document.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", exactly))
    document.setPageMargins(QMarginsF())
    _paint(widget, document)


def _paint(widget: QWidget, device: QPaintDevice) -> None:
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("the picture could not be drawn")
    # Not the widget's own method: a graphics view's draws its scene without the widget's style.
    with painter:
        QWidget.render(widget, painter, QPoint())
