"""The anchored k-core as a mixed-integer linear program on the residual graph.

After Kroger, Validi and Hicks, "Maximizing engagement in large-scale social networks". The columns
here are ``follows`` for each candidate follower and then ``stays`` for each vertex, so that an
anchor is one who stays without following. That halves the matrix, and HiGHS finds tighter bounds.

A sum within the solver's tolerance of a limit could make it prove a bound that is false. So costs
are rounded down to whole steps, and weights and values up. That loses no answer, and every bound
holds. A solution that owes something to the rounding is then cut off, for a new try.
"""

import math

import numpy as np
from scipy import sparse

from explorer.analysis.budget.improve.milp import Milp
from explorer.analysis.budget.improve.reduction import adjacency
from explorer.kernels.common.csr import Csr
from explorer.kernels.core.search.residual import FOLLOWER, OUT, Residual

_STEPS = 10_000
"""In the dearest cost, the largest value and each need. More would near the solver's tolerance."""
_SOLVER_ERROR = 1e-3


class AnchorMilp:
    """Each of ``most_picks`` that is left unused counts as a gain of ``spare_worth``."""

    def __init__(
        self, residual: Residual, cost: np.ndarray, limit: float, most_picks: int, spare_worth: int
    ) -> None:
        self._count = count = residual.candidate_followers
        n = len(cost)
        follows = sparse.eye_array(n, count, format="csr")
        self._is_anchor = is_anchor = sparse.hstack([-follows, sparse.eye_array(n)], format="csr")
        self._need = residual.need[:count]
        self._gets = adjacency(Csr(residual.indptr, residual.indices), residual.weights.gets)[
            :count
        ]

        values = np.ones(count, np.int64) if residual.values is None else residual.values[:count]
        common = max(int(np.gcd.reduce(values)), 1)
        self._gain_per_step = common * max(math.ceil(values.max() // common / _STEPS), 1)
        self._values = np.append(-(-values // self._gain_per_step), np.zeros(n))
        self._rounds_values = bool((values % self._gain_per_step).any())
        spare_steps = -(-spare_worth // self._gain_per_step)
        self._objective = self._values - spare_steps * is_anchor.sum(axis=0)
        self._steps_if_all_spare = spare_steps * most_picks

        affordable = cost <= limit
        unit = cost[affordable].max()
        price = np.floor(np.where(affordable, cost, 0) / unit * _STEPS)
        budget = math.floor(min(limit / float(unit), n) * _STEPS + 1e-3)
        self._blocks = [
            (self._support_rows(), 0.0),
            (is_anchor[:count], 0.0),
            (-is_anchor[~affordable], 0.0),
            (-_row(price) @ is_anchor, -budget),
            (-_row(np.ones(n)) @ is_anchor, -most_picks),
        ]
        self.cuts = 0

    def starting_from(self, role: np.ndarray) -> Milp:
        matrix = sparse.vstack([block for block, _ in self._blocks], format="csr")
        return Milp(
            self._objective,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            np.concatenate([np.full(block.shape[0], least) for block, least in self._blocks]),
            np.append(role[: self._count] == FOLLOWER, role != OUT).astype(np.float64),
        )

    def most_gain(self, bound: float) -> int:
        """The bound on the gain that follows from one on the objective."""
        steps = math.floor(bound + _SOLVER_ERROR) + self._steps_if_all_spare
        return steps * self._gain_per_step

    def anchors_of(self, solution: np.ndarray) -> np.ndarray:
        anchors = solution[self._count :].copy()
        anchors[: self._count] &= ~solution[: self._count]
        return anchors

    def cut_off(self, solution: np.ndarray, fits: bool) -> None:
        """Rule out a solution if rounding flatters it. Its anchors must have been offered."""
        follows, stays = solution[: self._count], solution[self._count :]
        unsupported = np.flatnonzero(follows & (self._gets @ stays < self._need))
        if not fits:
            anchors = self.anchors_of(solution)
            self._add_cut(-_row(anchors) @ self._is_anchor, 1.0 - anchors.sum())
        elif len(unsupported):
            # Each of these follows only with the help of a neighbour who is now out.
            helpers = (self._gets[unsupported] > 0).multiply(~stays).astype(np.float64)
            own = sparse.eye_array(self._count, format="csr")[unsupported]
            self._add_cut(sparse.hstack([-own, helpers], format="csr"), 0.0)
        elif self._rounds_values:
            # To gain more than these anchors do takes another follower of some value.
            others = (self._values > 0) & ~solution
            self._add_cut(_row(others), 1.0)

    def _add_cut(self, rows: sparse.csr_array, least: float) -> None:
        self._blocks.append((rows, least))
        self.cuts += 1

    def _support_rows(self) -> sparse.csr_array:
        """A follower gets its need from those who stay. No tie counts for more than that need."""
        gets, steps = self._gets, np.minimum(self._need, _STEPS).astype(np.float64)
        need = np.repeat(self._need, np.diff(gets.indptr))
        amounts = np.minimum(gets.data, need)
        rounded = np.where(need > _STEPS, np.ceil(amounts / need * _STEPS), amounts)
        ties = sparse.csr_array((rounded, gets.indices, gets.indptr), gets.shape, copy=True)
        ties.eliminate_zeros()
        return sparse.hstack([-sparse.diags_array(steps), ties], format="csr")


def _row(values: np.ndarray) -> sparse.csr_array:
    return sparse.csr_array(values[np.newaxis].astype(np.float64))
