"""The threshold r, as a value or as a share of pairs, over a histogram of all pairs."""

import math
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from explorer.analysis.communities.similarity import Haversine, Similarity
from explorer.analysis.communities.suggest import rounded
from explorer.checks import check_number
from explorer.panels.widgets import controls
from explorer.panels.widgets.theme import web_file

_STEPS = 200
_BARS = 40
_HEIGHT = 34
_LEAST_SHARE = 1e-4


class Dial:
    """A number that can be typed exactly, or slid along a plain or a logarithmic scale.

    ipywidgets' own float sliders round whatever they are given to their step, and send that back.
    """

    def __init__(self, on_change: Callable[[float], object]) -> None:
        self._on_change = on_change
        self._filling = controls.Filling()
        self._low, self._high, self._is_logarithmic = 0.0, 1.0, False
        self.slider = controls.slider("", 0, 0, _STEPS, readout=False)
        self.number = widgets.FloatText()
        self.box = controls.column(self.number, self.slider, classes=["ce-dial"])
        self.slider.observe(self._slid, "value")
        self.number.observe(self._typed, "value")

    def scale(self, label: str, low: float, high: float, is_logarithmic: bool) -> None:
        self.slider.description, self.number.description = label, f"{label}, typed"
        self._low, self._high, self._is_logarithmic = low, high, is_logarithmic

    def value_at(self, fraction: Any) -> Any:
        if self._is_logarithmic:
            return self._low * (self._high / self._low) ** fraction
        return self._low + (self._high - self._low) * fraction

    def fraction_of(self, value: float) -> float:
        value = min(max(value, self._low), self._high)
        if self._is_logarithmic:
            return math.log(value / self._low) / math.log(self._high / self._low)
        return (value - self._low) / (self._high - self._low)

    def show(self, value: float, slide: bool = True) -> None:
        with self._filling:
            self.number.value = value
            if slide:
                self.slider.value = round(_STEPS * self.fraction_of(value))

    def _slid(self, change: Any) -> None:
        if not self._filling:
            value = self.value_at(change.new / _STEPS)
            self.show(float(f"{value:.3g}") if self._is_logarithmic else round(value, 4), False)
            self._on_change(self.number.value)

    def _typed(self, change: Any) -> None:
        if not self._filling and math.isfinite(change.new):
            self.show(change.new)
            self._on_change(change.new)


class Threshold(traitlets.HasTraits):
    """Two dials that follow each other. ``value`` is r."""

    value: Any = traitlets.Any(0.0)

    def __init__(self) -> None:
        super().__init__()
        self._sim: Any = None
        self._values = self._heights = np.empty(0)
        self.r, self.percent = Dial(self._r_changed), Dial(self._percent_changed)
        self.histogram = widgets.HTML()
        style = widgets.HTML(f"<style>{web_file('dial.css')}</style>", layout={"display": "none"})
        self.box = controls.column(style, self.r.box, self.histogram, self.percent.box)

    def check(self, value: Any) -> None:
        check_number("r", value, -1)

    def assign(self, name: str, value: Any) -> None:
        self.move_to(float(value))

    def show(self, sim: Similarity, values: np.ndarray, r: float) -> None:
        """``values`` are those of all pairs, or of a sample, ascending."""
        self._sim, self._values = sim, values
        if sim.is_distance:
            apart = values[np.searchsorted(values, 0, "right") :]
            ends = [apart[int(len(apart) * _LEAST_SHARE)], apart[-1]] if len(apart) else [1.0]
            ends += [r] if r > 0 else []
            label = "Km apart, r" if isinstance(sim, Haversine) else "Distance, r"
            self.r.scale(label, min(ends) / 2, rounded(max(ends), sim), is_logarithmic=True)
        else:
            low = min(math.floor(50 * min(values[0], r)) / 50, 0.98)
            self.r.scale("Similarity, r", low, 1, is_logarithmic=False)
        least = min(max(1 / len(values), _LEAST_SHARE), 0.1)
        self.percent.scale("Or top % of pairs", 100 * least, 100, is_logarithmic=True)
        below = np.searchsorted(values, self.r.value_at(np.arange(1, _BARS) / _BARS))
        # Square roots, because the few pairs at the strict end are the ones that matter.
        heights = np.sqrt(np.diff(below, prepend=0, append=len(values)))
        self._heights = heights / heights.max()
        self.move_to(r)

    def move_to(self, r: float) -> None:
        self.r.show(r)
        if self._sim is not None:
            self.percent.show(self._draw())
        self.value = r

    def ladder(self) -> list[float]:
        """Thresholds for a sweep, at which from one pair in 1,000 to one in 5 is similar."""
        exact = (self._sim.r_at(self._values, share) for share in np.geomspace(0.001, 0.2, 12))
        return sorted({rounded(r, self._sim, 2) for r in exact})

    def _r_changed(self, _: float) -> None:
        if self._sim is not None:
            self.percent.show(self._draw())
            self.value = self.r.number.value

    def _percent_changed(self, percent: float) -> None:
        if self._sim is not None:
            if not 0 <= percent <= 100:
                self.percent.show(percent := min(max(percent, 0), 100))
            self.r.show(rounded(self._sim.r_at(self._values, percent / 100), self._sim, 4))
            self._draw()
            self.value = self.r.number.value

    def _draw(self) -> float:
        """Draw the cut at r, and return the percentage of pairs that it keeps."""
        percent = float(f"{100 * self._sim.share_at(self._values, self.r.number.value):.3g}")
        cut, is_distance = _BARS * self.r.fraction_of(self.r.number.value), self._sim.is_distance
        is_similar = (np.arange(_BARS) + 0.5 < cut) == is_distance
        is_similar[0 if is_distance else -1] = True  # Even the strictest r keeps exact matches.
        bars = "".join(
            f'<rect x="{i + 0.08}" y="{_HEIGHT * (1 - height):.1f}" width="0.84" '
            f'height="{_HEIGHT * height:.1f}" '
            + ('fill="var(--ce-accent)"/>' if is_similar[i] else 'opacity=".35"/>')
            for i, height in enumerate(np.where(self._heights, self._heights.clip(0.04), 0))
        )
        left, width = (0, cut) if is_distance else (cut, _BARS - cut)
        label = f"Histogram of all pairs. The coloured {percent:g}% count as similar."
        self.histogram.value = (
            f'<svg role="img" aria-label="{label}" viewBox="0 0 {_BARS} {_HEIGHT}" '
            f'preserveAspectRatio="none" fill="var(--ce-muted)" style="display:block;'
            f'margin:-4px 8px 10px;width:calc(100% - 16px);height:{_HEIGHT}px">'
            f'<title>{label}</title><rect x="{left:.2f}" width="{width:.2f}" height="{_HEIGHT}" '
            f'fill="var(--ce-accent)" opacity=".1"/>{bars}'
            f'<path d="M{cut:.2f} 0v{_HEIGHT}" stroke="var(--ce-accent)" stroke-width="1.5" '
            'vector-effect="non-scaling-stroke"/></svg>'
        )
        return percent
