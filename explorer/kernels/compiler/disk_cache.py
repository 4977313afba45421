"""Keeps compiled kernels between runs, one file for each kernel and signature.

A file is named by a digest of all that its machine code depends on, and appears by an atomic
rename. So no entry can be stale, and any number of processes and versions can share a folder.
numba's own cache has an index for each function, in which two writers can swap their entries.

This leans on numba's private ``Dispatcher._cache`` and ``CompileResult._reduce`` and ``_rebuild``.
If one of them changes, there is a warning and kernels are compiled in each process, as they are
where no folder can be written.
"""

import os
import pickle
import sys
import tempfile
import time
import uuid
import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import compiler, serialize

from explorer.kernels.compiler.fingerprint import describe_type, digest, source_digest

Signature = tuple[Any, ...]

_KERNELS = Path(__file__).parents[1]
_MOST_BYTES = 64 * 2**20
"""Room for the kernels of several versions. Beyond it, those unused for longest are deleted."""
_KEPT_SECONDS = 7 * 24 * 3600
"""An entry that was used this lately is kept, however full the folder."""
_NUMBA_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


@cache
def cache_folders() -> tuple[list[Path], Path | None]:
    """The folders to read, and the one to write, which is the first that allows it.

    Those before it are read too: an administrator may have compiled the kernels for all users.
    """
    tried = []
    for place in (_chosen_folder, _package_folder, _user_folder):
        with suppress(OSError, RuntimeError):  # The latter is raised for a user with no home.
            if (folder := place()) is not None:
                tried.append(folder)
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return tried, folder
    return tried, None


def _chosen_folder() -> Path | None:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen).absolute() / "cohesion-explorer" if chosen else None


def _package_folder() -> Path:
    return _KERNELS / "__pycache__" / "compiled"


def _user_folder() -> Path:
    import platformdirs

    return platformdirs.user_cache_path("cohesion-explorer") / "compiled"


def warn_of_numba(lack: str, consequence: str) -> None:
    warnings.warn(
        f"Cohesion Explorer does not know this numba ({numba.__version__}): {lack}. Answers are "
        f"still right, but {consequence}. Install the numba that Cohesion Explorer asks for.",
        RuntimeWarning,
        stacklevel=1,
    )


class DiskCache:
    """The entries of one kernel. numba calls `load_overload` and `save_overload`.

    ``on_miss`` is told each signature that has no entry, and may raise before numba compiles.
    """

    cache_path = None

    def __init__(self, kernel: Any, on_miss: Callable[[Signature], None]) -> None:
        self._kernel, self._on_miss = kernel, on_miss
        self.unsaved: dict[str, bytes] = {}
        """The entries that could not be written, by file name."""

    def attach(self, dispatcher: Any) -> None:
        if hasattr(getattr(dispatcher, "_cache", None), "load_overload"):
            dispatcher._cache = self
        else:
            _warn_of_no_cache("it has no Dispatcher._cache")

    def load_overload(self, signature: Signature, context: Any) -> Any:
        try:
            if pickled := self._read(self._file_name(signature, context)):
                context.refresh()
                return compiler.CompileResult._rebuild(context, *pickle.loads(pickled))
        except Exception as error:
            _warn_of_no_cache(f"loading a kernel raised {error!r}")
        self._on_miss(signature)
        return None

    def save_overload(self, signature: Signature, compiled: Any) -> None:
        try:
            if compiled.library.has_dynamic_globals:
                raise ValueError("the code holds addresses of this process")
            packed = zlib.compress(serialize.dumps(compiled._reduce()), 1)
            name = self._file_name(signature, compiled.target_context)
        except Exception as error:
            _warn_of_no_cache(f"saving a kernel raised {error!r}")
            return
        if not _write_entry(name, packed):
            self.unsaved[name] = packed

    def _read(self, name: str) -> bytes | None:
        """zlib's checksum keeps damaged machine code from being run."""
        if name in self.unsaved:
            return zlib.decompress(self.unsaved[name])
        for folder in cache_folders()[0]:
            with suppress(OSError, zlib.error):
                pickled = zlib.decompress((folder / name).read_bytes())
                with suppress(OSError):
                    os.utime(folder / name)
                return pickled
        return None

    @cached_property
    def _source_digest(self) -> str:
        return source_digest(self._kernel)

    def _file_name(self, signature: Signature, context: Any) -> str:
        arguments = [describe_type(kind) for kind in signature]
        key = digest(self._source_digest, arguments, *_toolchain(), context.codegen().magic_tuple())
        return f"{self._kernel.__name__}-{key}.kernel"


def is_complete() -> bool:
    """Whether `mark_complete` was called for these kernels on this kind of computer."""
    name = _completion_mark()
    return any(os.path.exists(folder / name) for folder in cache_folders()[0])


def mark_complete() -> bool:
    return _write_entry(_completion_mark(), b"Every kernel has been compiled.\n")


def _completion_mark() -> str:
    sources = [zlib.crc32(path.read_bytes()) for path in sorted(_KERNELS.rglob("*.py"))]
    processor = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    return f"all-{digest(sources, *_toolchain(), processor)}.kernel"


def _toolchain() -> tuple[object, object]:
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
    return versions, [repr(getattr(numba.config, name, None)) for name in _NUMBA_SETTINGS]


def _write_entry(name: str, content: bytes) -> bool:
    """Whether it was written. There may be no folder for it, or no room."""
    if (folder := cache_folders()[1]) is None:
        return False
    draft = folder / f"{uuid.uuid4().hex}.draft"
    try:
        draft.write_bytes(content)
        draft.replace(folder / name)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    _prune(folder)
    return True


def _prune(folder: Path) -> None:
    """Delete the entries that were unused for longest, until the rest fit `_MOST_BYTES`."""
    entries = []
    for path in [*folder.glob("*.kernel"), *folder.glob("*.draft")]:
        with suppress(OSError):
            status = path.stat()
            entries.append((status.st_mtime, status.st_size, path))
    total = 0
    for used, size, path in sorted(entries, reverse=True):
        total += size
        if total > _MOST_BYTES and used < time.time() - _KEPT_SECONDS:
            with suppress(OSError):
                path.unlink()


def _warn_of_no_cache(lack: str) -> None:
    warn_of_numba(lack, "kernels are compiled again in each process")
