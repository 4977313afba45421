"""The steps of the player: a peeling, a collapse, or the spread of an anchor's support."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.analysis.cores import NOBODY
from explorer.analysis.explain.effect import Effect
from explorer.analysis.explain.peeling import Peeled, Rule
from explorer.kernels.core.peel import STAYS
from explorer.words import counted, people

NEVER = STAYS
"""The step of a vertex or tie that does not change."""
_MOST_NAMES = 3

Names = Callable[[np.ndarray], list[str]]
"""What to call some vertices in a caption."""


@dataclass(frozen=True)
class Timeline:
    """Step 0 is the start, and the last step sums up. Each vertex and tie changes at most once.

    To change is to leave, or in a story of support to be saved. What has step 0 takes no part.
    """

    kind: Literal["peeling", "collapse", "support"]
    rule: Rule
    captions: list[str]
    vertex_step: np.ndarray
    tie_steps: Callable[[np.ndarray], np.ndarray]
    """The step of each row (u, v)."""
    anchors: np.ndarray
    removed: np.ndarray

    @property
    def last(self) -> int:
        return len(self.captions) - 1


def peeling_timeline(rule: Rule, names: Names) -> Timeline:
    """From the whole graph to the core or truss, layer by layer."""
    peeled = rule.peel(all_waves=True)
    start = f"We start with {people(rule.graph.n)}. {_the_rule(rule)}"
    layers = _departures(peeled, "Layer", names)
    if not peeled.size:
        end = f"Nobody is left: the {rule.name} is empty, as {rule.why_empty()}."
    else:
        end = f"{'Nobody else' if layers else 'Nobody'} has to leave. {_what_is_left(peeled)}"
    captions = [start, *layers, end]
    return Timeline("peeling", rule, captions, peeled.wave, peeled.tie_waves, NOBODY, NOBODY)


def effect_timeline(effect: Effect, names: Names) -> Timeline:
    """The story of some picks, or of the peeling while there are none."""
    if not len(effect.picks):
        return peeling_timeline(effect.rule, names)
    return _collapse(effect, names) if effect.collapses else _support(effect, names)


def _collapse(effect: Effect, names: Names) -> Timeline:
    rule, before, after = effect.rule, effect.before, effect.after
    count = len(effect.followers)
    toll = f"{people(count)} followed" if count else "Nobody followed"
    rest = _what_is_left(after) if after.size else f"Nothing is left of the {rule.name}."
    captions = [
        f"The {rule.name} has {people(before.size)}. {_the_rule(rule)}",
        f"We remove {_who(effect.picks, names)}.",
        *_departures(after, "Round", names),
        f"The collapse is over. {toll}. {rest}",
    ]

    def steps(was: np.ndarray, wave: np.ndarray) -> np.ndarray:
        return np.where(was == STAYS, np.minimum(wave, NEVER - 1) + 1, 0)

    def tie_steps(ties: np.ndarray) -> np.ndarray:
        return steps(before.tie_waves(ties), after.tie_waves(ties))

    vertex_step = steps(before.wave, after.wave)
    vertex_step[effect.picks] = 1
    return Timeline(
        "collapse", rule, captions, vertex_step, tie_steps, effect.anchors, effect.picks
    )


def _support(effect: Effect, names: Names) -> Timeline:
    """Follow the layers of the peeling without anchors, and stop at each in which they matter.

    Whoever left in a layer lacked support among that layer and the later ones. So if they now stay,
    it is through an anchor or something saved in an earlier layer: support only travels inward.
    """
    rule, after, followers = effect.rule, effect.after, effect.followers
    plain = rule.peel(all_waves=True) if rule.truss else effect.before
    tie_layers = plain.tie_waves(effect.changed_ties())
    layers = np.union1d(plain.wave[followers], tie_layers)

    how = f"each of its ties needs only 1 {rule.triangle}" if rule.truss else "counts as a friend"
    captions = [
        f"Without anchors, the {rule.name} has {people(plain.size)}. {_the_rule(rule)}",
        f"We anchor {_who(effect.picks, names)}. An anchor stays whatever happens, and {how}.",
    ]
    for layer in layers.tolist():
        saved = followers[plain.wave[followers] == layer]
        ties = int(np.count_nonzero(tie_layers == layer))
        captions.append(f"Layer {layer:,}: {_rescue(rule, saved, ties, names)}")
    kept = f"{people(len(followers))} followed" if len(followers) else "Nobody followed"
    captions.append(f"The support goes no further. {kept}. {_what_is_left(after)}")

    def steps(was: np.ndarray, now: np.ndarray) -> np.ndarray:
        changed = np.where(now == STAYS, np.searchsorted(layers, was) + 2, 0)
        return np.where(was == STAYS, NEVER, changed)

    vertex_step = steps(plain.wave, after.wave)
    vertex_step[effect.picks[~plain.inside[effect.picks]]] = 1

    def tie_steps(ties: np.ndarray) -> np.ndarray:
        if rule.truss:
            return steps(plain.tie_waves(ties), after.tie_waves(ties))
        ends = vertex_step[ties]
        later = np.where(ends == NEVER, 0, ends).max(axis=1)
        return np.where(np.isin(ends.min(axis=1), (0, NEVER)), ends.min(axis=1), later)

    return Timeline("support", rule, captions, vertex_step, tie_steps, effect.picks, NOBODY)


def _rescue(rule: Rule, saved: np.ndarray, ties: int, names: Names) -> str:
    if not rule.truss:
        has = "has" if len(saved) == 1 else "have"
        return (
            f"{_who(saved, names)} would have left here, but now {has} "
            f"the {counted(rule.k, 'friend')} needed."
        )
    held = f"{counted(ties, 'tie')} would have broken here, but now " + (
        "has enough triangles." if ties == 1 else "have enough triangles."
    )
    if not len(saved):
        return held
    stay = f"{_who(saved, names)} would have left here, but now {_verb('stay', len(saved))}."
    return f"{held} {stay}" if ties else stay


def _departures(peeled: Peeled, unit: str, names: Names) -> list[str]:
    """A caption for each wave, from 1."""
    rule = peeled.rule
    leaving = np.flatnonzero(~peeled.inside)
    leaving = leaving[np.argsort(peeled.wave[leaving], kind="stable")]
    edge_wave = NOBODY if peeled.edge_wave is None else peeled.edge_wave
    broken = np.bincount(edge_wave[edge_wave != STAYS])
    waves = max(int(peeled.wave[leaving].max(initial=0)), len(broken) - 1)
    starts = np.searchsorted(peeled.wave[leaving], np.arange(waves + 2))
    captions = []
    for wave in range(1, waves + 1):
        group = leaving[starts[wave] : starts[wave + 1]]
        who, leave = _who(group, names), _verb("leave", len(group))
        has = "has" if len(group) == 1 else "have"
        parts = []
        if not rule.truss:
            now = "now " if wave > 1 or unit == "Round" else ""
            parts.append(f"{who} {now}{has} fewer than {counted(rule.k, 'friend')} and {leave}.")
        elif wave < len(broken) and broken[wave]:
            ties = int(broken[wave])
            cause = f"too few {rule.triangle}s"
            if len(peeled.anchors):
                cause += ", or an end with too few ties"
            parts.append(f"{counted(ties, 'tie')} {_verb('break', ties)}, having {cause}.")
        if rule.truss and len(group):
            parts.append(f"{who} {has} no tie left and {leave}.")
        captions.append(f"{unit} {wave:,}: {' '.join(parts)}")
    return captions


def _the_rule(rule: Rule) -> str:
    if not rule.truss:
        return f"To stay, a person needs {counted(rule.k, 'friend')} who {_verb('stay', rule.k)}."
    triangles = counted(max(rule.k - 2, 0), rule.triangle)
    return f"To hold, a tie needs {triangles}; to stay, a person needs a tie."


def _what_is_left(peeled: Peeled) -> str:
    ties = ""
    if peeled.edge_wave is not None:
        ties = f" and {counted(int(np.count_nonzero(peeled.edge_wave == STAYS)), 'tie')}"
    return f"The {peeled.rule.name} has {people(peeled.size)}{ties}."


def _who(vertices: np.ndarray, names: Names) -> str:
    if not 0 < len(vertices) <= _MOST_NAMES:
        return people(len(vertices))
    called = names(vertices)
    *first, last = (f"#{name}" if name.isdecimal() else name for name in called)
    return f"{', '.join(first)} and {last}" if first else last


def _verb(verb: str, subjects: int) -> str:
    return f"{verb}s" if subjects == 1 else verb
