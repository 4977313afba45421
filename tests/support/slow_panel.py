"""A panel whose work the test controls: at k=9 it searches until it is cancelled."""

import time

import pandas as pd

from explorer.analysis.question import Question
from explorer.control import Progress
from explorer.errors import InputError
from explorer.panels.framework.base import Panel
from explorer.panels.widgets import controls
from explorer.views.charts import chart_row, describe
from explorer.views.scene import Scene, Vertex

ENDLESS, REFUSED, BROKEN = 9, 7, 8


class SlowPanel(Panel):
    def _build(self):
        self.k = controls.slider("k", 1, 1, 9)
        self._watch(k=self.k)
        self.started, self.cancelled = [], []
        return [self.k]

    def _question(self):
        return Question("k_core", k=self.k.value)

    def _compute(self, request, job):
        k = request.question["k"]
        self.started.append(k)
        if k == REFUSED:
            raise InputError("Seven is <b>unlucky</b>.", in_python="Pass k=6.", in_app="Slide on.")
        if k == BROKEN:
            raise KeyError("a bug")
        while k == ENDLESS and not job.cancel.is_set():
            job.progress(Progress(0.5, "Searching", 0.0, lambda: "the best so far"))
            time.sleep(0.01)
        if k == ENDLESS:
            self.cancelled.append(k)
            return "cut short"
        return f"{k} of {request.graph.n}"

    def _present(self, request, result):
        return f"The answer is {result}.", Scene([Vertex(0, "member", 0, 0, result)])

    def table_of(self, shown, job=None):
        return pd.DataFrame({"answer": [shown.result]})

    def charts_of(self, shown, job):
        yield chart_row(lambda axes: describe(axes, shown.result))

    def _live_chart(self, best, seconds):
        return chart_row(lambda axes: describe(axes, best))
