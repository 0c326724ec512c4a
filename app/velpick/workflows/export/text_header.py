"""What a text header says of how its file was made, in ASCII and the data's own units."""

from collections.abc import Iterable, Iterator, Mapping

from velpick.compute.measures import Parameter
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.source import DataFile
from velpick.core.units import METRES_PER, LengthUnit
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


def parameter_lines(parameters: Iterable[Parameter], values: Mapping[str, float]) -> list[str]:
    return [f"  {p.name} {values[p.name] * p.scale:g} {p.unit}".rstrip() for p in parameters]


def conditioning_lines(conditioning: Conditioning, units: LengthUnit) -> list[str]:
    """The steps that were taken, in their order."""
    steps = [f"  {step}" for step in _steps(conditioning, units)]
    return ["Conditioning, in this order:", *steps] if steps else ["Conditioning: none"]


def _steps(chain: Conditioning, units: LengthUnit) -> Iterator[str]:
    metres = METRES_PER[units]
    if chain.kills:
        yield f"Traces killed: {len(chain.kills)}"
    if chain.offset_range:
        near, far = (offset / metres for offset in chain.offset_range)
        yield f"Offsets {near:g} to {far:g} {units}"
    if chain.header_statics:
        yield "Source and receiver statics from the headers"
    if chain.shift_byte is not None:
        yield f"Time shifts from header byte {chain.shift_byte}"
    if chain.nmo_removal:
        yield "Earlier NMO removed"
    if chain.time_range:
        yield f"Times {chain.time_range[0] * 1e3:g} to {chain.time_range[1] * 1e3:g} ms"
    if chain.time_gain:
        yield f"Gain t**{chain.time_gain:g}"
    if chain.low_cut and chain.high_cut:
        yield f"Band-pass {chain.low_cut:g} to {chain.high_cut:g} Hz"
    elif chain.low_cut or chain.high_cut:
        yield f"{'Low' if chain.low_cut else 'High'} cut {chain.low_cut or chain.high_cut:g} Hz"
    for dips in chain.active_dips:
        low, high = (slope * 1e3 * metres for slope in (dips.p_low, dips.p_high))
        yield f"Dip filter, {dips.mode} {low:.4g} to {high:.4g} ms/{units}, order {dips.order}"
    if chain.agc is not None:
        yield f"AGC {chain.agc * 1e3:g} ms"
    if chain.balance:
        yield "Traces balanced"
    for name, mutes in (("Top", chain.top_mutes), ("Inner", chain.inner_mutes)):
        if mutes:
            yield f"{name} mutes drawn: {len(mutes.mutes)}"
    along, across = chain.supergather
    if along * across > 1:
        yield f"Supergathers of {along}{f' by {across}' * (across > 1)} CMPs"
    if chain.offset_bin is not None:
        yield f"Offset bins of {chain.offset_bin / metres:g} {units}"
