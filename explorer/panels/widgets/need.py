"""The control for k: a number, a share of one's own ties, a column, or a number for each side."""

import math
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.graph import Graph
from explorer.panels.widgets import controls
from explorer.panels.widgets.columns import number_columns
from explorer.panels.widgets.k_marks import KMarks

_KINDS: list[Any] = [("number",), ("share",), ("sides",), ("given",)]
_NUMBER, _SHARE, _SIDES, _GIVEN = _KINDS
"""The kinds of k other than a column, which is ``("column", name)``."""
_STEPS_OF_WEIGHT = 100
"""A slider for weights has at least this many steps."""


class Amount:
    """A slider for whole numbers, and one for fractions that takes its place where ties weigh."""

    def __init__(self) -> None:
        self.whole = controls.slider("k", 1, 1, 2)
        self.fraction = controls.float_slider("k", 1, 0, 2, 1)
        self.slider = self.whole
        self.marks = KMarks()
        self.box = controls.column(self.whole, self.fraction, self.marks)
        self.allow_fractions(False)

    @property
    def value(self) -> int | float:
        return controls.value_of(self.slider)

    def allow_fractions(self, allowed: bool) -> None:
        self.slider = self.fraction if allowed else self.whole
        for slider in (self.whole, self.fraction):
            controls.set_visible(slider, slider is self.slider)

    def fit(self, low: float, high: float) -> None:
        if self.slider is self.fraction:
            step = 10.0 ** math.floor(math.log10(max(high, 1e-9) / _STEPS_OF_WEIGHT))
            controls.set_step(self.fraction, max(step, 1) if high >= 20 else step)
            low, high = 0, math.ceil(high / step) * step
        controls.fit_range(self.slider, low, high)


class Need(traitlets.HasTraits):
    """``value`` is k as the functions take it. Whoever assigns one has checked it."""

    value: Any = traitlets.Any(1)

    def __init__(self) -> None:
        super().__init__()
        self._filling = controls.Filling()
        self._graph: Any = None
        self._given: Any = None
        self._is_for_each = False
        self.kind = controls.dropdown("k is")
        self.number, self._sides = Amount(), (Amount(), Amount())
        self._share = controls.float_slider("Share needed, %", 50, 0, 100, 1, readout_format=".0f")
        self._source = controls.Text("", "ce-label")
        amounts = self.number, *self._sides
        self.box: widgets.VBox = controls.column(
            *(amount.box for amount in amounts), self._share, self._source
        )
        sliders = [slider for amount in amounts for slider in (amount.whole, amount.fraction)]
        for control in (self.kind, self._share, *sliders):
            control.observe(self._read, "value")

    @property
    def is_number(self) -> bool:
        return self.kind.value in (_NUMBER, None)

    def set_graph(self, graph: Graph | None) -> None:
        self._graph, self._given = graph, None
        self._offer(_NUMBER)

    def follow(self, label: str, is_weighted: bool, is_for_each: bool) -> None:
        """Suit another rule, which may not allow a k for each vertex."""
        self._is_for_each = is_for_each
        sides = getattr(self._graph, "sides", None) or ("", "")
        labels = label, *(f"k for each {side}" for side in sides)
        with self._filling:
            for amount, text in zip((self.number, *self._sides), labels, strict=True):
                amount.allow_fractions(is_weighted)
                amount.slider.description = text
        self._offer(self.kind.value)

    def fit(self, low: float, high: float) -> None:
        """One side can need far more than the deepest core, if the other needs little."""
        with self._filling:
            self.number.fit(low, high)
            for side in self._sides:
                side.fit(low, 3 * high)

    def assign(self, name: str, k: Any) -> None:
        graph = self._graph
        with self._filling:
            if isinstance(k, int | float):
                kind: tuple[Any, ...] = _NUMBER
                for amount in (self.number, *self._sides):
                    controls.assign(name, amount.slider, k)
            elif isinstance(k, dict) and graph.sides and set(k) == set(graph.sides):
                kind = _SIDES
                for side, amount in zip(graph.sides, self._sides, strict=True):
                    controls.assign(name, amount.slider, k[side])
            elif isinstance(k, dict):
                kind, self._given = _GIVEN, k
            elif k in graph.table:
                kind = "column", k
            else:
                kind = _SHARE
                controls.assign(name, self._share, float(k.strip().removesuffix("%")))
        self._offer(kind)

    def surviving(self, k: Any) -> Any:
        if not isinstance(k, dict) or set(k) == set(self._graph.sides or ()):
            return k
        return {label: one for label, one in k.items() if self._graph.names.find(label) is not None}

    def _offer(self, chosen: Any) -> None:
        graph, kinds = self._graph, [("One number for all", _NUMBER)]
        if graph is not None and self._is_for_each:
            kinds += [("A number for each side", _SIDES)] * bool(graph.sides)
            kinds += [("A share of one's own ties", _SHARE)]
            names = [name for name in number_columns(graph) if isinstance(name, str)]
            names += [name for name in (chosen or ())[1:] if name not in names]
            kinds += [(f"Column: {name}", ("column", name)) for name in names]
            kinds += [("As given in Python", _GIVEN)] * (self._given is not None)
        with self._filling:
            controls.set_options(self.kind, kinds, chosen)
        controls.set_visible(self.kind, len(kinds) > 1)
        self._read()

    def _read(self, _change: Any = None) -> None:
        if self._filling:
            return
        kind = self.kind.value or _NUMBER
        controls.set_visible(self.number.box, kind == _NUMBER)
        controls.set_visible(self._share, kind == _SHARE)
        for side in self._sides:
            controls.set_visible(side.box, kind == _SIDES)
        has_slider = kind in (_NUMBER, _SHARE, _SIDES)
        self._source.text = "" if has_slider else f"Each has their own k. {self.kind.label}"
        if kind == _SIDES:
            sides = zip(self._graph.sides, self._sides, strict=True)
            self.value = {side: amount.value for side, amount in sides}
        elif has_slider:
            self.value = self.number.value if kind == _NUMBER else f"{self._share.value:.12g}%"
        else:
            self.value = self._given if kind == _GIVEN else kind[1]
