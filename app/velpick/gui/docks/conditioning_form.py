"""The settings of gain and filtering."""

from PyQt6.QtWidgets import QWidget

from velpick.compute.first_look import AGC_PERIODS, LOW_CUT_CYCLES
from velpick.document.workbench import Workbench
from velpick.gui.widgets.form import Form


def conditioning_form(bench: Workbench) -> QWidget:
    form = Form(bench.notices, bench.changed)
    form.switched(
        "Low cut",
        lambda: bench.project.conditioning.low_cut,
        lambda corner: bench.condition("Change the low cut", low_cut=corner),
        lambda: float(f"{LOW_CUT_CYCLES / bench.period:.2g}"),
        "Hz",
        tip="A zero-phase filter of the frequencies below this.",
    )
    form.switched(
        "High cut",
        lambda: bench.project.conditioning.high_cut,
        lambda corner: bench.condition("Change the high cut", high_cut=corner),
        lambda: float(f"{min(2.5 / bench.period, 0.8 * bench.survey.axis.nyquist):.2g}"),
        "Hz",
        tip="A zero-phase filter of the frequencies above this.",
    )
    form.switched(
        "AGC",
        lambda: bench.project.conditioning.agc,
        lambda window: bench.condition("Change the AGC", agc=window),
        lambda: float(f"{AGC_PERIODS * bench.period:.2g}"),
        "ms",
        1000,
        tip="Evens out the amplitudes over a sliding window of this length.",
    )
    return form
