"""The form rows that shift a pick table's times to another datum."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from velpick.core.units import COUNT, TIME
from velpick.gui.widgets.form import Form
from velpick.workflows.tables.match_to_survey import TimeShift

_SIGNS = {1.0: "added", -1.0: "subtracted", 2.0: "added twice", -2.0: "subtracted twice"}


def add_shift_rows(
    form: Form, get: Callable[[], TimeShift], set: Callable[[TimeShift], object]
) -> None:
    """Add the rows for a constant shift, and for one from a trace header word."""

    def change(name: str, value: float | None) -> None:
        set(replace(get(), **{name: value}))  # type: ignore[arg-type]

    form.number(
        "Time shift",
        lambda: get().constant,
        partial(change, "constant"),
        TIME,
        tip="Added to every time, for a table on another datum. Velocities stay as they are",
    )
    form.number(
        "Header shift",
        lambda: get().byte,
        partial(change, "byte"),
        COUNT,
        unit="byte",
        blank="none",
        tip="The first byte of a trace header word in ms, such as 103, averaged over each gather",
    )
    sign = form.choice("The word is", _SIGNS, lambda: get().factor, partial(change, "factor"))
    form.on_refresh(lambda: sign.setEnabled(get().byte is not None))
