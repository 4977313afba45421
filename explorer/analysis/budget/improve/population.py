"""Where each walk starts, and how long it is.

Annealing alone sticks in local optima. So some walks of each round go on from the best outcomes of
the round before, and the others start from nothing. After an era of rounds all start afresh.
"""

import math

import numpy as np

from explorer.analysis.budget.improve.search_strategy import SearchStrategy, Task

_FRESH_WALKS = 3
_MOST_WORK = 25_000_000
"""In neighbours visited. A default search of such walks takes a couple of seconds."""
_LEAST_WORK = 100_000
_VISITS_PER_TIE_AND_PICK = 200
_LEAST_VISITS_PER_TIE = 10


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


class Population:
    def __init__(self, strategy: SearchStrategy) -> None:
        self._strategy = strategy
        self._leaders: list[list[int]] = []

    def start(self, task: Task) -> list[int]:
        """The picks to walk from: none for a fresh start."""
        walks = self._strategy.walks_per_round
        era, age = divmod(task.round, self._strategy.rounds)
        place = task.turn % walks
        # Every other era is blind to the best answer, which would soon take it over.
        if age == 0 or not self._leaders:
            return task.best if place == 0 and era % 2 == 0 else []
        return self._leaders[place] if place < walks - _FRESH_WALKS else []

    def select(self, found: list[list[int]]) -> None:
        self._leaders = sorted(found, key=self._strategy.gain, reverse=True)

    def work(self, task: Task, ties: int) -> int:
        """The same for most graphs, but less for a small one, and enough to cross a huge one."""
        needed = _VISITS_PER_TIE_AND_PICK * ties * self._strategy.most_picks
        work = max(min(needed, _MOST_WORK), _LEAST_WORK, _LEAST_VISITS_PER_TIE * ties)
        return int(work * task.effort)
