"""Networks by name: small ones that ship with the package, and others that can be downloaded.

`catalogue` lists them, and `load` gives one as a `Graph`.
"""

from collections import ChainMap
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import pandas as pd

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.datasets.bundled import BUNDLED, load_bundled
from explorer.io.datasets.cache import by_hand, missing
from explorer.io.datasets.download import DownloadError, Monitor, Progress
from explorer.io.datasets.snap import SNAP, SnapGraph
from explorer.io.datasets.studies import STUDIES, StudyGraph
from explorer.words import listed

__all__ = ["catalogue", "load"]

DOWNLOADS: Mapping[str, SnapGraph | StudyGraph] = ChainMap[str, Any](SNAP, STUDIES)


def catalogue() -> pd.DataFrame:
    """List the networks that `load` knows. This makes no request.

    Returns
    -------
    pandas.DataFrame
        A row for each network, by name: its ``title``, its numbers of ``vertices`` and ``edges``,
        whether it is ``bundled`` with the package, whether it is ``ready`` to load with no
        download, about how many megabytes are still to fetch (``download_mb``), its ``source``
        and the ``terms`` of its use.

    See Also
    --------
    load

    Examples
    --------
    >>> import explorer as ex
    >>> int(ex.datasets.catalogue().loc["karate", "edges"])
    78
    """
    rows = {
        name: (entry.title, *_bundled_size(name), True, True, 0.0, entry.source, entry.terms)
        for name, entry in BUNDLED.items()
    }
    for name, remote in DOWNLOADS.items():
        size = _megabytes_to_fetch(remote)
        counts = remote.vertices, remote.edges
        rows[name] = (remote.title, *counts, False, not size, size, remote.source, remote.terms)
    columns = ["title", "vertices", "edges", "bundled", "ready", "download_mb", "source", "terms"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("name")


def load(
    name: str,
    download: bool = False,
    *,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> Graph:
    """Load a network of the `catalogue`, with its weights, times and vertex table.

    Downloaded files are kept in the folder that the environment variable COHESION_EXPLORER_DATA
    names, or else in the user's cache folder. COHESION_EXPLORER_MIRROR names a server to use in
    place of the publishers'.

    Parameters
    ----------
    name : str
        Such as "campus" or "karate", which are bundled, or "workplace" or "facebook", which are
        downloaded once.
    download : bool, default False
        Fetch what is not in the cache yet. Without it no request is ever made.
    progress : callable, optional
        Receives each report, with its ``fraction`` and ``message``, in place of the progress bar.
    cancel : threading.Event or callable, optional
        Stops the loading once it is set, or returns True.

    Returns
    -------
    Graph
        Its ``notes`` say what the ties mean or where they come from.

    Raises
    ------
    InputError
        If the name is unknown, or a download is needed and was not asked for, fails or is
        cancelled. The message gives the size or the cause, and how to fetch the files by hand.

    See Also
    --------
    catalogue : The names, sizes, sources and terms.
    explorer.read_graph : For a file of your own.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.load("karate").m
    78
    """
    known = [*BUNDLED, *DOWNLOADS]
    if not isinstance(name, str) or name.casefold() not in known:
        raise InputError(
            f"No data set is called {name!r:.60}. Choose from {listed(known, len(known))}, "
            "or open a file with read_graph."
        )
    if not isinstance(download, bool):
        raise InputError(f"download must be True or False, not {download!r:.60}.")
    name, monitor = name.casefold(), Monitor(progress, cancel)
    if name in BUNDLED:
        return load_bundled(name).named(data=BUNDLED[name].title)
    remote = DOWNLOADS[name]
    if not download and (size := _megabytes_to_fetch(remote)):
        raise InputError(
            f"{name!r} needs a download of about {size:g} MB. Ask for it with "
            f"ex.datasets.load({name!r}, download=True). {by_hand(remote.files)}"
        )
    try:
        return remote.load(monitor).named(data=remote.title)
    except DownloadError as error:
        raise InputError(f"Could not download {name!r}: {error} {by_hand(remote.files)}") from error


def __dir__() -> list[str]:
    return __all__


@lru_cache
def _bundled_size(name: str) -> tuple[int, int]:
    graph = load_bundled(name)
    return graph.n, graph.m


def _megabytes_to_fetch(remote: SnapGraph | StudyGraph) -> float:
    """Rounded to tenths, and 0 only if every file is here."""
    sizes = [file.megabytes for file in missing(remote.files)]
    return max(round(sum(sizes), 1), 0.1) if sizes else 0.0
