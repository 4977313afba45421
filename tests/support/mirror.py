"""A stand-in for the publishers on loopback, so that no test asks a real host for anything."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(self.path.lstrip("/"))
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if content is None or isinstance(mishap, int):
            self.send_error(mishap or 404)
            return
        if mishap == "hang up":
            return
        version = f'"{hash(content)}"'
        start = 0
        if self.server.resumes and self.headers["If-Range"] == version:
            start = int(self.headers["Range"].removeprefix("bytes=").removesuffix("-"))
        self.send_response(206 if start else 200)
        self.send_header("ETag", version)
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.server.starts.append(start)
        is_cut = mishap == "cut" or self.server.breaks_off
        self.wfile.write(content[start : (start + len(content)) // 2 if is_cut else None])

    def log_message(self, *_):
        pass


@contextmanager
def mirror():
    """A server with ``files`` (path to bytes) to fill, the ``requests`` it saw, and its ``url``.

    ``mishaps`` lists what befalls the next requests: a status, "cut" or "hang up". ``starts`` are
    the offsets that it sent from.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.files, server.requests, server.breaks_off = {}, [], False
        server.mishaps, server.starts, server.resumes = [], [], True
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
