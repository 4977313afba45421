"""Runs a kernel's source as plain Python, with the answer that its machine code would give.

A copy of the function is made in which a few operators, numpy and the other kernels are replaced
by stand-ins. What has no exact stand-in raises, and the caller then waits for the compiler.
"""

import math
import threading
from collections.abc import Callable
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from explorer.kernels.compiler.arrays import (
    for_kernel,
    for_python,
    on_plain_values,
    roll_back,
    this_thread,
)
from explorer.kernels.compiler.fingerprint import names_in
from explorer.kernels.compiler.rewriting import HELPERS, rewritten
from explorer.kernels.compiler.scalars import cast_to

_SAME_IN_NUMBA = {
    *(np.empty, np.zeros, np.ones, np.full, np.arange, np.array),
    *(np.empty_like, np.zeros_like, np.ones_like, np.full_like),
    *(np.sort, np.cumsum, np.flatnonzero, np.searchsorted, np.count_nonzero),
    *(np.sqrt, np.floor, np.ceil, np.abs, np.isnan, np.isinf, np.isfinite),
}
"""Not ``argsort``, which orders equal keys in another way, nor ``sum``, which rounds in another."""
_FROM_MATH = {np.exp: math.exp, np.log: math.log, np.sin: math.sin, np.cos: math.cos}
"""numba calls the C library for these, as `math` does. numpy's own differ in the last bit."""

_copies: dict[Any, Any] = {}
_copying = threading.RLock()


def interpret(
    kernel: Any, arguments: tuple[Any, ...], named: dict[str, Any], poll: Callable[[], None]
) -> Any:
    """Call ``kernel``. Its loops call ``poll``. If either raises, the arguments are restored."""
    this_thread.journal, this_thread.poll = [], poll
    try:
        named = {name: for_kernel(value) for name, value in named.items()}
        return for_python(_stand_in(kernel, ())(*for_kernel(arguments), **named))
    except BaseException:
        roll_back()
        raise
    finally:
        del this_thread.journal, this_thread.poll


def _stand_in(value: Any, names: tuple[str, ...]) -> Any:
    """What a kernel gets for a global. ``names`` are those that it may look up in a module."""
    if isinstance(value, ModuleType):
        found = {name: vars(value)[name] for name in names if name in vars(value)}
        rest = tuple(name for name in names if name not in found)
        return SimpleNamespace(**{name: _stand_in(found[name], rest) for name in found})
    if isinstance(value, type):
        return cast_to(np.dtype(value)) if value in np.sctypeDict.values() else value
    if not callable(value):
        return for_kernel(value, is_new=True)
    if hasattr(value, "in_python"):
        return value.in_python
    if not (getattr(value, "__module__", None) or "numpy").startswith("numpy"):
        return _copy_of(value.__wrapped__) if hasattr(value, "__wrapped__") else value
    return on_plain_values(value) if value in _SAME_IN_NUMBA else _FROM_MATH.get(value)


def _copy_of(function: FunctionType) -> Any:
    with _copying:
        if function not in _copies:
            code = function.__code__
            if code.co_freevars:
                raise TypeError("A closure cannot be interpreted.")
            body, space = rewritten(code), dict(HELPERS)
            for name in function.__globals__.keys() & set(names_in(code)):
                space[name] = _stand_in(function.__globals__[name], names_in(code))
            _copies[function] = FunctionType(body, space, None, for_kernel(function.__defaults__))
        return _copies[function]
