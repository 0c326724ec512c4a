"""The lines of a SEG-Y text header that say how an output was made, in ASCII and its own units."""

from collections.abc import Iterable, Mapping

from velpick.compute.conditioning.chain import describe_steps
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.project.shaped_field import ShapedField
from velpick.core.settings import Setting
from velpick.core.source import DataFile
from velpick.core.statics import Datum
from velpick.core.units import LENGTH, VELOCITY, DisplayUnits, LengthUnit
from velpick.core.version import __version__
from velpick.workflows.survey import Survey


def heading(title: str, survey: Survey) -> list[str]:
    """The first two lines: what the file is, which version made it, and from which input."""
    data = survey.data
    source = data.name if isinstance(data, DataFile) else f"the model {data.name}"
    if isinstance(data, DataFile) and data.settings.component:
        source += f", component {data.settings.component}"
    return [f"{title}, made by velpick {__version__}", f"Input: {source}"]


def picks_lines(picks: VelocityField) -> list[str]:
    """The lines that count the picks and say how they were completed and interpolated."""
    lines = [
        f"Velocities: {picks.pick_count} picks at {len(picks)} "
        f"location{'s' * (len(picks) != 1)}, linear in 1/v**2 across the survey"
    ]
    lines += ["  with eta (Alkhalifah and Tsvankin), linear across the survey"] * picks.has_eta
    if isinstance(picks, ShapedField):
        lines += ["  completed above and below the picks"] * picks.completion.complete
        lines += [f"  interpolated along the horizon {each.name}" for each in picks.horizons]
    return lines


def datum_lines(datum: Datum | None, units: LengthUnit) -> list[str]:
    """The lines that say which datum the times are on, if there are elevation statics."""
    if datum is None:
        return []
    shown = DisplayUnits(units)
    return [
        f"DATUM: time zero is on the {datum.describe(shown)} (elevation in bytes 53-60)",
        f"  flat datum {shown.format(datum.elevation, LENGTH)}; replacement velocity "
        f"{shown.format(datum.velocity, VELOCITY)}",
    ]


def stretch_line(stretch: float | None) -> str:
    """The line that gives the stretch mute."""
    return "Stretch mute: " + ("none" if stretch is None else f"beyond T/t0 = {stretch:g}")


def parameter_lines(parameters: Iterable[Setting], values: Mapping[str, float]) -> list[str]:
    """An indented line for each parameter of a measure or a stack method."""
    return [f"  {each.name} {each.format(values[each.name])}" for each in parameters]


def conditioning_lines(conditioning: Conditioning, units: LengthUnit) -> list[str]:
    """The lines that list the conditioning steps, in the order in which they ran."""
    steps = [f"  {step}" for step in describe_steps(conditioning, DisplayUnits(units))]
    return ["Conditioning, in this order:", *steps] if steps else ["Conditioning: none"]
