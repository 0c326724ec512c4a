"""The --picks flag of `nmo`, `stack` and `field`, and the NMO settings that it leads to."""

from dataclasses import replace

from velpick.cli.common_flags import picks_flags
from velpick.cli.open_inputs import OpenedInputs, PicksInput, SeismicInput
from velpick.cli.scan_flags import flagged_options
from velpick.cli.surface_flags import FitFlags
from velpick.compute.conditioning.chain import for_output
from velpick.core.errors import SettingError, warn
from velpick.core.project.shaped_field import own_picks
from velpick.io.project.file import is_project
from velpick.workflows.removed_parts import removed_pick_warnings
from velpick.workflows.runner.line_jobs import StackRecipe

velocity_flags = picks_flags(
    "--picks", "A pick table, or a project with its settings.  [required unless FILE is a project]"
)


def required_picks(seismic: SeismicInput, picks: PicksInput | None) -> PicksInput:
    """The source of the velocities: --picks, or else FILE if it is a project."""
    if picks is None and not is_project(seismic.path):
        raise SettingError("There are no velocities. Give a table or a project with --picks.")
    return picks or PicksInput(seismic.path, None, None)


def stack_recipe(
    opened: OpenedInputs, stretch: float | None, fit: FitFlags, to_datum: bool
) -> StackRecipe:
    """The NMO and stack settings. A project's AGC and supergather apply only if flags ask."""
    opened.warn_of_fence()
    chain = replace(for_output(opened.conditioning), **opened.flagged)
    options = flagged_options(opened.analysis.options, stretch=stretch)
    picks = fit.applied(opened.picks, opened.survey, opened.project)
    if chain.removes_multiples:
        warn(*removed_pick_warnings(chain, own_picks(picks)))
    return StackRecipe(picks, chain, options.stretch, to_datum=to_datum)
