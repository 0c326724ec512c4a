"""Seismic files for the sections that need them."""

from pathlib import Path

import numpy as np

import velpick
from benchmarks.harness import reference_gather
from velpick import Gather, VelocityFunction
from velpick.io.seismic.writer import SeismicWriter


def write_reference_line(path: Path, cmps: int, gather: Gather | None = None) -> Path:
    """A gather, by default the reference, at CDPs 1 to `cmps`. SEG-Y or SU by the extension."""
    gather = gather or reference_gather()
    with SeismicWriter(path, gather.axis, "m", ["Reference gathers"]) as out:
        for cdp in range(1, cmps + 1):
            x, half = 500_000 + 12.5 * cdp, np.rint(gather.offsets) / 2
            ends = {"source_x": x - half, "receiver_x": x + half}
            out.write(gather.data, {"cdp": cdp, "offset": 2 * half, **ends})
    return path


def gulf_gather(folder: Path) -> tuple[Gather, VelocityFunction]:
    """The Gulf of Mexico gather, and the velocities of its primaries."""
    with velpick.open(folder / "field" / "gom_cdp1010_denmo.sgy") as survey:
        gather = survey.gather(1010)
    table = folder / "picks" / "su_misscanyon_stkvel.par"
    return gather, velpick.read_picks(table, units="ft").at(1010)
