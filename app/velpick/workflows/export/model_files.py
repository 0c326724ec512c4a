"""Writes a synthetic model as a seismic file, with its true picks beside it."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from velpick.core.errors import warn
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.core.progress import Monitor
from velpick.core.source import SyntheticData
from velpick.core.units import METRIC, TIME
from velpick.io.atomic import refuse_replacing
from velpick.io.seismic.writer import KIND_OF_SUFFIX, SeismicWriter
from velpick.workflows.export.trace_headers import carried_to_gathers
from velpick.workflows.models import describe_model
from velpick.workflows.survey import Survey, open_survey
from velpick.workflows.tables.api import write_picks


def write_model(
    data: SyntheticData, path: Path, monitor: Monitor | None = None, inputs: Sequence[Path] = ()
) -> Path | None:
    """Write the gathers, and return the path of the true picks; None if there is no primary."""
    model = describe_model(data)
    text = [
        f"Synthetic CMP gathers: {model.title}",
        f"Noise rms {model.noise:g}, statics rms {METRIC.format(model.statics, TIME)}, "
        f"seed {model.seed}",
    ]
    with (
        open_survey(data) as survey,
        SeismicWriter(
            path, survey.axis, survey.units, text, inputs=inputs, carried=carried_to_gathers(survey)
        ) as out,
    ):
        table = path.with_name(f"{path.stem}_true_picks.csv")
        refuse_replacing(table, inputs)
        geometry = survey.geometry
        warn(*_header_warnings(survey, path))
        for position in range(len(geometry)):
            if monitor is not None:
                monitor.report(position, len(geometry))
            gather = survey.source.gather(position)
            x, y = geometry.x[position], geometry.y[position]
            words = {
                "cdp": geometry.cdp[position],
                "offset": gather.offsets,
                "x": x,
                "y": y,
                "source_x": x - gather.offsets / 2,
                "source_y": y,
                "receiver_x": x + gather.offsets / 2,
                "receiver_y": y,
            }
            if geometry.inline is not None and geometry.crossline is not None:
                words["inline"] = geometry.inline[position]
                words["crossline"] = geometry.crossline[position]
            out.write(gather.data, words)
        if not survey.truth:
            return None
        # Inside the block, so that the gathers do not appear if their picks cannot.
        write_picks(survey.truth, table)
    return table


def _header_warnings(survey: Survey, path: Path) -> Iterator[str]:
    """Warnings of what the output's trace headers cannot hold."""
    offsets = survey.source.gather(0).offsets
    if np.abs(offsets - offsets.round()).max() > 0.005:
        yield (
            "The offset word holds whole metres, so these offsets are rounded there. "
            + Message(
                "Read the file with {offsets:coordinates} to get them to the centimetre.",
                ImportSettings,
            )
        )
    if survey.geometry.is_3d and KIND_OF_SUFFIX[path.suffix.lower()] == "su":
        yield "SU has no words for inline and crossline. Write a .sgy file to keep them."
