"""A panel whose work the test controls: at k=9 it searches until it is cancelled."""

import time

import pandas as pd

from explorer.analysis.control import Progress
from explorer.errors import InputError
from explorer.panels.framework.base import Panel, Shown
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

    def _request(self):
        return self.graph, self.k.value

    def _compute(self, request, job):
        graph, k = request
        self.started.append(k)
        if k == REFUSED:
            raise InputError("Seven is <b>unlucky</b>. Choose another.")
        if k == BROKEN:
            raise KeyError("a bug")
        while k == ENDLESS and not job.cancel.is_set():
            job.progress(Progress(0.5, "Searching", 0.0, lambda: "the best so far"))
            time.sleep(0.01)
        if k == ENDLESS:
            self.cancelled.append(k)
            return "cut short"
        return f"{k} of {graph.n}"

    def _present(self, request, result):
        vertices = [Vertex(0, "member", 0, 0, result)]
        return Shown(f"The answer is {result}.", Scene(vertices), f"answer({request[1]})")

    def _table(self, request, result):
        return pd.DataFrame({"answer": [result]})

    def _charts(self, request, result, job):
        yield chart_row(lambda axes: describe(axes, result))

    def _live_chart(self, best, seconds):
        return chart_row(lambda axes: describe(axes, best))
