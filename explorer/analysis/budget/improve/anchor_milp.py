"""The anchored k-core as an integer program on the residual graph.

After Kroger, Validi and Hicks, "Maximizing engagement in large-scale social networks". The columns
here are ``follows`` for each hopeful and then ``stays`` for each vertex, so that an anchor is one
who stays without following. That halves the matrix, and HiGHS finds tighter bounds with it.
"""

import math

import numpy as np
from scipy import sparse

from explorer.analysis.budget.improve.milp import Program
from explorer.analysis.budget.improve.reduction import adjacency
from explorer.kernels.common.csr import Csr
from explorer.kernels.core.search.residual import FOLLOWER, OUT, Residual

_STEPS_OF_COST = 10_000
"""Costs are rounded down to whole steps of the dearest, which loses no answer. As fractions, a sum
within the solver's tolerance of the budget could make it prove a bound that is false."""


def anchor_program(
    residual: Residual,
    cost: np.ndarray,
    limit: float,
    most_picks: int,
    role: np.ndarray,
    overspent: list[np.ndarray],
) -> Program:
    """``role`` is the start. No solution holds all the anchors of a set in ``overspent``."""
    candidate_followers, n = residual.candidate_followers, len(cost)
    follows = sparse.eye_array(n, candidate_followers, format="csr")
    is_anchor = sparse.hstack([-follows, sparse.eye_array(n)], format="csr")
    ties = adjacency(Csr(residual.indptr, residual.indices))[:candidate_followers]
    need = sparse.diags_array(residual.need[:candidate_followers].astype(np.float64))
    affordable = cost <= limit
    unit = cost[affordable].max()
    price = np.floor(np.where(affordable, cost, 0) / unit * _STEPS_OF_COST)
    budget = math.floor(min(limit / float(unit), n) * _STEPS_OF_COST + 1e-3)
    blocks = [
        (sparse.hstack([-need, ties]), 0.0),
        (is_anchor[:candidate_followers], 0.0),
        (-is_anchor[~affordable], 0.0),
        (-_row(price) @ is_anchor, -budget),
        (-_row(np.ones(n)) @ is_anchor, -most_picks),
        *((-_row(anchors) @ is_anchor, 1.0 - anchors.sum()) for anchors in overspent),
    ]
    matrix = sparse.vstack([block for block, _ in blocks], format="csr")
    return Program(
        np.append(np.ones(candidate_followers), np.zeros(n)),
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        np.concatenate([np.full(block.shape[0], least) for block, least in blocks]),
        np.append(role[:candidate_followers] == FOLLOWER, role != OUT).astype(np.float64),
    )


def anchors_of(residual: Residual, solution: np.ndarray) -> np.ndarray:
    anchors = solution[residual.candidate_followers :].copy()
    anchors[: residual.candidate_followers] &= ~solution[: residual.candidate_followers]
    return anchors


def _row(values: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array(values[np.newaxis].astype(np.float64))
