"""Values that one thread writes while a kernel on another reads them.

A plain array read in a loop is hoisted out of it by the compiler and never sees the change.
The arrays here are int64. A stop flag is such an array of length one.
"""

from typing import Any

import numpy as np
from numba import types

from explorer.kernels.common.jit import inlined, intrinsic


def new_stop_flag() -> np.ndarray:
    return np.zeros(1, np.int64)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic(lambda cells, index: cells[index])
def atomic_load(_typing: Any, cells: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "monotonic", 8)

    return types.int64(cells, types.int64), build


@inlined
def stopped(stop: np.ndarray) -> bool:
    return atomic_load(stop, 0) != 0
