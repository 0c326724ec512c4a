"""Loading a plugin: a Python file that declares measures with `@velpick.measure`."""

import sys
from pathlib import Path
from types import ModuleType

from velpick.compute.measures import MEASURES
from velpick.compute.measures.user_function import MeasureError, located


def load_plugin(path: Path) -> list[str]:
    """Run the file, and return the names of its measures. One that fails changes none."""
    file, before = str(path.absolute()), dict(MEASURES)
    try:
        source = path.read_bytes()
    except OSError as error:
        raise MeasureError(f"Cannot read {path}: {error.strerror}. Check its name.") from None
    # Not imported, since Python's cache misses a second save within the same second.
    module = sys.modules[f"velpick_plugin_{path.stem}"] = ModuleType(f"velpick_plugin_{path.stem}")
    module.__file__ = file
    try:
        exec(compile(source, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        for name in MEASURES.keys() - before.keys():
            del MEASURES[name]
        MEASURES.update(before)
        raise MeasureError(f"{located(error, file)} Correct the file and save it.") from error
    names = [name for name, measure in MEASURES.items() if measure is not before.get(name)]
    if not names:
        raise MeasureError(
            f'{path.name} declares no measure. Put @velpick.measure("name") above its function.'
        )
    return names
