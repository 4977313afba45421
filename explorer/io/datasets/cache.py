"""The cache of downloaded files. A file enters it only after it has been checked and read."""

import hashlib
import os
import secrets
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import platformdirs

from explorer.errors import InputError
from explorer.io.datasets.download import Cancelled, DownloadError, Monitor, download

Value = TypeVar("Value")


class Remote(NamedTuple):
    """A published file."""

    home: str
    """The publisher's address, which a mirror replaces."""
    path: str
    megabytes: float
    """Roughly: it is shown before any request is made."""
    sha256: tuple[str, ...] = ()
    """Of the file, and of what a packed one unpacks to. Empty if they are not known."""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def address(self) -> str:
        home = os.environ.get("COHESION_EXPLORER_MIRROR") or self.home
        return f"{home.rstrip('/')}/{self.path}"


def cache_folder() -> Path:
    chosen = os.environ.get("COHESION_EXPLORER_DATA")
    return Path(chosen or platformdirs.user_cache_dir("cohesion-explorer")).expanduser()


def cached(file: Remote) -> Path | None:
    """Where the file is, if it is here. Some browsers unpack what they download."""
    paths = (cache_folder() / name for name in (file.name, file.name.removesuffix(".gz")))
    return next(filter(os.path.isfile, paths), None)


def missing(files: Iterable[Remote]) -> list[Remote]:
    return [file for file in files if cached(file) is None]


def by_hand(files: Iterable[Remote]) -> str:
    """The sentence that tells how to fill the cache with a browser."""
    addresses = " and ".join(file.address for file in missing(files))
    return f"To do it by hand, save {addresses} in the folder {cache_folder()}"


def fetch(file: Remote, read: Callable[[Path], Value], monitor: Monitor) -> Value:
    """What ``read`` makes of the file, which is downloaded first if it is not in the cache.

    ``read`` raises `InputError` if the file is not the published one.
    """

    def check_and_read(path: Path) -> Value:
        monitor.report(None, f"Reading {file.name}")
        if file.sha256 and hashlib.sha256(path.read_bytes()).hexdigest() not in file.sha256:
            raise InputError("Its SHA-256 checksum differs.")
        return read(path)

    if (path := cached(file)) is None:
        return _add_to_cache(file, check_and_read, monitor)
    if not os.access(path, os.R_OK):
        raise InputError(f"You may not read {path}. Its owner can allow that with chmod a+r.")
    try:
        return check_and_read(path)
    except Cancelled:
        raise
    except InputError as error:
        raise InputError(
            f"{path} is not the published file. {error} Delete it, and download it again."
        ) from error


def _add_to_cache(file: Remote, read: Callable[[Path], Value], monitor: Monitor) -> Value:
    folder = cache_folder()
    # Not tempfile, whose files only their owner may read: a class may share one cache.
    draft = folder / f".{secrets.token_hex(8)}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        download(file.address, draft, file.megabytes, monitor)
        value = read(draft)
        draft.replace(folder / file.name)
    except Cancelled:
        raise
    except InputError as error:
        cause = str(error).removeprefix(f"{draft.name}: ")
        raise DownloadError(f"what arrived is not the published file. {cause}") from error
    except OSError as error:
        raise DownloadError(
            f"the cache cannot be written ({error.strerror or error}). "
            "COHESION_EXPLORER_DATA names another folder for it."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
    return value
