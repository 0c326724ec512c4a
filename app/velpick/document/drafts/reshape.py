"""The options for smoothing or scaling the velocity field."""

from dataclasses import dataclass, field

from velpick.compute.velocity.field_sections import FieldRecipe
from velpick.document.drafts.immediate import ImmediateDraft
from velpick.document.line.pick_sets import reshape_set
from velpick.document.workbench import Workbench


@dataclass(frozen=True)
class ReshapeOptions:
    """The smoothing and the scale, and whether the result becomes a new pick set."""

    recipe: FieldRecipe = field(default_factory=FieldRecipe)
    as_copy: bool = True


class ReshapeDraft(ImmediateDraft[ReshapeOptions]):
    """A smoothing or scaling of the active pick set."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.jobs, ReshapeOptions())
        self.bench = bench

    def apply(self) -> None:
        """Make the edit, as one undo step."""
        reshape_set(self.bench, self.options.recipe, as_copy=self.options.as_copy)
        self.finished.emit()
