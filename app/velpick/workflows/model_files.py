"""A model as a seismic file, with its true picks beside it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from velpick.core.progress import Monitor
from velpick.core.source import SyntheticData
from velpick.io.atomic import refuse_replacing
from velpick.io.seismic.writer import SeismicWriter
from velpick.workflows.models import describe_model
from velpick.workflows.survey import open_survey
from velpick.workflows.tables import write_picks


def write_model(
    data: SyntheticData, path: Path, monitor: Monitor | None = None, inputs: Sequence[Path] = ()
) -> Path | None:
    """Write the gathers, and return the path of the true picks; None if there is no primary."""
    model = describe_model(data)
    text = [
        f"Synthetic CMP gathers: {model.title}",
        f"Noise rms {model.noise:g}, statics rms {model.statics * 1000:g} ms, seed {model.seed}",
    ]
    with (
        open_survey(data) as survey,
        SeismicWriter(path, survey.axis, survey.units, text, inputs=inputs) as out,
    ):
        table = path.with_name(f"{path.stem}_true_picks.csv")
        refuse_replacing(table, inputs)
        geometry = survey.geometry
        for position in range(len(geometry)):
            if monitor is not None:
                monitor.report(position, len(geometry))
            gather = survey.source.gather(position)
            across = np.ones(len(gather.offsets), np.int64)
            x, y = geometry.x[position] * across, geometry.y[position] * across
            words = {
                "cdp": geometry.cdp[position] * across,
                "offset": gather.offsets,
                "x": x,
                "y": y,
                "source_x": x - gather.offsets / 2,
                "source_y": y,
                "receiver_x": x + gather.offsets / 2,
                "receiver_y": y,
            }
            if geometry.inline is not None and geometry.crossline is not None:
                words["inline"] = geometry.inline[position] * across
                words["crossline"] = geometry.crossline[position] * across
            out.write(gather.data, words)
        if not survey.truth:
            return None
        # Inside the block, so that the gathers do not appear if their picks cannot.
        write_picks(survey.truth, table)
    return table
