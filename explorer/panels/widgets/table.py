"""A table that sorts and searches all of its rows, and shows them a page at a time."""

import operator
import re
import threading
from collections.abc import Callable, Hashable, Mapping
from itertools import islice
from typing import Any

import anywidget
import numpy as np
import pandas as pd
import traitlets

from explorer.panels.widgets.theme import web_file
from explorer.words import capitalised

_PAGE_ROWS = 100
_LONGEST_CELL = 160
_MOST_LISTED = 6
_LISTS = list | tuple | set | frozenset | Mapping | np.ndarray
_NAMING_COLUMNS = {"vertex", "other", "pick", "source", "target"}
_NAMING_COLUMNS |= {"name", "person", "label", "id", "year"}
"""Their numbers are names, and get no thousands separator."""
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_COMPARISONS |= {"=": operator.eq}
_TERM = re.compile(r'(?:(\w+)\s*(<=|>=|<|>|=)\s*)?("[^"]*"|\S+)')


class Table(anywidget.AnyWidget):
    """Shows a frame whose index holds the ids of its rows. A named index is shown as a column.

    ``hint`` says what selecting a row does. Without one, rows cannot be selected.
    ``selected`` is a row's id, or None. ``state`` may hold ``sort`` (the name of a column),
    ``descending`` and ``search``, and outlives a change of frame. ``noun`` heads the column
    ``vertex`` of the frames that follow.
    """

    _esm = web_file("table.js")
    _css = web_file("table.css")

    title = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    content: Any = traitlets.Dict().tag(sync=True)
    state: Any = traitlets.Dict().tag(sync=True)
    selected: Any = traitlets.Any(None)

    def __init__(self, title: str = "", hint: str = "") -> None:
        super().__init__(title=title, hint=hint)
        self.frame: pd.DataFrame | None = None
        self.noun = "vertex"
        self._rows = Rows(pd.DataFrame())
        self._order = np.empty(0, np.int64)
        self._start = self._edition = 0
        self._handlers: list[Callable[[Any], object]] = []
        self._lock = threading.RLock()
        self.observe(lambda _: self._arrange(), "state")
        self.observe(lambda _: self._turn_to_selected(), "selected")
        self.on_msg(self._receive)

    def show(self, frame: pd.DataFrame | None) -> None:
        """Show another frame. The selection stays only if its id still means the same row."""
        with self._lock:
            old, self.frame = self.frame, frame
            if old is frame:
                return
            self._rows = Rows(pd.DataFrame() if frame is None else frame, self.noun)
            new = self._rows.frame
            with self.hold_sync():
                self._arrange()
                if self.selected in new.index and (new.index.name or new.equals(old)):
                    self._turn_to_selected()
                else:
                    self.selected = None

    def on_select(self, handler: Callable[[Any], object]) -> None:
        """Call ``handler`` with the id, or None, when the user selects or lets go of a row."""
        self._handlers.append(handler)

    def choose(self, row: Hashable) -> None:
        """Select a row by its id, as a click does."""
        self.selected = row
        for handler in self._handlers:
            handler(row)

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        with self._lock:
            # A click on rows that have since been replaced would mean another row.
            if message["edition"] != self._edition:
                return
            if message["event"] == "turn":
                self._send_page(message["value"])
                return
            (row,) = self._rows.frame.index[self._order[[message["value"]]]].tolist()
        self.choose(None if row == self.selected else row)

    def _arrange(self) -> None:
        with self._lock:
            self._order = self._rows.arranged(**self.state)
            self._edition += 1
            self._send_page(0)

    def _selected_place(self) -> int | None:
        index = self._rows.frame.index
        if self.selected is None or self.selected not in index:
            return None
        places = np.flatnonzero(self._order == index.get_loc(self.selected))
        return int(places[0]) if len(places) else None

    def _turn_to_selected(self) -> None:
        with self._lock:
            place = self._selected_place()
            self._send_page(self._start if place is None else place - place % _PAGE_ROWS)

    def _send_page(self, start: int) -> None:
        self._start = start
        rows = self._order[start : start + _PAGE_ROWS]
        self.content = {
            "columns": [
                _column(name, self._rows.heading(name), cells.iloc[rows])
                for name, cells in self._rows.items()
            ],
            "start": start,
            "page": _PAGE_ROWS,
            "found": len(self._order),
            "total": len(self._rows.frame),
            "selected": self._selected_place(),
            "edition": self._edition,
        }


class Rows:
    """Sorts and searches a frame.

    >>> rows = Rows(pd.DataFrame({"team": ["Sales", "IT", "Sales"], "spare": [0, 0, 4]}))
    >>> rows.arranged(search="sales", sort="spare", descending=True).tolist()
    [2, 0]
    >>> rows.arranged(search="team=sales spare<1").tolist()
    [0]
    """

    def __init__(self, frame: pd.DataFrame, noun: str = "vertex") -> None:
        self.frame, self._noun = frame, noun
        named_index = [(frame.index.name, frame.index.to_series())] * bool(frame.index.name)
        self._columns: dict[str, pd.Series] = {}
        for name, cells in [*named_index, *frame.items()]:
            name = f"{name} (original)" if str(name) in self._columns else str(name)
            self._columns[name] = cells.reset_index(drop=True)
        self._texts: dict[str, pd.Series] = {}

    def items(self) -> list[tuple[str, pd.Series]]:
        return list(self._columns.items())

    def heading(self, name: str) -> str:
        return self._noun if name == "vertex" and self._noun not in self._columns else name

    def arranged(self, sort: str = "", descending: bool = False, search: str = "") -> np.ndarray:
        """The positions of the rows that meet every term of the search, in the order asked for."""
        is_found = np.ones(len(self.frame), np.bool_)
        for term in _TERM.finditer(search.casefold()):
            is_found &= self._meeting(term)
        found = np.flatnonzero(is_found)
        if sort not in self._columns:
            return found
        keys = self._columns[sort]
        if keys.dtype.kind not in "biufmM":
            keys = self._text(sort).where(keys.notna())
        return keys[is_found].sort_values(ascending=not descending, kind="stable").index.to_numpy()

    def _meeting(self, term: re.Match[str]) -> np.ndarray:
        """A term is a word to look for in names and text, or a condition such as ``spare<1``."""
        start, sign, value = term.groups()
        keys = {name: re.sub(r"\W+", "_", self.heading(name).casefold()) for name in self._columns}
        meant = [name for name, key in keys.items() if start and key.startswith(start)]
        if not meant:
            met = np.zeros(len(self.frame), np.bool_)
            for name, cells in self.items():
                if not _is_amount(name, cells):
                    met |= _mask(self._text(name).str.contains(term[0].strip('"'), regex=False))
            return met
        name, value = min(meant, key=len), value.strip('"')
        cells = self._columns[name]
        if cells.dtype.kind in "iuf":
            return _mask(_COMPARISONS[sign](cells, pd.to_numeric(value, errors="coerce")))
        return _mask(_COMPARISONS[sign](self._text(name), value))

    def _text(self, name: str) -> pd.Series:
        if name not in self._texts:
            texts = [_whole_text(cell).casefold() for cell in self._columns[name].tolist()]
            self._texts[name] = pd.Series(texts, dtype=object)
        return self._texts[name]


def _mask(met: pd.Series) -> np.ndarray:
    return met.to_numpy(np.bool_, na_value=False)


def _is_amount(name: str, cells: pd.Series) -> bool:
    return cells.dtype.kind in "iuf" and name.casefold() not in _NAMING_COLUMNS


def _whole_text(cell: Any) -> str:
    if isinstance(cell, _LISTS):
        return ", ".join(map(str, cell))
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if pd.isna(cell) is True else str(cell)


def _column(name: str, heading: str, cells: pd.Series) -> dict[str, Any]:
    is_amount = _is_amount(name, cells)
    return {
        "key": name,
        "name": capitalised(heading[:1] + heading[1:].replace("_", " ")),
        "numeric": is_amount,
        "cells": [_shortened(cell, is_amount) for cell in cells.tolist()],
    }


def _shortened(cell: Any, is_amount: bool) -> str:
    if isinstance(cell, _LISTS) and len(cell) > _MOST_LISTED:
        first = _whole_text(list(islice(cell, _MOST_LISTED - 1)))
        return f"{_shortened(first, False)} and {len(cell) - _MOST_LISTED + 1:,} more"
    if is_amount and pd.notna(cell):
        return f"{cell:,.0f}" if cell % 1 == 0 or abs(cell) >= 1000 else f"{cell:.4g}"
    text = _whole_text(cell)
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"
