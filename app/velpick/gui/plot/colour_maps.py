"""Colour maps, and pictures coloured by them."""

from functools import cache
from typing import TypeAlias

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PyQt6.QtGui import QColor, QImage

from velpick.compute.display.raster import colours
from velpick.core.arrays import SampleArray

Pixels: TypeAlias = NDArray[np.uint32]
"""Colours as 0xAARRGGBB."""

_STOPS = {
    "grey": ["#ffffff", "#000000"],
    "red-white-blue": ["#0b2f8a", "#4d7fe0", "#ffffff", "#e5533d", "#8a0b14"],
}
_LIBRARY_NAMES = {"rainbow": "turbo"}


@cache
def colour_table(name: str) -> Pixels:
    """The 256 colours of a named colour map, from low to high."""
    if name in _STOPS:
        stops = pg.ColorMap(None, _STOPS[name])
    else:
        stops = pg.colormap.get(_LIBRARY_NAMES.get(name, name))
    red, green, blue = stops.getLookupTable(nPts=256, alpha=False).astype(np.uint32).T
    return np.asarray(0xFF000000 | red << 16 | green << 8 | blue, dtype=np.uint32)


@cache
def peak_table(name: str) -> Pixels:
    """A colour map that rises fast at first, so that weak peaks show beside unclipped ones."""
    shares = np.linspace(0, 1, 256)
    return np.take(colour_table(name), np.rint(255 * shares * (1.4 - 0.4 * shares)).astype(int))


@cache
def ramp(start: str, end: str) -> Pixels:
    """256 colours from one to another."""
    ends = [np.array([QColor(colour).rgba()], np.uint32).view(np.uint8) for colour in (start, end)]
    return np.linspace(ends[0], ends[1], 256).round().astype(np.uint8).view(np.uint32)[:, 0]


def coloured(values: SampleArray, low: float, high: float, table: Pixels) -> Pixels:
    """`values[y, x]` through a table that runs from `low` to `high`. NaN is transparent."""
    return colours(values, low, high, table)


def darkened(pixels: Pixels, ink: SampleArray) -> Pixels:
    """The pixels darkened towards black by `ink`, which runs from 0 to 1."""
    keep = ((1 - ink) * 256).astype(np.uint32)
    red_blue = ((pixels & 0x00FF00FF) * keep >> 8) & 0x00FF00FF
    green = ((pixels & 0x0000FF00) * keep >> 8) & 0x0000FF00
    return np.asarray(pixels & 0xFF000000 | red_blue | green, dtype=np.uint32)


def to_image(pixels: Pixels) -> QImage:
    """A QImage that holds a copy of the pixels."""
    height, width = pixels.shape
    shared = QImage(pixels.tobytes(), width, height, QImage.Format.Format_ARGB32_Premultiplied)
    return shared.copy()
