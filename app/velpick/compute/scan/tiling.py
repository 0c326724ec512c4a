"""Division of a panel into tiles small enough for the cache, memory and prompt cancelling."""

from collections.abc import Iterator

import numpy as np

from velpick.compute.kernels.pool import core_count
from velpick.compute.measures.engine.tile import Needs
from velpick.core.analysis import ScanOptions
from velpick.core.arrays import IntArray
from velpick.core.errors import SettingError

# Lags per tile, and amplitudes per tile when they are only summed and when they are kept.
_MAX_LAGS = 40_960
_SUMMED_AMPLITUDES = 40_000_000
_KEPT_AMPLITUDES = 1_000_000
_MAX_ROWS = 2048
_MAX_CORRIDOR_ROWS = 256
_MIN_ROWS = 128
_MAX_WINDOW_AMPLITUDES = 30_000_000


def check_window(traces: int, reach: int) -> None:
    """Raise a `SettingError` if a single window across all traces would take too much memory."""
    if traces * (2 * reach + 1) > _MAX_WINDOW_AMPLITUDES:
        raise SettingError(
            f"A window of {2 * reach + 1:,} samples across {traces:,} traces is beyond the limit "
            f"of {_MAX_WINDOW_AMPLITUDES:,} amplitudes. Use a shorter window or fewer traces."
        )


def plan_tiles(
    traces: int,
    shape: tuple[int, int],
    options: ScanOptions,
    needs: Needs,
    wanted: tuple[IntArray, IntArray] | None,
) -> Iterator[tuple[range, range]]:
    """The (rows, columns) of tiles that cover a panel, or each row's `wanted` (first, stop)."""
    reach = needs.reach or 0
    amplitudes = _KEPT_AMPLITUDES if needs.amplitudes else _SUMMED_AMPLITUDES
    lags = max(min(_MAX_LAGS, amplitudes // traces), 1)
    most_rows = _MAX_ROWS if wanted is None else _MAX_CORRIDOR_ROWS
    if options.window_shape == "parallel":
        per_row, halo = 2 * reach + 1, 0
        fewest_rows = min(_MIN_ROWS, _MAX_WINDOW_AMPLITUDES // (4 * traces * per_row) + 1)
    else:
        per_row, halo = 1, 2 * reach
        fewest_rows = max(_MIN_ROWS, halo)
    for band in _split(range(shape[0]), max(min(most_rows, lags // per_row), fewest_rows)):
        most_columns = max(lags // (len(band) * per_row + halo), 1)
        if wanted is None:
            parts = _split(range(shape[1]), most_columns, core_count())
            yield from ((band, columns) for columns in parts)
            continue
        first, stop = (edge[band.start : band.stop] for edge in wanted)
        for columns in _split(range(int(first.min()), int(stop.max())), most_columns):
            rows = np.flatnonzero(np.maximum(first, columns.start) < np.minimum(stop, columns.stop))
            if len(rows):
                yield band[rows[0] : rows[-1] + 1], columns


def _split(whole: range, longest: int, cores: int = 1) -> list[range]:
    """Parts of about equal length. If they outnumber the `cores`, each core gets as many."""
    count = -(-len(whole) // longest)
    if count > cores:
        count = min(count + -count % cores, len(whole))
    return [whole[len(whole) * i // count : len(whole) * (i + 1) // count] for i in range(count)]
