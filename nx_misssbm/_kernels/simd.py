"""Eight floats as one value, for kernels.

The inner loops run over the blocks. They are too short, and their length is known too late, for
the compiler to vectorise them. So rows are padded to a multiple of `LANES`, and kernels work on
LLVM's portable vector type, which becomes whatever registers the processor has.

Vectors have ``+ - * /``, with each other and with floats. Nothing here checks bounds.
All of it goes through Numba's extension interface, `numba.extending`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
#: `exp` clips its argument here, so that no product of its results overflows or underflows.
EXP_LIMIT = 200.0

_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)
_INDEX = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="nx_misssbm.vector")


_vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _spread(builder: Any, value: Any) -> Any:
    """`value` itself if it is a vector, and else a vector full of it."""
    if value.type == _FLOATS:
        return value
    first = builder.insert_element(_FLOATS(None), value, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _define_operator(python_operator: Callable[..., Any], instruction: str) -> None:
    operands = {(_vector, _vector), (_vector, types.float64), (types.float64, _vector)}

    @type_callable(python_operator)
    def result_type(context: Any) -> Any:
        return lambda left, right: _vector if (left, right) in operands else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = (_spread(builder, arg) for arg in args)
        return getattr(builder, instruction)(left, right, flags=["contract"])

    for pair in operands:
        lower_builtin(python_operator, *pair)(generate)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), _instruction)
    _define_operator(getattr(operator, f"i{_name}"), _instruction)


def _operation(result: Any, *operands: Any) -> Callable[..., Any]:
    """Make a kernel function out of one that emits LLVM instructions, on floats and vectors."""

    def decorate(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, *args)

        typed = result(*operands), generate
        unary, binary = (lambda context, x: typed), (lambda context, x, y: typed)
        return intrinsic(unary if len(operands) == 1 else binary)

    return decorate


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A pointer to ``matrix[row, column]``, the first three arguments."""
    matrix = context.make_array(signature.args[0])(context, builder, args[0])
    row, column = (context.cast(builder, args[k], signature.args[k], types.intp) for k in (1, 2))
    width = builder.extract_value(matrix.shape, 1)
    element = builder.gep(matrix.data, [builder.add(builder.mul(row, width), column)])
    return builder.bitcast(element, _FLOATS.as_pointer())


def _is_matrix(array: Any) -> bool:
    return (array.ndim, array.layout, array.dtype) == (2, "C", types.float64)


@intrinsic
def load(context: Any, matrix: Any, row: Any, column: Any) -> Any:
    """``matrix[row, column : column + LANES]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=8)

    return (_vector(matrix, row, column), generate) if _is_matrix(matrix) else None


@intrinsic
def store(context: Any, matrix: Any, row: Any, column: Any, value: Any) -> Any:
    """``matrix[row, column : column + LANES] = value``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[3], _address(context, builder, signature, args), align=8)

    return (types.void(matrix, row, column, _vector), generate) if _is_matrix(matrix) else None


@intrinsic
def prefetch(context: Any, matrix: Any, row: Any, column: Any) -> Any:
    """Ask memory for ``matrix[row, column]``, which will soon be read."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args)
        address = builder.bitcast(address, ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [address.type, _INDEX, _INDEX, _INDEX])
        function = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        for_reading, keep_in_cache, is_data = _INDEX(0), _INDEX(2), _INDEX(1)
        builder.call(function, [address, for_reading, keep_in_cache, is_data])

    return types.void(matrix, row, column), generate


def _larger(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


def _reduce(builder: Any, x: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for distance in (4, 2, 1):
        partner = ir.VectorType(_INDEX, LANES)([lane ^ distance for lane in range(LANES)])
        x = combine(x, builder.shuffle_vector(x, x, partner))
    return builder.extract_element(x, _INDEX(0))


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    """Estrin's scheme, whose products do not wait for one another as Horner's do."""
    terms = [_FLOATS(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        paired = [
            builder.fadd(low, builder.fmul(high, x, flags=["contract"]), flags=["contract"])
            for low, high in zip(terms[::2], terms[1::2], strict=False)
        ]
        terms, x = paired + terms[2 * len(paired) :], builder.fmul(x, x)
    return terms[0]


splat = _operation(_vector, types.float64)(_spread)
maximum = _operation(_vector, _vector, _vector)(_larger)


@_operation(types.float64, _vector)
def total(builder: Any, x: Any) -> Any:
    """The sum of the lanes."""
    return _reduce(builder, x, builder.fadd)


@_operation(types.float64, _vector)
def largest(builder: Any, x: Any) -> Any:
    """The largest of the lanes."""
    return _reduce(builder, x, lambda a, b: _larger(builder, a, b))


@_operation(types.int64, _vector, types.float64)
def beyond(builder: Any, x: Any, limit: Any) -> Any:
    """A bit for each lane whose magnitude exceeds `limit`."""
    lanes = builder.fcmp_ordered(">", _larger(builder, x, builder.fneg(x)), _spread(builder, limit))
    return builder.zext(builder.bitcast(lanes, ir.IntType(LANES)), ir.IntType(64))


@_operation(types.int64, types.int64)
def lowest_bit(builder: Any, bits: Any) -> Any:
    return builder.cttz(bits, ir.IntType(1)(1))


@_operation(_vector, _vector)
def exp(builder: Any, x: Any) -> Any:
    """e^x = 2^k e^r with |r| ≤ log(2)/2, for x clipped to ±`EXP_LIMIT`."""
    lowest = _FLOATS(-EXP_LIMIT)
    x = builder.fneg(_larger(builder, builder.fneg(_larger(builder, x, lowest)), lowest))
    # Adding 1.5·2^52 rounds to an integer, and leaves it in the lowest bits.
    shift = _FLOATS(1.5 * 2.0**52)
    shifted = builder.fadd(builder.fmul(x, _FLOATS(float(1 / np.log(2)))), shift)
    r = builder.fsub(x, builder.fmul(builder.fsub(shifted, shift), _FLOATS(float(np.log(2)))))
    series = _polynomial(builder, r, (1 / np.cumprod([1, *range(1, 13)])).tolist())
    exponent = builder.shl(builder.bitcast(shifted, _BITS), _BITS(52))
    return builder.bitcast(builder.add(builder.bitcast(series, _BITS), exponent), _FLOATS)


@_operation(_vector, _vector)
def log(builder: Any, x: Any) -> Any:
    """log x = k log 2 + 2 artanh((m-1)/(m+1)), for x = 2^k m with m near 1. Finite at zero."""
    bits = builder.bitcast(x, _BITS)
    k = builder.ashr(builder.sub(bits, _BITS(int(np.sqrt(0.5).view(np.int64)))), _BITS(52))
    m = builder.bitcast(builder.sub(bits, builder.shl(k, _BITS(52))), _FLOATS)
    s = builder.fdiv(builder.fsub(m, _FLOATS(1.0)), builder.fadd(m, _FLOATS(1.0)))
    return _logarithm(builder, k, s, 10)


@_operation(_vector, _vector, _vector)
def log_ratio(builder: Any, x: Any, y: Any) -> Any:
    """log(x/y) to seven digits, for positive x and y, with one division where `log` needs two."""
    bits, others = builder.bitcast(x, _BITS), builder.bitcast(y, _BITS)
    k = builder.ashr(builder.add(builder.sub(bits, others), _BITS(1 << 51)), _BITS(52))
    y = builder.bitcast(builder.add(others, builder.shl(k, _BITS(52))), _FLOATS)
    return _logarithm(builder, k, builder.fdiv(builder.fsub(x, y), builder.fadd(x, y)), 4)


def _logarithm(builder: Any, k: Any, s: Any, n_terms: int) -> Any:
    """k log 2 + 2 artanh s."""
    series = _polynomial(builder, builder.fmul(s, s), [2 / (2 * j + 1) for j in range(n_terms)])
    k = builder.sitofp(builder.trunc(k, ir.VectorType(_INDEX, LANES)), _FLOATS)
    whole = builder.fmul(k, _FLOATS(float(np.log(2))), flags=["contract"])
    return builder.fadd(whole, builder.fmul(s, series), flags=["contract"])
