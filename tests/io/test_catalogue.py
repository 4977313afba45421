import gzip
import os
import socket
import threading

import pytest

import explorer as ex
from explorer.io.datasets import checkins, download
from explorer.io.datasets.cache import Remote
from explorer.io.datasets.snap import SNAP, SnapGraph
from explorer.io.datasets.studies import STUDIES
from tests.support.mirror import mirror
from tests.support.shared import fill_cache, graph_path, published_path

EDGES = b"0\t1\n1\t0\n1\t2\n2\t1\n2\t3\n3\t2\n"
CHECKINS = b"""\
0\t2010-10-17T01:48:53Z\t39.75\t-104.99\tabc
0\t2010-10-16T06:02:04Z\t10.5\t20.5\tdef
0\t2010-10-15T06:02:04Z\t0.0\t0.0\t000
0\t2010-10-14T06:02:04Z\t0.0\t0.0\t000
0\t2010-10-13T06:02:04Z\t0.0\t0.0\t000
0\t2010-10-12T06:02:04Z\t39.75\t-104.99\tabc
1\t\t\t\t
1\t2010-10-12T06:02:04Z\t405.1\t10.0\t17
2\t2010-10-12T06:02:04Z\t5.0\t0.0\t18
2\t2010-10-11T06:02:04Z\t-5.0\t1.0\t19
9\t2010-10-11T06:02:04Z\t1.0\t1.0\t20
"""


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COHESION_EXPLORER_DATA", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(autouse=True)
def server(monkeypatch):
    files = Remote("", "deep/edges.txt.gz", 1.5), Remote("", "visits.txt.gz", 2)
    monkeypatch.setitem(SNAP, "tiny", SnapGraph("Tiny", "tiny", 4, 3, *files))
    monkeypatch.setattr(download, "_PAUSES_SECONDS", (0, 0))
    with mirror() as server:
        monkeypatch.setenv("COHESION_EXPLORER_MIRROR", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        server.files["deep/edges.txt.gz"] = gzip.compress(EDGES)
        server.files["visits.txt.gz"] = gzip.compress(CHECKINS)
        yield server


def names_in(folder):
    return sorted(path.name for path in folder.glob("*"))


def test_nothing_is_requested_unless_asked_and_the_size_comes_first(server, cache):
    row = ex.datasets.catalogue().loc["tiny"]
    assert (row["ready"], row["download_mb"]) == (False, 3.5)
    with pytest.raises(ex.InputError, match=r"about 3\.5 MB.*download=True") as error:
        ex.datasets.load("tiny")
    assert str(cache) in str(error.value)
    assert server.requests == []


def test_a_graph_is_downloaded_once_with_a_bar(server, cache, capfd):
    assert ex.datasets.load("tiny", download=True).m == 3
    shown = capfd.readouterr().err
    assert "100%" in shown
    assert ex.datasets.load("Tiny").m == 3
    assert server.requests == ["/deep/edges.txt.gz", "/visits.txt.gz"]
    assert names_in(cache) == ["edges.txt.gz", "visits.txt.gz"]
    assert ex.datasets.catalogue().loc["tiny", "ready"]


@pytest.mark.parametrize("rows_at_once", [2, 100])
def test_a_location_is_the_most_visited_real_position(monkeypatch, rows_at_once):
    monkeypatch.setattr(checkins, "_ROWS_AT_ONCE", rows_at_once)
    g = ex.datasets.load("tiny", download=True)
    assert g.labels == [0, 1, 2, 3]
    assert g.nodes.dropna().to_dict("index") == {
        0: {"lat": 39.75, "lon": -104.99},
        2: {"lat": -5.0, "lon": 1.0},
    }
    assert "2 users never checked in" in g.notes[-1]


def test_progress_replaces_the_bar(capfd):
    reports = []
    ex.datasets.load("tiny", download=True, progress=reports.append)
    assert (reports[0].fraction, reports[0].message[-11:]) == (0, "0 of 1.5 MB")
    assert max(report.fraction or 0 for report in reports) == 1
    assert capfd.readouterr().err == ""


def test_cancel_keeps_no_partial_file(cache):
    cancel = threading.Event()
    with pytest.raises(ex.InputError, match=r"^Loading was cancelled"):
        ex.datasets.load(
            "tiny", True, progress=lambda p: p.fraction and cancel.set(), cancel=cancel
        )
    assert names_in(cache) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "error 404"),
        (gzip.compress(EDGES + b"0\t3\n"), "4 edges, and the published graph has 3"),
        (gzip.compress(EDGES)[:-12], "not the published file"),
        (b"<html><body>Please sign in to the wifi</body></html>", "not the published file"),
    ],
    ids=["absent", "other counts", "cut short", "a web page"],
)
def test_a_wrong_download_is_not_kept(server, cache, content, cause):
    server.files["deep/edges.txt.gz"] = content
    with pytest.raises(ex.InputError, match=cause):
        ex.datasets.load("tiny", download=True)
    assert names_in(cache) == []


@pytest.mark.parametrize("content", [b"", b"<html>", gzip.compress(CHECKINS)[:-12]], ids=len)
def test_bad_checkins_cost_only_their_own_file(server, cache, content):
    server.files["visits.txt.gz"] = content
    with pytest.raises(ex.InputError, match="check-in"):
        ex.datasets.load("tiny", download=True)
    assert names_in(cache) == ["edges.txt.gz"]
    assert ex.datasets.catalogue().loc["tiny", "download_mb"] == 2


def test_a_broken_connection_says_where_to_put_the_files(server, cache):
    server.breaks_off = True
    with pytest.raises(ex.InputError, match="broke off") as error:
        ex.datasets.load("tiny", download=True)
    assert f"{server.url}/visits.txt.gz in the folder {cache}" in str(error.value)
    assert names_in(cache) == []

    (cache / "edges.txt").write_bytes(EDGES)
    (cache / "visits.txt.gz").write_bytes(gzip.compress(CHECKINS))
    assert ex.datasets.load("tiny").n == 4


def test_a_wrong_file_put_by_hand_is_named_and_left_alone(cache):
    cache.mkdir()
    (cache / "facebook_combined.txt").write_bytes(EDGES)
    with pytest.raises(ex.InputError, match=r"facebook_combined\.txt is not .* 4,039\. Delete"):
        ex.datasets.load("facebook")
    assert names_in(cache) == ["facebook_combined.txt"]


def test_a_cache_that_cannot_be_written_is_explained(cache):
    cache.write_text("a file, not a folder")
    with pytest.raises(ex.InputError, match="COHESION_EXPLORER_DATA"):
        ex.datasets.load("tiny", download=True)


@pytest.mark.parametrize(
    ("name", "copy"), [("facebook", "facebook"), ("wiki-vote", "wiki"), ("enron", "enron")]
)
def test_copies_of_the_real_files_pass_the_published_counts(server, name, copy):
    server.files[SNAP[name].edge_file.path] = graph_path(copy).read_bytes()
    g = ex.datasets.load(name, download=True)
    assert (g.n, g.directed) == (SNAP[name].vertices, name == "wiki-vote")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "friendster"}, "'orkut'"),
        ({"name": ["karate"]}, "No data set"),
        ({"name": "tiny", "download": "no"}, "True or False"),
        ({"name": "tiny", "progress": 3}, "progress"),
        ({"name": "tiny", "cancel": 3}, "cancel"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ex.InputError, match=message):
        ex.datasets.load(**arguments)


@pytest.mark.parametrize("mishaps", [[503], [429, 502], ["hang up"], ["cut", 503]], ids=str)
def test_a_passing_failure_is_tried_again(server, mishaps):
    server.mishaps = mishaps
    assert ex.datasets.load("tiny", download=True).m == 3


@pytest.mark.parametrize(("status", "tries"), [(503, 3), (403, 1)])
def test_trying_ends(server, status, tries):
    server.mishaps = [status] * 9
    with pytest.raises(ex.InputError, match=f"error {status}"):
        ex.datasets.load("tiny", download=True)
    assert len(server.requests) == tries


@pytest.mark.parametrize("resumes", [True, False])
def test_a_cut_download_goes_on_where_the_server_can(server, cache, resumes):
    content = b"# padding\n" * 200_000 + EDGES
    server.files["deep/edges.txt.gz"] = content
    # While each try gets further, there may be more of them than there are pauses.
    server.mishaps, server.resumes = ["cut"] * (4 if resumes else 1), resumes
    assert ex.datasets.load("tiny", download=True).m == 3
    assert (cache / "edges.txt.gz").read_bytes() == content
    assert sum(start > 0 for start in server.starts) == (4 if resumes else 0)


def test_the_pause_before_another_try_can_be_cancelled(server, cache, monkeypatch):
    monkeypatch.setattr(download, "_PAUSES_SECONDS", (1000,))
    server.mishaps, cancel = [503], threading.Event()
    with pytest.raises(ex.InputError, match="cancelled"):
        ex.datasets.load(
            "tiny", True, progress=lambda p: "again" in p.message and cancel.set(), cancel=cancel
        )
    assert names_in(cache) == []


def test_each_failure_to_connect_is_called_by_its_name(server, monkeypatch):
    def check(mirror, cause):
        monkeypatch.setenv("COHESION_EXPLORER_MIRROR", mirror)
        with pytest.raises(ex.InputError, match=cause):
            ex.datasets.load("tiny", download=True)

    check(server.url.replace("http", "https"), "TLS.*REQUESTS_CA_BUNDLE")
    check("no-scheme", "COHESION_EXPLORER_MIRROR")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        refusing = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        check(refusing, "no connection")
        monkeypatch.setenv("http_proxy", refusing)
        monkeypatch.setenv("no_proxy", "none.invalid")
        check(server.url, "proxy")


def test_others_may_read_the_cache_as_the_umask_allows(cache):
    before = os.umask(0o022)
    try:
        ex.datasets.load("tiny", download=True)
    finally:
        os.umask(before)
    assert {path.stat().st_mode & 0o044 for path in [cache, *cache.iterdir()]} == {0o044}


@pytest.mark.parametrize(
    ("name", "columns", "weights", "has_times"),
    [
        ("workplace", ["department"], 78_249, True),
        ("twitch-tw", ["days", "mature", "views", "partner", "keywords"], 63_462, False),
        ("asoiaf", ["name"], 32_629, False),
    ],
)
def test_a_case_study_comes_whole_through_a_mirror(server, name, columns, weights, has_times):
    server.files = {file.path: published_path(file).read_bytes() for file in STUDIES[name].files}
    row = ex.datasets.catalogue().loc[name]
    assert 0 < row["download_mb"] <= 1
    g = ex.datasets.load(name, download=True)
    assert (g.n, g.m, list(g.nodes)) == (row["vertices"], row["edges"], columns)
    assert g.nodes.notna().all(axis=None)
    assert (g.ties["weight"].sum(), "first" in g.ties) == (weights, has_times)
    assert row["terms"] in g.notes[-1]


def test_a_file_with_another_checksum_is_refused(server, cache):
    edges = STUDIES["asoiaf"].files[0]
    server.files[edges.path] = published_path(edges).read_bytes().replace(b",3", b",4", 1)
    with pytest.raises(ex.InputError, match=r"not the published file\. Its SHA-256"):
        ex.datasets.load("asoiaf", download=True)
    assert names_in(cache) == []


def test_files_saved_by_hand_may_be_unpacked_and_must_all_be_there(server, cache):
    packed = fill_cache(cache, ["workplace"]) / "workplace_InVS15_tij.dat.gz"
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    packed.unlink()
    assert ex.datasets.load("workplace").m == 4_274
    (cache / "workplace_InVS15_metadata.txt").unlink()
    with pytest.raises(ex.InputError, match=r"save \S+metadata\.txt in the folder"):
        ex.datasets.load("workplace")
    assert server.requests == []
