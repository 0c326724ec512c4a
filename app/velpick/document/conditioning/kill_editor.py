"""Killing traces, and reviving killed ones."""

import numpy as np

from velpick.compute.display.raster import nearest_columns
from velpick.core.arrays import FloatArray, IntArray
from velpick.core.errors import SettingError
from velpick.document.gather_cache import LoadedGather
from velpick.document.workbench import Workbench


def traces_between(loaded: LoadedGather, start: float, end: float) -> tuple[FloatArray, IntArray]:
    """The offsets (m) and numbers of the traces from that nearest `start` to that nearest `end`.

    Traces at the very same offset, as in a supergather, cannot be told apart, so go together.
    """
    positions = loaded.section.positions
    if not len(positions):
        return positions, loaded.section.order
    first, last = positions[nearest_columns(positions, np.sort([start, end]))]
    taken = (positions >= first) & (positions <= last)
    return positions[taken], loaded.gather.trace_numbers[loaded.section.order[taken]]


def killed_positions(loaded: LoadedGather, kills: frozenset[int]) -> FloatArray:
    """The offsets (m) of the killed traces of a gather."""
    numbers = loaded.gather.trace_numbers[loaded.section.order].tolist()
    return loaded.section.positions.compress([number in kills for number in numbers])


def toggle_traces(bench: Workbench, loaded: LoadedGather, start: float, end: float) -> None:
    """Kill the traces between two offsets, or revive them if the one at `start` is killed."""
    kills = bench.project.conditioning.kills
    numbers = set(traces_between(loaded, start, end)[1].tolist())
    revive = not kills.isdisjoint(traces_between(loaded, start, start)[1].tolist())
    if not revive and -1 in numbers:
        raise SettingError(
            "That trace is the sum of an offset bin. Switch the bins off to kill single traces."
        )
    verb, changed = ("Revive", kills - numbers) if revive else ("Kill", kills | numbers)
    count = len(changed ^ kills)
    what = "a trace" if count == 1 else f"{count} traces"
    bench.condition(f"{verb} {what}", kills=changed)
    bench.notices.say(f"{'Revived' if revive else 'Killed'} {what}.")


def killed_here(bench: Workbench) -> frozenset[int]:
    """The numbers of the killed traces in the current gather."""
    loaded, kills = bench.gather.value, bench.project.conditioning.kills
    # Until this location's gather arrives, the one in hand is another location's.
    if not kills or loaded is None or loaded.gather.location != bench.location:
        return frozenset()
    return kills.intersection(loaded.gather.trace_numbers.tolist())


def revive_here(bench: Workbench) -> None:
    """Revive the killed traces of the current gather."""
    bench.condition("Revive traces", kills=bench.project.conditioning.kills - killed_here(bench))


def revive_all(bench: Workbench) -> None:
    """Revive the killed traces of every gather."""
    bench.condition("Revive all traces", kills=frozenset())
