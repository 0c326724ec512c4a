"""What is drawn over a velocity panel: functions, picks, Dix, multiples and CRS velocities."""

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor

from velpick.compute.velocity.multiples import predicted_multiples
from velpick.core.arrays import FloatArray
from velpick.core.dix import interval_velocities, suspect_intervals
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.units import VELOCITY
from velpick.document.pick.pick_editor import PickEditor
from velpick.document.workbench import Workbench
from velpick.gui.plot.canvas import Canvas, Dash, Shape, tint
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour

# An imported function can have a pick at every sample, whose markers would hide the panel.
_MOST_LARGE_MARKERS = 60
# Pixels across a pick's marker, and down a tag.
_MARKER, _TAG_HEIGHT = 12.0, 18
_WATER_VELOCITY = 1500.0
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
    """Draw the guide, and the functions of the picked locations on either side, named."""
    if bench.preferences.value.show_neighbours:
        frame, is_3d = canvas.frame, bench.survey.geometry.is_3d
        for place, location in enumerate(bench.neighbours):
            # Along a line, each side keeps its colour when the other has no picks.
            rank = place if is_3d else int(location == bench.next_among(bench.neighbours, 1))
            colour = OverlayColour.NEIGHBOURS[rank]
            draw_function(canvas, bench.field[location], colour, 1.0)
            above = _TAG_HEIGHT * (len(bench.neighbours) - place - 0.4)
            corner = frame.values(frame.rect.bottomLeft() - QPointF(5, above))
            canvas.text(*corner, f"— {formatting.location(location, bench.location_name)}", colour)
    draw_function(canvas, bench.guide, OverlayColour.GUIDE, dash="dash-dot")


def draw_dix(bench: Workbench, canvas: Canvas) -> None:
    """Draw the interval velocities as a staircase, with suspect layers in red.

    A layer beyond the plot runs dotted along its edge, with an arrow and its velocity.
    """
    picks = bench.picks
    if not picks or not bench.preferences.value.show_dix:
        return
    layers = interval_velocities(picks.times, picks.velocities)
    tops = np.concatenate([[0.0], picks.times[:-1]])
    inset = 2 * (canvas.frame.right - canvas.frame.left) / canvas.frame.rect.width()
    shown = np.clip(layers, canvas.frame.left + inset, canvas.frame.right - inset)
    times = np.column_stack([tops, picks.times])
    beyond = np.isfinite(layers) & (shown != layers)
    # Each layer has three points, of which the middle one breaks the line if it lies beyond.
    steps = np.column_stack([shown, np.where(beyond, np.nan, shown), shown]).ravel()
    rows = np.column_stack([tops, tops, picks.times]).ravel()
    canvas.line(steps, rows, OverlayColour.DIX, 1.2, outlined=True)
    _draw_beyond(bench, canvas, layers[beyond], shown[beyond], times[beyond])
    limits = bench.project.analysis.interval_limits
    for layer in np.flatnonzero(suspect_intervals(picks.times, picks.velocities, limits)):
        canvas.box(
            (canvas.frame.left, canvas.frame.right), times[layer], tint(OverlayColour.BAD, 0.13)
        )
        velocities = picks(times[layer]) if np.isnan(layers[layer]) else shown[layer]
        canvas.line(velocities, times[layer], OverlayColour.BAD, 5.5, outlined=True)


def _draw_beyond(
    bench: Workbench, canvas: Canvas, velocities: FloatArray, edges: FloatArray, times: FloatArray
) -> None:
    """Mark layers along the plot's `edges`, between their two `times`."""
    frame = canvas.frame
    tops, bases = times.clip(frame.top, frame.bottom).T
    rows = np.column_stack([tops, bases, np.nan * tops]).ravel()
    canvas.line(edges.repeat(3), rows, OverlayColour.DIX, 1.0, "dotted")
    is_thick = frame.py(bases) - frame.py(tops) >= _TAG_HEIGHT
    for velocity, edge, time in np.column_stack([velocities, edges, (tops + bases) / 2])[is_thick]:
        number = formatting.number(bench.display_units.from_si(velocity, VELOCITY))
        text = f"{number} →" if velocity > edge else f"← {number}"
        canvas.text(edge, time, text, OverlayColour.DIX)


def draw_picks(bench: Workbench, canvas: Canvas) -> None:
    """Draw the picks and their curve or, where there are none, the interpolated one dashed."""
    picks, selection = bench.picks, bench.focus.selection.value
    if not picks:
        draw_function(canvas, bench.function, OverlayColour.PICK, dash="dashed")
        return
    is_support = np.array([pick.is_support for pick in picks])
    size = _MARKER if np.count_nonzero(~is_support) <= _MOST_LARGE_MARKERS else 4.0
    _draw_between(canvas, picks, np.where(is_support, 0.0, size / 2 + 1))
    _draw_ends(canvas, picks, bench.function, size / 2 + 1)
    groups: dict[tuple[str, float, Shape], list[Pick]] = {}
    for pick in picks:
        if pick.time in selection:
            # Around the pick's own marker, since no one colour shows on every colour map.
            groups.setdefault((OverlayColour.SELECTED_PICK, size + 8, "circle"), []).append(pick)
        if pick.origin != "automatic":
            groups.setdefault((OverlayColour.PICK, size, "circle"), []).append(pick)
        elif not pick.is_support:
            _draw_error_bar(canvas, pick, size)
            sureness = 1.0 if pick.confidence is None else min(max(pick.confidence, 0.0), 1.0)
            across: float = round(size * (0.55 + 0.45 * sureness))
            groups.setdefault((OverlayColour.AUTOMATIC, across, "diamond"), []).append(pick)
    canvas.markers(picks.velocities[is_support], picks.times[is_support], OverlayColour.PICK, 4.5)
    for (colour, across, shape), some in groups.items():
        canvas.rings([p.velocity for p in some], [p.time for p in some], colour, across, shape)


def _draw_between(canvas: Canvas, picks: VelocityFunction, gaps: FloatArray) -> None:
    """Draw a function with a gap (pixels) around each pick, so that its peak stays in sight."""
    frame, points = canvas.frame, np.array([picks.velocities, picks.times])
    steps = np.diff(points)
    lengths = np.maximum(np.hypot(np.diff(frame.px(points[0])), np.diff(frame.py(points[1]))), 1e-9)
    shares = np.column_stack([gaps[:-1] / lengths, 1 - gaps[1:] / lengths, lengths * np.nan])
    shares[shares[:, 0] >= shares[:, 1]] = np.nan
    velocities, times = points[:, :-1, None] + steps[:, :, None] * shares
    canvas.line(velocities.ravel(), times.ravel(), OverlayColour.PICK, 1.4, outlined=True)


def _draw_ends(
    canvas: Canvas, picks: VelocityFunction, function: VelocityFunction, gap: float
) -> None:
    """Draw the function dashed above its picks and below them, from `gap` pixels away."""
    frame = canvas.frame
    margin = gap * (frame.bottom - frame.top) / frame.rect.height()
    spans = (frame.top, picks.times[0] - margin), (picks.times[-1] + margin, frame.bottom)
    for top, base in spans:
        if top < base:
            times = np.union1d(function.times.clip(top, base), (top, base))
            canvas.line(function(times), times, OverlayColour.PICK, 1.4, "dashed", outlined=True)


def _draw_error_bar(canvas: Canvas, pick: Pick, size: float) -> None:
    """Draw one standard error each way, where that reaches beyond the pick's marker."""
    frame = canvas.frame
    inner = size / 2 * (frame.right - frame.left) / frame.rect.width()
    if pick.sigma and pick.sigma > inner:
        span = pick.velocity + np.array([-pick.sigma, -inner, np.nan, inner, pick.sigma])
        canvas.line(span, pick.time, OverlayColour.AUTOMATIC, 1.6, outlined=True)


def draw_trajectories(bench: Workbench, canvas: Canvas) -> None:
    """Mark the held trajectory A and the pinned trajectory B."""
    held = bench.focus.held.value
    marks = (
        ("A", held.trajectory if held else None, OverlayColour.A),
        ("B", bench.focus.pinned.value, OverlayColour.B),
    )
    for name, at, colour in marks:
        if at is not None and canvas.frame.rect.contains(canvas.frame.point(at.velocity, at.time)):
            canvas.rings(at.velocity, at.time, colour, 10, "square")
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
    if not bench.preferences.value.show_multiples:
        return
    picks, horizon, floor = bench.picks, bench.project.sea_floor, None
    if horizon is not None and (time := horizon.at(bench.location)):
        floor = Pick(time, bench.function(time) if bench.function else _WATER_VELOCITY)
    selected = next(iter(PickEditor(bench).selected), floor or next(iter(picks), None))
    if selected is None:
        return
    cursor, frame = bench.focus.pointer, canvas.frame
    for mark in predicted_multiples(picks, selected, bench.survey.axis.t_last, floor):
        at = frame.point(mark.velocity, mark.time)
        if frame.rect.contains(at):
            away = (at - frame.point(cursor.velocity, cursor.time)) if cursor else None
            pointed = away is not None and away.manhattanLength() < 14
            name = mark.label if pointed else _MULTIPLE_TAGS[mark.kind].format(mark.order)
            canvas.markers(mark.velocity, mark.time, None, 13, edge=OverlayColour.OUTLINE)
            canvas.markers(mark.velocity, mark.time, None, 11, edge=OverlayColour.A)
            canvas.text(mark.velocity, mark.time, name, OverlayColour.A)
