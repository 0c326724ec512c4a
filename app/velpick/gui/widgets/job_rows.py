"""Form rows for a job over many gathers: its locations, its stiffness and its Dask scheduler."""

from dataclasses import replace
from typing import Any

from PyQt6.QtWidgets import QWidget

from velpick.core.analysis import STIFFNESS
from velpick.core.arrays import IntArray
from velpick.core.location import Geometry
from velpick.core.plan import Stride
from velpick.core.settings import declared
from velpick.core.units import COUNT
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.formatting import capitalised
from velpick.workflows.runner.workers import Workers


def add_plan_rows(form: Form, geometry: Geometry, get: Get, set: Set) -> None:
    """Add rows for the first and last location and the step. `get` and `set` take a `Plan`."""
    if geometry.inline is None or geometry.crossline is None:
        _add_stride(form, get, set, "along", capitalised(geometry.location_name), geometry.cdp)
    else:
        _add_stride(form, get, set, "across", "Inline", geometry.inline)
        _add_stride(form, get, set, "along", "Crossline", geometry.crossline)


def add_stiffness_row(form: Form, geometry: Geometry, get: Get, set: Set) -> QWidget:
    """Add the row for the stiffness of a smooth surface, and return its field."""
    return form.setting(replace(STIFFNESS, unit=f"{geometry.gather_name}s"), get, set, blank="auto")


def add_scheduler_row(form: Form, get: Get, set: Set) -> None:
    """Add the row for a Dask scheduler's address, which is None for this computer."""
    setting = declared(Workers)["scheduler"]
    advice = "Such as tcp://127.0.0.1:8786. Its workers must see the data under the same path."
    form.text(
        replace(setting, help=f"{setting.help} {advice}"), get, set, "none: use this computer"
    )


def _add_stride(form: Form, get: Get, set: Set, axis: str, name: str, numbers: IntArray) -> None:
    ends = int(numbers.min()), int(numbers.max())

    def stride() -> Stride:
        found: Stride = getattr(get(), axis)
        return found

    def change(**changes: Any) -> None:
        set(replace(get(), **{axis: replace(stride(), **changes)}))

    def span() -> tuple[int, int]:
        first, last = stride().first, stride().last
        return ends[0] if first is None else first, ends[1] if last is None else last

    def set_span(span: tuple[float, float] | None) -> None:
        first, last = (None if n == end else n for n, end in zip(span or ends, ends, strict=True))
        change(first=first, last=last)

    hint = f"The first and the last to analyse. The data runs from {ends[0]} to {ends[1]}."
    form.span(f"{name}s", span, set_span, COUNT, whole=lambda: ends, tip=hint)
    form.number(
        f"{name} step",
        lambda: stride().step,
        lambda step: change(step=step),
        COUNT,
        tip="1 takes every one that has gathers, 10 every tenth.",
    )
