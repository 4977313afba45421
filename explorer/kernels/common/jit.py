"""How every kernel is compiled: serial, without the GIL, and cached on disk.

Kernels are serial because ``parallel=True``, called from several threads, aborts the process on
numba's fallback threading layer. Parallel work runs serial kernels on a thread pool instead.
"""

from collections.abc import Callable
from functools import cached_property, partial, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending
from numba.core import cpu

from explorer.kernels.compiler import first_use
from explorer.kernels.compiler.disk_cache import DiskCache, warn_of_numba

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Widen an argument, so that a kernel is not compiled again for an int32 or for a literal."""

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Run ``function`` as machine code, or as `first_use` says while there is none."""
    return _compiled(function)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper in a hot loop."""
    return _compiled(function, forceinline=True)


def borrowing(function: Function) -> Function:
    """Like `kernel`, for one that neither makes nor returns an array, and so counts no references.

    The counts are atomic operations on each array of each named tuple, and can cost many times the
    work of a short call. What such a kernel calls must be `borrowing`, `inlined` or `slicing`.
    """
    if hasattr(getattr(cpu, "CPUTargetOptions", None), "_nrt"):
        return _compiled(function, _nrt=False)
    warn_of_numba("it has no option _nrt", "searches are several times slower")
    return _compiled(function)


def slicing(function: Function) -> Function:
    """For a helper that returns a slice. It is pasted into its caller, which may be `borrowing`."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def intrinsic(in_python: Function) -> Callable[[Callable[..., Any]], Function]:
    """numba's decorator for a helper written in LLVM, with what it does when interpreted."""

    def define(definition: Callable[..., Any]) -> Function:
        defined: Any = extending.intrinsic(definition)
        defined.in_python = in_python
        return cast(Function, defined)

    return define


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, Kernel(function, _OPTIONS | options))


class Kernel:
    """Compiled one way for calls from Python, and another for calls from kernels.

    Most kernels are called only by others. They need no wrapper that unpacks Python's arguments,
    which for named tuples of arrays takes longer to compile than the kernel does.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self.function, self.options = function, options
        self.cache = DiskCache(self, partial(first_use.on_miss, self))

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return first_use.call(self, arguments, named)

    @cached_property
    def for_python(self) -> Any:
        dispatcher = numba.njit(**self.options)(self.function)
        self.cache.attach(dispatcher)
        return dispatcher

    @cached_property
    def for_kernels(self) -> Any:
        options: dict[str, Any] = {**self.options, "no_cpython_wrapper": True}
        return numba.njit(**options)(self.function)


@extending.typeof_impl.register(Kernel)
def _type_of_kernel(kernel: Kernel, _context: Any) -> Any:
    return numba.typeof(kernel.for_kernels)
