"""Short names for communities, from what their members share."""

from collections.abc import Iterable

import numpy as np

from explorer.analysis.communities.result import CommunitiesResult, CommunityProblem
from explorer.analysis.communities.similarity import Haversine
from explorer.analysis.communities.traits import shared_keywords
from explorer.graph.vertex_names import names_of
from explorer.views.columns import groups_in, likeliest_group, place_columns


def community_names(result: CommunitiesResult, places: Iterable[int]) -> dict[int, str]:
    """By place in the result. A name that a larger coloured community has gets its own number."""
    places, names = list(places), dict[int, str]()
    is_taken = np.zeros(result.graph.n, np.bool_)
    for place in dict.fromkeys([*result.featured, *places]):
        core = result.core_vertices[place]
        name = _shared(result.problem, core, is_taken)
        names[place] = f"{name}, no. {place + 1}" if name in names.values() else name
        is_taken[core] |= place in result.featured
    return {place: names[place] for place in places}


def _shared(problem: CommunityProblem, core: np.ndarray, is_taken: np.ndarray) -> str:
    """Keywords, a place, a range or a group; failing those, its own best connected member."""
    graph, sim = problem.graph, problem.sim
    features = sim.features(graph)
    columns = [likeliest_group(graph)]
    if features.keywords is not None:
        if words := [word for word, _ in shared_keywords(features.keywords, core)[:2]]:
            return f"{sim.columns[0]} " * words[0].isdigit() + " & ".join(words)
    elif isinstance(sim, Haversine):
        columns = place_columns(graph) or columns
    elif sim.is_distance and features.measure.values.shape[1] == len(sim.columns) == 1:
        low, high = np.quantile(features.measure.values[core], [0, 1])
        return f"{sim.columns[0]} {low:,.4g}" + f" to {high:,.4g}" * bool(high > low)

    hub = core[np.lexsort((-graph.degrees()[core], is_taken[core]))[0]]
    groups = [groups_in(graph, column) for column in columns if column is not None]
    for codes, values in groups:
        counts = np.bincount(codes[core] + 1, minlength=2)[1:]
        if 2 * counts.max() > len(core):
            return values[counts.argmax()]
    if isinstance(sim, Haversine) and place_columns(graph) and groups[0].codes[hub] >= 0:
        return f"Around {groups[0].names[groups[0].codes[hub]]}"
    return f"Around {names_of(graph, [hub])[0]}"
