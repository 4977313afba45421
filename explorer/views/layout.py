"""Where vertices go. Positions are computed here, because physics in the browser takes minutes."""

import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from explorer.graph import Graph
from explorer.kernels.layout.forces import relax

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
        self._lock = threading.Lock()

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

    def begin_with(self, places: Callable[[], Mapping[int, Point]]) -> None:
        """Start from these places, unless somebody has been placed already."""
        with self._lock:
            if not self._known:
                self._known = dict(places())
                self._last = set(self._known)

    def last_places(self) -> dict[int, Point]:
        """Where the last picture had its vertices."""
        with self._lock:
            return {vertex: self._known[vertex] for vertex in sorted(self._last)}

    def carried(self, old: Graph, new: Graph) -> "Layout":
        """A layout for ``new``, in which those whom ``old`` has too keep their places."""
        layout = Layout()
        with self._lock:
            for vertex, point in self._known.items():
                same = vertex if vertex < 0 else new.names.find(old.names.label(vertex))
                if same is not None:
                    layout._known[same] = point
                    layout._last |= {same} if vertex in self._last else set()
        return layout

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
