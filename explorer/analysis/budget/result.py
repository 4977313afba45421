"""The result of anchoring or collapsing, on a core or a truss."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.control import Run
from explorer.analysis.result import Result
from explorer.words import counted, people


class BudgetResult(Result):
    """Some picks and who follows them.

    Attributes
    ----------
    picks : labels, in the order taken; those that work together stand side by side
    followers : sorted labels of those who stay, or leave, because of the picks; never a pick
    gain : the number of followers; an anchored truss also counts anchors from outside the truss
    size_before, size_after : vertices in the core or truss without and with the picks
    unspent : what is left of the budget
    upper_bound : a proved limit on the gain of any picks within the budget, or None
    optimal : whether the gain is proved to be the best possible
    """

    def __init__(self, question: BudgetProblem, answer: Answer) -> None:
        model = question.model
        stats = {"vertices": model.graph.n, **answer.stats}
        super().__init__(model.graph, model.function, question.parameters, answer.status, stats)
        self._question = question
        self._answer = answer
        self.gain_trace = answer.trace
        self.model = model
        self.pick_vertices = np.array(answer.picks, np.int32)
        # A search stopped before its first pick must not wait for the graph to be peeled.
        self.follower_vertices, self.gain = np.empty(0, np.int64), 0
        if answer.picks:
            self.follower_vertices = np.flatnonzero(
                model.followers(self.pick_vertices, self._after)
            )
            self.gain = model.gain(self.pick_vertices, self._after)

        self.picks = model.graph.names.of(self.pick_vertices)
        self.followers = model.graph.names.of(self.follower_vertices)
        self.unspent = max(
            round(question.budget - math.fsum(question.cost[self.pick_vertices]), 12), 0.0
        )
        self.upper_bound = answer.upper_bound
        self.optimal = answer.upper_bound is not None and answer.upper_bound <= self.gain

    @property
    def size_before(self) -> int:
        return int(np.count_nonzero(self.model.before))

    @property
    def size_after(self) -> int:
        return int(np.count_nonzero(self._after))

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each pick: its step from 1, cost, new followers, and the gain so far."""
        new_followers = np.array([len(joined) for joined in self._joined], np.int64)
        return pd.DataFrame(
            {
                "step": np.arange(1, len(self.picks) + 1),
                "pick": self.graph.names.values[self.pick_vertices],
                "cost": self._question.cost[self.pick_vertices],
                "new_followers": new_followers,
                "gain": np.cumsum(new_followers + self._own_gains()),
            }
        )

    def to_frame(self) -> pd.DataFrame:
        """The picks, then the followers, with the role of each and the step that brought it."""
        vertices = np.concatenate([self.pick_vertices, self.follower_vertices])
        role = "anchor" if self.model.action == "anchor" else "collapser"
        return pd.DataFrame(
            {
                "vertex": self.graph.names.values[vertices],
                "role": [role] * len(self.picks) + ["follower"] * len(self.followers),
                "step": np.concatenate(
                    [np.arange(1, len(self.picks) + 1), self._step_of[self.follower_vertices]]
                ),
            }
        )

    @cached_property
    def _joined(self) -> list[np.ndarray]:
        if self._answer.joined is not None:
            return self._answer.joined
        rounds = self.model.start(Run())
        return [rounds.commit(vertex) for vertex in self._answer.picks]

    @cached_property
    def _step_of(self) -> np.ndarray:
        """The step at which each vertex became a follower, or 0."""
        step_of = np.zeros(self.graph.n, np.int32)
        for step, joined in enumerate(self._joined, 1):
            step_of[joined] = step
        return step_of

    def _own_gains(self) -> np.ndarray:
        """What each pick adds to the gain, or takes from it, by becoming a pick."""
        was_follower = self._step_of[self.pick_vertices] > 0
        if self.model.counts_picks:
            return (~was_follower & ~self.model.before[self.pick_vertices]).astype(np.int64)
        return -was_follower.astype(np.int64)

    @cached_property
    def _after(self) -> np.ndarray:
        if self._answer.joined is None:
            return self.model.inside(self.pick_vertices)
        after = self.model.before.copy()
        after[np.concatenate([self.pick_vertices, *self._answer.joined])] = (
            self.model.action == "anchor"
        )
        return after

    def _funnel(self) -> list[tuple[str, int]]:
        """The caption and the count of each stage of pruning that the method went through."""
        stages = [("vertices", "All vertices"), *self.model.funnel]
        return [(caption, self.stats[key]) for key, caption in stages if key in self.stats]

    def key_figures(self) -> dict[str, Any]:
        names = ("gain", "size_before", "size_after", "unspent", "upper_bound", "optimal")
        return {name: getattr(self, name) for name in names}

    def _finding(self) -> str:
        if not self.picks:
            return self._why_no_picks()
        model, count = self.model, len(self.followers)
        who = "this person" if len(self.picks) == 1 else f"these {people(len(self.picks))}"
        where = f"the {model.k}-{model.structure}"
        others = f"{count:,} more" if count else "nobody else"
        if model.action == "anchor":
            sentence = f"Keeping {who} engaged keeps {others} in {where}."
        else:
            sentence = f"Losing {who} drives {others} out of {where}."
        if self.gain != count:
            outsiders = counted(self.gain - count, "anchor")
            sentence += f" With {outsiders} from outside it, the gain is {self.gain:,}."
        if self.optimal:
            return f"{sentence} That is the best possible."
        if self.parameters.get("method") == "exact" and self.upper_bound is not None:
            return f"{sentence} No choice of picks can gain more than {self.upper_bound:,}."
        if not count and (why := model.why_nobody()):
            return f"{sentence} Nobody can follow: {why}."
        if self._ran_out_of_candidates():
            return (
                f"{sentence} No single further pick brings anyone, so {self.unspent:,g} of the "
                "budget is unspent."
            )
        return sentence

    def _ran_out_of_candidates(self) -> bool:
        is_greedy = self.parameters.get("method", "greedy") in ("greedy", "naive")
        has_ended = self.status == "complete" and "evaluated" in self.stats
        return is_greedy and has_ended and self._question.cost.min() <= self.unspent

    def _why_no_picks(self) -> str:
        model, question = self.model, self._question
        if self.status != "complete":
            return "Nobody is picked yet."
        if why := model.why_nobody():
            return f"Nobody can follow: {why}."
        if question.budget == 0:
            return "Nobody is picked: the budget is 0."
        if np.isinf(question.cost).all():
            return "Nobody is picked: every vertex is excluded."
        if question.cost.min() > question.prices().left:
            return f"Nobody is picked: the cheapest pick costs {question.cost.min():g}."
        where = f"the {model.k}-{model.structure}"
        effect = (
            f"keeps anyone in {where}"
            if model.action == "anchor"
            else f"drives anyone out of {where}"
        )
        if self.optimal:
            return f"No choice of picks within the budget {effect}."
        if self._ran_out_of_candidates():
            return f"No single pick {effect}. Picks that work only together may still exist."
        return f"The method found no pick that {effect}."
