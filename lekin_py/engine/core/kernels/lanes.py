"""`Lanes`: several numbers that the processor works on in one step. numba by itself does that only in simple loops.

They are kept as the rows of a matrix of `float32`. In the arithmetic, a plain number stands for lanes full of it.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from lekin_py.engine.core.kernels.arrays import Array

Lanes = Any
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    """numba's type for so many `Lanes`."""

    def __init__(self, count: int) -> None:
        super().__init__(f"Lanes({count})")
        self.count = count


register_model(_LanesType)(
    lambda manager, kind: models.PrimitiveModel(manager, kind, ir.VectorType(ir.FloatType(), kind.count))
)


def _address(context: Any, builder: Any, signature: Any, values: Any, vector: Any) -> Any:
    matrix = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(builder.bitcast(matrix.data, vector.as_pointer()), [values[1]])


def reader(count: int) -> Callable[[Array, int], Lanes]:
    """The function that reads a row of a matrix with so many columns."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, values, vector), align=4)

    read = intrinsic(lambda _, matrix, row: (_LanesType(count)(matrix, types.intp), generate))
    return cast(Callable[[Array, int], Lanes], read)


def _write(_: Any, matrix: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values, values[2].type), align=4)

    return types.none(matrix, types.intp, lanes), generate


def _total(_: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType(), values[0].type])
        add_up = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{lanes.count}f32")
        return builder.call(add_up, [ir.FloatType()(-0.0), values[0]], fastmath=("reassoc",))

    return types.float32(lanes), generate


def _lane_by_lane(emit: Callable[[Any, Any, Any], Any]) -> Callable[[Lanes, Lanes], Lanes]:
    """An operation on lanes, and other lanes or a number."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        one, other = values
        if other.type != one.type:
            first = builder.insert_element(one.type(None), other, _INDEX(0))
            other = builder.shuffle_vector(first, first, ir.VectorType(_INDEX, one.type.count)(None))
        return emit(builder, one, other)

    operation = intrinsic(lambda _, one, other: (one(one, other if other == one else types.float32), generate))
    return cast(Callable[[Lanes, Lanes], Lanes], operation)


write = cast(Callable[[Array, int, Lanes], None], intrinsic(_write))
"""Write a row of a matrix."""
total = cast(Callable[[Lanes], float], intrinsic(_total))
"""The sum of all lanes."""
plus, times = _lane_by_lane(ir.IRBuilder.fadd), _lane_by_lane(ir.IRBuilder.fmul)
at_least = _lane_by_lane(lambda builder, one, other: builder.select(builder.fcmp_ordered(">", one, other), one, other))
at_most = _lane_by_lane(lambda builder, one, other: builder.select(builder.fcmp_ordered("<", one, other), one, other))
is_above = _lane_by_lane(lambda builder, one, other: builder.uitofp(builder.fcmp_ordered(">", one, other), one.type))
"""1 in the lanes where the first is above the second, and 0 in the others."""
