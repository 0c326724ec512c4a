"""The model of the Scans workspace: the current location's strips, and picking on them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from velpick.compute.conditioning.chain import single_cmp
from velpick.compute.nmo.velocity_strips import gather_strips, stack_strips
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.gather import Gather
from velpick.core.moveout import Trajectory
from velpick.core.progress import Monitor
from velpick.core.units import VELOCITY
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Observable
from velpick.document.base.view_state import as_view, from_view
from velpick.document.gather_cache import CMP_BYTES, GatherRequest
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.scans.settings import StripSettings
from velpick.document.scans.strip_layout import StripLayout, lay_out, shown_traces
from velpick.document.workbench import Workbench

_VIEW = "scans"
_MARGIN = 0.1


@dataclass(frozen=True)
class StripRequest:
    """Everything that a row of strips depends on.

    `trials` are percentages of the `field` if there is one, else velocities (m/s). `stack` is the
    number of CMPs and the stacking method, or None for strips of the gather.
    """

    gather: GatherRequest
    trials: tuple[float, ...]
    field: VelocityField | None
    stack: tuple[int, str] | None
    stretch: float | None


class StripsModel:
    """Computes the gather, or a short stack, corrected with each of several trial velocities."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        stored = from_view(StripSettings, bench.document.view.get(_VIEW))
        self.settings = Observable(stored or StripSettings())
        self.result: AsyncResult[StripRequest, StripLayout] = AsyncResult(
            bench.jobs, "panel", self._make, label="Making strips"
        )

    @property
    def sheet(self) -> StripLayout | None:
        """The strips on show, unless they are those of another location."""
        shown = self.result.answered
        return (
            self.result.value if shown and shown.gather.location == self._bench.location else None
        )

    def ask(self) -> None:
        """Request the strips for the current location and settings."""
        bench, settings = self._bench, self.settings.value
        request = StripRequest(
            bench.gather_request(),
            settings.trials(bench.velocities, bench.units),
            bench.field if settings.percentages else None,
            (settings.cmps, settings.method) if settings.stacks else None,
            bench.project.analysis.options.stretch,
        )
        self.result.ask(request)

    def stop_work(self) -> None:
        """Stop the work and drop the strips, while the workspace is hidden."""
        self.result.ask(None)

    def change(self, **changes: Any) -> None:
        """Change fields of the settings, or raise a VelpickError and change nothing."""
        settings = replace(self.settings.value, **changes)
        self._bench.document.view[_VIEW] = as_view(settings)
        self.settings.set(settings)

    def narrow(self) -> None:
        """Limit the trial velocities to those of the function at the times on show."""
        bench = self._bench
        if not bench.function:
            raise SettingError("There is no function to narrow the strips to. Pick one first.")
        velocities = bench.function(np.linspace(*bench.focus.time.value, 200))
        ends = ((1 - _MARGIN) * velocities.min(), (1 + _MARGIN) * velocities.max())
        span = tuple(bench.display_units.rounded(end, VELOCITY, 3) for end in ends)
        self.change(velocities=span, percentages=False)

    def pick(self, at: Trajectory) -> None:
        """Add a pick. On percentages of an interpolated function, keep that function's picks too.

        A lone pick would make the function constant, and every strip with it.
        """
        bench, shown = self._bench, self.result.answered
        of_function = shown is not None and shown.field is not None
        if of_function:
            at = replace(at, eta=float(bench.function.eta_at(at.time)))
        PickEditor(bench).add_to(bench.picks or (bench.function if of_function else ()), at)

    def _make(self, request: StripRequest, monitor: Monitor) -> StripLayout:
        field, here, trials = request.field, request.gather.location, request.trials
        options: dict[str, Any] = {"stretch": request.stretch, "monitor": monitor}
        if request.stack is None:
            loaded = self._bench.cache.gather(request.gather, monitor)
            function = None if field is None else field.at(here)
            gather = shown_traces(loaded.gather, len(trials))
            each = (gather_strips(gather, [trial], function, **options)[0] for trial in trials)
            return lay_out(each, len(trials), loaded.section.level)
        survey, (count, method) = self._bench.survey, request.stack
        chain = single_cmp(request.gather.conditioning)
        places = survey.nearby(here, count)
        fold = sum(int(survey.geometry.fold[survey.geometry.position(at)]) for at in places)
        # CMPs that do not fit in the cache together would only pass through it.
        is_cached = 4 * fold * survey.axis.count <= CMP_BYTES
        read = self._bench.cache.cmp if is_cached else survey.conditioned

        def gathers() -> Iterator[Gather]:
            for done, at in enumerate(places):
                monitor.report(done, len(places))
                yield read(at, chain, monitor)

        functions = None if field is None else [field.at(at) for at in places]
        centre = places.index(here)
        strips = stack_strips(gathers(), centre, trials, functions, method=method, **options)
        return lay_out(strips, len(trials), None)
