"""The user's columns as things to draw by: groups, amounts, names and places."""

import re
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.vertex_names import name_column, with_names
from explorer.views.palette import GROUP_COLOURS
from explorer.words import listed

_GROUP_WORDS = ("department", "dept", "team", "group", "class", "club", "society", "house", "type")
_PLACE_WORDS = ("city", "town", "place", "location", "region", "county", "state", "country")
_MOST_CODES = 6
"""Whole numbers with this few values are codes for groups, rather than amounts."""
_SAMPLE = 2_000


class Groups(NamedTuple):
    """``codes`` has each vertex's place in ``names``, or -1. The largest group comes first."""

    codes: np.ndarray
    names: list[str]


class ColumnKinds(NamedTuple):
    groups: list[Hashable]
    amounts: list[Hashable]
    names: list[Hashable]


def column_kinds(graph: Graph) -> ColumnKinds:
    """Judged from a sample of the rows, so that it is quick on any graph."""

    def judge() -> ColumnKinds:
        kinds = ColumnKinds([], [], [])
        for name, column in graph.table.iloc[:: graph.n // _SAMPLE + 1].items():
            cells = column.dropna()
            if not len(cells) or not all(pd.api.types.is_scalar(cell) for cell in cells.tolist()):
                continue
            values, is_number = cells.nunique(), cells.dtype.kind in "iuf"
            if is_number:
                kinds.amounts.append(name)
                if values <= _MOST_CODES and (cells % 1 == 0).all():
                    kinds.groups.append(name)
                continue
            if values <= max(len(cells) / 2, len(GROUP_COLOURS)):
                kinds.groups.append(name)
            if values > len(cells) / 2:
                kinds.names.append(name)
        return kinds

    return graph.remember("column kinds", judge)


def column_called(graph: Graph, name: Hashable, argument: str) -> Hashable:
    """A column by its name, or by the text of its name, which is how JSON holds it."""
    for column in graph.table.columns:
        if str(column) == str(name):
            return column
    columns = listed(graph.table.columns) or "no columns"
    raise InputError(f"{argument} names no column: {name!r:.60}. The vertex table has {columns}.")


def groups_in(graph: Graph, column: Hashable) -> Groups:
    def encode() -> Groups:
        cells = graph.table[column]
        texts = cells.map(lambda cell: f"{cell:g}" if isinstance(cell, float) else str(cell))
        codes, names = pd.factorize(texts.astype(object).where(cells.notna()), sort=True)
        order = np.argsort(-np.bincount(codes[codes >= 0], minlength=len(names)), kind="stable")
        return Groups(np.append(np.argsort(order), -1)[codes], names[order].tolist())

    return graph.remember(("groups", column), encode)


def amounts_in(graph: Graph, column: Hashable) -> np.ndarray:
    """A numeric column, with NaN for what is missing or infinite."""
    values = graph.table[column].to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def place_columns(graph: Graph) -> list[Hashable]:
    """The columns of text that are called after a kind of place, the smallest kind first."""
    kinds = column_kinds(graph)
    texts = [column for column in (*kinds.groups, *kinds.names) if column not in kinds.amounts]
    found = (
        c for word in _PLACE_WORDS for c in texts if word in re.split(r"[\W_]", str(c).lower())
    )
    return list(dict.fromkeys(found))


def likeliest_group(graph: Graph) -> Hashable:
    """The column that most likely holds departments or the like, or None."""
    kinds = column_kinds(graph)
    columns = [
        column
        for column in kinds.groups
        if 1 < len(groups_in(graph, column).names) <= graph.n / 2 and column != "side"
    ]
    called_so = [c for c in columns if any(word in str(c).casefold() for word in _GROUP_WORDS)]
    return next(iter(called_so or [c for c in columns if c not in kinds.amounts]), None)


def named_table(graph: Graph, table: pd.DataFrame) -> pd.DataFrame:
    """An answer with its vertices' names. A picked tie gets the name of its other end too."""
    named, column = with_names(graph, table), name_column(graph)
    if column in (None, "other", "other_name") or list(table)[:3] != ["vertex", "other", "role"]:
        return named
    others = graph.table[column].reindex(table["other"]).to_numpy()
    named = named.copy()
    named.insert(list(named).index("other") + 1, "other_name", others)
    return named
