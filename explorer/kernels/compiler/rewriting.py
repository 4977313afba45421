"""Rewrites a kernel's source so that Python runs it as machine code would run, and faster.

Operators that can leave the range of an int64 wrap around. Sums are left alone, for speed: they
overflow only in a hash, which is to be kept in a uint64. Cells are read and written without
a call, and each loop polls.
"""

import ast
from functools import cache
from itertools import cycle
from pathlib import Path
from types import CodeType
from typing import Any

from explorer.kernels.compiler.arrays import this_thread
from explorer.kernels.compiler.scalars import as_int64, divide, invert, power

_TURNS_BETWEEN_POLLS = 2000
"""Of any loop, which makes about a millisecond."""
HELPERS: dict[str, Any] = {
    "wrap__": as_int64,
    "Div__": divide,
    "Pow__": power,
    "invert__": invert,
    "turns__": cycle(range(_TURNS_BETWEEN_POLLS - 1, -1, -1)),
    "thread__": this_thread,
}
"""The globals that rewritten code needs."""
_POLL = "if not next(turns__): thread__.poll()"
_STORE = """
try:
    array__.written[index__] = True
    array__.out[index__] = cell__
except (TypeError, ValueError, NotImplementedError, AttributeError):
    array__[index__] = cell__
"""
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

    def visit_For(self, node: ast.For | ast.While) -> ast.stmt:
        self.generic_visit(node)
        node.body.insert(0, _statement(_POLL, node))
        return node

    visit_While = visit_For

    def visit_Assign(self, node: ast.Assign) -> Any:
        self.generic_visit(node)
        match node.targets:
            case [ast.Subscript(array, index)] if _way(index):
                names = {"cell__": node.value, "array__": array, "index__": index}
                return [*_assignments(names, node), _statement(_STORE, node)]
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        self.generic_visit(node)
        match node.target:
            case ast.Name(name):
                value = _operation(ast.BinOp(_name(name), node.op, node.value))
                return _assignments({name: value}, node)
            case ast.Subscript(array, index) if way := _way(index):
                if ast.unparse(array) in self._sequences:
                    return node
                cells = ast.Attribute(_name("array__"), way, ast.Load())
                old = ast.Subscript(cells, _name("index__"), ast.Load())
                new = _operation(ast.BinOp(old, node.op, node.value))
                names = {"array__": array, "index__": index, "cell__": new}
                return [*_assignments(names, node), _statement(_STORE, node)]
        return node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Invert):
            return ast.Call(_name("invert__"), [node.operand], [])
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
        is_sequence = isinstance(node.value, ast.Name) and node.value.id in self._sequences
        match node.slice:
            case ast.Call(ast.Attribute(ast.Name("np"), "uint64"), [index]):
                node.slice = index
        way = _way(node.slice)
        self.generic_visit(node)
        if way and isinstance(node.ctx, ast.Load) and not is_sequence:
            node.value = ast.Attribute(node.value, way, ast.Load())
        return node


def _way(index: ast.expr) -> str | None:
    """Through what an `Array` has one cell read. A constant may be indexing a tuple or a record."""
    match index:
        case ast.Tuple(parts) if not any(isinstance(part, ast.Slice) for part in parts):
            return "grid"
        case ast.Tuple() | ast.Slice() | ast.Constant() | ast.UnaryOp():
            return None
    return "line"


def _operation(node: ast.BinOp) -> ast.expr:
    match node.op, node.right:
        case ast.Div() | ast.Pow(), _:
            return ast.Call(_name(f"{type(node.op).__name__}__"), [node.left, node.right], [])
        # Of differences, only the like of ``bits - 1`` comes near the end of the range.
        case (ast.LShift() | ast.Mult(), _) | (ast.Sub(), ast.Constant()):
            return _wrapped(node)
    return node


def _wrapped(node: ast.expr) -> ast.expr:
    """``value if -_SMALL < (value := node) < _SMALL else as_int64(value)``"""
    stored, value = ast.NamedExpr(ast.Name("value__", ast.Store()), node), _name("value__")
    is_small = ast.Compare(ast.Constant(-_SMALL), [ast.Lt()] * 2, [stored, ast.Constant(_SMALL)])
    return ast.IfExp(is_small, value, ast.Call(_name("wrap__"), [value], []))


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _assignments(values: dict[str, ast.expr], place: ast.stmt) -> list[ast.stmt]:
    return [
        ast.copy_location(ast.Assign([ast.Name(name, ast.Store())], value), place)
        for name, value in values.items()
    ]


def _statement(source: str, place: ast.stmt) -> ast.stmt:
    statement = ast.parse(source).body[0]
    for node in ast.walk(statement):
        ast.copy_location(node, place)
    return statement
