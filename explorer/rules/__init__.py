"""Who stays. A `Rule` knows how to peel, how to bound what picks can do, and how to say it."""

from typing import Any

from explorer.checks import check_flag
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.kernels.core.peel import STAYS
from explorer.rules.rule import NOBODY, Peeled, Rule
from explorer.rules.threshold import Threshold
from explorer.rules.truss import Truss

__all__ = ["NOBODY", "STAYS", "Peeled", "Rule", "Threshold", "Truss", "rule_for"]


def rule_for(
    graph: Graph,
    k: Any,
    truss: bool = False,
    triangles: str | None = None,
    weighted: bool = False,
    mode: str = "all",
) -> Rule:
    """The rule that a user's arguments ask for. ``triangles`` implies a truss."""
    if not check_flag("truss", truss) and triangles is None:
        return Threshold(graph, k, weighted, mode)
    if check_flag("weighted", weighted) or mode != "all":
        raise InputError(
            "A truss counts triangles, so it cannot weigh ties or follow them one way.",
            in_python="Leave out weighted and mode. g.filter(min_weight=...) drops weak ties, "
            'and triangles="cycle" or "flow" counts direction.',
        )
    return Truss(graph, k, triangles)
