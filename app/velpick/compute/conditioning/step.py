"""What is declared about one step of the conditioning chain, and what it is given to work with."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.core.conditioning import Conditioning
from velpick.core.gather import Gather
from velpick.core.location import Location
from velpick.core.progress import Monitor
from velpick.core.settings import declared
from velpick.core.units import DisplayUnits

DEFAULTS = Conditioning()


@dataclass
class Context:
    """What the steps share while they work on one gather."""

    settings: Conditioning
    location: Location
    excluded: BoolArray
    """The traces that are killed or out of range. They stay in the gather, and affect no other."""
    statics: FloatArray | None = None
    """Each trace's shift (s), which the survey works out from its headers."""
    monitor: Monitor | None = None
    unfiltered: Gather | None = None
    """The gather as it reached the first step that `filters`; None until then."""
    problems: list[str] = field(default_factory=list)
    """Why steps have left this gather as it was, or may have harmed it."""


@dataclass(frozen=True)
class Step:
    """One step of the chain. It runs when any of its `fields` of `Conditioning` is set."""

    name: str
    fields: tuple[str, ...]
    apply: Callable[[Gather, Context], Gather] | None = None
    """None for the joining of CMPs, which the survey does."""
    describe: Callable[[Conditioning, DisplayUnits], Iterable[str]] | None = None
    """Its lines of a SEG-Y text header, in ASCII. By default, its settings' labels and values."""
    filters: bool = False
    """Whether it spreads energy in time, which AGC must not take for signal."""
    picking_only: bool = False
    """Whether it is left out of written stacks and gathers, unless it is asked for there."""

    def changed(self, settings: Conditioning) -> list[str]:
        """Those of its fields that are not at their defaults."""
        return [name for name in self.fields if getattr(settings, name) != getattr(DEFAULTS, name)]

    def lines(self, settings: Conditioning, units: DisplayUnits) -> Iterator[str]:
        """What the step does with these settings; nothing if it is off."""
        changed = self.changed(settings)
        if changed and self.describe is not None:
            yield from self.describe(settings, units)
            return
        for each in (declared(Conditioning)[name] for name in changed):
            value = getattr(settings, each.name)
            if isinstance(value, tuple):
                yield f"{each.label} {units.format_range(value[0], value[1], each.quantity)}"
            else:
                yield each.label if each.is_switch else f"{each.label} {each.format(value, units)}"


def no_traces(gather: Gather) -> BoolArray:
    """A selection of none of the gather's traces."""
    return np.zeros(len(gather.data), np.bool_)
