"""Single instructions on a uint64 word, which numba does not offer."""

from typing import Any

from numba import types

from explorer.kernels.common.jit import intrinsic


@intrinsic(lambda word: (int(word) % 2**64).bit_count())
def popcount(_typing: Any, word: Any) -> Any:
    """The number of set bits."""

    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), build


@intrinsic(lambda word: (int(word) & -int(word) or 2**64).bit_length() - 1)
def trailing_zeros(_typing: Any, word: Any) -> Any:
    """The position of the lowest set bit, or 64."""

    def build(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), build
