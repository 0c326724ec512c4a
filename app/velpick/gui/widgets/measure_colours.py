"""The colour of each measure's curves, which is the same in every plot."""

from collections.abc import Sequence

from velpick.compute.measures import MEASURES
from velpick.gui.widgets.theme import Theme

# Places in a theme's series. The default curves avoid the second, which is trajectory A's colour.
_PLACES = (0, 2, 3, 4, 1, 5)


def measure_colours(theme: Theme, names: Sequence[str]) -> list[str]:
    """A different colour for each of up to six measures.

    There are more measures than colours, so one whose own is taken gets the first that is free.
    """
    palette, ranks = [theme.series[place] for place in _PLACES], list(MEASURES)
    own = [palette[ranks.index(name) % len(palette)] for name in names]
    free = iter([colour for colour in palette if colour not in own])
    return [next(free) if colour in own[:place] else colour for place, colour in enumerate(own)]
