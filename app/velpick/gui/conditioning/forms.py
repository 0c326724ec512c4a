"""The settings of the conditioning chain that are typed."""

from typing import Any

from PyQt6.QtWidgets import QWidget

from velpick.compute.display.raster import usual_spacing
from velpick.compute.scan.initial_settings import AGC_PERIODS, LOW_CUT_CYCLES
from velpick.core.units import METRES_PER
from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.band_plot import BandPlot
from velpick.gui.widgets.form import Form, Get, Set

# Stands for an open end of the offset range.
_FAR = 1e9


def _bound(bench: Workbench, name: str, what: str) -> tuple[Get, Set]:
    def change(value: Any) -> None:
        bench.condition(f"Change the {what}", **{name: value})

    return lambda: getattr(bench.project.conditioning, name), change


def conditioning_form(bench: Workbench) -> QWidget:
    form, dip_editor = Form(bench.notices, bench.changed), DipFilterEditor(bench)
    form.wide(BandPlot(bench))
    form.switched(
        "Low cut",
        *_bound(bench, "low_cut", "low cut"),
        lambda: float(f"{LOW_CUT_CYCLES / bench.period:.2g}"),
        "Hz",
        tip="A zero-phase filter of the frequencies below this.",
    )
    form.switched(
        "High cut",
        *_bound(bench, "high_cut", "high cut"),
        lambda: float(f"{min(2.5 / bench.period, 0.8 * bench.survey.axis.nyquist):.2g}"),
        "Hz",
        tip="A zero-phase filter of the frequencies above this.",
    )
    get_power, set_power = _bound(bench, "time_gain", "time gain")
    form.switched(
        "Time gain",
        lambda: get_power() or None,
        lambda power: set_power(power or 0.0),
        lambda: 2.0,
        "tⁿ",
        tip="Multiplies by this power of time, to make up for spreading. 1 or 2 is usual.",
    )
    form.switched(
        "AGC",
        *_bound(bench, "agc", "AGC"),
        lambda: float(f"{AGC_PERIODS * bench.period:.2g}"),
        "ms",
        1000,
        tip="Evens out the amplitudes over a sliding window of this length.",
    )
    form.check(
        "Balance the traces", *_bound(bench, "balance", "balance"), "Gives all the same rms."
    )
    dips = form.check(
        "Use the dip filters",
        lambda: bench.project.conditioning.use_dips,
        dip_editor.use,
        "They are drawn and listed in the Filter workspace.",
    )
    form.on_refresh(lambda: dips.setVisible(bool(dip_editor.filters)))
    return form


def ranges_form(bench: Workbench) -> QWidget:
    form, axis = Form(bench.notices, bench.changed), bench.survey.axis
    form.span(
        "Offsets",
        *_bound(bench, "offset_range", "offset range"),
        bench.units,
        1 / METRES_PER[bench.units],
        whole=lambda: (0.0, _FAR),
        tip="Traces outside this range do not count. Offsets count without their sign.",
    )
    form.span(
        "Times",
        *_bound(bench, "time_range", "time range"),
        "ms",
        1000,
        whole=lambda: (axis.t_first, axis.t_last),
        tip="Samples recorded outside this range do not count.",
    )
    form.check(
        "Apply the header statics",
        *_bound(bench, "header_statics", "statics"),
        "Shifts each trace by its source and receiver statics, bytes 99 and 101.",
    )
    form.number(
        "Shift by word",
        *_bound(bench, "shift_byte", "header shift"),
        "byte",
        integer=True,
        blank="none",
        tip="The first byte of a trace header word, such as 103, whose milliseconds are added to "
        "each trace's times.",
    )
    return form


def supergather_form(bench: Workbench) -> QWidget:
    form, unit = Form(bench.notices, bench.changed), METRES_PER[bench.units]
    counts, set_counts = _bound(bench, "supergather", "supergather")
    is_3d = bench.survey.geometry.is_3d

    def usual_bin() -> float:
        offsets = bench.survey.source.gather(bench.survey.geometry.position(bench.location)).offsets
        return float(f"{usual_spacing(offsets) / unit:.3g}") * unit

    form.number(
        "Crosslines" if is_3d else "CMPs",
        lambda: counts()[0],
        lambda count: set_counts((count, counts()[1])),
        integer=True,
        tip="How many neighbouring CMPs along the line are joined.",
    )
    if is_3d:
        form.number(
            "Inlines",
            lambda: counts()[1],
            lambda count: set_counts((counts()[0], count)),
            integer=True,
            tip="From how many neighbouring inlines CMPs are joined.",
        )
    form.switched(
        "Offset bins",
        *_bound(bench, "offset_bin", "offset bins"),
        usual_bin,
        bench.units,
        1 / unit,
        tip="Sums the traces in bins of this width. Keep it within one CMP's trace spacing.",
    )
    return form
