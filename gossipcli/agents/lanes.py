"""Sixteen 32-bit integers that compiled code handles as one value, and random numbers to match.

LLVM maps them to the widest vector instructions that the machine has; the results are the same on any.
numba's own vectoriser cannot pack comparisons into bits, which is most of the simulator's work.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

Lanes = Any  # exists only in compiled code
WIDTH = 16
PRECISION = 30  # bits of a probability, which leaves signed comparisons room for one a little above 1
CERTAIN = 1 << PRECISION

_I16, _I32, _I64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_VECTOR = ir.VectorType(_I32, WIDTH)
_WORDS = ir.VectorType(_I64, 8)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)
_BYTES = ir.VectorType(ir.IntType(8), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    """numba's name for the vector."""


_LANES = _LanesType("Lanes")
_STREAM = types.UniTuple(_LANES, 4)  # the state of eight SFC64 generators


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _instruction(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a function that emits LLVM code callable from compiled code. Integers arrive as 64 bits."""

    def declare(emit: Callable[..., Any]) -> Any:
        def typed(*kinds: Any) -> Any:
            def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
                arguments = (
                    context.make_array(kind)(context, builder, value).data
                    if isinstance(kind, types.Array)
                    else value
                    for kind, value in zip(signature.args, values, strict=True)
                )
                made = emit(builder, *arguments)
                return context.get_dummy_value() if result is types.none else made

            return result(*(types.int64 if isinstance(k, types.Integer) else k for k in kinds)), generate

        arities = {
            1: lambda _, a: typed(a),
            2: lambda _, a, b: typed(a, b),
            3: lambda _, a, b, c: typed(a, b, c),
        }
        return intrinsic(arities[emit.__code__.co_argcount - 1])

    return declare


def _address(builder: ir.IRBuilder, data: ir.Value, at: ir.Value) -> ir.Value:
    return builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer())


def _all(vector: Any, value: int) -> Any:
    return ir.Constant(vector, [value] * vector.count)


@_instruction(_LANES)
def load(builder: ir.IRBuilder, data: ir.Value, at: ir.Value) -> ir.Value:
    """Sixteen values of a contiguous 32-bit array, from the flat index `at`."""
    return builder.load(_address(builder, data, at), align=4)


@_instruction(types.none)
def store(builder: ir.IRBuilder, data: ir.Value, at: ir.Value, lanes: ir.Value) -> None:
    builder.store(lanes, _address(builder, data, at), align=4)


@_instruction(_LANES)
def broadcast(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    """One integer in every lane."""
    first = builder.insert_element(_all(_VECTOR, 0), builder.trunc(value, _I32), _I32(0))
    return builder.shuffle_vector(first, first, _all(_VECTOR, 0))


@_instruction(_LANES)
def bits_by_byte(builder: ir.IRBuilder, lanes: ir.Value) -> ir.Value:
    """Each byte becomes the count of its set bits. Without AVX-512 that is far cheaper than each lane's."""
    octets = ir.VectorType(ir.IntType(8), 4 * WIDTH)
    count = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(octets, [octets]), f"llvm.ctpop.v{octets.count}i8"
    )
    return builder.bitcast(builder.call(count, [builder.bitcast(lanes, octets)]), _VECTOR)


def _gather(
    builder: ir.IRBuilder, data: ir.Value, indices: ir.Value, at: ir.Value, in_lanes: bool
) -> ir.Value:
    lanes = _all(_VECTOR, 0)
    for lane in range(WIDTH):  # the gather instruction is slower than this on many CPUs
        index = builder.zext(builder.load(builder.gep(indices, [builder.add(at, _I64(lane))])), _I64)
        if in_lanes:
            index = builder.add(builder.mul(index, _I64(WIDTH)), _I64(lane))
        lanes = builder.insert_element(lanes, builder.load(builder.gep(data, [index])), _I32(lane))
    return lanes


@_instruction(_LANES)
def gather(builder: ir.IRBuilder, data: ir.Value, indices: ir.Value, at: ir.Value) -> ir.Value:
    """The values of a 32-bit array at sixteen indices, which lie in another array from `at`."""
    return _gather(builder, data, indices, at, in_lanes=False)


@_instruction(_LANES)
def gather_rows(builder: ir.IRBuilder, data: ir.Value, indices: ir.Value, at: ir.Value) -> ir.Value:
    """Gather from rows of sixteen: each lane reads its own place in the row that its index names."""
    return _gather(builder, data, indices, at, in_lanes=True)


@_instruction(types.none)
def store_bytes(builder: ir.IRBuilder, data: ir.Value, at: ir.Value, bits: ir.Value) -> None:
    """Store sixteen bits as bytes of 0 and 1."""
    flags = builder.bitcast(builder.trunc(bits, _I16), _FLAGS)
    builder.store(
        builder.zext(flags, _BYTES), builder.bitcast(builder.gep(data, [at]), _BYTES.as_pointer()), align=1
    )


@_instruction(types.uint16)
def load_bytes(builder: ir.IRBuilder, data: ir.Value, at: ir.Value) -> ir.Value:
    """Load sixteen bytes as bits, each of which is set unless its byte is 0."""
    values = builder.load(builder.bitcast(builder.gep(data, [at]), _BYTES.as_pointer()), align=1)
    return builder.bitcast(builder.icmp_unsigned("!=", values, _all(_BYTES, 0)), _I16)


@_instruction(_LANES)
def scale(builder: ir.IRBuilder, uniform_draw: ir.Value, n: ir.Value) -> ir.Value:
    """Turn draws that are uniform below CERTAIN into draws that are uniform below n."""
    wide = ir.VectorType(_I64, WIDTH)
    product = builder.mul(builder.zext(uniform_draw, wide), builder.zext(n, wide))
    return builder.trunc(builder.lshr(product, _all(wide, PRECISION)), _VECTOR)


@_instruction(types.UniTuple(types.uint64, 2))
def wide_product(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """The high and the low 64 bits of an unsigned product."""
    wide = ir.IntType(128)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return cgutils.pack_array(
        builder, [builder.trunc(x, _I64) for x in (builder.lshr(product, wide(64)), product)]
    )


@_instruction(types.int64)
def count_bits(builder: ir.IRBuilder, bits: ir.Value) -> ir.Value:
    return builder.ctpop(bits)


@_instruction(types.uint16)
def below(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    """A bit for each lane in which a < b."""
    return builder.bitcast(builder.icmp_signed("<", a, b), _I16)


@_instruction(_LANES)
def ones(builder: ir.IRBuilder, bits: ir.Value) -> ir.Value:
    """Sixteen bits as lanes of 0 and 1."""
    return builder.zext(builder.bitcast(builder.trunc(bits, _I16), _FLAGS), _VECTOR)


@_instruction(_LANES)
def choose(builder: ir.IRBuilder, bits: ir.Value, a: ir.Value, b: ir.Value) -> ir.Value:
    """a in the lanes whose bit is set, b in the others."""
    return builder.select(builder.bitcast(builder.trunc(bits, _I16), _FLAGS), a, b)


@_instruction(types.Tuple((_LANES, _STREAM)))
def draw(builder: ir.IRBuilder, stream: ir.Value) -> ir.Value:
    """Sixteen integers uniform below CERTAIN, and the stream's next state: a step of NumPy's SFC64."""
    a, b, c, counter = (builder.bitcast(builder.extract_value(stream, i), _WORDS) for i in range(4))
    out = builder.add(builder.add(a, counter), b)
    turned = builder.or_(builder.shl(c, _all(_WORDS, 24)), builder.lshr(c, _all(_WORDS, 40)))
    state = (
        builder.xor(b, builder.lshr(b, _all(_WORDS, 11))),
        builder.add(c, builder.shl(c, _all(_WORDS, 3))),
        builder.add(turned, out),
        builder.add(counter, _all(_WORDS, 1)),
    )
    uniform = builder.lshr(builder.bitcast(out, _VECTOR), _all(_VECTOR, 32 - PRECISION))
    advanced = cgutils.pack_array(builder, [builder.bitcast(word, _VECTOR) for word in state])
    return cgutils.make_anonymous_struct(builder, [uniform, advanced])


@_instruction(_STREAM)
def open_stream(builder: ir.IRBuilder, data: ir.Value) -> ir.Value:
    """Bring the generators' state from its array into registers."""
    words = [builder.load(_address(builder, data, _I64(8 * i)), align=4) for i in range(4)]
    return cgutils.pack_array(builder, words)


@_instruction(types.none)
def close_stream(builder: ir.IRBuilder, data: ir.Value, stream: ir.Value) -> None:
    for i in range(4):
        builder.store(builder.extract_value(stream, i), _address(builder, data, _I64(8 * i)), align=4)


def _define(operators: tuple[Any, ...], name: str) -> None:
    apply = _instruction(_LANES)(lambda builder, a, b: getattr(builder, name)(a, b))
    for symbol in operators:
        overload(symbol, jit_options={"forceinline": True, "no_cpython_wrapper": True})(
            lambda a, b: (lambda a, b: apply(a, b)) if a == b == _LANES else None
        )


_define((operator.add, operator.iadd), "add")
_define((operator.sub, operator.isub), "sub")
_define((operator.mul,), "mul")
_define((operator.and_,), "and_")
_define((operator.rshift,), "lshr")
