"""A set of picks with its mean gain over some scenarios, and the steps that change it."""

from collections.abc import Sequence

import numpy as np

from explorer.analysis.control import Stopped
from explorer.analysis.doubt.reduction import Reduced
from explorer.kernels.doubt import sample as kernels
from explorer.kernels.doubt.cascades import WORK, new_log

_FIRST_HEAT = 16
"""A race weighs all runners in this many scenarios, then the best third in twice as many more."""
_MEMORY = 8
"""In a race, what a vertex gained when it was last weighed counts as this many scenarios."""
_PEELS_BETWEEN_ORDERS = 12
"""The work between two fresh peels, in peels. Joins get slower as the order wears out."""
_WORK_PER_STEP = 30_000
"""What a step costs in Python, in slots visited."""
NOISE = 1e-9
"""Gains that differ by less than this share of a typical value are equal."""


class Selection:
    """Vertices are those of `Reduced`. Any step raises `Stopped` once ``stop`` is up.

    ``promise`` is what each vertex would add as a pick, as far as is known. It is updated only
    for those who are weighed, so what earlier steps found is reused.
    """

    def __init__(
        self,
        reduced: Reduced,
        rows: slice,
        cost: np.ndarray,
        limit: float,
        promise: np.ndarray,
        rng: np.random.Generator,
        stop: np.ndarray,
    ) -> None:
        whole = reduced.sample
        copies = (part[rows].copy() for part in whole[:4])
        self._sample = kernels.Sample(*copies, whole.picked.copy(), *whole[5:])
        self._ties, self._margins, self._stop = reduced.ties, reduced.margins, stop
        self._log = new_log(self._ties)
        self._size = len(self._sample.scenarios)
        self._ordered_at = 0
        self._degree = np.maximum(np.diff(self._ties.indptr), 1)
        self._stirred = np.zeros(len(cost))
        self.noise = NOISE * float(np.abs(whole.value).max(initial=0))
        self.cost, self.limit, self.promise, self.rng = cost, limit, promise.copy(), rng
        self.picks: list[int] = []
        self.gain = 0.0

    @property
    def work(self) -> int:
        return int(self._log.totals[WORK])

    @property
    def left(self) -> float:
        """What is left of the budget; negative when it is overspent."""
        return self.limit - sum(self.cost[self.picks].tolist())

    def is_open(self, most: float) -> np.ndarray:
        """Who is not picked, and costs at most so much."""
        return (self.cost <= most) & ~self._sample.picked

    def flip(self, vertices: Sequence[int]) -> None:
        """Pick those of the distinct ``vertices`` that are not picked, and release the others."""
        self._stirred[:] = 0
        flipped = np.array(vertices, np.int32)
        gains = self._gains(flipped, np.arange(self._size), self._stirred)
        self.gain += float(gains.sum()) / self._size
        self._sample.picked[flipped] ^= True
        self.picks = [v for v in dict.fromkeys([*self.picks, *vertices]) if self._sample.picked[v]]
        peel = self._size * (len(self._ties.indices) + len(self.cost))
        if self.work - self._ordered_at > _PEELS_BETWEEN_ORDERS * peel:
            self.reorder()

    def reorder(self) -> None:
        kernels.reorder(self._ties, self._sample, self._log, self._margins, self._stop)
        self._ordered_at = self.work

    def become(self, picks: Sequence[int]) -> None:
        picked, wanted = self._sample.picked, set(picks)
        added = [v for v in picks if not picked[v]]
        self.flip(added + [v for v in self.picks if v not in wanted])
        self.picks = list(picks)

    def race(self, runners: np.ndarray, finalists: int) -> tuple[int, float]:
        """The runner whose flip gains most for its cost, and that gain, by successive halving.

        The runners are all picked, or all not. At least ``finalists`` run in every scenario.
        """
        sign = -1.0 if self._sample.picked[runners[0]] else 1.0
        rows, done = self.rng.permutation(self._size), 0
        remembered, gains = sign * _MEMORY * self.promise[runners], np.zeros(len(runners))
        while done < self._size:
            end = self._size if len(runners) <= finalists else max(3 * done, _FIRST_HEAT)
            gains += self._gains(runners.astype(np.int32), rows[done:end], np.empty(0))
            done = min(end, self._size)
            self.promise[runners] = sign * (remembered + gains) / (_MEMORY + done)
            if done < self._size:
                ranks = np.argsort(-(remembered + gains) / self.cost[runners], kind="stable")
                on = np.sort(ranks[: max(len(runners) // 3, finalists)])
                runners, remembered, gains = runners[on], remembered[on], gains[on]
        winner = np.argmax(gains / self.cost[runners])
        return int(runners[winner]), float(gains[winner]) / self._size

    def nearness(self, vertices: Sequence[int], stirred: bool = True) -> np.ndarray:
        """How much each vertex supports the neighbours of ``vertices``, and those whom the last
        flip moved. Its gain as a pick is the likeliest to have changed."""
        source, beside = np.zeros(len(self.cost)), np.zeros(len(self.cost))
        source[list(vertices)] = 1
        kernels.spread(self._ties, source, beside)
        weight = beside / max(beside.max(), 1e-300) + stirred * 4 * self._stirred / self._size
        near = np.zeros(len(self.cost))
        kernels.spread(self._ties, weight / self._degree, near)
        self._log.totals[WORK] += int(self._degree[weight > 0].sum()) // 2 + 8 * len(near)
        return near

    def _gains(self, vertices: np.ndarray, rows: np.ndarray, stirred: np.ndarray) -> np.ndarray:
        gains, state = np.zeros(len(vertices)), (self._ties, self._sample, self._log)
        kernels.flip(*state, rows, vertices, gains, stirred, self._stop)
        self._log.totals[WORK] += _WORK_PER_STEP
        if self._stop[0]:
            raise Stopped
        return gains
