"""Shots as they come from the field: a file for each, with coordinates and no CDP numbers."""

import numpy as np

from velpick.core.time_axis import TimeAxis
from velpick.io.seismic.writer import SeismicWriter

CHANNELS = 24


def write_shots(
    folder,
    shots=12,
    suffix=".su",
    azimuth=0,
    bend=0.0,
    sideways=0,
    interval=25,
    dt=0.004,
    samples=50,
):
    """Shots at every second station, whose traces hold their own number in the survey.

    The line swings by `bend` radians to either side of its `azimuth` (degrees from x). Every
    other source stands `sideways` (m) off it, on alternate sides.
    """
    stations = np.arange(2 * shots + CHANNELS + 2)
    angles = np.radians(azimuth) + bend * np.sin(stations / 20)
    places = (5000 * (1 + 1j) + np.cumsum(interval * np.exp(1j * angles))) * bool(interval)
    paths = [folder / f"shot{number + 1}{suffix}" for number in range(shots)]
    for number, path in enumerate(paths):
        source = places[2 * number] + 1j * sideways * (-1) ** number
        receivers = places[2 * number + 2 :][:CHANNELS]
        words = {"source_x": source.real, "source_y": source.imag, "shot": number + 1}
        words |= {"receiver_x": receivers.real, "receiver_y": receivers.imag}
        words["offset"] = np.abs(receivers - source) if interval else 50 + 25 * np.arange(CHANNELS)
        values = 1 + CHANNELS * number + np.arange(CHANNELS)
        with SeismicWriter(path, TimeAxis(samples, dt), "m", ["A shot"]) as out:
            out.write(np.outer(values, np.cos(0.7 * np.arange(samples))), words)
    return paths
