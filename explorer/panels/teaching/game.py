"""Beat the algorithm: pick by clicking, and see the score beside degree, greedy and the optimum."""

from __future__ import annotations

from functools import partial
from os import PathLike
from typing import Any

import ipywidgets as widgets

from explorer.analysis.budget.defaults import default_setting, usual_b
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.problems import function_for
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import WhatIf, promising
from explorer.analysis.explain.effect import Effect
from explorer.analysis.question import Question
from explorer.checks import check_flag
from explorer.control import Stopped
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.study import SUFFIX, Puzzle, is_study, puzzle_bytes, read_puzzle
from explorer.io.writers.atomic import write_atomically
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.framework.scheduler import Request
from explorer.panels.teaching.scores import Turn, commentary, scoreboard
from explorer.panels.widgets import controls
from explorer.panels.widgets.player_bar import PlayerBar, result_source
from explorer.panels.widgets.rule_form import k_ends, rule_switch
from explorer.panels.widgets.save_button import SaveButton
from explorer.panels.widgets.values import People
from explorer.rules import Rule, rule_for
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import DRAWN_WHOLE, Framing
from explorer.views.scene import FOLD, Scene
from explorer.words import counted

_PROOF_SECONDS = 10
_KINDS = {False: ANCHORS, True: COLLAPSERS}
_MOST_PICKS = 10
_MOST_CANDIDATES = 30
_TEACHING_K, _TEACHING_B = 3, 2
_RIVALS = "Degree picks the best-connected. Greedy picks the best one at a time."


class Game(Panel):
    """A classroom game: the student picks by clicking, and tries to beat the algorithms.

    Parameters
    ----------
    g : Graph, optional
        Without one, it is played on the invented "teaching" network, where degree, greedy and the
        optimum all differ.
    k, b : int, optional
        The friends that each person needs, and the number of picks.
    collapse : bool, default False
        Whether the picks are removed, and not anchored.
    truss : bool, default False
        Whether to play on the k-truss, and not the k-core.
    presentation : bool, default False
        Draw names and captions large, for a projector. It is also an attribute.
    **settings
        ``picks``, the labels that are picked already.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result
        The outcome of the picks on screen. It can be observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    Player, AnchorsPanel, CollapsersPanel

    Examples
    --------
    >>> game = Game(picks=["Mia", "Yuri"])
    >>> game.result.gain
    6
    >>> game.close()
    """

    title = "Beat the algorithm"

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        b: int | None = None,
        *,
        collapse: bool = False,
        truss: bool = False,
        presentation: bool = False,
        **settings: Any,
    ) -> None:
        collapse, truss = check_flag("collapse", collapse), check_flag("truss", truss)
        check_flag("presentation", presentation)
        if g is None:
            from explorer.io import datasets

            g = datasets.load("teaching")
            k = max(_TEACHING_K, rule_for(g, 1, truss).least_k_to_grow) if k is None else k
            b = _TEACHING_B if b is None else b
        super().__init__(g, collapse=collapse, truss=truss, k=k, b=b, **settings)
        self.presentation = presentation

    def save(self, path: str | PathLike[str]) -> None:
        """Save the network and the rules as a file to hand out. It holds no picks and no scores.

        Parameters
        ----------
        path : str or path
            It must end in ``.cohesion``. A file that exists is replaced only by a whole new one.

        Raises
        ------
        InputError
            If the file cannot be written.

        See Also
        --------
        Game.load
        """
        if not is_study(path):
            raise InputError(f"A game's file name must end in {SUFFIX}, unlike {path!r:.80}.")
        write_atomically(path, [self._handout()])

    @classmethod
    def load(cls, path: Any, *, presentation: bool = False) -> Game:
        """Open a game that was handed out. It shows the scores to beat, but not the answer.

        Parameters
        ----------
        path : str, path or binary file
            As `save`, or the game's button, wrote it.
        presentation : bool, default False
            Draw names and captions large.

        Returns
        -------
        Game
            Without the controls that change the rules or reveal the answer.

        Raises
        ------
        InputError
            If the file is no game, is damaged, or comes from a newer release.
        """
        puzzle = read_puzzle(path)
        game = cls(puzzle.graph, **puzzle.rules, presentation=presentation)
        for control in game._for_the_teacher:
            controls.set_visible(control, False)
        try:
            picks = counted(game._b.value, "pick")
            game._fixed_rules.text = f"{game._rule().requirement()} You have {picks}."
            game.screen = puzzle.screen
        except InputError:
            game.close()
            raise
        game._redraw()
        return game

    def _handout(self) -> bytes:
        settings, graph = self.settings, self.graph
        if graph is None or not {"k", "b"} <= settings.keys():
            raise InputError("There is no game to save yet.")
        # Of a graph that is not drawn whole, who was dragged would tell who was in the answer.
        dragged = self._view.dragged if graph.n <= DRAWN_WHOLE else {}
        screen = {"appearance": self._view.appearance, "dragged": dragged}
        return puzzle_bytes(Puzzle(graph, settings, screen))

    def _build(self) -> list[widgets.Widget]:
        self._rivalry = Worker(self._scheduler.give_up, self._lock)
        self._picks = People()
        self._start_over()
        self._collapse = controls.switch("Your move", [("Anchor", False), ("Remove", True)])
        self._truss = rule_switch()
        self._k = controls.slider("k", 1, 1, 2)
        self._meaning = controls.hint()
        self._fixed_rules = controls.Text()
        self._b = controls.slider("Picks, b", 1, 1, 2)
        rules = {"collapse": self._collapse, "truss": self._truss, "k": self._k, "b": self._b}
        for control in rules.values():
            control.observe(lambda _: self._start_over(), "value")
        self._watch(**rules, picks=self._picks)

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
        self.on_show(self._follow_picture)
        save = SaveButton(
            lambda: (f"game{SUFFIX}", self._handout()),
            lambda error: setattr(self._error, "text", sentence_for(error)),
            caption="Save for students",
            hint="Save the network and the rules, without the answer",
        ).add_class("ce-wide")
        self._for_the_teacher = [self._reveal, *rules.values(), save]
        return [
            controls.heading("Scores"),
            controls.column(self._board, controls.hint(_RIVALS), classes=["ce-explained"]),
            controls.column(controls.row(self._undo, self._again), self._reveal, self._whose),
            controls.heading("The rules"),
            self._fixed_rules,
            self._collapse,
            self._truss,
            controls.column(self._k, self._meaning, classes=["ce-explained"]),
            self._b,
            save,
        ]

    @property
    def pick_vertices(self) -> tuple[int, ...]:
        return tuple(self._picks.vertices)

    def _start_over(self) -> None:
        with self._quiet():
            self._rivalry.abandon()
            self._rivals: dict[str, BudgetResult] = {}
            self._picks.value = None
            self._guests: list[int] = []
            self._is_revealed, self._score = False, 0
            self._core_is_open: bool | None = None

    def _offer(self, graph: Graph | None) -> None:
        self._start_over()
        self._picks.set_graph(graph)

    def _scale(self) -> bool:
        return self._truss.value

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        rule = rule_for(graph, 1, settings["truss"])
        ends = k_ends(rule, True, job.cancel)
        if "k" in fixed:
            return ends, None
        return ends, default_setting(
            rule, _KINDS[settings["collapse"]], _usual_b(graph), job.cancel
        ).k

    def _adapt(self, graph: Graph, facts: Any) -> None:
        (ends, k), picks = facts, self._picks.value
        self._suggest(k=k, b=_usual_b(graph))
        self._picks.value = picks
        self._k.description = self._rule().k_label
        controls.fit_range(self._k, *ends)
        controls.fit_range(self._b, 1, min(max(graph.n // 4, 2), _MOST_PICKS))

    def _rule(self) -> Rule:
        return rule_for(self.graph, self._k.value, self._truss.value)

    def _question(self) -> Question:
        if len(self.pick_vertices) > self._b.value:
            raise InputError(f"There are more picks than b={self._b.value}. Take some back.")
        function = function_for(self._rule(), _KINDS[self._collapse.value])
        return Question(function.__name__, k=self._k.value, b=self._b.value)

    def _context(self) -> dict[str, Any]:
        revealed = self._whose.value if self._is_revealed else None
        return {"turn": Turn(self._rivals, self.pick_vertices, revealed)}

    def _compute(self, request: Request, job: Job) -> BudgetResult:
        rivals, picks, revealed = request.context["turn"]
        if not rivals:
            ask = partial(request.question.ask, request.graph, cancel=job.cancel)
            found = {name: ask(method=name) for name in ("degree", "greedy")}
            with self._lock:
                if job.cancel.is_set():
                    raise Stopped
                rivals.update(found)
                self._rivalry.submit(lambda job: self._prove(request, rivals, job))
        if request.graph.n > DRAWN_WHOLE:
            # Good picks are among those drawn, but nothing tells them from the rest.
            nobody = WhatIf(rivals["greedy"].problem, ())
            request.context["guests"] = sorted(promising(nobody, _MOST_CANDIDATES, job.cancel))
        return rivals.get(revealed) or WhatIf(rivals["greedy"].problem, picks)

    def _prove(self, request: Request, rivals: dict[str, BudgetResult], job: Job) -> None:
        """On a worker of its own, so that the student can play meanwhile."""
        exact = request.question.replace(method="exact", time_limit=_PROOF_SECONDS)
        best = exact.ask(request.graph, cancel=job.cancel)
        with self._lock:
            if not job.superseded:
                rivals["exact"] = max(
                    best, rivals["greedy"], rivals["degree"], key=lambda r: r.gain
                )
                self._redraw()

    def _present(self, request: Request, result: BudgetResult) -> tuple[str, Scene]:
        turn, guests = request.context["turn"], self._guests + request.context.get("guests", [])
        marked = self._selected_in(request.graph)
        framing = Framing(self._core_is_open, guests, marked=marked, is_clickable=not turn.revealed)
        scene = effect_scene(
            Effect.of(result, request.cancel_picture), self._layout_for(request), framing
        )
        return commentary(turn, request.question["b"], result), scene

    def _follow_picture(self) -> None:
        shown = self.shown
        self._undo.disabled = self._again.disabled = not self.pick_vertices
        self._reveal.disabled = "exact" not in self._rivals
        self._reveal.description = "Back to my picks" if self._is_revealed else "Reveal the answer"
        controls.set_visible(self._whose, self._is_revealed)
        if shown is None:
            self._board.value = ""
            self._player.load(None)
            return
        turn = shown.request.context["turn"]
        if turn.revealed is None:
            self._score = shown.result.gain
        self._meaning.text = shown.result.model.rule.k_hint()
        self._board.value = scoreboard(self._score, turn.rivals)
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
            with self._quiet():
                self._picks.value, self._is_revealed = self.graph.names.of(list(picks)), False
            self._rerun()

    def _toggle_answer(self) -> None:
        with self._lock:
            with self._quiet():
                self._is_revealed, self._whose.value = not self._is_revealed, "exact"
            self._rerun()

    def _is_idle(self) -> bool:
        with self._lock:
            return self._rivalry.is_idle and super()._is_idle()


def _usual_b(graph: Graph) -> int:
    return min(usual_b(graph), 3)
