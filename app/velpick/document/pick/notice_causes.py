"""Hides the notices whose causes have gone, until undo brings a cause back."""

from collections.abc import Callable
from typing import TypeAlias

from velpick.document.base.notices import Notice
from velpick.document.workbench import Workbench

StillHolds: TypeAlias = Callable[[], bool]


def _while_settings_stand(bench: Workbench) -> StillHolds:
    def settings() -> object:
        return bench.velocities.vmin, bench.velocities.vmax, bench.project.conditioning.supergather

    first = settings()
    return lambda: settings() == first


def _until_undone(bench: Workbench) -> StillHolds:
    history = bench.document.history
    depth = len(history.done)
    return lambda: len(history.done) >= depth


def _while_picks_stand(bench: Workbench) -> StillHolds:
    first = bench.project.pick_sets
    return lambda: bench.project.pick_sets == first


def _while_nmo_stays(bench: Workbench) -> StillHolds:
    return lambda: not bench.project.conditioning.nmo_removal


# The other topics are replaced by the models that find them.
_CAUSES = {
    "first look": _while_settings_stand,
    "auto-pick": _until_undone,
    "line table": _until_undone,
    "written picks": _while_picks_stand,
    "corrected": _while_nmo_stays,
}


class NoticeCauses:
    """Remembers what each notice was about when it appeared."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._causes: dict[Notice, StillHolds] = {}

    def review(self) -> None:
        """Take in any new notices, and hide those that no longer hold."""
        bench = self._bench
        self._causes = {
            notice: self._causes.get(notice) or cause(bench)
            for topic, cause in _CAUSES.items()
            for notice in bench.notices.of_topic(topic)
        }
        bench.notices.set_outdated({each for each, holds in self._causes.items() if not holds()})
