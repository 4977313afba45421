"""Small files in every format, and a short way to read and compare them."""

import gzip
import io
import json
import warnings
import zipfile

import networkx as nx
import numpy as np
import pandas as pd

import explorer as ex


def file(content, name=""):
    opened = io.BytesIO(content.encode() if isinstance(content, str) else content)
    opened.name = name
    return opened


def read(content, nodes=None, name="", **options):
    nodes = file(nodes) if isinstance(nodes, str | bytes) else nodes
    return ex.read_graph(file(content, name), nodes, **options)


def outcome(source, **options):
    """The graph, or None; and the warnings, or the error."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            return ex.read_graph(source, **options), [str(each.message) for each in warned]
        except ex.InputError as error:
            return None, [str(error)]


def weights(graph):
    return dict(zip(pairs(graph), graph.ties.weight, strict=True))


def pairs(graph):
    return [tuple(pair) for pair in graph.edges.to_numpy(object).tolist()]


def notes(graph):
    return "\n".join(graph.notes)


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def npy(array):
    saved = io.BytesIO()
    np.save(saved, array)
    return saved.getvalue()


def workbook(**sheets):
    saved = io.BytesIO()
    with pd.ExcelWriter(saved, engine="openpyxl") as writer:
        for name, rows in sheets.items():
            frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
            frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return saved.getvalue()


def written_by_networkx(graph, format):
    if format == "json":
        return json.dumps(nx.node_link_data(graph, edges="links")).encode()
    saved = io.BytesIO()
    getattr(nx, f"write_{format}")(graph, saved)
    return saved.getvalue()


def sample_files():
    """Files that read, as seeds for damage. Each has the vertices 1 to 3."""
    graph = nx.Graph([(1, 2, {"weight": 2.5}), (2, 3)])
    graph.add_node(1, town="Bonn")
    texts = [
        '\ufeffTitle\n\nSource;Target;w\r\n1;2;0,5\r\n"2";3;1\r\n',
        "# Nodes: 3 Edges: 2\n# From\tTo\n1\t2\n2\t3\n",
        "% sym unweighted\n% 2 3 3\n1 2\n2 3\n",
        ",1,2,3\n1,0,1,0\n2,1,0,2.5\n3,0,2.5,0\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 1\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n",
        "3 2 11\n7 2 1\n8 1 1 3 1\n9 2 1\n",
        '*Vertices 3\n1 "1" 0.1 0.2\n2 "2"\n3 "3"\n*Edgeslist\n2 1 3\n*Matrix\n0 1 0 0 0 0 0 0 0\n',
        '[{"source": 1, "target": 2}, {"source": 2, "target": 3}]',
        '{"1": [2], "2": [3]}',
        "from,to,weight,date\n1,2,0.5,2020-01-31\n2,3,2,14/02/2020 10:00\n",
        "1 2 {'weight': 2}\n2 3 {}\n",
        "2 pp 1 3\n1\n",
        "dl n=3 format=lowerhalf\nlabels:\n1,2,3\ndata:\n0\n1 0\n0 2.5 0\n",
        "dl n=3 format=edgelist1\nlabels embedded\ndata:\n1 2 4\n2 3\n",
        "nodedef>name,age INT\n1,30\n'2'\n3\nedgedef>node1,node2,weight DOUBLE\n1,2,0.5\n2,3,1\n",
    ]
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3]})
    return [
        *(text.encode() for text in texts),
        *(written_by_networkx(graph, format) for format in ("gml", "graphml", "gexf", "json")),
        "1,2\n2,3\n".encode("utf-16"),
        gzip.compress(b"1 2\n2 3\n", mtime=0),
        zipped(edges="1 2\n2 3\n"),
        frame.to_parquet(),
        npy(frame.to_numpy()),
    ]


SAMPLE_VERTEX_TABLES = [
    b'id,name,lat,lon,tags\n1,Ada,"1,5",2.5,a;b\n2,Bo,0,0,"[\'c\']"\n',
    b"1\t51.5\t-0.1\n2\t48.9\t2.4\n",
    b"user,keyword,weight\n1,a,2\n1,b,3\n2,a,1\n",
    b"1 a b\n2 c\n",
    b'{"1": ["a", "b"], "2": []}',
    b'{"1": {"a": 2}, "2": {"b": 1.5}}',
    b'[{"id": 1, "age": 30}, {"id": 2, "tags": ["a"]}]',
]
