"""The model of the Compare workspace: a row of panels of one gather, and edits of that row."""

from dataclasses import replace
from typing import Any

from velpick.compute.measures import usable, with_measure
from velpick.compute.scan.peaks import EventPeak
from velpick.core.analysis import MeasureChoice
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.location import Location
from velpick.core.moveout import Trajectory
from velpick.core.panel import Panel
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.source import SyntheticData
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Observable, Signal
from velpick.document.base.view_state import as_view, from_view
from velpick.document.compare.arrangement import MOST_PANELS, Arrangement, PanelSpec
from velpick.document.compare.cursor_values import Reading, ReadingRequest, read_panels
from velpick.document.compare.presets import PRESETS, presets_for
from velpick.document.compare.scans import (
    EventsRequest,
    OwnFunction,
    OwnRequest,
    PanelScanner,
    ScanReport,
    scored_events,
)
from velpick.document.gather_cache import PanelRequest
from velpick.document.pick.inspector import trajectory_a
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench

_VIEW = "compare"
# A new panel takes the first of these that is not on show.
_SUGGESTED = ("semblance", "selective_normalised", "minimum", "trimmed_semblance", "ab", "weighted")


class PanelSlot:
    """The background results of one panel in the row: its scan, function and errors."""

    def __init__(self, bench: Workbench, scans: PanelScanner) -> None:
        jobs, self._scans = bench.jobs, scans
        self.result: AsyncResult[PanelRequest, Panel] = AsyncResult(
            jobs, "panel", scans.panel, label="Scanning"
        )
        self.own: AsyncResult[OwnRequest, OwnFunction] = AsyncResult(
            jobs, "ahead", scans.own_function
        )
        self.events: AsyncResult[EventsRequest, list[EventPeak]] = AsyncResult(
            jobs, "ahead", scored_events
        )

    @property
    def panel(self) -> Panel | None:
        """The panel, unless it belongs to earlier settings or to another location."""
        return self.result.value if self.result.fresh else None

    @property
    def report(self) -> ScanReport | None:
        """The panel's run time, and its measure's effect on the traces."""
        return self._scans.reports[self.panel] if self.panel else None

    @property
    def function(self) -> VelocityFunction:
        """The velocity function read off the panel; empty until it is there."""
        return self.own.value.function if self.own.fresh and self.own.value else VelocityFunction()

    @property
    def scores(self) -> list[EventPeak]:
        """The panel's peak at each true event; empty until they are measured."""
        return self.events.value or [] if self.events.fresh else []


class CompareModel:
    """Holds the arrangement of the compared panels, and computes them.

    Panels are identified by their index, from 0. The `current` one is that whose settings show.

    `changed` is emitted for the arrangement and the current panel; `arrived` for the panels, the
    true events and the errors. `reading` follows the mouse.
    """

    def __init__(self, bench: Workbench) -> None:
        self.bench, self._scans = bench, PanelScanner(bench.cache)
        self.is_synthetic = isinstance(bench.survey.data, SyntheticData)
        self.presets = PRESETS
        with bench.notices.refusing():
            self.presets = presets_for(bench.survey.data)
        stored = from_view(Arrangement, bench.document.view.get(_VIEW))
        self.arrangement = stored or next(iter(self.presets.values()))
        self.current = 0
        self._asking = False
        self._last_emitted: object = None
        self.changed, self.arrived = Signal(), Signal()
        self.slots = [PanelSlot(bench, self._scans) for _ in range(MOST_PANELS)]
        self.reading: AsyncResult[ReadingRequest, Reading] = AsyncResult(
            bench.jobs, "cursor", read_panels, keep_running=True
        )
        self.resting_at: Observable[Trajectory | None] = Observable(None)
        """Where the panels are read while nothing is pointed at, held or selected."""
        self._truth: AsyncResult[Location, VelocityFunction] = AsyncResult(
            bench.jobs, "gather", self._true_at
        )
        self.truth_changed = self._truth.changed
        self._truth.changed.connect(self._ask_dependents)
        for slot in self.slots:
            slot.result.changed.connect(self._ask_dependents)
            slot.events.changed.connect(self._emit_arrived)
        self.reading.changed.connect(self._update_resting_at)
        bench.measures_changed.connect(self._follow_measures)

    @property
    def panels(self) -> list[tuple[PanelSpec, PanelSlot]]:
        return list(zip(self.arrangement.panels, self.slots, strict=False))

    @property
    def measure_names(self) -> list[str]:
        """The name of each panel's measure, from which its colour follows."""
        return [spec.choice.name for spec in self.arrangement.panels]

    @property
    def spec(self) -> PanelSpec:
        return self.arrangement.panels[self.current]

    @property
    def truth(self) -> VelocityFunction:
        """The true events here, unless they are hidden or unknown."""
        return (self._truth.value if self._truth.fresh else None) or VelocityFunction()

    @property
    def preset(self) -> str | None:
        """The title of the preset that is on show, if one is."""
        shown = (self.arrangement.panels, self.arrangement.own)
        titles = (title for title, each in self.presets.items() if (each.panels, each.own) == shown)
        return next(titles, None)

    def arrange(self, current: int | None = None, **changes: Any) -> None:
        """Change fields of the `Arrangement`, and which panel is current."""
        self.arrangement = replace(self.arrangement, **changes)
        self.current = min(self.current if current is None else current, len(self.panels) - 1)
        if changes:
            self.bench.document.view[_VIEW] = as_view(self.arrangement)
            self.bench.notices.clear("refusal")
        self.changed.emit()

    def use_preset(self, title: str) -> None:
        preset: Arrangement = self.presets[title]
        self.arrange(0, panels=preset.panels, own=preset.own, gather=preset.gather)

    def change_panel(self, **changes: Any) -> None:
        """Change fields of the current `PanelSpec`."""
        panels = list(self.arrangement.panels)
        panels[self.current] = replace(self.spec, **changes)
        self.arrange(panels=tuple(panels))

    def choose_measure(self, name: str) -> None:
        self.change_panel(choice=with_measure(self.spec.choice, name))

    def add_panel(self, *, copy: bool = False) -> None:
        """Add a `copy` beside the current panel, or else a measure not yet on show at the end."""
        panels = list(self.arrangement.panels)
        shown = {each.choice.name for each in panels}
        name = next((name for name in _SUGGESTED if name not in shown), _SUGGESTED[0])
        place = self.current + 1 if copy else len(panels)
        panels.insert(place, self.spec if copy else PanelSpec(MeasureChoice(name)))
        self.arrange(place, panels=tuple(panels))

    def remove_panel(self) -> None:
        panels = self.arrangement.panels
        self.arrange(panels=panels[: self.current] + panels[self.current + 1 :])

    def move_panel(self, direction: int) -> None:
        panels = list(self.arrangement.panels)
        place = max(0, min(self.current + direction, len(panels) - 1))
        panels.insert(place, panels.pop(self.current))
        self.arrange(place, panels=tuple(panels))

    def adopt_measure(self) -> None:
        """Make the current panel's measure the project's."""
        self.bench.analyse("Change the measure", measure=self.spec.choice)
        self.bench.notices.say(f"The Pick workspace now uses {self.spec.measure.label}.")

    def adopt_function(self) -> None:
        """Replace this location's picks by the current panel's own function."""
        function = self.slots[self.current].function
        if not function:
            raise SettingError("This panel has no function of its own. Choose one under NMO with.")
        name = self.spec.choice.name
        picks = (replace(pick, origin="automatic", measure=name) for pick in function)
        PickEditor(self.bench).store("Take a panel's function", picks)

    def ask(self) -> None:
        """Request the panels of the arrangement. Those that were quickest last time go first."""
        # Each result emits `changed` for its new request, and one update serves them all.
        self._asking = True
        wants_truth = self.is_synthetic and self.arrangement.truth
        self._truth.ask(self.bench.location if wants_truth else None)
        for slot in self.slots[len(self.panels) :]:
            slot.result.ask(None)
        usual, seconds = self.bench.panel_request(), self._scans.last_seconds
        for spec, slot in sorted(self.panels, key=lambda x: seconds.get(x[0].choice.name, 1e9)):
            slot.result.ask(_request(usual, spec))
        self._asking = False
        self._ask_dependents()

    def stop_work(self) -> None:
        """Stop the work and drop the panels, while the workspace is hidden."""
        for slot in self.slots:
            slot.result.ask(None)
        self._truth.ask(None)

    def read(self) -> None:
        """Read the panels at the held trajectory, the mouse, the selected pick or a true event."""
        panels = tuple(slot.panel for _, slot in self.panels if slot.panel)
        held, truth = trajectory_a(self.bench), self.truth
        at = held.trajectory if held else None
        if at is None and truth:
            event = truth.picks[(len(truth) - 1) // 2]
            at = event.trajectory
        loaded = self.bench.gather.value if at is None else None
        request = ReadingRequest(panels, at, self.bench.period, loaded.gather if loaded else None)
        self.reading.ask(request if panels else None)
        self._update_resting_at()

    def _follow_measures(self) -> None:
        """A plugin's measure may now have another label and other parameters."""
        panels = (replace(spec, choice=usable(spec.choice)) for spec in self.arrangement.panels)
        self.arrangement = replace(self.arrangement, panels=tuple(panels))
        self.changed.emit()

    def _update_resting_at(self) -> None:
        reading = self.reading.value
        resting = reading and self.reading.fresh and trajectory_a(self.bench) is None
        self.resting_at.set(reading.at if reading and resting else None)

    def _ask_dependents(self) -> None:
        if self._asking:
            return
        self._asking = True
        own, period, truth = self.arrangement.own, self.bench.period, self.truth
        for slot in self.slots:
            panel, source = slot.panel, slot.result.request
            wanted = OwnRequest(source, panel, own, period) if panel and source else None
            slot.own.ask(None if own == "none" else wanted)
            slot.events.ask(EventsRequest(panel, truth, period) if panel and truth else None)
        self.read()
        self._asking = False
        self._emit_arrived()

    def _emit_arrived(self) -> None:
        state = [(slot.panel, slot.events.answered) for slot in self.slots], self.truth
        if not self._asking and state != self._last_emitted:
            self._last_emitted = state
            self.arrived.emit()

    def _true_at(self, location: Location, monitor: Monitor) -> VelocityFunction:
        truth = self.bench.survey.truth
        return truth.at(location) if truth else VelocityFunction()


def _request(usual: PanelRequest, spec: PanelSpec) -> PanelRequest:
    gather = replace(usual.gather, alternate=spec.input == "alternate")
    if spec.input == "raw":
        joined = Conditioning(supergather=gather.conditioning.supergather)
        gather = replace(gather, conditioning=joined)
    return replace(usual, gather=gather, choice=spec.choice)
