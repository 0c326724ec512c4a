"""Sizes beyond which a request is refused before anything is allocated."""

MAX_FILE_TRACES = 50_000_000
MAX_GATHER_TRACES = 20_000
MAX_GATHER_SAMPLES = 500_000_000
MAX_TRACE_SAMPLES = 1_000_000
MAX_PANEL_CELLS = 200_000_000
MAX_VELOCITIES = 100_000
MAX_HALF_WINDOW = 10_000

POSSIBLE_VELOCITIES = (1e-3, 1e9)
"""In m/s, so that their squares stay within single precision.

Radar velocities pass this check, but radar is not supported: pick tables refuse them, and times
are shown in milliseconds.
"""
