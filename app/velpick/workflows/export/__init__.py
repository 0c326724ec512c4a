"""Writing stacks, gathers, velocity fields, panels and models as seismic files."""
