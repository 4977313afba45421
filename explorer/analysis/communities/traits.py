"""What the members of a community have in common, and why someone is in none, in words."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from explorer.analysis.communities.attributes import Keywords
from explorer.analysis.communities.result import CommunityProblem
from explorer.analysis.communities.similarity import Haversine
from explorer.analysis.communities.suggest import usable_columns
from explorer.analysis.cores import core_array
from explorer.graph import Graph
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.communities.measures import Measure, pair_values
from explorer.words import counted

_MOST_TO_PAIR = 1_000
"""Of more members than this, the diameter is taken among those farthest from the middle."""
_MOST_KEYWORDS = 4
_MOST_COLUMNS = 3


def in_common(problem: CommunityProblem, core: np.ndarray) -> str:
    """Such as "around 51.5°N 0.1°W, 12.3 km across" or "jazz (all), folk (80%)"."""
    graph, sim = problem.graph, problem.sim
    features = sim.features(graph)
    measure = features.measure
    if features.keywords is not None:
        held = shared_keywords(features.keywords, core)
        shared = ", ".join(f"{name} ({_share(count, len(core))})" for name, count in held)
        return f"{sim.columns[0]} {shared}" if shared[:1].isdigit() else shared or "no keyword"
    if not sim.is_distance:
        return f"every two have a cosine of at least {_widest(measure, core):.3g}"
    about = "about " * (len(core) > _MOST_TO_PAIR)
    across = float(f"{_widest(measure, core):.3g}")
    if isinstance(sim, Haversine):
        return f"{_place(graph, measure, core)}, {about}{across:,g} km across"
    values = measure.values[core]
    columns = sim.columns if values.shape[1] == len(sim.columns) else ()
    spans = [
        f"{name} {low:,.4g}" + f" to {high:,.4g}" * bool(high > low)
        for name, low, high in zip(columns, values.min(axis=0), values.max(axis=0), strict=False)
    ]
    return ", ".join([*spans[:_MOST_COLUMNS], f"{about}{across:,g} across"])


def why_outside(problem: CommunityProblem, vertex: int) -> str:
    """Completes "So-and-so ..." for a vertex that is in none of a result's cores."""
    graph, k, r, sim = problem.graph, problem.friends, problem.r, problem.sim
    features = sim.features(graph)
    if not features.known[vertex]:
        return "has no value to compare, and so is similar to no one"
    indptr, indices = graph.csr
    friends = indices[indptr[vertex] : indptr[vertex + 1]]
    if len(friends) < k:
        return f"has {graph.naming.friends(len(friends))} and needs {k}"
    friends = friends[features.known[friends]]
    values = pair_values(features.measure, np.full_like(friends, vertex), friends, new_stop_flag())
    alike = int(np.count_nonzero(values <= r if sim.is_distance else values >= r))
    has = f"has {counted(alike, f'similar {graph.naming.friend}')}"
    if alike < k:
        return f"{has} and needs {k}"
    if core_array(graph)[vertex] < k:
        return f"{has}, but is outside the {k}-core"
    return f"{has}, but is in none of these communities"


def _widest(measure: Measure, core: np.ndarray) -> float:
    """The distance or similarity of the two members who are least alike."""
    points = measure.points[core]
    points = points - points.mean(axis=0)
    reach = np.sqrt((points**2).sum(axis=1))
    # The widest pair is no nearer than this one, which rules out all who are near the middle.
    known = np.sqrt(((points - points[reach.argmax()]) ** 2).sum(axis=1).max())
    rim = np.argsort(-reach)[: np.count_nonzero(reach + reach.max() >= known * (1 - 1e-9))]
    rim = rim[:_MOST_TO_PAIR]
    gaps = np.zeros((len(rim), len(rim)))
    for axis in points[rim].T:
        gaps += (axis[:, None] - axis) ** 2
    u, v = (core[rim[[end]]] for end in divmod(int(gaps.argmax()), len(rim)))
    return float(pair_values(measure, u, v, new_stop_flag())[0])


def _place(graph: Graph, measure: Measure, core: np.ndarray) -> str:
    x, y, z = measure.points[core].mean(axis=0)
    north, east = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    spot = f"{abs(north):.1f}°{'NS'[int(north < 0)]} {abs(east):.1f}°{'EW'[int(east < 0)]}"
    for name in usable_columns(graph).keywords:
        codes, values = _categories(graph, name)
        counts = np.bincount(codes[core] + 1)[1:]
        if len(counts) and 2 * counts.max() > len(core):
            share = _share(int(counts.max()), len(core))
            return f"{name} {values[counts.argmax()]} ({share}), around {spot}"
    return f"around {spot}"


def _categories(graph: Graph, name: Hashable) -> tuple[np.ndarray, list[str]]:
    """A column's text as codes, with -1 for any other cell."""

    def encode() -> tuple[np.ndarray, list[str]]:
        texts = [cell if isinstance(cell, str) else None for cell in graph.table[name].tolist()]
        codes, values = pd.factorize(np.array(texts, object))
        return codes, values.tolist()

    return graph.remember(("categories", name), encode)


def shared_keywords(keywords: Keywords, core: np.ndarray) -> list[tuple[str, int]]:
    """The few keywords that most members hold, each with the number who do."""
    starts = keywords.starts[core]
    counts = keywords.starts[core + 1] - starts
    slots = np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    ids, which, holders = np.unique(keywords.ids[slots], return_inverse=True, return_counts=True)
    weights = np.bincount(which, keywords.weights[slots])
    shared = np.flatnonzero(holders >= max(np.sort(holders)[-_MOST_KEYWORDS:][0], 2))
    ranked = sorted((-holders[i], -weights[i], str(keywords.names[ids[i]])) for i in shared)
    return [(name, -count) for count, _, name in ranked[:_MOST_KEYWORDS]]


def _share(part: int, whole: int) -> str:
    return "all" if part == whole else f"{100 * part // whole}%"
