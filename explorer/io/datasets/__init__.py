"""Graphs by name: small ones that ship with the package, and the papers' graphs from SNAP."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.datasets import fetch, snap
from explorer.io.datasets.bundled import BUNDLED, load_bundled
from explorer.io.datasets.checkins import home_locations
from explorer.words import counted, listed

__all__ = ["catalogue", "load"]


def catalogue() -> pd.DataFrame:
    """Every graph that `load` knows, by name. This makes no request.

    ``ready`` says that a graph loads with no download; otherwise ``download_mb`` is about how much
    is still to fetch.

    >>> int(catalogue().loc["karate", "edges"])
    78
    """
    rows = {
        name: (entry.title, *_bundled_size(name), True, True, 0.0, entry.source, entry.terms)
        for name, entry in BUNDLED.items()
    }
    for name, graph in snap.SNAP.items():
        size = _megabytes_to_fetch(graph)
        about = (f"{snap.HOME}/{graph.page}.html", snap.TERMS)
        rows[name] = (graph.title, graph.vertices, graph.edges, False, not size, size, *about)
    columns = ["title", "vertices", "edges", "bundled", "ready", "download_mb", "source", "terms"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("name")


def load(
    name: str,
    download: bool = False,
    *,
    progress: Callable[[fetch.Progress], object] | None = None,
    cancel: Any = None,
) -> Graph:
    """A graph of the `catalogue`.

    Parameters
    ----------
    download
        Fetch a SNAP graph that is not in the cache yet. Without it no request is ever made, and
        the error gives the size of the download.
    progress, cancel
        A function that receives each progress report in place of the progress bar; a
        ``threading.Event``.

    Examples
    --------
    >>> load("karate")
    <Graph: 34 vertices, 78 edges>
    """
    known = [*BUNDLED, *snap.SNAP]
    if not isinstance(name, str) or name.casefold() not in known:
        raise InputError(
            f"No data set is called {name!r:.60}. Choose from {listed(known, len(known))}, "
            "or open a file with read_graph."
        )
    if not isinstance(download, bool):
        raise InputError(f"download must be True or False, not {download!r:.60}.")
    name, watch = name.casefold(), fetch.Watch(progress, cancel)
    if name in BUNDLED:
        return load_bundled(name)
    published = snap.SNAP[name]
    if not download and (size := _megabytes_to_fetch(published)):
        raise InputError(
            f"{name!r} needs a download of about {size:g} MB. Ask for it with "
            f"ex.datasets.load({name!r}, download=True). {fetch.by_hand(published.files)}"
        )
    try:
        return _load_published(published, watch)
    except fetch.DownloadError as error:
        raise InputError(
            f"Could not download {name!r}: {error} {fetch.by_hand(published.files)}"
        ) from error


def __dir__() -> list[str]:
    return __all__


@cache
def _bundled_size(name: str) -> tuple[int, int]:
    graph = load_bundled(name)
    return graph.n, graph.m


def _megabytes_to_fetch(published: snap.Published) -> float:
    return round(sum((file.megabytes for file in fetch.missing(published.files)), 0.0), 1)


def _load_published(published: snap.Published, watch: fetch.Watch) -> Graph:
    graph = fetch.fetch(published.edge_file, partial(_read_and_count, published), watch)
    if published.checkin_file is None:
        return graph
    tick = partial(watch.report, None, "Finding where each user checks in most")
    homes = fetch.fetch(published.checkin_file, partial(home_locations, on_chunk=tick), watch)
    table = homes.reindex(graph.table.index)
    note = (
        "lat and lon are where each user checked in most often; "
        f"{counted(int(table['lat'].isna().sum()), 'user')} never checked in at a known position."
    )
    return graph.replace(table=table, notes=[*graph.notes, note])


def _read_and_count(published: snap.Published, path: Path) -> Graph:
    from explorer.io.read import read_graph

    graph = read_graph(path, directed=published.arcs is not None)
    counts = [("vertices", graph.n, published.vertices), ("edges", graph.m, published.edges)]
    if published.arcs is not None:
        counts.append(("arcs", len(graph.ends(arcs=True)[0]), published.arcs))
    for what, found, expected in counts:
        if found != expected:
            raise InputError(f"It has {found:,} {what}, and the published graph has {expected:,}.")
    # The counts vouch for the reader's guesses, so its notes on them would only be noise.
    notes = [f"SNAP's {published.page}, with the published counts of vertices and edges."]
    notes += [note for note in graph.notes if note.startswith("Dropped")]
    return graph.replace(notes=notes)
