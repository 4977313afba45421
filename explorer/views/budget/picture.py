"""The picture of some picks: who follows them, over which ties, and beside what core."""

import numpy as np

from explorer.analysis.budget.ties.kinds import are_among
from explorer.analysis.explain.effect import Effect, TieEffect
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.kernels.core.peel import STAYS
from explorer.views.budget.visible_vertices import Framing, untouched_of, visible_vertices
from explorer.views.layout import Layout, Point
from explorer.views.palette import BLUE, GREEN, ORANGE
from explorer.views.scene import (
    FEW_TIES,
    FOLD,
    Edge,
    Key,
    Scene,
    Vertex,
    edge_key,
    legend_of,
    room_for_ties,
    thinned,
    ties_among,
    ties_from,
)
from explorer.words import counted, number

_ROOMY = 60
"""Up to this many vertices are drawn larger."""


def effect_scene(
    effect: Effect, layout: Layout | None = None, framing: Framing | None = None
) -> Scene:
    framing, graph = framing or Framing(), effect.rule.graph
    if not graph.n:
        return Scene(note="The network is empty.")
    drawn = visible_vertices(effect, framing)
    folded = untouched_of(effect)
    folded[drawn] = False

    ties = ties_among(graph, drawn)
    ties = ties[~are_among(ties, effect.ties, graph.n)]
    changes = _changes(effect, ties)
    room = room_for_ties(len(drawn))
    changed = thinned(ties[changes], room)
    others = thinned(ties[~changes], max(room - len(changed), FEW_TIES))
    edges = [*_fold_edges(effect, drawn, folded), *_edges(effect, changed, others)]
    picked = effect.ties[np.isin(effect.ties, drawn).all(axis=1)].tolist()
    edges += [Edge(u, v, _tie_role(effect)) for u, v in picked]
    layout = layout or Layout()
    if graph.n <= framing.whole_up_to:
        at = layout.place_all(graph)
        if folded.any():
            x, y = np.mean([at[vertex] for vertex in np.flatnonzero(folded).tolist()], axis=0)
            at[FOLD] = float(x), float(y)
    else:
        at = layout.place([*drawn.tolist(), *[FOLD] * bool(folded.any())], edges)

    vertices = _vertices(effect, drawn, at)
    if folded.any():
        vertices.append(_fold(effect, int(np.count_nonzero(folded)), at[FOLD]))
    hidden_ties = len(ties) - len(changed) - len(others)
    return Scene(
        vertices,
        edges,
        _legend(effect, vertices, len(changed)),
        _note(effect, drawn, folded, hidden_ties),
        marked=[vertex for vertex in framing.marked if vertex in at],
        outcome=_outcome(effect, folded),
        hints={v.id: _hint(effect, framing, v) for v in vertices if framing.is_clickable},
        tips=[v.id for v in vertices if v.id in framing.tips and v.role in ("core", "outside")],
        is_directed=effect.rule.is_directed,
        ties_are_clickable=framing.is_clickable and isinstance(effect, TieEffect),
    )


def _tie_role(effect: Effect) -> str:
    return "cut" if effect.collapses else "new"


def _vertices(effect: Effect, drawn: np.ndarray, at: dict[int, Point]) -> list[Vertex]:
    graph = effect.rule.graph
    roles = dict.fromkeys(effect.followers.tolist(), "leaver" if effect.collapses else "follower")
    roles |= dict.fromkeys(effect.picks.tolist(), "collapser")
    roles |= dict.fromkeys(effect.anchors.tolist(), "anchor")
    vertices = []
    for v, name, full_name in zip(
        drawn.tolist(), names_of(graph, drawn), full_names_of(graph, drawn), strict=True
    ):
        role = roles.get(v) or ("core" if effect.after.inside[v] else "outside")
        vertices.append(Vertex(v, role, *at[v], name, f"{full_name}\n{effect.reason(v)}"))
    if len(drawn) > _ROOMY:
        return vertices
    return [vertex._replace(size=vertex.style.size * 1.3) for vertex in vertices]


def _hint(effect: Effect, framing: Framing, vertex: Vertex) -> str:
    gain = framing.tips.get(vertex.id)
    if vertex.id == FOLD:
        return "Click to fold it again." if framing.core_is_open else "Click to open it."
    if isinstance(effect, TieEffect):
        return (
            f"Click here and on another to {'cut their tie' if effect.collapses else 'tie them'}."
        )
    if vertex.role in ("anchor", "collapser"):
        return "Click to take this pick back."
    action = "Click to remove" if effect.collapses else "Click to anchor"
    return f"{action}: it adds {number(gain)} to the gain." if gain else f"{action}."


def _fold(effect: Effect, size: int, at: Point) -> Vertex:
    name = effect.rule.name
    is_all = size == min(effect.before.size, effect.after.size)
    whole = f"{size:,} stay in the {name}" if effect.collapses else f"{name}: {size:,}"
    label = whole if is_all else f"{size:,} more in the {name}"
    lines = [
        f"{effect.rule.graph.naming.count(size)} in the {name}",
        "They stay with or without the picks.",
    ]
    return Vertex(FOLD, "fold", *at, label, "\n".join(lines), GREEN)


def _changes(effect: Effect, ties: np.ndarray) -> np.ndarray:
    """Which ties the picks save or break."""
    return (effect.before.tie_waves(ties) == STAYS) != (effect.after.tie_waves(ties) == STAYS)


def _edges(effect: Effect, changed: np.ndarray, others: np.ndarray) -> list[Edge]:
    width = 2 if len(changed) <= FEW_TIES / 3 else None if len(changed) <= FEW_TIES else 0.7
    # Dashes say "lost" while ties can be told apart. In a crowd they are only noise.
    role = "lost" if effect.collapses and len(changed) <= FEW_TIES else "saved"
    colour = ORANGE if effect.collapses else BLUE
    total = len(changed) + len(others)
    if total <= FEW_TIES / 3:
        holding, idle = Edge(0, 0, "tie", width=1.5), Edge(0, 0, "tie")
    elif total <= FEW_TIES:
        holding, idle = Edge(0, 0, "tie"), Edge(0, 0, "fold")
    else:
        holding = idle = Edge(0, 0, "faint")
    holds = effect.after.tie_waves(others) == STAYS
    return [
        *(
            Edge(u, v, *(holding if held else idle)[2:])
            for (u, v), held in zip(others.tolist(), holds.tolist(), strict=True)
        ),
        *(Edge(u, v, role, colour, width) for u, v in changed.tolist()),
    ]


def _fold_edges(effect: Effect, drawn: np.ndarray, folded: np.ndarray) -> list[Edge]:
    """One line for all of a vertex's ties into the folded node."""
    ties = ties_from(effect.rule.graph, drawn)
    ties = ties[folded[ties[:, 1]]]
    tied = np.unique(ties[:, 0]).tolist()
    width = None if len(tied) <= 2 * _ROOMY else 0.5
    # In a truss most saved or lost ties end in the folded node, and they are the point.
    changed = set(ties[_changes(effect, ties), 0].tolist()) if effect.rule.peels_ties else set()
    colour = ORANGE if effect.collapses else BLUE
    return [Edge(v, FOLD, "fold", colour if v in changed else None, width) for v in tied]


def _legend(effect: Effect, vertices: list[Vertex], changed_ties: int) -> list[Key]:
    name = effect.rule.name
    captions = {
        "fold": f"Folded {effect.rule.noun}",
        "collapser": "Removed",
        "follower": "Stays thanks to them",
        "core": f"In the {name}",
    }
    keys = [
        key._replace(colour=GREEN) if key.caption == captions["fold"] else key
        for key in legend_of(vertices, captions)
    ]
    if len(effect.ties):
        keys.insert(0, edge_key(_tie_role(effect)))
    if changed_ties:
        key = edge_key("lost" if effect.collapses else "saved")
        keys.append(key if changed_ties <= FEW_TIES else key._replace(shape="line"))
    return keys


def _outcome(effect: Effect, folded: np.ndarray) -> str:
    rule, sentences = effect.rule, []
    if effect.has_picks:
        verb = "shrinks" if effect.collapses else "grows"
        before, after = effect.before.size, effect.after.size
        change = (
            f"{verb} from {before:,} to {after:,}" if before != after else f"stays at {after:,}"
        )
        sentences.append(f"The {rule.name} {change}.")
    if len(changed := effect.changed_ties()):
        verb = "loses" if effect.collapses else "gains"
        unseen = int(np.count_nonzero(folded[changed].any(axis=1)))
        where = f", {unseen:,} of them at the folded node" if unseen else ""
        sentences.append(f"It {verb} {counted(len(changed), 'tie')}{where}.")
    return " ".join(sentences)


def _note(effect: Effect, drawn: np.ndarray, folded: np.ndarray, hidden_ties: int) -> str:
    rule = effect.rule
    picks = len(np.setdiff1d(effect.picks, drawn))
    followers = len(np.setdiff1d(effect.followers, drawn))
    outsiders = rule.graph.n - len(drawn) - int(np.count_nonzero(folded)) - picks - followers
    unseen = picks + int(np.count_nonzero(~np.isin(effect.ties, drawn).all(axis=1)))
    left_out = [
        counted(unseen, "pick") if unseen else "",
        counted(followers, "follower") if followers else "",
        f"{rule.graph.naming.count(outsiders)} outside the {rule.name}" if outsiders else "",
        f"{counted(hidden_ties, 'tie')} between those drawn" if hidden_ties else "",
    ]
    return f"Not drawn: {'; '.join(filter(None, left_out))}." if any(left_out) else ""
