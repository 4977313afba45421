"""Arrays as an interpreted kernel sees them.

They yield the numbers of `scalars`, wrap what is stored as machine code does, and check each index.
They write straight to the caller's memory, so the stop flag and other threads' work are seen, and
they note what each cell held before, so that a call can be taken back and made again, compiled.
"""

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from explorer.kernels.compiler.scalars import cast_to

_STORES_BETWEEN_POLLS = 1000
"""About a millisecond of work."""
_CAST_ON_READING = {np.dtype(np.uint64).char, np.dtype(np.ulonglong).char, "f"}
_READING_METHODS = {"all", "any", "argmax", "argmin", "astype", "copy", "max", "min"}

this_thread = threading.local()
"""``journal`` belongs to the call that the thread is interpreting."""


class Journal:
    """What one call has overwritten. ``poll`` is called now and then, and may raise to end it."""

    __slots__ = ("countdown", "overwritten", "poll")

    def __init__(self, poll: Callable[[], None]) -> None:
        self.poll = poll
        self.countdown = _STORES_BETWEEN_POLLS
        self.overwritten: list[tuple[Any, Any, Any]] = []

    def roll_back(self) -> None:
        for cells, index, value in reversed(self.overwritten):
            cells[index] = value


class Array:
    """A view of ``array``. One that the kernel made itself, ``is_new``, needs no rolling back."""

    __slots__ = ("array", "cells", "journal", "parts", "shape", "written")

    def __init__(self, array: np.ndarray, is_new: bool) -> None:
        self.array, self.shape = array, array.shape
        self.cells: Any = None if array.dtype.names else array.data
        self.journal: Journal = this_thread.journal
        self.written: set[Any] | None = None if is_new else set()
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
        journal, written = self.journal, self.written
        journal.countdown -= 1
        if not journal.countdown:
            journal.countdown = _STORES_BETWEEN_POLLS
            journal.poll()
        try:
            if written is not None and index not in written:
                # Unary plus refuses a slice of the memoryview, which would be no copy.
                journal.overwritten.append((self.cells, index, +self.cells[index]))
                written.add(index)
            self.cells[index] = value
        except (TypeError, ValueError, NotImplementedError):
            self._assign(index, value)

    def __getattr__(self, name: str) -> Any:
        if name in ("dtype", "ndim", "size"):
            return getattr(self.array, name)
        if name in _READING_METHODS or (name == "sum" and self.array.dtype.kind != "f"):
            return on_plain_values(getattr(self.array, name))
        raise AttributeError(f"An array's .{name} cannot be interpreted.")

    def fill(self, value: Any) -> None:
        self[:] = value

    def sort(self) -> None:
        self[:] = np.sort(self.array)

    def part(self, index: Any) -> Any:
        """A slice, row or field. The last two are kept, as they are asked for again and again."""
        is_kept = isinstance(index, int | str)
        if is_kept and index in self.parts:
            return self.parts[index]
        part = for_kernel(self.array[for_python(index)], self.written is None)
        if is_kept:
            self.parts[index] = part
        return part

    def _assign(self, index: Any, value: Any) -> None:
        """The slow way: to many cells, or of a value that must be cast first."""
        index, value = for_python(index), for_python(value)
        if isinstance(value, int | float):
            value = cast_to(self.array.dtype)(value)
        if self.written is not None:
            self.journal.overwritten.append((self.array, index, self.array[index].copy()))
        self.array[index] = value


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
        self.grid = self.cells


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


def _like(original: Any, members: list[Any]) -> Any:
    return original._make(members) if hasattr(original, "_make") else type(original)(members)
