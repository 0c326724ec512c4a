"""The cause of a failed installation, from what pip printed."""

import re

_OTHER_PYTHON = "Delete .venv, and run this with another version of Python, 3.11 or later."

# The first that matches counts: when pip cannot reach its index, it too finds "no distribution".
_CAUSES = (
    (
        r"No space left on device|Disk quota exceeded|not enough space on the disk",
        "The disk is full. Free 1 GB, here and in the temporary folder, then run this again.",
    ),
    (
        r"\[WinError 32\]",
        "A file in .venv is in use. Close velpick, then run this again.",
    ),
    (
        r"OSError: .*(?:Permission denied|Access is denied|Read-only file system)",
        "It may not write the file named above. Close velpick if it is open, check that the "
        "checkout is writable, then run this again.",
    ),
    (
        r"(?:Failed building wheel for|Failed to build) '?(?!file:|velpick)(?P<package>[\w.-]+)",
        "{package} has no wheel for Python {python}, and could not be compiled. " + _OTHER_PYTHON,
    ),
    (
        r"CERTIFICATE_VERIFY_FAILED",
        "The package index's certificate is not trusted, as happens behind a company's proxy. "
        "Set PIP_CERT to the file of that proxy's certificate, then run this again.",
    ),
    (
        r"Retry\(total=0|Max retries exceeded|Read timed out|incomplete-download",
        "The package index cannot be reached. Check the network or proxy, then run this again.",
    ),
    (
        r"No matching distribution found for (?P<package>[\w.-]+)",
        "The package index offers no {package} that suits Python {python}. " + _OTHER_PYTHON,
    ),
    (
        r"ResolutionImpossible|requires a different Python",
        "No set of the packages named above suits Python {python}. " + _OTHER_PYTHON,
    ),
)


def explain(output: str, python: str) -> str:
    """The cause and the remedy of pip's failure. `python` is a version and its system."""
    for pattern, text in _CAUSES:
        if found := re.search(pattern, output):
            return text.format(python=python, **found.groupdict())
    return "Its own reason is above."
