"""What an empty cache of compiled kernels costs: scripts, the lesson, each tab, and a large job."""

import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from itertools import count
from pathlib import Path

from benchmarks.harness import Bench
from explorer.resources import bundled
from tests.support.browser import CHROMIUM, Screen, Served, chromium

_EACH_FUNCTION = """
import explorer as ex, numpy as np, pandas as pd
g = ex.datasets.load("teaching")
places = pd.DataFrame(np.random.default_rng(0).random((g.n, 2)), g.labels, ["x", "y"])
g, sim = ex.Graph.from_edges(g.edges, places), ex.Euclidean("x", "y")
ex.core_numbers(g), ex.onion_layers(g), ex.truss_numbers(g), ex.k_core(g, 3), ex.k_truss(g, 3)
ex.vertex_scores(g, 3), ex.what_if(g, 3, anchors=g.labels[:1]), ex.minimum_core(g, 3, "Ada")
for function in (ex.anchored_core, ex.collapsed_core, ex.add_ties, ex.cut_ties):
    function(g, 3, 2).stress(ex.Doubt(0.1))
ex.anchored_truss(g, 4, 2), ex.collapsed_truss(g, 3, 2), ex.sweep(ex.k_core, g, k=[2, 3])
ex.kr_cores(g, 2, 0.7, sim), ex.maximum_kr_core(g, 2, 0.7, sim)
ex.top_kr_cores(g, 2, 0.7, sim, 2), ex.diverse_kr_cores(g, 2, 0.7, sim, 2)
"""
_LESSON = f"""
import nbclient, nbformat
nbclient.execute(nbformat.read({str(bundled("notebooks") / "6-lesson.ipynb")!r}, 4))
"""
_PLAYER_AND_GAME = """
import explorer as ex
g = ex.datasets.load("teaching")
ex.Player(ex.anchored_core(g, 3, 2)), ex.Game(g)
"""
_LARGE_JOB = """
import explorer as ex
from benchmarks.generate import clustered_edges
ex.anchored_core(ex.Graph.from_edges(clustered_edges(40_000, 400_000, seed=0)), 15, 20, "search")
"""
_TABS = ("Communities", "Anchors", "Collapsers", "Smallest group")
_HAS_ANSWER = """() => {
    const shown = (selector) => [...document.querySelectorAll(selector)].find(
        (element) => element.checkVisibility());
    const graph = shown(".ce-graph"), spots = graph?.graphFrame?.canvas.spots;
    const isPainted = spots?.values().next().value?.left !== undefined;
    const isNew = isPainted && graph !== window.answered && shown(".ce-sentence")?.textContent;
    return Boolean(isNew && (window.answered = graph));
}"""
_LONGEST_KERNEL_SECONDS = 10
_numbers = count()


def run(bench: Bench) -> None:
    # A worker may still be saving its last kernel as the folder is deleted.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch, full = Path(name), Path(name) / "full"
        _row("cohesion-explorer compile", f"{_time(['-m', 'explorer', 'compile'], full):.0f} s")
        for caption, code in (
            ("each function on the teaching graph", _EACH_FUNCTION),
            ("the lesson notebook", _LESSON),
            ("the player and the game", _PLAYER_AND_GAME),
        ):
            later, first = _time(["-c", code], full), _time(["-c", code], _empty(scratch))
            _row(caption, _compared(first, later, "with a full cache", 3))
        waiting = _time(["-c", _LARGE_JOB], _empty(scratch), "wait")
        first = _time(["-c", _LARGE_JOB], _empty(scratch))
        _row("a search on 400,000 edges", _compared(first, waiting, "only compiling", 1.1))
        if CHROMIUM is not None and find_spec("playwright") is not None:
            with chromium() as browser:
                time_tabs(browser, scratch, full)


def time_tabs(browser, scratch: Path, full: Path, tabs=_TABS) -> None:
    """Each tab gets an empty cache of its own, and is opened as soon as the first picture shows."""
    later = _time_app(browser, scratch, full, tabs[0])[0]
    for tab in tabs:
        start, answer = _time_app(browser, scratch, _empty(scratch), tab)
        _row("from the command to the Overview", _compared(start, later, "for a later start", 2))
        _row(f"from a click to {tab}", _compared(answer, later, "for a later start", 2))


def _time_app(browser, scratch: Path, cache: Path, tab: str) -> tuple[float, float]:
    screen = Screen(browser)
    screen.page.wait_for_timeout(2_000)  # The browser's own start is not ours.
    command, start = ["-m", "explorer", "--no-browser", "--port=0"], time.perf_counter()
    with Served(command, _empty(scratch), **_variables(cache, "background")) as served:
        screen.page.goto(served.address, wait_until="commit")
        screen.page.wait_for_function(_HAS_ANSWER, polling=20)
        opened = time.perf_counter()
        screen.button(tab).click()
        screen.page.wait_for_function(_HAS_ANSWER, polling=20)
        answered = time.perf_counter()
        screen.close()
    _let_workers_end(cache)
    return opened - start, answered - opened


def _time(arguments: list[str], cache: Path, mode: str = "background") -> float:
    env, start = os.environ | _variables(cache, mode), time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=env, check=True, capture_output=True)
    seconds = time.perf_counter() - start
    _let_workers_end(cache)
    return seconds


def _let_workers_end(cache: Path) -> None:
    """They finish the kernel in hand, and would slow the next measurement."""
    time.sleep(0 if cache.name == "full" else _LONGEST_KERNEL_SECONDS)


def _variables(cache: Path, mode: str) -> dict[str, str]:
    caches = {"NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    return {**caches, "COHESION_EXPLORER_COMPILE": mode}


def _empty(scratch: Path) -> Path:
    return scratch / f"empty-{next(_numbers)}"


def _compared(first: float, other: float, what: str, most: float) -> str:
    verdict = "met" if first <= most * other else "MISSED"
    return f"{first:.1f} s, against {other:.1f} s {what} [at most {most:g} times: {verdict}]"


def _row(caption: str, text: str) -> None:
    print(f"{'empty cache':<12} {caption:<44} {text}", flush=True)
