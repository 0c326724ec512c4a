"""The frame and the words that show on a plot that a mouse mode is on."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPen

from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.widgets.theme import OverlayColour


def draw_mode_hint(canvas: Canvas, text: str) -> None:
    """Frame the plot, and write `text` at its foot."""
    painter = canvas.painter
    flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
    style = flags | Qt.TextFlag.TextWordWrap
    room = canvas.frame.rect.adjusted(12, 0, -12, -10)
    words: QRectF = painter.boundingRect(room, style, text)
    painter.setBrush(tint(OverlayColour.OUTLINE, 0.78))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.drawRoundedRect(words.adjusted(-6, -3, 6, 3), 4, 4)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(QColor(OverlayColour.SELECTED), 3))
    painter.drawRect(canvas.frame.rect)
    painter.drawText(room, style, text)
