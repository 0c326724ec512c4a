"""The check that keeps a table, a project or a picture from replacing seismic data."""

from contextlib import suppress
from pathlib import Path

from velpick.core.errors import OutputError
from velpick.io.atomic import once_released
from velpick.io.picks.formats.xlsx import XLSX
from velpick.io.picks.parsing.text import is_text
from velpick.io.picks.workbook import is_workbook

# How the binary files that velpick itself writes begin, seismic files aside.
_SIGNATURES = {".png": b"\x89PNG", ".pdf": b"%PDF", ".npz": b"PK\x03\x04"}


def refuse_replacing_seismic(path: Path) -> None:
    """Stop if `path` may hold seismic data, whatever its name.

    Any binary file counts, since damaged data or another format would not be recognised. The
    exceptions are a picture, an archive of arrays or a workbook under its own extension.
    """
    start = b""
    with suppress(OSError):
        if path.is_file():
            # Writing waits for a file that is held, so this must not pass one unread.
            with once_released(path, lambda: path.open("rb")) as file:
                start = file.read(4096)
    signature = _SIGNATURES.get(path.suffix.lower())
    is_own_kind = (signature and start.startswith(signature)) or (
        path.suffix.lower() in XLSX.suffixes and is_workbook(path)
    )
    if any(start) and not is_text(path) and not is_own_kind:
        raise OutputError(
            f"{path} holds seismic or other binary data, which is never replaced by a table, a "
            "project or a picture. Choose another name."
        )
