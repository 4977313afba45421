"""Cohesion Explorer: what holds a social network together?

Only the names in ``__all__`` are public; ``__init__.pyi`` lists them. Each is imported when first
used, so that ``import explorer`` loads neither numba, pandas, matplotlib nor any widget.
"""

__version__ = "0.2.0"


def _modules_by_name() -> dict[str, str]:
    import ast

    with open(f"{__path__[0]}/__init__.pyi", encoding="utf-8") as stub:
        statements = ast.parse(stub.read()).body
    return {
        alias.name: statement.module
        for statement in statements
        if isinstance(statement, ast.ImportFrom) and statement.module
        for alias in statement.names
    }


_MODULE_OF = _modules_by_name()
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    globals()[name] = getattr(__import__(_MODULE_OF[name], fromlist=[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
