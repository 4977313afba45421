"""The result of a search for (k,r)-cores."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.analysis.communities.collectors import in_order
from explorer.analysis.communities.diverse import greedy_cover
from explorer.analysis.communities.similarity import Features, Haversine, Similarity
from explorer.analysis.cores import NOBODY, deepest_core, why_no_core
from explorer.analysis.result import Result
from explorer.control import Status
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.kernels.common.atomics import new_stop_flag
from explorer.rules.rule import weights_caveat

RAISE_THE_CAP = "Raise max_cores to go on."
_MOST_FEATURED, _MOST_ASKED_FOR = 7, 35


class CommunityProblem(NamedTuple):
    """Checked arguments. ``options`` are those that follow ``sim`` in the call."""

    function: str
    graph: Graph
    k: int
    r: float
    sim: Similarity
    options: dict[str, Any]

    @property
    def truss(self) -> bool:
        return "truss" in self.options

    @property
    def friends(self) -> int:
        """The neighbours that a member has at least."""
        return self.k - self.truss

    @property
    def noun(self) -> str:
        return "(k,r)-truss" if self.truss else "(k,r)-core"

    @property
    def tightness(self) -> str:
        """What holds for the ties of a community, in words."""
        naming = self.graph.naming
        if self.truss and self.k > 2:
            return f"{naming.everyone} is in the group's own {self.k}-truss"
        return f"{naming.everyone} has at least {naming.friends(self.friends)}"


class CommunitiesResult(Result):
    """Maximal (k,r)-cores.

    Attributes
    ----------
    cores : lists of sorted labels; the largest first, and equal sizes in the order of the lists
    covered : the sorted labels of those in at least one of the cores
    status : also "capped", if there are more cores than ``max_cores`` allows
    stats : "missing" counts the vertices with no value, and "at_zero" the places at (0, 0)
    """

    def __init__(
        self,
        problem: CommunityProblem,
        found: list[np.ndarray],
        status: Status,
        stats: dict[str, Any],
    ) -> None:
        function, graph, k, r, sim, options = problem
        super().__init__(graph, function, {"k": k, "r": r, "sim": sim, **options}, status, stats)
        self.problem = problem
        # Sorting and naming wait until they are asked for, so that a stopped search ends at once.
        self.found = found

    @cached_property
    def cores(self) -> list[list[Label]]:
        labels = np.empty(self.graph.n, object)
        labels[self.memberships > 0] = self.covered
        return [labels[core].tolist() for core in self.core_vertices]

    @cached_property
    def covered(self) -> list[Label]:
        return self.graph.names.of(np.flatnonzero(self.memberships))

    def to_frame(self) -> pd.DataFrame:
        """A row for each member of each core: the core's number from 1 and its size.

        ``shared`` marks a vertex that is in another of these cores too.
        """
        members = np.concatenate([NOBODY, *self.core_vertices])
        return pd.DataFrame(
            {
                "vertex": self.graph.names.values[members],
                "community": np.repeat(np.arange(1, len(self.sizes) + 1), self.sizes),
                "size": np.repeat(self.sizes, self.sizes),
                "shared": self.memberships[members] > 1,
            }
        )

    def groups(self) -> list[np.ndarray]:
        return self.found

    @cached_property
    def core_vertices(self) -> list[np.ndarray]:
        return in_order(self.found)

    @cached_property
    def featured(self) -> list[int]:
        """The places in `cores` of those to colour: all of a few, or else some that differ most."""
        cores = self.core_vertices
        if len(cores) <= max(_MOST_FEATURED, min(self.parameters.get("l", 0), _MOST_ASKED_FOR)):
            return list(range(len(cores)))
        different = set(map(id, greedy_cover(cores, _MOST_FEATURED, self.graph.n, new_stop_flag())))
        return [place for place, core in enumerate(cores) if id(core) in different]

    def holds_the_largest(self) -> bool:
        return self.status == "complete" and not self.stats.get("exchanges")

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.sort(np.array(list(map(len, self.found)), np.int64))[::-1]

    @cached_property
    def memberships(self) -> np.ndarray:
        """In how many of the cores each vertex is."""
        return np.bincount(np.concatenate([NOBODY, *self.found]), minlength=self.graph.n)

    def key_figures(self) -> dict[str, Any]:
        return {
            "cores": len(self.found),
            "largest": int(self.sizes.max(initial=0)),
            "covered": int(np.count_nonzero(self.memberships)),
        }

    def _finding(self) -> str:
        caveat = weights_caveat(self.graph, "A community")
        return " ".join(
            filter(None, [self.headline(), self._cap_note(), self.missing_note(), caveat])
        )

    def headline(self) -> str:
        function, _, _, r, sim, _ = self.problem
        rule = f"{self.problem.tightness} and all are {sim.in_words(r)}"
        if not self.found:
            if self.status != "complete":
                return "No community was found."
            return f"There is no community in which {rule}: {self._why_none()}."
        count, largest, covered = self.key_figures().values()
        count_of = self.graph.naming.count
        found = " found" * (self.status != "complete")
        if function == "maximum_kr_core":
            return f"The largest community{found} has {count_of(largest)}. Inside it, {rule}."
        if count == 1:
            return f"One community holds {count_of(covered)}. Inside it, {rule}."
        subject = {
            "kr_cores": f"{count:,} communities",
            "top_kr_cores": f"The {count:,} largest communities{found}",
            "diverse_kr_cores": f"{count:,} diverse communities",
        }[function]
        return f"{subject} hold {count_of(covered)}. Inside each, {rule}."

    def _why_none(self) -> str:
        graph, k = self.graph, self.problem.friends
        if k > deepest_core(graph):
            return why_no_core(graph)
        looser = "a larger r" if self.problem.sim.is_distance else "a smaller r"
        friends = f"{graph.naming.friend}s"
        if self.stats["simcore"]:
            return f"some have enough {friends} like them, but no group is all alike. Try {looser}"
        if self.problem.truss:
            return f"too few triangles are that alike. Try {looser}{' or a smaller k' * (k > 1)}"
        return f"too few {friends} are that alike. Try {looser}{' or a smaller k' * (k > 1)}"

    def _cap_note(self) -> str:
        if self.status != "capped":
            return ""
        return (
            "There are more: the search ended at its cap, so these need not be the "
            f"{'largest' if self.function == 'kr_cores' else 'best'}. {RAISE_THE_CAP}"
        )

    def missing_note(self) -> str:
        sim = self.problem.sim
        missing, at_zero = self.stats.get("missing", 0), self.stats.get("at_zero", 0)
        is_place = isinstance(sim, Haversine)
        note, count_of = "", self.graph.naming.count
        if missing:
            what = "no known place" if is_place else "no value to compare"
            note = f"{count_of(missing)} with {what} {'is' if missing == 1 else 'are'} left out"
        if not (at_zero and isinstance(sim, Haversine)):
            return note and f"{note}."
        if sim.zero_is_missing:
            return f"{note}, counting {at_zero:,} at exactly (0, 0)."
        taken = f"Exactly (0, 0) is taken as the true place of {count_of(at_zero)}."
        return f"{note}. {taken}" if note else taken


def facts_about(features: Features) -> dict[str, int]:
    missing = len(features.known) - int(np.count_nonzero(features.known))
    return {"missing": missing, **({"at_zero": features.at_zero} if features.at_zero else {})}
