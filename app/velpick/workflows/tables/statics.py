"""Importing and exporting residual statics."""

from collections.abc import Iterable
from pathlib import Path

from velpick.core.errors import SettingError
from velpick.core.statics import Statics
from velpick.core.units import LengthUnit
from velpick.io.project.file import is_project, read_project
from velpick.io.statics_table import read_statics, statics_text
from velpick.workflows.tables.export import write_table_text


def import_statics(path: Path, units: LengthUnit) -> Statics:
    """The statics of a table or of a project. Coordinates that name no unit are in `units`."""
    if not is_project(path):
        return read_statics(path, units)
    if (statics := read_project(path).project.conditioning.statics) is None:
        raise SettingError(f"{path} holds no residual statics. Find some, or give a table of them.")
    return statics


def export_statics(
    statics: Statics, path: str | Path, units: LengthUnit, inputs: Iterable[str | Path] = ()
) -> None:
    """Write the statics as CSV, or as a workbook if the name ends in .xlsx."""
    write_table_text(statics_text(statics, units), path, inputs)
