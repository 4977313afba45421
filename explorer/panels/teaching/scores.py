"""How a game stands, in a sentence and in bars."""

from typing import NamedTuple

from explorer.analysis.budget.result import TRY_SEARCH, BudgetResult
from explorer.graph.vertex_names import names_of
from explorer.views.palette import BLUE, ORANGE, PURPLE, VERMILION
from explorer.words import counted

_COLOURS = {"you": PURPLE, "degree": ORANGE, "greedy": BLUE, "exact": VERMILION}


class Turn(NamedTuple):
    rivals: dict[str, BudgetResult]
    """By method. Shared by all turns of a puzzle, and filled as the answers come in."""
    picks: tuple[int, ...]
    revealed: str | None
    """The method whose answer is on screen in place of the student's."""


def _name_of(method: str, result: BudgetResult | None) -> str:
    if method != "exact":
        return method.capitalize()
    return "Optimum" if result is not None and result.optimal else "Best found"


def commentary(turn: Turn, b: int, result: BudgetResult) -> str:
    rivals, model = turn.rivals, result.model
    if turn.revealed is not None:
        names = ", ".join(names_of(result.graph, result.pick_vertices)) or "nobody"
        summary = result.summary.removesuffix(TRY_SEARCH).strip()
        return f"{_name_of(turn.revealed, result)}: {names}. {summary}"
    if not turn.picks:
        if why := model.why_nobody():
            return f"There is nothing to win here: {why}."
        where, some = f"the {model.rule.name}", result.graph.naming.count(b)
        if not model.kind.grows:
            return f"Click {some} to remove. How many others can you drive out of {where}?"
        return f"Click {some} to anchor. How many others can you keep in {where}?"
    score, best = f"You score {result.gain:,}", rivals.get("exact")
    if best is not None and best.optimal and result.gain == best.gain > 0:
        return f"{score}: the optimum! Nobody can do better."
    if left := b - len(turn.picks):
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


def scoreboard(score: int, rivals: dict[str, BudgetResult]) -> str:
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
