"""Install into an environment with Google Colab's versions, and look at it in a browser.

    python -m scripts.check_colab PINS FOLDER

PINS is a requirements file, such as pip-freeze.txt of github.com/googlecolab/backend-info, with
notebook 6 among them. FOLDER receives the environment and screenshots. This takes some minutes.
"""

import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browser import ROOT, Screen, Served, chromium, write_notebook

README_EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
AS_IN_COLAB = "import sys, types; sys.modules['google.colab'] = types.ModuleType('google.colab')"
PANEL = "ex.AnchorsPanel(g, k=8, b=5)"


def install(pins, folder):
    python = folder / "colab" / "bin" / "python"

    def pip(*words):
        return subprocess.check_output([python, "-I", "-m", "pip", *words], text=True)

    if not python.exists():
        subprocess.check_call([sys.executable, "-m", "venv", folder / "colab"])
        pip("install", "--requirement", pins)
    before = {line for line in pip("freeze").splitlines() if "cohesion" not in line}
    pip("install", ROOT)
    replaced = before - set(pip("freeze").splitlines())
    assert not replaced, f"Installing replaced {replaced}"
    return python


def run_notebook(screen, served, name, *cells):
    write_notebook(served.home / f"{name}.ipynb", *cells)
    server, page = urlsplit(served.address), screen.page
    page.goto(f"http://{server.netloc}/notebooks/{name}.ipynb?{server.query}")
    page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status == 'ok'")
    page.wait_for_function("'jupyter.widget' in Jupyter.notebook.kernel.comm_manager.targets")
    page.evaluate("Jupyter.notebook.execute_all_cells()")
    # The first run compiles, so it may take longer than the usual wait.
    last = f"Jupyter.notebook.get_cell({len(cells) - 1}).input_prompt_number"
    page.wait_for_function(f"{last} == {len(cells)}", timeout=900_000)
    for nth in (0, 1):
        assert screen.vertices(nth) and screen.coloured_pixels(nth) > 1000


def main(pins, folder):
    python = install(pins, folder)
    command = ["-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=8931"]
    with chromium() as browser, Served(command, folder / "home", python, PYTHONPATH="") as served:
        screen = Screen(browser, height=2000)
        run_notebook(screen, served, "widgets", README_EXAMPLE, PANEL)
        screen.slide("People to anchor", 3)
        expect(screen.sentence(1)).to_contain_text("these 3")
        screen.settle(charts=True)
        screen.page.screenshot(path=folder / "widgets.png")

        screen.page.evaluate("window.onbeforeunload = null")
        run_notebook(screen, served, "colab", AS_IN_COLAB, README_EXAMPLE, PANEL)
        expect(screen.page.get_by_text("The controls are left out")).to_have_count(1)
        screen.page.screenshot(path=folder / "colab.png")
        assert not screen.problems, screen.problems


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:]))
