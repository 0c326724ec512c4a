"""The trace header words that say where an output's traces lie."""

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import IntArray
from velpick.core.location import Geometry


def location_words(geometry: Geometry, positions: IntArray) -> dict[str, ArrayLike]:
    """The header words of traces that lie at these gathers' midpoints.

    A 2-D line is inline 1, with its CDPs as crosslines, since many programs insist on both.
    """
    columns = {
        "cdp": geometry.cdp,
        "inline": geometry.inline,
        "crossline": geometry.crossline,
        "x": geometry.x,
        "y": geometry.y,
    }
    if not geometry.is_3d and len(geometry) > 1:
        columns |= {"inline": np.broadcast_to(1, len(geometry)), "crossline": geometry.cdp}
    return {name: column[positions] for name, column in columns.items() if column is not None}
