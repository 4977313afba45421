"""The steps of the player: a peeling, a collapse, or the spread of an anchor's support."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.analysis.budget.ties.kinds import are_among
from explorer.analysis.explain.effect import Effect
from explorer.control import Run
from explorer.kernels.core.peel import STAYS
from explorer.rules import NOBODY, Peeled, Rule
from explorer.words import capitalised

NEVER = STAYS
"""The step of a vertex or tie that does not change."""
_MOST_NAMES = 3

Names = Callable[[np.ndarray], list[str]]
"""What to call some vertices in a caption."""


@dataclass(frozen=True)
class Timeline:
    """Step 0 is the start, and the last step sums up. Each vertex and tie changes at most once.

    To change is to leave, or in a timeline of support to be saved. What has step 0 takes no part.
    """

    kind: Literal["peeling", "collapse", "support"]
    rule: Rule
    captions: list[str]
    vertex_step: np.ndarray
    tie_steps: Callable[[np.ndarray], np.ndarray]
    """The step of each row (u, v)."""
    anchors: np.ndarray
    removed: np.ndarray
    picked_ties: int = 0
    """How many ties are added, or cut, at step 1."""

    @property
    def last(self) -> int:
        return len(self.captions) - 1


def peeling_timeline(rule: Rule, names: Names, run: Run | None = None) -> Timeline:
    """From the whole graph to the core or truss, layer by layer."""
    peeled = rule.peel(all_waves=True, run=run)
    start = f"We start with {rule.graph.naming.count(rule.graph.n)}. {rule.requirement()}"
    layers = _departures(peeled, "Layer", names)
    nobody = capitalised(rule.graph.naming.nobody)
    if not peeled.size:
        end = f"{nobody} is left: the {rule.name} is empty, as {rule.why_empty()}."
    else:
        end = f"{nobody}{' else' * bool(layers)} has to leave. {_what_is_left(peeled)}"
    captions = [start, *layers, end]
    return Timeline("peeling", rule, captions, peeled.wave, peeled.tie_waves, NOBODY, NOBODY)


def effect_timeline(effect: Effect, names: Names, run: Run | None = None) -> Timeline:
    """The timeline of some picks, or of the peeling while there are none."""
    if not effect.has_picks:
        return peeling_timeline(effect.rule, names, run)
    return _collapse(effect, names) if effect.collapses else _support(effect, names, run)


def _collapse(effect: Effect, names: Names) -> Timeline:
    rule, before, after = effect.rule, effect.before, effect.after
    cuts = len(effect.ties)
    rest = _what_is_left(after) if after.size else f"Nothing is left of the {rule.name}."
    captions = [
        f"The {rule.name} has {rule.graph.naming.count(before.size)}. {rule.requirement()}",
        f"We cut {_ties(effect, names)}."
        if cuts
        else f"We remove {_who(rule, effect.picks, names)}.",
        *_departures(after, "Round", names),
        f"The collapse is over. {_followed(effect)} {rest}",
    ]

    def steps(was: np.ndarray, wave: np.ndarray) -> np.ndarray:
        return np.where(was == STAYS, np.minimum(wave, NEVER - 1) + 1, 0)

    def tie_steps(ties: np.ndarray) -> np.ndarray:
        is_cut = are_among(ties, effect.ties, rule.graph.n)
        return np.where(is_cut, 1, steps(before.tie_waves(ties), after.tie_waves(ties)))

    vertex_step = steps(before.wave, after.wave)
    vertex_step[effect.picks] = 1
    return Timeline(
        "collapse", rule, captions, vertex_step, tie_steps, effect.anchors, effect.picks, cuts
    )


def _support(effect: Effect, names: Names, run: Run | None) -> Timeline:
    """Follow the layers of the peeling without anchors, and stop at each in which they matter.

    Whoever left in a layer lacked support among that layer and the later ones. So if they now stay,
    it is through an anchor or something saved in an earlier layer: support only travels inward.
    """
    rule, after, followers = effect.rule, effect.after, effect.followers
    plain = rule.peel(all_waves=True, run=run)
    tie_layers = plain.tie_waves(effect.changed_ties())
    layers = np.union1d(plain.wave[followers], tie_layers)

    anchors, count = _who(rule, effect.picks, names), rule.graph.naming.count
    without = "anchors"
    move = f"We anchor {anchors}. An anchor stays whatever happens, and {rule.anchor_effect}."
    if added := len(effect.ties):
        without, move = "new ties", f"We add {_ties(effect, names)}."
    start = f"Without {without}, the {rule.name} has {count(plain.size)}. {rule.requirement()}"
    captions = [start, move]
    for layer in layers.tolist():
        saved = followers[plain.wave[followers] == layer]
        ties = int(np.count_nonzero(tie_layers == layer))
        news = rule.rescue(_who(rule, saved, names), len(saved), ties)
        captions.append(f"Layer {layer:,}: {news}")
    captions.append(f"The support goes no further. {_followed(effect)} {_what_is_left(after)}")

    def steps(was: np.ndarray, now: np.ndarray) -> np.ndarray:
        changed = np.where(now == STAYS, np.searchsorted(layers, was) + 2, 0)
        return np.where(was == STAYS, NEVER, changed)

    vertex_step = steps(plain.wave, after.wave)
    vertex_step[effect.picks[~plain.inside[effect.picks]]] = 1

    def tie_steps(ties: np.ndarray) -> np.ndarray:
        if rule.peels_ties:
            return steps(plain.tie_waves(ties), after.tie_waves(ties))
        ends = vertex_step[ties]
        later = np.where(ends == NEVER, 0, ends).max(axis=1)
        return np.where(np.isin(ends.min(axis=1), (0, NEVER)), ends.min(axis=1), later)

    return Timeline("support", rule, captions, vertex_step, tie_steps, effect.picks, NOBODY, added)


def _departures(peeled: Peeled, unit: str, names: Names) -> list[str]:
    """A caption for each wave, from 1."""
    rule, broken = peeled.rule, peeled.breaks_by_wave()
    leaving = np.flatnonzero(~peeled.inside)
    leaving = leaving[np.argsort(peeled.wave[leaving], kind="stable")]
    waves = max(int(peeled.wave[leaving].max(initial=0)), len(broken) - 1)
    starts = np.searchsorted(peeled.wave[leaving], np.arange(waves + 2))
    captions = []
    for wave in range(1, waves + 1):
        group = leaving[starts[wave] : starts[wave + 1]]
        ties = int(broken[wave]) if wave < len(broken) else 0
        is_first, anchored = wave == 1 and unit == "Layer", bool(len(peeled.anchors))
        news = rule.departure(_who(rule, group, names), len(group), ties, is_first, anchored)
        captions.append(f"{unit} {wave:,}: {news}")
    return captions


def _ties(effect: Effect, names: Names) -> str:
    if len(effect.ties) > 1:
        return f"{len(effect.ties):,} ties"
    return f"the tie between {_who(effect.rule, effect.ties[0], names)}"


def _followed(effect: Effect) -> str:
    count, naming = len(effect.followers), effect.rule.graph.naming
    return f"{naming.count(count) if count else capitalised(naming.nobody)} followed."


def _what_is_left(peeled: Peeled) -> str:
    return f"The {peeled.rule.name} has {peeled.extent()}."


def _who(rule: Rule, vertices: np.ndarray, names: Names) -> str:
    if not 0 < len(vertices) <= _MOST_NAMES:
        return rule.graph.naming.count(len(vertices))
    called = names(vertices)
    *first, last = (f"#{name}" if name.isdecimal() else name for name in called)
    return f"{', '.join(first)} and {last}" if first else last
