"""Recognises formats that are not read, so that a refusal can name them."""

import re
import struct

from velpick.core.errors import SeismicFileError
from velpick.io.seismic.structure.disk import DiskFile

_CONVERT = "which velpick does not read. Convert it to SEG-Y or SU, with offsets in its headers"
_RADAR = "is ground-penetrating radar data ({}), which velpick does not analyse. Choose another"
# SEG-D's format code and year are binary-coded decimals.
_SEG_D = (
    rb".{4}SD\d\.\d|"
    rb"..[\x00\x80\x90][\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80].{6}[\x00-\x99].(?<!\x00{8})"
)
_SIGNATURES = {
    rb"\x1f\x8b|PK\x03\x04|BZh|\xfd7zX|\(\xb5/\xfd|7z\xbc\xaf|Rar!": (
        "is compressed. Unpack the SEG-Y or SU file first"
    ),
    rb"\x55\x3a.\x00|\x3a\x55\x00": f"is SEG-2, {_CONVERT}",
    rb"\xff[\x00-\x0f].{4}[\x08\x10\x20]\x00": _RADAR.format("GSSI DZT"),
    _SEG_D: f"is SEG-D, {_CONVERT}",
    rb"[0-9 ]{6}[DRQM][ \x00].{12}(\x07.|.\x07)|MS\x03": f"is miniSEED, {_CONVERT}",
    rb"\x89HDF": f"is HDF5, {_CONVERT}",
    rb"CDF[\x01\x02\x05]": f"is NetCDF, {_CONVERT}",
    rb"MATLAB \d": f"is a MATLAB file, {_CONVERT}",
    rb"\x93NUMPY": f"is a NumPy array, {_CONVERT}",
}
# Some radar files are bare samples beside a header file, and SEG-D has no signature as such.
_SUFFIXES = {
    **dict.fromkeys((".rd3", ".rd7", ".rad"), _RADAR.format("MALÅ")),
    **dict.fromkeys((".iprb", ".iprh"), _RADAR.format("ImpulseRadar")),
    ".hd": _RADAR.format("the header of a pulseEKKO DT1 file"),
    ".dzt": _RADAR.format("GSSI DZT"),
    **dict.fromkeys((".segd", ".sgd"), f"is SEG-D, by its name, {_CONVERT}"),
}
_DT1_HEADER_BYTES = 128


def refuse_other_format(file: DiskFile) -> None:
    """Stop if the file is of a known format other than SEG-Y and SU."""
    start = file.read(0, _DT1_HEADER_BYTES)
    causes = [cause for mark, cause in _SIGNATURES.items() if re.match(mark, start, re.DOTALL)]
    if _is_dt1(start):
        causes.insert(0, _RADAR.format("pulseEKKO DT1"))
    if named := _SUFFIXES.get(file.path.suffix.lower()):
        causes.insert(0, named)
    if causes:
        raise SeismicFileError(f"{file.name} {causes[0]}.")


def _is_dt1(start: bytes) -> bool:
    """Whether these are floats with a trace number, a sample count and the bytes in a sample."""
    if len(start) < _DT1_HEADER_BYTES:
        return False
    number, _, samples, _, _, size = struct.unpack_from("<6f", start)
    return all(each.is_integer() for each in (number, samples)) and samples > 8 and size in (2, 4)
