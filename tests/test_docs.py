"""The README and the docs stay true: examples print what they show, and links lead somewhere."""

import re
from pathlib import Path

import pytest

import explorer as ex
from tests.support.shared import fill_cache

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    """Each block of Python, with the block of text right under it, or else ""."""
    pattern = r"^```python\n(.*?)^```(?:\n\n```text\n(.*?)^```)?"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.M | re.S)


def links(page):
    """The file and the heading, or "", of each link that stays in the project."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / file).resolve() if file else page, part) for file, part in found]


def headings(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


@each([page for page in PAGES if examples(page)])
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COHESION_EXPLORER_DATA", str(tmp_path))
    if page.name == "guide.md":
        fill_cache(tmp_path, ["workplace"])
    names = {}
    for example, shown in examples(page):
        exec(compile(example, page.name, "exec"), names)
        printed = capsys.readouterr().out
        assert not shown or printed == shown
    assert names["ex"] is ex


@each(PAGES)
def test_links_lead_to_files_and_headings(page):
    for file, heading in links(page):
        assert file.exists()
        assert not heading or heading in headings(file), file


def test_the_readme_or_the_models_page_links_to_every_page():
    lists = ROOT / "README.md", ROOT / "docs" / "models.md"
    linked = {file for page in lists for file, _ in links(page)}
    assert set((ROOT / "docs").rglob("*.md")) - linked == set()


def test_the_api_page_has_every_public_name():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in ex.__all__ if not re.search(rf"`{name}\b", text)] == []
