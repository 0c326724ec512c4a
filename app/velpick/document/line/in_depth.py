"""The section on show, stretched from time to depth."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.compute.display.section import Section
from velpick.compute.velocity.depth import traces_in_depth
from velpick.compute.velocity.field_sections import FieldRecipe, field_section
from velpick.core.arrays import Float32Array, FloatArray
from velpick.core.field import VelocityField
from velpick.core.progress import Monitor
from velpick.core.time_axis import DepthAxis, TimeAxis
from velpick.document.line.slices import Cut, SectionImage

_MOST_SAMPLES = 1500


@dataclass(frozen=True)
class DepthRequest:
    """A cut's `stack` and coloured `image`, either of which may be missing, and the velocities."""

    cut: Cut
    axis: TimeAxis
    picks: VelocityField
    stack: Section | None
    image: SectionImage | None


@dataclass(frozen=True, eq=False)
class InDepth:
    """The stack and the image on an axis of metres, and the `depths[location, time]` used."""

    request: DepthRequest
    axis: TimeAxis
    stack: Section | None
    image: SectionImage | None
    depths: Float32Array

    def of(self, times: FloatArray) -> FloatArray:
        """The depth (m) of a time (s) at each location of the cut."""
        known = self.request.axis.times
        pairs = zip(times, self.depths, strict=True)
        return np.array([np.interp(time, known, column) for time, column in pairs])


def in_depth(request: DepthRequest, monitor: Monitor) -> InDepth:
    """The request's pictures in depth, down to the deepest end of the record."""
    picks, locations, stack, image = (
        request.picks,
        request.cut.locations,
        request.stack,
        request.image,
    )
    depths = field_section(picks, locations, request.axis, FieldRecipe("depth"))
    depths = np.maximum.accumulate(depths, axis=1)
    count = min(request.axis.count, _MOST_SAMPLES)
    depth = DepthAxis(count, max(float(depths.max()), 1e-3) / count)
    axis = TimeAxis(depth.count, depth.step)
    if stack is not None:
        traces = traces_in_depth(stack.traces, picks, locations, request.axis, depth)
        stack = replace(stack, traces=traces, axis=axis)
    monitor.check()
    if image is not None:
        columns = zip(depths, image.values, strict=True)
        values = [np.interp(depth.depths, *each, right=np.nan) for each in columns]
        image = replace(image, values=np.array(values, np.float32), ys=depth.depths)
    return InDepth(request, axis, stack, image, depths)
