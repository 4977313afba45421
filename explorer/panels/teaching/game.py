"""Beat the algorithm: pick by clicking, and see the score beside degree, greedy and the optimum."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as widgets

from explorer.analysis.budget.defaults import Problem, opening, usual_b
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import WhatIf, promising
from explorer.analysis.explain.effect import Effect
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.base import Panel, Shown
from explorer.panels.framework.jobs import Job, Worker
from explorer.panels.tabs.budget.words import label_of_k, tie_rule
from explorer.panels.widgets import controls
from explorer.panels.widgets.player_bar import PlayerBar, result_source
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import DRAWN_WHOLE, Framing
from explorer.views.palette import BLUE, ORANGE, PURPLE, VERMILION
from explorer.views.scene import FOLD, names_of
from explorer.words import counted, people

_PROOF_SECONDS = 10
_MOST_PICKS = 10
_MOST_CANDIDATES = 30
_TEACHING_K, _TEACHING_B = 3, 2
_RIVALS = "Degree picks the best-connected. Greedy picks the best one at a time."
_COLOURS = {"you": PURPLE, "degree": ORANGE, "greedy": BLUE, "exact": VERMILION}


class _Puzzle(NamedTuple):
    graph: Graph
    problem: Problem
    k: int
    b: int

    def solve(self, method: str, **more: Any) -> BudgetResult:
        return self.problem.function(self.graph, self.k, self.b, method, **more)


@dataclass(frozen=True)
class _Turn:
    puzzle: _Puzzle
    rivals: dict[str, BudgetResult]
    """By method. Shared by all turns of a puzzle, and filled as the answers come in."""
    picks: tuple[int, ...]
    revealed: str | None
    """The method whose answer is on screen in place of the student's."""


class Game(Panel):
    """The student picks b anchors, or with ``collapse`` b people to remove, and tries to beat the
    algorithms.

    Without a graph, it is played on the invented "teaching" network, where degree, greedy and the
    optimum all differ. ``.result`` is the outcome of the picks on screen.
    """

    _title = "Beat the algorithm"

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        b: int | None = None,
        *,
        collapse: bool = False,
        truss: bool = False,
    ) -> None:
        for name, value in (("collapse", collapse), ("truss", truss)):
            if not isinstance(value, bool):
                raise InputError(f"{name} must be True or False, not {value!r:.60}.")
        if g is None:
            from explorer.io import datasets

            g = datasets.load("teaching")
            k = _TEACHING_K + truss if k is None else k
            b = _TEACHING_B if b is None else b
        self._truss = truss
        self._rivalry = Worker(self._fail)
        sliders = {name: value for name, value in (("k", k), ("b", b)) if value is not None}
        super().__init__(g, collapse=collapse, **sliders)

    def _build(self) -> list[widgets.Widget]:
        self._puzzle: _Puzzle | None = None
        self._rivals: dict[str, BudgetResult] = {}
        self._start_over()
        self._collapse = controls.switch("Your move", [("Anchor", False), ("Remove", True)])
        self._k = controls.slider(label_of_k(self._truss), 1, 1, 2)
        self._meaning = controls.hint()
        self._b = controls.slider("Picks, b", 1, 1, 2)
        self._watch(collapse=self._collapse, k=self._k, b=self._b)

        self._board = widgets.HTML()
        self._undo = controls.button("Undo", lambda: self._play(self.pick_vertices[:-1]))
        self._again = controls.button("Start over", lambda: self._play(()))
        self._reveal = controls.button("Reveal the answer", self._toggle_answer, primary=True)
        self._whose = controls.switch(
            "Show the picks of", [("Degree", "degree"), ("Greedy", "greedy"), ("Best", "exact")]
        )
        self._whose.observe(lambda _: self._rerun(), "value")
        self._player = PlayerBar(self._view, self._sentence)
        self._under_picture.children = [self._player]
        self._after_show(self._follow_picture)
        return [
            controls.heading("Scores"),
            controls.column(self._board, controls.hint(_RIVALS), classes=["ce-explained"]),
            controls.column(controls.row(self._undo, self._again), self._reveal, self._whose),
            controls.heading("The rules"),
            self._collapse,
            controls.column(self._k, self._meaning, classes=["ce-explained"]),
            self._b,
        ]

    def _start_over(self) -> None:
        self.pick_vertices: tuple[int, ...] = ()
        self._guests: list[int] = []
        self._is_revealed, self._score = False, 0
        self._core_is_open: bool | None = None

    def _prepare(self, graph: Graph) -> tuple[tuple[int, int], int]:
        given = self._opening_settings
        problem = Problem(given.get("collapse", self._collapse.value), self._truss)
        ends = Problem(False, self._truss).k_range(graph)
        return ends, ends[0] if "k" in given else opening(graph, problem, _opening_b(graph)).k

    def _adapt(self, graph: Graph, facts: tuple[tuple[int, int], int]) -> None:
        controls.set_range(self._k, *facts[0], facts[1])
        controls.set_range(self._b, 1, min(max(graph.n // 4, 2), _MOST_PICKS), _opening_b(graph))

    def _request(self) -> _Turn:
        problem = Problem(self._collapse.value, self._truss)
        puzzle = _Puzzle(self.graph, problem, self._k.value, self._b.value)
        if puzzle != self._puzzle:
            self._puzzle, self._rivals = puzzle, {}
            self._start_over()
            self._rivalry.abandon()
        revealed = self._whose.value if self._is_revealed else None
        return _Turn(puzzle, self._rivals, self.pick_vertices, revealed)

    def _compute(self, request: _Turn, job: Job) -> BudgetResult:
        puzzle, rivals = request.puzzle, request.rivals
        if not rivals:
            found = {name: puzzle.solve(name, cancel=job.cancel) for name in ("degree", "greedy")}
            with self._lock:
                if job.cancel.is_set():
                    raise InputError("The game was cancelled. Move a slider to start it again.")
                rivals.update(found)
                self._rivalry.submit(lambda job: self._prove(puzzle, rivals, job))
        if request.revealed in rivals:
            return rivals[request.revealed]
        return WhatIf(rivals["greedy"]._question, request.picks)

    def _prove(self, puzzle: _Puzzle, rivals: dict[str, BudgetResult], job: Job) -> None:
        """On a worker of its own, so that the student can play meanwhile."""
        best = puzzle.solve("exact", time_limit=_PROOF_SECONDS, cancel=job.cancel)
        with self._lock:
            if not job.superseded:
                rivals["exact"] = max(
                    best, rivals["greedy"], rivals["degree"], key=lambda r: r.gain
                )
                self._redraw()

    def _present(self, request: _Turn, result: BudgetResult) -> Shown:
        guests = list(self._guests)
        if request.puzzle.graph.n > DRAWN_WHOLE:
            # Good picks are among those drawn, but nothing tells them from the rest.
            guests += sorted(promising(WhatIf(result._question, ()), _MOST_CANDIDATES))
        framing = Framing(self._core_is_open, guests, is_clickable=request.revealed is None)
        scene = effect_scene(Effect.of(result), self._layout, framing)
        return Shown(_commentary(request, result), scene, result.python_call())

    def _follow_picture(self) -> None:
        shown = self._shown
        self._undo.disabled = self._again.disabled = not self.pick_vertices
        self._reveal.disabled = "exact" not in self._rivals
        self._reveal.description = "Back to my picks" if self._is_revealed else "Reveal the answer"
        controls.set_visible(self._whose, self._is_revealed)
        if shown is None:
            self._puzzle, self._rivals, self._board.value = None, {}, ""
            self._rivalry.abandon()
            self._player.load(None)
            return
        if shown.request.revealed is None:
            self._score = shown.result.gain
        self._meaning.text = tie_rule(shown.request.puzzle.k) if self._truss else ""
        self._board.value = _scoreboard(self._score, shown.request.rivals)
        self._player.load(shown.scene, result_source(shown.result), shown.sentence)

    def _on_click(self, vertex: int) -> None:
        if vertex == FOLD:
            self._core_is_open = not self._core_is_open
            self._redraw()
        elif self._is_revealed:
            raise InputError('This is the answer. Press "Back to my picks" to play on.')
        elif vertex in self.pick_vertices:
            self._play(tuple(pick for pick in self.pick_vertices if pick != vertex))
        elif len(self.pick_vertices) < self._b.value:
            self._guests = [*self._guests, vertex]
            self._play((*self.pick_vertices, vertex))
        else:
            used = counted(self._b.value, "pick")
            raise InputError(f"You have used your {used}. Click a pick to take it back.")

    def _on_find(self, vertex: int) -> None:
        self._guests = [*self._guests, vertex]
        self._redraw()

    def _play(self, picks: tuple[int, ...]) -> None:
        with self._lock:
            self.pick_vertices, self._is_revealed = picks, False
            self._rerun()

    def _toggle_answer(self) -> None:
        with self._lock:
            with self._quiet():
                self._is_revealed, self._whose.value = not self._is_revealed, "exact"
            self._rerun()

    def _is_idle(self) -> bool:
        with self._lock:
            return self._rivalry.is_idle and super()._is_idle()


def _opening_b(graph: Graph) -> int:
    return min(usual_b(graph), 3)


def _name_of(method: str, result: BudgetResult | None) -> str:
    if method != "exact":
        return method.capitalize()
    return "Optimum" if result is not None and result.optimal else "Best found"


def _commentary(turn: _Turn, result: BudgetResult) -> str:
    puzzle, rivals, model = turn.puzzle, turn.rivals, result.model
    if turn.revealed is not None:
        names = ", ".join(names_of(puzzle.graph, result.pick_vertices)) or "nobody"
        return f"{_name_of(turn.revealed, result)}: {names}. {result.summary}"
    if not turn.picks:
        if why := model.why_nobody():
            return f"There is nothing to win here: {why}."
        where = f"the {model.k}-{model.structure}"
        if puzzle.problem.collapses:
            return (
                f"Click {people(puzzle.b)} to remove. How many others can you drive out of {where}?"
            )
        return f"Click {people(puzzle.b)} to anchor. How many others can you keep in {where}?"
    score, best = f"You score {result.gain:,}", rivals.get("exact")
    if best is not None and best.optimal and result.gain == best.gain > 0:
        return f"{score}: the optimum! Nobody can do better."
    if left := puzzle.b - len(turn.picks):
        return f"{score} so far, with {counted(left, 'pick')} left."
    greedy, degree = rivals["greedy"].gain, rivals["degree"].gain
    if best is not None and result.gain > best.gain:
        return f"{score} and beat every algorithm here!"
    if result.gain > greedy:
        verdict = "beat greedy!"
    elif result.gain == greedy:
        verdict = "draw with greedy."
    else:
        verdict = "beat degree, but not greedy." if result.gain > degree else "trail greedy."
    can_improve = result.gain < max(greedy, degree, 0 if best is None else best.gain)
    return f"{score} and {verdict}{' There are better picks: try again.' if can_improve else ''}"


def _scoreboard(score: int, rivals: dict[str, BudgetResult]) -> str:
    """A bar for each player. It holds no text of the user's."""
    gains = {"you": score, **{method: result.gain for method, result in rivals.items()}}
    top, rows = max(*gains.values(), 1), []
    for method, colour in _COLOURS.items():
        gain = gains.get(method)
        weight = 700 if method == "you" else 400
        rows.append(
            f'<div role="listitem" style="margin-bottom:7px;font-weight:{weight}">'
            f'<div style="display:flex;justify-content:space-between">'
            f"<span>{_name_of(method, rivals.get(method))}</span> "
            f"<b>{'…' if gain is None else f'{gain:,}'}</b></div>"
            '<div class="ce-bar" style="height:9px;border-radius:5px;margin:2px 0">'
            f'<div style="width:{(gain or 0) / top:.0%};background:{colour}"></div></div></div>'
        )
    return f'<div role="list" aria-label="Scores">{"".join(rows)}</div>'
