"""What every output takes from its survey: the files that it spares, and where its traces lie."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.arrays import IntArray
from velpick.core.location import Geometry
from velpick.core.source import DataFile

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey


def guarded(survey: "Survey", inputs: Iterable[str | Path]) -> list[str | Path]:
    """The files that an output must not replace."""
    return [*inputs, *([survey.data.path] if isinstance(survey.data, DataFile) else [])]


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
