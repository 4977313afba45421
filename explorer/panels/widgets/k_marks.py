"""Marks under a slider for k, where the size of the core or truss jumps."""

from html import escape
from typing import Any

import ipywidgets as widgets

from explorer.analysis.budget.defaults import size_jumps
from explorer.rules import Rule


class KMarks(widgets.HTML):
    """It takes room only while it has marks, and follows the ends of the slider above it."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ce-marks"])
        self._slider: Any = None
        self._titles: dict[float, str] = {}
        self._caption = ""

    def show(self, slider: Any, rule: Rule | None) -> None:
        """The rule's depths must be known already, or this is slow. Its k is not read."""
        if self._slider is not None:
            self._slider.unobserve(self._draw, ["min", "max"])
        self._slider, self._titles = slider, {}
        if rule is not None:
            count = rule.graph.naming.count
            self._caption = f"<small><i></i>Where the {rule.noun} shrinks sharply</small>"
            self._titles = {
                k: f"At k={k:g} the {rule.noun} falls from {before:,} to {count(after)}."
                for k, before, after in size_jumps(rule)
            }
        slider.observe(self._draw, ["min", "max"])
        self._draw()

    def _draw(self, _change: object = None) -> None:
        low, high = self._slider.min, self._slider.max
        marks = "".join(
            f'<i role="img" style="left:{100 * (k - low) / (high - low):.2f}%" '
            f'title="{escape(title)}"></i>'
            for k, title in self._titles.items()
            if low < k <= high
        )
        self.value = marks and marks + self._caption
