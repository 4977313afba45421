"""How every kernel is compiled: serial, without the GIL, and cached on disk.

Kernels are serial because ``parallel=True``, called from several threads, aborts the process on
numba's fallback threading layer. Parallel work runs serial kernels on a thread pool instead.
"""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache, cached_property, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import extending

from explorer.kernels.common.disk_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Widen an argument, so that a kernel is not compiled again for an int32 or for a literal."""

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic
"""numba's decorator, typed for the callers of an intrinsic, who pass no typing context."""

_njit: Any = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)
_KERNELS = Path(__file__).parents[1]
_KERNEL_IMPORT = re.compile(r"^from explorer\.kernels\.([\w.]+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile ``function`` at its first call."""
    return _compiled(function)


def inlined(function: Function) -> Function:
    """Like `kernel`, for a small helper in a hot loop."""
    return _compiled(function, forceinline=True)


def borrowing(function: Function) -> Function:
    """Like `kernel`, for one that neither makes nor returns an array, and so counts no references.

    The counts are atomic operations on each array of each named tuple, and can cost many times the
    work of a short call. What such a kernel calls must be `borrowing`, `inlined` or `slicing`.
    """
    return _compiled(function, _nrt=False)


def slicing(function: Function) -> Function:
    """For a helper that returns a slice. It is pasted into its caller, which may be `borrowing`."""
    return cast(Function, _njit(inline="always")(function))


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, _Kernel(function, options))


class _Kernel:
    """Compiled one way for calls from Python, and another for calls from kernels.

    Most kernels are called only by others. They need no wrapper that unpacks Python's arguments,
    which for named tuples of arrays takes longer to compile than the kernel does.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options
        self._source_digest = _digest_with_imports(Path(inspect.getfile(function)))

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._for_python(*arguments, **named)

    @cached_property
    def _for_python(self) -> Any:
        dispatcher = _njit(**self._options)(self._function)
        keep_on_disk(dispatcher, self._source_digest)
        return dispatcher

    @cached_property
    def _for_kernels(self) -> Any:
        return _njit(no_cpython_wrapper=True, **self._options)(self._function)

    @property
    def _numba_type_(self) -> Any:
        return self._for_kernels._numba_type_


@cache
def _digest_with_imports(path: Path) -> str:
    source = path.read_text(encoding="utf-8")
    digest = hashlib.sha256(source.encode())
    for module in _KERNEL_IMPORT.findall(source):
        imported = _KERNELS / f"{module.replace('.', '/')}.py"
        if imported.is_file():
            digest.update(_digest_with_imports(imported).encode())
    return digest.hexdigest()
