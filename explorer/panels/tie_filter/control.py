"""The drawer in which the user says what counts as a tie."""

import math
import threading
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import traitlets

from explorer.analysis.arguments import Where
from explorer.analysis.question import Question
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.filters import as_moment, times_of, typed_moment
from explorer.graph.periods import moment_text
from explorer.graph.values import as_weights
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.tie_filter import offer
from explorer.panels.tie_filter.choice import Choice
from explorer.panels.widgets.theme import web_file
from explorer.words import counted

TITLE = "What counts as a tie"
Steps = tuple[Question, ...]


class TieControl(anywidget.AnyWidget):
    """Calls ``on_steps`` with the steps that the user asks for, and is told by `show` what holds.

    ``view`` is all that the page draws: a part for each thing that the data supports. The page
    answers with the name of a part and its new value, which for a number or a date is text.
    """

    _esm = web_file("tie_filter.js")
    _css = web_file("tie_filter.css")

    view: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, on_steps: Callable[[Steps], object]) -> None:
        super().__init__()
        self._on_steps = on_steps
        self._lock = threading.RLock()
        self._worker = Worker(lambda error: self._complain(sentence_for(error)), self._lock)
        self._whole: Any = None
        self._choice = Choice()
        self._column: Any = None
        """The column whose values are offered, which may not narrow anything yet."""
        self._weights: tuple[Steps, offer.Bars | None] | None = None
        """The histogram of weights, and the steps that made the graph it describes."""
        self._is_open = False
        self._error = ""
        self.on_msg(lambda _widget, message, _buffers: self.choose(**message))

    def show(self, whole: Graph | None, steps: Steps) -> None:
        with self._lock:
            if whole is not self._whole:
                self._whole, self._column, self._weights, self.view = whole, None, None, {}
            self._choice, self._error = Choice.of(steps), ""
            if isinstance(self._choice.vertices, Where):
                self._column = self._choice.vertices.column
            self._refresh()

    def set_open(self, is_open: bool) -> None:
        """Histograms are worked out only while they can be seen."""
        with self._lock:
            self._is_open = is_open
            self._refresh()

    def choose(self, name: str, value: Any) -> None:
        """Take the user's new value of one part."""
        with self._lock:
            if self._whole is None:
                return
            old, self._error = self._choice, ""
            try:
                self._choice = self._changed(name, value)
            except InputError as error:
                self._error = sentence_for(error)
            choice = self._choice
            if choice == old:
                self._refresh()
        if choice != old:
            self._on_steps(choice.steps())

    def wait(self, timeout: float | None = None) -> bool:
        return self._worker.wait(timeout)

    def close(self) -> None:
        if hasattr(self, "_worker"):
            self.show(None, ())
        super().close()

    def _changed(self, name: str, value: Any) -> Choice:
        choice, whole = self._choice, self._whole
        if name == "weight":
            return choice._replace(min_weight=_number(value[0], "The least weight"), top=None)
        if name == "time":
            start, end = (typed_moment(times_of(whole), text, "A time") for text in value)
            return choice._replace(start=start, end=end)
        if name == "mutual":
            return choice._replace(mutual=bool(value))
        if name == "side":  # A projection's weights are on another scale.
            return choice.with_all_weights()._replace(side=[None, *whole.sides][value])
        if name == "column":
            self._column = [None, *offer.dividing_columns(whole)][value]
            return choice._replace(vertices=None)
        if self._column is None:  # The page was a step behind.
            return choice
        spared = offer.undescribed_side(whole, self._column)
        if name == "values":
            known = list(offer.value_counts(whole.table[self._column]) or ())
            where = Where(self._column, tuple(known[at] for at in value), spared=spared)
            return choice._replace(vertices=where if value else None)
        low, high = (_number(text, "Each end of the range") for text in value)
        if low is None and high is None:
            return choice._replace(vertices=None)
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        return choice._replace(vertices=Where(self._column, None, low, high, spared))

    def _complain(self, sentence: str) -> None:
        self.view = self.view | {"error": sentence}

    def _refresh(self) -> None:
        if self._whole is None or not self._is_open:
            self._worker.abandon()
            return
        whole, choice, column, weights = self._whole, self._choice, self._column, self._weights

        def work(job: Job) -> None:
            steps = choice.with_all_weights().steps()
            bars = weights[1] if weights and weights[0] == steps else _weight_bars(whole, steps)
            view = _view(whole, choice, column, bars)
            with self._lock:
                if not job.superseded:
                    self._weights = steps, bars
                    self.view = view | ({"error": self._error} if self._error else {})
                    # Also if it is the same: the page must take back a move that was refused.
                    self.send("redraw")

        self._worker.submit(work)


def _weight_bars(graph: Graph, steps: Steps) -> offer.Bars | None:
    for step in steps:
        graph = step.ask(graph)
    return offer.weight_bars(graph)


def _view(whole: Graph, choice: Choice, column: Any, weights: offer.Bars | None) -> dict[str, Any]:
    view: dict[str, Any] = {}
    if whole.sides:
        options = ["Both sides, as they are", *(f"Project on {side}" for side in whole.sides)]
        sides = [None, *whole.sides]
        view["side"] = {"options": options, "chosen": sides.index(choice.side and str(choice.side))}
    if weights is None and choice.min_weight is not None:
        weights = offer.Bars([0], [choice.min_weight], [choice.min_weight])
    if weights is not None:
        is_counted = whole.rows.weights is None
        unit = "neighbours shared" if choice.side else "number of rows" if is_counted else "weight"
        view["weight"] = _range(weights, choice.min_weight, None) | {"about": f"Ties by {unit}"}
    if times := whole.remember("time bars", lambda: offer.time_bars(whole)):
        known = times_of(whole)[np.isfinite(times_of(whole))]
        span = np.array([known.min(), known.max()])
        part = _range(times, choice.start, choice.end, lambda at: as_moment(span, at, "time"))
        view["time"] = part | {"about": "Rows over time"}
    if pairs := whole.remember("mutual pairs", lambda: offer.mutual_pairs(whole)):
        about = f"{pairs:,} of {counted(whole.m, 'pair')} have rows both ways."
        view["mutual"] = {"chosen": choice.mutual, "about": about}
    if columns := offer.dividing_columns(whole):
        view["column"] = {
            "title": f"Which {whole.naming.many}",
            "options": [whole.naming.everyone.capitalize(), *(f"By {name}" for name in columns)],
            "chosen": columns.index(column) + 1 if column in columns else 0,
        }
        if column in columns:
            where = choice.vertices if isinstance(choice.vertices, Where) else Where(column)
            view |= _column_view(whole, where)
    return view


def _column_view(whole: Graph, where: Where) -> dict[str, Any]:
    cells = whole.table[where.column]
    if counts := offer.value_counts(cells):
        chosen = [at for at, value in enumerate(counts) if value in (where.values or ())]
        captions = [moment_text(v) if isinstance(v, float) else str(v) for v in counts]
        return {"values": {"options": captions, "counts": [*counts.values()], "chosen": chosen}}
    bars = offer.number_bars(cells.to_numpy(float, na_value=np.nan))
    if bars is None:
        return {}
    low, high = (end if math.isfinite(end) else None for end in (where.low, where.high))
    about = f"{whole.naming.many.capitalize()} by {where.column}"
    return {"range": _range(bars, low, high) | {"about": about}}


def _range(
    bars: offer.Bars, low: Any, high: Any, key: Callable[[Any], Any] = float
) -> dict[str, Any]:
    """A histogram, the typed ends of a range, and the edges between bars where its handles go."""
    size = len(bars.counts)
    first = 0 if low is None else min(bisect_left(bars.lows, key(low), key=key), size - 1)
    last = size if high is None else max(bisect_right(bars.highs, key(high), key=key), first + 1)
    return {
        "counts": bars.counts,
        "stops": [[moment_text(stop) for stop in stops] for stops in (bars.lows, bars.highs)],
        "handles": [first, last],
        "typed": ["" if end is None else moment_text(end) for end in (low, high)],
    }


def _number(text: str, what: str) -> float | None:
    if not text.strip():
        return None
    try:
        value = float(as_weights([text], what)[0][0])
    except InputError:
        raise InputError(f"{what} must be a number, not {text!r:.40}.") from None
    return int(value) if value.is_integer() and abs(value) < 2**63 else value
