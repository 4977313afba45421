"""How good the answers of "search" and "exact" are: medians over five seeds, each gain recounted.

One part can be run alone: ``python -m benchmarks.quality records --data FOLDER``.
"""

import argparse
import math
import statistics
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import explorer as ex
from benchmarks import trusses
from benchmarks.cores import verify_picks
from benchmarks.harness import Bench, require

K, B = 20, 20
SEEDS = range(5)
SECONDS, SECONDS_IF_GENERATED = 30, 2
# Kroger, Validi and Hicks, "Maximizing engagement in large-scale social networks".
FACEBOOK_OPTIMA = {5: 49, 10: 72, 15: 92, 20: 113}
BEST_PUBLISHED = {"brightkite": 234, "dblp": 57}
PROVABLE_K, PROVABLE_B, PROVABLE_GAIN = 17, 250, 472
FACEBOOK_COLLAPSERS = 385


def run(bench: Bench) -> None:
    for part in PARTS.values():
        part(bench)


def _optima(bench: Bench) -> None:
    for b, optimum in FACEBOOK_OPTIMA.items():
        _search(bench, "facebook", ex.anchored_core, b, target=math.ceil(0.95 * optimum))
        _search(bench, "facebook", ex.anchored_core, b, optimum, timed=True, is_optimum=True)


def _records(bench: Bench) -> None:
    for name, gain in BEST_PUBLISHED.items():
        _search(bench, name, ex.anchored_core, B)
        _search(bench, name, ex.anchored_core, B, gain, timed=True)


def _collapsers(bench: Bench) -> None:
    _search(bench, "facebook", ex.collapsed_core, B, FACEBOOK_COLLAPSERS)


def _others(bench: Bench) -> None:
    for name in ("enron", "wiki"):
        for function in (ex.anchored_core, ex.collapsed_core):
            _search(bench, name, function, B)


def _proof(bench: Bench) -> None:
    g, seconds = bench.graph("facebook"), SECONDS if bench.folder else SECONDS_IF_GENERATED
    result = ex.anchored_core(g, PROVABLE_K, PROVABLE_B, "exact", time_limit=seconds)
    verify_picks(g, result)
    text = f"gain {result.gain}, at most {result.upper_bound}, in {result.stats['seconds']:.1f} s"
    if bench.folder:
        require(result.gain <= PROVABLE_GAIN <= result.upper_bound, "the optimum is not in range")
        text += f" [proves {PROVABLE_GAIN}: {'met' if result.optimal else 'MISSED'}]"
    bench.row("facebook", f"anchored_core, k={PROVABLE_K}, b={PROVABLE_B}, exact", text)


def _search(
    bench: Bench,
    name: str,
    function: Callable[..., Any],
    b: int,
    target: int | None = None,
    *,
    timed: bool = False,
    is_optimum: bool = False,
) -> None:
    """A timed search is cancelled once it has reached a target that is the proved optimum."""
    g = bench.graph(name)
    target = target if bench.folder else None
    seconds = (SECONDS if bench.folder else SECONDS_IF_GENERATED) if timed else None

    def search(seed: int) -> Any:
        reached = threading.Event()

        def watch(report: Any) -> None:
            if report.best.gain == target:
                reached.set()

        progress = watch if is_optimum else None
        result = function(
            g, K, b, "search", seed=seed, time_limit=seconds, progress=progress, cancel=reached
        )
        verify_picks(g, result)
        return result

    results = [search(seed) for seed in SEEDS]
    gains = sorted(result.gain for result in results)
    median = statistics.median(gains)
    found = statistics.median(result.gain_trace[-1][0] for result in results)
    spent = statistics.median(result.stats["seconds"] for result in results)
    text = (
        f"greedy {results[0].stats['greedy_gain']}, search {median} ({gains[0]} to {gains[-1]}), "
        f"found after {found:.1f} of {spent:.1f} s"
    )
    if target is not None:
        text += f" [at least {target}: {'met' if median >= target else 'MISSED'}]"
    effort = f"{seconds} s" if timed else "default"
    bench.row(name, f"{function.__name__}, k={K}, b={b}, {effort}", text)


PARTS = {
    "optima": _optima,
    "proof": _proof,
    "records": _records,
    "collapsers": _collapsers,
    "others": _others,
    "trusses": trusses.quality,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.quality", description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--data", type=Path, help="the public graphs' folder; else generated ones")
    arguments = parser.parse_args()
    bench = Bench(arguments.data)
    for part in arguments.parts:
        PARTS[part](bench)


if __name__ == "__main__":
    main()
