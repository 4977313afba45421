"""The best ties to add, as an integer program.

A variable for each outsider says that it joins. A joiner needs enough friends among the core, the
other joiners and its new ties. Among a few outsiders each allowed pair has a variable, and so has
each tie into the core, which makes the program exact. Among more, pairs are never listed: each
outsider buys single friends, at half a tie each. That bounds the gain, and proves it wherever the
friends that were bought can be paired up.
"""

import math
from itertools import combinations

import numpy as np
from scipy import sparse

from explorer.analysis.budget.improve.milp import Milp, maximise
from explorer.analysis.budget.improve.search_strategy import Findings
from explorer.analysis.budget.ties.kinds import pick_of
from explorer.analysis.budget.ties.model import TieStrategy, part_of
from explorer.analysis.budget.ties.pairing import Pairing

MOST_TO_PAIR = 120
"""Outsiders. Their pairs are then a few thousand variables."""
_MOST_ENTRIES = 300_000
"""HiGHS does not finish the first relaxation of a larger program within the usual time limit."""


def prove_joiners(
    strategy: TieStrategy, pairing: Pairing, outsiders: np.ndarray, findings: Findings
) -> None:
    model, budget, count = strategy.model, strategy.most_picks, len(outsiders)
    csr, _ = part_of(model.graph.csr, outsiders)
    lacks = (model.rule.need - model.friends_inside)[outsiders]
    is_exact, may_pick = count <= MOST_TO_PAIR, strategy.allowed[outsiders]
    most_bought = np.minimum(lacks, budget) * may_pick
    if len(csr.indices) + int(most_bought.sum()) > _MOST_ENTRIES:
        return
    pairs, hosts = np.empty((0, 2), np.int64), []
    if is_exact:
        free, vertex = np.flatnonzero(may_pick).tolist(), outsiders.tolist()
        allowed = [
            (i, j) for i, j in combinations(free, 2) if pairing.may_tie(vertex[i], vertex[j])
        ]
        pairs = np.array(allowed, np.int64).reshape(-1, 2)
        hosts = [
            pairing.partners(v, model.before, int(most))
            for v, most in zip(vertex, most_bought, strict=True)
        ]
        most_bought = np.array([len(some) for some in hosts], np.int64)
    buyers = np.repeat(np.arange(count), most_bought)

    friends = sparse.csr_array((np.ones(len(csr.indices)), csr.indices, csr.indptr), (count, count))
    first, second, bought = (_one_hot(column, count) for column in (*pairs.T, buyers))
    each_pair = -sparse.eye_array(len(pairs)) if len(pairs) else sparse.csr_array((0, 0))
    rows = sparse.block_array(
        [
            [friends - sparse.diags_array(lacks.astype(float)), (first + second).T, bought.T],
            [first, each_pair, None],
            [second, each_pair, None],
            [None, sparse.csr_array(-np.ones((1, len(pairs)))), -np.ones((1, len(buyers)))],
        ],
        format="csr",
    )
    least = np.append(np.zeros(rows.shape[0] - 1), -budget * (1 if is_exact else 2))
    objective = np.zeros(rows.shape[1])
    objective[:count] = 1 if model.values is None else model.values[outsiders]

    def picks_of(solution: np.ndarray) -> list[int] | None:
        joins, is_tied, is_bought = np.split(solution, [count, count + len(pairs)])
        if is_exact:
            ends = np.column_stack([outsiders[buyers], np.concatenate(hosts)])[is_bought]
            ends = np.concatenate([outsiders[pairs[is_tied]], ends]).astype(np.int64)
        else:
            inside, short = model.before.copy(), (lacks - friends @ joins).astype(int) * joins
            inside[outsiders[joins]] = True
            lacking = zip(outsiders[short > 0].tolist(), short[short > 0].tolist(), strict=True)
            if not (ties := pairing.ties_for(dict(lacking), inside)):
                return None
            ends = np.array(ties)
        return pick_of(ends[:, 0], ends[:, 1], model.graph.n).tolist()

    def listen(bound: float, solution: np.ndarray | None) -> None:
        if solution is not None and (picks := picks_of(solution)):
            findings.offer(picks)
        if math.isfinite(bound):
            findings.tighten(math.floor(bound + 1e-6 * max(abs(bound), 1) ** 0.5))
        findings.tell()

    start = np.zeros(len(objective))
    indptr, indices = rows.indptr.astype(np.int32), rows.indices.astype(np.int32)
    maximise(
        Milp(objective, indptr, indices, rows.data, least, start),
        listen,
        lambda: bool(strategy.run.stop[0]) or findings.gain >= findings.upper_bound,
    )


def _one_hot(columns: np.ndarray, width: int) -> sparse.csr_array:
    rows = np.arange(len(columns))
    return sparse.csr_array((np.ones(len(columns)), (rows, columns)), (len(columns), width))
