"""The flags of a velocity scan. Those of the measures come from their declarations."""

import math
from dataclasses import dataclass, replace
from typing import Any

import click

from velpick.cli.plugin_flags import plugin_flag, plugin_parameters
from velpick.cli.setting_flags import flag_group, flags_for, given, parameter_flags, setting_flag
from velpick.compute.measures import MEASURES, usable
from velpick.compute.scan.scan import choose_measures
from velpick.core.analysis import Analysis, MeasureChoice, ScanOptions
from velpick.core.checks import finite, positive
from velpick.core.errors import SettingError
from velpick.core.settings import declared
from velpick.core.time_axis import TimeAxis
from velpick.core.units import METRIC, TIME, VELOCITY, DisplayUnits


def _stretch(text: object) -> float:
    """The ratio in --stretch. Infinity stands for no mute, since None stands for no flag."""
    if str(text).lower() in ("none", "off"):
        return math.inf
    try:
        return float(str(text))
    except ValueError:
        raise ValueError(f"{text!r} is no ratio. Give one such as 1.5, or none.") from None


_STRETCH = declared(ScanOptions)["stretch"]
stretch_flag = setting_flag(
    _STRETCH, type=_stretch, metavar="RATIO", help=f"{_STRETCH.help} Give none for no mute."
)
"""Adds --stretch, whose value is for `flagged_options`."""


def flagged_options(options: ScanOptions, **flags: Any) -> ScanOptions:
    """`options` with the values of those flags that were given."""
    values = given(**flags)
    if values.get("stretch") == math.inf:
        values["stretch"] = None
    return replace(options, **values)


@dataclass(frozen=True)
class MeasureFlags:
    """The values of --measure, the window's flags and the measures' parameters, in SI units."""

    names: tuple[str, ...]
    keywords: dict[str, Any]
    parameters: dict[str, float]

    def options(self, analysis: Analysis) -> ScanOptions:
        """The scan options of `analysis`, overridden by the flags."""
        return flagged_options(analysis.options, **self.keywords)

    def choices(self, analysis: Analysis) -> list[MeasureChoice]:
        """The measures, by default that of `analysis`, whose parameters the flags override."""
        own = usable(analysis.measure)
        return [
            own.with_parameters(**dict(choice.parameters)) if choice.name == own.name else choice
            for choice in choose_measures(self.names or [own.name], self.parameters)
        ]


measure_flags = flag_group(
    "measures",
    lambda measure, parameters, plugins, **keywords: MeasureFlags(
        measure, keywords, parameters | plugin_parameters()
    ),
    measure=click.option(
        "--measure",
        multiple=True,
        metavar="NAME",
        help=f"The coherence measure: {', '.join(MEASURES)}. It may be repeated.  "
        f"[default: {MeasureChoice.name}]",
    ),
    plugins=plugin_flag,
    **flags_for(ScanOptions) | {"stretch": stretch_flag},
    parameters=parameter_flags({name: measure.parameters for name, measure in MEASURES.items()}),
)
"""Adds --measure and every measure keyword to a `PluginCommand`, and passes `MeasureFlags`."""


@dataclass(frozen=True)
class Limits:
    """The values of --vmin and --vmax (in the data's unit), and of --tmin and --tmax (s)."""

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

    def velocities(self, units: DisplayUnits) -> tuple[float | None, float | None]:
        """The lowest and the highest velocity (m/s), where they were given."""
        low, high = (end and units.to_si(end, VELOCITY) for end in (self.vmin, self.vmax))
        return low, high

    def rows(self, axis: TimeAxis) -> range:
        """The indices of the samples from --tmin to --tmax. An empty range is refused."""
        if not (rows := axis.rows(self.tmin, self.tmax)):
            raise SettingError(
                "--tmin and --tmax leave no sample. They are in milliseconds, and the record runs "
                f"from {axis.describe()}."
            )
        return rows


def _seconds(typed: float | None) -> float | None:
    return None if typed is None else METRIC.to_si(typed, TIME)


limit_flags = flag_group(
    "limits",
    lambda vmin, vmax, tmin, tmax: Limits(vmin, vmax, _seconds(tmin), _seconds(tmax)),
    vmin=click.option(
        "--vmin", type=float, metavar="V", help="The lowest velocity; by default from the data."
    ),
    vmax=click.option(
        "--vmax", type=float, metavar="V", help="The highest velocity; by default from the data."
    ),
    tmin=click.option(
        "--tmin", type=float, metavar="MS", help="The first zero-offset time to analyse."
    ),
    tmax=click.option(
        "--tmax", type=float, metavar="MS", help="The last zero-offset time to analyse."
    ),
)
"""Adds --vmin, --vmax, --tmin and --tmax, and passes `limits: Limits`."""
