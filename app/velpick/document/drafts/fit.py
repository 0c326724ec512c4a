"""The model of the dialog that fits a smooth surface to the active pick set."""

from dataclasses import dataclass

import numpy as np

from velpick.compute.surface.from_picks import FittedField
from velpick.core.analysis import STIFFNESS
from velpick.core.progress import Monitor
from velpick.core.units import FRACTION, METRIC
from velpick.document.drafts.draft import Draft
from velpick.document.line.pick_sets import add_set
from velpick.document.workbench import Workbench
from velpick.workflows.picking.surface import fit_picks


@dataclass(frozen=True)
class FitOptions:
    """The stiffness of the surface, in CMPs; None finds it from the picks."""

    stiffness: float | None = None

    def __post_init__(self) -> None:
        if self.stiffness is not None:
            STIFFNESS.checked(self.stiffness, "The stiffness")


@dataclass(frozen=True)
class FitPreview:
    """A fitted field, and how far its picks moved: the median and the most, as fractions."""

    fitted: FittedField
    usual_move: float
    largest_move: float


class FitDraft(Draft[FitOptions, FitPreview]):
    """Previews the surface through the active set's picks, and adds it as a new set."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.jobs, FitOptions())
        self.bench, self.picks, self._name = bench, bench.project.picks, bench.project.active

    @property
    def summary(self) -> str:
        if (preview := self.preview) is None:
            return ""
        usual, largest = (
            METRIC.format(each, FRACTION, ".1f")
            for each in (preview.usual_move, preview.largest_move)
        )
        return (
            f"Half the picks move by under {usual}, and none by over {largest}. "
            f"“{self._name}” stays as it is."
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    def apply(self) -> None:
        """Add the previewed field as a new pick set, in one undo step."""
        if self.preview is not None:
            add_set(self.bench, "Fit a surface", f"{self._name} fitted", self.preview.fitted.field)
            self.finished.emit()

    def _make_preview(self, options: FitOptions, monitor: Monitor) -> FitPreview:
        fitted = fit_picks(self.picks, self.bench.survey, options.stiffness, monitor)
        ratios = [fitted.field[at](each.times) / each.velocities for at, each in self.picks.items()]
        moves = np.abs(np.concatenate(ratios) - 1)
        return FitPreview(fitted, float(np.median(moves)), float(moves.max()))
