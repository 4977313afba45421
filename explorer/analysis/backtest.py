"""The model against what happened: does a place in the core foretell who stays active?"""

import math
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from explorer.checks import check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.filters import rows_between
from explorer.graph.periods import moment_text, time_span
from explorer.rules import Threshold

_OF_THE_CORE = "core_number", "spare"
_COUNTS = "degree", "activity"
_Z = 1.96
_Z_FOR_EITHER = 2.24
"""Two predictors of the core each get a chance to beat the counts, so each needs more."""
_FEWEST_TO_JUDGE = 10
"""Of those who stay, and of those who leave. With fewer, the normal approximation fails."""


class Backtest(pd.DataFrame):
    """A DataFrame that is shown with the sentences in its ``attrs["summary"]``."""

    @property
    def summary(self) -> str:
        return self.attrs["summary"]

    def __repr__(self) -> str:
        return f"{pd.DataFrame(self)!r}\n{self.summary}"

    def _repr_html_(self) -> str:
        table = pd.DataFrame(self).to_html(float_format="{:.2f}".format)
        return f"{table}<p>{escape(self.summary)}</p>"


def backtest(
    g: Graph, k: Any, split: Any, *, weighted: bool = False, mode: str = "all"
) -> Backtest:
    """Measure how well the core before a moment foretold who was still active after it.

    It takes those who have a row before ``split``, and scores each by the graph of those rows.
    One who also has a row at or after ``split`` has stayed. The model need not pass this test:
    simply counting a person's rows often does as well or better.

    Parameters
    ----------
    g : Graph
        With times. Do not filter it by weight first: that chooses ties by what came later.
    k : number, or one for each vertex
        As for `k_core`. Only the predictor ``spare`` depends on it.
    split : number, date or str
        The moment that divides the rows, as ``start`` does in `Graph.filter`.
    weighted, mode
        How support is counted for ``core_number`` and ``spare``, as for `k_core`.

    Returns
    -------
    DataFrame
        A row for each predictor: ``core_number``, ``spare`` (support from the k-core less k),
        ``degree`` and ``activity`` (number of rows). ``auc`` is the chance that one who stayed
        scores above one who left, so 0.5 is a coin's toss; ``low`` and ``high`` bound its 95%
        interval. Its ``summary`` says whether the core beat counting. Intervals treat people as
        independent, so they are too narrow where friends leave together.

    Raises
    ------
    InputError
        If the graph has no times, nobody is active on one side of ``split``, or those active
        before it all stay or all leave.

    See Also
    --------
    vertex_scores, Graph.filter

    References
    ----------
    R. G. Newcombe, "Confidence intervals for an effect size measure based on the Mann-Whitney
    statistic. Part 2", Statistics in Medicine 25, 2006: method 5, for the intervals.

    E. R. DeLong, D. M. DeLong and D. L. Clarke-Pearson, "Comparing the areas under two or more
    correlated receiver operating characteristic curves", Biometrics 44, 1988: for the summary.

    Examples
    --------
    >>> years = [2020] * 4 + [2021] * 3
    >>> log = {"source": list("abccabc"), "target": list("bcadbca"), "year": years}
    >>> backtest(Graph.from_edges(log), k=2, split=2021).loc["core_number"].round(2).tolist()
    [1.0, 0.32, 1.0]
    """
    g = check_graph(g)
    if split is None:
        raise InputError("split must be a number or a date, not None.")
    earlier = rows_between(g, None, split, "split")
    activity = _activity(g, earlier)
    is_active = activity > 0
    stays = _activity(g, rows_between(g, split, None, "split")) > 0
    _check_both_sides(g, split, is_active, stays)

    before = g.filter(end=split)
    rule = Threshold(before, k, weighted, mode)
    scores = {
        "core_number": rule.depths(),
        "spare": rule.slack(),
        "degree": before.degrees(),
        "activity": activity,
    }
    stays = stays[is_active]
    wins = {name: _wins(score[is_active], stays) for name, score in scores.items()}
    aucs = {name: float(won[stays].mean()) for name, won in wins.items()}
    stayed, left = int(stays.sum()), int((~stays).sum())
    table = Backtest(
        [(auc, *_interval(auc, stayed, left)) for auc in aucs.values()],
        index=pd.Index(list(aucs), name="predictor"),
        columns=["auc", "low", "high"],
    )
    sentences = [
        f"Of the {g.naming.count(len(stays))} active before {moment_text(split)}, {stayed:,} "
        "stayed active.",
        _verdict(table, wins, stays),
    ]
    if not rule.plain().size:
        sentences.append(f"The {rule.name} was empty then, so spare says nothing: lower k.")
    table.attrs.update(summary=" ".join(sentences), stayed=stayed, left=left)
    return table


def _activity(graph: Graph, chosen: np.ndarray) -> np.ndarray:
    sources, targets = graph.rows.sources[chosen], graph.rows.targets[chosen]
    return np.bincount(sources, minlength=graph.n) + np.bincount(targets, minlength=graph.n)


def _check_both_sides(graph: Graph, split: Any, before: np.ndarray, after: np.ndarray) -> None:
    moment, naming = moment_text(split), graph.naming
    if not before.any() or not after.any():
        span = time_span(graph.rows.times) if graph.rows.times is not None else None
        first, last = map(moment_text, span) if span else ("", "")
        raise InputError(
            f"{naming.nobody.capitalize()} is active {'after' if before.any() else 'before'} "
            f"{moment}." + (f" Choose a split between {first} and {last}." if span else "")
        )
    if after[before].all() or not after[before].any():
        who, other = (
            (naming.everyone, "a later") if after[before].all() else (naming.nobody, "another")
        )
        raise InputError(
            f"{who.capitalize()} active before {moment} is still active after it, so there is "
            f"nothing to tell apart. Try {other} split."
        )


def _wins(scores: np.ndarray, stays: np.ndarray) -> np.ndarray:
    """For each person, the share of the other group with whom the stayer of the two scores higher.

    An equal score is half a win. The mean over either group is the AUC.
    """

    def share_below(group: np.ndarray) -> np.ndarray:
        others = np.sort(scores[~group])
        places = [np.searchsorted(others, scores[group], side) for side in ("left", "right")]
        return (places[0] + places[1]) / (2 * len(others))

    wins = np.empty(len(scores))
    wins[stays], wins[~stays] = share_below(stays), 1 - share_below(~stays)
    return wins


def _interval(auc: float, stayed: int, left: int) -> tuple[float, float]:
    """The true values that the AUC does not rule out. Even an AUC of 1 leaves a range."""
    values = np.arange(10_001) / 10_000
    pairs_sharing_one = (1 - values) / (2 - values) + values / (1 + values)
    variance = values * (1 - values) * (1 + ((stayed + left) / 2 - 1) * pairs_sharing_one)
    possible = values[(values - auc) ** 2 <= _Z**2 * variance / (stayed * left)]
    return float(possible.min(initial=auc)), float(possible.max(initial=auc))


def _verdict(table: pd.DataFrame, wins: dict[str, np.ndarray], stays: np.ndarray) -> str:
    def beats(one: str, other: str) -> bool:
        gaps = wins[one] - wins[other]
        variance = sum(group.var(ddof=1) / len(group) for group in (gaps[stays], gaps[~stays]))
        return bool(gaps[stays].mean() > _Z_FOR_EITHER * math.sqrt(variance))

    def figures(core: str, count: str) -> str:
        name = core.replace("_", " ")
        return f"{name} has an AUC of {aucs[core]:.2f}, and {count} {aucs[count]:.2f}"

    aucs = table["auc"]
    core, count = (aucs[list(names)].idxmax() for names in (_OF_THE_CORE, _COUNTS))
    if min(stays.sum(), (~stays).sum()) < _FEWEST_TO_JUDGE:
        few = "left" if 2 * stays.sum() > len(stays) else "stayed"
        if aucs[core] > aucs[count]:
            return f"Too few {few} to tell if the core beats counting: {figures(core, count)}."
        return f"The core does no better than counting, though few {few}: {figures(core, count)}."
    if not (table["low"] > 0.5).any():
        return (
            "The core does no better than counting, and neither does clearly better than chance: "
            f"{figures(core, count)}."
        )
    for name in sorted(_OF_THE_CORE, key=lambda name: -aucs[name]):
        if table["low"][name] > 0.5 and all(beats(name, other) for other in _COUNTS):
            return f"Here the core does better than counting: {figures(name, count)}."
    margin = ", within the margin of error" if aucs[core] > aucs[count] else ""
    return f"The core does no better than counting{margin}: {figures(core, count)}."
