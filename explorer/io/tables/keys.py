"""Which column of a vertex table names the vertices, and which vertex each of its ids means."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import bare, position
from explorer.graph.edgelist import as_objects
from explorer.graph.labels import Label, plain_label
from explorer.io.ids import WORDS_FOR_NOTHING, is_plain_integer, numeral, tidy, without_point
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.words import listed

_KEY_NAME = re.compile(r"(node|vertex|user|person|member|actor)(id|key|name)?|u?id|key")
_ROW_NUMBER = re.compile(r"column0|unnamed0|index|indexlevel0|no|nr|row|rank|x|1")
_MOST_COLUMNS_TO_TRY = 30


def names_a_key(name: object) -> bool:
    return bool(_KEY_NAME.fullmatch(bare(name)))


class Vertices:
    """The vertices that the edges have brought, to be found by any spelling of their ids."""

    def __init__(self, network: Network) -> None:
        edges = network.edges
        ends = [edges.sources, edges.targets] if network.spellings is None else [network.spellings]
        parts = (*ends, edges.vertices, edges.second_vertices)
        distinct = (label for part in parts for label in pd.unique(part).tolist())
        labels = list(dict.fromkeys(map(plain_label, distinct)))
        self._labels = set(labels)
        self._are_integers = all(isinstance(label, int) for label in labels)
        self.examples = labels[:3]
        self._by_text = _spellings(zip(labels, labels, strict=True))
        self._by_file_id: dict[str, Label] = {}
        if network.table is not None and network.id_column:
            ids = network.table[network.id_column]
            self._by_file_id = _spellings(zip(ids.tolist(), ids.index.tolist(), strict=True))

    def __contains__(self, text: object) -> bool:
        spellings = self._by_text, self._by_file_id
        return any(_find(str(text), known) is not None for known in spellings)

    def _match(self, ids: Sequence[Label]) -> tuple[float, list[Label | None]]:
        """How well distinct ids agree with the vertices, from 0 to 1, and the vertex of each."""
        by_label = [i if i in self._labels else _find(str(i), self._by_text) for i in ids]
        by_id = [_find(str(i), self._by_file_id) for i in ids] if self._by_file_id else by_label
        found = min(by_label, by_id, key=lambda labels: labels.count(None))
        shared = len(ids) - found.count(None)
        return shared / max(len(ids) + len(self._labels) - shared, 1), found

    def agreement(self, column: Iterable[Any]) -> float:
        return self._match(list(dict.fromkeys(i for i in _ids(column) if i != "")))[0]

    def is_chance(self, column: Iterable[Any]) -> bool:
        """Whether a column matches as few vertices as ages or scores would match numbered ones."""
        found = self._match(list(dict.fromkeys(_ids(column))))[1]
        shared = len(found) - found.count(None)
        return 2 * shared < min(len(found), len(self._labels))

    def labels(self, column: Iterable[Any]) -> np.ndarray:
        """For each id, the label of the vertex it means, or a new one; "" where it is blank."""
        codes, ids = pd.factorize(as_objects(_ids(column)))
        agreement, found = self._match(ids.tolist())
        if not agreement and self._labels:
            raise InputError(
                f"None of its ids, such as {listed(str(i)[:50] for i in ids[:3])}, is a vertex "
                f"of the graph, which has {listed(self.examples)}. Check that the files belong "
                "together, or name the column of ids, as in node_options={'key': 'id'}."
            )
        labels = (self._new(i) if v is None else v for i, v in zip(ids, found, strict=True))
        return as_objects(labels)[codes]

    def _new(self, label: Label) -> Label:
        if label in WORDS_FOR_NOTHING:
            return ""
        text = without_point(str(label)) or str(label)
        if self._are_integers:
            return int(text) if is_plain_integer(text) else label
        return str(label)


def _ids(column: Iterable[Any]) -> list[Label]:
    def plain(value: Any) -> Label:
        if isinstance(value, str):
            return value
        return "" if pd.isna(value) is True else plain_label(value)

    return [plain(value) for value in column]


def _spellings(pairs: Iterable[tuple[Label, Label]]) -> dict[str, Label]:
    exact = {str(spelling): label for spelling, label in pairs}
    return {numeral(text) or tidy(text): label for text, label in exact.items()} | exact


def _find(text: str, known: dict[str, Label]) -> Label | None:
    return known[text] if text in known else known.get(numeral(text) or tidy(text))


def key_column(table: pd.DataFrame, vertices: Vertices, reading: Reading) -> str:
    """The column of ids: one named or placed like a key, unless another matches far better."""
    names = list(table.columns)
    if (given := reading.given("key")) is not None:
        reading.settled["key"] = key = names[position(given, names)]
        return key
    tried = list(dict.fromkeys([*names[:_MOST_COLUMNS_TO_TRY], *filter(names_a_key, names)]))
    scores = {name: vertices.agreement(_distinct(table[name])) for name in tried}
    good = [name for name in tried if scores[name] >= max(scores.values()) / 2]
    if not any(table[name].iloc[:1000].astype(str).is_unique for name in good):
        # A small graph agrees better with a column of categories than with a long list of ids.
        good += [
            n
            for n in tried
            if names_a_key(n) and not vertices.is_chance(_distinct(table[n])) and scores[n]
        ]
    named = [name for name in good if names_a_key(name)]
    key = max(named, key=lambda name: scores[name]) if named else good[0]
    if names != [f"column {at}" for at in range(len(names))] and not named:
        as_good = [name for name in good if scores[name] >= scores[key]]
        key = min(as_good, key=_reluctance)
    rivals = [name for name in good if scores[name] > scores[key] and _reluctance(name) < 2]
    if rivals and not named:
        reading.warn(
            f"{quoted(rivals[0])} matches the vertices better than {quoted(key)}, which was used. "
            f"If it holds the ids, pass {reading.spelled('key', rivals[0])}."
        )
    elif not named and scores[key] and vertices.is_chance(table[key].tolist()):
        reading.warn(
            f"Most values of {quoted(key)} are no vertices, and most vertices are not among them. "
            "If these are not the ids, add a column of ids, or name it with the option 'key'."
        )
    return reading.settle("key", key, f"The ids are in {quoted(key)}")


def _reluctance(name: str) -> int:
    """The rank among columns that match equally well: names first, and row numbers last."""
    return 0 if bare(name) == "name" else 2 if _ROW_NUMBER.fullmatch(bare(name)) else 1


def has_own_key(frame: pd.DataFrame, vertices: Vertices) -> bool:
    """Whether a column holds the ids of a frame whose index may only number its rows."""
    if not frame.shape[1]:
        return False
    of_index = vertices.agreement(frame.index)
    counts_rows = frame.index.equals(pd.RangeIndex(len(frame)))
    keys = [column for name, column in frame.items() if names_a_key(name)]
    if counts_rows and (keys or not of_index):
        return True
    if any(2 * vertices.agreement(_distinct(column)) > of_index for column in keys):
        return True
    of_first = vertices.agreement(_distinct(frame.iloc[:, 0])) if frame.shape[1] > 1 else 0
    return of_first >= of_index if counts_rows else of_first > of_index


def _distinct(column: pd.Series) -> list[Any]:
    try:
        return column.unique().tolist()
    except TypeError:  # Lists and mappings are no ids.
        return []
