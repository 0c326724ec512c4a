"""SIMD vectors of `LANES` numbers for use in kernels. All of velpick's LLVM code is here.

The compiler vectorises only the innermost loop, keeps its sums in memory, and reads interpolated
samples one by one. Kernels written with these vectors are several times as fast. They are plain
LLVM vectors, so they compile for any processor.

Vectors take + − * / < > and &, with each other or with a number on the right. A number
takes the vector's precision. Nothing checks bounds: a row's length must allow for whole vectors.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from velpick.core.arrays import Float32Array

LANES = 16
# The width of the short vectors of `interpolate`, `dot` and `window_sums`.
HALF_LANES = LANES // 2

Lanes: TypeAlias = NDArray[Any]
_Index: TypeAlias = int | tuple[int, ...]
_Number: TypeAlias = float | np.floating[Any]
_INT = ir.IntType(32)


def padded(count: int) -> int:
    """The length of the whole vectors that hold `count` numbers."""
    return -(-count // LANES) * LANES


def aligned(*shape: int) -> Float32Array:
    """An uninitialised float32 array whose vectors do not straddle cache lines."""
    size = math.prod(shape)
    memory = np.empty(size + LANES, np.float32)
    start = -memory.ctypes.data // 4 % LANES
    return memory[start : start + size].reshape(shape)


class _Vector(types.Type):  # type: ignore[misc]
    """Numba's type for a vector of `count` numbers of one `dtype`."""

    def __init__(self, dtype: Any, count: int = LANES) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


_SINGLE, _DOUBLE, _MASK = map(_Vector, (types.float32, types.float64, types.boolean))
_SHORT = _Vector(types.float32, HALF_LANES)
_ELEMENTS = {
    types.float32: ir.FloatType(),
    types.float64: ir.DoubleType(),
    types.boolean: ir.IntType(1),
}


def _llvm(kind: _Vector) -> Any:
    return ir.VectorType(_ELEMENTS[kind.dtype], kind.count)


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _llvm(kind)))


def _common(*kinds: Any) -> _Vector:
    return _DOUBLE if _DOUBLE in kinds else _MASK if _MASK in kinds else _SINGLE


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(lanes))(lanes))


def _broadcast(builder: Any, number: Any, count: int = LANES) -> Any:
    vector = builder.insert_element(ir.VectorType(number.type, count)(None), number, _INT(0))
    return _shuffle(builder, vector, vector, [0] * count)


def _cast(context: Any, builder: Any, value: Any, kind: Any, wanted: _Vector) -> Any:
    if not isinstance(kind, _Vector):
        return _broadcast(builder, context.cast(builder, value, kind, wanted.dtype))
    if kind == wanted:
        return value
    return (builder.fpext if wanted == _DOUBLE else builder.fptrunc)(value, _llvm(wanted))


def _address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    """A pointer to `array[index]`, where those are the first two arguments."""
    several = isinstance(kinds[1], types.BaseTuple)
    parts = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    pairs = zip(parts, kinds[1] if several else [kinds[1]], strict=True)
    index = [context.cast(builder, part, kind, types.intp) for part, kind in pairs]
    array = context.make_array(kinds[0])(context, builder, values[0])
    return cgutils.get_item_pointer(context, builder, kinds[0], array, index)


def _vector_pointer(context: Any, builder: Any, address: Any, kind: _Vector) -> Any:
    """The address as a pointer to a vector, of whichever form numba uses.

    llvmlite 0.44 accepts only typed pointers, and later versions are removing them. So no pointer
    type is made here, and every `load` and `gep` names the type of its element.
    """
    return builder.bitcast(address, context.get_value_type(types.CPointer(kind)))


def _read(context: Any, builder: Any, address: Any, kind: _Vector) -> Any:
    return builder.load(_vector_pointer(context, builder, address, kind), typ=_llvm(kind), align=4)


def _read_at(context: Any, builder: Any, row: Any, start: Any, kind: _Vector) -> Any:
    """The vector that begins `start` numbers after the pointer `row`."""
    address = builder.gep(row, [start], source_etype=_ELEMENTS[kind.dtype])
    return _read(context, builder, address, kind)


def _sum_lanes(builder: Any, vector: Any, flags: tuple[str, ...] = ()) -> Any:
    """The sum of a short vector's lanes, added in pairs."""
    for distance in (4, 2, 1):
        partners = _shuffle(
            builder, vector, vector, [lane ^ distance for lane in range(HALF_LANES)]
        )
        vector = builder.fadd(vector, partners, flags=flags)
    return builder.extract_element(vector, _INT(0))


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
        return _read(context, builder, _address(context, builder, signature.args, values), kind)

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
        kind = _Vector(array.dtype)
        vector = _cast(context, builder, values[2], signature.args[2], kind)
        address = _address(context, builder, signature.args, values)
        builder.store(vector, _vector_pointer(context, builder, address, kind), align=4)
        return context.get_dummy_value()

    return types.none(array, index, value), code


def _single(_: Any, value: Any) -> Any:
    return _SINGLE(value), _elementwise(lambda builder, a: a, _SINGLE)


def _double(_: Any, value: Any) -> Any:
    return _DOUBLE(value), _elementwise(lambda builder, a: a, _DOUBLE)


def _unary(name: str) -> Any:
    def function(_: Any, a: Any) -> Any:
        return a(a), _elementwise(_llvm_function(name), a)

    return intrinsic(function)


def _binary(name: str) -> Any:
    def function(_: Any, a: Any, b: Any) -> Any:
        return _common(a, b)(a, b), _elementwise(_llvm_function(name), _common(a, b))

    return intrinsic(function)


def _where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    return _common(a, b)(mask, a, b), _elementwise(ir.IRBuilder.select, _common(a, b))


def _within(_: Any, first: Any, stop: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lane = ir.VectorType(_INT, LANES)(list(range(LANES)))
        low, high = (_broadcast(builder, value) for value in values)
        return builder.and_(
            builder.icmp_signed(">=", lane, low), builder.icmp_signed("<", lane, high)
        )

    return _MASK(types.int32, types.int32), code


def _interpolate(_: Any, array: Any, index: Any, positions: Any) -> Any:
    floats, integers = _llvm(_SHORT), ir.VectorType(_INT, HALF_LANES)

    def half(context: Any, builder: Any, row: Any, last: Any, position: Any) -> Any:
        below = builder.fptosi(position, integers)
        start = builder.extract_element(below, _INT(0))
        first = _broadcast(builder, start, HALF_LANES)
        start = builder.select(builder.icmp_unsigned("<", start, last), start, last)
        # Rounding can put a position a hair beyond the samples that are loaded.
        lanes, top = builder.sub(below, first), integers([HALF_LANES - 1] * HALF_LANES)
        lanes = builder.select(builder.icmp_signed("<", lanes, top), lanes, top)
        fraction = builder.fsub(position, builder.sitofp(builder.add(first, lanes), position.type))
        address, ends = builder.gep(row, [start], source_etype=floats.element), []
        for step in range(2):
            near = _read_at(context, builder, address, _INT(step), _SHORT)
            end = floats(None)
            # LLVM turns this pattern into one permutation where the processor has it.
            for lane in map(_INT, range(HALF_LANES)):
                sample = builder.extract_element(near, builder.extract_element(lanes, lane))
                end = builder.insert_element(end, sample, lane)
            ends.append(end)
        rise = builder.fsub(ends[1], ends[0])
        return builder.fadd(ends[0], builder.fmul(builder.fptrunc(fraction, floats), rise))

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row, lanes = _address(context, builder, signature.args, values), list(range(LANES))
        shape = context.make_array(array)(context, builder, values[0]).shape
        length = builder.trunc(builder.extract_value(shape, array.ndim - 1), _INT)
        last = builder.sub(length, _INT(HALF_LANES + 1))
        parts = (lanes[:HALF_LANES], lanes[HALF_LANES:])
        halves = (_shuffle(builder, values[2], values[2], part) for part in parts)
        low, high = (half(context, builder, row, last, position) for position in halves)
        return _shuffle(builder, low, high, lanes)

    return _SINGLE(array, index, positions), code


def _dot(_: Any, samples: Any, start: Any, table: Any, row: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def read(place: int) -> Any:
            kind = signature.args[place]
            data = context.make_array(kind)(context, builder, values[place]).data
            return _read_at(
                context, builder, data, values[place + 1], _Vector(kind.dtype, HALF_LANES)
            )

        terms, factors = read(0), read(2)
        if factors.type != terms.type:
            factors = builder.fpext(factors, terms.type)
        return _sum_lanes(builder, builder.fmul(terms, factors))

    return samples.dtype(samples, start, table, row), code


def _window_sums(
    _: Any,
    samples: Any,
    index: Any,
    fraction: Any,
    columns: Any,
    traces: Any,
    column: Any,
    shift: Any,
    width: Any,
    middle: Any,
) -> Any:
    """Σ(Σa)², ΣΣa², and Σa at the sample `middle`, for a semblance window across traces.

    `index[trace, column]` and `fraction[trace, column]`, which have `columns` columns, place the
    window of each of the first `traces` traces in `samples`. The outer sums run over `width` (at
    most `HALF_LANES`) interpolated samples from `shift` on.
    """
    vector, fast = _llvm(_SHORT), ("fast",)
    zero = vector([0.0] * HALF_LANES)

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        samples, index, fraction = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args[:3], values[:3], strict=True)
        )
        columns, traces, column, shift, width, middle = values[3:]
        add, multiply = partial(builder.fadd, flags=fast), partial(builder.fmul, flags=fast)

        def item(array: Any, cell: Any, element: Any) -> Any:
            return builder.load(builder.gep(array, [cell], source_etype=element), typ=element)

        def total(lanes: Any) -> Any:
            numbers = ir.VectorType(_INT, HALF_LANES)(list(range(HALF_LANES)))
            limit = _broadcast(builder, builder.trunc(width, _INT), HALF_LANES)
            wanted = builder.icmp_signed("<", numbers, limit)
            return _sum_lanes(builder, builder.select(wanted, lanes, zero), fast)

        sums, squares = (cgutils.alloca_once_value(builder, zero) for _ in range(2))
        with cgutils.for_range(builder, traces) as loop:
            cell = builder.add(builder.mul(loop.index, columns), column)
            start = builder.add(builder.sext(item(index, cell, _INT), shift.type), shift)
            early = _read_at(context, builder, samples, start, _SHORT)
            late = _read_at(context, builder, samples, builder.add(start, shift.type(1)), _SHORT)
            weight = _broadcast(builder, item(fraction, cell, vector.element), HALF_LANES)
            window = add(early, multiply(weight, builder.fsub(late, early, flags=fast)))
            builder.store(add(builder.load(sums, typ=vector), window), sums)
            builder.store(add(builder.load(squares, typ=vector), multiply(window, window)), squares)
        stack = builder.load(sums, typ=vector)
        results = total(multiply(stack, stack)), total(builder.load(squares, typ=vector))
        centre = builder.extract_element(stack, middle)
        return context.make_tuple(builder, signature.return_type, (*results, centre))

    tables = types.float32[::1], types.int32[:, ::1], types.float32[:, ::1]
    return types.UniTuple(types.float32, 3)(*tables, *[types.int64] * 6), code


# The vector that starts at `array[index]` and runs along the last axis, which is contiguous.
load: Callable[[NDArray[Any], _Index], Lanes] = intrinsic(_load)
store: Callable[[NDArray[Any], _Index, Lanes | _Number], None] = intrinsic(_store)
# Asks the cache for a vector that will soon be loaded. The index may be out of bounds.
prefetch: Callable[[NDArray[Any], _Index], None] = intrinsic(_prefetch)
# A number or a vector, as a vector of that precision.
single: Callable[[Lanes | _Number], Lanes] = intrinsic(_single)
double: Callable[[Lanes | _Number], Lanes] = intrinsic(_double)
sqrt: Callable[[Lanes], Lanes] = _unary("sqrt")
absolute: Callable[[Lanes], Lanes] = _unary("fabs")
minimum: Callable[[Lanes, Lanes | _Number], Lanes] = _binary("minnum")
maximum: Callable[[Lanes, Lanes | _Number], Lanes] = _binary("maxnum")
where: Callable[[Lanes, Lanes | _Number, Lanes | _Number], Lanes] = intrinsic(_where)
# The mask of the lanes from `first` up to, but without, `stop`.
within: Callable[[int, int], Lanes] = intrinsic(_within)
# Samples of the row that starts at `array[index]`, read linearly at `positions`,
# which rise by 0 to 1 from lane to lane. The row begins and ends with `LANES` zeros, and
# positions beyond it read as zero.
interpolate: Callable[[Float32Array, _Index, Lanes], Lanes] = intrinsic(_interpolate)
# `samples[start:start + 8] @ table[row:row + 8]`, for contiguous arrays. Numba leaves so short a
# sum scalar, which makes NMO twice as slow.
dot: Callable[[NDArray[Any], np.uint64, Float32Array, np.uint64], float] = intrinsic(_dot)
# Numba vectorises only long loops, and a semblance window is short.
window_sums: Callable[..., tuple[np.float32, np.float32, np.float32]] = intrinsic(_window_sums)
