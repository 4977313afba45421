"""Argument checks that the public functions share. No unchecked value reaches a kernel."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.graph import as_graph
from explorer.words import listed


def check_graph(graph: Any) -> Graph:
    """The graph, converted if it is one of networkx or igraph. Use what this returns."""
    return as_graph(graph)


def check_number(name: str, value: Any, least: float = 0, most: float = math.inf) -> float:
    """A finite number from ``least`` to ``most``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r:.60}.")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large. Use a number below 1e308.") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value}.")
    if not least <= number <= most:
        span = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
        raise InputError(f"{name} must be {span}, not {value}.")
    return number


def check_whole(name: str, value: Any, least: int = 0) -> int:
    """A whole number of at least ``least``. It may be huge: see `kernel_k`."""
    number = check_number(name, value, least)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value}.")
    return int(value) if isinstance(value, Integral) else int(number)


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r:.60}.")
    return bool(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {listed(choices)}, not {value!r:.60}.")
    return value


def kernel_k(graph: Graph, k: int) -> int:
    """A k that fits a kernel's integers and has the same answer, as nobody has n neighbours."""
    return min(k, graph.n + 3)
