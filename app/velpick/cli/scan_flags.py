"""The flags of a velocity scan. Those of the measures come from their declarations."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import click

from velpick.cli.common_flags import Decorator, flag_group, seconds
from velpick.compute.measures import MEASURES, Parameter
from velpick.compute.scan.scan import choose_measures
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions
from velpick.core.checks import finite, positive
from velpick.core.errors import SettingError
from velpick.core.time_axis import TimeAxis


def _stretch(text: object) -> float:
    """Infinity stands for no mute, since None stands for no flag."""
    if str(text).lower() in ("none", "off"):
        return math.inf
    try:
        return float(str(text))
    except ValueError:
        raise ValueError(f"{text!r} is no ratio. Give one such as 1.5, or none.") from None


stretch_flag = click.option(
    "--stretch",
    type=_stretch,
    metavar="RATIO",
    help="Mute what is recorded later than this times its zero-offset time, or none.  "
    f"[default: {ScanOptions.stretch:g}]",
)
"""Adds --stretch, whose value is for `flagged_options`."""


def flagged_options(options: ScanOptions, **flags: Any) -> ScanOptions:
    """`options` with the values of those flags that were given."""
    given = {name: value for name, value in flags.items() if value is not None}
    if given.get("stretch") == math.inf:
        given["stretch"] = None
    return replace(options, **given)


@dataclass(frozen=True)
class MeasureFlags:
    """The measures that were named, and the keywords that were given, in SI units."""

    names: tuple[str, ...]
    keywords: dict[str, Any]
    parameters: dict[str, float]

    def options(self, analysis: Analysis) -> ScanOptions:
        return flagged_options(analysis.options, **self.keywords)

    def choices(self, analysis: Analysis) -> list[MeasureChoice]:
        """The measures, by default that of `analysis`, whose parameters the flags override."""
        own = analysis.measure
        return [
            own.with_parameters(**dict(choice.parameters)) if choice.name == own.name else choice
            for choice in choose_measures(self.names or [own.name], self.parameters)
        ]


def parameter_flags(takers: Mapping[str, Sequence[Parameter]]) -> Decorator:
    """Adds a flag for each parameter, and passes those given as `parameters`, in SI units.

    `takers` holds the parameters of each measure or method, by its name.
    """
    declared = {parameter.name: parameter for own in takers.values() for parameter in own}

    def given(**values: float | None) -> dict[str, float]:
        return {
            name: value / _per_unit(declared[name])
            for name, value in values.items()
            if value is not None
        }

    def flag(parameter: Parameter) -> Decorator:
        names = [name for name, own in takers.items() if parameter.name in (p.name for p in own)]
        scale = _per_unit(parameter)
        unit = parameter.unit.replace("%", "percent") if scale == parameter.scale else "fraction"
        return click.option(
            f"--{parameter.name.replace('_', '-')}",
            type=int if parameter.integer else float,
            metavar=unit.upper() if unit.isalpha() else "N",
            help=f"{parameter.help} For {', '.join(names)}.  "
            f"[default: {parameter.default * scale:g}]",
        )

    return flag_group("parameters", given, **{name: flag(p) for name, p in declared.items()})


def _per_unit(parameter: Parameter) -> float:
    """Flags differ from the keywords only in taking milliseconds."""
    return parameter.scale if parameter.unit == "ms" else 1.0


measure_flags = flag_group(
    "measures",
    lambda measure, parameters, **keywords: MeasureFlags(measure, keywords, parameters),
    measure=click.option(
        "--measure",
        multiple=True,
        metavar="NAME",
        help=f"One of {', '.join(MEASURES)}.  [default: {MeasureChoice.name}]",
    ),
    half_window=click.option(
        "--half-window",
        type=int,
        metavar="K",
        help=f"The window holds 2K + 1 samples.  [default: {ScanOptions.half_window}]",
    ),
    window_shape=click.option(
        "--window-shape",
        type=click.Choice(["nmo", "parallel"]),
        help="Whether the window's lags follow their own hyperbolas or the central one.  "
        f"[default: {ScanOptions.window_shape}]",
    ),
    stretch=stretch_flag,
    min_fold=click.option(
        "--min-fold",
        type=int,
        metavar="N",
        help="Leave cells with fewer live traces empty; by default it follows the fold.",
    ),
    parameters=parameter_flags({name: measure.parameters for name, measure in MEASURES.items()}),
)
"""Adds --measure and every measure keyword, and passes `measures: MeasureFlags`."""


@dataclass(frozen=True)
class Limits:
    """The ends of the analysis that were given: velocities in the data's unit, times in seconds."""

    vmin: float | None
    vmax: float | None
    tmin: float | None
    tmax: float | None

    def __post_init__(self) -> None:
        for check, names in ((positive, ("vmin", "vmax")), (finite, ("tmin", "tmax"))):
            low, high = (getattr(self, name) for name in names)
            for name, value in zip(names, (low, high), strict=True):
                if value is not None:
                    check(value, f"--{name}")
            if low is not None and high is not None and low >= high:
                raise SettingError(f"The range is empty. Put --{names[0]} below --{names[1]}.")

    def rows(self, axis: TimeAxis) -> range:
        if not (rows := axis.rows(self.tmin, self.tmax)):
            raise SettingError(
                "--tmin and --tmax leave no sample. They are in milliseconds, and the record runs "
                f"from {axis.t_first * 1e3:g} to {axis.t_last * 1e3:g} ms."
            )
        return rows


limit_flags = flag_group(
    "limits",
    lambda vmin, vmax, tmin, tmax: Limits(vmin, vmax, seconds(tmin), seconds(tmax)),
    vmin=click.option(
        "--vmin", type=float, metavar="V", help="The lowest velocity; by default from the data."
    ),
    vmax=click.option(
        "--vmax", type=float, metavar="V", help="The highest velocity; by default from the data."
    ),
    tmin=click.option("--tmin", type=float, metavar="MS", help="The first zero-offset time."),
    tmax=click.option("--tmax", type=float, metavar="MS", help="The last zero-offset time."),
)
"""Adds --vmin, --vmax, --tmin and --tmax, and passes `limits: Limits`."""
