"""Controls for a similarity and its columns."""

from collections.abc import Callable, Hashable
from typing import Any

import ipywidgets as widgets
import traitlets
from traitlets.utils.bunch import Bunch

from explorer.analysis.communities.attributes import column_of
from explorer.analysis.communities.similarity import (
    Cosine,
    Euclidean,
    Haversine,
    Jaccard,
    Similarity,
    WeightedJaccard,
    check_similarity,
)
from explorer.analysis.communities.suggest import Columns
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.widgets import controls

_CAPTIONS: dict[type[Similarity], str] = {
    Haversine: "Place (km apart)",
    Jaccard: "Keywords (Jaccard)",
    WeightedJaccard: "Weighted keywords",
    Euclidean: "Numbers (Euclidean)",
    Cosine: "Direction (cosine)",
}


class SimilarityChooser(traitlets.HasTraits):
    """Offers only what the vertex table allows. ``value`` is a similarity, or None.

    ``on_error`` hears of a choice of columns that makes none.
    """

    value: Any = traitlets.Any(None)

    def __init__(self, on_error: Callable[[InputError], object]) -> None:
        super().__init__()
        self._on_error = on_error
        self._graph: Any = None
        self._filling = controls.Filling()
        self._columns = Columns([], [], [], None, None)
        self._at_zero = 0
        self.kind = controls.dropdown("Alike by")
        self.lat, self.lon = controls.dropdown("Latitude"), controls.dropdown("Longitude")
        self.keywords = controls.dropdown("Column")
        self.numbers = controls.field(widgets.SelectMultiple(description="Columns", rows=3))
        self.zero_is_missing = controls.checkbox("(0, 0) means unknown", True)
        for half in (self.lat, self.lon):
            half.layout.flex = "1 1 0"
        self._place = controls.row(self.lat, self.lon)
        self.common = [self.kind, self.keywords, self.numbers]
        self.rare = [self._place, self.zero_is_missing]
        self._widgets = [self.kind, self._place, self.keywords, self.numbers, self.zero_is_missing]
        self.kind.observe(self._kind_changed, "value")
        for control in (self.lat, self.lon, self.keywords, self.numbers, self.zero_is_missing):
            control.observe(self._changed, "value")

    def set_graph(self, graph: Graph | None) -> None:
        self._graph = graph
        self.show(Columns([], [], [], None, None), None)

    def assign(self, name: str, value: Any) -> None:
        for column in () if value is None else check_similarity(value).columns:
            column_of(self._graph, column)
        self.show(self._columns, value, self._at_zero)

    def _on_change(self) -> None:
        try:
            sim = self._similarity()
        except InputError as error:
            self._on_error(error)
        else:
            old, self.value = self.value, sim
            if old == sim:  # It is back from a choice that made none, and the error must go.
                self.notify_change(Bunch(name="value", old=old, new=sim, owner=self, type="change"))

    def _similarity(self) -> Similarity:
        kind = self.kind.value
        if kind is Haversine:
            if self.lat.value == self.lon.value:
                raise InputError("Choose different columns for latitude and longitude.")
            zero_is_missing = self.zero_is_missing.value
            return Haversine(self.lat.value, self.lon.value, zero_is_missing=zero_is_missing)
        if issubclass(kind, Jaccard):
            return kind(self.keywords.value)
        if not self.numbers.value:
            raise InputError("Choose at least one column. Hold Ctrl or ⌘ to choose several.")
        return kind(*self.numbers.value)

    def show(self, columns: Columns, sim: Similarity | None, at_zero: int = 0) -> None:
        """Offer a graph's columns, with ``sim`` chosen."""
        self._columns, self._at_zero = columns, at_zero
        numeric = columns.numbers + columns.vectors
        usable: dict[type[Similarity], object] = {
            Haversine: len(columns.numbers) > 1,
            Jaccard: columns.keywords,
            WeightedJaccard: columns.keywords,
            Euclidean: numeric,
            Cosine: len(numeric) > 1 or columns.vectors or columns.keywords,
        }
        kinds = [(_CAPTIONS[kind], kind) for kind in usable if usable[kind] or kind is type(sim)]
        with self._filling:
            controls.set_options(self.kind, kinds, type(sim))
            self.zero_is_missing.value = not isinstance(sim, Haversine) or sim.zero_is_missing
            self._offer(() if sim is None else sim.columns)
        self.value = sim

    def _offer(self, chosen: tuple[Hashable, ...]) -> None:
        """Fill and reveal the controls of the current kind, guessing if nothing is chosen."""
        kind, columns = self.kind.value, self._columns
        numeric = columns.numbers + columns.vectors
        if kind is Haversine:
            chosen = chosen or columns.place or tuple(columns.numbers[:2])
            for control, name in zip((self.lat, self.lon), chosen, strict=True):
                controls.set_options(control, _options(columns.numbers, chosen), name)
        elif kind in (Jaccard, WeightedJaccard):
            options = _options(columns.keywords, chosen)
            controls.set_options(self.keywords, options, chosen[0] if chosen else None)
        elif kind is not None:
            words = [name for name in columns.keywords if kind is Cosine and name not in numeric]
            guess = columns.vectors[:1] or words[:1] or columns.place or columns.numbers[:2]
            self.numbers.options = _options(numeric + words, chosen)
            self.numbers.value = chosen or tuple(guess)
        shown = [
            kind is not None,
            kind is Haversine,
            kind in (Jaccard, WeightedJaccard),
            kind in (Euclidean, Cosine),
            kind is Haversine and self._at_zero > 0,
        ]
        for widget, visible in zip(self._widgets, shown, strict=True):
            controls.set_visible(widget, visible)

    def _kind_changed(self, _: Any) -> None:
        if not self._filling:
            with self._filling:
                self._offer(())
            self._on_change()

    def _changed(self, _: Any) -> None:
        if not self._filling:
            self._on_change()


def _options(names: list[Hashable], chosen: tuple[Hashable, ...]) -> list[tuple[str, Hashable]]:
    return [(str(name), name) for name in dict.fromkeys([*names, *chosen])]
