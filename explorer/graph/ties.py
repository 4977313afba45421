"""What the rows of each tie add up to: its weight, their number, and their first and last time."""

from functools import cached_property

import numpy as np

from explorer.graph.rows import Rows
from explorer.kernels.common.csr import INCOMING, OUTGOING, Csr, induced, slot_rows
from explorer.kernels.common.tally import find_slots, opposite_slots, rows_among


class Tally:
    """Sums over a graph's rows, for each slot of its adjacency structure.

    A row counts at the slot of its target in the row of its source. Nothing is computed before it
    is asked for, so a graph whose weights are never used costs only the memory of its rows.
    """

    def __init__(self, csr: Csr, arcs: np.ndarray | None, rows: Rows) -> None:
        self._csr, self._arcs, self._rows = csr, arcs, rows

    @cached_property
    def row_slots(self) -> np.ndarray:
        return find_slots(self._csr, self._rows.sources, self._rows.targets)

    @cached_property
    def opposite(self) -> np.ndarray:
        """The other slot of the same pair."""
        return opposite_slots(self._csr)

    @cached_property
    def exists(self) -> np.ndarray:
        """A mask of all slots, or in a directed graph of those where an arc leaves."""
        if self._arcs is None:
            return np.ones(len(self._csr.indices), np.bool_)
        return self._arcs & OUTGOING > 0

    @cached_property
    def tie_slots(self) -> np.ndarray:
        """A mask with one slot for each edge, or for each arc, in the order of `Graph.edges`."""
        return slot_rows(self._csr) < self._csr.indices if self._arcs is None else self.exists

    @cached_property
    def has_weights(self) -> bool:
        rows = self._rows
        return rows.weights is not None or (len(rows.sources) > 0 and bool(self.counts().max() > 1))

    def weights(self, mode: str, chosen: np.ndarray | None = None) -> np.ndarray:
        """The weight at each slot, from all rows or from those under the mask ``chosen``.

        In a directed graph "out" weighs the arc from the slot's vertex to its neighbour, "in" the
        opposite arc, and "all" both; an arc that is not there weighs 0.
        """
        if self._rows.weights is None:
            own = self.counts(chosen).astype(np.float64)
        else:
            own = self._of_ties(self._sums(self._rows.weights, chosen))
        if self._arcs is None or mode == "out":
            return own
        return own[self.opposite] if mode == "in" else own + own[self.opposite]

    def counts(self, chosen: np.ndarray | None = None) -> np.ndarray:
        """The number of rows of the edge at each slot, or of the arc that leaves there."""
        if not len(self._rows.sources):
            return self.exists.astype(np.int64)
        counts = self._of_ties(self._sums(None, chosen))
        return np.maximum(counts, self.exists) if chosen is None else counts

    def is_mutual(self, chosen: np.ndarray | None = None) -> np.ndarray:
        """A mask of the slots whose pair has rows in both directions."""
        if self._arcs is None and self._rows.both_ways:
            return self.counts(chosen) > 0
        leaves = (self._sums(None, chosen) if self._arcs is None else self.counts(chosen)) > 0
        return leaves & leaves[self.opposite]

    def columns(self) -> dict[str, np.ndarray]:
        """What `Graph.ties` adds to `Graph.edges`."""
        at_slots = {"weight": self.weights("out"), "rows": self.counts()}
        if (times := self._rows.times) is not None:
            at_slots["first"] = self._extreme(times, np.fmin)
            at_slots["last"] = self._extreme(times, np.fmax)
        return {name: values[self.tie_slots] for name, values in at_slots.items()}

    def narrowed(
        self, keep: np.ndarray, slots: np.ndarray | None, chosen: np.ndarray | None
    ) -> tuple[Csr, np.ndarray | None, Rows]:
        """The structure, arcs and rows of the subgraph on the mask of vertices ``keep``.

        If only some of their ties stay, ``slots`` marks both slots of each edge, or the source's
        slot of each arc. If only some of those ties' rows stay, ``chosen`` marks them.
        """
        arcs, rows = self._arcs, self._rows
        if len(rows.sources):
            stays = rows_among(rows.sources, rows.targets, keep)
            if slots is not None:
                stays &= slots[self.row_slots]
            rows = rows.take(stays if chosen is None else stays & chosen).renumbered(keep)
        if slots is not None and arcs is not None:
            leaves = slots & self.exists
            arcs = (leaves * OUTGOING | leaves[self.opposite] * INCOMING).astype(np.uint8)
            slots = arcs > 0
        csr, kept = induced(self._csr, keep, slots)
        return csr, None if arcs is None else arcs[kept], rows

    def _sums(self, weights: np.ndarray | None, chosen: np.ndarray | None) -> np.ndarray:
        slots = self.row_slots
        if chosen is not None:
            slots, weights = slots[chosen], None if weights is None else weights[chosen]
        sums = np.bincount(slots, weights, len(self._csr.indices))
        return sums if weights is None else sums.astype(np.float64, copy=False)

    def _of_ties(self, sums: np.ndarray) -> np.ndarray:
        return sums + sums[self.opposite] if self._arcs is None else sums

    def _extreme(self, times: np.ndarray, pick: np.ufunc) -> np.ndarray:
        slots = self.row_slots
        if self._arcs is None:
            slots = np.minimum(slots, self.opposite[slots])
        found = np.zeros(len(self._csr.indices), times.dtype)
        found[slots] = times
        pick.at(found, slots, times)
        return found
