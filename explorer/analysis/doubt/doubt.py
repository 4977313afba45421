"""How wrong the data may be."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.checks import check_number, check_whole
from explorer.errors import InputError
from explorer.kernels.doubt.scenarios import DRAWS

TESTING, CHOOSING = range(2)
"""The two streams of scenarios. Picks are never tested on those for which they were chosen."""
TRIALS = 200
"""Unless told otherwise. The mean is then good to about a fourteenth of the gains' spread."""
MOST_TRIALS = 10_000_000
"""Their gains are kept, and more would only fill the memory."""
MOST_K = 10**9
"""So that the number of shifts times a draw fits in 64 bits."""


@dataclass(frozen=True)
class Doubt:
    """How far the ties and k may be from what the data says.

    In one scenario each tie is absent with probability ``ties``, and each vertex's k moves by a
    whole number drawn evenly from ``-k`` to ``k``. All these draws are independent.

    Parameters
    ----------
    ties : float
        The probability that a tie is absent, from 0 to 1. Two opposite arcs are one tie, except
        under ``mode="in"`` or ``"out"``.
    k : int
        The most by which a vertex's k is off. For a truss only ties are in doubt.

    Raises
    ------
    InputError
        If ``ties`` is no probability, or ``k`` is negative or not whole.

    See Also
    --------
    anchored_core, collapsed_core : With ``doubt=``, they choose picks for the mean gain.

    Examples
    --------
    >>> import explorer as ex
    >>> result = ex.anchored_core(ex.datasets.load("karate"), k=3, b=2)
    >>> stress = result.stress(ex.Doubt(ties=0.05, k=1), trials=50)
    >>> len(stress.gains)
    50
    """

    ties: float = 0.0
    k: int = 0

    def __post_init__(self) -> None:
        ties = check_number("ties, the probability that a tie is absent,", self.ties, 0, 1)
        check_number("The doubt's k", self.k, 0, MOST_K)
        object.__setattr__(self, "ties", ties)
        object.__setattr__(self, "k", check_whole("The doubt's k", self.k))


def check_doubt(doubt: Any, name: str = "doubt") -> Doubt:
    if not isinstance(doubt, Doubt):
        raise InputError(
            f"{name} must be a Doubt, such as ex.Doubt(ties=0.05, k=1), not {doubt!r:.60}."
        )
    return doubt


def draw_scenarios(seed: int, stream: int, count: int) -> np.ndarray:
    """Odd numbers, as the kernels take them. A larger ``count`` starts with the same ones."""
    return 2 * np.random.default_rng([seed, stream]).integers(DRAWS // 2, size=count) + 1


def condition(doubt: Doubt) -> str:
    """The doubt as the start of a sentence.

    >>> condition(Doubt(ties=0.05, k=1))
    'If 5% of ties are missing and k is off by one'
    """
    clauses = [f"{100 * doubt.ties:g}% of ties are missing"] if doubt.ties else []
    if doubt.k:
        clauses.append("k is off by one" if doubt.k == 1 else f"k is off by up to {doubt.k:,}")
    return f"If {' and '.join(clauses) or 'the data is exactly right'}"


def about(amount: float) -> str:
    """A mean, in no more digits than a sample supports."""
    return f"{amount:,.0f}" if amount >= 10 else f"{amount:.2g}"
