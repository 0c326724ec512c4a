"""Warnings about a poor velocity panel, each with its cause and remedy."""

import numpy as np

from velpick.compute.measures import find_measure
from velpick.compute.scan.initial_settings import has_moveout
from velpick.core.gather import Gather
from velpick.core.import_settings import ImportSettings
from velpick.core.messages import Message
from velpick.core.panel import Panel

EDGE = "edge"
"""The kind of the warning that peaks lie on an edge of the panel."""

ONE_TRACE = Message(
    "This gather is a single trace. If the file holds shot records, give {key:shot}. If this is "
    "the end of a line, go to a fuller gather.",
    ImportSettings,
)
"""What a shot record looks like when it is opened by CDP."""

_LOW_FOLD = 8


def panel_warnings(gather: Gather, panel: Panel, period: float | None) -> list[str]:
    """The warnings about a panel, if any. `period` is the dominant one (s), if it is known."""
    if len(gather.data) == 1:
        return [ONE_TRACE]
    if gather.fold == 0:
        return ["This gather has no live traces. Go to another, or undo its mutes and kills."]
    if gather.fold < _LOW_FOLD:
        traces = "one live trace" if gather.fold == 1 else f"{gather.fold} live traces"
        return [
            f"This gather has only {traces}, so noise looks as coherent as reflections do. "
            "Join its neighbours to it with a larger supergather."
        ]
    if not has_moveout(gather):
        return [
            "All traces of this gather have the same offset, so every velocity fits equally. "
            "Say in the import settings where the offsets are."
        ]
    if not panel.fold.any():
        return [
            "No part of this panel has enough live traces. Lower the minimum fold, loosen the "
            "mutes or raise the velocities."
        ]
    return _edge_warnings(panel, period)


def _edge_warnings(panel: Panel, period: float | None) -> list[str]:
    if len(panel.times) < 2 or len(panel.velocities) < 3:
        return []
    # Rows within a quarter of a period have much the same peaks.
    rows = slice(None, None, max(1, int((period or 0) / 4 / (panel.times[1] - panel.times[0]))))
    fold = panel.fold[rows]
    values = find_measure(panel.measure).sign * panel.values[rows]
    if not fold.any():
        return []
    heights = np.where(fold > 0, values - np.median(values[fold > 0]), 0) * (fold / fold.max())
    columns, peaks = heights.argmax(axis=1), np.maximum(heights.max(axis=1), 0)
    if not peaks.any():
        return []
    weights = (peaks / peaks.max()) ** 4
    edges = (
        (0, "Lower the lowest", "slow"),
        (len(panel.velocities) - 1, "Raise the highest", "fast"),
    )
    return [
        Message(f"Strong peaks lie on the {side} edge of the panel. {remedy} velocity.", kind=EDGE)
        for column, remedy, side in edges
        if weights[columns == column].sum() > 0.2 * weights.sum()
    ]
