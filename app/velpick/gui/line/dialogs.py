"""The dialogs that write whole-line files, and the one that smooths or scales the field."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtWidgets import (
    QWidget,
)

from velpick.compute.kernels.pool import core_count
from velpick.compute.scan.initial_settings import AGC_PERIODS
from velpick.compute.velocity.field_sections import FieldRecipe
from velpick.core.analysis import DEPTH_STEP
from velpick.core.conditioning import Conditioning
from velpick.core.settings import declared
from velpick.core.statics import TO_DATUM
from velpick.core.units import COUNT, FRACTION, TIME
from velpick.document.drafts.outputs import (
    OutputChoice,
    OutputDraft,
    Product,
    check_output,
    usual_depth_step,
)
from velpick.document.drafts.reshape import ReshapeDraft
from velpick.document.workbench import Workbench
from velpick.gui.line.dock_forms import pick_set_names
from velpick.gui.line.form import FIELD_NAMES, add_method
from velpick.gui.widgets.form import Form
from velpick.gui.widgets.job_rows import add_scheduler_row
from velpick.gui.widgets.options_dialog import OptionsDialog
from velpick.gui.widgets.questions import beside, file_to_save
from velpick.workflows.runner.workers import Workers

_KINDS = "SEG-Y (*.sgy *.segy);;Seismic Unix (*.su)"
_CONDITIONING = "The project's filters, gain, mutes and kills apply, but not its supergather."
_PRODUCTS = {
    "nmo": ("Write NMO-corrected gathers", f"Every trace, with its own header. {_CONDITIONING}"),
    "stack": ("Write the stack", f"One trace for each gather. {_CONDITIONING}"),
    "field": ("Write the velocity field", "One trace for each gather, in the data's length unit."),
}
_RESHAPING = (
    "Every pick of the set that you are editing keeps its time, and takes the velocity of the "
    "smoothed and scaled field."
)


class OutputDialog(OptionsDialog):
    """Asks for the options and the name of a whole-line file, and starts writing it."""

    def __init__(
        self, parent: QWidget, bench: Workbench, product: Product, last: OutputChoice | None
    ) -> None:
        self.draft = draft = OutputDraft(bench, product, last)
        title, explanation = _PRODUCTS[product]
        super().__init__(parent, title, "Write…", draft, bench.display_units, explanation)
        form = self.form
        form.choice("Pick set", pick_set_names(bench), *self.option("picks"))
        if product == "field":
            form.choice("Field", FIELD_NAMES, lambda: draft.options.field.kind, self._set_kind)
            _add_reshaping(form, bench, *self.option("field"))
        if product == "stack":
            add_method(form, "Method", draft.notices, draft.changed, *self.option("method"))
        if product != "field":
            advice = "Before NMO. It helps the eye, but the amplitudes are no longer true."
            form.setting(
                replace(declared(Conditioning)["agc"], help=advice),
                *self.option("agc"),
                initial=lambda: bench.project.conditioning.agc or AGC_PERIODS * bench.period,
            )
        if product != "nmo":
            form.setting(
                DEPTH_STEP, *self.option("depth_step"), initial=lambda: usual_depth_step(bench)
            )
        if bench.project.conditioning.datum is not None:
            form.setting(TO_DATUM, *self.option("to_datum"))
        self._add_workers()

    def carry_out(self) -> None:
        draft = self.draft
        check_output(draft.bench, draft.options)
        name: str = draft.options.field.kind if draft.product == "field" else draft.product
        if draft.product != "nmo" and draft.options.depth_step:
            name += "_in_depth"
        proposal = beside(draft.bench.document, f"_{name}.sgy")
        if (path := file_to_save(self, self.windowTitle(), proposal, _KINDS)) is not None:
            draft.write(path)

    def _set_kind(self, kind: Any) -> None:
        self.draft.change(field=replace(self.draft.options.field, kind=kind))

    def _add_workers(self) -> None:
        workers, set_workers = self.option("workers")
        threads = self.form.setting(
            declared(Workers)["jobs"],
            lambda: workers().jobs,
            lambda jobs: set_workers(Workers(jobs)),
            blank=f"all {core_count()}",
        )
        add_scheduler_row(
            self.form,
            lambda: workers().scheduler,
            lambda address: set_workers(Workers(scheduler=address)),
        )
        self.form.on_refresh(lambda: threads.setEnabled(not workers().scheduler))


class ReshapeDialog(OptionsDialog):
    """Asks how to smooth or scale the active pick set, and does it."""

    def __init__(self, parent: QWidget, bench: Workbench) -> None:
        self.draft, title = ReshapeDraft(bench), "Smooth or scale the field"
        super().__init__(parent, title, "Apply", self.draft, bench.display_units, _RESHAPING)
        _add_reshaping(self.form, bench, *self.option("recipe"))
        self.form.check("Into a new pick set", *self.option("as_copy"))

    def carry_out(self) -> None:
        self.draft.apply()


def _add_reshaping(
    form: Form,
    bench: Workbench,
    get: Callable[[], FieldRecipe],
    set: Callable[[FieldRecipe], object],
) -> None:
    def smooth(**changes: Any) -> None:
        set(replace(get(), smoothing=replace(get().smoothing, **changes)))

    form.number(
        "Smooth in time",
        lambda: get().smoothing.time,
        lambda time: smooth(time=time),
        TIME,
        tip="The full width of a triangular window. 0 is none.",
    )
    form.number(
        "Smooth across",
        lambda: get().smoothing.locations,
        lambda count: smooth(locations=count),
        COUNT,
        unit="lines" if bench.survey.geometry.is_3d else f"{bench.location_name}s",
        tip="The full width of a triangular window, in location numbers. 1 is none.",
    )
    form.number("Scale", lambda: get().scale, lambda s: set(replace(get(), scale=s)), FRACTION)
