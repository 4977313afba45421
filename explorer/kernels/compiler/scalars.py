"""Python numbers that calculate as numba's do.

numba widens every integer to 64 bits before it calculates, whereas numpy keeps an int32 an int32,
and overflows. So an interpreted kernel works on Python's own int and float, which are also several
times faster than numpy's scalars. Only uint64 and float32 need classes of their own.
"""

import ctypes
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

_SIGN = 2**63
_WORD = 2**64 - 1


class Unsigned(int):
    """A uint64. Among themselves they wrap around."""

    __slots__ = ()

    def __lshift__(self, count: int) -> "Unsigned":
        return Unsigned(int(self) << int(count) & _WORD)

    def __rshift__(self, count: int) -> "Unsigned":
        return Unsigned(int(self) >> int(count))

    def __invert__(self) -> "Unsigned":
        return Unsigned(int(self) ^ _WORD)

    def __neg__(self) -> "Unsigned":
        return Unsigned(-int(self) & _WORD)


class Single(float):
    """A float32. Among themselves they round to it, and with any other number they widen."""

    __slots__ = ()

    def __neg__(self) -> "Single":
        return Single(-float(self))

    def __abs__(self) -> "Single":
        return Single(math.fabs(self))


def _on_unsigned(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(left: Unsigned, right: Any) -> Any:
        value = operation(left, right)
        if type(right) is Unsigned:
            return Unsigned(value & _WORD)
        if value is NotImplemented or 0 <= value < _SIGN:
            return value
        raise OverflowError("A uint64 met another integer, whose sign numba may or may not keep.")

    return method


def _on_single(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(left: Single, right: Any) -> Any:
        value = operation(left, right)
        return Single(ctypes.c_float(value).value) if type(right) is Single else value

    return method


for _name in ("add", "sub", "mul", "floordiv", "mod", "and", "or", "xor"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Unsigned, _method, _on_unsigned(getattr(int, _method)))
for _method in ("__add__", "__sub__", "__mul__", "__truediv__"):
    setattr(Single, _method, _on_single(getattr(float, _method)))


@cache
def cast_to(dtype: np.dtype[Any]) -> Callable[[Any], Any]:
    """What ``np.int32(value)`` and the like do in a kernel. numpy takes it as a dtype too."""
    mask = (1 << 8 * dtype.itemsize) - 1
    sign = (mask + 1) >> 1 if dtype.kind == "i" else 0
    others: dict[str, Callable[[Any], Any]] = {
        "bool": lambda value: bool(value),
        "uint64": lambda value: Unsigned(int(value) & _WORD),
        "float32": lambda value: Single(ctypes.c_float(value).value),
        "float64": lambda value: float(value),
    }
    if dtype.kind not in "iu" and dtype.name not in others:
        raise TypeError(f"Kernels cannot be interpreted on {dtype}.")
    cast: Any = others.get(dtype.name, lambda value: (int(value) + sign & mask) - sign)
    cast.dtype = dtype
    return cast


def as_int64(value: Any) -> Any:
    if type(value) is int and not -_SIGN <= value < _SIGN:
        return (value + _SIGN & _WORD) - _SIGN
    return value


def divide(above: Any, below: Any) -> Any:
    return above / below if below else above * math.copysign(math.inf, below)


def power(base: Any, exponent: Any) -> Any:
    return as_int64(base * base if exponent == 2 else base**exponent)


def invert(value: Any) -> Any:
    return not value if type(value) is bool else ~value
