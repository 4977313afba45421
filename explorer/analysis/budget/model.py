"""A kind of pick under a rule: what the shared driver needs to know of one budget problem."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from explorer.analysis.budget.picks import PickKind, Picks
from explorer.analysis.centrality import betweenness, highest_first, pagerank
from explorer.control import Run, Status
from explorer.kernels.common.gain_cache import (
    EVALUATIONS,
    NO_VERTEX,
    REUSED,
    UNKNOWN,
    GainCache,
    Prices,
)
from explorer.rules import Rule
from explorer.rules.amounts import (
    ByVertex,
    as_given,
    decimal_scale,
    from_units,
    not_negative,
    vertex_column,
)


class Model:
    """Right for any rule and kind of pick, as it asks only for their definitions.

    A subclass makes one pair of them fast. Vertices are indices, and sets of them are masks. Gains
    are in whole units: heads, or what `amount` turns into the user's ``value``.
    """

    counts_picks: ClassVar[bool] = False
    """Whether a pick that changes sides adds to the gain, as an anchor of a truss does."""
    baselines: ClassVar[tuple[str, ...]] = ("hubs", "degree", "pagerank", "betweenness", "random")
    funnel: ClassVar[tuple[tuple[str, str], ...]] = ()
    """The key in ``stats`` and the caption of each stage of `GainCache.stage`, from stage 1."""

    def __init__(self, rule: Rule, kind: PickKind, value: ByVertex | None = None) -> None:
        self.rule, self.kind, self.graph, self.k = rule, kind, rule.graph, rule.k
        self.value = as_given(value)
        self.values: np.ndarray | None = None
        """What each vertex adds to the gain as a follower, as int64; None if each adds 1."""
        self._scale = 1.0
        if value is not None:
            self.values, self._scale = self._whole_values(value)

    @property
    def function(self) -> str:
        return self.kind.function(self.rule)

    @property
    def value_name(self) -> str | None:
        """What the gain is in, such as "revenue". None if it counts heads."""
        if self.value is None:
            return None
        return "value" if isinstance(self.value, Mapping) else str(self.value)

    def options(self) -> dict[str, Any]:
        """The arguments beside k that chose this model."""
        return self.rule.options() | ({} if self.value is None else {"value": self.value})

    # The definition.

    def inside(self, picks: Picks) -> np.ndarray:
        return self.kind.apply(self.rule, picks).inside

    @cached_property
    def before(self) -> np.ndarray:
        return self.inside(())

    def followers(self, picks: Picks, after: np.ndarray) -> np.ndarray:
        changed = after != self.before
        changed[self.kind.vertices(picks)] = False
        return changed

    def gain(self, picks: Picks, after: np.ndarray) -> int:
        changed = after != self.before if self.counts_picks else self.followers(picks, after)
        return self.worth(changed)

    def worth(self, vertices: np.ndarray) -> int:
        """What a mask, or a list of vertices, adds to the gain."""
        if self.values is not None:
            return int(self.values[vertices].sum())
        return int(np.count_nonzero(vertices)) if vertices.dtype == np.bool_ else len(vertices)

    def amount(self, units: int) -> Any:
        """A gain as the user reads it: an int, or a float if values have decimals."""
        return from_units(units, self._scale)

    def candidates(self) -> np.ndarray:
        return self.kind.candidates(self.rule, self.before)

    def why_nobody(self) -> str | None:
        """A clause that says why no picks at all can gain anything, if that is plain to see."""
        if why := self.kind.why_nobody(self.rule, self.before):
            return why
        if self.value is not None and not self.worth(self.could_follow()):
            return f"all who could have a {self.value_name} of 0"
        return None

    def could_follow(self) -> np.ndarray:
        return self.kind.could_follow(self.rule, self.before)

    # What a subclass makes fast.

    def start(self, run: Run) -> Rounds:
        """The state before the first pick."""
        return PlainRounds(self)

    def followers_by_step(self, picks: list[int]) -> list[np.ndarray]:
        """For each pick in turn, the vertices that begin to follow with it."""
        rounds = self.start(Run())
        return [rounds.commit(pick) for pick in picks]

    def baseline_order(self, baseline: str, problem: BudgetProblem, run: Run) -> np.ndarray:
        """A kind of pick with too many candidates to rank can draw just enough for the budget."""
        return self.ranking(baseline, problem.seed, run)

    def ranking(self, baseline: str, seed: int, run: Run) -> np.ndarray:
        """The picks in the order in which a baseline takes them. May raise `Stopped`."""
        if baseline == "random":
            return np.random.default_rng(seed).permutation(self.candidates())
        if baseline == "pagerank":
            scores = pagerank(self.graph, run)
        elif baseline == "betweenness":
            scores = betweenness(self.graph, seed, run)
        else:
            scores = self.graph.degrees()
        order = highest_first(scores)
        return order[self.before[order] != self.kind.grows]

    def _whole_values(self, value: ByVertex) -> tuple[np.ndarray, float]:
        column = vertex_column(self.graph, "value", value)
        if pd.api.types.is_bool_dtype(column):
            column = column.astype("Float64")
        numbers = not_negative(self.graph, "value", column)
        # A gain must be exact as a float, and greedy's bound adds one up for each neighbour.
        most = min(2**53, 2**62 // (int(self.graph.degrees().max(initial=0)) + 1))
        with np.errstate(over="ignore"):
            return decimal_scale(numbers, float(numbers.sum()), most)


class Rounds(ABC):
    """Who stays under a growing set of picks, updated in place from round to round."""

    @abstractmethod
    def best(self, prices: Prices, stop: np.ndarray) -> int:
        """Greedy's next pick, or `NO_VERTEX`. Meaningless if ``stop`` was raised meanwhile."""

    @abstractmethod
    def commit(self, pick: int, /) -> np.ndarray:
        """Take any pick not taken before; return the others that join or leave because of it."""

    def known_gain(self, pick: int) -> int:
        """What the pick that `best` just returned would add, or `UNKNOWN`."""
        return UNKNOWN

    def stats(self, model: Model) -> dict[str, Any]:
        """The work that `best` has done."""
        return {}


class CachedRounds(Rounds):
    """Rounds whose kernel keeps the gain of each vertex from one round to the next."""

    gain_cache: GainCache

    def known_gain(self, pick: int) -> int:
        return int(self.gain_cache.gain[pick])

    def stats(self, model: Model) -> dict[str, Any]:
        """How many distinct vertices passed each rule in at least one round."""
        stats = {
            key: int(np.count_nonzero(self.gain_cache.stage >= stage))
            for stage, (key, _) in enumerate(model.funnel, 1)
        }
        stats["evaluations"] = int(self.gain_cache.counters[EVALUATIONS])
        stats["reused"] = int(self.gain_cache.counters[REUSED])
        return stats


class PlainRounds(Rounds):
    """Greedy as defined, with no pruning: peel the whole graph for each candidate."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._picks: list[int] = []
        self._inside = model.before
        self._evaluated: set[int] = set()
        self._evaluations = 0

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        model = self._model
        gain_now = model.gain(self._picks, self._inside)
        candidates = np.setdiff1d(model.candidates(), self._picks)
        costs = model.kind.cost(candidates, prices.cost)
        best, best_ratio = NO_VERTEX, 0.0
        for pick, cost in zip(candidates.tolist(), costs.tolist(), strict=True):
            if cost > prices.left or stop[0]:
                continue
            self._evaluated.add(pick)
            self._evaluations += 1
            after = model.inside([*self._picks, pick])
            ratio = (model.gain([*self._picks, pick], after) - gain_now) / cost
            if ratio > best_ratio and len(self._moved(pick, after)):
                best, best_ratio = pick, ratio
        return best

    def commit(self, pick: int) -> np.ndarray:
        self._picks.append(pick)
        after = self._model.inside(self._picks)
        moved, self._inside = self._moved(pick, after), after
        return moved

    def stats(self, model: Model) -> dict[str, Any]:
        return {"evaluated": len(self._evaluated), "evaluations": self._evaluations}

    def _moved(self, pick: int, after: np.ndarray) -> np.ndarray:
        moved = after != self._inside
        moved[self._model.kind.vertices([pick])] = False
        return np.flatnonzero(moved)


@dataclass(frozen=True)
class BudgetProblem:
    """A checked request."""

    model: Model
    budget: float
    cost: np.ndarray
    """float64 for each vertex: above zero, and infinite for an excluded one."""
    seed: int
    parameters: dict[str, Any]
    """The arguments to repeat in a line of Python that asks this again."""

    def cost_of(self, picks: Picks) -> np.ndarray:
        return self.model.kind.cost(picks, self.cost)

    def prices(self, spent: float = 0.0) -> Prices:
        # Costs of 0.1 and 0.2 must fit a budget of 0.3, although their floats do not.
        return Prices(self.cost, self.budget - spent + min(self.budget * 1e-12, 1e-6))


@dataclass
class Answer:
    """What a method found. Gains are in the model's units."""

    picks: list[int]
    status: Status = "complete"
    stats: dict[str, Any] = field(default_factory=dict)
    upper_bound: int | None = None
    """No picks within the budget gain more than this, if the method proved any such thing."""
    trace: list[tuple[float, int]] = field(default_factory=list)
    """The seconds and the gain at each improvement, for a method that improves on greedy."""
    joined: list[np.ndarray] | None = None
    """What `Rounds.commit` returned for each pick, if the method has that at hand."""
