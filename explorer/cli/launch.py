"""Starts the app's kernel and server, and says where the app is once the file has proved good."""

import asyncio
import gc
import json
import os
import subprocess
import sys
import threading
import webbrowser
from typing import TYPE_CHECKING, Any

from explorer.cli.kernel import READ, REQUEST_VARIABLE, SLOW, Request
from explorer.errors import InputError

if TYPE_CHECKING:
    from explorer.cli.server import Server


def serve_app(request: Request, port: int | None, open_browser: bool) -> None:
    os.environ[REQUEST_VARIABLE] = json.dumps(request)
    # With this, the kernel ends if we are killed. On Windows it would have to be a handle.
    parent = {"JPY_PARENT_PID": str(os.getpid())} if os.name == "posix" else {}
    kernel: Any = subprocess.Popen(
        [sys.executable, "-P", "-c", "from explorer.cli.kernel import stand_by; stand_by()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **parent},
        # The terminal's Ctrl-C is for the server, which then ends the kernel. Each system has its
        # own way to keep it from a child.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )

    async def hear() -> str:
        line = await asyncio.to_thread(kernel.stdout.readline)
        return line.decode().strip() or "Python ended while it was reading the network."

    async def announce(server: "Server") -> None:
        news = READ if request.file is None else await hear()
        if news not in (READ, SLOW):
            raise InputError(news)
        print(f"Cohesion Explorer is at {server.address}\nPress Ctrl-C to stop it.", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        # A page that is open by now shows the error itself, and lets the user correct the columns.
        if news == SLOW and (news := await hear()) != READ and not server.pages:
            raise InputError(news)

    try:
        gc.disable()  # Collections only slow the imports down.
        from explorer.cli.server import PAGE, Server

        gc.freeze()
        gc.enable()
        Server().serve(PAGE / "app.ipynb", port, announce, kernel)
    finally:
        kernel.kill()
        kernel.wait()
