"""The options of an automatic picking of many locations."""

from dataclasses import dataclass

from velpick.core.analysis import STIFFNESS
from velpick.core.location import Location
from velpick.core.messages import counted
from velpick.core.plan import Plan
from velpick.document.drafts.immediate import ImmediateDraft
from velpick.document.pick.autopick import pick_automatically, wants_eta
from velpick.document.workbench import Workbench
from velpick.workflows.runner.workers import Workers


@dataclass(frozen=True)
class AutopickOptions:
    """Which locations are picked, how, and on which Dask cluster, if any."""

    plan: Plan
    only_unpicked: bool = False
    alone: bool = False
    stiffness: float | None = None
    scheduler: str | None = None
    eta: bool = False

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            STIFFNESS.checked(self.stiffness, "The stiffness")


class AutopickDraft(ImmediateDraft[AutopickOptions]):
    """An automatic picking. It starts from the project's plan, which it does not change."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.jobs, AutopickOptions(bench.project.plan, eta=wants_eta(bench)))
        self.bench = bench

    @property
    def locations(self) -> list[Location]:
        """The locations that these options would pick."""
        picked = self.bench.project.picks if self.options.only_unpicked else ()
        planned = self.options.plan.locations(self.bench.survey.geometry)
        return [location for location in planned if location not in picked]

    @property
    def summary(self) -> str:
        return f"{counted(len(self.locations), 'location')} will be picked."

    def apply(self) -> None:
        """Start picking in the background."""
        options, workers = self.options, Workers(scheduler=self.options.scheduler)
        pick_automatically(
            self.bench,
            self.locations,
            workers,
            stiffness=options.stiffness,
            alone=options.alone,
            eta=options.eta,
        )
        self.finished.emit()
