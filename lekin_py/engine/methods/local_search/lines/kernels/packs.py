"""Packs of numbers that the processor works on at once. numba by itself does that only in long, simple loops.

A pack is a row of a matrix of `float32`. In the arithmetic, a plain number stands for a pack full of it.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 32
"""The numbers in a pack."""
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class Pack(types.Type):  # type: ignore[misc]
    """The type of a pack, for numba."""


_PACK = Pack("Pack")
register_model(Pack)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    matrix = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(builder.bitcast(matrix.data, _VECTOR.as_pointer()), [values[1]])


def _load(_: Any, matrix: Any, row: Any) -> Any:
    return _PACK(matrix, types.intp), lambda *call: call[1].load(_row(*call), align=4)


def _store(_: Any, matrix: Any, row: Any, pack: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _row(context, builder, signature, values), align=4)

    return types.none(matrix, types.intp, pack), generate


def _by_lane(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pack, other = values
        if other.type != _VECTOR:
            first = builder.insert_element(_VECTOR(None), other, ir.IntType(32)(0))
            other = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))
        return operation(builder, pack, other)

    return intrinsic(lambda _, pack, other: (_PACK(pack, other if other == _PACK else types.float32), generate))


load, store = intrinsic(_load), intrinsic(_store)
plus, times = _by_lane(ir.IRBuilder.fadd), _by_lane(ir.IRBuilder.fmul)
at_least = _by_lane(lambda builder, one, other: builder.select(builder.fcmp_ordered(">", one, other), one, other))
at_most = _by_lane(lambda builder, one, other: builder.select(builder.fcmp_ordered("<", one, other), one, other))
