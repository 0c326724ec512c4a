"""The list of pick table formats, and the choice of one by name, content or extension."""

from collections.abc import Sequence
from pathlib import Path

from velpick.core.errors import SettingError
from velpick.io.picks.formats.csv import CSV
from velpick.io.picks.formats.handvel import HANDVEL
from velpick.io.picks.formats.keyed import KEYED
from velpick.io.picks.formats.opendtect import OPENDTECT
from velpick.io.picks.formats.seaview import SEAVIEW
from velpick.io.picks.formats.su import SU
from velpick.io.picks.formats.su_q import SU_Q
from velpick.io.picks.formats.velf import VELF
from velpick.io.picks.formats.vfunc import VFUNC
from velpick.io.picks.formats.xlsx import XLSX
from velpick.io.picks.parsing.table import TableFormat

FORMATS = (CSV, XLSX, SU, SU_Q, HANDVEL, VFUNC, VELF, KEYED, OPENDTECT, SEAVIEW)
WRITABLE_FORMATS = tuple(entry for entry in FORMATS if entry.write)


def find_format(name: str, among: Sequence[TableFormat] = FORMATS) -> TableFormat:
    """The format of this name. The error lists the choices."""
    for entry in among:
        if entry.name == str(name).lower():
            return entry
    is_known = any(entry.name == name for entry in FORMATS)
    cause = f"The format {name} can only be read" if is_known else f"There is no format {name!r}"
    raise SettingError(
        f"{cause}. Choose from {', '.join(entry.name for entry in among)}.", "format"
    )


def recognise(lines: Sequence[str]) -> TableFormat:
    """The format of a table, judged by its content. If no other format fits, it is CSV."""
    return next((entry for entry in FORMATS if entry is not CSV and entry.recognises(lines)), CSV)


def format_for(path: str | Path) -> TableFormat:
    """The format that the extension stands for; for any other, CSV."""
    suffix = Path(path).suffix.lower()
    return next((entry for entry in WRITABLE_FORMATS if suffix in entry.suffixes), CSV)
