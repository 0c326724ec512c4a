"""What `nmo` and `stack` share."""

from dataclasses import replace

from velpick.cli.inputs import Opened, picks_flags
from velpick.cli.scan_flags import flagged_options
from velpick.workflows.line_jobs import StackRecipe, for_output

velocity_flags = picks_flags(
    "--picks", "A pick table, or a project, whose mutes and filters are used too.", required=True
)


def stack_recipe(opened: Opened, stretch: float | None) -> StackRecipe:
    """A project's AGC and supergather only help picking; flags that ask for them are obeyed."""
    asked = opened.asked
    chain = replace(for_output(opened.conditioning), agc=asked.agc, supergather=asked.supergather)
    options = flagged_options(opened.analysis.options, stretch=stretch)
    return StackRecipe(opened.picks, chain, options.stretch)
