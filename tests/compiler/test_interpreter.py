"""Interpreted and compiled kernels give the same answers.

``INTERPRETED_GRAPHS=200`` tries more random graphs than the usual few.
"""

import os
import pkgutil
from importlib import import_module
from itertools import count

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer import kernels
from explorer.cli import tour
from explorer.kernels.common.bits import popcount, trailing_zeros
from explorer.kernels.common.jit import Kernel, kernel, wide
from explorer.kernels.compiler import first_use
from explorer.kernels.compiler.fingerprint import names_in
from explorer.kernels.compiler.interpreter import interpret


@kernel
def edges_of_the_range(words, small, unsigned):
    small[0] = words[0] + small[1] * small[1]
    small[1] += 2**31
    top = 1 << wide(words[1])
    words[0], words[1] = top & (top - 1), top - 1
    unsigned[0] = unsigned[0] * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(3)
    lowest = top & -top
    return popcount(words[1]), trailing_zeros(lowest), lowest, 1.0 / words[0], ~(top < 0)


def test_numbers_wrap_as_in_machine_code():
    def answer(call):
        arrays = np.array([7, 63]), np.array([0, 2**20], np.int32), np.array([2**63 + 5], np.uint64)
        return call(*arrays), [array.tolist() for array in arrays]

    interpreted = answer(lambda *arrays: interpret(edges_of_the_range, arrays, {}, lambda: None))
    assert interpreted == answer(edges_of_the_range)


@kernel
def overrun(cells, alias):
    for i in range(len(cells) + 1):
        alias[0] += 1
        cells[i] += 1


def test_an_index_is_checked_and_a_failed_call_leaves_no_trace():
    cells = np.arange(4)
    with pytest.raises(IndexError):
        interpret(overrun, (cells, cells[1:]), {}, lambda: None)
    assert cells.tolist() == [0, 1, 2, 3]


def random_graph(seed, n, directed=False):
    rng = np.random.default_rng(seed)
    pairs = np.array(nx.powerlaw_cluster_graph(n, 4, 0.7, seed=seed).edges)
    pairs = rng.permuted(pairs[rng.random(len(pairs)) < 0.85], axis=1)
    ties = pd.DataFrame(pairs, columns=["source", "target"])
    ties["weight"] = rng.integers(1, 30, len(ties)) / 10
    people = pd.DataFrame(rng.random((n, 2)), columns=["x", "y"])
    people["words"] = [dict.fromkeys(map(str, rng.integers(6, size=4)), 2) for _ in range(n)]
    people["need"] = rng.integers(2, 6, n)
    return ex.Graph.from_edges(ties, people, directed)


def cores(seed):
    g, arcs = random_graph(seed, 40), random_graph(seed, 40, directed=True)
    yield from (ex.core_numbers(g), ex.onion_layers(g), ex.core_numbers(g, weighted=True))
    yield from (ex.core_numbers(arcs, mode="in"), ex.vertex_scores(g, 4))
    for function in (ex.anchored_core, ex.collapsed_core):
        yield function(g, 4, 3, costs="need")
        yield function(g, "need", 3, value="x")
        yield function(g, 4.5, 3, weighted=True).stress(ex.Doubt(0.1), trials=5)
        yield function(random_graph(seed, 14), 4, 2, "exact")


def trusses(seed):
    g, arcs = random_graph(seed, 40), random_graph(seed, 30, directed=True)
    yield ex.truss_numbers(g)
    for function in (ex.anchored_truss, ex.collapsed_truss):
        yield from (function(g, 4, 3), function(arcs, 4, 2, triangles="flow"))
        yield function(random_graph(seed, 10), 5, 2, "exact")


def communities(seed):
    g = random_graph(seed, 90)  # Its bit sets take two words.
    for sim in (ex.Haversine("x", "y"), ex.WeightedJaccard("words"), ex.Cosine("x", "y")):
        r = sim.threshold(g, top=0.8)
        yield from (ex.maximum_kr_core(g, 3, r, sim), ex.diverse_kr_cores(g, 3, r, sim, 2))
    yield ex.kr_cores(g, 3, 0.6, ex.Euclidean("x", "y"))
    yield ex.kr_cores(g, 3, 0.4, ex.Euclidean("x", "y"), truss=True)


def smallest_groups(seed):
    g = random_graph(seed, 40)
    for method in ("psa", "s-greedy", "l-greedy"):
        yield ex.minimum_core(g, 3, ex.k_core(g, 3).labels[-2:], 1, method)


@pytest.mark.parametrize("seed", range(int(os.environ.get("INTERPRETED_GRAPHS", 1))))
@pytest.mark.parametrize("analyses", [cores, trusses, communities, smallest_groups])
def test_analyses_agree_on_random_graphs(analyses, seed, monkeypatch):
    def answers(mode):
        monkeypatch.setattr(first_use, "mode", mode)
        tables = [a if isinstance(a, pd.DataFrame) else a.to_frame() for a in analyses(seed)]
        return [table.to_csv() for table in tables]

    monkeypatch.setenv("COHESION_EXPLORER_THREADS", "1")
    assert answers("never") == answers("wait")


def arrays_in(value):
    if isinstance(value, tuple | list):
        return [array for member in value for array in arrays_in(member)]
    return [value] if isinstance(value, np.ndarray) else []


def plain(value):
    if isinstance(value, tuple | list):
        return [plain(member) for member in value]
    # What a kernel allocates may be partly unwritten, so the analyses above compare the contents.
    return (value.dtype, value.shape) if isinstance(value, np.ndarray) else value


class TooLong(Exception):
    pass


def all_kernels():
    modules = pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}.")
    values = [value for module in modules for value in vars(import_module(module.name)).values()]
    return {value for value in values if isinstance(value, Kernel)}


@pytest.mark.timeout(1200)
def test_the_tour_reaches_every_kernel_and_each_does_the_same_both_ways(monkeypatch):
    """The first calls of each kernel are made twice, on the same bytes."""
    compiled_call, calls, differing = first_use.call, {}, set()

    def both_ways(called, arguments, named):
        if next(calls.setdefault(called, count())) > 2:
            return compiled_call(called, arguments, named)
        arrays, polls = [a for a in arrays_in(arguments) if a.flags.writeable], count()
        before = [array.copy() for array in arrays]

        def contents():
            return [[a[f].tobytes() for f in a.dtype.names or [...]] for a in arrays]

        def poll():
            if next(polls) > 100:
                raise TooLong

        try:
            expected = plain(interpret(called, arguments, named, poll)), contents()
        except TooLong:
            return compiled_call(called, arguments, named)
        for array, old in zip(arrays, before, strict=True):
            array[...] = old
        result = compiled_call(called, arguments, named)
        if expected != (plain(result), contents()):
            differing.add(called.__name__)
        return result

    monkeypatch.setenv("COHESION_EXPLORER_THREADS", "1")
    monkeypatch.setattr(first_use, "call", both_ways)
    # These two call no other kernels than the rest, and would take a minute to compile.
    for stop in tour.STOPS:
        if stop not in (tour.values, tour.weights_with_values):
            stop()
    assert differing == set()

    reached, waiting = set(), list(calls)
    while waiting:
        function = waiting.pop().__wrapped__
        for value in map(function.__globals__.get, names_in(function.__code__)):
            if hasattr(value, "__wrapped__") and value not in reached:
                reached.add(value)
                waiting.append(value)
    missed = [f"{k.__module__}.{k.__name__}" for k in all_kernels() - reached - set(calls)]
    assert sorted(missed) == [], "Add a question that needs these to explorer/cli/tour.py."
