"""Where compiled kernels are kept between runs.

numba dates a cache entry by the function's own file alone, so an upgrade that changed only a helper
in another file would keep running the old helper. Here an entry is named by a digest of all its
sources instead. Where no folder can be written, kernels are compiled in each process.
"""

import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching


@cache
def cache_folder() -> Path | None:
    """The first of the usual places that can be written."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    beside_source = Path(__file__).parents[1] / "__pycache__"
    for folder in [*([Path(chosen)] if chosen else []), beside_source]:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def keep_on_disk(dispatcher: Any, source_digest: str) -> None:
    if (folder := cache_folder()) is None:
        return

    class Locator(caching._CacheLocator):
        @classmethod
        def from_function(cls, function: Any, path: str) -> "Locator":
            return cls()

        def get_cache_path(self) -> str:
            return str(folder)

        def get_source_stamp(self) -> str:
            return source_digest

        def get_disambiguator(self) -> str:
            return source_digest[:16]

    class Entries(caching.CompileResultCacheImpl):
        _locator_classes: Any = (Locator,)

    class Cache(caching.FunctionCache):
        _impl_class = Entries

    dispatcher._cache = Cache(dispatcher.py_func)
