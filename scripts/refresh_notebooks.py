"""Run the notebooks and store their outputs, so that they can be read without a kernel.

    python -m scripts.refresh_notebooks [NOTEBOOK ...]

The case studies download their data sets, unless the cache has them. Widgets are dropped: their
still pictures stand in for them. The lesson's source is the teacher's copy, and the student's is
written from it, without the cells tagged "teacher" and the outputs of those tagged "spoiler".
"""

import base64
import copy
import io
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
TEACHERS_LESSON = FOLDER / "6-lesson-teacher.ipynb"
STUDENTS_LESSON = FOLDER / "6-lesson.ipynb"
WIDGET = "application/vnd.jupyter.widget-view+json"

_SECONDS_FOR_A_CELL = 300
"""Enough for a cell that has to compile the kernels."""


def execute(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """Run every cell in ``folder``."""
    client = NotebookClient(
        notebook,
        timeout=_SECONDS_FOR_A_CELL,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    return client.execute(cwd=str(folder))


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def for_students(lesson: NotebookNode) -> NotebookNode:
    lesson = copy.deepcopy(lesson)
    lesson.cells = [cell for cell in lesson.cells if not has_tag(cell, "teacher")]
    for cell in lesson.cells:
        if has_tag(cell, "spoiler"):
            cell.outputs = []
    return lesson


def clean(notebook: NotebookNode) -> NotebookNode:
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.outputs = [
            output
            for output in cell.outputs
            if WIDGET not in output.get("data", {}) and output.get("name") != "stderr"
        ]
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = _with_palette(output.data["image/png"])
    return notebook


def _with_palette(png: str) -> str:
    """A drawing looks the same in 256 colours, at a third of the size."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    file = io.BytesIO()
    image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        file, "PNG", optimize=True
    )
    return base64.b64encode(file.getvalue()).decode()


def main() -> None:
    chosen = [Path(name).resolve() for name in sys.argv[1:]] or NOTEBOOKS
    for path in sorted({TEACHERS_LESSON if path == STUDENTS_LESSON else path for path in chosen}):
        with tempfile.TemporaryDirectory() as folder:
            notebook = clean(execute(nbformat.read(path, 4), Path(folder)))
        nbformat.write(notebook, path)
        if path == TEACHERS_LESSON:
            nbformat.write(for_students(notebook), STUDENTS_LESSON)
        print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
