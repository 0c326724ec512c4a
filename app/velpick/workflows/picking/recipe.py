"""The settings of automatic picking."""

from dataclasses import dataclass, field

from velpick.compute.autopick.guidance import Guidance
from velpick.compute.scan.trial_velocities import Corridor
from velpick.core.analysis import STIFFNESS, ScanOptions, check_stretch
from velpick.core.conditioning import Conditioning
from velpick.core.field import VelocityField
from velpick.core.location import Location
from velpick.core.picks import VelocityFunction
from velpick.core.project.project import Project
from velpick.core.settings import setting


@dataclass(frozen=True)
class PickRecipe:
    """How to pick. The fields are located as the survey is; the bounds are in m/s and seconds.

    `existing` are the picks so far: those that are not automatic are kept, and all count as
    neighbours. `corridor` is a fraction either side of the `guide`, or else of `existing`.
    `stiffness` is that of the surface, in CMPs; None finds it from the data.
    """

    existing: VelocityField = field(default_factory=VelocityField)
    conditioning: Conditioning = field(default_factory=Conditioning)
    stretch: float | None = ScanOptions.stretch
    vmin: float | None = None
    vmax: float | None = None
    tmin: float | None = None
    tmax: float | None = None
    guide: VelocityField | None = None
    corridor: float | None = None
    stiffness: float | None = None
    alone: bool = setting(
        False,
        "Pick each location alone",
        help="Pick each location by itself, and not all as one smooth surface.",
    )
    eta: bool = setting(
        False,
        "Also pick eta",
        help="Also pick eta, which flattens events at offsets beyond one and a half times their "
        "depth.",
    )

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            STIFFNESS.checked(self.stiffness, "The stiffness")
        check_stretch(self.stretch)
        Guidance(self.vmin, self.vmax)

    @staticmethod
    def of(project: Project) -> "PickRecipe":
        """What a project's settings, active picks and guide ask for."""
        analysis, span = project.analysis, project.analysis.velocities
        return PickRecipe(
            existing=project.picks,
            conditioning=project.conditioning,
            stretch=analysis.options.stretch,
            vmin=span.vmin if span else None,
            vmax=span.vmax if span else None,
            guide=project.guide_picks,
            corridor=analysis.corridor,
        )

    def guidance(self, location: Location) -> Guidance:
        centre = (self.guide or self.existing).at(location) if self.corridor else None
        return Guidance(
            self.vmin,
            self.vmax,
            self.tmin,
            self.tmax,
            guide=self.guide.at(location) if self.guide else None,
            corridor=Corridor(centre, self.corridor) if centre and self.corridor else None,
            existing=self.existing.get(location, VelocityFunction()),
        )
