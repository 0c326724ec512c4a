"""Measure the automatic picker's errors: python scripts/picker_accuracy.py [CLASS ...]

Run it with the Python of the project's environment. It prints the tables of docs/autopick.md; the
field tables need the folder that VELPICK_TEST_DATA names. The exit status is 1 if a bound is
missed. The picker's constants were set on seeds below 200, so judge a change on others.
"""

import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from accuracy_runs import asked_cases, print_rows
from picker_cases import KINDS, make_gather, noise_gather

import velpick
from velpick.compute.autopick import pick_gather
from velpick.compute.velocity.pick_qc import LOW_CONFIDENCE
from velpick.core.arrays import FloatArray
from velpick.core.picks import VelocityFunction

# A pick is on a primary if it is this close to it, in seconds and as a fraction of velocity.
_SAME_TIME, _SAME_VELOCITY = 0.02, 0.03
_COMPLETE = ("clean", "noisy", "multiples", "avo", "inversion", "statics")
_CALIBRATED = ("noisy", "multiples", "avo", "inversion")


@dataclass(frozen=True)
class Score:
    """Errors (%) of the function at the true times, and shares from 0 to 1."""

    median: float
    percentile_95: float
    recall: float
    precision: float
    confident_precision: float
    within_two_sigma: float

    def holds(self, name: str) -> bool:
        median, percentile_95 = KINDS[name].bounds
        return (
            self.median <= median
            and self.percentile_95 <= percentile_95
            and self.confident_precision >= 0.9
            and (name not in _COMPLETE or min(self.recall, self.precision) >= 0.93)
            and (name not in _CALIBRATED or self.within_two_sigma >= 0.9)
        )


def errors(picked: VelocityFunction, times: FloatArray, velocities: FloatArray) -> FloatArray:
    """In percent; 100 if nothing was picked."""
    return 100 * np.abs((picked(times) if picked else 0) / velocities - 1)


def score(cases: Sequence[tuple[VelocityFunction, VelocityFunction]]) -> Score:
    """Of pairs of picked and true functions, pooled."""
    rows = []
    for picked, truth in cases:
        misses = np.abs(picked.velocities[:, None] - truth.velocities)
        same = misses <= _SAME_VELOCITY * truth.velocities
        same &= np.abs(picked.times[:, None] - truth.times) <= _SAME_TIME
        right = np.asarray(same.any(axis=1))
        rows.append(
            (
                errors(picked, truth.times, truth.velocities),
                same.any(axis=0),
                right,
                right[picked.confidence >= LOW_CONFIDENCE],
                (misses <= 2 * picked.sigma[:, None])[same],
            )
        )
    pooled, *counted = (np.concatenate(column) for column in zip(*rows, strict=True))
    shares = (float(flags.sum()) / max(len(flags), 1) for flags in counted)
    return Score(*np.percentile(pooled, [50, 95]).tolist(), *shares)


def score_class(name: str, seeds: range) -> Score:
    cases = (make_gather(name, seed) for seed in seeds)
    return score([(pick_gather(gather).function, truth) for gather, truth in cases])


@dataclass(frozen=True)
class FieldCase:
    """A gather, the picks that people made on it, and the bounds of the median and worst error."""

    file: str
    cdp: int
    table: str
    times: tuple[float, ...]
    agc: float
    bounds: tuple[float, float]
    band: tuple[float, float] | None = None

    def measure(self, folder: Path, agc: float | None) -> tuple[int, float, float]:
        """The number of picks, and their median and worst departure (%), after that AGC (s)."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", velpick.VelpickWarning)
            with velpick.open(folder / "field" / self.file) as survey:
                gather = survey.gather(self.cdp)
            path = folder / "picks" / self.table
            at = self.cdp if path.suffix == ".txt" else None
            theirs = velpick.read_picks(path, units=survey.units, time_unit="s", at=at).at(self.cdp)
        gather = velpick.bandpass(gather, *self.band) if self.band else gather
        picked = pick_gather(velpick.agc(gather, agc) if agc else gather).function
        departures = errors(picked, np.array(self.times), theirs(list(self.times)))
        return len(picked), float(np.median(departures)), float(departures.max())


FIELD_CASES = (
    FieldCase(
        "cdp601to610.su",
        601,
        "su_cdp601_line_NmoStack.par",
        (0.38, 0.69, 1.32, 1.80, 2.18, 2.56, 3.46, 5.02),
        agc=0.5,
        bounds=(1.2, 6),
    ),
    FieldCase(
        "gom_cdp1010_denmo.sgy",
        1010,
        "su_misscanyon_stkvel.par",
        (2.0, 2.5, 3.0, 3.5, 3.9, 4.3, 4.8, 5.3),
        agc=0.5,
        bounds=(1.5, 8),
    ),
    FieldCase(
        "loma_blanca_sh_cmp.su",
        25,
        "loma_cdp25.txt",
        (0.0942, 0.1069, 0.1243, 0.1623),
        agc=0.1,
        bounds=(4, 10),
        band=(20, 120),
    ),
)


@dataclass(frozen=True)
class FieldGather:
    """A field gather and how it is opened. One that is `held_out` set no rule or number."""

    file: str
    location: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    supergather: int = 1
    held_out: bool = False

    def picks(self, folder: Path, gained: bool = False) -> VelocityFunction:
        """Those of the raw gather, or after a 10 Hz low cut and a 0.4 s AGC."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", velpick.VelpickWarning)
            with velpick.open(folder / "field" / self.file, **self.options) as survey:
                middle = survey.locations[len(survey.locations) // 2 * (self.supergather > 1)]
                gather = survey.gather(self.location or middle, self.supergather)
        if gained:
            gather = velpick.agc(velpick.bandpass(gather, 10, None), 0.4)
        return pick_gather(gather).function


_BY_SHOT, _FEET = {"key": "shot"}, {"units": "ft"}
FIELD_GATHERS = {
    gather.file: gather
    for gather in (
        FieldGather("oz30.su"),
        FieldGather("oz15.su"),
        FieldGather("deep_water_shot.su", options=_BY_SHOT),
        FieldGather("cdp601to610.su", 601),
        FieldGather("gom_cdp1010_denmo.sgy"),
        FieldGather("loma_blanca_sh_cmp.su", 25),
        FieldGather("east_texas_land.su", 236, _FEET),
        FieldGather("viking_small.segy", options=_BY_SHOT),
        FieldGather("cdp700.su"),
        FieldGather("land_1988.sgy", supergather=5, held_out=True),
        FieldGather("oz02.su", held_out=True),
        FieldGather("oz08.su", held_out=True),
        FieldGather("oz11.su", options=_FEET, held_out=True),
        FieldGather(
            "oz16_no_offsets.su", None, {**_BY_SHOT, "offsets": (1408, -25)}, held_out=True
        ),
    )
}


def confident(function: VelocityFunction) -> VelocityFunction:
    """The picks that are not doubtful."""
    return VelocityFunction.from_picks(
        pick
        for pick, sure in zip(function, function.confidence >= LOW_CONFIDENCE, strict=True)
        if sure
    )


def gain_change(raw: VelocityFunction, gained: VelocityFunction) -> float:
    """The difference (%) that nine times in ten keep within, where both are confident; or NaN."""
    spans = [confident(function).times for function in (raw, gained)]
    first = max(span.min(initial=np.inf) for span in spans)
    last = min(span.max(initial=0) for span in spans)
    if first > last:
        return np.nan
    times = np.linspace(first, last, 100)
    return float(np.percentile(errors(raw, times, gained(times)), 90))


def _fault_rows(folder: Path) -> Iterator[tuple[str, bool]]:
    oz30 = confident(FIELD_GATHERS["oz30.su"].picks(folder))
    first, slowest = oz30.times[0], oz30.velocities[oz30.times >= 2.56].min(initial=np.inf)
    yield f"\noz30: first confident pick at {first:.2f} s", first > 1.28
    yield f"oz30: slowest confident pick from 2.56 s, {slowest:.0f} m/s", slowest >= 1750
    first = FIELD_GATHERS["deep_water_shot.su"].picks(folder).times[0]
    yield f"deep_water_shot: first pick at {first:.2f} s", first >= 3.34
    slowest = FIELD_GATHERS["oz15.su"].picks(folder).velocities.min()
    yield f"oz15: slowest pick {slowest:.0f} m/s", slowest >= 1450


def _gain_rows(folder: Path) -> Iterator[tuple[str, bool]]:
    yield "\nchange with gain (%), and confident picks of the raw gather", True
    for name, gather in FIELD_GATHERS.items():
        raw = gather.picks(folder)
        change = gain_change(raw, gather.picks(folder, gained=True))
        row = f"{name:<24}{change:5.1f}{len(confident(raw)):4}{'  held out' * gather.held_out}"
        yield row, not change > 4


def _synthetic_rows(names: Sequence[str], seeds: range) -> Iterator[tuple[str, bool]]:
    yield "class        median    95 %   bounds    recall precision confident  within 2σ", True
    for name in names:
        s, bounds = score_class(name, seeds), "{:g}/{:g}".format(*KINDS[name].bounds)
        shares = (s.recall, s.precision, s.confident_precision, s.within_two_sigma)
        row = f"{name:<11}{s.median:8.2f}{s.percentile_95:8.2f}{bounds:>10}"
        yield row + "".join(f"{share:10.2f}" for share in shares), s.holds(name)
    functions = [pick_gather(noise_gather(seed)).function for seed in seeds]
    sure = float(np.mean([np.sum(each.confidence >= LOW_CONFIDENCE) for each in functions]))
    count = np.mean([len(each) for each in functions])
    yield f"pure noise: {count:.2f} picks per gather, {sure:.2f} confident", sure <= 0.5


def _field_rows(folder: Path) -> Iterator[tuple[str, bool]]:
    yield "\nmedian/worst, with: no AGC (picks), the usual AGC, half its window, twice", True
    for case in FIELD_CASES:
        count, median, worst = case.measure(folder, None)
        others = (case.measure(folder, scale * case.agc) for scale in (1, 0.5, 2))
        row = f"{case.file:<24}{median:.1f}/{worst:.1f} ({count})"
        holds = median <= case.bounds[0] and worst <= case.bounds[1] and 4 <= count <= 20
        yield row + "".join(f"   {m:.1f}/{w:.1f}" for _, m, w in others), holds


def main() -> int:
    tables = [_synthetic_rows(*asked_cases(__doc__, KINDS, first=200, count=40))]
    if folder := os.environ.get("VELPICK_TEST_DATA"):
        tables += [rows(Path(folder)) for rows in (_field_rows, _fault_rows, _gain_rows)]
    return print_rows(row for table in tables for row in table)


if __name__ == "__main__":
    sys.exit(main())
