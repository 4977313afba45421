"""A graph and its needs in the form that the kernels of doubt read."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from explorer.kernels.doubt import cascades
from explorer.kernels.doubt.cascades import INSIDE, Core, Log, new_log
from explorer.kernels.doubt.scenarios import DRAWS, Needs, Ties, add_support, set_needs

_NO_MARGIN = np.zeros(1)


@dataclass(frozen=True)
class Network:
    """Some of a graph's vertices, renumbered in order, with the ties among them."""

    vertices: np.ndarray
    """The index in the graph of each."""
    ties: Ties
    needs: Needs

    @property
    def n(self) -> int:
        return len(self.vertices)

    def stays(
        self, scenario: int, picked: np.ndarray, removes: bool = False, log: Log | None = None
    ) -> np.ndarray:
        """Who is in a scenario's core, with the mask ``picked`` anchored, or else removed."""
        slack = np.empty(self.n)
        set_needs(self.needs, scenario, slack)
        add_support(self.ties, scenario, slack)
        return peeled(self.ties, scenario, slack, picked, removes, log) == INSIDE

    def at_best(self, help: np.ndarray | float = 0.0) -> Network:
        """With every tie present and every need at its lowest, less ``help``."""
        need, keys, most, step = self.needs
        lowest = Needs(need - most * step - help, keys, 0, step)
        return replace(self, ties=self.ties._replace(limit=DRAWS - 1), needs=lowest)

    def within(self, keep: np.ndarray) -> Network:
        """The part under a mask. Its ties and needs fare in each scenario as they do here."""
        needs = self.needs._replace(need=self.needs.need[keep], keys=self.needs.keys[keep])
        return Network(self.vertices[keep], self.between(keep, keep), needs)

    def between(self, rows: np.ndarray, neighbours: np.ndarray) -> Ties:
        """The rows under one mask, each with only its neighbours under the other."""
        ties = self.ties
        slots = np.flatnonzero(np.repeat(rows, np.diff(ties.indptr)) & neighbours[ties.indices])
        starts = np.append(ties.indptr[:-1][rows], len(ties.indices))
        indptr = np.searchsorted(slots, starts).astype(np.int32)
        indices = (np.cumsum(neighbours, dtype=np.int32) - 1)[ties.indices[slots]]
        gives = ties.gives[slots], ties.give_keys[slots]
        is_mutual = ties.gets is ties.gives and ties.get_keys is ties.give_keys
        gets = gives if is_mutual else (ties.gets[slots], ties.get_keys[slots])
        return Ties(indptr, indices, *gives, *gets, ties.limit)

    def over_rows(self, combine: np.ufunc, amounts: np.ndarray) -> np.ndarray:
        """The sum or the maximum of each vertex's slots, or 0 where it has none."""
        starts = self.ties.indptr[:-1]
        has_ties = np.diff(self.ties.indptr) > 0
        combined = np.zeros(self.n)
        combined[has_ties] = combine.reduceat(amounts, starts[has_ties])
        return combined


def peeled(
    ties: Ties,
    scenario: int,
    slack: np.ndarray,
    picked: np.ndarray,
    removes: bool = False,
    log: Log | None = None,
) -> np.ndarray:
    """Each vertex's place after a peel. ``slack`` is that with everyone inside, and is updated."""
    place = np.full(len(slack), INSIDE, np.int64)
    core = Core(scenario, slack, place, picked)
    cascades.peel(ties, core, log or new_log(ties), removes, _NO_MARGIN)
    return place
