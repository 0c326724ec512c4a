"""Runs a user's function on the tiles of a scan, and reports its faults with their line."""

import inspect
import linecache
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from velpick.compute.measures.engine.tile import Tile
from velpick.compute.measures.engine.windows import FLOOR
from velpick.compute.measures.running_sums import semblance_terms
from velpick.core.arrays import BoolArray, FloatArray, SampleArray
from velpick.core.errors import VelpickError

# Single precision is twice as fast, and holds the fourth powers of amplitudes of this size.
_SINGLE_PRECISION_RMS = (1e-6, 1e6)


class MeasureError(VelpickError):
    """A fault in the code of a user's measure."""


@dataclass(frozen=True)
class UserFunction:
    """A user's function as that of a `Measure`: it is called on each segment of a tile."""

    name: str
    function: Callable[..., Any]
    empty: float

    def __call__(self, tile: Tile, /, **parameters: float) -> FloatArray:
        prepared, columns = tile.prepared, np.arange(tile.counts.shape[1], dtype=np.int32)
        is_single = _SINGLE_PRECISION_RMS[0] < prepared.scale < _SINGLE_PRECISION_RMS[1]
        scale = np.float32(prepared.scale) if is_single else np.float64(prepared.scale)
        # Elsewhere 0/0 is no fault of the user's.
        has_data = ((tile.n > 0) & (tile.e > 0)).reshape(tile.counts.shape)
        terms, is_ratio = np.zeros((2, *has_data.shape)), False
        for segment in np.flatnonzero(has_data.any(axis=1)):
            first, stop = tile.spans[segment].T[..., None]
            live = (first <= columns) & (columns < stop) & (tile.counts[segment] > 0)
            a = tile.amplitudes[segment] * scale
            a *= live
            result = self._terms(a, live, prepared.offsets, has_data[segment], parameters)
            terms[: len(result), segment], is_ratio = result, len(result) == 2
        values, divisor = (_window_sums(tile, each) for each in terms)
        if is_ratio:
            values = np.divide(values, divisor, np.full(tile.shape, self.empty), where=divisor != 0)
        # Like the built-in measures, it fades where the window holds nothing but rounding.
        _, power, floor = tile.shared(semblance_terms)
        share = np.minimum(tile.window(power) / np.maximum(tile.window(floor, FLOOR), 1e-300), 1)
        return np.asarray(np.clip(self.empty + share * (values - self.empty), -1e38, 1e38))

    def _terms(
        self,
        a: SampleArray,
        live: BoolArray,
        offsets: FloatArray,
        has_data: BoolArray,
        parameters: dict[str, float],
    ) -> FloatArray:
        """The function's one or two arrays as rows, once checked."""
        try:
            with np.errstate(all="ignore"):
                result = self.function(a, live, offsets, **parameters)
            parts = [np.asarray(x) for x in (result if isinstance(result, tuple) else [result])]
        except (Exception, SystemExit) as error:
            raise self._fault(located(error, self._file)) from error
        is_real = all(part.dtype.kind in "biuf" for part in parts)
        if not is_real or len(parts) not in (1, 2) or any(x.shape != has_data.shape for x in parts):
            shapes = " and ".join(f"{part.dtype} of shape {part.shape}" for part in parts)
            raise self._fault(
                f"{self._return_place()}: it returns {'nothing' if result is None else shapes}, "
                f"and not one or two real arrays of shape {has_data.shape}, with a value per time."
            )
        terms = np.where(has_data, np.array(parts, np.float64), 0)
        if len(bad := np.flatnonzero(~np.isfinite(terms).all(axis=0))):
            where = self._invalid_place(a[:, bad], live[:, bad], offsets, parameters)
            raise self._fault(f"{where} The result is NaN or infinite.")
        return terms

    def _invalid_place(
        self, a: SampleArray, live: BoolArray, offsets: FloatArray, parameters: dict[str, float]
    ) -> str:
        """Where a NaN arises, found by running the function again with numpy's errors on."""
        with suppress(Exception), np.errstate(all="raise", under="ignore"):
            try:
                self.function(a, live, offsets, **parameters)
            except FloatingPointError as error:
                return located(error, self._file)
        return f"{self._return_place()}."

    @property
    def _file(self) -> str:
        code = getattr(inspect.unwrap(self.function), "__code__", None)
        return code.co_filename if code else self.name

    def _return_place(self) -> str:
        """The line of the function's last return."""
        if (code := getattr(inspect.unwrap(self.function), "__code__", None)) is None:
            return self.name
        return _place(self._file, max(line or 0 for *_, line in code.co_lines()))

    def _fault(self, text: str) -> MeasureError:
        return MeasureError(
            f"The measure {self.name} failed. {text} Correct it, or choose another."
        )


def _window_sums(tile: Tile, terms: FloatArray) -> FloatArray:
    """`Tile.window` for terms [segment, column] of any size, which single precision cannot hold."""
    size = float(np.abs(terms).max()) or 1.0
    return tile.window(tile.lags((terms / size).astype(np.float32)), size)


def located(error: BaseException, file: str) -> str:
    """An exception as text, after the last line of `file` that led to it."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == file]
    text = str(error) if isinstance(error, VelpickError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, text = [error.lineno or 1], f"SyntaxError: {error.msg}"
    return f"{_place(file, lines[-1]) if lines else Path(file).name}: {text.strip(' .:')}."


def _place(file: str, line: int) -> str:
    linecache.checkcache(file)
    source = linecache.getline(file, line).strip()
    return f"{Path(file).name}, line {line}" + (f", “{source}”" if source else "")
