"""Midpoints and offsets from the source, receiver and CDP coordinates in the trace headers."""

from dataclasses import dataclass

import numpy as np

from velpick.core.arrays import BoolArray, FloatArray
from velpick.io.seismic.structure import words
from velpick.io.seismic.structure.columns import Columns
from velpick.io.seismic.structure.words import FileKind

MAX_OFFSET = 500_000.0
"""Farther than this (m) from its source, a receiver is on another grid or has no position."""

ENDS = (words.SOURCE_X, words.SOURCE_Y, words.RECEIVER_X, words.RECEIVER_Y)
_ARC_SECONDS, _DEGREES, _SEXAGESIMAL = 2, 3, 4
_EQUATOR_METRES_PER_DEGREE, _ECCENTRICITY_SQUARED = 111_319.49, 0.006_694_38
_MAX_LONE_SHOT_OFFSET = 20_000.0


@dataclass(frozen=True)
class Coordinates:
    """Each trace's midpoint and offset (m); None where the headers do not give them.

    `resolution` is the step (m) in which the coordinates are stored. Longitudes and latitudes give
    no midpoints in metres: `degrees` holds them instead.
    """

    midpoints: tuple[FloatArray, FloatArray] | None = None
    offsets: FloatArray | None = None
    resolution: float = 0.0
    degrees: tuple[FloatArray, FloatArray] | None = None


def find_coordinates(columns: Columns, used: BoolArray, kind: FileKind, unit: float) -> Coordinates:
    """The midpoints and offsets that the headers give. `unit` is their length unit in metres."""
    scalars = columns[words.COORDINATE_SCALAR]
    factors = words.scaled(1.0, scalars)
    step = float(factors[used].max())
    has = [bool(columns[byte][used].any()) for byte in ENDS]
    sources, receivers = any(has[:2]), any(has[2:])
    centres = None
    if kind == "segy" and any(columns[byte][used].any() for byte in (words.CDP_X, words.CDP_Y)):
        centres = (columns[words.CDP_X] * factors * unit, columns[words.CDP_Y] * factors * unit)
    code = int(columns[words.COORDINATE_UNITS][used.argmax()])
    if not (sources or receivers):
        if centres is not None:
            x, y = (each / unit for each in centres)
            if degrees := _in_degrees(code, (x, y, x, y), columns, used):
                return Coordinates(degrees=(degrees[0], degrees[1]))
        return Coordinates(centres)

    sx, sy, gx, gy = (columns[byte] * factors for byte in ENDS)
    if degrees := _in_degrees(code, (sx, sy, gx, gy), columns, used):
        if not (sources and receivers):
            return Coordinates()
        step /= 1 if code == _DEGREES else 3600
        offsets = _signed_distances(*_east_and_north(*degrees), used)
        sx, sy, gx, gy = degrees
        middle = sx + ((gx - sx + 180) % 360 - 180) / 2, (sy + gy) / 2
        return Coordinates(None, offsets, step * _EQUATOR_METRES_PER_DEGREE, middle)

    sx, sy, gx, gy = (each * unit for each in (sx, sy, gx, gy))
    offsets = _signed_distances(gx - sx, gy - sy, used)
    typical = 0.0 if offsets is None else float(np.median(np.abs(offsets[used])))
    # A lone shot may well stand at the origin of a local grid.
    one_shot = np.ptp(columns[words.SHOT][used]) == 0 and typical < _MAX_LONE_SHOT_OFFSET
    if not (receivers and (sources or one_shot) and typical < MAX_OFFSET):
        return Coordinates(centres)
    # On a map grid, an end at the origin is one whose position was never filled in.
    unplaced = np.hypot(gx - sx, gy - sy) > MAX_OFFSET
    if np.median(np.hypot(sx, sy)[used]) > MAX_OFFSET:
        unplaced |= (sx == 0) & (sy == 0)
    x, y = (sx + gx) / 2, (sy + gy) / 2
    for each in (x, y, offsets):
        if each is not None:
            each[unplaced] = np.nan
    return Coordinates((x, y), offsets, step * unit)


def end_places(columns: Columns, used: BoolArray, kind: FileKind, unit: float) -> FloatArray:
    """`[source or receiver, trace, (x, y)]` in metres; NaN where the headers do not give them.

    Longitudes and latitudes become metres on a sinusoidal projection about the nearest meridian.
    """
    offsets = find_coordinates(columns, used, kind, unit).offsets
    if offsets is None:
        return np.full((2, len(used), 2), np.nan)
    ends = tuple(words.scaled(columns[byte], columns[words.COORDINATE_SCALAR]) for byte in ENDS)
    code = int(columns[words.COORDINATE_UNITS][used.argmax()])
    degrees = _in_degrees(code, ends, columns, used)
    places = np.array(degrees or ends).reshape(2, 2, -1).transpose(0, 2, 1).copy()
    if degrees:
        east = (places[..., 0] - np.median(places[0, used, 0]).round() + 180) % 360 - 180
        places[..., 0] = east * np.cos(np.radians(places[..., 1]))
    places *= _EQUATOR_METRES_PER_DEGREE if degrees else unit
    places[:, np.isnan(offsets)] = np.nan
    return places


def from_degrees(degrees: FloatArray, code: int) -> FloatArray:
    """Angles in the unit of this coordinate code: seconds of arc, degrees, or DDDMMSS."""
    if code != _SEXAGESIMAL:
        return degrees * (1 if code == _DEGREES else 3600)
    seconds = (np.abs(degrees) * 3600).round(2)
    packed: FloatArray = seconds // 3600 * 10000 + seconds // 60 % 60 * 100 + seconds % 60
    return np.sign(degrees) * packed


def local_metres(
    longitudes: FloatArray, latitudes: FloatArray, origin: int
) -> tuple[FloatArray, FloatArray]:
    """Metres east and north of the point at index `origin`, for points near it."""
    return _east_and_north(longitudes[[origin]], latitudes[[origin]], longitudes, latitudes)


def _in_degrees(
    code: int, ends: tuple[FloatArray, ...], columns: Columns, used: BoolArray
) -> list[FloatArray] | None:
    """The coordinates as longitude and latitude, if they are labelled so and can be so."""
    if code not in (_ARC_SECONDS, _DEGREES, _SEXAGESIMAL):
        return None
    sx, sy, gx, gy = ends
    stated = np.abs(columns[words.OFFSET][used].astype(np.float64))
    if stated.any() and np.allclose(np.hypot(gx - sx, gy - sy)[used], stated, 0.02, 1.0):
        return None
    if code == _SEXAGESIMAL:
        ends = tuple(
            np.sign(each) * (size // 10000 * 3600 + size // 100 % 100 * 60 + size % 100)
            for each, size in zip(ends, map(np.abs, ends), strict=True)
        )
    degrees = [each / (1 if code == _DEGREES else 3600) for each in ends]
    bounds = zip(degrees, (360, 90, 360, 90), strict=True)
    return degrees if all(np.abs(each[used]).max() <= most for each, most in bounds) else None


def _east_and_north(
    sx: FloatArray, sy: FloatArray, gx: FloatArray, gy: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Metres east and north from source to receiver, on the WGS 84 ellipsoid."""
    latitude = np.radians((sy + gy) / 2)
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    across = _EQUATOR_METRES_PER_DEGREE / np.sqrt(squeeze)
    east = ((gx - sx + 180) % 360 - 180) * across * np.cos(latitude)
    return east, (gy - sy) * across * (1 - _ECCENTRICITY_SQUARED) / squeeze


def _signed_distances(east: FloatArray, north: FloatArray, used: BoolArray) -> FloatArray | None:
    """Distances, negative against the main direction of shooting, so split spreads stay split."""
    distances = np.hypot(east, north)
    if not distances[used].any():
        return None
    along = east if np.median(np.abs(east[used])) >= np.median(np.abs(north[used])) else north
    return np.where(along < 0, -distances, distances)
