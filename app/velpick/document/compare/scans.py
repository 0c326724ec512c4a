"""The background work for a compared panel: its timed scan, its function and its errors."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from velpick.compute.measures import Effect, find_measure
from velpick.compute.scan.peaks import EventPeak, best_function, event_peaks
from velpick.core.arrays import FloatArray
from velpick.core.panel import Panel
from velpick.core.picks import ETA_DECIMALS, VelocityFunction
from velpick.core.progress import Monitor
from velpick.document.compare.arrangement import Own
from velpick.document.gather_cache import GatherCache, PanelRequest
from velpick.document.pick.results import Corrected, NmoRequest, corrected


@dataclass(frozen=True, eq=False)
class ScanReport:
    """How long a scan took (s), and its `effect` on the traces at `offsets` (m)."""

    seconds: float
    effect: Effect
    offsets: FloatArray


@dataclass(frozen=True)
class OwnRequest:
    """A panel to read a function off, by automatic picks or by its best velocities."""

    source: PanelRequest
    panel: Panel
    kind: Own
    period: float


@dataclass(frozen=True, eq=False)
class OwnFunction:
    """A function read off a panel, and the gather `corrected` with it unless it is empty."""

    function: VelocityFunction
    corrected: Corrected | None


@dataclass(frozen=True)
class EventsRequest:
    """A panel, and the true events to measure its peaks against."""

    panel: Panel
    truth: VelocityFunction
    period: float


class PanelScanner:
    """Computes the compared panels, and keeps a `ScanReport` on each. Worker threads call it.

    Each panel is scanned alone, on every core, so that run times can be compared.
    """

    def __init__(self, cache: GatherCache) -> None:
        self._cache = cache
        self.reports: WeakKeyDictionary[Panel, ScanReport] = WeakKeyDictionary()
        self.last_seconds: dict[str, float] = {}

    def panel(self, request: PanelRequest, monitor: Monitor) -> Panel:
        """The requested panel, whose report is then in `reports`."""
        panel, seconds = self._cache.timed_panel(request, monitor)
        if panel not in self.reports:
            prepared, choice = self._cache.gather(request.gather, monitor).prepared, request.choice
            effect = find_measure(choice.name).effect(prepared, choice.parameters)
            self.reports[panel] = ScanReport(seconds, effect, prepared.offsets)
            self.last_seconds[choice.name] = seconds
        return panel

    def own_function(self, request: OwnRequest, monitor: Monitor) -> OwnFunction:
        """The function read off a panel, with the gather after NMO."""
        if request.kind == "picked":
            from velpick.compute.autopick import pick_from_panel

            function = pick_from_panel(request.panel, request.period)
        else:
            function = best_function(request.panel, request.period)
        if not function:
            return OwnFunction(function, None)
        if request.source.eta is not None:
            function = function.with_eta(request.source.eta(function.times).round(ETA_DECIMALS))
        nmo = NmoRequest(request.source.gather, function, request.source.options.stretch)
        return OwnFunction(function, corrected(self._cache, nmo, monitor))


def scored_events(request: EventsRequest, monitor: Monitor) -> list[EventPeak]:
    """The panel's peak at each true event, with its errors."""
    truth = request.truth
    return event_peaks(request.panel, truth.times, truth.velocities, request.period)
