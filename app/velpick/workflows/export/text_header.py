"""What a text header says of how its file was made, in ASCII and the data's own units."""

from collections.abc import Iterable, Mapping

from velpick.compute.conditioning.chain import describe_steps
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.settings import Setting
from velpick.core.source import DataFile
from velpick.core.units import DisplayUnits, LengthUnit
from velpick.core.version import __version__
from velpick.workflows.survey import Survey


def heading(title: str, survey: Survey) -> list[str]:
    data = survey.data
    source = data.name if isinstance(data, DataFile) else f"the model {data.name}"
    return [f"{title}, made by velpick {__version__}", f"Input: {source}"]


def picks_line(picks: VelocityField) -> str:
    return (
        f"Velocities: {picks.pick_count} picks at {len(picks)} "
        f"location{'s' * (len(picks) != 1)}, linear in 1/v**2 across the survey"
    )


def stretch_line(stretch: float | None) -> str:
    return "Stretch mute: " + ("none" if stretch is None else f"beyond T/t0 = {stretch:g}")


def parameter_lines(parameters: Iterable[Setting], values: Mapping[str, float]) -> list[str]:
    return [f"  {each.name} {each.format(values[each.name])}" for each in parameters]


def conditioning_lines(conditioning: Conditioning, units: LengthUnit) -> list[str]:
    """The steps that were taken, in their order."""
    steps = [f"  {step}" for step in describe_steps(conditioning, DisplayUnits(units))]
    return ["Conditioning, in this order:", *steps] if steps else ["Conditioning: none"]
