"""Overview's section for a graph with times: the core window by window, and the backtest."""

import threading
from collections.abc import Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from explorer.analysis.history import Window, core_history, rule_for_windows
from explorer.analysis.question import Question
from explorer.control import cancellable
from explorer.graph import Graph
from explorer.graph.filters import times_of, typed_moment
from explorer.graph.periods import Periods, moment_text, periods_of
from explorer.graph.vertex_names import names_of
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.widgets import controls
from explorer.panels.widgets.gallery import Gallery, image_of
from explorer.panels.widgets.table import Table
from explorer.rules import Rule, Threshold

_MOST_WINDOWS = 60
_USUAL_WINDOWS = 16
"""More windows have fewer ties each, and so cores that come and go by chance."""
_MOST_NAMES = 300
_INVITATION = "Did the core before that moment foretell who stayed active after it?"


class HistorySection(widgets.VBox):
    """Hidden unless `show` is given a rule whose graph has times. It works in the background."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._histories = Worker(lambda error: self._say(self._note, error), self._lock)
        self._tests = Worker(lambda error: self._say(self.verdict, error), self._lock)
        self._filling = controls.Filling()
        self._rule: Any = None
        self._charted: Any = None
        """The rule at the k that the chart shows, which the backtest takes too."""
        self._steps: tuple[Question, ...] = ()
        self._is_filled = False
        """Whether the controls have been set for this graph."""
        self._saved: dict[str, str] = {}
        """A study's choices, until the controls are set."""

        self.length = controls.dropdown("Window")
        self.length.observe(self._on_length, "value")
        self._note, self._chart = controls.hint(), Gallery()
        self.table = Table("Who entered and left", "Select a window to see all the names.")
        self.table.on_select(self._name_all)
        self._names = controls.Text()
        self.split = controls.field(widgets.Text(description="Split at"))
        self.verdict, self._test_chart = controls.Text(_INVITATION), Gallery()
        self._code = controls.Text("", "ce-code")
        run = controls.button("Run backtest", self.start_backtest, primary=True)
        history = controls.column(
            controls.row(self.length, self._note), self._chart, self.table, self._names
        )
        test = controls.column(
            controls.row(self.split, run), self.verdict, self._test_chart, self._code
        )
        both = controls.row(history, test).add_class("ce-history-pair")
        parts = [controls.heading("Over time"), both]
        super().__init__(parts, _dom_classes=("ce-history",))
        self.show(None)

    @property
    def state(self) -> dict[str, str]:
        """The window and the split, for a saved study."""
        with self._lock:
            chosen = {"window": self.length.value, "split": self.split.value}
            return chosen if self._is_filled else self._saved

    @state.setter
    def state(self, state: dict[str, str]) -> None:
        with self._lock:
            self._saved = {key: str(state[key]) for key in ("window", "split") if key in state}
            self._is_filled = False
            self._start_history()

    def show(self, rule: Rule | None, steps: Sequence[Question] = ()) -> None:
        """``steps`` made the rule's graph, and go into the backtest's line of Python."""
        with self._lock:
            if rule is not None and not _ways(rule.graph):
                rule = None
            if _identity(rule) == _identity(self._rule) and rule is not None:
                return
            if rule is None or self._rule is None or rule.graph is not self._rule.graph:
                self._is_filled = False
                self._chart.show([])
                self.table.show(None)
            self._rule, self._charted, self._steps = rule, rule, tuple(steps)
            self._tests.abandon()
            self._show_backtest(_INVITATION, [], "")
            controls.set_visible(self, rule is not None)
            self._start_history()

    def start_backtest(self) -> None:
        def work(job: Job) -> None:
            from explorer.views.overview.history import backtest_chart

            split = typed_moment(times_of(rule.graph), text, "the split")
            arguments = rule.arguments() if isinstance(rule, Threshold) else {"k": rule.k}
            question = Question("backtest", **arguments, split=split)
            table = question.ask(rule.graph)
            image = image_of(backtest_chart(table))
            with self._lock:
                if not job.superseded:
                    code = question.after(steps).to_python()
                    self._show_backtest(table.summary + _caveat(steps), [image], code)

        with self._lock:
            rule, steps, text = self._charted, self._steps, self.split.value
            if not text.strip():
                self._show_backtest("Type the moment to split at.", [], "")
            elif rule is not None:
                self._show_backtest("Working…", [], "")
                self._tests.submit(work)

    def wait(self, timeout: float | None = None) -> bool:
        return self._histories.wait(timeout) and self._tests.wait(timeout)

    def close(self) -> None:
        if hasattr(self, "_tests"):
            self._histories.abandon()
            self._tests.abandon()
            self._rule = self._charted = None
        super().close()

    def _on_length(self, _change: Any) -> None:
        if not self._filling:
            self._start_history()

    def _start_history(self) -> None:
        with self._lock:
            if self._rule is None:
                self._histories.abandon()
            else:
                caption = self._saved.get("window", self.length.value)
                self._histories.submit(partial(self._find_history, self._rule, caption))

    def _find_history(self, rule: Rule, caption: str | None, job: Job) -> None:
        from explorer.views.overview.history import history_chart

        ways = _ways(rule.graph)
        usual = next((way for way in ways if len(way.edges) <= _USUAL_WINDOWS + 1), ways[-1])
        way = next((way for way in ways if way.caption == caption), usual)
        lowered = cancellable(lambda run: rule_for_windows(rule, way.edges, run), job.cancel)
        windows = cancellable(lambda run: core_history(lowered, way.edges, run), job.cancel)
        image, frame = image_of(history_chart(lowered, windows)), _frame(lowered, windows)
        note = f"Each window's {rule.noun} is found from its own rows alone."
        if lowered is not rule:
            note = (
                f"Most windows have too few ties for the {rule.name}, so this shows the "
                f"{lowered.name}. Lower k to choose another."
            )
        with self._lock, self._filling:
            if job.superseded:
                return
            if not self._is_filled:
                controls.set_options(self.length, [each.caption for each in ways], way.caption)
                self.split.value = self._saved.get("split", moment_text(_usual_split(windows)))
                self._saved, self._is_filled = {}, True
            self._charted, self._note.text = lowered, note
            self._chart.show([image])
            self.table.show(frame)
            self._name_all(self.table.selected)

    def _show_backtest(self, sentence: str, images: list[str], code: str) -> None:
        self.verdict.text, self._code.text = sentence, code
        self._test_chart.show(images)

    def _name_all(self, row: Any) -> None:
        frame = self.table.frame
        if frame is None or row not in frame.index:
            self._names.text = ""
            return
        lines = []
        for column in ("entered", "left"):
            names = frame.at[row, column]
            more = f" and {len(names) - _MOST_NAMES:,} more" * (len(names) > _MOST_NAMES)
            lines.append(f"{column.capitalize()}: {', '.join(names[:_MOST_NAMES]) or 'none'}{more}")
        self._names.text = "\n".join(lines)

    def _say(self, where: controls.Text, error: Exception) -> None:
        where.text = sentence_for(error)


def _ways(graph: Graph) -> list[Periods]:
    """The lengths of window on offer; none unless the rows have several different times."""

    def find() -> list[Periods]:
        ways = periods_of(times_of(graph), _MOST_WINDOWS) if graph.has_times else []
        return [way for way in ways if len(way.edges) > 2]

    return graph.remember("ways to divide time", find)


def _identity(rule: Rule | None) -> object:
    return rule and (id(rule.graph), Question(rule.noun, **rule.arguments()))


def _frame(rule: Rule, windows: Sequence[Window]) -> pd.DataFrame:
    graph = rule.graph
    return pd.DataFrame(
        {
            "active": [window.active for window in windows],
            f"in_the_{rule.noun}": [len(window.members) for window in windows],
            "entered": [names_of(graph, window.entered) for window in windows],
            "left": [names_of(graph, window.left) for window in windows],
        },
        index=pd.Index([window.start for window in windows], name="from"),
    )


def _usual_split(windows: Sequence[Window]) -> Any:
    """The edge with about two thirds of the activity before it, as few leave by an early one."""
    so_far = np.cumsum([window.active for window in windows])
    return windows[
        min(int(np.abs(so_far - so_far[-1] * 2 / 3).argmin()) + 1, len(windows) - 1)
    ].start


def _caveat(steps: Sequence[Question]) -> str:
    looks_ahead = any({"min_weight", "top", "mutual"} & step.arguments.keys() for step in steps)
    return (
        " The filter chose ties by rows from after the split too, so trust this less." * looks_ahead
    )
