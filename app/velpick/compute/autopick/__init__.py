"""The automatic picker.

`balancing` makes a working copy, `seeds` and `events` find every hyperbola in it, `rewards` judges
which are primaries, `path` finds their trend, and `placing` puts a few picks on it. `choosing` runs
those last steps, which are quick, and `picker` runs them all.
"""

from velpick.compute.autopick.from_panel import pick_from_panel
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.picker import Outcome, autopick, pick_gather

__all__ = ["Guidance", "Outcome", "autopick", "pick_from_panel", "pick_gather"]
