"""What the window calls the settings that the engine's messages name by their command flags."""

import re
from collections.abc import Mapping

IMPORT_LABELS = {
    "dt": "Sample interval",
    "delay": "Delay",
    "units": "Lengths in",
    "key": "Gathers by",
    "offsets": "Offsets from",
    "offset_byte": "Offset word",
    "offset_scale": "Offset scale",
    "sample_format": "Sample format",
    "byte_order": "Byte order",
}
"""The rows of the import settings, by the setting's name."""

IMPORT_FLAGS = {"--offsets FIRST,STEP": "Offsets from: first and step"} | {
    f"--{setting.replace('_', '-')}": label for setting, label in IMPORT_LABELS.items()
}


def without_flags(message: str, labels: Mapping[str, str]) -> str:
    """The message with the window's `labels` in place of the command-line flags that it names."""
    for flag, name in labels.items():
        message = message.replace(f" ({flag})", "")
        message = re.sub(rf"(?<!\S){flag}(?![\w-])( [A-Z,]{{2,}}\b)?", f"“{name}”", message)
    return message
