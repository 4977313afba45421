"""The rows that a graph was built from, kept so that its ties can be summed again."""

from typing import NamedTuple

import numpy as np


class Rows(NamedTuple):
    """Ends as int32 indices, with no loops. Each row belongs to a tie of the graph.

    A tie that no row names has one row of weight 1. So a plain edge list keeps only the rows of
    vertices that have a repeated edge, and most often none.
    """

    sources: np.ndarray = np.empty(0, np.int32)
    targets: np.ndarray = np.empty(0, np.int32)
    weights: np.ndarray | None = None
    """float64. Without them each row counts 1."""
    times: np.ndarray | None = None
    """int64, float64 or datetime64[us]. NaN or NaT where a row has none."""
    both_ways: bool = False
    """Whether each row stands for both directions."""

    def take(self, mask: np.ndarray) -> "Rows":
        chosen = np.flatnonzero(mask)
        return Rows(
            self.sources[chosen],
            self.targets[chosen],
            None if self.weights is None else self.weights[chosen],
            None if self.times is None else self.times[chosen],
            self.both_ways,
        )

    def renumbered(self, keep: np.ndarray) -> "Rows":
        """For the subgraph on the mask ``keep``, which holds both ends of every row."""
        if not len(self.sources) or keep.all():
            return self
        number = np.cumsum(keep, dtype=np.int32) - 1
        return self._replace(sources=number[self.sources], targets=number[self.targets])


NO_ROWS = Rows()
