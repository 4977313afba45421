"""One side of a two-mode graph, tied by what its vertices share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.errors import InputError
from explorer.graph.build import density_warning
from explorer.graph.labels import Labels
from explorer.graph.rows import Rows
from explorer.graph.sides import SIDE
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.projection import count_second_neighbours, shared_neighbours
from explorer.words import listed

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

MOST_TIES = 30_000_000
"""A projection takes about 30 bytes a tie to build, and analyses take as much again."""
_VERTICES_TO_SAMPLE = 1_000
"""Enough to tell, at once, a projection that is far too large from one that is worth counting."""


def project_graph(self: Graph, side: Any) -> Graph:
    """Return one side of a two-mode graph, with a tie between any two that share a neighbour.

    Parameters
    ----------
    side : str
        One of the two values in the vertex table's column ``side``, which are the names of the
        columns that the ends came from.

    Returns
    -------
    Graph
        Undirected, with every vertex of that side. A tie's weight is the number of shared
        neighbours. It has no times: filter by time first.

    Raises
    ------
    InputError
        If the graph is not two-mode, or has no such side. Also, before anything is built, if the
        projection would have more than 30 million ties; the message gives their number.

    See Also
    --------
    Graph.filter : ``min_weight`` keeps the pairs that share enough.

    References
    ----------
    R. L. Breiger, "The Duality of Persons and Groups", Social Forces 53, 1974.

    Examples
    --------
    >>> import explorer as ex
    >>> visits = {"person": ["Ada", "Ada", "Bo", "Bo", "Cy"], "club": list("xyxyy")}
    >>> ex.Graph.from_edges(visits, two_mode=True).project("person").ties
      source target  weight  rows
    0    Ada     Bo     2.0     1
    1    Ada     Cy     1.0     1
    2     Bo     Cy     1.0     1
    """
    if self.sides is None:
        raise InputError(
            "Only a two-mode graph can be projected. Read or build it with two_mode=True."
        )
    if str(side) not in self.sides:
        raise InputError(f"side must be one of {listed(self.sides)}, not {side!r:.60}.")
    keep = self.table[SIDE].isin([str(side)]).to_numpy()
    members = np.flatnonzero(keep).astype(np.int32)
    size = _checked_size(self.csr, members, str(side))
    sources, targets, shared = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)
    shared_neighbours(self.csr, members, sources, targets, shared)
    rows = Rows(sources, targets, shared, both_ways=True).renumbered(keep)
    csr = build_csr(len(members), rows.sources, rows.targets)
    other = next(name for name in self.sides if name != str(side))
    notes = [
        *density_warning(csr, rows),
        f"Projected on {str(side)!r}: a tie's weight is how many of {other!r} its ends share.",
    ]
    names = Labels(self.names.values[keep])
    naming = self.naming.after([f"projected on {side}"])
    return type(self)(names, csr, None, self.table[keep], notes, rows, None, naming)


def _checked_size(csr: Csr, members: np.ndarray, side: str) -> int:
    """The number of ties. Counting costs as much as building, so a sample goes first."""
    sample = members
    if len(members) > _VERTICES_TO_SAMPLE:
        sample = np.random.default_rng(0).choice(members, _VERTICES_TO_SAMPLE, replace=False)
    size = count_second_neighbours(csr, sample) * len(members) // max(2 * len(sample), 1)
    if size <= 3 * MOST_TIES and sample is not members:
        sample, size = members, count_second_neighbours(csr, members) // 2
    if size > MOST_TIES:
        raise InputError(
            f"A projection on {side!r} would have {'' if sample is members else 'about '}{size:,} "
            f"ties, and the limit is {MOST_TIES:,}. Filter first, above all to leave out the "
            "best-connected vertices of the other side, or analyse the two-mode graph as it is."
        )
    return size
