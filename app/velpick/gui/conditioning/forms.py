"""The dock's forms for the conditioning settings that are typed."""

from typing import Any

from PyQt6.QtWidgets import QWidget

from velpick.compute.display.raster import usual_spacing
from velpick.compute.scan.initial_settings import AGC_PERIODS, LOW_CUT_CYCLES
from velpick.core.conditioning import Conditioning
from velpick.core.settings import declared
from velpick.core.units import COUNT, LENGTH
from velpick.document.conditioning.dip_editor import DipFilterEditor
from velpick.document.workbench import Workbench
from velpick.gui.conditioning.band_plot import BandPlot
from velpick.gui.widgets.form import Form, Get, Set
from velpick.gui.widgets.formatting import capitalised

_SETTINGS = declared(Conditioning)
# Every other declared setting gets its row in `conditioning_form`.
_PLACED_BY_HAND = (
    *("header_statics", "shift_byte", "datum", "replacement_velocity", "use_statics"),
    *("offset_range", "time_range"),
    *("use_dips", "demultiple", "supergather", "offset_bin"),
)
# Stands for an open end of the offset range.
_FAR = 1e9


def bound(bench: Workbench, name: str) -> tuple[Get, Set]:
    """How a row reads and changes one setting of the conditioning."""

    def change(value: Any) -> None:
        bench.condition(f"Change “{_SETTINGS[name].label}”", **{name: value})

    return lambda: getattr(bench.project.conditioning, name), change


def conditioning_form(bench: Workbench) -> QWidget:
    """The dock's form with the spectrum, and a row for each filter and gain."""
    form, dip_editor = (
        Form(bench.notices, bench.display_units, bench.changed),
        DipFilterEditor(bench),
    )
    form.wide(BandPlot(bench))
    suited: dict[str, Get] = {
        "low_cut": lambda: float(f"{LOW_CUT_CYCLES / bench.period:.2g}"),
        "high_cut": lambda: float(
            f"{min(2.5 / bench.period, 0.8 * bench.survey.axis.nyquist):.2g}"
        ),
        "agc": lambda: float(f"{AGC_PERIODS * bench.period:.2g}"),
    }
    for name, setting in _SETTINGS.items():
        if name not in _PLACED_BY_HAND:
            form.setting(setting, *bound(bench, name), initial=suited.get(name))
    dips = form.setting(_SETTINGS["use_dips"], bound(bench, "use_dips")[0], dip_editor.use)
    form.on_refresh(lambda: dips.setVisible(bool(dip_editor.filters)))
    return form


def ranges_form(bench: Workbench) -> QWidget:
    """The dock's form for the ranges of offset and time."""
    form, axis = Form(bench.notices, bench.display_units, bench.changed), bench.survey.axis
    wholes: dict[str, Get] = {
        "offset_range": lambda: (0.0, _FAR),
        "time_range": lambda: (axis.t_first, axis.t_last),
    }
    for name, whole in wholes.items():
        form.range_setting(_SETTINGS[name], *bound(bench, name), whole)
    return form


def supergather_form(bench: Workbench) -> QWidget:
    """The dock's form for how many CMPs are joined, and for their offset bins."""
    form = Form(bench.notices, bench.display_units, bench.changed)
    counts, set_counts = bound(bench, "supergather")
    is_3d = bench.survey.geometry.is_3d

    def usual_bin() -> float:
        offsets = bench.survey.source.gather(bench.survey.geometry.position(bench.location)).offsets
        return form.units.rounded(usual_spacing(offsets), LENGTH, 3)

    form.number(
        "Crosslines" if is_3d else capitalised(f"{bench.survey.geometry.gather_name}s"),
        lambda: counts()[0],
        lambda count: set_counts((count, counts()[1])),
        COUNT,
        tip=_SETTINGS["supergather"].help,
    )
    if is_3d:
        form.number(
            "Inlines",
            lambda: counts()[1],
            lambda count: set_counts((counts()[0], count)),
            COUNT,
            tip="From how many neighbouring inlines CMPs are joined.",
        )
    form.setting(_SETTINGS["offset_bin"], *bound(bench, "offset_bin"), initial=usual_bin)
    return form
