"""The CRS model: runs the search, smoothing and stack as the project's settings change."""

from dataclasses import replace
from functools import partial
from typing import Any

from velpick.core.errors import SettingError
from velpick.core.project.crs import CrsSettings, CrsSmoothing
from velpick.document.base.async_result import AsyncResult
from velpick.document.base.signals import Signal
from velpick.document.crs import steps
from velpick.document.crs.steps import SearchEstimate, SearchRequest, SearchResult, Smoothed
from velpick.document.workbench import Workbench
from velpick.workflows.crs.sections import CrsSections


class CrsModel:
    """Runs the CRS search, smoothing and stack in the background, and holds their results.

    `last_search` is the last search that finished: neither a failure nor a new setting loses it.

    Its smoothing and stack follow the project in any workspace, since the velocity panels show
    them. A search starts only from `follow` or `start`.
    """

    def __init__(self, bench: Workbench) -> None:
        self.bench, jobs, survey = bench, bench.jobs, bench.survey
        self.last_search: SearchResult | None = None
        self.changed = Signal()
        at = bench.location
        self.usual_inline = at[0] if isinstance(at, tuple) else None
        """The inline searched in 3-D until one is chosen. It does not follow the location."""
        self.estimate: AsyncResult[SearchRequest, SearchEstimate] = AsyncResult(
            jobs, "analysis", partial(steps.estimate, survey)
        )
        self.search: AsyncResult[SearchRequest, SearchResult] = AsyncResult(
            jobs, "analysis", partial(steps.search, survey), label="Searching CRS attributes"
        )
        self.smoothing: AsyncResult[tuple[SearchResult, CrsSmoothing], Smoothed] = AsyncResult(
            jobs, "analysis", steps.smooth, label="Smoothing CRS attributes"
        )
        self.stacking: AsyncResult[Smoothed, Smoothed] = AsyncResult(
            jobs, "analysis", partial(steps.stack, survey), label="Making the CRS stack"
        )
        self._is_automatic = False
        for source in (self.search, self.smoothing, self.stacking, bench):
            source.changed.connect(self._advance)
        for result in (self.estimate, self.search):
            result.changed.connect(self._start_if_small)

    @property
    def settings(self) -> CrsSettings:
        return self.bench.project.crs

    @property
    def order(self) -> SearchRequest:
        """The search that the project asks for."""
        kept, inline = self.settings, self.usual_inline
        if inline is not None and kept.search.inline is not None:
            inline = kept.search.inline
        search, conditioning = replace(kept.search, inline=inline), self.bench.project.conditioning
        return SearchRequest(search, conditioning, kept.cmps, kept.times or (None, None))

    @property
    def outdated(self) -> bool:
        """Whether the settings have changed since the last finished search."""
        return self.last_search is not None and self.last_search.order != self.order

    @property
    def searching(self) -> bool:
        return not self.search.fresh and self.search.problem is None

    @property
    def ready(self) -> SearchEstimate | None:
        """What a search would now cover, if it is known to be possible."""
        return self.estimate.value if self.estimate.fresh else None

    @property
    def smoothed(self) -> Smoothed | None:
        return self.smoothing.value if self.smoothing.fresh else None

    @property
    def stacked(self) -> Smoothed | None:
        return self.stacking.value if self.stacking.fresh else None

    def finished(self) -> CrsSections:
        """The stacked sections; a SettingError if they are not finished."""
        if self.last_search is None:
            raise SettingError("There are no CRS sections yet. Search in the CRS workspace first.")
        if self.stacked is None:
            problem = self.smoothing.problem or self.stacking.problem or "Wait for it."
            raise SettingError("The CRS stack is not finished. " + problem)
        return self.stacked.sections

    def request_results(self) -> None:
        """Check the settings against the data, and search if that takes only seconds."""
        self.estimate.ask(self.order)
        self._start_if_small()

    def start(self) -> None:
        """Search with the settings as they stand, unless that is done or under way."""
        self._set_automatic(False)
        if self.last_search is not None and not self.outdated:
            self.bench.notices.say("The CRS sections match the settings already.")
        elif not self.searching or self.search.request != self.order:
            self.search.ask(None)
            self.search.ask(self.order)

    def change(self, label: str, part: str | None = None, **changes: Any) -> None:
        """Change fields of the settings, or of their `part` "search" or "smoothing"."""
        if part is not None:
            changes = {part: replace(getattr(self.settings, part), **changes)}
        self.bench.edit(label, replace(self.bench.project, crs=replace(self.settings, **changes)))

    def _set_automatic(self, is_automatic: bool) -> None:
        """A search that started by itself takes seconds, so closing stops it without asking."""
        self._is_automatic, self.search.confirm_before_cancel = is_automatic, not is_automatic

    def _start_if_small(self) -> None:
        request, ready = self.order, self.ready
        if self.search.request != request:
            # A search that the user started may be an hour old, and is theirs to stop.
            if self._is_automatic or not self.searching:
                self.search.ask(None)
            wanted = (
                self.last_search is None or self.outdated
            ) and self.estimate.request == request
            if wanted and ready is not None and ready.small and not self.searching:
                self._set_automatic(True)
                self.search.ask(request)
        self.changed.emit()

    def _advance(self) -> None:
        if self.search.fresh and self.search.value is not None:
            self.last_search = self.search.value
        self.smoothing.ask(
            (self.last_search, self.settings.smoothing) if self.last_search else None
        )
        self.stacking.ask(self.smoothed)
        stacked = self.stacked
        self.bench.crs.set((stacked.sections, self.outdated) if stacked else None)
        self.changed.emit()
