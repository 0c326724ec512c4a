"""The set-up behind start.py and check.py, which may use nothing but the standard library.

Those two and this file keep to syntax that any Python reads, so that an old one reaches the
message below.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.stderr.write(
        "error: velpick needs Python 3.11 or later, and this is Python "
        + sys.version.split()[0]
        + ". Install a newer one (python.org/downloads) and run this script with it.\n"
    )
    sys.exit(2)
