"""A row of NMO-corrected gathers along the line, each drawn around its own location."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.display.section import Section, section
from velpick.compute.nmo.nmo import nmo
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.document.base.zoom import Span
from velpick.document.gather_cache import GatherCache
from velpick.document.line.slices import Cut

_MOST_GATHERS = 11
# Of each gather's slot, this many columns hold traces, and one at each side is blank.
_COLUMNS = 40


@dataclass(frozen=True)
class RowRequest:
    """The gathers at `locations`, to be corrected and drawn `pitch` apart around `centres`."""

    locations: tuple[Location, ...]
    centres: tuple[float, ...]
    pitch: float
    conditioning: Conditioning
    picks: VelocityField
    stretch: float | None


def row_places(
    cut: Cut, span: Span, anchor: float
) -> tuple[tuple[Location, ...], tuple[float, ...], float]:
    """Evenly spaced gathers within `span`, in step with `anchor`; their numbers; and the pitch."""
    spacing = float(np.median(np.diff(cut.xs))) if len(cut.xs) > 1 else 1.0
    pitch = spacing * max(np.ceil((span[1] - span[0]) / _MOST_GATHERS / spacing), 1)
    steps = np.arange(np.ceil((span[0] - anchor) / pitch), (span[1] - anchor) // pitch + 1)
    centres = anchor + pitch * steps
    nearest = np.abs(cut.xs - centres[:, None]).argmin(axis=1)
    kept = np.abs(cut.xs[nearest] - centres) < pitch / 2
    locations = tuple(cut.locations[index] for index in nearest[kept].tolist())
    return locations, tuple(centres[kept].tolist()), float(pitch)


def gather_row(cache: GatherCache, request: RowRequest, monitor: Monitor) -> Section:
    """The corrected gathers side by side, each in order of absolute offset."""
    blocks, positions = [], []
    across = (np.arange(_COLUMNS + 2) + 0.5) / (_COLUMNS + 2) - 0.5
    for location, centre in zip(request.locations, request.centres, strict=True):
        monitor.check()
        gather = cache.cmp(location, request.conditioning, monitor)
        order = np.argsort(np.abs(gather.offsets), kind="stable")
        shown, columns = np.unique(
            order[np.arange(_COLUMNS) * len(order) // _COLUMNS], return_inverse=True
        )
        corrected = nmo(gather.select(shown), request.picks.at(location), request.stretch)
        blocks.append(np.pad(corrected.data[columns], ((1, 1), (0, 0))))
        positions.append(centre + request.pitch * across)
    return section(np.concatenate(blocks), np.concatenate(positions), gather.axis)
