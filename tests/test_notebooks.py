"""The notebooks assert their own findings, so running them checks what they say."""

import re

import nbformat
import pytest

import explorer as ex
from scripts.refresh_notebooks import (
    FOLDER,
    NOTEBOOKS,
    STUDENTS_LESSON,
    TEACHERS_LESSON,
    WIDGET,
    execute,
    for_students,
    has_tag,
)
from tests.support.shared import fill_cache, graph_path

CASE_STUDIES = [path for path in NOTEBOOKS if path.name[0] in "23458"]
PAPERS = FOLDER / "7-the-papers.ipynb"
DRAWS = re.compile(r"\.show\(|\.plot[.(]|plt\.subplots|ex\.(plot_sweep|Player|Explorer)\(|^game_")


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COHESION_EXPLORER_DATA", str(tmp_path))


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def code_of(path):
    return [cell.source for cell in code_cells(path)]


def with_own_file(path, graph):
    (source,) = [cell.source for cell in code_cells(path) if has_tag(cell, "own-file")]
    assert "datasets" not in source and source.count("own = None") == 1
    return source.replace("own = None", f"own = {graph}")


def run(sources, folder):
    """Execute the sources as the cells of a notebook, and return those cells."""
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    cells = execute(notebook, folder).cells
    assert "Warning" not in printed(*cells)
    return cells


def printed(*cells):
    return "".join(output.get("text", "") for cell in cells for output in cell.outputs)


def has_picture(cell):
    return any("image/png" in output.get("data", {}) for output in cell.outputs)


def check_pictures(cells):
    for cell in cells:
        if DRAWS.search(cell.source) and "own = None" not in cell.source:
            assert has_picture(cell), cell.source
            assert "Looking at the network" not in str(cell.outputs)


@each([*CASE_STUDIES, PAPERS])
def test_the_findings_hold(tmp_path, path):
    check_pictures(run(code_of(path), fill_cache(tmp_path)))


def test_the_tour_and_the_errata_run_offline(tmp_path):
    tour, papers = code_of(FOLDER / "1-start-here.ipynb"), code_of(PAPERS)
    errata = papers[next(i for i, source in enumerate(papers) if "def graph(" in source) :]
    cells = run([*tour, "%reset -f", *errata], tmp_path)
    check_pictures(cells)
    assert re.search(r"(?s)Who stays: \['Ann', 'Bo', 'Cy'\].*the optimum is 6", printed(*cells))


@pytest.mark.parametrize(
    ("name", "table", "size"),
    [("asoiaf", "asoiaf-all-nodes.csv", "796"), ("lastfm", "lastfm_user_artists.dat.gz", "1,892")],
)
def test_each_own_file_part_runs_by_itself_on_that_file(tmp_path, name, table, size):
    edges = graph_path(name)
    graph = f"ex.read_graph({str(edges)!r}, nodes={str(edges.with_name(table))!r})"
    cells = run([f"%reset -f\n{with_own_file(path, graph)}" for path in CASE_STUDIES], tmp_path)
    for path, cell in zip(CASE_STUDIES, cells, strict=True):
        if (name, path.stem) == ("asoiaf", "4-tight-and-alike"):
            assert "no places or keywords" in printed(cell) and not has_picture(cell)
        else:
            assert re.search(rf"[1-9][\d,]* of {size} (stay|are reached)", printed(cell))
            assert has_picture(cell)


def test_the_own_file_parts_use_places_and_dates(tmp_path):
    log = [(a, b, f"2024-03-{a + b + 1:02}") for a in range(12) for b in range(a) if (a + b) % 3]
    rows = ["from,to,date", *(",".join(map(str, row)) for row in log)]
    (tmp_path / "log.csv").write_text("\n".join(rows), encoding="utf-8")
    parts = [
        with_own_file(FOLDER / "4-tight-and-alike.ipynb", "ex.datasets.load('us-flights')"),
        with_own_file(FOLDER / "8-a-log-over-time.ipynb", "ex.read_graph('log.csv')"),
    ]
    by_place, by_date = run(parts, tmp_path)
    assert re.search(r"Haversine.* [1-9]\d* of 305", printed(by_place))
    assert "active before 2024-03" in printed(by_date)


def test_the_lesson_runs_offline_and_marks_answers(tmp_path):
    right = [
        "check_first_wave(answers[1])",
        "check_peeling(model_peel)",
        "check_let_down(answers[2][0].upper())",
        "check_one_anchor(answers[4])",
        "check_team(['Yuri', 'mia'])",
    ]
    wrong = [
        "check_first_wave(answers[1][1:])",
        "check_first_wave(answers[1] + answers[2])",
        "check_let_down(answers[1][0])",
        "check_let_down(min(core))",
        "check_let_down([])",
        "check_peeling(lambda friends, k: {v for v in friends if len(friends[v]) >= k})",
        "check_one_anchor(min(core))",
        "check_one_anchor(answers[5])",
        "check_team(greedy.picks)",
    ]
    no_reveal = "assert game_for_students()._reveal.layout.display == 'none'"
    tries = "\n".join([*right, *wrong, "check_team(['Nobody'])", no_reveal])
    teachers = [cell.source for cell in code_cells(TEACHERS_LESSON) if has_tag(cell, "teacher")]
    *lesson, marks = run([*code_of(STUDENTS_LESSON), *teachers, tries], tmp_path)
    check_pictures(lesson)
    assert printed(*lesson).count("Not answered yet") == 5
    assert "A plank of 80: greedy gains 0, and the best team gains 80." in printed(*lesson)
    assert re.findall(r"^(Right|Not yet|Nobody is called)", printed(marks), re.MULTILINE) == [
        *["Right"] * len(right),
        *["Not yet"] * len(wrong),
        "Nobody is called",
    ]


def test_each_network_that_the_lesson_offers_leaves_something_to_win():
    choices = re.findall(r"g, k, b = (.*)", code_of(STUDENTS_LESSON)[0])
    assert len(choices) == 2
    for g, k, b in (eval(choice, {"ex": ex}) for choice in choices):
        assert 0 < ex.anchored_core(g, k, b).gain < ex.anchored_core(g, k, b, "exact").gain


def test_the_students_copy_is_the_teachers_without_the_answers():
    assert nbformat.read(STUDENTS_LESSON, 4) == for_students(nbformat.read(TEACHERS_LESSON, 4))
    for answer in ("model_peel", "Followers of them together", "Notes for the teacher"):
        assert answer in TEACHERS_LESSON.read_text(encoding="utf-8")
        assert answer not in STUDENTS_LESSON.read_text(encoding="utf-8")
    names = "|".join(ex.datasets.load("teaching").labels)
    for cell in code_cells(STUDENTS_LESSON):
        texts = [
            text
            for output in cell.outputs
            for kind, text in output.get("data", {"text": output.get("text")}).items()
            if kind != "image/png"
        ]
        assert not re.search(rf"\b({names})\b", str(texts)), cell.source


@each(NOTEBOOKS)
def test_the_stored_copy_can_be_read_without_a_kernel(path):
    text, notebook = path.read_text(encoding="utf-8"), nbformat.read(path, 4)
    nbformat.validate(notebook)
    check_pictures(code_cells(path))
    assert all(cell.execution_count for cell in code_cells(path))
    assert WIDGET not in text and "widgets" not in notebook.metadata
    assert len(text) < 1_000_000
    for link in re.findall(r"\]\(([\w-]+\.\w+)\)", text):
        assert (FOLDER / link).exists()


@each(CASE_STUDIES)
def test_each_finding_is_followed_by_its_check(path):
    """A finding is a sentence in bold. No check may depend on the speed of the machine."""
    cells = nbformat.read(path, 4).cells
    finding = re.compile(r"\*\*(?!To try)\w[^*]+\.\*\*")
    findings = [i for i, cell in enumerate(cells) if finding.search(cell.source)]
    assert len(findings) >= 5
    for i in findings:
        assert "assert " in cells[i + 1].source and "time_limit" not in cells[i + 1].source
