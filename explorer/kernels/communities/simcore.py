"""SimCore: the k-core of the ties between similar vertices, split into components.

Each (k,r)-core lies inside one of these components, so nothing else is searched. Every pass is
linear and polls the stop flag; once that is raised, what a kernel here returns means nothing.
"""

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, kernel, wide
from explorer.kernels.communities.measures import Measure, similar

STANDING = 2**31 - 1
"""The rank of a vertex that has not been retired."""


@kernel
def similar_ties(csr: Csr, measure: Measure, usable: np.ndarray, stop: np.ndarray) -> Csr:
    """The edges between usable vertices that are similar. Each pair is compared once."""
    n = len(usable)
    later = Csr(np.zeros(n + 1, np.int32), np.empty(len(csr.indices) // 2 + 1, np.int32))
    count = _keep_similar(csr, measure, usable, later, stop)
    indptr = np.zeros(n + 2, np.int32)
    indices = np.empty(2 * count, np.int32)
    for u in range(n):
        if stopped(stop):
            break
        indptr[u + 2] += later.indptr[u + 1] - later.indptr[u]
        for slot in range(np.uint32(later.indptr[u]), np.uint32(later.indptr[u + 1])):
            indptr[np.uint32(later.indices[slot] + 2)] += 1
    for u in range(n):
        indptr[u + 2] += indptr[u + 1]
    for u in range(n):
        if stopped(stop):
            break
        for slot in range(np.uint32(later.indptr[u]), np.uint32(later.indptr[u + 1])):
            v = later.indices[slot]
            indices[np.uint32(indptr[u + 1])] = v
            indices[np.uint32(indptr[np.uint32(v + 1)])] = u
            indptr[u + 1] += 1
            indptr[np.uint32(v + 1)] += 1
    return Csr(indptr[: n + 1], indices)


@borrowing
def _keep_similar(
    csr: Csr, measure: Measure, usable: np.ndarray, later: Csr, stop: np.ndarray
) -> int:
    """Put in ``later`` each vertex's similar neighbours of a higher number, and count them."""
    count = 0
    for u in range(len(usable)):
        end = count
        for slot in range(np.uint32(csr.indptr[u]), np.uint32(csr.indptr[u + usable[u]])):
            v = np.uint32(csr.indices[slot])
            later.indices[np.uint32(end)] = v
            end += (v > u) & usable[v]
        for slot in range(count, end):
            if stopped(stop):
                return 0
            v = np.uint32(later.indices[np.uint32(slot)])
            later.indices[np.uint32(count)] = v
            count += similar(measure, u, wide(v))
        later.indptr[u + 1] = count
    return count


@borrowing
def retire(
    csr: Csr,
    vertex: int,
    k: int,
    turn: int,
    rank: np.ndarray,
    degree: np.ndarray,
    queue: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Give ``vertex`` the rank ``turn``, and all who then fall below k standing neighbours.

    Returns how many they are; they are the first in ``queue``. With k = `STANDING` they are the
    vertex's whole component.
    """
    rank[vertex] = turn
    queue[0] = vertex
    head, end = 0, 1
    while head < end and not stopped(stop):
        v = queue[head]
        head += 1
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            u = np.uint32(csr.indices[slot])
            degree[u] -= 1
            if degree[u] < k and rank[u] == STANDING:
                rank[u] = turn
                queue[end] = u
                end += 1
    return end


@kernel
def core_components(csr: Csr, k: int, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The components of the k-core by first vertex: their members, ascending, and their bounds."""
    n = len(csr.indptr) - 1
    component = np.empty(n, np.int32)
    degree = np.empty(n, np.int32)
    queue = np.empty(n, np.int32)
    bounds = np.zeros(n + 2, np.int64)
    for v in range(n):
        component[v] = STANDING
        degree[v] = csr.indptr[v + 1] - csr.indptr[v]
    for v in range(n):
        if degree[v] < k and component[v] == STANDING:
            retire(csr, v, k, wide(-1), component, degree, queue, stop)
    count, total = wide(0), 0
    for v in range(n):
        if component[v] == STANDING:
            total += retire(csr, v, wide(STANDING), count, component, degree, queue, stop)
            bounds[count + 2] = total
            count += 1
    members = np.empty(total, np.int32)
    for v in range(n):
        if component[v] >= 0:
            members[bounds[component[v] + 1]] = v
            bounds[component[v] + 1] += 1
    return members, bounds[: count + 1]
