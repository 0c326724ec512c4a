"""What is drawn over a velocity panel: functions, picks, Dix, multiples and CRS velocities."""

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor

from velpick.compute.velocity.multiples import predicted_multiples
from velpick.core.dix import interval_velocities, suspect_intervals
from velpick.core.picks import Pick, VelocityFunction
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, Dash, tint
from velpick.gui.widgets.theme import OverlayColour

# An imported function can have a pick at every sample, whose markers would hide the panel.
_MOST_LARGE_MARKERS = 60
_MULTIPLE_TAGS = {"sea floor": "M{}", "peg-leg": "P{}", "surface": "S"}


def draw_function(
    canvas: Canvas,
    function: VelocityFunction,
    colour: str | QColor,
    width: float = 1.4,
    dash: Dash = "solid",
) -> None:
    """Draw a velocity function from the top of the plot to its bottom."""
    if function:
        times = np.union1d(function.times, [canvas.frame.top, canvas.frame.bottom])
        canvas.line(function(times), times, colour, width, dash, outlined=width > 1)


def draw_references(bench: Workbench, canvas: Canvas) -> None:
    """Draw the guide, and the functions of the picked locations on either side."""
    if bench.preferences.value.show_neighbours:
        for location in bench.neighbours:
            draw_function(
                canvas, bench.project.picks[location], tint(OverlayColour.NEIGHBOUR, 0.8), 1.0
            )
    draw_function(canvas, bench.guide, OverlayColour.GUIDE, dash="dash-dot")


def draw_dix(bench: Workbench, canvas: Canvas) -> None:
    """Draw the interval velocities as a staircase, with suspect layers in red."""
    picks = bench.picks
    if not picks or not bench.preferences.value.show_dix:
        return
    layers = interval_velocities(picks.times, picks.velocities)
    tops = np.concatenate([[0.0], picks.times[:-1]])
    # A layer beyond the panel runs along its edge, so that it is not missed.
    inset = 2 * (canvas.frame.right - canvas.frame.left) / canvas.frame.rect.width()
    shown = np.clip(layers, canvas.frame.left + inset, canvas.frame.right - inset)
    times = np.column_stack([tops, picks.times])
    canvas.line(shown.repeat(2), times.ravel(), OverlayColour.DIX, 1.2, outlined=True)
    limits = bench.project.analysis.interval_limits
    for layer in np.flatnonzero(suspect_intervals(picks.times, picks.velocities, limits)):
        canvas.box(
            (canvas.frame.left, canvas.frame.right), times[layer], tint(OverlayColour.BAD, 0.13)
        )
        velocities = picks(times[layer]) if np.isnan(layers[layer]) else shown[layer]
        canvas.line(velocities, times[layer], OverlayColour.BAD, 5.5, outlined=True)


def draw_picks(bench: Workbench, canvas: Canvas) -> None:
    """Draw the picks and their curve or, where there are none, the interpolated one dashed."""
    picks, selection = bench.picks, bench.focus.selection.value
    draw_function(canvas, bench.function, OverlayColour.PICK, dash="solid" if picks else "dashed")
    size = 8.5 if len(picks) <= _MOST_LARGE_MARKERS else 4
    for pick in picks:
        if pick.origin == "automatic":
            _draw_automatic(canvas, pick, size, chosen=pick.time in selection)
    for chosen, colour in ((False, OverlayColour.PICK), (True, OverlayColour.SELECTED)):
        some = [p for p in picks if p.origin != "automatic" and (p.time in selection) == chosen]
        if some:
            velocities, times = [pick.velocity for pick in some], [pick.time for pick in some]
            canvas.markers(velocities, times, colour, size + 2.5 * chosen)


def _draw_automatic(canvas: Canvas, pick: Pick, size: float, *, chosen: bool) -> None:
    """A diamond that is the fuller the surer it is, on a bar of one standard error each way."""
    if pick.sigma:
        span = [pick.velocity - pick.sigma, pick.velocity + pick.sigma]
        canvas.line(span, pick.time, OverlayColour.AUTOMATIC, 1.6, outlined=True)
    colour = OverlayColour.SELECTED if chosen else OverlayColour.AUTOMATIC
    fill = tint(colour, 1.0 if pick.confidence is None else min(max(pick.confidence, 0.0), 1.0))
    canvas.markers(pick.velocity, pick.time, OverlayColour.OUTLINE, size + 2, "diamond", edge=None)
    canvas.markers(pick.velocity, pick.time, fill, size - 1, "diamond", edge=colour)


def draw_trajectories(bench: Workbench, canvas: Canvas) -> None:
    """Mark the held trajectory A and the pinned trajectory B."""
    held = bench.focus.held.value
    marks = (
        ("A", held.trajectory if held else None, OverlayColour.A),
        ("B", bench.focus.pinned.value, OverlayColour.B),
    )
    for name, at, colour in marks:
        if at is not None and canvas.frame.rect.contains(canvas.frame.point(at.velocity, at.time)):
            canvas.markers(at.velocity, at.time, colour, 8, "square")
            canvas.text(at.velocity, at.time, name, colour)


def draw_crs(bench: Workbench, canvas: Canvas) -> None:
    """Draw the CRS stack's velocities.

    There is a dot at each coherent sample, pale if the settings have changed since the search.
    """
    if bench.crs.value is None or not bench.preferences.value.show_crs:
        return
    sections, outdated = bench.crs.value
    velocities = sections.coherent_velocities(bench.location)
    if velocities is None:
        return
    frame, times = canvas.frame, sections.searched.axis.times
    rows = np.flatnonzero(np.isfinite(velocities) & (times >= frame.top) & (times <= frame.bottom))
    # One dot in every other row of pixels is as many as can be told apart.
    rows = rows[np.unique(frame.py(times[rows]) // 2, return_index=True)[1]]
    if len(rows):
        colour = tint(OverlayColour.CRS, 0.45 if outdated else 1.0)
        canvas.markers(velocities[rows], times[rows], colour, 3.5, edge=None)
        corner = frame.values(frame.rect.topRight() + QPointF(0, 12))
        canvas.text(*corner, "• CRS, earlier settings" if outdated else "• CRS", OverlayColour.CRS)


def draw_multiples(bench: Workbench, canvas: Canvas) -> None:
    """Mark where the multiples of the selected pick would lie, or else the sea floor's."""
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
            name = mark.label if pointed else _MULTIPLE_TAGS[mark.kind].format(mark.order)
            canvas.markers(mark.velocity, mark.time, None, 13, edge=OverlayColour.OUTLINE)
            canvas.markers(mark.velocity, mark.time, None, 11, edge=OverlayColour.A)
            canvas.text(mark.velocity, mark.time, name, OverlayColour.A)
