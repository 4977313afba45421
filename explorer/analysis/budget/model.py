"""What one of the four budget problems must supply to the shared driver."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal, Protocol

import numpy as np

from explorer.analysis.control import Run, Status
from explorer.graph import Graph
from explorer.kernels.common.gain_cache import GainCache, Prices

Picks = Sequence[int] | np.ndarray


class Rounds(Protocol):
    """The structure under a growing set of picks, updated in place from round to round."""

    gain_cache: GainCache

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        """Greedy's next pick, or `NO_VERTEX`. Meaningless if ``stop`` was raised meanwhile."""

    def commit(self, vertex: int) -> np.ndarray:
        """Pick any vertex not picked before; return the others that join or leave because of it."""


class Model(ABC):
    """One problem on one graph at one k. Vertices are indices, and sets of them are masks."""

    function: ClassVar[str]
    action: ClassVar[Literal["anchor", "collapse"]]
    structure: ClassVar[Literal["core", "truss"]]
    counts_picks: ClassVar[bool] = False
    """Whether a pick that changes sides adds to the gain, as an anchor of a truss does."""
    baselines: ClassVar[tuple[str, ...]] = ("degree", "random")
    funnel: ClassVar[tuple[tuple[str, str], ...]]
    """The key in ``stats`` and the caption of each stage of `GainCache.stage`, from stage 1."""

    def __init__(self, graph: Graph, k: int) -> None:
        self.graph = graph
        self.k = k

    @abstractmethod
    def inside(self, picks: Picks) -> np.ndarray:
        """Who is in the core or truss under these picks, peeled afresh from the definition."""

    @abstractmethod
    def start(self, run: Run) -> Rounds:
        """The state before the first pick."""

    @abstractmethod
    def eligible(self) -> np.ndarray:
        """Who could have any effect as a pick. The random baseline draws from these."""

    @abstractmethod
    def ranking(self, baseline: str, run: Run) -> np.ndarray:
        """The vertices in the order in which a baseline other than "random" takes them."""

    @abstractmethod
    def why_nobody(self) -> str | None:
        """A clause that says why no picks at all can bring a follower, if that is plain to see."""

    def options(self) -> dict[str, Any]:
        """The arguments beside k that chose this model."""
        return {}

    @cached_property
    def before(self) -> np.ndarray:
        return self.inside(())

    def followers(self, picks: Picks, after: np.ndarray) -> np.ndarray:
        changed = after != self.before
        changed[np.asarray(picks, np.int32)] = False
        return changed

    def gain(self, picks: Picks, after: np.ndarray) -> int:
        changed = after != self.before if self.counts_picks else self.followers(picks, after)
        return int(np.count_nonzero(changed))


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

    def prices(self, spent: float = 0.0) -> Prices:
        # Costs of 0.1 and 0.2 must fit a budget of 0.3, although their floats do not.
        return Prices(self.cost, self.budget - spent + min(self.budget * 1e-12, 1e-6))


@dataclass
class Answer:
    """What a method found."""

    picks: list[int]
    status: Status = "complete"
    stats: dict[str, Any] = field(default_factory=dict)
    upper_bound: int | None = None
    """No picks within the budget gain more than this, if the method proved any such thing."""
    trace: list[tuple[float, int]] = field(default_factory=list)
    """The seconds and the gain at each improvement, for a method that improves on greedy."""
    joined: list[np.ndarray] | None = None
    """What `Rounds.commit` returned for each pick, if the method has that at hand."""
