"""The result of spending a budget, on any kind of pick under any rule."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.doubt.doubt import Doubt, about, condition
from explorer.analysis.doubt.stress import Trials, try_picks
from explorer.analysis.result import Result
from explorer.control import Run
from explorer.words import capitalised, counted, number

TRY_SEARCH = 'method="search" looks for picks that work only together.'


class BudgetResult(Result):
    """Some picks and who follows them.

    Attributes
    ----------
    picks : list of labels
        In the order taken. Those that work together stand side by side.
    followers : list of labels
        Those who stay, or leave, because of the picks, sorted. A picked vertex is never one.
    gain : number
        How many the followers are, or with ``value`` their summed value. An anchored truss also
        counts its anchors from outside the truss.
    expected_gain : float or None
        The mean gain under ``doubt``, in scenarios that the method did not see.
    size_before, size_after : int
        The vertices in the core or truss without and with the picks.
    steps : pandas.DataFrame
        A row for each pick, with its cost, its new followers and the gain so far.
    unspent : float
        What is left of the budget.
    upper_bound : number or None
        A proved limit on the gain of any picks within the budget.
    optimal : bool
        Whether the gain is proved to be the best possible.
    summary : str
        The answer in plain words.
    """

    def __init__(self, problem: BudgetProblem, answer: Answer) -> None:
        model = problem.model
        stats = {"vertices": model.graph.n, **answer.stats}
        super().__init__(model.graph, model.function, problem.parameters, answer.status, stats)
        self.problem, self.model = problem, model
        self._answer = answer
        self.gain_trace = [(seconds, model.amount(gain)) for seconds, gain in answer.trace]
        self.pick_ids = np.array(answer.picks, np.int64)
        self.pick_vertices = model.kind.vertices(self.pick_ids)
        # A search stopped before its first pick must not wait for the graph to be peeled.
        self.follower_vertices, self.gain_units = np.empty(0, np.int64), 0
        if answer.picks:
            self.follower_vertices = np.flatnonzero(model.followers(self.pick_ids, self.after))
            self.gain_units = model.worth(self.follower_vertices)
            if model.counts_picks:
                self.gain_units = model.gain(self.pick_ids, self.after)

        self.picks = model.kind.labels(model.graph, self.pick_ids)
        self.followers = model.graph.names.of(self.follower_vertices)
        self.gain = model.amount(self.gain_units)
        self.doubt: Doubt | None = problem.parameters.get("doubt")
        self.spent = math.fsum(problem.cost_of(self.pick_ids))
        self.unspent = max(round(problem.budget - self.spent, 12), 0.0)
        bound = answer.upper_bound if self.doubt is None else None
        self.upper_bound = None if bound is None else model.amount(bound)
        self.optimal = bound is not None and bound <= self.gain_units

    @cached_property
    def expected_gain(self) -> float | None:
        # It waits until it is read, so that it takes nothing from a time limit or a cancel.
        return None if self.doubt is None else self.stress(self.doubt, seed=self.problem.seed).mean

    @property
    def summary(self) -> str:
        if self.doubt is None or self.status == "cancelled" or not self.picks:
            return self.summary_as_given
        expected = about(self.expected_gain or 0)
        return f"{self.summary_as_given} {condition(self.doubt)}, expect about {expected}."

    @property
    def summary_as_given(self) -> str:
        """The summary without what to expect under doubt."""
        return super().summary

    def try_scenarios(self, doubt: Doubt, scenarios: np.ndarray, run: Run) -> Trials:
        return try_picks(self.model, self.pick_ids, doubt, scenarios, run)

    @property
    def size_before(self) -> int:
        return int(np.count_nonzero(self.model.before))

    @property
    def size_after(self) -> int:
        return int(np.count_nonzero(self.after))

    @property
    def follower_gain(self) -> Any:
        """The gain from followers alone, which is what methods and rules are compared by."""
        return self.model.amount(self.model.worth(self.follower_vertices))

    @property
    def follower_gains(self) -> np.ndarray:
        """`follower_gain` after each step."""
        return self._gains(counts_picks=False)

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each pick: its step from 1, cost, new followers, and the gain so far."""
        return pd.DataFrame(
            {
                "step": np.arange(1, len(self.picks) + 1),
                "pick": self.picks or self.graph.names.values[:0],
                "cost": self.problem.cost_of(self.pick_ids),
                "new_followers": np.array([len(joined) for joined in self.joined], np.int64),
                "gain": self._gains(self.model.counts_picks),
            }
        )

    def to_frame(self) -> pd.DataFrame:
        """The picks, then the followers, with the role of each and the step that brought it."""
        kind, followers = self.model.kind, self.follower_vertices
        names = kind.columns(self.graph, self.pick_ids)
        vertices = np.concatenate([names.pop("vertex"), self.graph.names.values[followers]])
        blanks = [None] * len(followers)
        return pd.DataFrame(
            {
                "vertex": vertices,
                **{name: pd.Series([*ends, *blanks], dtype=object) for name, ends in names.items()},
                "role": [kind.role] * len(self.picks) + ["follower"] * len(followers),
                "step": np.append(np.arange(1, len(self.picks) + 1), self.step_of[followers]),
            }
        )

    @cached_property
    def joined(self) -> list[np.ndarray]:
        """For each pick, the vertices that began to follow with it."""
        if self._answer.joined is not None or not self._answer.picks:
            return self._answer.joined or []
        return self.model.followers_by_step(self._answer.picks)

    @cached_property
    def step_of(self) -> np.ndarray:
        """The step at which each vertex became a follower, or 0."""
        step_of = np.zeros(self.graph.n, np.int32)
        for step, joined in enumerate(self.joined, 1):
            step_of[joined] = step
        return step_of

    @cached_property
    def after(self) -> np.ndarray:
        """The mask of those who stay under the picks."""
        if self._answer.joined is None:
            return self.model.inside(self.pick_ids)
        after = self.model.before.copy()
        after[np.concatenate([self.pick_vertices, *self._answer.joined])] = self.model.kind.grows
        return after

    def funnel(self) -> list[tuple[str, int]]:
        """The caption and the count of each stage of pruning that the method went through."""
        stages = [("vertices", f"All {self.graph.naming.many}"), *self.model.funnel]
        return [(caption, self.stats[key]) for key, caption in stages if key in self.stats]

    def key_figures(self) -> dict[str, Any]:
        names = ["gain", "size_before", "size_after", "unspent", "upper_bound", "optimal"]
        names += ["follower_gain"] * self.model.counts_picks
        names += ["expected_gain"] * (self.doubt is not None)
        return {name: getattr(self, name) for name in names}

    def _gains(self, counts_picks: bool) -> np.ndarray:
        model, gain, gains = self.model, 0, []
        for pick, joined in zip(self._answer.picks, self.joined, strict=True):
            own = model.kind.vertices([pick])
            # A follower that is picked later no longer counts as a follower.
            gain += model.worth(joined) - model.worth(own[self.step_of[own] > 0])
            if counts_picks:
                gain += model.worth(own[self.after[own] != model.before[own]])
            gains.append(model.amount(gain))
        return np.array(gains, type(self.gain))

    def _finding(self) -> str:
        parts = [self._effect(), self._verdict()] if self.picks else [self._why_no_picks()]
        return " ".join(filter(None, [*parts, self.model.rule.caveat()]))

    def _effect(self) -> str:
        model, count = self.model, len(self.followers)
        others = f"{count:,} more" if count else f"{self.graph.naming.nobody} else"
        if not model.kind.grows and not len(self.pick_vertices):
            others = self.graph.naming.count(count) if count else self.graph.naming.nobody
        sentence = f"{model.kind.phrase(self.graph, len(self.picks))} {self._moves(others)}"
        if model.value_name and count:
            sentence += f", worth {number(self.follower_gain)} in {model.value_name}"
        if self.gain == self.follower_gain:
            return f"{sentence}."
        outsiders = counted(int(np.count_nonzero(~model.before[self.pick_vertices])), "anchor")
        return f"{sentence}. With {outsiders} from outside it, the gain is {number(self.gain)}."

    def _moves(self, whom: str) -> str:
        where = f"the {self.model.rule.name}"
        if self.model.kind.grows:
            return f"keeps {whom} in {where}"
        return f"drives {whom} out of {where}"

    def _verdict(self) -> str:
        if self.optimal:
            return "That is the best possible."
        if self.parameters.get("method") == "exact" and self.upper_bound is not None:
            return f"No choice of picks can gain more than {number(self.upper_bound)}."
        if not self.followers and self.doubt is None and (why := self.model.why_nobody()):
            return f"{capitalised(self.graph.naming.nobody)} can follow: {why}."
        if self._ran_out_of_candidates():
            helps = (
                "gains anything" if self.model.value_name else f"brings {self.graph.naming.anyone}"
            )
            return (
                f"No single further pick {helps}, so {self.unspent:,g} of the "
                f"budget is unspent. {TRY_SEARCH}"
            )
        return ""

    def _ran_out_of_candidates(self) -> bool:
        is_greedy = self.parameters.get("method", "greedy") in ("greedy", "naive")
        has_ended = self.status == "complete" and "seconds" in self.stats
        is_greedy &= self.doubt is None
        return is_greedy and has_ended and self.problem.cost.min() <= self.unspent

    def _why_no_picks(self) -> str:
        model, problem = self.model, self.problem
        none = capitalised(model.kind.nothing(self.graph))
        if self.status != "complete":
            return f"{none} is picked yet."
        if why := model.why_nobody():
            return f"{capitalised(self.graph.naming.nobody)} can follow: {why}."
        if problem.budget == 0:
            return f"{none} is picked: the budget is 0."
        if np.isinf(problem.cost).all():
            return f"{none} is picked: {self.graph.naming.everyone} is excluded."
        if problem.cost.min() > problem.prices().left:
            return f"{none} is picked: the cheapest pick costs {problem.cost.min():g}."
        valued = f" with any {model.value_name}" if model.value_name else ""
        effect = self._moves(self.graph.naming.anyone + valued)
        if self.optimal:
            return f"No choice of picks within the budget {effect}."
        if self._ran_out_of_candidates():
            return f"No single pick {effect}. {TRY_SEARCH}"
        return f"The method found no pick that {effect}."
