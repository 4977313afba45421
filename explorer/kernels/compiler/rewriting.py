"""Rewrites a kernel's source so that Python runs it as machine code would run, and faster.

Operators that can leave the range of an int64 wrap around. Sums are left alone, for speed: they
overflow only in a hash, which is to be kept in a uint64. A store to an array wraps by itself.
"""

import ast
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any

from explorer.kernels.compiler.scalars import as_int64, divide, invert, power

HELPERS: dict[str, Any] = {"<wrap>": as_int64, "<Div>": divide, "<Pow>": power, "<Invert>": invert}
"""The globals that rewritten code needs, under names that no kernel can have."""
_SMALL = 2**30 - 1
"""Python compares integers up to this without a call."""


def rewritten(code: CodeType) -> CodeType:
    definition = _definitions(code.co_filename)[code.co_name, code.co_firstlineno]
    module = ast.Module([_Rewriter(definition).visit(definition)], [])
    compiled = compile(ast.fix_missing_locations(module), code.co_filename, "exec")
    return next(part for part in compiled.co_consts if isinstance(part, CodeType))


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
    def __init__(self, definition: ast.FunctionDef) -> None:
        self._sequences = {
            ast.unparse(node.targets[0])
            for node in ast.walk(definition)
            if isinstance(node, ast.Assign) and isinstance(node.value, ast.List | ast.Tuple)
        }

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return _operation(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if not isinstance(node.target, ast.Name):
            return node
        value = _operation(ast.BinOp(_name(node.target.id), node.op, node.value))
        return ast.copy_location(ast.Assign([node.target], value), node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Invert):
            return ast.Call(_name("<Invert>"), [node.operand], [])
        is_negation = isinstance(node.op, ast.USub) and not isinstance(node.operand, ast.Constant)
        return _wrapped(node) if is_negation else node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        """The cast of an index, which is in most inner loops, needs no call."""
        self.generic_visit(node)
        match node.func:
            case ast.Attribute(ast.Name("np"), "uint32"):
                return ast.BinOp(node.args[0], ast.BitAnd(), ast.Constant(2**32 - 1))
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        """One cell is read through `Array.line` or ``grid``. A constant may be indexing a tuple."""
        is_sequence = isinstance(node.value, ast.Name) and node.value.id in self._sequences
        self.generic_visit(node)
        match node.slice:
            case ast.Tuple(parts) if not any(isinstance(part, ast.Slice) for part in parts):
                way = "grid"
            case ast.Tuple() | ast.Slice() | ast.Constant() | ast.UnaryOp():
                return node
            case _:
                way = "line"
        if isinstance(node.ctx, ast.Load) and not is_sequence:
            node.value = ast.Attribute(node.value, way, ast.Load())
        return node


def _operation(node: ast.BinOp) -> ast.expr:
    match node.op, node.right:
        case ast.Div() | ast.Pow(), _:
            return ast.Call(_name(f"<{type(node.op).__name__}>"), [node.left, node.right], [])
        # Of differences, only the like of ``bits - 1`` comes near the end of the range.
        case (ast.LShift() | ast.Mult(), _) | (ast.Sub(), ast.Constant()):
            return _wrapped(node)
    return node


def _wrapped(node: ast.expr) -> ast.expr:
    """``value if -_SMALL < (value := node) < _SMALL else as_int64(value)``"""
    stored, value = ast.NamedExpr(ast.Name("<value>", ast.Store()), node), _name("<value>")
    is_small = ast.Compare(ast.Constant(-_SMALL), [ast.Lt()] * 2, [stored, ast.Constant(_SMALL)])
    return ast.IfExp(is_small, value, ast.Call(_name("<wrap>"), [value], []))


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())
