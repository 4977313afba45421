"""``cohesion-explorer run`` gives what the same call gives in Python."""

import io
import os
import re
import shlex
import signal
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pandas as pd
import pytest

import explorer as ex
from explorer.cli import batch, main

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """A generated log of messages over the teaching network, and a table of its people."""
    monkeypatch.chdir(tmp_path)
    g = ex.datasets.load("teaching")
    rows = [
        (a, b, f"2024-0{1 + repeat}-15")
        for number, (a, b) in enumerate(g.edges.to_numpy())
        for repeat in range(1 if number % 9 == 0 else 3)
    ]
    pd.DataFrame(rows, columns=["from", "to", "date"]).to_csv("log.csv", index=False)
    staff = [(name, "AB"[i % 5 == 0], 10 + i, 50 + i % 3, 4) for i, name in enumerate(g.labels)]
    pd.DataFrame(staff, columns=["id", "team", "revenue", "lat", "lon"]).to_csv(
        "staff.csv", index=False
    )


def log(**options):
    return ex.read_graph("log.csv", "staff.csv", **options)


def run(line):
    return main(["run", *shlex.split(line)])


def same_file(result, name):
    result.export(f"python-{name}")
    return Path(name).read_bytes() == Path(f"python-{name}").read_bytes()


NEAR = ex.Haversine("lat", "lon")
CALLS = {
    "anchored-core -k 3 -b 2 --exclude Wen Yuri": lambda g: ex.anchored_core(
        g, 3, 2, exclude=["Wen", "Yuri"]
    ),
    "collapsed-core -k 5.5 -b 2 --weighted": lambda g: ex.collapsed_core(g, 5.5, 2, weighted=True),
    "anchored-core -k 3 -b 2 --doubt ties=0.2 k=1": lambda g: ex.anchored_core(
        g, 3, 2, doubt=ex.Doubt(0.2, 1)
    ),
    "collapsed-core -k 60% -b 2 --value revenue": lambda g: ex.collapsed_core(
        g, "60%", 2, value="revenue"
    ),
    "collapsed-core -k 2 -b 1 --min-weight 2 --end 2024-03-01 --where team A": lambda g: (
        ex.collapsed_core(g.filter(2, end="2024-03-01", vertices=g.nodes["team"] == "A"), 2, 1)
    ),
    "collapsed-truss -k 4 -b 1 --method hubs": lambda g: ex.collapsed_truss(g, 4, 1, "hubs"),
    "what-if -k 3 --removed Eva Leo": lambda g: ex.what_if(g, 3, removed=["Eva", "Leo"]),
    "what-if -k 3 --cut Eva Hugo --cut Leo Noor": lambda g: ex.what_if(
        g, 3, cut=[("Eva", "Hugo"), ("Leo", "Noor")]
    ),
    "add-ties -k 3 -b 2 --method greedy": lambda g: ex.add_ties(g, 3, 2, method="greedy"),
    "top-kr-cores -k 2 -r 120 -l 2 --sim haversine lat lon": lambda g: ex.top_kr_cores(
        g, 2, 120, NEAR, 2
    ),
    "minimum-core -k 3 --query Eva --method l-greedy": lambda g: ex.minimum_core(
        g, 3, "Eva", method="l-greedy"
    ),
    "k-core -k 1 --directed --mode in --anchors Ada": lambda _: ex.k_core(
        log(directed=True), 1, ["Ada"], mode="in"
    ),
}


@pytest.mark.parametrize("line", CALLS)
def test_flags_mean_what_the_arguments_mean(line, capsys):
    analysis, flags = line.split(" ", 1)
    assert run(f"{analysis} log.csv --nodes staff.csv {flags} --out answer.csv") == 0
    result = CALLS[line](log())
    assert same_file(result, "answer.csv") and len(pd.read_csv("answer.csv")) > 1
    assert capsys.readouterr().out.startswith(getattr(result, "summary", "It has"))


def test_every_analysis_explains_each_of_its_options(capsys):
    analyses = batch._analyses()
    assert {"anchored-core", "what-if", "vertex-scores", "core-numbers"} <= set(analyses)
    for name in analyses:
        with pytest.raises(SystemExit, match="0"):
            run(f"{name} --help")
        text = capsys.readouterr().out
        unexplained = re.findall(r"^  (-\S+)(?: \S+| X \[X \.\.\.\])?\n(?! {5})", text, re.M)
        assert (name, unexplained) == (name, []) and "examples:" in text


def test_the_readers_options_and_labels_that_look_like_numbers(capsys):
    Path("odd.txt").write_text("title\n1;007;7\n2;7;8\n3;8;007\n4;8;9\n")
    options = "--separator ';' --skip 1 --no-header --columns 1 2 --time false --weight false"
    assert run(f"what-if odd.txt {options} -k 2 --removed 007") == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype=str)
    assert list(table["vertex"]) == ["007", "7", "8"]
    assert run("what-if karate -k 4 --removed 0 --verbose") == 0
    assert "ex.what_if(g, k=4, removed=[0])" in capsys.readouterr().err


def test_two_mode_networks():
    g = ex.datasets.load("southern-women")
    one, other = g.sides
    assert run(f"k-core southern-women -k {one}=4,{other}=5 -o core.csv") == 0
    assert same_file(ex.k_core(g, {one: 4, other: 5}), "core.csv")
    assert run(f"k-core southern-women -k 3 --project {one} --min-weight 3 -o side.csv") == 0
    assert same_file(ex.k_core(g.project(one).filter(min_weight=3), 3), "side.csv")


def test_each_file_gets_the_options_that_suit_it():
    outs = "-o a.csv -o a.graphml -o a.svg -o a.html"
    assert run(f"anchored-core log.csv -k 3 -b 2 {outs} --title 'Our club' --size 5 3") == 0
    assert all("Our club" in Path(name).read_text("utf-8") for name in ("a.svg", "a.html"))
    assert 'width="360pt"' in Path("a.svg").read_text("utf-8")
    assert "anchor" in set(ex.read_graph("a.graphml").nodes["role"])


def test_a_table_by_vertex_goes_into_a_table_or_a_graph_file():
    assert run("core-numbers log.csv --nodes staff.csv -o n.csv -o n.gexf") == 0
    numbers = ex.core_numbers(log())
    assert pd.read_csv("n.csv", index_col=0).iloc[:, 0].to_dict() == numbers.to_dict()
    read_back = ex.read_graph("n.gexf").nodes
    assert read_back[numbers.name].to_dict() == numbers.to_dict() and "team" in read_back


def test_a_sweep_has_the_picks():
    assert run("anchored-core log.csv -k 3 -b 1,2 --method greedy,hubs -o s.csv -o s.png") == 0
    table = pd.read_csv("s.csv")
    assert len(table) == 4 and Path("s.png").read_bytes().startswith(b"\x89PNG")
    for row in table.itertuples():
        result = ex.anchored_core(log(), 3, row.b, row.method)
        assert (row.gain, re.findall(r"\w+", row.picks)) == (result.gain, result.picks)


def save_study():
    with closing(ex.Explorer(log())) as app:
        app.settings = {"ties": {"min_weight": 2}, "tab": "Anchors", "Anchors": {"k": 3, "b": 2}}
        app.wait()
        app.settings = {"tab": "Collapsers", "Collapsers": {"k": 2, "b": 1, "method": "greedy"}}
        result = app.wait()
        app.save("study.cohesion")
    return result


def test_a_saved_study(capsys):
    on_screen, strong = save_study(), log().filter(min_weight=2)
    for line, result in {
        "study.cohesion": on_screen,
        "study.cohesion --tab anchors -b 1 --method hubs": ex.anchored_core(strong, 3, 1, "hubs"),
        "study.cohesion --min-weight 1": ex.collapsed_core(log(), 2, 1),
        "k-core study.cohesion -k 2": ex.k_core(strong, 2),
    }.items():
        assert run(f"{line} --out answer.csv") == 0
        assert same_file(result, "answer.csv")
    assert run("study.cohesion --tab Game") == run("study.cohesion --directed") == 2
    no_tab, no_reading = capsys.readouterr().err.splitlines()
    assert "'Anchors'" in no_tab and "Leave out --directed" in no_reading


def test_the_examples_run():
    save_study()
    page = (ROOT / "docs" / "batch.md").read_text(encoding="utf-8")
    lines = set(re.findall(r"^ *cohesion-explorer run (.*)", f"{page}\n{batch._EXAMPLES}", re.M))
    assert len(lines) > 5 and [line for line in lines if run(line)] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "anchored-core"),
        ("read-graph log.csv", "anchored-core"),
        ("filter log.csv", "anchored-core"),
        ("absent.cohesion", "absent.cohesion"),
        ("k-core absent.csv -k 2", "absent.csv"),
        ("k-core log.csv", "required: -k"),
        ("k-core log.csv -k -1", "k must"),
        ("k-core log.csv -k 2 --colour red", "--colour"),
        ("k-core log.csv -k 2 --out a.docx", ".graphml"),
        ("k-core log.csv -k 2 --out absent/a.csv", "no folder"),
        ("k-core log.csv -k 2 --out ./log.csv", "replace an input"),
        ("k-core log.csv -k 2 --dpi 90 --out a.csv", "--dpi is for"),
        ("k-core log.csv -k 2 --nodes staff.csv --where team C", "'A', 'B'"),
        ("k-core log.csv -k 2 --where team A", "--nodes"),
        ("k-core karate -k 2 --directed", "Leave out --directed"),
        ("truss-numbers log.csv --out a.gexf", "as .csv"),
        ("anchored-core log.csv -k 3 -b many", "b must"),
        ("anchored-core log.csv -k 3,4 -b -1", "b must"),
        ("anchored-core log.csv -k 3 -b 1 --exclude Evo", "'Eva'"),
        ("anchored-core log.csv -k 3 -b 1 --doubt edges=0.1", "edges"),
        ("kr-cores log.csv -k 2 -r 1 --sim near", "weighted-jaccard"),
        ("kr-cores log.csv -k 2 -r 1 --sim haversine lat", "lon"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(line, cause, capsys):
    assert run(line) == 2
    printed = capsys.readouterr()
    (message,) = printed.err.splitlines()
    assert cause in message and printed.out == ""
    assert sorted(os.listdir()) == ["log.csv", "staff.csv"]


def test_a_readers_warning_is_one_line(capsys):
    assert run("core-numbers log.csv --label name") == 0
    _, warning = capsys.readouterr().err.splitlines()
    assert warning.startswith("cohesion-explorer: warning: ") and "label" in warning


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_so_far():
    script = (
        "import sys; from explorer.cli import main; status = main(); "
        "assert not {'voila', 'tornado', 'ipywidgets'} & set(sys.modules); sys.exit(status)"
    )
    line = "run anchored-core campus -k 10 -b 10 --method search --time-limit 60 -o best.csv"
    terminal, its_end = os.openpty()
    command = [sys.executable, "-c", script, *line.split()]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdout=its_end, stderr=its_end, env=environment) as process:
        os.close(its_end)
        shown = b""
        while not re.search(rb" [1-9]\d*%\|", shown):
            shown += os.read(terminal, 1024)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):
            while more := os.read(terminal, 1024):
                shown += more
    os.close(terminal)
    assert process.returncode == 130 and b"cancelled" in shown
    assert "anchor" in set(pd.read_csv("best.csv")["role"])


def test_advice_names_flags_and_not_arguments(capsys):
    assert run("anchored-core karate -k 3 -b 1 --method exact --doubt ties=0.1") == 2
    assert "Use --method search with doubt, or --method exact" in capsys.readouterr().err


def test_the_report_of_scores_holds_the_scores():
    assert run("vertex-scores karate -k 4 -o scores.html") == 0
    page = Path("scores.html").read_text("utf-8")
    assert "The 4-core holds 10 of the 34" in page and ">followers if lost</th>" in page
