"""A row for every vertex: how near it is to leaving, and how many would follow it."""

from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.core_models import AnchorRounds, CollapseRounds
from explorer.checks import check_graph
from explorer.control import Run, cancellable
from explorer.graph import Graph
from explorer.rules import Threshold
from explorer.rules.threshold import K


def vertex_scores(
    g: Graph, k: K, *, weighted: bool = False, mode: str = "all", cancel: Any = None
) -> pd.DataFrame:
    """Score every vertex: how near it is to leaving the k-core, and how many would follow it.

    The counts are exact. They equal those from peeling the graph once for each vertex.

    Parameters
    ----------
    g : Graph
    k : number, str, mapping or pandas.Series
        The support that a vertex needs: one number, or one for each vertex as in `k_core`.
    weighted : bool, default False
        Whether support is the sum of the ties' weights, and not their number.
    mode : {"all", "in", "out"}, default "all"
        Which arcs support a vertex in a directed graph.
    cancel : threading.Event, optional
        Once it is set, the work ends with `explorer.control.Stopped`.

    Returns
    -------
    pandas.DataFrame
        Indexed by label, with these columns and then those of the vertex table. One of those whose
        name is taken has " (original)" added to it.

        ``degree``
            The number of neighbours.
        ``core_number``
            As from `core_numbers`, with the same ``weighted`` and ``mode``.
        ``inside``
            Whether the vertex is in the core.
        ``spare``
            Its support from the core less its k. This is negative outside the core.
        ``followers_if_lost``
            How many others leave the core if it alone is removed; 0 outside the core.
        ``followers_if_anchored``
            How many others join the core if it alone is anchored; 0 inside the core.

    Raises
    ------
    InputError
        If a k is missing, negative or no number; if ``weighted`` and a weight is negative; or if
        ``mode`` asks for a direction that the graph does not have.

    See Also
    --------
    what_if, anchored_core, collapsed_core, core_numbers

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> vertex_scores(g, 2)[["spare", "followers_if_lost", "followers_if_anchored"]].values.tolist()
    [[0, 2, 0], [0, 2, 0], [0, 2, 0], [-1, 0, 0], [-2, 0, 1]]
    """
    rule = Threshold(check_graph(g), k, weighted, mode)
    columns = cancellable(lambda run: _scores(rule, run), cancel)
    table = rule.graph.nodes
    theirs = table.rename(columns={name: f"{name} (original)" for name in columns})
    return pd.concat([pd.DataFrame(columns, table.index, copy=False), theirs], axis=1)


def _scores(rule: Threshold, run: Run) -> dict[str, np.ndarray]:
    slack, depths = rule.slack(), rule.depths()
    inside = slack >= 0
    return {
        "degree": rule.graph.degrees().astype(np.int64),
        "core_number": depths.astype(np.result_type(depths, np.int64)),
        "inside": inside,
        "spare": rule.spare(slack),
        "followers_if_lost": CollapseRounds(rule, slack).all_gains(run.stop),
        "followers_if_anchored": AnchorRounds(rule, inside).all_gains(run.stop),
    }
