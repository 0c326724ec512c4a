"""Chooses the traces to analyse by their identification code: one component, sampled in time."""

import re

import numpy as np

from velpick.core.arrays import BoolArray
from velpick.core.import_settings import COMPONENTS, ImportSettings
from velpick.core.messages import Message
from velpick.io.seismic.structure.findings import GIVEN, Findings
from velpick.io.seismic.structure.layout import Layout
from velpick.io.seismic.structure.words import DEPTH_TRACE_KINDS, Column

# Most codes are SU's, which keeps them when it writes SEG-Y.
_DOMAINS = {
    "depth": tuple(DEPTH_TRACE_KINDS.values()),
    "frequency": (110, 111, 112, 114, 116, 117, 118, 119, 122),
    "wavenumber": (121,),
}
_OLD_SU_DEPTH = 30
# These record P waves, and so are taken without asking, in this order.
_PREFERRED = ("vertical", "rotated-vertical", "pressure", "unnamed")
_DEPTH_IN_TEXT = re.compile(
    r"(?<!from )depth[ -](domain|(image )?gathers)|gathers (are )?in depth|"
    r"(domain|(vertical|z)[ -]axis) *[:=] *depth|"
    r"sampl\w* +(interval|rate)[ .:=]*[\d.]+ *(m|met(er|re)s|ft|feet)\b(?![./ ]*s)",
    re.IGNORECASE,
)


def find_domain(layout: Layout, kinds: Column, settings: ImportSettings, findings: Findings) -> str:
    """What the usable traces of these `kinds` are sampled in. Any answer but "time" is refused."""
    if settings.component == "all":
        return "time"
    codes = np.unique(kinds).tolist()
    domains = [_domain(layout, code) for code in codes]
    if "time" not in domains:
        findings.ask(
            "component",
            f"the traces are in {domains[0]}",
            f"The traces are in {domains[0]}, not in time (code {codes[0]} at bytes 29-30), so "
            "they give no velocities. Open the gathers in time, or "
            + Message("give {component:all} if that code is wrong.", ImportSettings),
        )
        return domains[0]
    said = layout.file_header and _DEPTH_IN_TEXT.search(layout.file_header.text)
    if said and settings.dt is None:
        findings.warn(
            f"The text header says “{said[0]}”, but the traces are read as time. Gathers in depth "
            "give no velocities. "
            + Message("If they are in time, confirm their interval with {dt:MS}.", ImportSettings)
        )
    return "time"


def other_components(
    layout: Layout, kinds: Column, usable: BoolArray, settings: ImportSettings, findings: Findings
) -> BoolArray:
    """A mask of the usable traces that are not of the component in use, or not in time."""
    codes: dict[str, list[int]] = {}
    for code in np.unique(kinds[usable]).tolist():
        if _domain(layout, code) == "time":
            name = next((name for name, own in COMPONENTS.items() if code in own), "unnamed")
            codes.setdefault(name, []).append(code)
    chosen, listed = settings.component, ", ".join(name for name in COMPONENTS if name in codes)
    if chosen == "all" or not codes:
        if "component" not in findings.readings:
            findings.record("component", "all", GIVEN if chosen else "no trace is usable")
        return np.zeros(len(usable), bool)
    origin = GIVEN
    if chosen is None and len(codes) == 1:
        (chosen,), origin = codes, "the only one in bytes 29-30"
    elif chosen is None and (chosen := next((n for n in _PREFERRED if n in codes), None)):
        origin = f"assumed, of {listed}"
        findings.settled["component"] = chosen
        findings.warn(
            f"The file holds several components ({listed}), and only the {chosen} one is used. "
            + Message("Choose with {component:NAME}.", ImportSettings)
        )
    if chosen not in codes:
        cause = f"has no {chosen} component" if chosen else "holds several components"
        findings.ask(
            "component",
            f"the file holds {listed}",
            f"The file {cause}: its traces are {listed}. "
            + Message("Choose one with {component:NAME}.", ImportSettings),
        )
        return np.zeros(len(usable), bool)
    findings.record("component", chosen, origin)
    others: BoolArray = usable & ~np.isin(kinds, codes[chosen])
    return others


def _domain(layout: Layout, code: int) -> str:
    if layout.kind == "su" and code == _OLD_SU_DEPTH:
        return "depth"
    return next((name for name, codes in _DOMAINS.items() if code in codes), "time")
