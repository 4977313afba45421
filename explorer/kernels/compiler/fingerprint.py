"""Digests that change whenever a kernel's machine code would.

numba dates a cache entry by the function's own file alone, so an upgrade that changed only a helper
in another file would keep running the old helper. Here the digest follows the names that a
function's bytecode reads to the objects that they stand for. It therefore covers each helper,
constant and named tuple, however it was imported, and no comment or unrelated function.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"builtins", "llvmlite", "math", "numba", "numpy"}
"""Known by their names alone. The cache adds their versions."""


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def source_digest(kernel: Any) -> str:
    """A digest of a kernel's code and compile options, and of all that it reads or calls."""
    return digest(*_describe(kernel, (), []))


def describe_type(kind: Any) -> object:
    """A numba type in full. Its own name leaves out the fields of a named tuple."""
    if not hasattr(kind, "types"):
        return str(kind)
    named = _name_and_fields(kind.instance_class) if hasattr(kind, "instance_class") else ()
    return named, [describe_type(member) for member in kind.types]


def names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that some code reads."""
    return tuple(name for part in _with_inner(code) for name in part.co_names)


def _describe(value: Any, names: tuple[str, ...], seen: list[Any]) -> Iterator[object]:
    """``names`` are those that the reader of ``value`` uses, and so may look up in a module."""
    if isinstance(value, ModuleType):
        yield value.__name__
        if not _is_library(value.__name__):
            yield from _describe_named(vars(value), names, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, tuple):
        yield _name_and_fields(type(value)), len(value)
        for member in value:
            yield from _describe(member, names, seen)
    elif isinstance(value, type):
        yield _name_and_fields(value)
    elif any(value is earlier for earlier in seen):
        yield [value is earlier for earlier in seen].index(True)
    elif callable(value) and hasattr(value, "__wrapped__"):
        seen.append(value)
        yield getattr(value, "options", None) or getattr(value, "targetoptions", None)
        yield from _describe(value.__wrapped__, names, seen)
    elif isinstance(value, FunctionType):
        seen.append(value)
        yield value.__module__, value.__qualname__
        if not _is_library(value.__module__):
            yield from _describe_function(value, seen)
    else:
        yield repr(value)


def _describe_function(function: FunctionType, seen: list[Any]) -> Iterator[object]:
    names = names_in(function.__code__)
    for code in _with_inner(function.__code__):
        yield code.co_code, code.co_names, code.co_varnames
        for constant in code.co_consts:
            if isinstance(constant, frozenset):
                yield sorted(map(repr, constant))
            elif not isinstance(constant, CodeType):
                yield "" if constant is function.__doc__ else repr(constant)
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _describe((function.__defaults__, cells), names, seen)
    yield from _describe_named(function.__globals__, names, seen)


def _describe_named(
    space: dict[str, Any], names: tuple[str, ...], seen: list[Any]
) -> Iterator[object]:
    for name in names:
        if name in space:
            yield name
            yield from _describe(space[name], tuple(n for n in names if n != name), seen)


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)


def _name_and_fields(kind: type) -> tuple[object, ...]:
    defaults = getattr(kind, "_field_defaults", None)
    return kind.__module__, kind.__qualname__, getattr(kind, "_fields", None), defaults


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES
