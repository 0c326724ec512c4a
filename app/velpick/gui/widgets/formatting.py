"""Numbers as labels show them, in the user's units."""

from velpick.core.messages import Mention, worded
from velpick.core.moveout import Trajectory
from velpick.core.units import METRES_PER, LengthUnit

GAP = " " * 5
"""Between the figures of one line."""


def number(value: float) -> str:
    """Whole from a hundred up; otherwise three significant digits."""
    return f"{value:z.0f}" if 100 <= abs(value) < 1e7 else f"{value:z.3g}"


def milliseconds(seconds: float) -> str:
    return f"{number(seconds * 1000)} ms"


def length(metres: float, units: LengthUnit) -> str:
    return f"{number(metres / METRES_PER[units])} {units}"


def speed(velocity: float, units: LengthUnit) -> str:
    return f"{length(velocity, units)}/s"


def trajectory(at: Trajectory, units: LengthUnit) -> str:
    return f"{milliseconds(at.time)}, {speed(at.velocity, units)}"


def with_labels(text: str) -> str:
    """A message with the window's labels for the settings that it mentions."""

    def name(mention: Mention) -> str:
        setting, value = mention
        choice = (setting.choices or {}).get(value)
        return f"“{setting.label}: {choice}”" if choice else f"“{setting.label}”"

    return worded(text, name)
