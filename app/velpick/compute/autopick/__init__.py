"""The automatic picker for one gather.

The slow half finds events: `working_copy` filters and balances the traces, `seeds` scans them,
`events` fits a hyperbola to each peak, `onsets` drops ringing and noise, and `statics` removes the
delays that the events share. The quick half, `trend`, chooses among them: `strength`,
`primary_scores` and `multiples` rate each as a primary, `turns` and `path` find the best way
through them, `competing_trends` looks for a faster one, `pick_selection` puts a few picks on it and
`confidence` rates those. `picker` runs both halves, and again for `second_opinions` on vague picks.
`tuning` holds the numbers.
"""

from velpick.compute.autopick.from_panel import pick_from_panel
from velpick.compute.autopick.guidance import Guidance
from velpick.compute.autopick.picker import Outcome, autopick, pick_gather

__all__ = ["Guidance", "Outcome", "autopick", "pick_from_panel", "pick_gather"]
