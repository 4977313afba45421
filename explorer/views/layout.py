"""Where vertices go. Positions are computed here, because physics in the browser takes minutes."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.kernels.layout.forces import relax
from explorer.views.scene import FOLD, thinned, ties_among

Point = tuple[float, float]

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_RADIUS = 15.0
"""The room that a vertex keeps around itself."""
_FOLD_RADIUS = 75.0
_EDGE_LENGTH = 55.0
_CHARGE, _FOLD_CHARGE = 110.0, 900.0
_MOST_PAIR_VISITS = 15_000_000
"""Bounds a layout's time: larger pictures get fewer rounds."""
_MOST_REMEMBERED = 20_000
_COUNTABLE = 40
"""In a graph this small, people count ties by eye, so none may run close past a vertex."""
_WIDENING = 1.7
"""The whole network is stretched this much, as its frame is wide."""


class Layout:
    """Remembers where it put each vertex, so that a vertex stays put from one run to the next.

    >>> layout = Layout()
    >>> first = layout.place([0, 1], [(0, 1)])
    >>> layout.place([0, 1, 2], [(0, 1), (1, 2)])[1] == first[1]
    True
    """

    def __init__(self) -> None:
        self._known: dict[int, Point] = {}
        self._last: set[int] = set()
        self._absent: dict[Label, Point] = {}
        """The places of those whom a filter has taken out, for when they come back."""
        self._network = pd.Series([], dtype=complex)
        """The places in the picture of a whole large network, by label."""
        self._lock = threading.Lock()

    def carried(self, old: Graph, new: Graph) -> "Layout":
        """The same places for another graph, by label."""
        return Layout.from_json(new, self.to_json(old))

    def to_json(self, graph: Graph) -> dict[str, Any]:
        """Rows of label, x and y. The folded core has the label None."""
        with self._lock:
            known = {None if v < 0 else graph.names.label(v): at for v, at in self._known.items()}
            last = [None if v < 0 else graph.names.label(v) for v in sorted(self._last)]
            rows = [[label, *at] for label, at in (*self._absent.items(), *known.items())]
            labels, points = self._network.index.tolist(), self._network.to_numpy()
        network = [labels, points.real.tolist(), points.imag.tolist()]
        return {"places": rows, "last": last, "network": network}

    @classmethod
    def from_json(cls, graph: Graph, saved: Mapping[str, Any]) -> "Layout":
        layout = cls()
        try:
            last = set(saved["last"])
            for label, x, y in saved["places"]:
                vertex = FOLD if label is None else graph.names.find(label)
                if vertex is None:
                    layout._absent[label] = finite_point(x, y)
                else:
                    layout._known[vertex] = finite_point(x, y)
                    layout._last |= {vertex} if label in last else set()
            labels, x, y = saved["network"]
            points = np.asarray_chkfinite([x, y], float).T @ [1, 1j]
            layout._network = pd.Series(dict(zip(labels, points, strict=True)), dtype=complex)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError("The saved places of the vertices are damaged.") from error
        return layout

    def place_all(self, graph: Graph) -> dict[int, Point]:
        """Every vertex of a small graph, so that it looks the same whatever is drawn of it."""
        with self._lock:
            if not self._known:
                self._known = dict(graph.remember("even places", lambda: _even_places(graph)))
            self._last = set(self._known)
            is_first = not self._known
        everyone = np.arange(graph.n)
        ties, tied = thinned(ties_among(graph, everyone)), np.flatnonzero(graph.degrees())
        if is_first and 0 < len(tied) < graph.n:
            # No tie would hold the others back, and far out they would shrink the picture.
            loners = _beside(self.place(tied, ties).values(), np.setdiff1d(everyone, tied))
            with self._lock:
                self._known |= loners
                self._last |= set(loners)
        return self.place(everyone, ties)

    @property
    def holds_a_network(self) -> bool:
        return len(self._network) > 0

    def place_network(
        self, graph: Graph, ids: np.ndarray, should_stop: Callable[[], bool] = lambda: False
    ) -> np.ndarray:
        """A complex point for each of thousands of sorted ``ids``. This can take seconds.

        Those who were placed before stay, unless most are new. Raises `Stopped` if asked to.
        """
        from explorer.views.embedding import embed, place_newcomers

        labels = graph.table.index[ids]
        points = self._network.reindex(labels).to_numpy(complex, copy=True)
        is_new = np.isnan(points)
        if not is_new.any():
            return points
        ties = np.searchsorted(ids, ties_among(graph, ids))
        if is_new.mean() > 0.5:
            key = "embedding", ids.tobytes()
            points = graph.remember(key, lambda: embed(len(ids), ties, should_stop))
            points, others = (points.real * _WIDENING + 1j * points.imag).round(2), labels[:0]
        else:
            points, others = (
                place_newcomers(points, ties),
                self._network.index.difference(labels, False),
            )
        with self._lock:
            self._network = pd.concat([pd.Series(points, labels), self._network.loc[others]])
        return points

    def place(
        self,
        ids: np.ndarray | Sequence[int],
        edges: np.ndarray | Sequence[Sequence[Any]],
    ) -> dict[int, Point]:
        """A position for each id. Each edge starts with its two ends, which are among ``ids``.

        A negative id is a folded node: it gets more room, and its edges are long and slack.
        """
        order = [int(vertex) for vertex in ids]
        row_of = {vertex: row for row, vertex in enumerate(order)}
        pairs = edges.tolist() if isinstance(edges, np.ndarray) else edges
        ends = np.array([(row_of[e[0]], row_of[e[1]]) for e in pairs], np.int64).reshape(-1, 2)
        with self._lock:
            points = _settled(order, ends, self._staying(order))
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            self._known.update(points)
            self._last = set(order)
        return points

    def _staying(self, ids: list[int]) -> dict[int, Point]:
        """Those of the last picture, and those of earlier ones whose place is still vacant."""
        staying = {v: self._known[v] for v in ids if v in self._last}
        returning = [v for v in ids if v in self._known and v not in self._last]
        taken = np.empty(len(staying) + len(returning), complex)
        taken[: len(staying)] = [complex(*point) for point in staying.values()]
        room = np.empty(len(taken))
        room[: len(staying)] = [_room_of(vertex) for vertex in staying]
        for vertex in returning:
            point, count = complex(*self._known[vertex]), len(staying)
            if (np.abs(taken[:count] - point) > room[:count].clip(_room_of(vertex))).all():
                taken[count], room[count] = point, _room_of(vertex)
                staying[vertex] = self._known[vertex]
        return staying


def finite_point(x: Any, y: Any) -> Point:
    """Raises ValueError or TypeError for anything that JSON could not carry to the page."""
    x, y = np.asarray_chkfinite([x, y], float).tolist()
    return float(x), float(y)


def _even_places(graph: Graph) -> dict[int, Point]:
    """Kamada and Kawai's layout, lying on its long side; nothing if the graph does not suit it."""
    if not 3 <= graph.n <= _COUNTABLE:
        return {}
    import networkx as nx

    network = nx.empty_graph(graph.n)
    network.add_edges_from(ties_among(graph, np.arange(graph.n)).tolist())
    if not nx.is_connected(network):
        return {}
    points = np.array(list(nx.kamada_kawai_layout(network, scale=300).values()))
    axes = np.linalg.svd(points, full_matrices=False)[2]
    points = points @ axes.T * np.where(axes[:, 0] < 0, -1, 1) * (1.25, 1)
    return {vertex: (x, y) for vertex, (x, y) in enumerate(points.round(1).tolist())}


def _beside(taken: Iterable[Point], ids: np.ndarray) -> dict[int, Point]:
    """Places in columns to the right of those taken, and about as tall."""
    (x, y), gap = np.array(list(taken)).T, 3 * _RADIUS
    height = min(max(int(np.ptp(y) / gap) + 1, int(np.sqrt(len(ids)))), len(ids))
    column, row = np.divmod(np.arange(len(ids)), height)
    across, down = (
        x.max() + gap * (column + 1),
        (y.min() + y.max() + gap * (2 * row - height + 1)) / 2,
    )
    return dict(zip(ids.tolist(), zip(across.tolist(), down.tolist(), strict=True), strict=True))


def _room_of(vertex: int) -> float:
    return _FOLD_RADIUS if vertex < 0 else _RADIUS


def _settled(ids: list[int], ends: np.ndarray, fixed: Mapping[int, Point]) -> dict[int, Point]:
    is_free = np.array([vertex not in fixed for vertex in ids], np.bool_)
    if not is_free.any():
        return {vertex: fixed[vertex] for vertex in ids}
    is_fold = np.array(ids) < 0
    start = _first_guess(ids, ends[~is_fold[ends].any(axis=1)], fixed)
    if is_fold.sum() == 1 and not fixed:
        # With the others far out to begin with, no cluster closes around the fold.
        start += 2 * _FOLD_RADIUS * np.exp(1j * np.angle(start))
        start[is_fold] = 0

    ends = ends[is_free[ends].any(axis=1)]
    to_fold = is_fold[ends].any(axis=1)
    degrees = np.bincount(ends.ravel(), minlength=len(ids))[ends].astype(float)
    # The better connected end gives way less, and a crowd of edges pulls no harder than one.
    share = degrees[:, ::-1] / degrees.sum(axis=1, keepdims=True)
    stiffness = share / degrees.min(axis=1, keepdims=True) * is_free[ends]
    stiffness[to_fold] *= 0.1
    length = np.where(to_fold, _FOLD_RADIUS + 2 * _EDGE_LENGTH, _EDGE_LENGTH)

    x, y, free = start.real.copy(), start.imag.copy(), np.flatnonzero(is_free)
    rounds = int(np.clip(_MOST_PAIR_VISITS // max(len(ids) * len(free), 1), 30, 240))
    radius = np.array([_room_of(vertex) for vertex in ids])
    charge = np.where(is_fold, _FOLD_CHARGE, _CHARGE)
    relax(x, y, radius, charge, free, np.ascontiguousarray(ends), length, stiffness.copy(), rounds)
    return {
        vertex: fixed.get(vertex) or (round(across, 1), round(up, 1))
        for vertex, across, up in zip(ids, x.tolist(), y.tolist(), strict=True)
    }


def _first_guess(ids: list[int], ends: np.ndarray, fixed: Mapping[int, Point]) -> np.ndarray:
    """Each new vertex starts beside a placed neighbour, and each new component on a spiral."""
    neighbours: list[list[int]] = [[] for _ in ids]
    for u, v in ends.tolist():
        neighbours[u].append(v)
        neighbours[v].append(u)
    at = {row: complex(*fixed[vertex]) for row, vertex in enumerate(ids) if vertex in fixed}
    turns = np.exp(1j * _GOLDEN_ANGLE * np.arange(len(ids) + 1)).tolist()

    def spread(queue: deque[int]) -> None:
        while queue:
            u = queue.popleft()
            for v in neighbours[u]:
                if v not in at:
                    at[v] = at[u] + (_EDGE_LENGTH + len(at) % 7) * 0.6 * turns[len(at)]
                    queue.append(v)

    spread(deque(at))
    components = 0
    for row in sorted(range(len(ids)), key=lambda row: -len(neighbours[row])):
        if row not in at:
            point = _RADIUS * 1.6 * (len(at) + 30) ** 0.5 * turns[components]
            at[row] = complex(point.real * 1.4, point.imag * 0.8)
            components += 1
            spread(deque([row]))
    return np.array([at[row] for row in range(len(ids))], complex)
