"""The second sentence under a headline, and the amounts of doubt that it speaks of."""

from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.analysis.doubt.defaults import USUAL_DOUBT
from explorer.analysis.doubt.doubt import MOST_K, Doubt, check_doubt
from explorer.panels.widgets import controls
from explorer.panels.widgets.theme import web_file


class DoubtLine(widgets.VBox):
    """``value`` is a `Doubt`. A tab may put a button of its own in ``actions``."""

    value: Any = traitlets.Any(USUAL_DOUBT)

    def __init__(self) -> None:
        self._filling = controls.Filling()
        self.sentence = controls.Text("", "ce-second")
        self._ties = widgets.BoundedFloatText(min=0, max=100, step=1, description="Ties missing, %")
        self._k = widgets.BoundedIntText(min=0, max=MOST_K, description="k off by up to")
        self._amounts = controls.row(self._ties, self._k).add_class("ce-amounts")
        self._opener = widgets.ToggleButton(description="Change", _dom_classes=("ce-opener",))
        self._opener.tooltip = "Set how wrong the data may be"
        self.actions = controls.column(classes=["ce-slot"])
        line = controls.row(self.sentence, self._opener, self.actions)
        style = widgets.HTML(f"<style>{web_file('doubt.css')}</style>", layout={"display": "none"})
        super().__init__([style, line, self._amounts], _dom_classes=["ce-doubt"])
        self.assign("stress", USUAL_DOUBT)
        controls.set_visible(self._amounts, False)
        self._opener.observe(lambda new: controls.set_visible(self._amounts, new.new), "value")
        for amount in (self._ties, self._k):
            amount.observe(self._read, "value")
        self.say("")

    def assign(self, name: str, doubt: Any) -> None:
        doubt = check_doubt(doubt, name)
        with self._filling:
            self._ties.value, self._k.value = round(100 * doubt.ties, 10), doubt.k
        self.value = doubt

    def say(self, sentence: str) -> None:
        """With nothing to say the line keeps its room, so that the picture does not jump."""
        self.sentence.text = sentence
        self.layout.visibility = None if sentence else "hidden"

    def _read(self, _change: object) -> None:
        if not self._filling:
            self.value = Doubt(round(self._ties.value / 100, 12), self._k.value)
