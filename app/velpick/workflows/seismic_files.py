"""Looking into a seismic file before it is opened, for the import dialog and for `info`."""

from typing import Any

from velpick.core.units import METRES_PER, without_residue
from velpick.io.seismic import SeismicPreview, is_unit_assumed, length_unit, preview_seismic

__all__ = ["SeismicPreview", "is_unit_assumed", "length_unit", "preview_seismic", "summarise"]


def summarise(preview: SeismicPreview) -> dict[str, Any]:
    """The preview as JSON: seconds, offsets in the data's own unit, and None where unknown."""
    geometry = preview.geometry
    offsets: list[float | None] = [None, None]
    if preview.offset_range is not None and preview.units is not None:
        offsets = [without_residue(end / METRES_PER[preview.units]) for end in preview.offset_range]
    return {
        "format": preview.format,
        "traces": preview.traces,
        "dead_traces": preview.dead_traces,
        "samples": preview.samples,
        "dt": preview.dt,
        "t_first": preview.t_first,
        "gathers": geometry and len(geometry),
        "first_location": geometry and geometry.locations[0],
        "last_location": geometry and geometry.locations[-1],
        "fold_min": geometry and int(geometry.fold.min()),
        "fold_max": geometry and int(geometry.fold.max()),
        "offset_min": offsets[0],
        "offset_max": offsets[1],
        "units": preview.units,
        "settings": {name: vars(reading) for name, reading in preview.readings.items()},
        "warnings": list(preview.warnings),
    }
