"""The app in a real browser: from a slider, and from the command, to the picture."""

import pickle
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.harness import PUBLIC_GRAPHS, Bench, require
from tests.support.browser import CHROMIUM, Screen, Served, VoilaStage, chromium

_KS = {
    "Overview": [20, 21, 15, 30, 10, 25, 20],
    "Anchors": [20, 21, 15, 30, 10, 25, 20],
    "Collapsers": [20, 21, 15, 30, 10, 25, 20],
    "Communities": [5, 6, 8, 4, 7, 5],
    "Smallest group": [10, 9, 7, 8, 5, 10],
}
"""The first of each is not timed: it loads the kernels."""
_TARGETS = {"facebook": 0.3, "enron": 0.3, "dblp": 1.0}
_TABS = {
    "facebook": ["Overview", "Anchors", "Collapsers"],
    "enron": ["Overview"],
    "dblp": list(_KS),
}
_LATER_STARTS = 5
_IS_PAINTED = """() => {
    const spots = document.querySelector(".ce-graph")?.graphFrame?.canvas.spots;
    return spots?.values().next().value?.left !== undefined;
}"""

# Notes when Enter is pressed, when the first new drawing has been painted, and the page's longest
# stall. A second drawing may follow, with followers shaded by how sure they are.
_STOPWATCH = """() => {
    const watch = (window.watch = {pressed: 0, painted: 0, stall: 0});
    const press = () => Object.assign(watch, {pressed: performance.now(), painted: 0});
    addEventListener("keydown", press, true);
    addEventListener("ce-painted", ({target: {graphFrame: {canvas: {drawing}}}}) => {
        if (drawing !== watch.drawing) setTimeout(() => (watch.painted ||= performance.now()));
        watch.drawing = drawing;
    });
    new PerformanceObserver((tasks) => {
        for (const task of tasks.getEntries()) watch.stall = Math.max(watch.stall, task.duration);
    }).observe({type: "longtask"});
}"""


def run(bench: Bench) -> None:
    _time_import(bench)
    if CHROMIUM is None or find_spec("playwright") is None:
        print("The rest needs playwright, and chromium on the PATH.")
        return
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        time_sliders(bench, browser, Path(scratch))
        time_starts(bench, browser, Path(scratch))


def _time_import(bench: Bench) -> None:
    code = "from time import perf_counter as now; t = now(); import explorer; print(now() - t)"
    runs = [float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5)]
    print(f"{'':<12} {'import explorer':<44} {statistics.median(runs) * 1e3:11,.2f} ms")


def time_sliders(bench: Bench, browser, scratch: Path, tabs=_TABS) -> None:
    stage = VoilaStage(scratch)
    with stage.served:
        for name, titles in tabs.items():
            file = scratch / "graph.pickle"
            file.write_bytes(pickle.dumps(_with_places(bench.graph(name))))
            screen = Screen(browser)
            stage.show(
                screen, f"import pickle; ex.Explorer(pickle.load(open({str(file)!r}, 'rb')))"
            )
            screen.page.evaluate(_STOPWATCH)
            for title in titles:
                _time_tab(bench, name, screen, title)
            require(not screen.problems, f"the page reported {screen.problems}")
            stage.clear(screen)
            screen.close()


_K_SLIDER = (
    "s = shown.panel._settings.controls['k']; s = s.number.slider if hasattr(s, 'number') else s"
)


def _time_tab(bench: Bench, name: str, screen: Screen, title: str) -> None:
    screen.python(f"shown.tab = {title!r}; shown.wait(); None")
    if title in ("Anchors", "Collapsers"):
        screen.python("shown.panel.settings = {'b': 20}; shown.wait(); None")
    label = screen.python(f"{_K_SLIDER}; s.description")
    seconds = []
    screen.page.evaluate("watch.stall = 0")
    for k in _KS[title]:
        now, low, high = screen.python(f"{_K_SLIDER}; s.value, s.min, s.max")
        if k == now or not low <= k <= high:
            seconds.append(None)
            continue
        screen.slide(label, k)
        screen.find(".ce-code").filter(has_text=f"k={k}").wait_for()
        screen.python("shown.wait(); None")
        screen.settle(charts=True)
        sentence = screen.python("shown.panel.shown.sentence")
        require(screen.sentence().text_content() == sentence, "the page is behind the kernel")
        # Two settings may have the same picture, and then nothing is painted.
        seconds.append(
            screen.page.evaluate("watch.painted ? (watch.painted - watch.pressed) / 1e3 : null")
        )
    timed = [value for value in seconds[1:] if value is not None]
    if title == "Overview":
        dots = screen.graph("canvas.dots.ids.length")
        require(dots == min(bench.graph(name).n, 50_000), f"only {dots} vertices are drawn")
    require(timed, f"{title} never repainted")
    median, stall = statistics.median(timed), screen.page.evaluate("watch.stall")
    remark = f"slowest {max(timed) * 1e3:,.0f} ms, longest stall of the page {stall:,.0f} ms"
    verdict = _verdict(bench, median, _TARGETS[name])
    bench.row(name, f"{title}: slider to picture", f"{median * 1e3:11,.2f} ms  {remark}{verdict}")


def _with_places(graph: ex.Graph) -> ex.Graph:
    """Generated homes for the Communities tab: everyone lives near their first friend."""
    rng = np.random.default_rng(0)
    indptr, indices = graph.csr
    first = np.minimum(indices[np.minimum(indptr[:-1], len(indices) - 1)], np.arange(graph.n))
    homes = rng.uniform((30, -120), (48, -75), (graph.n, 2))[first] + rng.normal(
        0, 0.1, (graph.n, 2)
    )
    return ex.Graph.from_edges(graph.edges, pd.DataFrame(homes, graph.labels, ["lat", "lon"]))


def time_starts(bench: Bench, browser, scratch: Path) -> None:
    if bench.folder:
        file = (bench.folder / PUBLIC_GRAPHS["facebook"][0]).resolve()
    else:
        file = scratch / "edges.csv"
        bench.graph("facebook").edges.to_csv(file, index=False)
    first, *later = (_time_start(browser, file, scratch, n) for n in range(1 + _LATER_STARTS))
    for caption, starts in (("first start", [first]), (f"{len(later)} later starts", later)):
        page, app, picture = (statistics.median(seconds) for seconds in zip(*starts, strict=True))
        verdict = _verdict(bench, picture, 5) if starts is later else ""
        figures = f"{picture * 1e3:11,.2f} ms  page after {page:.1f} s, app after {app:.1f} s"
        bench.row("facebook", f"{caption}: command to picture", figures + verdict)


def _time_start(browser, file: Path, scratch: Path, number: int) -> tuple[float, float, float]:
    """Seconds until the page, the app and the picture show, in a tab with an empty cache."""
    screen = Screen(browser)
    screen.page.wait_for_timeout(2_000)  # The tab's own start is not ours.
    command = ["-m", "explorer", file, "--no-browser", "--port=0"]
    # The later starts find the kernels that the sliders compiled.
    caches = {"PYTHONDONTWRITEBYTECODE": ""}
    if not number:
        caches |= {"NUMBA_CACHE_DIR": scratch / "numba", "COHESION_EXPLORER_COMPILE": "background"}
    start = time.perf_counter()
    with Served(command, scratch / f"start-{number}", **caches) as served:
        screen.page.goto(served.address, wait_until="commit")
        screen.find("#splash, .ce-header").wait_for()
        page = time.perf_counter() - start
        screen.find(".ce-header").wait_for()
        app = time.perf_counter() - start
        screen.page.wait_for_function(_IS_PAINTED, polling=20)
        picture = time.perf_counter() - start
        require(screen.coloured_pixels() > 1_000, "the canvas is blank")
        screen.settle(charts=True)
        screen.close()
    return page, app, picture


def _verdict(bench: Bench, seconds: float, most: float) -> str:
    return (
        f" [at most {most:g} s: {'met' if seconds <= most else 'MISSED'}]" if bench.folder else ""
    )
