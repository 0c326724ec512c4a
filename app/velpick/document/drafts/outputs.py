"""Whole-line files, written in the background."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeAlias

from velpick.compute.conditioning.chain import for_output, single_cmp
from velpick.compute.velocity.field_sections import FIELD_KINDS, FieldRecipe, impossible_layers_note
from velpick.core.analysis import MeasureChoice
from velpick.core.checks import positive
from velpick.core.errors import SettingError, VelpickError
from velpick.core.progress import Monitor
from velpick.core.units import LENGTH, METRIC, TIME
from velpick.document.drafts.immediate import ImmediateDraft
from velpick.document.line.settings import LineSettings
from velpick.document.workbench import Workbench
from velpick.workflows.export.line_files import write_field, write_nmo, write_stack
from velpick.workflows.runner.line_jobs import StackRecipe
from velpick.workflows.runner.workers import Workers

Product: TypeAlias = Literal["nmo", "stack", "field"]


@dataclass(frozen=True)
class OutputChoice:
    """The options of a whole-line file.

    `agc` is a window (s). `method` is for a stack, and `field` for the velocity field. With
    a `depth_step` (m), either is sampled in depth.
    """

    picks: str
    method: MeasureChoice = MeasureChoice("mean")  # noqa: RUF009 (it is immutable)
    agc: float | None = None
    field: FieldRecipe = FieldRecipe()  # noqa: RUF009
    workers: Workers = Workers()  # noqa: RUF009
    depth_step: float | None = None
    to_datum: bool = False

    def __post_init__(self) -> None:
        if self.agc is not None:
            positive(METRIC.from_si(self.agc, TIME), "The AGC window")
        if self.depth_step is not None:
            positive(self.depth_step, "The depth step")


class OutputDraft(ImmediateDraft[OutputChoice]):
    """A whole-line file that is about to be written.

    It starts from what is on screen. The workers are those of the `last` choice, so that a
    scheduler's address is typed only once.
    """

    def __init__(self, bench: Workbench, product: Product, last: OutputChoice | None) -> None:
        self.bench, self.product, self._screen = bench, product, _on_screen(bench, product)
        super().__init__(
            bench.jobs, replace(self._screen, workers=last.workers) if last else self._screen
        )

    @property
    def summary(self) -> str:
        differences = list(self._differences())
        if not differences:
            return "The file will hold what is on screen."
        return f"Unlike the screen: {'; '.join(differences)}."

    def _differences(self) -> Iterator[str]:
        chosen, shown, units = self.options, self._screen, self.bench.display_units
        if chosen.picks != shown.picks:
            yield f"the pick set “{chosen.picks}”"
        if self.product == "stack" and chosen.method != shown.method:
            yield "another method of stacking"
        if self.product != "field" and chosen.agc != shown.agc:
            window = chosen.agc and units.format(chosen.agc, TIME)
            yield f"an AGC of {window}" if window else "no AGC, so weak events may not show"
        conditioning = self.bench.project.conditioning
        if self.product == "nmo" and conditioning != single_cmp(conditioning):
            yield "no supergather or offset bins"
        if self.product == "field" and chosen.field.kind != shown.field.kind:
            yield "another kind of field"
        if self.product == "field" and chosen.field != FieldRecipe(chosen.field.kind):
            yield "smoothed or scaled"
        if chosen.to_datum:
            yield "on the flat datum"
        if self.product != "nmo" and bool(chosen.depth_step) != bool(shown.depth_step):
            yield "in depth" if chosen.depth_step else "in time"

    def write(self, path: Path) -> None:
        """Start writing in the background."""
        write_output(self.bench, self.product, self.options, path)
        self.finished.emit()


def usual_depth_step(bench: Workbench) -> float:
    """The distance (m) that the slowest wave travels down in one sample, which loses nothing."""
    return bench.display_units.rounded(bench.velocities.vmin * bench.survey.axis.dt / 2, LENGTH, 1)


def _on_screen(bench: Workbench, product: Product) -> OutputChoice:
    """The options that give what Line shows or, for gathers, what Pick does."""
    line, project = LineSettings.of(bench), bench.project
    is_named = line.two and product == "stack" and line.left.picks in project.names
    kind = next((each for each in FIELD_KINDS if each == line.kind), FieldRecipe.kind)
    return OutputChoice(
        str(line.left.picks) if is_named else project.active,
        line.left.method,
        project.conditioning.agc if line.agc or product == "nmo" else None,
        FieldRecipe(kind),
        depth_step=usual_depth_step(bench)
        if line.in_depth and not line.two and product != "nmo"
        else None,
    )


def check_output(bench: Workbench, choice: OutputChoice) -> None:
    """Refuse a choice whose pick set is empty."""
    if not bench.project.pick_set(choice.picks):
        raise SettingError(
            f"“{choice.picks}” has no picks. Pick a location, or choose another set."
        )


def write_output(bench: Workbench, product: Product, choice: OutputChoice, path: Path) -> None:
    """Start writing with the project as it is now. Later edits do not reach the file."""
    survey, project, notices = bench.survey, bench.project, bench.notices
    picks, inputs = project.field_of(choice.picks), bench.document.inputs
    recipe = StackRecipe(
        picks,
        replace(for_output(project.conditioning), agc=choice.agc),
        project.analysis.options.stretch,
        choice.method.name,
        choice.method.parameters,
        to_datum=choice.to_datum and project.conditioning.datum is not None,
    )

    def write(monitor: Monitor) -> str | None:
        workers, step = choice.workers, choice.depth_step
        if product == "nmo":
            write_nmo(survey, recipe, path, workers, monitor, inputs)
            return None
        if product == "stack":
            write_stack(survey, recipe, path, workers, monitor, inputs, step)
        else:
            field, datum = choice.field, recipe.datum
            write_field(survey, picks, field, path, workers, monitor, inputs, step, datum)
        uses_dix = step is not None or (
            product == "field" and choice.field.kind not in ("rms", "eta")
        )
        return impossible_layers_note(picks, bench.location_name) if uses_dix else None

    def written(note: str | None) -> None:
        notices.say(f"Wrote {path.name}.")
        notices.warn("written picks", [note] if note else [])

    def stopped(error: VelpickError | None) -> None:
        if error is None:
            notices.say(f"Cancelled: {path.name} was not written.")
        else:
            notices.fail(f"{path.name} was not written. " + str(error), topic)

    topic = f"output {product}"
    notices.clear(topic)
    job = bench.jobs.run("line", write, written, on_stop=stopped, label=f"Writing {path.name}")
    job.confirm_before_cancel = True
