"""Small runs of every method, which make numba compile the kernels that the window will call.

Numba compiles a kernel anew for each combination of types, and a read-only array is a type of its
own. So these call the window's own workflows, and never a kernel.
"""

from collections.abc import Callable

import numpy as np

from velpick.compute.display.panel_picture import load_kernels
from velpick.compute.measures import BUILT_IN
from velpick.compute.nmo.nmo import nmo
from velpick.compute.nmo.stack import STACK_METHODS
from velpick.compute.radon.removal import remove_multiples
from velpick.compute.scan.at_point import inspect, snap
from velpick.compute.scan.scan import scan_many
from velpick.core.conditioning import Conditioning, DipFilter
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.project.crs import CrsSearch, CrsSmoothing
from velpick.core.source import SyntheticData
from velpick.workflows.crs.plan import plan_crs
from velpick.workflows.crs.stack import search_crs, smooth_crs, stack_crs
from velpick.workflows.initial_settings import initial_settings
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.line_jobs import StackRecipe, stack_chunks
from velpick.workflows.runner.workers import Workers
from velpick.workflows.statics.loop import find_statics
from velpick.workflows.statics.plan import StaticsRecipe, StaticsSettings, plan_statics
from velpick.workflows.survey import Survey

LINE = SyntheticData(
    "exercise",
    """
    recording = { samples = 301 }
    spread = { near = 50, far = 800, step = 50 }
    layout = { cmps = 12, spacing = 25 }
    noise = { rms = 0.2 }
    events = [
        { time = 0.4, velocity = 1800 },
        { time = 0.7, velocity = 2100 },
        { time = 1.0, velocity = 2400 },
    ]
    """,
)
_CDP = 1
_FUNCTION = VelocityFunction([0.4, 0.7, 1.0], [1800, 2100, 2400])
_PICKS = VelocityField({_CDP: _FUNCTION})
_VELOCITIES = np.linspace(1500, 3000, 16)
_ONE_CORE = Workers(1)


def _pick_by_hand(survey: Survey) -> None:
    initial_settings(survey)
    load_kernels()
    gather = survey.conditioned(_CDP, Conditioning(low_cut=5, agc=0.3))
    inspect(gather, *snap(gather, 0.7, 2100))
    nmo(gather, _FUNCTION)


def _scan(survey: Survey) -> None:
    scan_many(survey.gather(_CDP), _VELOCITIES, BUILT_IN)


def _pick_automatically(survey: Survey) -> None:
    pick_locations(survey, survey.locations[:3], PickRecipe(), _ONE_CORE)


def _filter(survey: Survey) -> None:
    dips = (DipFilter(0.0005, 0.001),)
    gather = survey.conditioned(_CDP, Conditioning(dip_filters=dips, nmo_removal=_PICKS))
    remove_multiples(gather, _FUNCTION)


def _stack(survey: Survey) -> None:
    for method in STACK_METHODS:
        list(stack_chunks(survey, StackRecipe(_PICKS, method=method), [_CDP], _ONE_CORE))


def _stack_crs(survey: Survey) -> None:
    plan = plan_crs(survey, CrsSearch(v0=1800, vmin=1500, vmax=3000), Conditioning())
    searched = search_crs(survey, plan, workers=_ONE_CORE)
    stack_crs(survey, smooth_crs(searched, CrsSmoothing()), _ONE_CORE)


def _find_statics(survey: Survey) -> None:
    recipe = StaticsRecipe(StaticsSettings(), PickRecipe(existing=_PICKS))
    find_statics(survey, plan_statics(survey, recipe), _ONE_CORE)


def _bend(survey: Survey) -> None:
    gather, bent = survey.gather(_CDP), VelocityFunction([0.7], [2100], eta=[0.1])
    scan_many(gather, _VELOCITIES, ["semblance"], eta=bent)
    nmo(gather, bent)
    remove_multiples(gather, bent)


# Each takes the survey of `LINE`. What a user is likely to need first comes first.
EXERCISES: tuple[Callable[[Survey], None], ...] = (
    _pick_by_hand,
    _pick_automatically,
    _scan,
    _stack,
    _filter,
    _stack_crs,
    _find_statics,
    _bend,
)
