"""Downloads one file over HTTP, with progress, and goes on where a broken connection left off."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple

from explorer.errors import InputError

_CHUNK_BYTES = 1 << 16
_TIMEOUT_SECONDS = 20
_PAUSES_SECONDS = (1, 2, 4, 8, 15)
"""Before each further try that follows no progress: half a minute, to outlast a server's restart
or a change of network without keeping the user long from the error."""
_LONGEST_PAUSE_SECONDS = 60
"""A server's Retry-After is obeyed up to this."""
_TRANSIENT_STATUSES = {408, 429, 500, 502, 503, 504}


class Progress(NamedTuple):
    """What ``progress=`` receives. It has the fields of a search's progress report."""

    fraction: float | None
    message: str
    seconds: float
    best: None = None


class Monitor:
    """Reports progress to the user, and raises `Cancelled` once they have cancelled."""

    def __init__(self, progress: Callable[[Progress], object] | None, cancel: Any) -> None:
        self.progress = progress
        self._is_cancelled = getattr(cancel, "is_set", cancel)
        self._start = time.perf_counter()
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r:.60}.")
        if cancel is not None and not callable(self._is_cancelled):
            raise InputError(f"cancel must be a threading.Event or a function, not {cancel!r:.60}.")

    def report(self, fraction: float | None, message: str) -> None:
        if self._is_cancelled is not None and self._is_cancelled():
            raise Cancelled("Loading was cancelled. No partial file was kept.")
        if self.progress is not None:
            self.progress(Progress(fraction, message, time.perf_counter() - self._start))


class Cancelled(InputError):
    """Loading was cancelled. It is an error because, unlike a search, it has no answer so far."""


class DownloadError(Exception):
    """Why a file did not arrive, as the end of a sentence."""


class _TransientError(DownloadError):
    """A failure that another try may get past, after at least ``pause`` seconds."""

    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = pause


def download(url: str, target: Path, megabytes: float, monitor: Monitor) -> None:
    """Write what is at ``url`` to a new file. ``megabytes`` is the size to expect, roughly."""
    from tqdm.auto import tqdm  # Here and below, as the bundled graphs need no such library.

    name = url.rpartition("/")[2]
    is_silent = monitor.progress is not None
    with (
        target.open("xb") as file,
        tqdm(desc=name, total=megabytes * 1e6, unit="B", unit_scale=True, disable=is_silent) as bar,
    ):

        def report(received: int, size: int | None) -> None:
            bar.total = total = max(size or megabytes * 1e6, received)
            bar.update(received - bar.n)
            done = f"{received / 1e6:.1f} of {total / 1e6:.1f} MB"
            monitor.report(received / total, f"Downloading {name}: {done}")

        report(0, None)
        transfer = _Transfer(url, file, report)
        furthest, pauses = 0, iter(_PAUSES_SECONDS)
        while True:
            try:
                return transfer.resume()
            except _TransientError as error:
                if file.tell() > furthest:
                    furthest, pauses = file.tell(), iter(_PAUSES_SECONDS)
                if (pause := next(pauses, None)) is None:
                    raise
                end = time.monotonic() + max(pause, error.pause)
                while time.monotonic() < end:
                    monitor.report(None, f"Trying {name} again, as {error}")
                    time.sleep(0.1)


class _Transfer:
    def __init__(
        self, url: str, file: IO[bytes], report: Callable[[int, int | None], None]
    ) -> None:
        self._url = url
        self._file = file
        self._report = report
        self._size: int | None = None
        self._version: str | None = None
        """The server's name for this version of the file, without which it cannot be resumed."""

    def resume(self) -> None:
        """Make one request for the rest of the file."""
        import requests

        headers = {"Accept-Encoding": "identity"}
        if self._version and 0 < self._file.tell() < (self._size or 0):
            headers |= {"Range": f"bytes={self._file.tell()}-", "If-Range": self._version}
        try:
            with requests.get(
                self._url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS
            ) as response:
                _check_status(response)
                if response.status_code != 206:
                    self._start_over(response.headers)
                for chunk in response.iter_content(_CHUNK_BYTES):
                    self._file.write(chunk)
                    self._report(self._file.tell(), self._size)
        except requests.RequestException as error:
            raise _explained(error, has_begun=self._file.tell() > 0) from error
        if self._file.tell() < (self._size or 0):
            raise _TransientError("the connection broke off.")

    def _start_over(self, headers: Any) -> None:
        self._file.seek(0)
        self._file.truncate()
        # The length of an encoded answer is not that of the file.
        length = "" if "Content-Encoding" in headers else headers.get("Content-Length", "")
        self._size = int(length) if length.isdecimal() else None
        self._version = headers.get("ETag") or headers.get("Last-Modified")


def _check_status(response: Any) -> None:
    cause = f"the server answered with error {response.status_code}."
    if response.status_code in _TRANSIENT_STATUSES:
        asked = response.headers.get("Retry-After", "")
        pause = min(float(asked), _LONGEST_PAUSE_SECONDS) if asked.isdecimal() else 0
        raise _TransientError(cause, pause)
    if response.status_code == 407:
        raise DownloadError("the proxy asks for a login. Give it in HTTPS_PROXY.")
    if not response.ok:
        raise DownloadError(cause)


def _explained(error: Exception, has_begun: bool) -> DownloadError:
    from requests import exceptions
    from urllib3.exceptions import MaxRetryError

    never_connected = bool(error.args) and isinstance(error.args[0], MaxRetryError)
    if isinstance(error, ValueError | exceptions.TooManyRedirects):
        return DownloadError("its address leads nowhere. Check COHESION_EXPLORER_MIRROR.")
    if has_begun or not never_connected:
        return _TransientError("the connection broke off or stalled.")
    if isinstance(error, exceptions.ProxyError):
        return DownloadError("the proxy refused or did not answer. Check HTTPS_PROXY.")
    if isinstance(error, exceptions.SSLError):
        return DownloadError(
            "a secure (TLS) connection could not be set up. If your network inspects traffic, "
            "name its certificate file in REQUESTS_CA_BUNDLE."
        )
    return DownloadError("there is no connection to the server.")
