"""Names for numpy array types, and checked conversions of a caller's values to arrays."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velpick.core.errors import SettingError

FloatArray: TypeAlias = NDArray[np.float64]
Float32Array: TypeAlias = NDArray[np.float32]
SampleArray: TypeAlias = NDArray[np.floating[Any]]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(array: _Array) -> _Array:
    """The same array, locked against writing."""
    array.flags.writeable = False
    return array


def real_array(values: ArrayLike, name: str) -> NDArray[Any]:
    """`values` as an array of real numbers of any type, copied only if need be."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError) as error:
        raise SettingError(f"{name} must be numbers, in rows of equal length.") from error
    if array.dtype.kind not in "iuf":
        raise SettingError(f"{name} must be real numbers, not values of type {array.dtype}.")
    return array


def float_vector(values: ArrayLike, name: str) -> FloatArray:
    """A read-only float64 copy of a one-dimensional sequence."""
    array = real_array(values, name)
    if array.ndim != 1:
        raise SettingError(f"{name} must be one list of numbers, not of shape {array.shape}.")
    return read_only(array.astype(np.float64))
