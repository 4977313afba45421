"""What it means for two vertices to be alike."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.arguments import to_python
from explorer.analysis.communities import attributes
from explorer.analysis.communities.attributes import Keywords, check_stop
from explorer.checks import check_graph, check_number, check_whole
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.communities import measures
from explorer.kernels.communities.measures import EARTH_RADIUS_KM, Measure, pair_values

MOST_PAIRS = 2_000_000
"""A threshold is exact up to this many pairs, and comes from this many random ones beyond."""

_ROUNDING = 1e-11
"""Far more than the rounding error of a distance between points of length 1."""


class Features(NamedTuple):
    """The attributes of a graph as a similarity reads them."""

    measure: Measure
    known: np.ndarray
    keywords: Keywords | None = None
    at_zero: int = 0
    """How many vertices lie at latitude 0 and longitude 0."""


class Similarity(ABC):
    """A rule for comparing two vertices by columns of the vertex table.

    A vertex with a missing value, or with no keywords, is similar to no one.
    """

    is_distance = False
    _range = (0.0, 1.0)

    def __init__(self, *columns: Hashable) -> None:
        name = type(self).__name__
        if not columns:
            raise InputError(f"{name} needs the name of at least one column of the vertex table.")
        for column in columns:
            if column is None or not isinstance(column, Hashable):
                raise InputError(
                    f"{name} takes names of columns, each as its own argument, not {column!r:.60}."
                )
        self.columns = tuple(c.item() if isinstance(c, np.generic) else c for c in columns)

    def threshold(self, g: Graph, top: float = 0.003, *, seed: int = 0) -> float:
        """The strictest r at which at least the share ``top`` of pairs is similar.

        ``top`` is a plain fraction: 0.003 is three pairs in a thousand. Only vertices with known
        attributes are paired. Beyond two million pairs, that many are drawn at random by ``seed``.

        >>> import pandas as pd
        >>> g = Graph.from_edges([(0, 1), (2, 3)], nodes=pd.DataFrame({"x": [0, 1, 3, 10]}))
        >>> Euclidean("x").threshold(g, top=0.5)
        3.0
        """
        share = check_number("top", top, 0, 1)
        if share == 0:
            raise InputError("top must be above 0: it is the share of pairs that are similar.")
        values = self.pair_values(check_graph(g), new_stop_flag(), check_whole("seed", seed))
        return self.r_at(values, share)

    def constructor_arguments(self) -> tuple[tuple[Hashable, ...], dict[str, Any]]:
        """The columns and the options that make this similarity again."""
        return self.columns, {}

    def __repr__(self) -> str:
        return to_python(self)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), self.columns))

    @abstractmethod
    def _read(self, graph: Graph, stop: np.ndarray) -> Features: ...

    @abstractmethod
    def _gaps(self, measure: Measure, r: float) -> tuple[float, float]:
        """`Measure.inner` and `Measure.outer`."""

    def in_words(self, r: float) -> str:
        """What the members of a core are, in words."""
        return f"alike, with a similarity of at least {r:.6g}"

    def check_r(self, r: Any) -> float:
        return check_number(f"r for {type(self).__name__}", r, *self._range)

    def features(self, graph: Graph, stop: np.ndarray | None = None) -> Features:
        flag = new_stop_flag() if stop is None else stop
        return graph.remember(("features", self), lambda: self._read(graph, flag))

    def measure(self, graph: Graph, r: float, stop: np.ndarray | None = None) -> Measure:
        measure = self.features(graph, stop).measure
        inner, outer = self._gaps(measure, r)
        return measure._replace(r=float(r), inner=inner, outer=outer)

    def pair_values(self, graph: Graph, stop: np.ndarray, seed: int = 0) -> np.ndarray:
        """The values of all pairs, or of a sample, ascending. The last used are remembered."""
        latest: dict[str, Any] = graph.remember("pair values", dict)
        key, values = latest.get("entry", (None, None))
        if key != (self, seed):
            features = self.features(graph, stop)
            known = np.flatnonzero(features.known).astype(np.int32)
            if len(known) < 2:
                raise InputError(
                    f"Fewer than two vertices have a value for {self!r}. Choose other columns."
                )
            us, vs = some_pairs(len(known), MOST_PAIRS, seed)
            values = pair_values(features.measure, known[us], known[vs], stop)
            check_stop(stop)
            values.sort()
            latest["entry"] = (self, seed), values
        return values

    def r_at(self, values: np.ndarray, share: float) -> float:
        count = max(1, math.ceil(round(share * len(values), 6)))
        return float(values[count - 1 if self.is_distance else -count])

    def share_at(self, values: np.ndarray, r: float) -> float:
        if self.is_distance:
            return int(np.searchsorted(values, r, "right")) / len(values)
        return 1 - int(np.searchsorted(values, r, "left")) / len(values)


class Haversine(Similarity):
    """Great-circle distance in km between places in degrees. At most r apart is similar.

    Many data sets write an unknown place as exactly (0, 0), which is open sea. It counts as missing
    unless ``zero_is_missing`` is False; either way a result says how many vertices are there.

    Parameters
    ----------
    lat, lon : column names
        Of the vertex table. A vertex with a missing value is similar to no one.
    zero_is_missing : bool
        Whether exactly (0, 0) means that the place is unknown.

    Raises
    ------
    InputError
        When used, if a column is absent, or holds anything but degrees of latitude or longitude.

    See Also
    --------
    kr_cores, Euclidean

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> table = pd.DataFrame({"lat": [51.5, 51.6, 48.9], "lon": [-0.1, -0.1, 2.4]})
    >>> g = ex.Graph.from_edges([(0, 1), (1, 2)], nodes=table)
    >>> ex.kr_cores(g, k=1, r=20, sim=ex.Haversine("lat", "lon")).cores
    [[0, 1]]
    """

    is_distance = True
    _range = (0.0, math.inf)

    def __init__(self, lat: Hashable, lon: Hashable, *, zero_is_missing: bool = True) -> None:
        super().__init__(lat, lon)
        if not isinstance(zero_is_missing, bool | np.bool_):
            raise InputError(f"zero_is_missing must be True or False, not {zero_is_missing!r:.60}.")
        self.zero_is_missing = bool(zero_is_missing)

    def constructor_arguments(self) -> tuple[tuple[Hashable, ...], dict[str, Any]]:
        return self.columns, {} if self.zero_is_missing else {"zero_is_missing": False}

    def _read(self, graph: Graph, stop: np.ndarray) -> Features:
        degrees = attributes.numbers(graph, self.columns, stop)
        if degrees.shape[1] != 2:
            raise InputError(f"{self!r} needs one number in each cell of its two columns.")
        rules = (
            (90, "A latitude lies from -90 to 90 degrees. Are the two columns swapped?"),
            (180, "A longitude lies from -180 to 180 degrees. For a flat map use Euclidean."),
        )
        for axis, (most, advice) in enumerate(rules):
            for vertex in np.flatnonzero(np.abs(degrees[:, axis]) > most)[:1]:
                attributes.refuse(graph, self.columns[axis], vertex, degrees[vertex, axis], advice)
        north, east = np.radians(degrees.T)
        at_zero = (north == 0) & (east == 0)
        known = ~np.isnan(north + east) & ~(at_zero & self.zero_is_missing)
        points = np.empty((graph.n, 3))
        for start in range(0, graph.n, 200_000):
            check_stop(stop)
            part = slice(start, start + 200_000)
            ring = np.cos(north[part])
            points[part, 0], points[part, 1] = ring * np.cos(east[part]), ring * np.sin(east[part])
            points[part, 2] = np.sin(north[part])
        measure = _on_numbers(measures.HAVERSINE, degrees, points)
        return Features(measure, known, at_zero=int(at_zero.sum()))

    def _gaps(self, measure: Measure, r: float) -> tuple[float, float]:
        if r >= math.pi * EARTH_RADIUS_KM:
            return math.inf, math.inf
        chord = 2 * math.sin(r / EARTH_RADIUS_KM / 2)
        return (chord - _ROUNDING) * abs(chord - _ROUNDING), (chord + _ROUNDING) ** 2

    def in_words(self, r: float) -> str:
        return f"within {r:,.6g} km of each other"


class Euclidean(Similarity):
    """Straight-line distance over columns of numbers, or of vectors. At most r apart is similar.

    Parameters
    ----------
    *columns : column names
        Of the vertex table. A vertex with a missing value is similar to no one.

    Raises
    ------
    InputError
        When used, if a column is absent, or holds anything but numbers or vectors of one length.

    See Also
    --------
    kr_cores, Haversine, Cosine

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> table = pd.DataFrame({"age": [20, 23, 40]})
    >>> g = ex.Graph.from_edges([(0, 1), (1, 2)], nodes=table)
    >>> ex.kr_cores(g, k=1, r=5, sim=ex.Euclidean("age")).cores
    [[0, 1]]
    """

    is_distance = True
    _range = (0.0, math.inf)

    def _read(self, graph: Graph, stop: np.ndarray) -> Features:
        values = attributes.numbers(graph, self.columns, stop)
        known = ~np.isnan(values).any(axis=1)
        return Features(_on_numbers(measures.EUCLIDEAN, values, values), known)

    def _gaps(self, measure: Measure, r: float) -> tuple[float, float]:
        return r * r * (1 - _ROUNDING), r * r * (1 + _ROUNDING)

    def in_words(self, r: float) -> str:
        return f"within {r:,.6g} of each other"


class Jaccard(Similarity):
    """Keywords that two vertices share, over keywords that either has. At least r is similar.

    A cell is a list, set, tuple or array of keywords, or a mapping whose keys they are. Text is
    split at commas, semicolons and bars; any other value is one keyword.

    Parameters
    ----------
    column : column name
        Of the vertex table. A vertex with no keywords is similar to no one.

    Raises
    ------
    InputError
        When used, if the column is absent.

    See Also
    --------
    kr_cores, WeightedJaccard

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> table = pd.DataFrame({"tags": ["jazz, folk", "jazz", "chess"]})
    >>> g = ex.Graph.from_edges([(0, 1), (1, 2)], nodes=table)
    >>> ex.kr_cores(g, k=1, r=0.5, sim=ex.Jaccard("tags")).cores
    [[0, 1]]
    """

    _weighted = False

    def __init__(self, column: Hashable) -> None:
        super().__init__(column)

    def _read(self, graph: Graph, stop: np.ndarray) -> Features:
        keywords = attributes.keywords(graph, self.columns[0], self._weighted, stop)
        return _on_keywords(measures.JACCARD, keywords, stop)

    def _gaps(self, measure: Measure, r: float) -> tuple[float, float]:
        return (math.inf if r <= 0 else -1.0), math.inf


class WeightedJaccard(Jaccard):
    """The sum of the smaller weight of each keyword, over the sum of the larger.

    A cell is a mapping from keyword to weight. In any other cell that `Jaccard` takes, a keyword
    weighs as many as the times it is listed. At least r is similar.

    Parameters
    ----------
    column : column name
        Of the vertex table. A vertex with no keywords is similar to no one.

    Raises
    ------
    InputError
        When used, if the column is absent, or a weight is negative or no number.

    See Also
    --------
    kr_cores, Jaccard, Cosine

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> table = pd.DataFrame({"plays": [{"jazz": 9}, {"jazz": 6}, {"jazz": 1}]})
    >>> g = ex.Graph.from_edges([(0, 1), (1, 2)], nodes=table)
    >>> ex.kr_cores(g, k=1, r=0.5, sim=ex.WeightedJaccard("plays")).cores
    [[0, 1]]
    """

    _weighted = True


class Cosine(Similarity):
    """The cosine of the angle between two vectors. At least r is similar.

    The vectors are columns of numbers or of vectors, or one column of weighted keywords. A vector
    of zeros has no direction, and counts as missing.

    Parameters
    ----------
    *columns : column names
        Of the vertex table. A vertex with a missing value is similar to no one.

    Raises
    ------
    InputError
        When used, if a column is absent, or holds none of these.

    See Also
    --------
    kr_cores, Euclidean, WeightedJaccard

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> table = pd.DataFrame({"x": [1, 5, 0], "y": [0, 1, 1]})
    >>> g = ex.Graph.from_edges([(0, 1), (1, 2)], nodes=table)
    >>> ex.kr_cores(g, k=1, r=0.9, sim=ex.Cosine("x", "y")).cores
    [[0, 1]]
    """

    _range = (-1.0, 1.0)

    def _read(self, graph: Graph, stop: np.ndarray) -> Features:
        column = attributes.column_of(graph, self.columns[0])
        is_numeric = column.dtype.kind in "biuf" or attributes.holds_vectors(column)
        if len(self.columns) == 1 and not is_numeric:
            keywords = attributes.keywords(graph, self.columns[0], True, stop)
            return _on_keywords(measures.KEYWORD_COSINE, keywords, stop)
        values = attributes.numbers(graph, self.columns, stop)
        points, totals = np.zeros_like(values), np.zeros(graph.n)
        step = max(1, 500_000 // max(values.shape[1], 1))
        for start in range(0, graph.n, step):
            check_stop(stop)
            part = slice(start, start + step)
            values[part] *= _near_one(np.abs(values[part]).max(axis=1, initial=0))[:, None]
            for axis in values[part].T:
                totals[part] += axis * axis
            lengths = np.sqrt(totals[part])[:, None]
            np.divide(values[part], lengths, out=points[part], where=lengths > 0)
        measure = _on_numbers(measures.COSINE, values, points)._replace(totals=totals)
        return Features(measure, totals > 0)

    def _gaps(self, measure: Measure, r: float) -> tuple[float, float]:
        if measure.kind == measures.KEYWORD_COSINE:
            return (math.inf if r <= 0 else -1.0), math.inf
        return (math.inf if r == -1 else 2 - 2 * r - _ROUNDING), 2 - 2 * r + _ROUNDING


def check_similarity(sim: Any) -> Similarity:
    if not isinstance(sim, Similarity):
        raise InputError(
            'sim must be a similarity such as ex.Haversine("lat", "lon") or ex.Jaccard("tags"), '
            f"not {sim!r:.60}."
        )
    return sim


def _near_one(largest: np.ndarray) -> np.ndarray:
    """Powers of two that bring values near 1: squares cannot overflow, and no cosine changes."""
    return np.ldexp(1.0, np.clip(-np.frexp(largest)[1], -1000, 1000))


def _on_numbers(kind: int, values: np.ndarray, points: np.ndarray) -> Measure:
    nothing = np.empty(0)
    return Measure(
        kind, values, points, np.empty(0, np.int64), np.empty(0, np.int32), nothing, nothing
    )


def _on_keywords(kind: int, keywords: Keywords, stop: np.ndarray) -> Features:
    starts, weights = keywords.starts, keywords.weights
    counts = np.diff(starts)
    known = counts > 0
    totals: np.ndarray = np.empty(0)
    if kind == measures.KEYWORD_COSINE and len(weights):
        largest = np.maximum.reduceat(weights, starts[:-1][known])
        weights = weights * np.repeat(_near_one(largest), counts[known])
        check_stop(stop)
        # bincount adds from left to right as the kernel does, so equal cells come to exactly 1.
        totals = np.bincount(np.repeat(np.arange(len(counts)), counts), weights * weights)
    none = np.empty((len(counts), 0))
    measure = Measure(kind, none, none, starts, keywords.ids, weights, totals)
    return Features(measure, known, keywords)


def some_pairs(n: int, most: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """All pairs of ``range(n)``, or ``most`` random ones if there are more."""
    if n * (n - 1) // 2 <= most:
        us, vs = np.triu_indices(n, 1)
        return us, vs
    random = np.random.default_rng(seed)
    us = np.sort(random.integers(0, n, most))
    return us, (us + random.integers(1, n, most)) % n
