"""Marks on a panel where the multiples of the selected pick would lie."""

from velpick.compute.velocity.multiples import predicted_multiples
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas
from velpick.gui.widgets.theme import Ink

_SHORT = {"sea floor": "M{}", "peg-leg": "P{}", "surface": "S"}


def draw_multiples(bench: Workbench, canvas: Canvas) -> None:
    """Without a selection, those of the sea floor alone."""
    picks = bench.picks
    if not picks or not bench.preferences.value.show_multiples:
        return
    selected = next(iter(PickEditor(bench).selected or picks))
    cursor, frame = bench.focus.pointer, canvas.frame
    for mark in predicted_multiples(picks, selected, bench.survey.axis.t_last):
        at = frame.point(mark.velocity, mark.time)
        if frame.rect.contains(at):
            away = (at - frame.point(cursor.velocity, cursor.time)) if cursor else None
            pointed = away is not None and away.manhattanLength() < 14
            name = mark.label if pointed else _SHORT[mark.kind].format(mark.order)
            canvas.markers(mark.velocity, mark.time, None, 13, edge=Ink.OUTLINE)
            canvas.markers(mark.velocity, mark.time, None, 11, edge=Ink.A)
            canvas.text(mark.velocity, mark.time, name, Ink.A)
