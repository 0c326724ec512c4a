"""Eta for the automatic picks of many locations: measured at each, and smoothed as they were."""

import math
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from velpick.compute.autopick.eta import UNRESOLVED, EtaFit, fit_eta, with_eta
from velpick.compute.surface.eta import Samples, eta_weight
from velpick.compute.surface.grid import Grid
from velpick.compute.surface.layout import positions
from velpick.compute.surface.sampling import admissible_function
from velpick.core.arrays import FloatArray
from velpick.core.location import Geometry, Location
from velpick.core.picks import Pick, VelocityFunction
from velpick.core.progress import Monitor
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner.local import run_job
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import Survey

_CHUNK = 4
_Functions = Mapping[Location, VelocityFunction]
_Fits = dict[Pick, EtaFit]


def pick_eta(
    survey: Survey,
    functions: _Functions,
    recipe: PickRecipe,
    stiffness: float | None,
    workers: Workers | None,
    monitor: Monitor,
) -> tuple[_Functions, tuple[str, ...]]:
    """The hyperbolic `functions` with eta, and warnings.

    They lie on a surface of that `stiffness` (CMPs), or without one each stands alone.
    """
    work = partial(_fit, recipe)
    with closing(run_job(survey, work, list(functions.items()), _CHUNK, workers, monitor)) as job:
        fits = dict(zip(functions, (each for chunk in job for each in chunk), strict=True))
    if stiffness is not None:
        bent = _on_surface(functions, fits, survey.geometry, stiffness)
        return (bent, ()) if bent else (functions, (UNRESOLVED,))
    alone = {at: with_eta(each, fits[at], recipe.guidance(at)) for at, each in functions.items()}
    missed = sum(alone[at] is None for at in functions if functions[at])
    where = f"At {missed:,} of {len(functions):,} locations: " if len(functions) > 1 else ""
    notes = (where + UNRESOLVED,) if missed else ()
    return {at: alone[at] or functions[at] for at in functions}, notes


def _fit(
    recipe: PickRecipe, survey: Survey, located: Sequence[tuple[Location, VelocityFunction]]
) -> list[_Fits]:
    return [
        fit_eta(survey.conditioned(at, recipe.conditioning), function, recipe.stretch)
        for at, function in located
    ]


def _on_surface(
    functions: _Functions, fits: Mapping[Location, _Fits], geometry: Geometry, stiffness: float
) -> _Functions | None:
    """The functions on a smooth surface of eta; None if it is nowhere resolved.

    The change of velocity that goes with it is smoothed too, so that the velocities stay smooth.
    """
    owned = [(n, *each) for n, at in enumerate(functions) for each in fits[at].items()]
    known = [(n, p.time, fit.curve.eta, fit.sigma**-2) for n, p, fit in owned if fit.is_resolved]
    if not known:
        return None
    for n, function in enumerate(functions.values()):
        known += [(n, p.time, p.eta, eta_weight(p)) for p in function if p.eta]
    places = positions(list(functions), geometry)
    times = np.concatenate([function.times for function in functions.values()])
    grid = Grid.around(places, times.min(), times.max())
    eta = Samples.of(known).smoothed(grid, places, stiffness)

    def at(columns: FloatArray, owner: int, pick: Pick) -> float:
        return float(grid.down(columns[owner], np.array(pick.time)))

    bent = {
        (n, pick): fit.applied(pick, at(eta, n, pick), fit.sigma if fit.is_resolved else None)
        for n, pick, fit in owned
    }
    changes = [
        (n, old.time, math.log(new.velocity / old.velocity), eta_weight(new))
        for (n, old), new in bent.items()
    ]
    factors = np.exp(Samples.of(changes).smoothed(grid, places, stiffness))

    def moved(owner: int, pick: Pick) -> Pick:
        if pick.origin != "automatic":
            return pick
        velocity = pick.velocity * at(factors, owner, pick)
        new = bent.get((owner, pick), pick)
        return replace(new, time=pick.time, velocity=velocity, eta=at(eta, owner, pick))

    return {
        location: admissible_function([moved(n, pick) for pick in function])
        for n, (location, function) in enumerate(functions.items())
    }
