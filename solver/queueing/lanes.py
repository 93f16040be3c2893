"""Eight floats handled as one value inside kernels.

The chain's inner loop is a few dozen numbers long and reads each number's neighbours. Left to the compiler,
it runs mostly in the scalar remainder loop and stalls on unaligned loads. LLVM splits these vectors to fit
whatever processor it finds. Nothing here checks bounds: arrays must be padded to whole blocks.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

WIDTH = 8

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_INDICES = ir.VectorType(_INDEX, WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(ir.VectorType(value.type, WIDTH)(ir.Undefined), value, _INDEX(0))
    return builder.shuffle_vector(vector, vector, _INDICES([0] * WIDTH))


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


@intrinsic
def fill(typing: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _lanes(types.float64), lambda context, builder, signature, values: _spread(builder, values[0])


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """`array[index : index + WIDTH]`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _lanes(array, types.intp), build


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`array[index : index + WIDTH] = lanes`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.intp, _lanes), build


@intrinsic
def within(typing: Any, lanes: Any, first: Any, end: Any) -> Any:
    """Lanes `first` up to `end` as they are, and zero in the others."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lane = _INDICES(list(range(WIDTH)))
        low, high = (_spread(builder, builder.trunc(value, _INDEX)) for value in values[1:])
        inside = builder.and_(builder.icmp_signed(">=", lane, low), builder.icmp_signed("<", lane, high))
        return builder.select(inside, values[0], _VECTOR([0.0] * WIDTH))

    return _lanes(_lanes, types.intp, types.intp), build


def _straddle(start: int) -> Any:
    """Eight lanes from two neighbouring blocks, beginning at lane `start` of the lower one."""

    def straddle(typing: Any, lower: Any, upper: Any) -> Any:
        order = _INDICES(list(range(start, start + WIDTH)))
        return _lanes(_lanes, _lanes), lambda _, builder, __, values: builder.shuffle_vector(*values, order)

    return intrinsic(straddle)


one_before, two_before = _straddle(WIDTH - 1), _straddle(WIDTH - 2)  # Of each lane of the upper block.
one_after, two_after = _straddle(1), _straddle(2)  # Of each lane of the lower block.


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _lane_by_lane(combine: Any) -> Any:
    def lane_by_lane(typing: Any, left: Any, right: Any) -> Any:
        return _lanes(_lanes, _lanes), lambda _, builder, __, values: combine(builder, *values)

    return intrinsic(lane_by_lane)


def _across_lanes(combine: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for distance in (4, 2, 1):
            partners = _INDICES([lane ^ distance for lane in range(WIDTH)])
            vector = combine(builder, vector, builder.shuffle_vector(vector, vector, partners))
        return builder.extract_element(vector, _INDEX(0))

    def across_lanes(typing: Any, lanes: Any) -> Any:
        return types.float64(_lanes), build

    return intrinsic(across_lanes)


maximum = _lane_by_lane(_larger)
largest = _across_lanes(_larger)
total = _across_lanes(ir.IRBuilder.fadd)


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> Any:
    """`left * right + addend`, fused where the processor can."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.fmuladd.v8f64"), values
        )

    return _lanes(_lanes, _lanes, _lanes), build


@infer_global(operator.add)
@infer_global(operator.sub)
@infer_global(operator.mul)
class _Arithmetic(ConcreteTemplate):
    cases = (_lanes(_lanes, _lanes),)


lower_builtin(operator.add, _lanes, _lanes)(lambda _, builder, __, values: builder.fadd(*values))
lower_builtin(operator.sub, _lanes, _lanes)(lambda _, builder, __, values: builder.fsub(*values))
lower_builtin(operator.mul, _lanes, _lanes)(lambda _, builder, __, values: builder.fmul(*values))
