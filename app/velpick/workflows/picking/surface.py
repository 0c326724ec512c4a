"""Surfaces through picks that exist already: the fit of any set, and the refit after an edit."""

from dataclasses import replace
from typing import TYPE_CHECKING

from velpick.compute.surface.from_picks import FittedField, fit_field
from velpick.compute.surface.refit import refit_field
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Monitor
from velpick.core.units import LengthUnit

if TYPE_CHECKING:
    from velpick.workflows.survey import Survey

# Without the data's sample interval, times keep the digits of a record of this many samples.
_USUAL_SAMPLES = 2000


def fit_picks(
    field: VelocityField,
    survey: "Survey | None" = None,
    stiffness: float | None = None,
    monitor: Monitor | None = None,
) -> FittedField:
    """The picks moved on to the smooth surface through them. The survey gives true distances."""
    fitted = fit_field(field, survey.geometry if survey else None, stiffness, monitor)
    latest = max(function.times[-1] for function in field.values())
    dt = survey.axis.dt if survey else (latest or 1.0) / _USUAL_SAMPLES
    rounded = {at: rounded_function(each, dt, field.units) for at, each in fitted.field.items()}
    return replace(fitted, field=VelocityField(rounded, field.units))


def refit_picks(field: VelocityField, survey: "Survey") -> FittedField:
    """The automatic picks bent to follow the manual ones. Untouched functions stay as they are."""
    refitted = refit_field(field, survey.geometry)
    changed = {
        at: rounded_function(function, survey.axis.dt, survey.units)
        for at, function in refitted.field.items()
        if function is not field[at]
    }
    return replace(refitted, field=field.updated(changed))


def rounded_function(function: VelocityFunction, dt: float, units: LengthUnit) -> VelocityFunction:
    """The function without meaningless digits in its automatic picks, for this sample interval."""
    automatic = [pick.rounded(dt, units) for pick in function if pick.origin == "automatic"]
    others = [pick for pick in function if pick.origin != "automatic"]
    # Of picks that now share a time, the last listed stays.
    return VelocityFunction.from_picks({pick.time: pick for pick in automatic + others}.values())
