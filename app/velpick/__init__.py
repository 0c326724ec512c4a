"""Seismic velocity analysis, in seconds, metres and metres per second.

Only the names in `__all__` are public. Each is loaded on first use, so importing the package
loads neither Qt nor the compiler.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from velpick.core.version import __version__

if TYPE_CHECKING:
    from velpick.compute.autopick import autopick
    from velpick.compute.conditioning.bandpass import bandpass
    from velpick.compute.conditioning.dip_filter import dip_filter
    from velpick.compute.measures.user import measure
    from velpick.compute.nmo.nmo import nmo
    from velpick.compute.nmo.stack import stack
    from velpick.compute.radon.removal import demultiple
    from velpick.compute.scan.at_point import inspect, snap
    from velpick.compute.scan.scan import scan, scan_many
    from velpick.compute.signal.gain import agc
    from velpick.core.errors import VelpickError, VelpickWarning
    from velpick.core.field import VelocityField
    from velpick.core.gather import Gather
    from velpick.core.panel import Panel
    from velpick.core.picks import VelocityFunction
    from velpick.workflows.picking.autopick import autopick_survey
    from velpick.workflows.survey import Survey, open
    from velpick.workflows.tables.api import read_picks, write_picks

__all__ = [
    "Gather",
    "Panel",
    "Survey",
    "VelocityField",
    "VelocityFunction",
    "VelpickError",
    "VelpickWarning",
    "__version__",
    "agc",
    "autopick",
    "autopick_survey",
    "bandpass",
    "demultiple",
    "dip_filter",
    "inspect",
    "measure",
    "nmo",
    "open",
    "read_picks",
    "scan",
    "scan_many",
    "snap",
    "stack",
    "write_picks",
]

_HOMES = {
    "Gather": "core.gather",
    "Panel": "core.panel",
    "Survey": "workflows.survey",
    "VelocityField": "core.field",
    "VelocityFunction": "core.picks",
    "VelpickError": "core.errors",
    "VelpickWarning": "core.errors",
    "agc": "compute.signal.gain",
    "autopick": "compute.autopick",
    "autopick_survey": "workflows.picking.autopick",
    "bandpass": "compute.conditioning.bandpass",
    "demultiple": "compute.radon.removal",
    "dip_filter": "compute.conditioning.dip_filter",
    "inspect": "compute.scan.at_point",
    "measure": "compute.measures.user",
    "nmo": "compute.nmo.nmo",
    "open": "workflows.survey",
    "read_picks": "workflows.tables.api",
    "scan": "compute.scan.scan",
    "scan_many": "compute.scan.scan",
    "snap": "compute.scan.at_point",
    "stack": "compute.nmo.stack",
    "write_picks": "workflows.tables.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'velpick' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"velpick.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
