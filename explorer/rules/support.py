"""What each tie adds to a vertex's support: 1, its weight, or nothing against the flow."""

from typing import NamedTuple

import numpy as np

from explorer.checks import check_choice, check_flag
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.kernels.common.csr import INCOMING, OUTGOING, Csr, slot_rows
from explorer.kernels.core.peel import decompose
from explorer.kernels.core.support import COUNTED, MOST_SUPPORT, Weights, sum_rows
from explorer.kernels.core.weighted_numbers import weighted_core_numbers
from explorer.rules.amounts import decimal_scale
from explorer.words import counted, listed

MODES = ("all", "in", "out")
_OPPOSITE = {"in": "out", "out": "in"}
_ARC = {"in": INCOMING, "out": OUTGOING}


class Support(NamedTuple):
    weights: Weights
    full: np.ndarray
    """Each vertex's support in the whole graph. Its type is that of slack."""
    scale: float
    """The whole units in a weight of 1."""


def check_support(graph: Graph, weighted: bool, mode: str) -> tuple[bool, str]:
    if check_choice("mode", mode, MODES) != "all" and not graph.directed:
        raise InputError(
            f"Counting only {mode}-ties needs a directed graph, and this one is undirected.",
            in_python="Leave mode out, or load the graph with directed=True.",
            in_app="Load it again as directed.",
        )
    return check_flag("weighted", weighted), mode


def support_of(graph: Graph, weighted: bool, mode: str) -> Support:
    def compute() -> Support:
        if not weighted and mode == "all":
            return Support(COUNTED, graph.degrees(), 1.0)
        if weighted:
            gives, gets, scale = _whole_weights(graph, mode)
        else:
            assert graph.arcs is not None
            arcs = (graph.arcs & _ARC[way] > 0 for way in (_OPPOSITE[mode], mode))
            (gives, gets), scale = (has_arc.astype(np.int64) for has_arc in arcs), 1.0
        return _summed(graph.csr, gives, gets, scale)

    return graph.remember(("support", weighted, mode), compute)


def support_within(graph: Graph, support: Support, vertices: np.ndarray, part: Csr) -> Support:
    """The support along the ties of ``part``, whose vertex i is ``vertices[i]`` of the graph."""
    gives, gets, _ = support.weights
    if gives is None or gets is None:
        return Support(COUNTED, np.diff(part.indptr), support.scale)
    keys = slot_rows(graph.csr).astype(np.int64) * graph.n + graph.csr.indices
    wanted = vertices[slot_rows(part)].astype(np.int64) * graph.n + vertices[part.indices]
    slots = np.searchsorted(keys, wanted)
    return _summed(part, gives[slots], gets[slots], support.scale)


def _summed(csr: Csr, gives: np.ndarray, gets: np.ndarray, scale: float) -> Support:
    full, heaviest = np.empty((2, len(csr.indptr) - 1), np.int64)
    sum_rows(csr, gets, full, heaviest)
    return Support(Weights(gives, gets, heaviest), full, scale)


def core_numbers_of(graph: Graph, weighted: bool, mode: str) -> np.ndarray:
    """The largest k at which each vertex stays: floats if weighted, and else integers."""

    def compute() -> np.ndarray:
        weights, full, scale = support_of(graph, weighted, mode)
        assert weights.gives is not None
        numbers = weighted_core_numbers(graph.csr, weights.gives, full.copy())
        return _to_13_digits(numbers) / scale if weighted else numbers

    if not weighted and mode == "all":
        return onion_of(graph)[0]
    return graph.remember(("core numbers", weighted, mode), compute)


def onion_of(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The plain core number and the onion layer of each vertex."""
    return graph.remember("decomposition", lambda: decompose(graph.csr))


def _to_13_digits(units: np.ndarray) -> np.ndarray:
    """Make sums equal that differ only by rounded terms, such as 1 and three thirds."""
    if units.max(initial=0) < 10**13:
        return units
    step = 10 ** np.maximum(np.log10(units + 1.0).astype(np.int64) - 12, 0)
    return (units + step // 2) // step * step


def _whole_weights(graph: Graph, mode: str) -> tuple[np.ndarray, np.ndarray, float]:
    """What each slot gives and gets in whole units, and the units in a weight of 1."""
    _refuse_negative(graph)
    weights = graph.slot_weights(mode)
    largest_sum = float(weights.max(initial=0)) * int(graph.degrees().max(initial=0))
    gets, scale = decimal_scale(weights, largest_sum, MOST_SUPPORT)
    if mode == "all":
        return gets, gets, scale
    # The slots of a symmetric matrix, in the order of their columns, are the opposite slots.
    return gets[np.argsort(graph.csr.indices, kind="stable")], gets, scale


def _refuse_negative(graph: Graph) -> None:
    weights = graph.slot_weights("out")
    if weights.min(initial=0) >= 0:
        return
    is_negative = graph.tie_weights() < 0
    ends = (graph.names.of(end[is_negative]) for end in graph.ends(graph.directed))
    pairs = list(zip(*ends, strict=True))
    raise InputError(
        f"A weighted core cannot use negative weights, and {counted(len(pairs), 'tie')} "
        f"{'has' if len(pairs) == 1 else 'have'} one: {listed(pairs, 3)}.",
        in_python="Keep the others with g.filter(min_weight=0).",
        in_app='Set a least weight of 0 under "What counts as a tie".',
    )
