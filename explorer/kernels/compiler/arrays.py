"""Arrays as an interpreted kernel sees them.

They yield the numbers of `scalars`, wrap what is stored as machine code does, and check each index.
They write straight to the caller's memory, so the stop flag and other threads' work are seen, and
they keep what they held before, so that a call can be taken back and made again, compiled.
"""

import threading
from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

import numpy as np

from explorer.kernels.compiler.scalars import cast_to

_CAST_ON_READING = {np.dtype(np.uint64).char, np.dtype(np.ulonglong).char, "f"}

this_thread = threading.local()
"""Its ``journal`` lists what `roll_back` needs, for the call that the thread is interpreting."""


def roll_back() -> None:
    """Restore only the cells that the call wrote, as another thread may have written others."""
    for array, before, is_written in reversed(this_thread.journal):
        np.copyto(array, before, where=is_written)


class Array:
    """A view of ``array``. One that the kernel made itself, ``is_new``, needs no rolling back.

    After the first store, rewritten code stores to ``out`` and marks the cell in ``written``.
    """

    __slots__ = ("array", "cells", "is_new", "out", "parts", "shape", "written")

    def __init__(self, array: np.ndarray, is_new: bool) -> None:
        self.array, self.shape, self.is_new = array, array.shape, is_new
        self.cells: Any = None if array.dtype.names else array.data
        self.out: Any = None
        self.written: Any = None
        self.parts: dict[Any, Any] = {}

    @property
    def line(self) -> Any:
        """What to read from with one index, or else, as ``grid``, with two."""
        return self

    grid = line

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not slice:
            try:
                return self.cells[index]
            except (TypeError, NotImplementedError):
                pass
        return self.part(index)

    def __setitem__(self, index: Any, value: Any) -> None:
        if self.written is None:
            is_written = np.zeros(self.shape, np.bool_)
            if not self.is_new:
                this_thread.journal.append((self.array, self.array.copy(), is_written))
            self.out, self.written = self.cells, is_written.data
        try:
            self.written[index] = True
            self.out[index] = value
        except (TypeError, ValueError, NotImplementedError):
            # There are many cells, or the value must be cast first.
            index, value = for_python(index), for_python(value)
            is_number = isinstance(value, int | float)
            self.written.obj[index] = True
            self.array[index] = cast_to(self.array.dtype)(value) if is_number else value

    def sum(self) -> int:
        if self.array.dtype.kind == "f":
            raise TypeError("numpy rounds a sum of floats in another way than numba does.")
        return int(self.array.sum())

    def fill(self, value: Any) -> None:
        self[:] = value

    def sort(self) -> None:
        self[:] = np.sort(self.array)

    def part(self, index: Any) -> Any:
        """A slice, row or field. The last two are kept, as they are asked for again and again."""
        is_kept = isinstance(index, int | str)
        if is_kept and index in self.parts:
            return self.parts[index]
        part = for_kernel(self.array[for_python(index)], self.is_new)
        if is_kept:
            self.parts[index] = part
        return part


class _Vector(Array):
    """Reading goes straight to the memoryview, which is several times faster than any method."""

    __slots__ = ("line",)

    def __init__(self, array: np.ndarray, is_new: bool) -> None:
        super().__init__(array, is_new)
        self.line = self.cells  # type: ignore[misc]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.cells)


class _Table(Array):
    __slots__ = ("grid",)

    def __init__(self, array: np.ndarray, is_new: bool) -> None:
        super().__init__(array, is_new)
        self.grid = self.cells  # type: ignore[misc]


class _CastArray(Array):
    """Of uint64 or float32."""

    __slots__ = ()

    def __getitem__(self, index: Any) -> Any:
        cell = super().__getitem__(index)
        return cell if isinstance(cell, Array) else cast_to(self.array.dtype)(cell)


class _Records(Array):
    __slots__ = ("fields",)

    def __init__(self, array: np.ndarray, is_new: bool) -> None:
        super().__init__(array, is_new)
        self.fields = {name: self.part(name) for name in array.dtype.names or ()}

    def __getitem__(self, index: Any) -> Any:
        return _Record(self.fields, index) if isinstance(index, int) else self.part(index)


class _Record:
    __slots__ = ("fields", "index")

    def __init__(self, fields: dict[str, Array], index: int) -> None:
        self.fields, self.index = fields, index

    def __getitem__(self, name: str) -> Any:
        return self.fields[name].line[self.index]

    def __setitem__(self, name: str, value: Any) -> None:
        self.fields[name][self.index] = value


def for_kernel(value: Any, is_new: bool = False) -> Any:
    """An argument as an interpreted kernel takes it."""
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            return _Records(value, is_new)
        if value.dtype.char in _CAST_ON_READING:
            return _CastArray(value, is_new)
        return {1: _Vector, 2: _Table}.get(value.ndim, Array)(value, is_new)
    if isinstance(value, np.generic):
        return cast_to(value.dtype)(value)
    if isinstance(value, tuple):
        return _like(value, [for_kernel(member, is_new) for member in value])
    return value


def for_python(value: Any) -> Any:
    """A kernel's result as machine code would hand it over."""
    if isinstance(value, Array):
        return value.array
    if isinstance(value, tuple | list):
        return _like(value, [for_python(member) for member in value])
    if isinstance(value, int | float) and not isinstance(value, bool):
        return int(value) if isinstance(value, int) else float(value)
    return value


def on_plain_values(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of numpy's, which must change no argument and return no view, for a kernel."""

    def call(*arguments: Any, **named: Any) -> Any:
        named = {name: for_python(value) for name, value in named.items()}
        return for_kernel(function(*for_python(arguments), **named), is_new=True)

    return call


# A __getattr__ would do this too, but it slows the reading of every other attribute.
for _name in ("dtype", "ndim", "size"):
    setattr(Array, _name, property(attrgetter(f"array.{_name}")))
for _name in ("all", "any", "argmax", "argmin", "astype", "copy", "max", "min"):
    setattr(Array, _name, on_plain_values(getattr(np.ndarray, _name)))


def _like(original: Any, members: list[Any]) -> Any:
    return original._make(members) if hasattr(original, "_make") else type(original)(members)
