"""Default apertures and search ranges for the CRS stack, and checks of those that are given."""

import math
from collections.abc import Sequence

import numpy as np

from velpick.compute.crs.parameters import Parameters
from velpick.compute.scan.initial_settings import Trend
from velpick.compute.signal.spectra import dominant_period
from velpick.core.errors import SettingError
from velpick.core.gather import Gather
from velpick.core.messages import Message
from velpick.core.project.crs import CrsSearch
from velpick.core.units import LENGTH, VELOCITY, DisplayUnits, LengthUnit, Quantity

_APERTURE_IN_FRESNEL_ZONES = 0.72
_APERTURE_IN_CMPS = (4, 30)
_STEEPEST_DEGREES = 70.0
# A dip of a whole period from one CMP to the next could not be told from no dip.
_PERIODS_PER_CMP = 0.75
# Shear waves in mud to the fastest rock (m/s).
_POSSIBLE_V0 = (10.0, 9000.0)
# Dips raise a stacking velocity far above that of any rock.
_POSSIBLE_STACKING = (5.0, 1e6)
# Loose soil on hard rock stays within this ratio of velocities.
_MAX_VELOCITY_RATIO = 30
_V0_REMEDY = Message("Give the velocity of the water or of the top layer with {v0}", CrsSearch)


def choose_parameters(
    search: CrsSearch, gathers: Sequence[Gather], trend: Trend, spacing: float, units: LengthUnit
) -> Parameters:
    """The search's parameters, with defaults from the wavelength and the `gathers`' offsets.

    The gathers are a sample of the line, each with live traces; `spacing` is that of its CMPs.
    `units` are those of messages.
    """
    axis, v0 = gathers[0].axis, checked_v0(search.v0, units)
    vmin, vmax = _velocity_range(search, v0, trend, units)
    period = search.period or trend.period or dominant_period(gathers[0])
    # Under a slow weathered layer it is the rocks below that set the wavelength.
    velocity = max(v0, vmin)
    offsets = np.abs(np.concatenate([gather.offsets[gather.alive] for gather in gathers]))
    peak = np.median([np.abs(gather.data[gather.alive]).max() for gather in gathers])
    middle = max((axis.t_first + axis.t_last) / 2, period)
    fresnel_zone = velocity * math.sqrt(period * middle) / 2
    cmps = np.clip(round(_APERTURE_IN_FRESNEL_ZONES * fresnel_zone / spacing), *_APERTURE_IN_CMPS)
    near_offsets = max(7.5 * velocity * period, float(np.quantile(offsets, 0.2)))
    unaliased = min(_PERIODS_PER_CMP * period / spacing * v0 / 2, 1)
    half_window = max(round(min(0.3 * period / axis.dt, axis.count)), 2)
    parameters = Parameters(
        axis=axis,
        v0=v0,
        vmin=vmin,
        vmax=vmax,
        period=period,
        half_window=half_window if search.half_window is None else search.half_window,
        midpoint_aperture=search.midpoint_aperture or float(cmps * spacing),
        offset_aperture=search.offset_aperture or near_offsets,
        offset_growth=velocity / 2 if search.offset_growth is None else search.offset_growth,
        max_angle=search.max_angle or min(math.degrees(math.asin(unaliased)), _STEEPEST_DEGREES),
        curvature_range=search.curvature_range,
        largest_offset=float(offsets.max()),
        amplitude=2.0 ** math.frexp(peak)[1],
    )
    _check_apertures(parameters, spacing, float(np.unique(offsets)[1]), units)
    return parameters


def proposed_v0(trend: Trend, units: LengthUnit) -> float | None:
    """A default v0 (m/s): the shallowest reflections' velocity, to two digits in `units`."""
    if trend.shallow_velocity is None:
        return None
    return DisplayUnits(units).rounded(trend.shallow_velocity, VELOCITY, 2)


def checked_v0(v0: float | None, units: LengthUnit) -> float:
    """The surface velocity (m/s); a `SettingError` if it is missing or impossible."""
    if v0 is None:
        raise SettingError(
            "The CRS stack needs the velocity at the surface. " + _V0_REMEDY + ".", "v0"
        )
    if not _POSSIBLE_V0[0] <= v0 <= _POSSIBLE_V0[1]:
        raise SettingError(
            f"No ground has a surface velocity of {_velocity(v0, units)}. "
            + _V0_REMEDY
            + f", in {units}/s: water has about {_velocity(1500, units)}.",
            "v0",
        )
    return v0


def _velocity_range(
    search: CrsSearch, v0: float, trend: Trend, units: LengthUnit
) -> tuple[float, float]:
    """The range (m/s) to search: the reflections', but from a little below v0 if they allow it."""
    low, high = trend.velocities or (v0, max(3 * v0, 4000))
    vmin = search.vmin or min(max(0.8 * v0, 0.6 * low), 1.5 * low)
    vmax = search.vmax or high
    if not _POSSIBLE_STACKING[0] <= vmin < vmax <= _POSSIBLE_STACKING[1]:
        raise SettingError(
            f"The velocity range from {_velocity(vmin, units)} to {_velocity(vmax, units)} is "
            + Message("empty or impossible. Give both ends, with {vmin} and {vmax}.", CrsSearch),
            "vmin" if search.vmin else "vmax",
        )
    if not vmin / _MAX_VELOCITY_RATIO <= v0 <= vmax:
        raise SettingError(
            f"A surface velocity of {_velocity(v0, units)} is impossible above stacking "
            f"velocities of {_velocity(search.vmin or low, units)} to "
            f"{_velocity(vmax, units)}. "
            + _V0_REMEDY
            + Message("; if that range is wrong, give {vmin} and {vmax}.", CrsSearch),
            "v0",
        )
    return vmin, vmax


def _check_apertures(
    parameters: Parameters, spacing: float, second_offset: float, units: LengthUnit
) -> None:
    if parameters.dip_aperture < spacing:
        least = spacing * parameters.midpoint_aperture / parameters.dip_aperture
        raise SettingError(
            f"A midpoint aperture of {_length(parameters.midpoint_aperture, units)} holds too few "
            f"CMPs to find a dip. Make it more than {_length(least, units)}.",
            "midpoint_aperture",
        )
    if parameters.offset_limit(parameters.axis.times).max() < second_offset:
        raise SettingError(
            "The offset aperture holds too few offsets to find a velocity. Make it more than "
            f"{_length(second_offset, units)}.",
            "offset_aperture",
        )


def _text(value: float, quantity: Quantity, units: LengthUnit) -> str:
    """An SI value as text in `units`, to four significant digits."""
    display = DisplayUnits(units)
    return display.format(display.rounded(value, quantity, 4), quantity)


def _length(metres: float, units: LengthUnit) -> str:
    return _text(metres, LENGTH, units)


def _velocity(velocity: float, units: LengthUnit) -> str:
    return _text(velocity, VELOCITY, units)
