"""Guesses for someone who has not chosen yet: which columns to compare, and at what k and r."""

import math
import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.analysis.communities.attributes import first_cells, holds_vectors, weights_in
from explorer.analysis.communities.cores import diverse_kr_cores
from explorer.analysis.communities.result import CommunitiesResult
from explorer.analysis.communities.similarity import (
    Euclidean,
    Haversine,
    Jaccard,
    Similarity,
    WeightedJaccard,
)
from explorer.analysis.cores import deepest_core
from explorer.graph import Graph

_LATITUDE = re.compile(r"(^|[^a-z])lat(itude)?($|[^a-z])")
_LONGITUDE = re.compile(r"(^|[^a-z])(lon|lng|long|longitude)($|[^a-z])")
_CELLS_TO_JUDGE = 2_000

_SHARES = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_KS = (10, 5, 3)
_ENOUGH_PEOPLE = 150
_SECONDS_PER_TRY, _SECONDS_PER_EDGE = 0.5, 3e-7


class Columns(NamedTuple):
    """The columns that each kind of similarity can use, the likeliest first."""

    numbers: list[Hashable]
    vectors: list[Hashable]
    keywords: list[Hashable]
    place: tuple[Hashable, Hashable] | None
    likeliest: Similarity | None


def usable_columns(graph: Graph) -> Columns:
    return graph.remember("usable columns", lambda: _judge(graph.table))


def _judge(table: pd.DataFrame) -> Columns:
    numbers, vectors = [], []
    keywords: dict[Hashable, Similarity] = {}
    categories: list[Hashable] = []
    for name, column in table.items():
        cells = first_cells(column, _CELLS_TO_JUDGE)
        if len(cells) < 2:
            continue
        if column.dtype.kind in "iuf":
            numbers += [name] if np.abs(column).max() <= 1e150 else []
            categories += [name] if len(set(cells)) <= math.sqrt(len(cells)) else []
        elif holds_vectors(column) and any(isinstance(value, float) for value in cells[0]):
            vectors.append(name)
        elif words := _shared_keywords(cells):
            if all(isinstance(cell, str | bool) for cell in cells) and _mostly_single(words):
                categories.insert(sum(other not in numbers for other in categories), name)
            else:
                keywords[name] = (WeightedJaccard if _are_weighted(words) else Jaccard)(name)

    place = _place(table, numbers)
    flat = [name for name in numbers if str(name).casefold() in ("x", "y", "z")]
    guesses = [
        *([Haversine(*place)] if place else []),
        *keywords.values(),
        *([Euclidean(*flat)] if len(flat) > 1 else []),
        *map(Euclidean, vectors),
        *map(Jaccard, categories),
        *map(Euclidean, numbers),
    ]
    return Columns(numbers, vectors, [*keywords, *categories], place, next(iter(guesses), None))


def _shared_keywords(cells: list[Any]) -> list[Any]:
    """The cells as mappings, or nothing if they are names, which hardly anyone shares."""
    try:
        words = [weights_in(cell) for cell in cells]
    except TypeError:
        return []
    distinct, held = len(set().union(*words)), sum(map(len, words))
    is_text = all(isinstance(cell, str) for cell in cells)
    return words if held and (not is_text or distinct <= 0.8 * held) else []


def _mostly_single(words: list[Any]) -> bool:
    return sum(len(cell) > 1 for cell in words) < len(words) / 10


def _are_weighted(words: list[Any]) -> bool:
    weights = [weight for cell in words for weight in cell.values()]
    are_numbers = all(isinstance(w, int | float | np.number) and w >= 0 for w in weights)
    return are_numbers and any(weight != 1 for weight in weights)


def _place(table: pd.DataFrame, numbers: list[Hashable]) -> tuple[Hashable, Hashable] | None:
    def named(pattern: re.Pattern[str], most: int) -> Iterable[Hashable]:
        for name in numbers:
            words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()
            if pattern.search(words) and table[name].abs().max() <= most:
                yield name

    return next(zip(named(_LATITUDE, 90), named(_LONGITUDE, 180), strict=False), None)


def rounded(r: float, sim: Similarity, digits: int = 3) -> float:
    """r to a few digits, moved only in the direction that keeps every similar pair similar."""
    if r == 0:
        return 0.0
    near = float(f"{r:.{digits}g}")
    if near == r or (near > r) == sim.is_distance:
        return near
    step = 10.0 ** (math.floor(math.log10(abs(r))) + 1 - digits)
    return float(f"{near + step if sim.is_distance else near - step:.{digits}g}")


def telling_setting(
    graph: Graph,
    sim: Similarity,
    pair_values: np.ndarray,
    l: int,
    k: int | None,
    r: float | None,
    cancel: Any,
) -> CommunitiesResult:
    """A result with something to see, for whichever of k and r is not given.

    It has the strictest r, and then the largest k, at which a few communities hold a fair number of
    people. If there is no such setting it is the one that came closest.
    """
    deepest = max(deepest_core(graph), 1)
    shares = (rounded(sim.r_at(pair_values, share), sim, 2) for share in _SHARES)
    rs = list(dict.fromkeys(shares)) if r is None else [r]
    usual = list(dict.fromkeys(min(tried, deepest) for tried in _KS))
    rounds = [[k]] if k is not None else [usual, [low for low in (2, 1) if low < usual[-1]]]
    enough = min(_ENOUGH_PEOPLE, graph.n / 4)

    seconds = _SECONDS_PER_TRY + _SECONDS_PER_EDGE * graph.m

    def merit(result: CommunitiesResult) -> float:
        figures = result.key_figures()
        patience = 1 if result.status == "complete" else 0.5
        return min(figures["covered"] / enough, 1) * min(figures["cores"] / 3, 1) * patience

    results = []
    for ks in rounds:
        for tried_r in rs:
            for tried_k in ks:
                result = diverse_kr_cores(
                    graph, tried_k, tried_r, sim, l, time_limit=seconds, cancel=cancel
                )
                results.append(result)
                if merit(result) == 1 or result.status == "cancelled":
                    return max(results, key=merit)
            if result.status != "complete" and result.found:
                break  # Looser thresholds are harder still.
        if max(map(merit, results)) >= 0.5:
            break
    return max(results, key=merit)
