import re

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

import explorer as ex
from explorer.views.charts import png_of

FORMULA = r"$\nonsense{$"


@pytest.fixture(scope="module")
def result():
    karate = ex.datasets.load("karate")
    clubs = karate.nodes["club"].map(lambda club: FORMULA if "Hi" in club else "_other")
    return ex.collapsed_core(ex.Graph.from_edges(karate.edges, clubs.to_frame("team")), 3, 2)


@pytest.mark.parametrize("chart", [None, "cascade", "groups", "picture"])
def test_a_chart_goes_alone_onto_the_users_axes_and_stays_literal(result, chart):
    figure = Figure()
    mine, untouched = figure.subplots(1, 2)
    assert result.plot(chart=chart, ax=mine, title=FORMULA, colour_by="team") is figure
    assert mine.has_data() and not untouched.has_data() and len(figure.axes) == 2
    assert mine.get_title("left") == FORMULA
    assert png_of(figure, dpi=20)


def test_picks_and_followers_are_counted_by_group(result):
    (axes,) = result.plot(chart="groups").axes
    teams = [label.get_text() for label in axes.get_yticklabels()]
    for bars, labels in zip(axes.containers, (result.picks, result.followers), strict=True):
        expected = result.graph.nodes["team"][labels].value_counts()
        assert [bar.get_width() for bar in bars] == [expected.get(team, 0) for team in teams]


def test_size_dpi_and_title_reach_the_file(result, tmp_path):
    for chart in ("gain", "picture"):
        result.export(tmp_path / "figure.png", chart=chart, size=(3.5, 2), dpi=100, title="Mine")
        with Image.open(tmp_path / "figure.png") as image:
            assert image.size == (350, 200)


@pytest.mark.parametrize("chart", ["gain", "picture"])
def test_pdf_and_svg_keep_text_as_text(result, tmp_path, chart):
    before = matplotlib.rcParams["pdf.fonttype"]
    result.export(tmp_path / "figure.svg", chart=chart, title="Our <finding>")
    texts = re.findall(r"<text[^>]*>([^<]*)", (tmp_path / "figure.svg").read_text(encoding="utf-8"))
    assert {"Our &lt;finding&gt;", "picks" if chart == "gain" else str(result.picks[0])} <= set(
        texts
    )
    result.plot(chart=chart).savefig(tmp_path / "figure.pdf")
    pdf = (tmp_path / "figure.pdf").read_bytes()
    assert b"/Type3" not in pdf and b"/FontFile2" in pdf
    assert matplotlib.rcParams["pdf.fonttype"] == before


def test_a_sweep_is_drawn_to_measure(result):
    frame = ex.sweep(ex.k_core, result.graph, k=[1, 2, 3])
    assert ex.plot_sweep(frame, size=(3, 2)).get_size_inches().tolist() == [3, 2]
    axes = Figure().subplots()
    ex.plot_sweep(frame, ax=axes, title="")
    assert axes.lines[0].get_ydata().tolist() == [34, 33, 22] and not axes.get_title("left")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"chart": "gian"}, "'gain'"),
        ({"size": 5}, "width, height"),
        ({"size": (800, 600)}, "in inches"),
        ({"dpi": 10_000}, "too large"),
        ({"title": 3}, "text"),
        ({"ax": [1, 2]}, "one matplotlib Axes"),
        ({"ax": Figure().subplots(), "dpi": 100}, "new figure"),
    ],
)
def test_a_wrong_option_is_explained(result, options, message):
    with pytest.raises(ex.InputError, match=message):
        result.plot(**options)


def test_the_gain_chart_shows_the_hubs_and_compares_followers():
    g = ex.datasets.load("les-miserables")
    curves = {
        line.get_label(): line.get_ydata()[-1]
        for line in ex.anchored_truss(g, 5, 4).plot(chart="gain").axes[0].lines
    }
    for caption, method in {"hubs": "hubs", "papers' degree": "degree", "random": "random"}.items():
        assert curves[caption] == len(ex.anchored_truss(g, 5, 4, method).followers)
    assert curves["hubs"] < ex.anchored_truss(g, 5, 4, "hubs").gain


def test_communities_are_named_by_what_they_share():
    edges = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]
    tags = [{"jazz"}, {"jazz"}, {"jazz", "folk"}, {"folk"}, {"folk"}]
    g = ex.Graph.from_edges(edges, pd.DataFrame({"tags": tags}))
    (axes,) = ex.kr_cores(g, 2, 0.5, ex.Jaccard("tags")).plot(chart="sizes").axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["jazz", "folk"]
