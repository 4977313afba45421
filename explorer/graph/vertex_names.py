"""The names that people read for vertices, which may differ from their labels."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from explorer.graph.graph import Graph

_NAME_COLUMNS = ("name", "full name", "display name", "label", "title")


def name_column(graph: Graph) -> Hashable:
    """The column of names that the user chose, or else the likeliest one, or else None."""
    chosen = graph.naming.column
    if chosen is not False and chosen in graph.table.columns:
        return chosen
    columns = {str(name).casefold().replace("_", " "): name for name in graph.table.columns}
    return next((columns[name] for name in _NAME_COLUMNS if name in columns), None)


def with_names(graph: Graph, frame: pd.DataFrame) -> pd.DataFrame:
    """A table of vertices, by its column ``vertex`` or else its index, with their names first."""
    if (column := name_column(graph)) is None:
        return frame
    has_ids = "vertex" in frame and frame.index.name is None
    if has_ids and column == "vertex":
        return frame
    names = graph.table[column].reindex(frame["vertex"] if has_ids else frame.index).to_numpy()
    frame = frame.drop(columns=[column], errors="ignore")
    frame.insert(int(has_ids), column, names)
    return frame


def names_of(graph: Graph, vertices: np.ndarray | Sequence[int]) -> list[str]:
    """What to write beside vertices: the name in the vertex table, or failing that the label."""
    pairs = _labels_and_names(graph, vertices)
    return [label if graph.naming.column is False else name or label for label, name in pairs]


def full_names_of(graph: Graph, vertices: np.ndarray | Sequence[int]) -> list[str]:
    """The first line of a tooltip: "Chicago O'Hare (ORD)", or one of the two if they read alike."""
    return [
        f"{name} ({label})" if name and _letters(name) != _letters(label) else name or label
        for label, name in _labels_and_names(graph, vertices)
    ]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()


def _labels_and_names(graph: Graph, vertices: np.ndarray | Sequence[int]) -> list[tuple[str, str]]:
    """Each on one line, as a tooltip's first line is its title."""
    chosen = np.asarray(vertices, np.int64)
    labels = [str(label).replace("\n", " ") for label in graph.names.of(chosen)]
    if (column := name_column(graph)) is None:
        return [(label, "") for label in labels]
    cells = graph.table[column].iloc[chosen]
    names = cells.astype(object).where(cells.notna(), "").tolist()
    return [(label, " ".join(str(name).split())) for label, name in zip(labels, names, strict=True)]
