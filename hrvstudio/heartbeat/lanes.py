"""Short vectors of float32 that a kernel keeps in the processor's vector registers.

numba vectorises only long loops, so a waveform of 24 samples or a layer of 32 units would run a number at a time.
The functions here say in NumPy what they do; in a kernel each becomes a few of LLVM's portable vector instructions.
Lanes also take +, - and * with lanes of their own count or with a number. A count is a constant power of two.
No bounds are checked, and no value may be NaN. numba's cache does not notice a change here: clear it after one.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import BaseTuple
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Lanes = NDArray[np.float32]


def load(array: NDArray[np.float32], index: tuple[int, ...], count: int) -> Lanes:
    """`count` values along the last axis of a C-contiguous array, from `index` on."""
    values: Lanes = array[index[:-1]][index[-1] : index[-1] + count].copy()
    return values


def store(array: NDArray[np.float32], index: tuple[int, ...], lanes: Lanes) -> None:
    array[index[:-1]][index[-1] : index[-1] + len(lanes)] = lanes


def filled(value: float, count: int) -> Lanes:
    return np.full(count, value, dtype=np.float32)


def total(lanes: Lanes) -> np.float32:
    return np.float32(lanes.sum())


def least(lanes: Lanes) -> np.float32:
    return np.float32(lanes.min())


def greatest(lanes: Lanes) -> np.float32:
    return np.float32(lanes.max())


def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


def rectified(lanes: Lanes) -> Lanes:
    return np.maximum(lanes, 0)


def inserted(ordered: Lanes, value: float) -> Lanes:
    """Increasing lanes with one more value in its place; the greatest drops out."""
    return np.sort(np.append(ordered, np.float32(value)))[:-1]


class _LanesType(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes({count})")


register_model(_LanesType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.FloatType(), kind.count))
)


def _compile(function: Any, typer: Callable[..., Any], emit: Callable[..., Any], *accepted: tuple[Any, ...]) -> None:
    """`typer` gives the result's type, or None to refuse. `emit` gets the builder and arguments, numbers as lanes."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def converted(value: Any, kind: Any) -> Any:
            if isinstance(kind, types.Array):
                return kind, context.make_array(kind)(context, builder, value)
            if isinstance(kind, BaseTuple):
                parts = zip(cgutils.unpack_tuple(builder, value), kind, strict=True)
                return [context.cast(builder, part, part_kind, types.intp) for part, part_kind in parts]
            if isinstance(kind, types.Number):
                single = context.cast(builder, value, kind, types.float32)
                return _spread(builder, single, signature.return_type.count)
            return value

        result = emit(builder, *map(converted, arguments, signature.args))
        return context.get_dummy_value() if signature.return_type == types.none else result

    type_callable(function)(lambda _: typer)
    for kinds in accepted:
        lower_builtin(function, *kinds)(lower)


def _spread(builder: Any, value: Any, count: int) -> Any:
    zeros = ir.VectorType(ir.FloatType(), count)(None)
    first = builder.insert_element(zeros, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, zeros, ir.VectorType(ir.IntType(32), count)(None))


def _address(builder: Any, array: Any, index: Any, vector: Any) -> Any:
    kind, fields = array
    offset = index[0]
    for length, position in zip(cgutils.unpack_tuple(builder, fields.shape, kind.ndim)[1:], index[1:], strict=True):
        offset = builder.add(builder.mul(offset, length), position)
    return builder.bitcast(builder.gep(fields.data, [offset]), vector.as_pointer())


def _fits(array: Any, index: Any) -> bool:
    return bool(array.dtype == types.float32 and array.layout == "C" and len(index) == array.ndim)


def _counted(count: Any) -> _LanesType | None:
    return _LanesType(count.literal_value) if isinstance(count, types.IntegerLiteral) else None


def _combined(one: Any, other: Any) -> Any:
    kinds = {kind for kind in (one, other) if not isinstance(kind, types.Number)}
    return kind if len(kinds) == 1 and isinstance(kind := kinds.pop(), _LanesType) else None


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{arguments[-1].type.count}f32")
    return builder.call(function, arguments, fastmath=("reassoc", "nnan", "nsz"))


def _pick(builder: Any, comparison: str, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, one, other), one, other)


def _emit_inserted(builder: Any, ordered: Any, value: Any) -> Any:
    count = ordered.type.count
    before = builder.shuffle_vector(ordered, value, ir.VectorType(ir.IntType(32), count)([count, *range(count - 1)]))
    return _pick(builder, "<", ordered, _pick(builder, ">", before, value))


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, one, other: getattr(builder, name)(one, other, flags=("contract",))


def _reduction(name: str, *start: Any) -> Callable[..., Any]:
    return lambda builder, lanes: _call(builder, f"vector.reduce.{name}", ir.FloatType(), *start, lanes)


_compile(
    load,
    lambda array, index, count: _counted(count) if _fits(array, index) else None,
    lambda builder, array, index, count: builder.load(_address(builder, array, index, count.type), align=4),
    (types.Array, BaseTuple, types.Integer),
)
_compile(
    store,
    lambda array, index, lanes: types.none if _fits(array, index) and array.mutable else None,
    lambda builder, array, index, lanes: builder.store(lanes, _address(builder, array, index, lanes.type), align=4),
    (types.Array, BaseTuple, _LanesType),
)
_compile(filled, lambda value, count: _counted(count), lambda _, value, count: value, (types.Number, types.Integer))
_compile(inserted, _combined, _emit_inserted, (_LanesType, types.Number))
_compile(root, lambda lanes: lanes, lambda builder, lanes: _call(builder, "sqrt", lanes.type, lanes), (_LanesType,))
_compile(
    rectified, lambda lanes: lanes, lambda builder, lanes: _pick(builder, ">", lanes, lanes.type(None)), (_LanesType,)
)
_compile(total, lambda lanes: types.float32, _reduction("fadd", ir.FloatType()(0)), (_LanesType,))
_compile(least, lambda lanes: types.float32, _reduction("fmin"), (_LanesType,))
_compile(greatest, lambda lanes: types.float32, _reduction("fmax"), (_LanesType,))
for _operator, _name in (
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
):
    _PAIRS = (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)
    _compile(_operator, _combined, _arithmetic(_name), *_PAIRS)
