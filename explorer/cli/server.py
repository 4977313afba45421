"""Voila for one notebook, on loopback and behind a token, with two changes.

The first page's kernel starts with the server, while the browser is still opening. And a reload
returns to its own kernel, where Voila would start a new one, so that nothing on the page is lost.
"""

import asyncio
import logging
import os
import secrets
import shutil
from collections.abc import AsyncIterator, Callable, Coroutine
from pathlib import Path
from typing import Any, ClassVar, cast

import jinja2
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager
from tornado import web
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from traitlets.config import Config
from voila.app import Voila
from voila.notebook_renderer import NotebookRenderer
from voila.utils import get_page_config

from explorer.cli.kernel import OPTIONS
from explorer.cli.local import KERNEL, LOOPBACK, OwnKernelSpecs, bind

PAGE = Path(__file__).parent / "page"
_USUAL_PORT = 8866
_EXTENSIONS = [
    "anywidget",
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]
_NO_MATHJAX = (
    "data:text/javascript,MathJax={Hub:{Config(){},Configured(){},Queue(){},"
    "Register:{StartupHook(){}}}}//"
)
"""The app has no formulas. Voila always loads a MathJax, so it is given one that does nothing."""


def _refusal_templates() -> jinja2.Environment:
    """Jupyter's own pages for errors and for logging in need files that Voila does not serve."""
    page = (PAGE / "refused.html.j2").read_text(encoding="utf-8")
    names = ("error.html", "login.html", "logout.html")
    return jinja2.Environment(loader=jinja2.DictLoader(dict.fromkeys(names, page)), autoescape=True)


class _AppKernelSpecs(OwnKernelSpecs):
    launch: ClassVar[list[str]] = ["-P", *OwnKernelSpecs.launch, *OPTIONS]
    # On Windows a signal needs an event that only jupyter_client's own launcher creates.
    interrupt_mode: ClassVar[str] = "message"


class _AdoptingManager(ServerKernelManager):
    """Takes the process that stands by, if there is one, in place of starting another.

    jupyter_client has no public way to do that, short of installing a provisioner for all users.
    """

    standing_by: ClassVar[list[Any]] = []

    async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
        if not self.standing_by:
            await super()._async_launch_kernel(kernel_cmd, **options)
            return
        process, provisioner = self.standing_by.pop(), cast(Any, self.provisioner)
        provisioner.process, provisioner.pid = process, process.pid
        process.stdin.write(os.fsencode(self.connection_file) + b"\n")
        process.stdin.close()


class _Page:
    """A kernel and the HTML that shows it, which can be read while it is still being written."""

    def __init__(self, kernel_id: str, html: AsyncIterator[Any]) -> None:
        self.kernel_id = kernel_id
        self.leaving: asyncio.TimerHandle | None = None
        self._parts: list[str] = []
        self.writing = asyncio.ensure_future(self._write(html))

    async def _write(self, html: AsyncIterator[Any]) -> None:
        async for part, _ in html:
            self._parts.append(part)

    async def read(self) -> AsyncIterator[str]:
        sent = 0
        while True:
            is_whole, written = self.writing.done(), len(self._parts)
            yield "".join(self._parts[sent:written])
            sent = written
            if is_whole:
                self.writing.result()
                return
            await asyncio.wait([self.writing], timeout=0.1)


class Server(Voila):
    """``on_start`` runs on the server's loop. If it raises, the server stops and `serve` raises."""

    seconds_to_come_back: float = 60
    """How long the kernel of a page that was left waits for a reload."""

    def serve(
        self,
        notebook: Path,
        port: int | None,
        on_start: Callable[["Server"], Coroutine[Any, Any, None]],
        first_kernel: Any = None,
    ) -> None:
        _AdoptingManager.standing_by = [first_kernel] if first_kernel else []
        self._sockets = bind(port, _USUAL_PORT)
        self._on_start = on_start
        self.pages: dict[str, _Page] = {}
        self._spare: asyncio.Future[_Page] | None = None
        self.config_file_paths: list[str] = []
        self.log_level = logging.ERROR
        logging.getLogger("tornado.access").setLevel(logging.CRITICAL)
        # A refused request is a warning there, with its address, which may hold the token.
        logging.getLogger("tornado").setLevel(logging.ERROR)
        self.root_dir, self.notebook_path = str(notebook.parent), str(notebook)
        self.ip, self.port = LOOPBACK, self._sockets[0].getsockname()[1]
        self.token = secrets.token_hex(24)
        self.tornado_settings = {
            "allow_remote_access": False,
            "ws_ping_interval": 0,
            "jinja2_env": _refusal_templates(),
        }
        self.config = Config(
            MultiKernelManager={"kernel_manager_class": f"{__name__}._AdoptingManager"},
            VoilaConfiguration={
                "kernel_spec_manager_class": _AppKernelSpecs,
                "show_tracebacks": True,
                "file_allowlist": [],
                "extension_allowlist": _EXTENSIONS,
            },
        )
        self.initialize([])
        self.start()

    @property
    def address(self) -> str:
        return f"{self.connection_url}?token={self.token}"

    def init_handlers(self) -> list[Any]:
        ours = [
            ("/", _PageHandler),
            ("/scripts.js", _ScriptsHandler),
            ("/voila/api/shutdown/(.*)", _LeaveHandler),
        ]
        return [*((*route, {"server": self}) for route in ours), *super().init_handlers()]

    def listen(self) -> None:
        self.ioloop = IOLoop.current()
        failures: list[Exception] = []

        async def begin() -> None:
            try:
                HTTPServer(self.app).add_sockets(self._sockets)
                self._spare = asyncio.ensure_future(self._new_page())
                await self._on_start(self)
            except Exception as error:
                failures.append(error)
                self.ioloop.stop()

        self.ioloop.add_callback(begin)
        try:
            self.ioloop.start()
        except KeyboardInterrupt:
            pass
        finally:
            self.stop()
        if failures:
            raise failures[0]

    def stop(self) -> None:
        # Pages that are still being written complain when their kernels go.
        logging.disable()
        self.ioloop.run_sync(self._end_kernels)
        shutil.rmtree(self.connection_dir, ignore_errors=True)

    async def _end_kernels(self) -> None:
        if self._spare is not None:
            await asyncio.wait([self._spare])  # A kernel cannot be ended while it is starting.
        await self.kernel_manager.shutdown_all(now=True)

    async def page_for(self, kernel_id: str) -> _Page:
        if kernel_id not in self.pages:
            spare, self._spare = self._spare, None
            page = await (spare or self._new_page())
            kernel_id = page.kernel_id
            self.pages[kernel_id] = page
        page = self.pages[kernel_id]
        if page.leaving is not None:
            page.leaving.cancel()
        return page

    def leave(self, kernel_id: str) -> None:
        def end_if_unwatched() -> None:
            if kernel_id in self.pages and not self._watchers(kernel_id):
                self._end(kernel_id)

        if page := self.pages.get(kernel_id):
            if page.leaving is not None:
                page.leaving.cancel()
            loop = asyncio.get_running_loop()
            page.leaving = loop.call_later(self.seconds_to_come_back, end_if_unwatched)

    def _watchers(self, kernel_id: str) -> int:
        return self.kernel_manager.kernel_model(kernel_id)["connections"]

    def _end(self, kernel_id: str) -> None:
        self.pages.pop(kernel_id, None)
        self.ioloop.add_callback(self.kernel_manager.shutdown_kernel, kernel_id)

    async def _new_page(self) -> _Page:
        kernel_id = await self.kernel_manager.start_kernel(kernel_name=KERNEL, env=dict(os.environ))
        # A kernel that died comes back empty, so a reload needs a new page.
        self.kernel_manager.add_restart_callback(kernel_id, lambda: self.pages.pop(kernel_id, None))
        page_config = get_page_config(
            self.base_url, self.app.settings, self.log, self.voila_configuration
        )
        renderer = NotebookRenderer(
            voila_configuration=self.voila_configuration,
            traitlet_config=self.config,
            notebook_path=Path(self.notebook_path).name,
            template_paths=[str(PAGE), *self.template_paths],
            config_manager=self.config_manager,
            contents_manager=self.contents_manager,
            base_url=self.base_url,
            kernel_spec_manager=self.kernel_spec_manager,
            page_config={**page_config, "kernelId": kernel_id, "fullMathjaxUrl": _NO_MATHJAX},
        )
        await renderer.initialize()
        kernel = self.kernel_manager.get_kernel(kernel_id)
        return _Page(kernel_id, renderer.generate_content_generator(kernel_id, kernel))


class _Handler(JupyterHandler):
    def initialize(self, server: Server) -> None:
        self.server = server


class _PageHandler(_Handler):
    @web.authenticated
    async def get(self) -> None:
        wanted = self.get_argument("page", "")
        page = await self.server.page_for(wanted)
        if page.kernel_id != wanted:
            # The address now names the kernel, so that a reload finds it.
            token = self.get_argument("token", "")
            keeps_token = token == self.server.token
            self.redirect(f"/?page={page.kernel_id}" + (f"&token={token}" if keeps_token else ""))
            return
        self.set_header("Cache-Control", "no-store")
        self.xsrf_token  # noqa: B018  Reading it sets the cookie that the page sends when it leaves.
        async for html in page.read():
            self.write(html)
            self.flush()


class _ScriptsHandler(_Handler):
    """Voila's script with all its chunks, which it would fetch in some sixty requests."""

    def get(self) -> None:
        folders = map(Path, self.server.static_paths)
        folder = next(folder for folder in folders if (folder / "voila.js").is_file())
        files = [*sorted(folder.glob("*.voila.js")), folder / "voila.js"]
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.write(b"\n;".join(file.read_bytes() for file in files))


class _LeaveHandler(_Handler):
    @web.authenticated
    def post(self, kernel_id: str) -> None:
        self.server.leave(kernel_id)
        self.set_status(204)
