"""Sets of vertices as rows of a table of int64 words, 64 vertices to a word.

A set is named by its table and its row, because a slice would cost a reference count each time.
Indices are cast to unsigned, which spares numba's test for negative ones and lets loops vectorise.
"""

from typing import Any

import numpy as np
from numba import types

from explorer.kernels.common.bits import trailing_zeros
from explorer.kernels.common.jit import inlined, intrinsic, wide


def _flip_in_python(table: np.ndarray, row: int, vertex: Any) -> None:
    table[row, vertex >> 6] ^= 1 << (vertex & 63)


@intrinsic(lambda table, row, vertex: table[row, vertex >> 6] >> (vertex & 63) & 1)
def has(_typing: Any, table: Any, row: Any, vertex: Any) -> Any:
    """1 if the vertex is in the set, or else 0."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, bit = _locate(context, builder, signature, arguments)
        return builder.and_(builder.lshr(builder.load(address), bit), bit.type(1))

    return types.int64(table, types.int64, types.int64), build


@intrinsic(_flip_in_python)
def flip(_typing: Any, table: Any, row: Any, vertex: Any) -> Any:
    """Add a vertex that is not in the set, or remove one that is."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, bit = _locate(context, builder, signature, arguments)
        builder.store(builder.xor(builder.load(address), builder.shl(bit.type(1), bit)), address)
        return context.get_dummy_value()

    return types.void(table, types.int64, types.int64), build


def _locate(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """The address of the word that holds a vertex, and the number of its bit."""
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row, vertex = arguments[1:]
    start = builder.mul(row, builder.extract_value(table.shape, 1))
    word = builder.add(start, builder.lshr(vertex, vertex.type(6)))
    return builder.gep(table.data, [word]), builder.and_(vertex, vertex.type(63))


@inlined
def following(table: np.ndarray, row: int, after: int) -> int:
    """The first vertex of the set that is above ``after``, or -1."""
    index = (after + 1) >> 6
    mask = -1 << ((after + 1) & 63)
    while index < table.shape[1]:
        word = table[np.uint32(row), np.uint32(index)] & mask
        if word:
            return 64 * index + trailing_zeros(word)
        index += 1
        mask = -1
    return wide(-1)
