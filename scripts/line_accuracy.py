"""Measure the errors of whole picked lines: python scripts/line_accuracy.py [CLASS ...]

Run it with the Python of the project's environment. It prints the tables of docs/surface.md; the
field table needs the folder that VELPICK_TEST_DATA names. The exit status is 1 if a bound is
missed. The constants were set on seeds up to 20, so judge a change on others.
"""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from accuracy_runs import asked_cases, print_rows
from line_cases import KINDS, Line

import velpick
from velpick.compute.surface.suspects import suspects
from velpick.core.dix import interval_velocities
from velpick.core.field import VelocityField
from velpick.workflows.picking.surface import fit_picks

_Row = tuple[str, bool]
"""A line of a table, and whether it keeps its bounds."""


def picked(path: Path, folder: Path, *flags: str) -> VelocityField:
    """What `velpick pick` writes into `folder` for a file, read back from the table."""
    table = folder / "picks.csv"
    command = [sys.executable, "-m", "velpick", "pick", str(path), *flags, "-o", str(table)]
    subprocess.run(command, check=True, capture_output=True)
    return velpick.read_picks(table)


def dix_errors(line: Line) -> tuple[float, float]:
    """The rms error (%) of the layers' velocities from noisy picks: as they are, and fitted."""
    raw = line.picks(6, 0.012)
    rows = np.array(raw.locations) - 1

    def error(field: VelocityField) -> float:
        layers = [interval_velocities(line.times[n], field[n + 1](line.times[n])) for n in rows]
        return float(100 * np.nanmean((layers / line.speeds[rows] - 1) ** 2) ** 0.5)

    return error(raw), error(fit_picks(raw).field)


@dataclass(frozen=True)
class FieldLine:
    """A field line, how it is picked, and where and after what processing it is scored."""

    file: str
    flags: tuple[str, ...]
    cdps: range
    times: tuple[float, float]
    band: tuple[float, float]
    agc: float
    least_coherence: float

    def measure(self, data: Path, folder: Path) -> _Row:
        path = data / "field" / self.file
        field = picked(path, folder, *self.flags)
        velocities = [field.at(at)(np.linspace(*self.times, 100)) for at in self.cdps]
        steps = 100 * np.abs(np.diff(np.log(velocities), axis=0))
        usual, worst = np.percentile(steps, [95, 100])
        coherence, share = self._coherence(path, field), len(suspects(field)) / len(field)
        return (
            f"{self.file:<24}roughness {usual:.1f}/{worst:.1f}, coherence {coherence:.4f}, "
            f"suspect {share:.0%}",
            usual <= 2 and worst <= 5 and coherence >= self.least_coherence and share < 0.2,
        )

    def _coherence(self, path: Path, field: VelocityField) -> float:
        """The mean correlation of pairs of corrected traces, weighted by their energy."""
        products = energy = 0.0
        with velpick.open(path, units=field.units) as survey:
            for at in self.cdps:
                gather = velpick.agc(velpick.bandpass(survey.gather(at), *self.band), self.agc)
                inside = (gather.times > self.times[0]) & (gather.times < self.times[1])
                flat = velpick.nmo(gather, field.at(at)).data[:, inside].astype(np.float64)
                power = (flat**2).sum(axis=0)
                products += np.sum(flat.sum(axis=0) ** 2 - power)
                energy += power @ np.maximum(np.count_nonzero(flat, axis=0) - 1, 0)
        return products / energy


FIELD_LINES = (
    FieldLine(
        "loma_blanca_sh_cmp.su",
        ("--bandpass", "20,120"),
        range(10, 52),
        (0.06, 0.8),
        band=(20, 120),
        agc=0.2,
        least_coherence=0.083,
    ),
    FieldLine(
        "east_texas_land.su",
        ("--units", "ft"),
        range(202, 267),
        (0.4, 2.95),
        band=(15, 60),
        agc=0.5,
        least_coherence=0.325,
    ),
)


def published_row(data: Path, folder: Path) -> _Row:
    """How far the marine line's field is from the published one, from 0.6 to 5 s."""
    ours = picked(data / "field" / "cdp601to610.su", folder)
    theirs = velpick.read_picks(data / "picks" / "su_cdp601_line_NmoStack.par", units="m")
    times = np.linspace(0.6, 5, 100)
    errors = 100 * np.abs([ours[at](times) / theirs.at(at)(times) - 1 for at in ours])
    median, worst = np.percentile(errors, [50, 100])
    return f"{'cdp601to610.su':<24}published {median:.2f}/{worst:.1f}", median <= 1.2 and worst <= 8


def _rows(names: Sequence[str], seeds: range, folder: Path) -> Iterator[_Row]:
    yield "class         95 %/worst for each seed, picked at every second CMP", True
    for name in names:
        scores = []
        for seed in seeds:
            line = Line(name, seed)
            with velpick.open(line.write(folder / "line.su")) as survey:
                field = velpick.autopick_survey(survey, 2)
            scores.append(np.percentile(line.errors(field), [95, 100]))
        row = "".join(f"{usual:7.1f}/{worst:<5.1f}" for usual, worst in scores)
        yield f"{name:<12}{row}", bool(np.all(np.array(scores) <= KINDS[name].bounds))
    for seed in seeds:
        raw, fitted = dix_errors(Line("anomaly", seed))
        yield f"Dix's formula: {raw:.1f} % off, and {fitted:.1f} % when fitted", fitted <= 0.6 * raw
    if data := os.environ.get("VELPICK_TEST_DATA"):
        yield from (each.measure(Path(data), folder) for each in FIELD_LINES)
        yield published_row(Path(data), folder)


def main() -> int:
    classes, seeds = asked_cases(__doc__, KINDS, first=21, count=3)
    warnings.simplefilter("ignore", velpick.VelpickWarning)
    with tempfile.TemporaryDirectory() as folder:
        return print_rows(_rows(classes, seeds, Path(folder)))


if __name__ == "__main__":
    sys.exit(main())
