"""The k-core, SimCore and the (k,r)-core side by side, as in Table 5 of the paper."""

from typing import NamedTuple

import numpy as np

from explorer.analysis.communities.attributes import check_stop
from explorer.analysis.communities.result import CommunityProblem
from explorer.analysis.communities.similarity import some_pairs
from explorer.analysis.communities.space import Space
from explorer.analysis.cores import NOBODY
from explorer.checks import kernel_k
from explorer.control import Run
from explorer.kernels.communities.measures import pair_values
from explorer.kernels.communities.simcore import core_components

_MOST_PAIRS = 50_000
"""Enough to give a share to within half a percentage point."""


class Group(NamedTuple):
    """The largest connected group of a model, and the share of its pairs that are similar."""

    size: int
    alike: float


def looser_models(problem: CommunityProblem, run: Run) -> dict[str, Group]:
    """The k-core ignores attributes, and SimCore asks only friends to be similar.

    Raises `Stopped` if the run stops.
    """
    graph, k, r, sim = problem.graph, problem.friends, problem.r, problem.sim
    space = Space(graph, kernel_k(graph, k), r, sim, run)
    members, bounds = core_components(graph.csr, space.k, run.stop)
    check_stop(run.stop)
    largest = int(np.argmax(np.diff(bounds))) if len(members) else None
    groups = {
        "(k-1)-core" if problem.truss else "k-core": NOBODY
        if largest is None
        else members[bounds[largest] : bounds[largest + 1]],
        "SimCore": space.component(0) if len(space.sizes) else NOBODY,
    }
    return {name: Group(len(group), _alike(problem, group, run)) for name, group in groups.items()}


def _alike(problem: CommunityProblem, group: np.ndarray, run: Run) -> float:
    if not len(group):
        return 0.0
    sim, features = problem.sim, problem.sim.features(problem.graph)
    us, vs = (group[ends] for ends in some_pairs(len(group), _MOST_PAIRS, 0))
    known = features.known[us] & features.known[vs]
    values = pair_values(features.measure, us[known], vs[known], run.stop)
    check_stop(run.stop)
    similar = values <= problem.r if sim.is_distance else values >= problem.r
    return int(np.count_nonzero(similar)) / len(us)
