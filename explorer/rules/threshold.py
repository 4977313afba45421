"""The rule of a k-core: a vertex stays while its support from those who stay is at least its k."""

from __future__ import annotations

import copy
import re
from collections.abc import Mapping
from functools import cached_property
from numbers import Number
from typing import Any, Self, TypeAlias

import numpy as np

from explorer.checks import check_number, check_whole
from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.common.csr import slots_of
from explorer.kernels.core.peel import STAYS, peel_layers
from explorer.kernels.core.support import MOST_SUPPORT, TOLERANCE, Weights
from explorer.rules.amounts import ByVertex, as_given, from_units, not_negative, vertex_column
from explorer.rules.rule import NOBODY, Peeled, Rule
from explorer.rules.support import Support, check_support, core_numbers_of, support_of
from explorer.words import counted, number, verb

K: TypeAlias = float | ByVertex
"""A number, a share such as "40%", or a number for each vertex or side."""

_SHARE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*")
_MOST_K_VALUES = 100
"""How finely a slider divides the range of a weighted k."""
_WAY = {"all": "", "in": "incoming ", "out": "outgoing "}


class Threshold(Rule):
    """Support counts neighbours or adds weights, over all ties or those of one direction.

    Needs, weights and slack are in whole units: see `explorer.kernels.core.support`.
    """

    noun = "core"
    meaning = "Each needs k ties to others who stay"

    def __init__(self, graph: Graph, k: K, weighted: bool = False, mode: str = "all") -> None:
        self.weighted, self.mode = check_support(graph, weighted, mode)
        self.graph = graph
        self.share: float | None = None
        """The part of its own support that each vertex needs, if k was given so."""
        if k is None or isinstance(k, Number | np.bool_):
            k = _one_k(k, self.weighted)
            self._ks: float | np.ndarray = float(k)
        else:
            self._ks = self._each_k(k)
        super().__init__(graph, as_given(k))

    def _each_k(self, k: Any) -> float | np.ndarray:
        graph = self.graph
        if isinstance(k, str) and k not in graph.table and (percent := _SHARE.fullmatch(k)):
            self.share = check_number("k, as a percentage,", float(percent[1]), 0, 100) / 100
            return self.share * self.full_support / self.support.scale
        if isinstance(k, Mapping) and graph.sides and set(k) == set(graph.sides):
            k = graph.table["side"].astype(object).map(dict(k))
        column = vertex_column(graph, "k", k, 'a number, a share such as "40%", ')
        ks = not_negative(graph, "k", column)
        return float(ks[0]) if graph.n and (ks == ks[0]).all() else ks

    def options(self) -> dict[str, Any]:
        given = {"weighted": self.weighted, "mode": self.mode}
        return {name: value for name, value in given.items() if value not in (False, "all")}

    @property
    def is_directed(self) -> bool:
        return self.mode != "all"

    @property
    def own_ks(self) -> np.ndarray | None:
        return None if self.is_uniform else self.ks

    def on(self, graph: Graph) -> Self:
        rule = copy.copy(self)
        rule.graph, rule._plain = graph, None
        for cached in ("need", "support"):
            vars(rule).pop(cached, None)
        return rule

    # Needs and support.

    @cached_property
    def support(self) -> Support:
        return support_of(self.graph, self.weighted, self.mode)

    @property
    def weights(self) -> Weights:
        return self.support.weights

    @property
    def full_support(self) -> np.ndarray:
        return self.support.full

    @property
    def heaviest(self) -> np.ndarray | int:
        """The most that one neighbour adds to each vertex's support."""
        return 1 if self.weights.heaviest is None else self.weights.heaviest

    @property
    def ks(self) -> np.ndarray:
        """Each vertex's k, as a float."""
        return np.broadcast_to(self._ks, self.graph.n)

    @property
    def is_uniform(self) -> bool:
        """Whether everyone has the same k."""
        return isinstance(self._ks, float)

    @cached_property
    def need(self) -> np.ndarray:
        """The least support at which each vertex stays."""
        return np.full(self.graph.n, self.needs_for(self._ks))

    def needs_for(self, ks: np.ndarray | float) -> np.ndarray:
        """Values of k in whole units. One that nobody could meet is lowered to another such."""
        _, full, scale = self.support
        most = self.graph.n + 3 if self.weights.gets is None else 2 * MOST_SUPPORT
        with np.errstate(over="ignore"):
            units = np.ceil(np.multiply(ks, scale * (1 - TOLERANCE)))
        return np.minimum(np.maximum(units, 0), most).astype(full.dtype)

    def peel_to(
        self, need: np.ndarray, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY
    ) -> tuple[np.ndarray, np.ndarray]:
        """The waves at some needs, and each vertex's support from those who stay less its need."""
        slack = self.full_support - need
        return peel_layers(self.graph.csr, self.weights.gives, slack, anchors, removed), slack

    def peel(
        self,
        anchors: np.ndarray = NOBODY,
        removed: np.ndarray = NOBODY,
        *,
        all_waves: bool = False,
        run: Run | None = None,
    ) -> Peeled:
        return Peeled(self, anchors, self.peel_to(self.need, anchors, removed)[0])

    def slack(self) -> np.ndarray:
        """Each vertex's support from the core less its need. It is negative outside the core."""
        return self.peel_to(self.need)[1]

    def depths(self, run: Run | None = None) -> np.ndarray:
        return core_numbers_of(self.graph, self.weighted, self.mode)

    def k_values(self, grows: bool, run: Run | None = None) -> np.ndarray:
        deepest, scale = self.depths().max(initial=0), self.support.scale
        if not self.weighted or not deepest:
            return super().k_values(grows)
        rough = max(deepest / _MOST_K_VALUES, 1 / scale)
        power = 10.0 ** np.floor(np.log10(rough))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= rough * 0.999)
        count = max(int(deepest / step * (1 + TOLERANCE)) + grows, 2)
        ks = np.array([float(f"{step * i:.12g}") for i in range(1, count + 1)])
        return ks.astype(np.int64) if 1 <= step <= 1e12 else ks

    def spare(self, slack: np.ndarray) -> np.ndarray:
        """Slack as the user reads it: support less k, where a count's k is rounded up."""
        support = slack.astype(np.int64) + self.need
        if self.weighted:
            spare = support / self.support.scale - self.ks
            return np.where(np.abs(spare) <= TOLERANCE * self.ks, 0.0, spare)
        return support - np.ceil(np.minimum(self.ks * (1 - TOLERANCE), 2**62)).astype(np.int64)

    # Bounds.

    def need_with_help(self, helpers: int) -> np.ndarray:
        """What each vertex needs from the others, if this many of its neighbours are a given."""
        heaviest = self.weights.heaviest
        if heaviest is None:
            return np.maximum(self.need - min(helpers, self.graph.n), 0)
        most_useful = np.minimum(self.need // heaviest + 1, min(helpers, self.graph.n))
        return np.maximum(self.need - most_useful * heaviest, 0)

    def could_stay(self) -> np.ndarray:
        return self.full_support >= self.need

    def spare_ties(self, peeled: Peeled, vertices: np.ndarray) -> np.ndarray:
        slack = self.support_from(peeled.inside, vertices) - self.need[vertices]
        return slack // np.broadcast_to(self.heaviest, self.graph.n)[vertices]

    def support_from(self, members: np.ndarray, vertices: np.ndarray | None = None) -> np.ndarray:
        """The support from those under a mask, of some vertices or of all."""
        indptr, indices = self.graph.csr
        slots: Any = slice(None)
        if vertices is not None:
            slots, degrees = slots_of(self.graph.csr, vertices)
            indptr = np.append(0, np.cumsum(degrees))
        gets = members[indices[slots]]
        gets = gets if self.weights.gets is None else self.weights.gets[slots] * gets
        # A running sum may wrap around, which leaves its differences right.
        running = np.append(0, np.cumsum(gets, dtype=np.int64))
        return running[indptr[1:]] - running[indptr[:-1]]

    @property
    def usual_need(self) -> int:
        ties = np.minimum(-(-self.need // self.heaviest), self.graph.n)
        return int(np.median(ties)) if self.graph.n else 0

    # Words.

    @property
    def name(self) -> str:
        if self.share is not None:
            return self._name(f"{number(100 * self.share)}% ")
        return self._name(f"{number(self._k_of(0)).replace(',', '')}-" if self.is_uniform else "")

    def _name(self, k: str) -> str:
        way = "" if self.mode == "all" else f"{self.mode}-"
        return f"{'weighted ' * self.weighted}{k}{way}core"

    def requirement(self) -> str:
        naming = self.graph.naming
        one = f"each {naming.one}"
        if self.share is not None:
            ties = f"{_WAY[self.mode]}{'tie weight' if self.weighted else 'ties'}"
            return f"To stay, {one} must keep {number(100 * self.share)}% of their {ties}."
        if not self.is_uniform:
            own = f"{'amount' if self.weighted else 'number'} of {self._measure}"
            return f"To stay, {one} needs their own {own} among those who stay."
        k = self._k_of(0)
        if self.weights.gets is None:
            one = "a person" if naming.one == "person" else one
            return f"To stay, {one} needs {self._say(k)} who {verb('stay', k)}."
        return f"To stay, {one} needs {self._say(k)} among those who stay."

    @property
    def k_label(self) -> str:
        return f"{self._measure.capitalize()} needed, k"

    def why_empty(self) -> str:
        if not self.graph.n:
            return super().why_empty()
        if not self.is_uniform:
            return "no group meets the k of all its members"
        return f"the deepest {self._name('')} has k={number(self.depths().max().item())}"

    def why_none_can_join(self, inside: np.ndarray) -> str | None:
        if why := super().why_none_can_join(inside):
            is_share = self.share is not None and self.graph.n
            return (
                f"{why}, as a share of one's ties is met until some are lost" if is_share else why
            )
        if (self.could_stay() & ~inside).any():
            return None
        depth = "" if inside.any() else f", and {self.why_empty()}"
        nobody = f"{self.graph.naming.nobody} outside the {self.name}"
        if not self.is_uniform:
            return f"{nobody} has enough {self._measure}{depth}"
        k = self._k_of(0)
        enough = f"{self._say(k)} or more" if self.weighted else f"{k} or more {self._measure}"
        return f"{nobody} has {enough}{depth}"

    def why_none_can_leave(self, inside: np.ndarray) -> str | None:
        if why := super().why_none_can_leave(inside):
            return why
        if self.need[inside].any():
            return None
        naming = self.graph.naming
        who = f"{naming.everyone} is in the {self.name}" if inside.all() else "those in it stay"
        return f"{who}, with or without {naming.friend}s"

    def amount(self, vertex: int, holds: np.ndarray) -> str:
        return self._say(self._over(vertex, holds))

    def reason(self, vertex: int, before: Peeled, after: Peeled, collapses: bool) -> str:
        was_in, is_in = before.inside[vertex], after.inside[vertex]
        waves, held_before = after.waves_around(vertex), before.waves_around(vertex) == STAYS
        had, has = self._over(vertex, held_before), self._over(vertex, waves == STAYS)
        if was_in and is_in:
            lost = f" Lost {number(had - has)}." if has < had else ""
            needs = number(self._k_of(vertex))
            return f"Stays: has {self.held(vertex, after)} and needs {needs}.{lost}"
        if is_in:
            return (
                f"Stays thanks to the anchors, with {self.held(vertex, after)}. "
                f"Without them, has {self._short(vertex, had)}."
            )
        if was_in:
            left = self._over(vertex, waves >= after.wave[vertex])
            return (
                f"Leaves in round {after.wave[vertex]:,}, when it has "
                f"{self._short(vertex, left)}. Had {number(had)} before."
            )
        if self.full_support[vertex] < self.need[vertex]:
            return f"Outside: has {self._short(vertex, self._over(vertex, waves >= 0))}."
        # In a collapse, an outsider is one who was outside before it began.
        staying = had if collapses else has
        rest = "The rest comes from others who are outside."
        if self.weights.gets is None:
            friend, others = self.graph.naming.friend, len(waves) - staying
            other = f"other {friend} is" if others == 1 else f"other {others:,} {friend}s are"
            rest = f"Its {other} outside too."
        return f"Outside: has {self._short(vertex, staying)}. {rest}"

    def departure(self, who: str, count: int, ties: int, is_first: bool, anchored: bool) -> str:
        less = "less" if self.weighted else "fewer"
        if self.is_uniform:
            lack = f"{less} than {self._say(self._k_of(0))}"
        else:
            lack = f"{less} {self._measure} than needed"
        has = f"{'' if is_first else 'now '}{verb('have', count)}"
        return f"{who} {has} {lack} and {verb('leave', count)}."

    def rescue(self, who: str, count: int, ties: int) -> str:
        needed = self._say(self._k_of(0)).removeprefix("a ").removeprefix("an ")
        support = needed if self.is_uniform else "support"
        return f"{who} would have left here, but now {verb('have', count)} the {support} needed."

    @property
    def _measure(self) -> str:
        """What support consists of, such as "friends" or "incoming weight"."""
        if self.weighted:
            return f"{_WAY[self.mode] or 'tie '}weight"
        return f"{self.graph.naming.friend}s" if self.mode == "all" else f"{_WAY[self.mode]}ties"

    def _k_of(self, vertex: int) -> Any:
        """A vertex's k as it is said: rounded up, if ties are counted."""
        k = self._ks if isinstance(self._ks, float) else float(self._ks[vertex])
        if isinstance(self.k, int):
            return self.k
        return k if self.weighted else int(np.ceil(k * (1 - TOLERANCE)))

    def _over(self, vertex: int, holds: np.ndarray) -> Any:
        """A vertex's support over the ties under a mask of its row."""
        gets, indptr = self.weights.gets, self.graph.csr.indptr
        if gets is None:
            return int(np.count_nonzero(holds))
        row = gets[indptr[vertex] : indptr[vertex + 1]]
        return from_units(row[holds].sum(), self.support.scale)

    def _say(self, amount: Any) -> str:
        if self.weighted:
            return f"{'a' if self.mode == 'all' else 'an'} {self._measure} of {number(amount)}"
        if self.mode == "all":
            return self.graph.naming.friends(amount)
        return counted(amount, f"{_WAY[self.mode]}tie")

    def _short(self, vertex: int, has: Any) -> str:
        if self.weighted:
            return f"{self._say(has)}, short of the {number(self._k_of(vertex))} it needs"
        return f"{has:,} of the {self._say(self._k_of(vertex))} it needs"


def _one_k(k: Any, weighted: bool) -> int | float:
    if weighted and not check_number("k", k).is_integer():
        return float(k)
    return check_whole("k", k)
