"""Synthetic surveys, made gather by gather from small TOML recipes."""

from velpick.core.source import SyntheticData, TraceSource


def synthetic_source(data: SyntheticData) -> TraceSource:
    """A trace source for a synthetic model. Nothing is computed until a gather is read."""
    # Imported here so that a menu can list the recipes without loading numba.
    from velpick.compute.synthetic.source import SyntheticSource

    return SyntheticSource(data)
