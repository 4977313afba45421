"""A set of picks with its mean gain over some scenarios, and the steps that change it."""

from collections.abc import Sequence

import numpy as np

from explorer.analysis.doubt.reduction import Reduced
from explorer.control import Stopped
from explorer.kernels.doubt import sample as kernels
from explorer.kernels.doubt.cascades import WORK, new_log

_FIRST_STAGE = 4
"""A race weighs all runners in this many scenarios, then the best third in twice as many more, and
so on. For the same work, many runners and 4 gained more on Brightkite than fewer and 8."""
_MEMORY = 8
"""In a race, what a vertex gained when it was last weighed counts as this many scenarios. More
would protect a good runner from bad luck, and hide that a nearby pick has changed its gain."""
_PEELS_BETWEEN_ORDERS = 60
"""The work between two fresh peels, in peels. Joins get slower as the order wears, but so little
that more peels did not pay on Brightkite."""
_WORK_PER_CALL = 10_000
"""What a call of a kernel costs in Python, in slots visited."""
_STIRRED_WEIGHT = 4
"""In `Selection.nearness`, a vertex that moved in every scenario counts as this many neighbours."""


class Selection:
    """Vertices are those of `Reduced`. Any step raises `Stopped` once ``stop`` is up.

    ``promise`` is what each vertex would add as a pick, as far as is known. It is updated only
    for those who are weighed, so what earlier steps found is reused.
    """

    def __init__(
        self,
        reduced: Reduced,
        rows: np.ndarray,
        promise: np.ndarray,
        seed: Sequence[int],
        stop: np.ndarray,
    ) -> None:
        whole = reduced.sample
        self._sample = whole._replace(
            scenarios=whole.scenarios[rows],
            slack=whole.slack[rows],
            place=whole.place[rows],
            clock=whole.clock[rows],
            picked=whole.picked.copy(),
        )
        self._ties, self._margins, self._stop = reduced.ties, reduced.margins, stop
        self._log = new_log(self._ties)
        self._size = len(rows)
        self._ordered_at = 0
        self._degree = np.maximum(np.diff(self._ties.indptr), 1)
        self._stirred = np.zeros(len(reduced.cost))
        self.cost, self.limit = reduced.cost, reduced.limit
        self.promise = promise.copy()
        self.rng = np.random.default_rng(seed)
        self.picks: list[int] = []
        self._total = 0.0

    @property
    def gain(self) -> float:
        """The mean over the scenarios. Values are whole units, so equal gains compare equal."""
        return self._total / self._size

    @property
    def work(self) -> int:
        return int(self._log.totals[WORK])

    @property
    def left(self) -> float:
        """What is left of the budget; negative when it is overspent."""
        return self.limit - sum(self.cost[self.picks].tolist())

    def unpicked(self, most: float) -> np.ndarray:
        """A mask of those who are not picked and cost at most so much."""
        return (self.cost <= most) & ~self._sample.picked

    def flip(self, vertices: Sequence[int]) -> None:
        """Pick those of the distinct ``vertices`` that are not picked, and release the others."""
        self._stirred[:] = 0
        flipped, picked = np.array(vertices, np.int32), self._sample.picked
        self._total += float(self._gains(flipped, np.arange(self._size), self._stirred).sum())
        picked[flipped] ^= True
        self.picks = [v for v in dict.fromkeys([*self.picks, *vertices]) if picked[v]]
        peel = self._size * (len(self._ties.indices) + len(self.cost))
        if self.work - self._ordered_at > _PEELS_BETWEEN_ORDERS * peel:
            kernels.reorder(self._ties, self._sample, self._log, self._margins, self._stop)
            self._ordered_at = self.work

    def become(self, picks: Sequence[int]) -> None:
        added = [v for v in picks if not self._sample.picked[v]]
        self.flip(added + sorted(set(self.picks).difference(picks)))
        self.picks = list(picks)

    def race(self, runners: np.ndarray, finalists: int) -> tuple[int, float]:
        """The runner whose flip gains most for its cost, and that gain, by successive halving.

        The runners are all picked, or all not. At least ``finalists`` run in every scenario.
        """
        sign = -1.0 if self._sample.picked[runners[0]] else 1.0
        rows, done = self.rng.permutation(self._size), 0
        remembered, gains = sign * _MEMORY * self.promise[runners], np.zeros(len(runners))
        while done < self._size:
            end = self._size if len(runners) <= finalists else max(3 * done, _FIRST_STAGE)
            gains += self._gains(runners.astype(np.int32), rows[done:end], np.empty(0))
            done = min(end, self._size)
            self.promise[runners] = sign * (remembered + gains) / (_MEMORY + done)
            if done < self._size:
                ranks = np.argsort(-(remembered + gains) / self.cost[runners], kind="stable")
                on = np.sort(ranks[: max(len(runners) // 3, finalists)])
                runners, remembered, gains = runners[on], remembered[on], gains[on]
        winner = np.argmax(gains / self.cost[runners])
        return int(runners[winner]), float(gains[winner]) / self._size

    def nearness(self, vertices: Sequence[int], with_stirred: bool = False) -> np.ndarray:
        """How much each vertex supports the neighbours of ``vertices``, and if asked those whom the
        last flip moved. The nearest are the likeliest to work with them, or in their place."""
        source, beside, near = np.zeros((3, len(self.cost)))
        source[list(vertices)] = 1
        kernels.spread(self._ties, source, beside)
        weight = beside / max(beside.max(), 1)
        weight += with_stirred * _STIRRED_WEIGHT * self._stirred / self._size
        kernels.spread(self._ties, weight / self._degree, near)
        self._log.totals[WORK] += int(self._degree[weight > 0].sum()) // 2 + 8 * len(near)
        return near

    def _gains(self, vertices: np.ndarray, rows: np.ndarray, stirred: np.ndarray) -> np.ndarray:
        gains, state = np.zeros(len(vertices)), (self._ties, self._sample, self._log)
        kernels.flip(*state, rows, vertices, gains, stirred, self._stop)
        self._log.totals[WORK] += _WORK_PER_CALL
        if self._stop[0]:
            raise Stopped
        return gains
