"""The plots of a gather, before and after moveout correction."""

from dataclasses import replace

import numpy as np

from velpick.compute.display.section import Section
from velpick.core.arrays import FloatArray
from velpick.core.gather import Gather
from velpick.core.moveout import largest_offsets, traveltimes
from velpick.core.units import VELOCITY
from velpick.document.base.async_result import AsyncResult
from velpick.document.gather_cache import GatherRequest, LoadedGather
from velpick.document.pick.inspector import trajectory_a
from velpick.document.pick.results import NmoModel
from velpick.document.workbench import Workbench
from velpick.gui.plot.axes import offset_scale
from velpick.gui.plot.canvas import Canvas, tint
from velpick.gui.plot.time_plot import TimePlot
from velpick.gui.plot.trace_layer import TraceLayer
from velpick.gui.views.hyperbola_tool import HyperbolaTool
from velpick.gui.widgets import formatting
from velpick.gui.widgets.theme import OverlayColour

_ALONG = np.linspace(0, 1, 48)
_MOST_HYPERBOLAS = 40


class GatherView(TimePlot):
    """A plot of a gather, by default the conditioned one, with trial and picked hyperbolas.

    Without a `title` it is named by its location.
    """

    caches_layers = True

    def __init__(
        self,
        bench: Workbench,
        result: AsyncResult[GatherRequest, LoadedGather] | None = None,
        title: str | None = None,
        *,
        time_axis: bool = True,
        picked: bool = True,
    ) -> None:
        scale = offset_scale(bench.display_units)
        super().__init__(bench, "", scale, bench.offset, sideways="offset", time_axis=time_axis)
        self.result, self._title = result or bench.gather, title
        traces = TraceLayer(self, lambda: self.result.value.section if self.result.value else None)
        hyperbolas = [self._draw_picked] if picked else []
        self.layers += [traces, self._draw_muted, *hyperbolas]
        self.cursor_layers.append(self._draw_trials)
        self.tools.append(HyperbolaTool(bench))
        self.listen(bench.focus.pointed, self.redraw_cursor)
        self.listen(bench.changed)
        self.listen(self.result.changed, self._update)
        self._update()

    def _update(self) -> None:
        if request := self.result.answered or self.result.request:
            filtered = ", dip-filtered" if request.conditioning.active_dips else ""
            where = formatting.location(request.location, self.bench.location_name)
            name = _gather_name(*request.conditioning.supergather)
            self.set_title(self._title or f"{name} at {where}{filtered}")
        if (loaded := self.result.value) is not None and self.result.answered is not None:
            # The axis holds every gather seen so far, so that it does not jump from CMP to CMP.
            self.across.keep(loaded.section.extent, self.result.answered.conditioning.offset_range)
        self.show_result(self.result)

    def _draw_muted(self, canvas: Canvas) -> None:
        if (loaded := self.result.value) is not None:
            shade_muted(canvas, loaded.gather, loaded.section, self.theme.base)

    def _draw_picked(self, canvas: Canvas) -> None:
        picks = [pick for pick in self.bench.picks if not pick.is_support]
        if self.preferences.value.show_hyperbolas and 0 < len(picks) <= _MOST_HYPERBOLAS:
            curves = np.array([(p.time, p.velocity, p.eta or 0.0) for p in picks])
            times, velocities, eta = curves.T[:, :, None]
            stretch = self.bench.project.analysis.options.stretch
            offsets = _visible_offsets(canvas, largest_offsets(times, velocities, stretch, eta))
            offsets = np.column_stack([offsets, np.full(len(picks), np.nan)])
            arrivals = traveltimes(times, velocities, offsets, eta)
            canvas.line(
                offsets.ravel(), arrivals.ravel(), tint(OverlayColour.PICKED_HYPERBOLA, 0.9)
            )

    def _draw_trials(self, canvas: Canvas) -> None:
        bench, held = self.bench, trajectory_a(self.bench)
        options = bench.project.analysis.options
        reach = options.half_window * bench.survey.axis.dt
        for at, colour in (
            (bench.focus.pinned.value, OverlayColour.B),
            (held.trajectory if held else None, OverlayColour.A),
        ):
            if at is None or at.time < 0:
                continue
            # Beyond the stretch mute the hyperbola has no window, because nothing counts there.
            offsets = _visible_offsets(canvas, at.largest_offset(options.stretch))
            early, late = (
                at.arrivals(offsets) + lag
                if options.window_shape == "parallel"
                else replace(at, time=max(at.time + lag, 0)).arrivals(offsets)
                for lag in (-reach, reach)
            )
            outline = np.concatenate([offsets, offsets[::-1]]), np.concatenate([early, late[::-1]])
            canvas.area(*outline, tint(colour, 0.28))
            across = canvas.frame.left + (canvas.frame.right - canvas.frame.left) * _ALONG
            canvas.line(across, at.arrivals(across), colour, 1.4)


def _gather_name(along: int, across: int) -> str:
    if along * across == 1:
        return "Gather"
    return f"Supergather of {along}" + f" × {across}" * (across > 1)


def _visible_offsets(canvas: Canvas, far: FloatArray | float) -> FloatArray:
    """Evenly spaced offsets across the view, out to `far` on either side."""
    left, right = (np.clip(edge, -far, far) for edge in (canvas.frame.left, canvas.frame.right))
    return np.asarray(left + (right - left) * _ALONG)


class NmoView(TimePlot):
    """A plot of the NMO-corrected gather, with the edge of its mute."""

    caches_layers = True

    def __init__(self, bench: Workbench, model: NmoModel, *, time_axis: bool = False) -> None:
        scale = offset_scale(bench.display_units)
        super().__init__(bench, "NMO", scale, bench.offset, sideways="offset", time_axis=time_axis)
        self.model = model
        traces = TraceLayer(
            self, lambda: model.result.value.section if model.result.value else None
        )
        self.layers += [traces, self._draw_mute, self.draw_grid]
        self.listen(model.result.changed, self._update)
        self.listen(bench.changed, self._follow_edit)
        self._update()

    @property
    def _is_current(self) -> bool:
        """Whether the picture is of the current gather. Its function may lag behind a drag."""
        shown = self.model.result.answered
        return shown is not None and shown.gather == self.bench.gather_request()

    def _follow_edit(self) -> None:
        if self._is_current:
            self._show_title()
            self.redraw_cursor()
        else:
            self._update()

    def _update(self) -> None:
        self._show_title()
        self.show_result(self.model.result, current=self._is_current)

    def _show_title(self) -> None:
        bench, velocity = self.bench, self.model.velocity
        if velocity is not None:
            self.set_title(f"NMO at {formatting.amount(velocity, VELOCITY, bench.display_units)}")
        else:
            self.set_title("NMO" if bench.picks else "NMO, interpolated")

    def _draw_mute(self, canvas: Canvas) -> None:
        if (corrected := self.model.result.value) is None:
            return
        gather, section = corrected.gather, corrected.section
        shade_muted(canvas, gather, section, self.theme.base)
        starts = np.where(gather.alive, gather.live_start, np.nan)[section.order]
        live = np.isfinite(starts)
        canvas.line(section.positions[live], starts[live], OverlayColour.MUTE)


def shade_muted(canvas: Canvas, gather: Gather, section: Section, colour: str) -> None:
    """Dim the samples that do not count: muted ones, and killed or dead traces."""
    positions, axis = section.positions, gather.axis
    top, bottom = axis.t_first - axis.dt, axis.t_last + axis.dt
    alive = gather.alive[section.order]
    starts = np.where(alive, gather.live_start[section.order], bottom)
    ends = np.where(alive, gather.live_end[section.order], bottom)
    if (starts <= axis.t_first).all() and (ends >= axis.t_last).all():
        return
    first, last = section.extent
    edges = np.concatenate([[first], (positions[1:] + positions[:-1]) / 2, [last]]).repeat(2)
    for times, next_among, cut in (
        (starts, top, starts > axis.t_first),
        (ends, bottom, ends < axis.t_last),
    ):
        if cut.any():
            steps = np.where(cut, times, next_among).repeat(2)
            outline = np.pad(steps, 1, constant_values=next_among)
            canvas.area(edges, outline, tint(colour, 0.6), smooth=False)
