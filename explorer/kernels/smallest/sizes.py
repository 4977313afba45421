"""Is there a valid group of exactly s vertices? A search on bit sets, for s up to 2k+1.

In such a group two neighbours share at least 2k-s neighbours, and two others at least 2k-s+2: each
has k, and there are only s-2 vertices to find them among. So the group lies within two steps of a
query vertex, in a graph that these rules leave small. The search then applies the same count to
what is still lacking: with r places left, two vertices that lack a and b neighbours must share
a+b-r among the candidates.

Sizes are tried in order, so smaller groups are known not to exist and every place must be filled.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import popcount, trailing_zeros
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide

FOUND, REFUTED, UNFINISHED = -1, -2, -3
DEPTH, WORK, NODES = range(3)
"""The cells of `Rung.tally`."""


class Rung(NamedTuple):
    """The search for one size. Each matrix has a bit set in each row."""

    ties: np.ndarray
    chosen: np.ndarray
    """By depth, as is ``candidates``."""
    candidates: np.ndarray
    scratch: np.ndarray
    tally: np.ndarray


@inlined
def _bit(vertex: int) -> np.uint64:
    return np.uint64(1) << np.uint64(vertex & 63)


@inlined
def _common(first: np.ndarray, i: int, second: np.ndarray, j: int) -> int:
    count = 0
    for word in range(first.shape[1]):
        count += popcount(first[i, word] & second[j, word])
    return count


@kernel
def near_enough(csr: Csr, centre: int, shared: int, count: np.ndarray) -> np.ndarray:
    """``centre``, its neighbours that share ``shared`` with it, and others that share 2 more.

    ``count`` is scratch space, all zero between calls.
    """
    around = neighbours(csr, centre).copy()
    reached = [centre]
    while True:
        for v in around:
            for u in neighbours(csr, v):
                if not count[u] and u != centre:
                    reached.append(wide(u))
                count[u] += 1
        kept = 0
        for v in around:
            around[kept] = v
            kept += count[v] >= shared
        if 8 * kept >= 7 * len(around):  # Another pass would remove little.
            break
        around = around[:kept]
        while len(reached) > 1:
            count[reached.pop()] = 0
    near = np.empty(len(reached) + kept + 1, np.int32)  # The last write may be one too many.
    near[0], size = centre, 1
    count[centre] = 0
    for v in around[:kept]:
        near[size], count[v] = v, 0
        size += 1
    for u in reached:
        near[size] = u
        size += count[u] >= shared + 2
        count[u] = 0
    return near[:size]


@kernel
def tie_matrix(csr: Csr, vertices: np.ndarray, place: np.ndarray) -> np.ndarray:
    """The subgraph on ``vertices``. ``place`` is scratch space, all zero between calls."""
    ties = np.zeros((len(vertices), (len(vertices) + 63) >> 6), np.uint64)
    for i in range(len(vertices)):
        place[vertices[i]] = i + 1
    for i in range(len(vertices)):
        for u in neighbours(csr, vertices[i]):
            if place[u]:
                ties[i, (place[u] - 1) >> 6] |= _bit(wide(place[u] - 1))
    for v in vertices:
        place[v] = 0
    return ties


@borrowing
def prune_ties(ties: np.ndarray, query: np.ndarray, k: int, size: int, stop: np.ndarray) -> int:
    """Cut the ties that no group of this size can have, and return the words read."""
    work = 0
    changed = True
    while changed:
        changed = False
        for v in range(len(ties)):
            if stopped(stop):
                return work
            is_out = _common(ties, v, ties, v) < k
            for q in query:
                is_tied = ties[v, q >> 6] & _bit(wide(q)) != 0
                if q != v and _common(ties, v, ties, wide(q)) < 2 * k - size + 2 * (not is_tied):
                    is_out = True
            for word in range(0 if is_out else v >> 6, ties.shape[1]):
                bits = ties[v, word]
                while bits:
                    u = 64 * word + trailing_zeros(bits)
                    bits ^= _bit(u)
                    work += 4 + ties.shape[1]
                    if is_out or _common(ties, v, ties, u) < 2 * k - size:
                        ties[v, word] ^= _bit(u)
                        ties[u, v >> 6] ^= _bit(v)
                        changed = True
    return work


@borrowing
def _list_short(rung: Rung, k: int, places: int) -> int:
    """List the members that lack neighbours, and how many. -1 if one cannot get them."""
    ties, chosen, candidates, depth = rung.ties, rung.chosen, rung.candidates, rung.tally[DEPTH]
    short = 0
    for word in range(ties.shape[1]):
        bits = chosen[depth, word]
        while bits:
            v = 64 * word + trailing_zeros(bits)
            bits ^= _bit(v)
            lack = k - _common(ties, v, chosen, depth)
            if lack <= 0:
                continue
            if lack > places or lack > _common(ties, v, candidates, depth):
                return -1
            if lack == places:
                for other in range(ties.shape[1]):
                    candidates[depth, other] &= ties[v, other]
            rung.scratch[0, short], rung.scratch[1, short] = v, lack
            short += 1
    return short


@borrowing
def _drop_candidates(rung: Rung, k: int, places: int, short: int) -> int:
    """Drop those that cannot fill a place, and return how many; -1 if the rest are too weak.

    The best candidates for the places must together supply all that the members lack.
    """
    ties, chosen, candidates, depth = rung.ties, rung.chosen, rung.candidates, rung.tally[DEPTH]
    scratch, words = rung.scratch, ties.shape[1]
    unmet = 0
    for i in range(short):
        unmet += scratch[1, i]
        scratch[2, i + 1] = 0
    scratch[2, 0] = dropped = tried = 0
    for word in range(words):
        bits = candidates[depth, word]
        while bits:
            u = 64 * word + trailing_zeros(bits)
            bits ^= _bit(u)
            tried += 1
            lack = k - _common(ties, u, chosen, depth)
            fits = lack < places and lack <= _common(ties, u, candidates, depth)
            helps = i = 0
            while fits and i < short:
                v = scratch[0, i]
                is_tied = wide(ties[v, word] & _bit(u) != 0)
                helps += is_tied
                to_share = lack + scratch[1, i] - is_tied - (places - 1)
                if to_share > 0:
                    for other in range(words):
                        to_share -= popcount(
                            ties[u, other] & ties[v, other] & candidates[depth, other]
                        )
                    fits = to_share <= 0
                i += 1
            if fits:
                scratch[2, helps] += 1
            else:
                candidates[depth, word] ^= _bit(u)
                dropped += 1
    rung.tally[WORK] += 100 + tried * (2 + short) * (2 + words)
    for helps in range(short, -1, -1):
        taken = min(scratch[2, helps], places)
        unmet -= taken * helps
        places -= taken
    return -1 if unmet > 0 or places > 0 else dropped


@borrowing
def _branch(rung: Rung, k: int, places: int) -> int:
    """Narrow the candidates and return one to try, or `FOUND`, or `REFUTED`.

    It is the least connected neighbour of the member with the fewest to spare: taking it tends to
    fail at once, and leaving it out brings that member closer to failing.
    """
    dropped = 1
    while dropped:
        short = _list_short(rung, k, places)
        if short <= 0:
            return REFUTED if short else FOUND
        dropped = _drop_candidates(rung, k, places, short)
        if dropped < 0:
            return REFUTED
    ties, candidates, depth = rung.ties, rung.candidates, rung.tally[DEPTH]
    tightest, least = -1, len(ties)
    for i in range(short):
        spare = _common(ties, rung.scratch[0, i], candidates, depth) - rung.scratch[1, i]
        if spare < least:
            tightest, least = rung.scratch[0, i], spare
    if least < 0:
        return REFUTED
    best, least = -1, 2**62
    for word in range(ties.shape[1]):
        bits = candidates[depth, word] & ties[tightest, word]
        while bits:
            u = 64 * word + trailing_zeros(bits)
            bits ^= _bit(u)
            score = (_common(ties, u, rung.chosen, depth) << 32) + _common(
                ties, u, candidates, depth
            )
            if score < least:
                best, least = u, score
    return best


@borrowing
def search_size(rung: Rung, k: int, places: int, work: int, stop: np.ndarray) -> int:
    """Go on filling the ``places`` left at depth 0. On `FOUND`, `DEPTH` has the group."""
    chosen, candidates, tally = rung.chosen, rung.candidates, rung.tally
    until = tally[WORK] + work
    while tally[DEPTH] >= 0:
        if tally[WORK] >= until or stopped(stop):
            return UNFINISHED
        tally[NODES] += 1
        depth = tally[DEPTH]
        u = _branch(rung, k, places - depth)
        if u == FOUND:
            return FOUND
        if u == REFUTED:
            tally[DEPTH] -= 1
            continue
        candidates[depth, u >> 6] ^= _bit(u)
        for word in range(chosen.shape[1]):
            chosen[depth + 1, word] = chosen[depth, word]
            candidates[depth + 1, word] = candidates[depth, word]
        chosen[depth + 1, u >> 6] |= _bit(u)
        tally[DEPTH] += 1
    return REFUTED
