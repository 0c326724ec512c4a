"""The work behind one panel: its timed scan, its own function, and its errors."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from velpick.compute.measures import Effect, find_measure
from velpick.compute.scan.peaks import EventPeak, best_function, event_peaks
from velpick.core.arrays import FloatArray
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.compare.arrangement import Own
from velpick.document.gather_cache import GatherCache, PanelRequest
from velpick.document.pick.results import Corrected, NmoRequest, corrected


@dataclass(frozen=True, eq=False)
class Report:
    """How long a scan took (s), and its `effect` on the traces at `offsets` (m)."""

    seconds: float
    effect: Effect
    offsets: FloatArray


@dataclass(frozen=True)
class OwnRequest:
    source: PanelRequest
    panel: Panel
    kind: Own
    period: float


@dataclass(frozen=True, eq=False)
class OwnFunction:
    """Without a function there is nothing `corrected`."""

    function: VelocityFunction
    corrected: Corrected | None


@dataclass(frozen=True)
class EventsRequest:
    panel: Panel
    truth: VelocityFunction
    period: float


class Scans:
    """Each panel is scanned alone, on every core, so that run times can be compared."""

    def __init__(self, cache: GatherCache) -> None:
        self._cache = cache
        self.reports: WeakKeyDictionary[Panel, Report] = WeakKeyDictionary()
        self.last_seconds: dict[str, float] = {}

    def panel(self, request: PanelRequest, monitor: Monitor) -> Panel:
        panel, seconds = self._cache.timed_panel(request, monitor)
        if panel not in self.reports:
            prepared, choice = self._cache.gather(request.gather, monitor).prepared, request.choice
            effect = find_measure(choice.name).effect(prepared, choice.parameters)
            self.reports[panel] = Report(seconds, effect, prepared.offsets)
            self.last_seconds[choice.name] = seconds
        return panel

    def own_function(self, request: OwnRequest, monitor: Monitor) -> OwnFunction:
        if request.kind == "picked":
            from velpick.compute.autopick import pick_from_panel

            function = pick_from_panel(request.panel, request.period)
        else:
            function = best_function(request.panel, request.period)
        if not function:
            return OwnFunction(function, None)
        nmo = NmoRequest(request.source.gather, function, request.source.options.stretch)
        return OwnFunction(function, corrected(self._cache, nmo, monitor))


def scored_events(request: EventsRequest, monitor: Monitor) -> list[EventPeak]:
    truth = request.truth
    return event_peaks(request.panel, truth.times, truth.velocities, request.period)
