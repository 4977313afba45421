"""Runs a kernel's source as plain Python, with the answer that its machine code would give.

A copy of the function is made in which a few operators, numpy and the other kernels are replaced
by stand-ins. What has no exact stand-in raises, and the caller then waits for the compiler.
"""

import ast
import math
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from explorer.kernels.compiler.arrays import (
    Journal,
    for_kernel,
    for_python,
    on_plain_values,
    this_thread,
)
from explorer.kernels.compiler.scalars import OPERATORS, cast_to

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
    """Call ``kernel``. If it or ``poll`` raises, the arguments are left as they were."""
    journal = this_thread.journal = Journal(poll)
    try:
        named = {name: for_kernel(value) for name, value in named.items()}
        return for_python(_stand_in(kernel, ())(*for_kernel(arguments), **named))
    except BaseException:
        journal.roll_back()
        raise
    finally:
        journal.overwritten.clear()
        del this_thread.journal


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
            definition = _definitions(code.co_filename)[function.__name__, code.co_firstlineno]
            module = ast.Module([_Rewriter().visit(definition)], [])
            compiled = compile(ast.fix_missing_locations(module), code.co_filename, "exec")
            body = next(part for part in compiled.co_consts if isinstance(part, type(code)))
            names = tuple({node.id for node in ast.walk(module) if isinstance(node, ast.Name)})
            space = {f"<{kind.__name__}>": operator for kind, operator in OPERATORS.items()}
            for name in function.__globals__.keys() & names:
                space[name] = _stand_in(function.__globals__[name], code.co_names)
            _copies[function] = FunctionType(body, space, None, for_kernel(function.__defaults__))
        return _copies[function]


@cache
def _definitions(path: str) -> dict[tuple[str, int], ast.FunctionDef]:
    """The functions of a file by name and first line, without decorators."""
    found = {}
    for node in ast.parse(Path(path).read_bytes()).body:
        if isinstance(node, ast.FunctionDef):
            first = node.decorator_list[0] if node.decorator_list else node
            found[node.name, first.lineno] = node
            node.decorator_list = []
    return found


class _Rewriter(ast.NodeTransformer):
    """Turns each of the `OPERATORS` into a call. A store to an array wraps by itself."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return self._call(node, node.left, node.right) or node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return self._call(node, node.operand) or node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.target, ast.Name):
            call = self._call(node, ast.Name(node.target.id, ast.Load()), node.value)
            if call:
                return ast.copy_location(ast.Assign([node.target], call), node)
        return node

    def _call(self, node: Any, *operands: ast.expr) -> ast.Call | None:
        if type(node.op) not in OPERATORS:
            return None
        name = ast.Name(f"<{type(node.op).__name__}>", ast.Load())
        return ast.copy_location(ast.Call(name, list(operands), []), node)
