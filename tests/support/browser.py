"""Real pages in Chromium: servers on loopback, a way into their kernels, and a user's gestures."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import nbformat
import zmq
from jupyter_client import BlockingKernelClient

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 120
"""Seconds. A first run compiles kernels, perhaps on a busy machine."""

_STAGE_SERVER = """
import sys, pathlib
sys.modules["rfc3987_syntax"] = None
from explorer.cli.server import Server
async def announce(server): print(server.address, flush=True)
# Tests share the page's kernel, however long the stage stands empty between two of them.
Server.seconds_to_come_back = 1e6
Server().serve(pathlib.Path(sys.argv[1]), 0, announce)
"""
_STAGE = """
import sys; sys.path.append({root!r})
import ipywidgets, explorer as ex
_stage = ipywidgets.VBox()
_stage
"""
_CLEAR_STAGE = """
from explorer.panels.widgets.theme import close_all as _close_all
_old, _stage.children = _stage.children, ()
for _widget in _old: _close_all(_widget)
"""


def wait_until(holds, what, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (value := holds()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.02)
    return value


def write_notebook(path, *cells):
    kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(textwrap.dedent(cell).strip()) for cell in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), path)


class Served:
    """A server process with settings, caches and scratch files of its own, under ``home``."""

    def __init__(self, arguments, home, python=sys.executable, **variables):
        self.home = Path(home)
        self.log = self.home / "server.log"
        folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        own = {name: self.home / name.lower() for name in (*folders, "TMPDIR")}
        for folder in own.values():
            folder.mkdir(parents=True, exist_ok=True)
        settings = {**own, "COHESION_EXPLORER_DATA": self.home / "cache", **variables}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [python, *map(str, arguments)],
                cwd=self.home,
                env={**os.environ, **{name: str(value) for name, value in settings.items()}},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()

    @property
    def address(self):
        def printed():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"http://127\.0\.0\.1:\d+/\S*token=\w{48}", self.log.read_text())

        return wait_until(printed, "the server's address").group()

    def kernel(self, kernel_id):
        name = f"kernel-{kernel_id}.json"
        return Kernel(wait_until(lambda: next(self.home.rglob(name), None), name))


class Kernel:
    def __init__(self, connection_file):
        # A context of its own would block for ever if it were collected with a socket open.
        self._client = BlockingKernelClient(
            connection_file=str(connection_file), context=zmq.Context.instance()
        )
        self._client.load_connection_file()
        self._client.start_channels(iopub=False, stdin=False, hb=False, control=False)

    def run(self, code):
        """Run statements. If the last is an expression, return its value, through JSON."""
        tree = ast.parse(textwrap.dedent(code))
        last = ast.unparse(tree.body.pop()) if isinstance(tree.body[-1], ast.Expr) else "None"
        reply = self._client.execute(
            f"{ast.unparse(tree)}\n_value = ({last})",
            store_history=False,
            stop_on_error=False,
            user_expressions={"json": "__import__('json').dumps(_value, default=repr)"},
            reply=True,
            timeout=PATIENCE,
        )["content"]
        assert reply["status"] == "ok", re.sub(r"\x1b\[[\d;]*m", "", "\n".join(reply["traceback"]))
        return json.loads(ast.literal_eval(reply["user_expressions"]["json"]["data"]["text/plain"]))

    def close(self):
        self._client.stop_channels()


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM,
            args=["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        yield browser
        browser.close()


class Screen:
    """A browser tab that can reach only loopback. `page` is Playwright's; `python` is the kernel's.

    Everything is looked for among what is visible; ``nth`` chooses among several.
    """

    def __init__(self, browser, width=1280, height=720):
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.context.set_default_timeout(PATIENCE * 1000)
        self.problems = []
        self.kernel = None
        outside = re.compile(r"^(?!(https?|wss?)://127\.0\.0\.1[:/]|file:|blob:|data:)")
        self.context.route(outside, self._refuse)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))

    def _refuse(self, route):
        self.problems.append(f"A request to {route.request.url}")
        route.abort()

    def close(self):
        if self.kernel is not None:
            self.kernel.close()
        self.context.close()

    def visit(self, served, address=None):
        """Open the page of a Voila server."""
        self.page.goto(address or served.address)
        self.kernel = served.kernel(parse_qs(urlsplit(self.page.url).query)["page"][0])
        return self

    def save(self):
        """Save the notebook, if this is JupyterLab."""
        self.page.evaluate("window.jupyterapp?.shell.currentWidget?.context?.save()")

    def reload(self):
        self.save()
        self.page.reload()

    def python(self, code):
        return self.kernel.run(code)

    def find(self, selector, nth=0):
        return self.page.locator(f"{selector} >> visible=true").nth(nth)

    def sentence(self, nth=0):
        """A locator: ``expect(screen.sentence()).to_contain_text(...)``."""
        return self.find(".ce-sentence", nth)

    def button(self, name, nth=0):
        return self.page.get_by_role("button", name=name, exact=True).nth(nth)

    def open_tab(self, name):
        """Wait until the old tab is hidden, whose sentence and controls may read the same."""
        old, button = self.find(".ce-panel").element_handle(), self.button(name)
        if "mod-active" not in button.get_attribute("class"):
            button.click()
            old.wait_for_element_state("hidden")

    def control(self, label, nth=0):
        """The control whose label starts with this text."""
        caption = self.page.locator(".widget-label", has_text=re.compile(f"^{re.escape(label)}"))
        return caption.locator("visible=true").nth(nth).locator("..")

    def choose(self, label, option, nth=0):
        """Choose in a dropdown or a switch."""
        control = self.control(label, nth)
        control.wait_for()
        if control.locator("select").count():
            control.locator("select").select_option(label=option)
        else:
            control.get_by_role("button", name=option, exact=True).click()

    def slide(self, label, value, nth=0):
        """Type a value into a slider's readout."""
        readout = self.control(label, nth).locator(".widget-readout")
        readout.click()
        readout.fill(str(value))
        readout.press("Enter")

    def settle(self, charts=False):
        """Wait until the work that the page knows of is shown; with ``charts``, those too."""
        busy = ".ce-unready, .ce-status" + (", .ce-stale:not(:has(.ce-error[style='']))" * charts)
        self.find(".ce-graph").wait_for()
        self.page.wait_for_function(
            """busy => ![...document.querySelectorAll(busy)].some(e => e.checkVisibility())""",
            arg=busy,
        )
        self.page.evaluate("new Promise(r => requestAnimationFrame(() => setTimeout(r, 30)))")

    def graph(self, script, nth=0):
        """Evaluate JavaScript in which ``canvas`` is the graph's SceneCanvas."""
        return self.find(".ce-graph", nth).evaluate(f"({{graphFrame: {{canvas}}}}) => {script}")

    def vertices(self, nth=0):
        """What is painted: dicts of id, name, role, tip, and left and top in pixels."""
        painted = "[...canvas.spots.values()].map(({node, left, top}) => ({...node, left, top}))"
        is_busy = "canvas.isGliding || canvas.element.closest('[aria-busy=true]')"
        script = f"{is_busy} ? [] : {painted}.filter(v => v.left !== undefined)"
        return wait_until(lambda: self.graph(script, nth), "the graph to be painted")

    def written_names(self, nth=0):
        return self.graph("canvas.names", nth)

    def point_at(self, vertex, nth=0):
        """Move the mouse onto a vertex, given by its name as drawn (str) or its id (int)."""
        self.find(".ce-surface", nth).hover(position=self._position(vertex, nth))

    def click_vertex(self, vertex, nth=0):
        self.find(".ce-surface", nth).click(position=self._position(vertex, nth))

    def _position(self, vertex, nth):
        key = "id" if isinstance(vertex, int) else "name"
        self.find(".ce-surface", nth).scroll_into_view_if_needed()
        spot = wait_until(
            lambda: next((v for v in self.vertices(nth) if v[key] == vertex), None), repr(vertex)
        )
        return {"x": spot["left"], "y": spot["top"]}

    def tooltip(self, nth=0):
        return self.find(".ce-tip", nth)

    def search(self, text, nth=0):
        box = self.find(".ce-search input", nth)
        box.fill(text)
        box.press("Enter")

    def coloured_pixels(self, nth=0):
        """How many pixels of the canvas are neither blank nor grey."""
        return self.graph(
            """{
                const sheet = canvas.element.querySelector("canvas");
                const {data} = sheet.getContext("2d").getImageData(0, 0, sheet.width, sheet.height);
                let count = 0;
                for (let i = 0; i < data.length; i += 4)
                    count += data[i + 3] > 200 && Math.abs(data[i] - data[i + 2]) > 60;
                return count;
            }""",
            nth,
        )


class VoilaStage:
    """One server and one kernel, whose page shows the widget that a snippet ends with."""

    def __init__(self, home, **variables):
        notebook = Path(home) / "stage.ipynb"
        write_notebook(notebook, _STAGE.format(root=str(ROOT)))
        self.served = Served(["-c", _STAGE_SERVER, notebook], home, **variables)
        self._address = None

    def show(self, screen, snippet):
        if self._address is None:
            reply = screen.context.request.get(self.served.address)
            self._address = reply.url
        screen.kernel = self.served.kernel(parse_qs(urlsplit(self._address).query)["page"][0])
        tree = ast.parse(textwrap.dedent(snippet))
        last = ast.unparse(tree.body.pop())
        screen.python(f"{ast.unparse(tree)}\nshown = {last}\n_stage.children = [shown]")
        screen.page.goto(self._address)

    def clear(self, screen):
        screen.page.close()
        screen.python(_CLEAR_STAGE)


class LabStage:
    """``cohesion-explorer lab``. Each snippet is a new notebook, run with a new kernel."""

    def __init__(self, home, **variables):
        self.folder = Path(home) / "notebooks"
        config = Path(home) / "jupyter_config_dir"
        config.mkdir(parents=True)
        settings = {"LabApp": {"expose_app_in_browser": True}}
        (config / "jupyter_lab_config.json").write_text(json.dumps(settings))
        arguments = ["-m", "explorer", "lab", self.folder, "--port=0", "--no-browser"]
        self.served = Served(arguments, home, **variables)
        self._count = 0

    def show(self, screen, *cells, dark=False):
        server = urlsplit(self.served.address)
        self._count += 1
        name = f"page-{self._count}"
        setup = f"import sys; sys.path.append({str(ROOT)!r}); import explorer as ex"
        self.notebook = self.folder / f"{name}.ipynb"
        write_notebook(self.notebook, setup, *cells)
        themes = self.served.home / "jupyter_config_dir/lab/user-settings/@jupyterlab"
        (themes / "apputils-extension").mkdir(parents=True, exist_ok=True)
        (themes / "apputils-extension/themes.jupyterlab-settings").write_text(
            json.dumps({"theme": "JupyterLab Dark" if dark else "JupyterLab Light"})
        )
        (themes / "apputils-extension/notification.jupyterlab-settings").write_text(
            json.dumps({"fetchNews": "false"})
        )
        page = screen.page
        page.goto(f"http://{server.netloc}/lab/workspaces/{name}/tree/{name}.ipynb?{server.query}")
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(
            f"{kernel}?.connectionStatus == 'connected' && {kernel}.status == 'idle'"
        )
        screen.kernel = self.served.kernel(page.evaluate(f"{kernel}.id"))
        page.evaluate("jupyterapp.shell.collapseLeft()")
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")

    def end_kernels(self, screen):
        """Errors from here on do not count: a dying kernel's threads can garble its messages."""
        seen = len(screen.problems)
        screen.page.evaluate("window.jupyterapp?.serviceManager.sessions.shutdownAll()")
        screen.page.close()
        del screen.problems[seen:]
