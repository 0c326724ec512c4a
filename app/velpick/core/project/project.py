"""A project: the data's path, the pick sets and all settings, as one immutable value."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from velpick.core.analysis import Analysis
from velpick.core.conditioning import Conditioning
from velpick.core.errors import SettingError
from velpick.core.field import VelocityField
from velpick.core.plan import Plan
from velpick.core.project.completion import Completion
from velpick.core.project.crs import CrsSettings
from velpick.core.project.horizon import Horizon
from velpick.core.project.review import Review
from velpick.core.project.shaped_field import shaped
from velpick.core.project.well import Well
from velpick.core.source import DataFile, SyntheticData


@dataclass(frozen=True)
class PickSet:
    """A named velocity field: one pass, or one method."""

    name: str = "Picks"
    velocities: VelocityField = field(default_factory=VelocityField)
    review: Review = field(default_factory=Review)


@dataclass(frozen=True)
class Project:
    """The data, its pick sets and its settings. Every edit makes a new one, which undo keeps.

    `active` names the pick set that is being edited, and `guide` the one drawn for guidance.
    """

    data: DataFile | SyntheticData
    pick_sets: tuple[PickSet, ...] = (PickSet(),)
    active: str = PickSet.name
    guide: str | None = None
    conditioning: Conditioning = field(default_factory=Conditioning)
    analysis: Analysis = field(default_factory=Analysis)
    plan: Plan = field(default_factory=Plan)
    crs: CrsSettings = field(default_factory=CrsSettings)
    completion: Completion = field(default_factory=Completion)
    horizons: tuple[Horizon, ...] = ()
    wells: tuple[Well, ...] = ()

    def __post_init__(self) -> None:
        names = self.names
        for name in names:
            if not name.strip() or names.count(name) > 1:
                raise SettingError(f"Each pick set needs a name of its own; {name!r} is not one.")
        if len({horizon.name for horizon in self.horizons}) < len(self.horizons):
            raise SettingError("Each horizon needs a name of its own.")
        self.pick_set(self.active)
        if self.guide is not None:
            self.pick_set(self.guide)

    @property
    def names(self) -> list[str]:
        """The names of the pick sets."""
        return [pick_set.name for pick_set in self.pick_sets]

    @property
    def picks(self) -> VelocityField:
        """The velocities of the active pick set."""
        return self.pick_set(self.active)

    @property
    def guide_picks(self) -> VelocityField | None:
        """The velocities of the guide, or None if there is none."""
        return None if self.guide is None else self.pick_set(self.guide)

    @property
    def sea_floor(self) -> Horizon | None:
        """The horizon that is the sea floor, if one is."""
        return next((horizon for horizon in self.horizons if horizon.sea_floor), None)

    def pick_set(self, name: str) -> VelocityField:
        """The velocities of the pick set of this name."""
        for pick_set in self.pick_sets:
            if pick_set.name == name:
                return pick_set.velocities
        raise SettingError(f"There is no pick set {name!r}. Choose from {', '.join(self.names)}.")

    def field_of(self, name: str | None = None) -> VelocityField:
        """The field that stacks use: a pick set, completed and interpolated along the horizons.

        By default it is that of the active set.
        """
        return shaped(self.pick_set(name or self.active), self.completion, self.horizons)

    def free_name(self, wanted: str) -> str:
        """A name that no pick set has: `wanted`, with a number added if need be."""
        return next(name for name in numbered_names(wanted) if name not in self.names)

    def with_picks(self, velocities: VelocityField, name: str | None = None) -> "Project":
        """The project with the named pick set (by default the active one) replaced or added."""
        return self._with_set(name, velocities=velocities)

    def review_of(self, name: str | None = None) -> Review:
        """The review of a pick set, by default the active one."""
        return self.pick_sets[self.names.index(name or self.active)].review

    def with_review(self, review: Review, name: str | None = None) -> "Project":
        """The project with another review of a pick set, by default the active one."""
        return self._with_set(name, review=review)

    def _with_set(self, name: str | None, **changes: Any) -> "Project":
        name = self.active if name is None else name
        sets = {pick_set.name: pick_set for pick_set in self.pick_sets}
        sets[name] = replace(sets.get(name, PickSet(name)), **changes)
        return replace(self, pick_sets=tuple(sets.values()))


def numbered_names(name: str) -> Iterator[str]:
    """The name, then the same with 2, 3 and so on."""
    yield name
    yield from (f"{name} {number}" for number in count(2))
