"""The conditioning in words, for the text headers of what is written."""

from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.units import METRES_PER, LengthUnit


def describe_conditioning(conditioning: Conditioning, units: LengthUnit = "m") -> list[str]:
    """A short ASCII line for each step that is on, in the order in which they run."""
    c, metres = conditioning, METRES_PER[units]
    lines = []
    if c.kills:
        lines.append(f"{_counted(len(c.kills), 'trace')} killed")
    if c.offset_range:
        near, far = (offset / metres for offset in c.offset_range)
        lines.append(f"Offsets from {near:g} to {far:g} {units}")
    if c.header_statics:
        lines.append("Source and receiver statics of the headers applied")
    if c.shift_byte is not None:
        lines.append(f"Traces shifted by the header word at byte {c.shift_byte}")
    if c.nmo_removal:
        lines.append(f"Earlier NMO removed with {_counted(len(c.nmo_removal), 'function')}")
    if c.time_range:
        lines.append(f"Times from {c.time_range[0] * 1e3:g} to {c.time_range[1] * 1e3:g} ms")
    if c.time_gain:
        lines.append(f"Gain of time to the power {c.time_gain:g}")
    if c.low_cut or c.high_cut:
        lines.append(f"Zero-phase Butterworth {_band(c.low_cut, c.high_cut)} Hz")
    lines += [describe_dips(dips, units) for dips in c.dip_filters if dips.enabled]
    if c.agc is not None:
        lines.append(f"AGC in a window of {c.agc * 1e3:g} ms")
    if c.balance:
        lines.append("Traces balanced to equal rms")
    for name, drawn in (("Top", c.top_mutes), ("Inner", c.inner_mutes)):
        if drawn:
            lines.append(f"{name} mute drawn at {_counted(len(drawn.mutes), 'location')}")
    along, across = c.supergather
    if (along, across) != (1, 1):
        size = f"{along} CMPs" if across == 1 else f"{along} crosslines by {across} inlines"
        lines.append(f"Supergathers of {size}")
    if c.offset_bin is not None:
        lines.append(f"Traces summed in offset bins of {c.offset_bin / metres:g} {units}")
    return lines or ["No conditioning"]


def describe_dips(dips: DipFilter, units: LengthUnit = "m") -> str:
    low, high = (slope * 1e3 * METRES_PER[units] for slope in (dips.p_low, dips.p_high))
    return f"Dip filter: {dips.mode} {low:.3g} to {high:.3g} ms/{units}, order {dips.order}"


def _band(low: float | None, high: float | None) -> str:
    if low and high:
        return f"band-pass from {low:g} to {high:g}"
    return f"low cut at {low:g}" if low else f"high cut at {high:g}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
