"""Other people's machines: Colab's old libraries, Windows, and what we declare that we need."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import explorer as ex
from explorer.cli import main
from tests.support.shared import SHARED, needs_shared

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIREMENTS = [Requirement(line) for line in PROJECT["dependencies"]]
COLAB_FRONT_END = Path(sys.prefix) / "colab"


def admits(name, version, **system):
    return all(
        version in wanted.specifier
        for wanted in REQUIREMENTS
        if canonicalize_name(wanted.name) == canonicalize_name(name)
        and (wanted.marker is None or wanted.marker.evaluate(system))
    )


@needs_shared
def test_none_of_colabs_versions_is_refused():
    pins = [line.split("==") for line in (SHARED / "data/colab-pins.txt").read_text().split()]
    assert [pin for pin in pins if not admits(*pin)] == []


def test_versions_known_to_fail_are_refused():
    assert not admits("ipykernel", "7.0.1") and not admits("highspy", "1.14.0")
    assert not admits("numba", "0.63.0", sys_platform="darwin", platform_machine="x86_64")
    assert admits("numba", "0.63.0", sys_platform="darwin", platform_machine="arm64")


def test_every_imported_library_is_declared():
    imported = set()
    for path in (ROOT / "explorer").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    lines = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    providers = metadata.packages_distributions()
    assert [
        name
        for name in imported - sys.stdlib_module_names - {"explorer"}
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, [name])))
    ] == []


def test_the_version_is_the_same_everywhere(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"cohesion-explorer {ex.__version__}\n"
    assert f"\nversion: {ex.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")


@pytest.mark.skipif(not COLAB_FRONT_END.exists(), reason="make test installs Colab's libraries")
def test_results_and_panels_show_with_colabs_libraries(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, (COLAB_FRONT_END, ROOT))))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    cells = [
        "import ipywidgets, ipykernel; print(ipywidgets.__version__, ipykernel.__version__)",
        re.search(r"```python\n(.*?)```", readme, re.S)[1],
        "result.plot()",
        "small = ex.datasets.load('teaching'); display(ex.Player(small, k=3), ex.Game())",
        "app = ex.Explorer(ex.datasets.load('us-flights'))\n"
        "for app.tab in ('Communities', 'Anchors', 'Collapsers', 'Smallest group', 'Overview'):\n"
        "    assert app.wait() is not None",
        "import sys; sys.modules['google.colab'] = sys; result.show()",
        "app",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, kernel_name="python3", store_widget_state=False).execute()
    versions, example, plot, teaching, _, result, app = (cell.outputs for cell in notebook.cells)

    def kinds(outputs):
        return [kind for output in outputs for kind in output.get("data", {})]

    assert versions[0].text.split() == ["7.7.1", "6.17.1"]
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} <= set(kinds(example))
    assert "image/png" in kinds(plot) and kinds(teaching).count("image/png") == 2
    for outputs, has_controls in ((result, False), (app, True)):
        (html,) = (output.data["text/html"] for output in outputs)
        assert "new GraphFrame" in html
        assert ("The controls are left out" in html) == has_controls


@pytest.mark.skipif(not COLAB_FRONT_END.exists(), reason="make test installs Colab's libraries")
def test_with_ipywidgets_7_the_command_says_what_to_install(monkeypatch, capsys):
    monkeypatch.syspath_prepend(COLAB_FRONT_END)
    assert main(["--no-browser", "--port=0"]) == 2
    assert "needs ipywidgets 8, and this Python has 7.7.1" in capsys.readouterr().err


_AS_ON_WINDOWS = """
import sys, types
from jupyter_client.provisioning import local_provisioner
from explorer.cli import main, server

local_provisioner.sys = types.SimpleNamespace(platform="win32")
serve = server.Server.serve

def serve_and_stop(self, notebook, port, on_start, first_kernel):
    async def stop(_):
        page = await self.page_for("")
        assert self.kernel_manager.get_kernel(page.kernel_id).provisioner.pid == first_kernel.pid
        self.ioloop.stop()

    serve(self, notebook, port, stop, first_kernel)

server.Server.serve = serve_and_stop
sys.exit(main(["--no-browser", "--port=0"]))
"""


def test_the_first_kernel_is_adopted_and_can_be_stopped_the_way_windows_does():
    ended = subprocess.run(
        [sys.executable, "-c", _AS_ON_WINDOWS], cwd=ROOT, capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stderr
