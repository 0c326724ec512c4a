"""Vectors of `LANES` numbers for kernels, held in registers.

The compiler vectorises only the innermost loop, keeps its sums in memory, and reads interpolated
samples one by one. Kernels written with these vectors are several times as fast. They are plain
LLVM vectors, so they compile for any processor.

Vectors take + − * / < > and &, with each other or with a number on the right. A number
takes the vector's precision. Nothing checks bounds: a row's length must allow for whole vectors.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from velpick.core.arrays import Float32Array

LANES = 16
# `interpolate` picks among this many samples at once.
_HALF = LANES // 2

Lanes: TypeAlias = NDArray[Any]
_Index: TypeAlias = int | tuple[int, ...]
_Number: TypeAlias = float | np.floating[Any]
_INT = ir.IntType(32)


def padded(count: int) -> int:
    """The length of the whole vectors that hold `count` numbers."""
    return -(-count // LANES) * LANES


def aligned(*shape: int) -> Float32Array:
    """An array, not initialised, whose vectors do not straddle cache lines."""
    size = math.prod(shape)
    memory = np.empty(size + LANES, np.float32)
    start = -memory.ctypes.data // 4 % LANES
    return memory[start : start + size].reshape(shape)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


_SINGLE, _DOUBLE, _MASK = map(_Vector, (types.float32, types.float64, types.boolean))
_ELEMENTS = {_SINGLE: ir.FloatType(), _DOUBLE: ir.DoubleType(), _MASK: ir.IntType(1)}


def _llvm(kind: _Vector) -> Any:
    return ir.VectorType(_ELEMENTS[kind], LANES)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _llvm(kind)))


def _common(*kinds: Any) -> _Vector:
    return _DOUBLE if _DOUBLE in kinds else _MASK if _MASK in kinds else _SINGLE


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(lanes))(lanes))


def _spread(builder: Any, number: Any, count: int = LANES) -> Any:
    vector = builder.insert_element(ir.VectorType(number.type, count)(None), number, _INT(0))
    return _shuffle(builder, vector, vector, [0] * count)


def _cast(context: Any, builder: Any, value: Any, kind: Any, wanted: _Vector) -> Any:
    if not isinstance(kind, _Vector):
        return _spread(builder, context.cast(builder, value, kind, wanted.dtype))
    if kind == wanted:
        return value
    return (builder.fpext if wanted == _DOUBLE else builder.fptrunc)(value, _llvm(wanted))


def _address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    """Of `array[index]`, the first two arguments."""
    several = isinstance(kinds[1], types.BaseTuple)
    parts = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    pairs = zip(parts, kinds[1] if several else [kinds[1]], strict=True)
    index = [context.cast(builder, part, kind, types.intp) for part, kind in pairs]
    array = context.make_array(kinds[0])(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, kinds[0], array, index)


def _read(builder: Any, address: Any, vector: Any) -> Any:
    return builder.load(builder.bitcast(address, vector.as_pointer()), typ=vector, align=4)


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        vector = values[0].type
        symbol = f"llvm.{name}.v{LANES}f{64 if vector == _llvm(_DOUBLE) else 32}"
        signature = ir.FunctionType(vector, [vector] * len(values))
        function = cgutils.get_or_insert_function(builder.module, signature, symbol)
        return builder.call(function, values, fastmath=("nnan", "nsz"))

    return emit


def _elementwise(emit: Callable[..., Any], kind: _Vector) -> Callable[..., Any]:
    """Code that casts every argument but a mask to `kind`, and hands them to `emit`."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        cast = (v if k == _MASK else _cast(context, builder, v, k, kind) for v, k in pairs)
        return emit(builder, *cast)

    return code


def _operator(function: Any, emit: Callable[..., Any], result: _Vector | None = None) -> None:
    def typer(left: Any, right: Any) -> _Vector | None:
        return result or _common(left, right) if isinstance(left, _Vector) else None

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _elementwise(emit, _common(*signature.args))(context, builder, signature, values)

    type_callable(function)(lambda context: typer)
    lower_builtin(function, _Vector, types.Any)(code)


_operator(operator.add, ir.IRBuilder.fadd)
_operator(operator.iadd, ir.IRBuilder.fadd)
_operator(operator.sub, ir.IRBuilder.fsub)
_operator(operator.mul, ir.IRBuilder.fmul)
_operator(operator.truediv, ir.IRBuilder.fdiv)
_operator(operator.and_, ir.IRBuilder.and_)
_operator(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), _MASK)
_operator(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), _MASK)


def _load(_: Any, array: Any, index: Any) -> Any:
    kind = _Vector(array.dtype)

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _read(builder, _address(context, builder, signature.args, values), _llvm(kind))

    return kind(array, index), code


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values)
        address = builder.bitcast(address, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(3), _INT(1)])
        return context.get_dummy_value()

    return types.none(array, index), code


def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _cast(context, builder, values[2], signature.args[2], _Vector(array.dtype))
        address = _address(context, builder, signature.args, values)
        builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=4)
        return context.get_dummy_value()

    return types.none(array, index, value), code


def _single(_: Any, value: Any) -> Any:
    return _SINGLE(value), _elementwise(lambda builder, a: a, _SINGLE)


def _double(_: Any, value: Any) -> Any:
    return _DOUBLE(value), _elementwise(lambda builder, a: a, _DOUBLE)


def _of_one(name: str) -> Any:
    def function(_: Any, a: Any) -> Any:
        return a(a), _elementwise(_llvm_function(name), a)

    return intrinsic(function)


def _of_two(name: str) -> Any:
    def function(_: Any, a: Any, b: Any) -> Any:
        return _common(a, b)(a, b), _elementwise(_llvm_function(name), _common(a, b))

    return intrinsic(function)


def _where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    return _common(a, b)(mask, a, b), _elementwise(ir.IRBuilder.select, _common(a, b))


def _within(_: Any, first: Any, stop: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lane = ir.VectorType(_INT, LANES)(list(range(LANES)))
        low, high = (_spread(builder, value) for value in values)
        return builder.and_(
            builder.icmp_signed(">=", lane, low), builder.icmp_signed("<", lane, high)
        )

    return _MASK(types.int32, types.int32), code


def _interpolate(_: Any, array: Any, index: Any, positions: Any) -> Any:
    floats, integers = ir.VectorType(ir.FloatType(), _HALF), ir.VectorType(_INT, _HALF)

    def half(builder: Any, row: Any, last: Any, position: Any) -> Any:
        below = builder.fptosi(position, integers)
        start = builder.extract_element(below, _INT(0))
        first = _spread(builder, start, _HALF)
        start = builder.select(builder.icmp_unsigned("<", start, last), start, last)
        # Rounding can put a position a hair beyond the samples that are loaded.
        lanes, top = builder.sub(below, first), integers([_HALF - 1] * _HALF)
        lanes = builder.select(builder.icmp_signed("<", lanes, top), lanes, top)
        fraction = builder.fsub(position, builder.sitofp(builder.add(first, lanes), position.type))
        ends = []
        for step in range(2):
            near = _read(builder, builder.gep(builder.gep(row, [start]), [_INT(step)]), floats)
            end = floats(None)
            # LLVM turns this pattern into one permutation where the processor has it.
            for lane in map(_INT, range(_HALF)):
                sample = builder.extract_element(near, builder.extract_element(lanes, lane))
                end = builder.insert_element(end, sample, lane)
            ends.append(end)
        rise = builder.fsub(ends[1], ends[0])
        return builder.fadd(ends[0], builder.fmul(builder.fptrunc(fraction, floats), rise))

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row, lanes = _address(context, builder, signature.args, values), list(range(LANES))
        shape = context.make_array(array)(context, builder, values[0]).shape
        length = builder.trunc(builder.extract_value(shape, array.ndim - 1), _INT)
        last = builder.sub(length, _INT(_HALF + 1))
        parts = (lanes[:_HALF], lanes[_HALF:])
        halves = (_shuffle(builder, values[2], values[2], part) for part in parts)
        low, high = (half(builder, row, last, position) for position in halves)
        return _shuffle(builder, low, high, lanes)

    return _SINGLE(array, index, positions), code


# The vector that starts at `array[index]` and runs along the last axis, which is contiguous.
load: Callable[[NDArray[Any], _Index], Lanes] = intrinsic(_load)
store: Callable[[NDArray[Any], _Index, Lanes | _Number], None] = intrinsic(_store)
# Asks the cache for a vector that will soon be loaded. The index may be out of bounds.
prefetch: Callable[[NDArray[Any], _Index], None] = intrinsic(_prefetch)
# A number or a vector, as a vector of that precision.
single: Callable[[Lanes | _Number], Lanes] = intrinsic(_single)
double: Callable[[Lanes | _Number], Lanes] = intrinsic(_double)
sqrt: Callable[[Lanes], Lanes] = _of_one("sqrt")
absolute: Callable[[Lanes], Lanes] = _of_one("fabs")
minimum: Callable[[Lanes, Lanes | _Number], Lanes] = _of_two("minnum")
maximum: Callable[[Lanes, Lanes | _Number], Lanes] = _of_two("maxnum")
where: Callable[[Lanes, Lanes | _Number, Lanes | _Number], Lanes] = intrinsic(_where)
# The mask of the lanes from `first` up to, but without, `stop`.
within: Callable[[int, int], Lanes] = intrinsic(_within)
# Samples of the row that starts at `array[index]`, read linearly at `positions`,
# which rise by 0 to 1 from lane to lane. The row begins and ends with `LANES` zeros, and
# positions beyond it read as zero.
interpolate: Callable[[Float32Array, _Index, Lanes], Lanes] = intrinsic(_interpolate)
