"""The undo history: snapshots of the project before and after each edit."""

from collections import deque
from dataclasses import dataclass, replace

from velpick.core.location import Location
from velpick.core.project.project import Project

_MOST_STEPS = 10_000


@dataclass(frozen=True)
class UndoStep:
    """One edit. `location` is where it can be seen, if it belongs to one."""

    label: str
    before: Project
    after: Project
    location: Location | None = None
    gesture: object = None


class History:
    """The undo and redo stacks. Projects share what is unchanged, so steps are small."""

    def __init__(self) -> None:
        self.done: deque[UndoStep] = deque(maxlen=_MOST_STEPS)
        self.undone: list[UndoStep] = []

    def record(self, step: UndoStep) -> None:
        """Add a step. Consecutive steps of one gesture, such as a drag, become one."""
        if step.gesture is not None and self.done and self.done[-1].gesture is step.gesture:
            step = replace(step, before=self.done.pop().before)
        if step.before != step.after:
            self.done.append(step)
        self.undone.clear()

    def undo(self) -> UndoStep | None:
        if not self.done:
            return None
        self.undone.append(self.done.pop())
        return self.undone[-1]

    def redo(self) -> UndoStep | None:
        if not self.undone:
            return None
        self.done.append(self.undone.pop())
        return self.done[-1]
