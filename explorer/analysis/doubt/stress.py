"""An answer tried in many scenarios: picks by their gain, and groups by who holds together."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from explorer.analysis.doubt.doubt import Doubt, about, condition
from explorer.analysis.doubt.scenarios import batches, in_doubt
from explorer.control import Run, Stopped
from explorer.presentable import Presentable
from explorer.rules import NOBODY, Rule
from explorer.words import counted

if TYPE_CHECKING:
    from explorer.analysis.budget.model import Model
    from explorer.analysis.result import Result

_USUAL = 0.05, 0.95
"""The quantiles between which nine scenarios in ten lie."""
_TRIALS_FOR_QUANTILES = 20
"""With fewer, the summary gives the least and the most."""


class Trials(NamedTuple):
    """What happened in some scenarios."""

    doubt: Doubt
    """As much of the doubt as applies to the rule."""
    gains: np.ndarray
    follower_gains: np.ndarray
    """The gains without the picks themselves, which an anchored truss counts."""
    vertices: np.ndarray
    counts: np.ndarray
    """In how many scenarios each of ``vertices`` followed, or held."""
    as_given: np.ndarray
    """Whether it does so on the graph as given."""
    of_groups: bool = False


class Stress(Presentable):
    """How an answer fares in scenarios drawn from a `Doubt`. It comes from ``result.stress``.

    Attributes
    ----------
    gains : numpy.ndarray
        The gain in each scenario, counted against that scenario's own core or truss. For
        communities and smallest groups, the share of the members who still hold together.
    mean : float
    summary : str
        The mean and the range in one sentence.
    doubt : Doubt
    result
        The answer that was tested.
    """

    def __init__(self, result: Result, doubt: Doubt, seed: int, trials: Trials) -> None:
        self.result, self.graph = result, result.graph
        self.doubt, self.seed, self.trials = doubt, seed, trials
        self.gains = trials.gains
        self.shares = trials.counts / max(len(self.gains), 1)
        self.mean = float(self.gains.mean()) if len(self.gains) else float("nan")

    @property
    def summary(self) -> str:
        gains, trials = self.gains, self.trials
        if not len(gains):
            return "The test was cancelled before its first scenario."
        if trials.of_groups and not len(trials.vertices):
            return "There is no group to test."
        write = "{:.0%}".format if trials.of_groups else about
        spread, of = np.array([gains.min(), gains.max()]), counted(len(gains), "trial")
        of = f"all {of}" if len(gains) > 1 else of
        if len(gains) >= _TRIALS_FOR_QUANTILES and spread[0] < spread[1]:
            spread, of = np.quantile(gains, _USUAL, method="nearest"), "90% of trials"
        low, high = map(write, spread)
        what = " of the members to hold together" if trials.of_groups else ""
        sentence = f"{condition(trials.doubt)}, expect about {write(self.mean)}{what}"
        if low == high == write(0) and self.result.why_fragile:
            return f"{sentence}: {self.result.why_fragile}."
        sentence += f" ({low if low == high else f'{low} to {high}'} in {of})."
        if trials.doubt != self.doubt:
            sentence += " For a truss only ties are in doubt."
        return sentence

    def to_frame(self) -> pd.DataFrame:
        """How often each follower follows, or each member holds; the surest first.

        Returns
        -------
        pandas.DataFrame
            ``vertex``, its ``share`` of the scenarios, and ``as_given``: whether it follows on the
            graph as given. There is a row for everyone who follows there or in any scenario.
        """
        trials = self.trials
        frame = pd.DataFrame(
            {
                "vertex": self.graph.names.values[trials.vertices],
                "share": self.shares,
                "as_given": trials.as_given,
            }
        )
        return frame.sort_values("share", ascending=False, kind="stable", ignore_index=True)

    def __repr__(self) -> str:
        return f"<stress: {self.summary}>"

    def _repr_html_(self) -> str:
        return f"<div class='tex2jax_ignore mathjax_ignore'><b>{escape(self.summary)}</b></div>"


def try_picks(
    model: Model, picks: np.ndarray, doubt: Doubt, scenarios: np.ndarray, run: Run
) -> Trials:
    """A stopped run returns the scenarios that it has finished."""
    kind, picked = model.kind, model.kind.vertices(picks)
    without, with_picks = kind.apply(model.rule, ()), kind.apply(model.rule, picks)
    before, after = in_doubt(model.rule, doubt), in_doubt(with_picks.rule, doubt, model.graph)
    part = np.flatnonzero(before.at_best(without.anchors) | after.at_best(with_picks.anchors))
    stays_before = before.peeler(part, run, without.anchors)
    stays_after = after.peeler(part, run, with_picks.anchors, NOBODY if kind.grows else picked)
    are_picks = np.isin(part, picked)
    values = np.ones(len(part), np.int64) if model.values is None else model.values[part]
    counts, done, lock = np.zeros(len(part), np.int64), count(1), threading.Lock()
    work = batches(len(scenarios), len(part))

    def try_batch(rows: slice) -> np.ndarray:
        with suppress(Stopped):
            changed = stays_before(scenarios[rows]) != stays_after(scenarios[rows])
            with lock:
                counts[:] += changed.sum(axis=0) * ~are_picks
                run.report(next(done) / len(work), "Trying scenarios")
            return np.array([changed @ (values * ~are_picks), changed @ values])
        return np.empty((2, 0), np.int64)

    follower_gains, with_own = (
        np.array([model.amount(gain) for gain in units.tolist()])
        for units in np.hstack(run.map(try_batch, work))
    )
    gains = with_own if model.counts_picks else follower_gains
    as_given = model.followers(picks, with_picks.inside)[part]
    listed = as_given | (counts > 0)
    return Trials(
        before.doubt, gains, follower_gains, part[listed], counts[listed], as_given[listed]
    )


def try_groups(
    rule: Rule, groups: Sequence[np.ndarray], doubt: Doubt, scenarios: np.ndarray, run: Run
) -> Trials:
    """Each group is peeled by itself. Whoever is in several holds if they do so in any."""
    doubted, lock = in_doubt(rule, doubt), threading.Lock()
    members = np.unique(np.concatenate([np.empty(0, np.int32), *groups]))
    holds, done = np.zeros((len(scenarios), len(members)), np.bool_), count(1)

    def try_group(group: np.ndarray) -> None:
        with suppress(Stopped):
            if not run.stop[0]:
                group = np.sort(group)
                stays = doubted.peeler(group, run)(scenarios)
                with lock:
                    holds[:, np.searchsorted(members, group)] |= stays
                    run.report(next(done) / len(groups), "Trying scenarios")

    run.map(try_group, groups)
    holds = holds[:0] if run.stop[0] else holds
    gains = holds.sum(axis=1) / max(len(members), 1)
    everyone = np.ones(len(members), np.bool_)
    return Trials(doubted.doubt, gains, gains, members, holds.sum(axis=0), everyone, of_groups=True)
