"""The colour of each compared panel's heading, cuts and figures."""

from velpick.document.compare.model import CompareModel
from velpick.gui.widgets.measure_colours import measure_colours
from velpick.gui.widgets.theme import THEMES


def panel_colours(comparison: CompareModel) -> list[str]:
    """A colour for each panel: that of its measure, unless an earlier panel has it."""
    theme = THEMES[comparison.bench.preferences.value.theme]
    return measure_colours(theme, [spec.choice.name for spec in comparison.arrangement.panels])
