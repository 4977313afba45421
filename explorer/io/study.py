"""Saved studies and games: ZIP archives of JSON and plain arrays. See docs/study-format.md."""

import io
import json
import math
import os
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Labels, encode
from explorer.graph.rows import Rows
from explorer.io import limits
from explorer.io.formats.json_values import parse_json
from explorer.io.options import Reading, damage_reported
from explorer.io.study_table import cell_from_json, cell_to_json, table_from_json, table_to_json
from explorer.io.unpack import bytes_of
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import arc_mask
from explorer.words import Naming

SUFFIX = ".cohesion"
_VERSIONS = {"study": 1, "game": 1}
_HOW_TO_OPEN = "Open it with cohesion-explorer FILE, or in Python with ex.{}.load."
_OPENERS = {"study": "Explorer", "game": "Game"}
_RULES = {"k": int, "b": int, "collapse": bool, "truss": bool}
_ARRAY_KINDS = {"ties": "i", "rows": "i", "weights": "f", "times": "ifM"}


class Study(NamedTuple):
    """The whole network, and the app's state as JSON. ``questions`` and ``screens`` are by tab."""

    graph: Graph
    title: str
    settings: dict[str, Any]
    questions: dict[str, Any]
    screens: dict[str, Any]


class Puzzle(NamedTuple):
    """A game as it is handed out. Of ``rules``, only k, b, collapse and truss are saved."""

    graph: Graph
    rules: dict[str, Any]
    screen: dict[str, Any]


def is_study(path: Any) -> bool:
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).lower().endswith(SUFFIX)


def holds_a_puzzle(path: Any) -> bool:
    """Whether a file with the suffix of a study is a game. This reads only its list of members."""
    with suppress(InputError), damage_reported("game"):
        if is_study(path):
            with zipfile.ZipFile(os.path.expanduser(path)) as archive:
                return "game.json" in archive.namelist()
    return False


def study_bytes(study: Study) -> bytes:
    state = study._asdict()
    return _packed("study", state.pop("graph"), state)


def puzzle_bytes(puzzle: Puzzle) -> bytes:
    rules = {name: puzzle.rules[name] for name in _RULES}
    return _packed("game", puzzle.graph, {"rules": rules, "screen": puzzle.screen})


def read_study(source: Any) -> Study:
    """From a path or a binary file. A damaged or newer file raises `InputError`."""
    graph, head = _unpacked("study", source)
    with damage_reported("study"):
        state = [head[name] for name in ("settings", "questions", "screens")]
        _require(all(isinstance(part, dict) for part in state), "its settings are no JSON object")
        return Study(graph, str(head["title"]), *state)


def read_puzzle(source: Any) -> Puzzle:
    """From a path or a binary file. A damaged or newer file raises `InputError`."""
    graph, head = _unpacked("game", source)
    with damage_reported("game"):
        rules = {name: head["rules"][name] for name in _RULES}
        for name, kind in _RULES.items():
            _require(type(rules[name]) is kind, f"its {name} is {rules[name]!r:.20}")
        return Puzzle(graph, rules, dict(head["screen"]))


def _packed(kind: str, graph: Graph, state: dict[str, Any]) -> bytes:
    rows = graph.rows
    head = {"format": f"cohesion-explorer {kind}", "version": _VERSIONS[kind], **state}
    network = {
        "directed": graph.directed,
        "both_ways": bool(rows.both_ways),
        "sides": graph.sides,
        "naming": [graph.naming.one, graph.naming.many, cell_to_json(graph.naming.column)],
        "name": graph.naming.data,
        "notes": graph.notes,
        "labels": graph.labels,
        "columns": table_to_json(graph.table),
    }
    arrays = {
        "ties": np.column_stack(graph.ends(graph.directed)),
        "rows": np.column_stack([rows.sources, rows.targets]),
        "weights": rows.weights,
        "times": rows.times,
    }
    members = {
        f"{name}.json": json.dumps(data, allow_nan=False).encode()
        for name, data in ((kind, head), ("network", network))
    }
    for name, array in arrays.items():
        if array is not None:
            np.save(file := io.BytesIO(), np.ascontiguousarray(array), allow_pickle=False)
            members[f"{name}.npy"] = file.getvalue()
    packed = _zipped(members, zipfile.ZIP_DEFLATED)
    # Very regular data shrinks so much that the reader would take it for a bomb.
    is_readable = sum(map(len, members.values())) <= limits.most_unpacked(len(packed))
    return packed if is_readable else _zipped(members, zipfile.ZIP_STORED)


def _unpacked(kind: str, source: Any) -> tuple[Graph, dict[str, Any]]:
    data = bytes_of(source, Reading())
    if not data.startswith(b"PK"):
        raise InputError(f"This is no saved {kind}: it does not begin as a ZIP archive does.")
    with damage_reported(kind), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), len(data))
        names, member = archive.namelist(), f"{kind}.json"
        for other, opener in _OPENERS.items():
            if member not in names and f"{other}.json" in names:
                raise InputError(f"This is a {other}, not a {kind}. {_HOW_TO_OPEN.format(opener)}")
        head = parse_json(archive.read(member)) if member in names else None
        if not isinstance(head, dict) or head.get("format") != f"cohesion-explorer {kind}":
            raise InputError(f"This is no saved {kind}: the archive holds no {member} of ours.")
        _require(type(head["version"]) is int and head["version"] > 0, "its version is no number")
        if head["version"] > _VERSIONS[kind]:
            raise InputError(
                f"This {kind} has format version {head['version']}, and this release reads up to "
                f"version {_VERSIONS[kind]}. Update Cohesion Explorer to open it."
            )
        arrays = {
            name: _array(archive.read(f"{name}.npy"), kinds)
            for name, kinds in _ARRAY_KINDS.items()
            if f"{name}.npy" in names
        }
        return _graph(parse_json(archive.read("network.json")), **arrays), head


def _zipped(members: dict[str, bytes], compression: int) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression, compresslevel=1)
    return file.getvalue()


def _array(content: bytes, kinds: str) -> np.ndarray:
    """Unlike ``np.load``, this reserves no memory on the word of the header."""
    file = io.BytesIO(content)
    _require(np.lib.format.read_magic(file) == (1, 0), "an array is not in NPY format 1.0")
    shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(file)
    _require(dtype.kind in kinds and not is_by_column, f"an array holds {dtype}")
    values = np.frombuffer(content, dtype, math.prod(shape), file.tell()).reshape(shape)
    return values.astype({"i": "int64", "f": "float64", "M": "datetime64[us]"}[dtype.kind])


def _graph(
    network: dict[str, Any],
    ties: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray | None = None,
    times: np.ndarray | None = None,
) -> Graph:
    """Kernels check no index, so everything that they rely on is checked here."""
    names = _labels(network["labels"])
    n, directed = len(names), bool(network["directed"])
    ends = _ends(ties, n)
    csr = build_csr(n, *ends)
    keys = [(pairs if directed else np.sort(pairs, axis=1)) @ [n, 1] for pairs in (rows, ties)]
    own = Rows(*_ends(rows, n), weights, times, bool(network["both_ways"]))
    _require(np.isin(*keys).all(), "a row belongs to no tie")
    for values in (weights, times):
        _require(values is None or values.shape == (len(rows),), "its arrays differ in length")
    _require(weights is None or np.isfinite(weights).all(), "a weight is not finite")
    table = table_from_json(network["columns"], names.index())
    sides = None
    if network["sides"] is not None:
        first, second = map(str, network["sides"])
        kinds = table["side"].to_numpy()
        _require((kinds[ends[0]] != kinds[ends[1]]).all(), "a tie lies within one side")
        sides = first, second
    arcs = arc_mask(csr, *ends) if directed else None
    one, many, column = network["naming"]
    naming = Naming().changed(table.columns, f"{one}/{many}", cell_from_json(column))
    naming = replace(naming, data=str(network["name"]))
    return Graph(names, csr, arcs, table, map(str, network["notes"]), own, sides, naming)


def _labels(labels: list[Any]) -> Labels:
    _require({*map(type, labels)} <= {int, str}, "a label is neither text nor a whole number")
    names, _ = encode([np.array(labels, object)], [])
    _require(names.values.tolist() == labels, "its labels are repeated or out of order")
    return names


def _ends(pairs: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray]:
    sources, targets = pairs.T
    are_valid = ((pairs >= 0) & (pairs < n)).all() and (sources != targets).all()
    _require(are_valid, "a tie does not join two of its vertices")
    return sources.astype(np.int32), targets.astype(np.int32)


def _require(holds: Any, fault: str) -> None:
    """`damage_reported` words the error."""
    if not holds:
        raise ValueError(fault)
