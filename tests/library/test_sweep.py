import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex

G = ex.Graph.from_networkx(nx.gnm_random_graph(200, 700, seed=2))
GRID = {"k": range(3, 7), "b": [1, 3, 5], "method": ["greedy", "degree"]}


def serial(function, g, **settings):
    with ThreadPoolExecutor(1) as one_thread:
        return ex.sweep(function, g, executor=one_thread, **settings)


def test_a_row_for_each_setting_in_order():
    frame = ex.sweep(ex.anchored_core, G, k=np.arange(4, 6), b=3, method=["greedy", "degree"])
    expected = [
        (k, 3, method, ex.anchored_core(G, k, 3, method).gain, "complete")
        for k in (4, 5)
        for method in ("greedy", "degree")
    ]
    assert list(frame[["k", "b", "method", "gain", "status"]].itertuples(False, None)) == expected


def test_a_list_of_labels_is_one_value():
    frame = ex.sweep(ex.collapsed_core, G, k=[3, 4], b=2, exclude=G.labels)
    assert frame["gain"].tolist() == [0, 0]


def test_every_kind_of_analysis_can_be_swept():
    flights, sim = ex.datasets.load("us-flights"), ex.Haversine("lat", "lon")
    communities = ex.sweep(ex.top_kr_cores, flights, k=4, r=[500, 900], l=[1, 3], sim=sim)
    assert communities["covered"].iloc[-1] == len(ex.top_kr_cores(flights, 4, 900, sim, 3).covered)
    groups = ex.sweep(ex.minimum_core, flights, k=4, c=[1, 2], query=["BOS", "SEA"])
    assert groups["size"].iloc[0] == len(ex.minimum_core(flights, 4, ["BOS", "SEA"], 1).vertices)
    assert ex.sweep(lambda g, k: ex.k_truss(g, k).m, flights, k=[2])["value"].tolist() == [
        flights.m
    ]


def test_cells_that_fail_or_time_out_are_marked_and_the_rest_kept():
    frame = ex.sweep(ex.anchored_core, G, k=[-1, 5], b=2, time_limit=[0, 60])
    assert frame["status"].tolist() == ["error", "error", "time_limit", "complete"]
    assert "k must be at least 0" in frame["error"][0]
    assert frame["gain"][3] == ex.anchored_core(G, 5, 2).gain


def test_cancel_keeps_finished_cells_and_stops_the_running_one():
    stop = threading.Event()

    def second_cell_hangs(g, k, cancel=None):
        while k > 1 and not cancel():
            stop.set()
        return {"gain": k, "status": "cancelled" if k > 1 else "complete"}

    frame = serial(second_cell_hangs, G, k=[1, 2, 3], cancel=stop)
    assert frame["status"].tolist() == ["complete", "cancelled", "cancelled"]
    assert frame["gain"][0] == 1


def test_progress_counts_the_cells():
    reports = []
    ex.sweep(ex.k_core, G, k=range(4), progress=reports.append)
    assert [report.fraction for report in reports] == [0.25, 0.5, 0.75, 1]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"k": [3]}, "missing a required argument: 'b'"),
        ({"k": [3], "b": 1, "bugdet": 2}, "unexpected keyword argument 'bugdet'"),
        ({"k": [], "b": 1}, "k has no values"),
        ({"k": range(10**12), "b": 1}, "100,000 cells"),
        ({"k": [3], "b": 1, "executor": 4}, "executor must be"),
    ],
)
def test_bad_sweeps_name_their_cause(settings, cause):
    with pytest.raises(ex.InputError, match=cause):
        ex.sweep(ex.anchored_core, G, **settings)


def test_processes_give_the_serial_table():
    expected = serial(ex.collapsed_core, G, **GRID)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        frame = ex.sweep(ex.collapsed_core, G, executor=pool, **GRID)
    pd.testing.assert_frame_equal(frame, expected)


def test_dask_cluster_that_loses_a_worker_gives_the_serial_table(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    ended = tmp_path / "ended"

    def end_one_worker_midway(g, k, b, method):
        (
            tmp_path / f"graph-{os.getpid()}-{g.remember('copy', lambda: os.urandom(8).hex())}"
        ).touch()
        if (k, b, method) == (4, 3, "greedy") and not ended.exists():
            ended.touch()
            os._exit(1)
        return ex.anchored_core(g, k, b, method)

    expected = serial(ex.anchored_core, G, **GRID)
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        frame = ex.sweep(end_one_worker_midway, G, executor=client, **GRID)

    assert ended.exists()
    pd.testing.assert_frame_equal(frame, expected)
    process_of_each_copy = [path.name.split("-")[1] for path in tmp_path.glob("graph-*")]
    assert len(process_of_each_copy) == len(set(process_of_each_copy)) >= 2
