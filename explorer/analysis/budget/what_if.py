"""Picks that the user chose, the picks worth trying next, and rivals to compare an answer with."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from explorer.analysis.budget.greedy import baseline, greedy
from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS, Collapsers, PickKind
from explorer.analysis.budget.problems import model_for
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import ask
from explorer.analysis.budget.ties.functions import Pair, own_ties
from explorer.analysis.budget.ties.kinds import CUT_TIES, NEW_TIES, TieKind
from explorer.analysis.budget.ties.model import check_counts_ties
from explorer.analysis.cores import check_anchors_and_removed
from explorer.analysis.question import Question
from explorer.checks import check_graph
from explorer.control import Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.kernels.common.gain_cache import NO_VERTEX, UNKNOWN, Prices
from explorer.rules import Rule, rule_for
from explorer.rules.amounts import ByVertex
from explorer.rules.threshold import K

_SECONDS_FOR_TIPS = 1.0
"""Tips are an extra in a picture, which should not wait longer for them."""


def what_if(
    g: Graph,
    k: K,
    anchors: Iterable[Label] = (),
    removed: Iterable[Label] = (),
    truss: bool = False,
    *,
    triangles: str | None = None,
    weighted: bool = False,
    mode: str = "all",
    value: ByVertex | None = None,
    added: Iterable[Pair] | None = None,
    cut: Iterable[Pair] | None = None,
) -> BudgetResult:
    """Find who follows picks of your own: who stays if you keep some, or leaves if you lose some.

    Parameters
    ----------
    g : Graph
    k : number, str, mapping or pandas.Series
        The support that a vertex needs. A core also takes a k for each vertex, as in `k_core`.
    anchors : labels, optional
        Vertices that stay whatever their support.
    removed : labels, optional
        Vertices that are lost. If there are anchors too, the picks are the removed, and their
        followers are those who leave in spite of the anchors.
    truss : bool, default False
        Whether to ask about the k-truss, and not the k-core.
    triangles : {None, "cycle", "flow"}, default None
        Which triangles count in the truss of a directed graph, as in `k_truss`.
    weighted : bool, default False
        Whether support in a core is the sum of the ties' weights.
    mode : {"all", "in", "out"}, default "all"
        Which arcs support a vertex in the core of a directed graph.
    value : str, mapping or pandas.Series, optional
        A column of the vertex table, or numbers by label. The gain is then the followers' summed
        value, and not their number.
    added, cut : pairs of labels, optional
        Ties to add or to cut, instead of picked vertices, in a core that counts ties.

    Returns
    -------
    BudgetResult
        As from `anchored_core` or `collapsed_core`, with ``followers``, ``gain``, ``steps`` in the
        order of your picks, ``stress`` and ``show``.

    Raises
    ------
    InputError
        If a label is unknown, or both an anchor and removed; if a k or a value is missing,
        negative or no number; or if a truss is asked to use ``weighted`` or ``mode``; or if a tie
        to add is there already, or one to cut is not.

    See Also
    --------
    anchored_core, collapsed_core, vertex_scores, k_core

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> what_if(g, 2, anchors=[5]).followers, what_if(g, 2, removed=[1]).followers
    ([4], [2, 3])
    """
    g = check_graph(g)
    rule = rule_for(g, k, truss, triangles, weighted, mode)
    anchors, removed = _as_list(anchors), _as_list(removed)
    if added is not None or cut is not None:
        if anchors or removed or (added is not None and cut is not None):
            raise InputError("Try ties on their own: give one of added and cut, and no vertices.")
        kind, pairs = (CUT_TIES, cut) if added is None else (NEW_TIES, added)
        return _what_if_ties(rule, kind, _as_list(pairs), value)
    kept, gone = check_anchors_and_removed(g, anchors, removed)
    people: PickKind = ANCHORS
    if len(gone):
        people = Collapsers(kept) if len(kept) else COLLAPSERS
    picks = dict.fromkeys(g.names.vertex(label, "picks") for label in removed or anchors)
    return WhatIf(ask(model_for(rule, people, value), len(picks)), picks)


def _what_if_ties(rule: Rule, kind: TieKind, pairs: list[Any], value: Any) -> BudgetResult:
    check_counts_ties(rule)
    picks = own_ties(rule.graph, kind, pairs, kind.argument)
    return WhatIf(ask(model_for(rule, kind, value), len(picks)), picks)


def _as_list(labels: Any) -> list[Label]:
    if labels is None:
        return []
    return [labels] if isinstance(labels, str) or not isinstance(labels, Iterable) else [*labels]


class WhatIf(BudgetResult):
    """Who follows picks that no method chose. They may cost more than the budget."""

    def __init__(self, problem: BudgetProblem, picks: Iterable[int]) -> None:
        super().__init__(problem, Answer([int(pick) for pick in dict.fromkeys(picks)]))

    @property
    def question(self) -> Question:
        model = self.model
        picks = model.kind.by_hand(self.graph, self.pick_ids)
        return Question("what_if", k=model.k, **picks, **model.rule.switch, **model.options())

    def _finding(self) -> str:
        if not self.picks:
            size = f"the {self.model.rule.name} has {self.size_before:,}"
            naming = self.graph.naming
            nothing = self.model.kind.nothing(self.graph)
            return f"With {nothing} picked, {size} of the {naming.count(self.graph.n)}."
        if math.isinf(self.spent):
            return f"{super()._finding()} That takes a pick that was excluded."
        if self.problem.prices(self.spent).left < 0:
            over = self.spent - self.problem.budget
            return f"{super()._finding()} That is {over:,g} over the budget."
        return super()._finding()


def promising(result: BudgetResult, most: int, cancel: Any = None) -> dict[int, Any]:
    """The best single further vertices, whatever they cost, and what each would add to the gain.

    No two are neighbours, who would mostly bring the same followers. They are fewer if finding
    them takes long, or on ``cancel``.
    """
    model, run = result.model, Run(_SECONDS_FOR_TIPS, cancel=cancel)
    picks = result.pick_ids.tolist()
    gains: dict[int, Any] = {}

    def find() -> None:
        rounds = model.start(run)
        for pick in picks:
            if not run.stop[0]:
                rounds.commit(pick)
        cost = np.where(np.isinf(result.problem.cost), np.inf, 1.0)
        cost[picks] = np.inf
        indptr, indices = result.graph.csr
        while len(gains) < most and not run.stop[0]:
            best = int(rounds.best(Prices(cost, 1.0), run.stop))
            if best == NO_VERTEX or run.stop[0]:
                break
            if (gain := rounds.known_gain(best)) == UNKNOWN:
                gain = WhatIf(result.problem, [*picks, best]).gain_units - result.gain_units
            gains[best] = model.amount(gain)
            cost[best] = cost[indices[indptr[best] : indptr[best + 1]]] = np.inf

    if len(model.kind.vertices([0])):
        run.execute(find)
    return gains


def rival(result: BudgetResult, method: str, cancel: Any = None) -> BudgetResult:
    """The answer of greedy or of a baseline to the same question."""
    problem, run = result.problem, Run(cancel=cancel)
    if method == "greedy":
        return run.execute(lambda: BudgetResult(problem, greedy(problem, run)))
    return run.execute(lambda: BudgetResult(problem, baseline(method, problem, run)))
