"""Labelled edges on their way from a reader, or from memory, to a `Graph`."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np


class EdgeList(NamedTuple):
    """The rows of an edge table, by label. Readers make one, and `build_graph` takes it."""

    sources: np.ndarray
    targets: np.ndarray
    notes: tuple[str, ...] = ()
    vertices: np.ndarray = np.empty(0, np.int64)
    """Labels that the input names apart from its edges, so that isolated ones are kept."""
    weights: np.ndarray | None = None
    """A finite number for each row, as from `as_weights`."""
    times: np.ndarray | None = None
    """A number or a datetime64 for each row, as from `as_times`."""
    sides: tuple[str, str] | None = None
    """Of two-mode data, what the sources and the targets are. `vertices` are then of the first."""
    second_vertices: np.ndarray = np.empty(0, np.int64)
    both_ways: bool = False
    """Whether the input says that its ties have no direction, so that each counts as mutual."""

    def noting(self, *notes: str) -> "EdgeList":
        return self._replace(notes=(*self.notes, *notes))

    def take(self, rows: np.ndarray) -> "EdgeList":
        """The rows at some positions or under a mask, with their weights and times."""
        return self._replace(
            sources=self.sources[rows],
            targets=self.targets[rows],
            weights=None if self.weights is None else self.weights[rows],
            times=None if self.times is None else self.times[rows],
        )


def as_objects(values: Iterable[Any]) -> np.ndarray:
    """A flat array even of tuples, which ``np.array`` would spread over a second axis."""
    return np.fromiter(values, dtype=object)
