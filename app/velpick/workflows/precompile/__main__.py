"""The process that compiles ahead: it runs every exercise on one core, at the lowest priority."""

import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress

from velpick.workflows.precompile.process import code_state, record_compiled

_NICENESS = 19
_HEARTBEAT_SECONDS = 0.5


def main() -> None:
    """Fill the kernels' disk cache, and record that."""
    if sys.platform != "win32":
        os.nice(_NICENESS)
    # Ctrl+C in the terminal reaches this process too.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_window, daemon=True).start()
    code = code_state()

    from velpick.compute.kernels.jit import cache_files
    from velpick.compute.kernels.pool import one_thread
    from velpick.workflows.precompile.exercises import EXERCISES, LINE
    from velpick.workflows.survey import open_survey

    with open_survey(LINE) as survey, one_thread():
        for exercise in EXERCISES:
            try:
                exercise(survey)
            except Exception:
                # The others are still worth compiling, and another launch would do no better.
                traceback.print_exc()
    record_compiled(code, cache_files())


def _end_with_window() -> None:
    """Exit once the pipe to the window breaks, as it does however the window ends.

    It writes, because on Windows a thread that waits to read a pipe keeps libraries from loading.
    """
    with suppress(OSError):
        while True:
            os.write(1, b".")
            time.sleep(_HEARTBEAT_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
