"""What `nmo`, `stack` and `field` share."""

from dataclasses import replace

from velpick.cli.common_flags import Opened, PicksInput, SeismicInput, picks_flags
from velpick.cli.scan_flags import flagged_options
from velpick.core.errors import SettingError
from velpick.workflows.line_jobs import StackRecipe, for_output
from velpick.workflows.projects import is_project

velocity_flags = picks_flags(
    "--picks", "A pick table, or a project with its settings.  [required unless FILE is a project]"
)


def required_picks(seismic: SeismicInput, picks: PicksInput | None) -> PicksInput:
    """Those of --picks, or else FILE's own if it is a project."""
    if picks is None and not is_project(seismic.path):
        raise SettingError("There are no velocities. Give a table or a project with --picks.")
    return picks or PicksInput(seismic.path, None, None)


def stack_recipe(opened: Opened, stretch: float | None) -> StackRecipe:
    """A project's AGC and supergather only help picking; flags that ask for them are obeyed."""
    asked = opened.asked
    chain = replace(for_output(opened.conditioning), agc=asked.agc, supergather=asked.supergather)
    options = flagged_options(opened.analysis.options, stretch=stretch)
    return StackRecipe(opened.picks, chain, options.stretch)
