"""Archives, limits and hostile files: any bytes give a graph or an InputError."""

import bz2
import contextlib
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.io import limits
from explorer.io.options import FORMATS
from tests.support.reading import (
    SAMPLE_VERTEX_TABLES,
    notes,
    pairs,
    read,
    sample_files,
    workbook,
    zipped,
)

EDGES = b"1 2\n2 3\n"
SAMPLES = sample_files()


def tarred(content):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as archive:
        for name, data in (("x/README.x", b"About"), ("x/meta.x", b"a: b"), ("x/out.x", content)):
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def in_zip(content):
    return zipped(**{"__MACOSX/._a.txt": "x", "a.txt": content})


PACKERS = [gzip.compress, bz2.compress, lzma.compress, in_zip, tarred]


@pytest.mark.parametrize("pack", PACKERS)
def test_packed_files_read_whole_or_not_at_all(pack):
    assert pairs(read(pack(EDGES))) == [(1, 2), (2, 3)]
    with pytest.raises(ex.InputError, match="damaged or cut short"):
        read(pack(EDGES)[:-7])


def test_one_archive_can_hold_both_tables():
    both = zipped(**{"edges.csv": EDGES, "nodes.csv": "id,age\n1,30\n"})
    graph = read(both, nodes=both)
    assert graph.nodes.age[1] == 30 and "part='edges.csv'" in notes(graph)
    months = zipped(may=EDGES, june="4 5\n")
    with pytest.raises(ex.InputError, match=r"holds 'may', 'june'.*part="):
        read(months)
    assert pairs(read(months, part="june")) == [(4, 5)]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_bomb_is_refused(pack, monkeypatch):
    monkeypatch.setattr(limits, "ANY_GROWTH_BYTES", 100_000)
    with pytest.raises(ex.InputError, match="200 times its size"):
        read(pack(b"1 2\n" * 200_000))


def test_too_large_a_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 4)
    (tmp_path / "edges.txt").write_bytes(EDGES)
    with pytest.raises(ex.InputError, match=r"edges\.txt: It holds more than the limit"):
        ex.read_graph(tmp_path / "edges.txt")


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(gzip.compress(gzip.compress(gzip.compress(EDGES)))),
        "[" * 100_000,
        "graph [" + " a [" * 100_000,
        "<graphml>" + "<a>" * 100_000,
        "*Vertices 99999999999\n*Edges\n",
        "%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 0\n",
        "99999999999 1\n2\n",
    ],
    ids=range(7),
)
def test_nesting_and_declared_sizes_have_limits(content):
    with pytest.raises(ex.InputError, match="limit"):
        read(content, name="g.metis")


@pytest.mark.parametrize("root", ["graphml", "gexf"])
@pytest.mark.parametrize("is_external", [False, True])
def test_entities_are_never_expanded(root, is_external, tmp_path):
    (tmp_path / "name.txt").write_text("Ada")
    entity = f'SYSTEM "{(tmp_path / "name.txt").as_uri()}"' if is_external else '"Ada"'
    xml = (
        f'<!DOCTYPE {root} [<!ENTITY e {entity}>]><{root}><graph><node id="&e;"/></graph></{root}>'
    )
    for encoding in ("utf-8", "utf-16"):
        with pytest.raises(ex.InputError, match="never expanded"):
            read(xml.encode(encoding))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_entities_in_a_workbook_are_never_expanded():
    with zipfile.ZipFile(io.BytesIO(workbook(a=[[7, 8]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<v>7<", b"<v>&e;<")
    parts["xl/worksheets/sheet1.xml"] = b'<!DOCTYPE worksheet [<!ENTITY e "7">]>' + sheet
    with pytest.raises(ex.InputError, match="workbook"):
        read(zipped(**parts))


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_nothing_is_unpickled(protocol):
    with pytest.raises(ex.InputError, match="pickle"):
        read(pickle.dumps([(1, 2)], protocol))


def test_paths_that_lead_to_no_file(tmp_path):
    for path, cause in ((tmp_path, "folder"), (tmp_path / "x", "no file"), ("a\0", "Cannot open")):
        with pytest.raises(ex.InputError, match=cause):
            ex.read_graph(path)


def test_the_samples_that_are_damaged_below_are_sound():
    assert all(pairs(read(sample)) == [(1, 2), (2, 3)] for sample in SAMPLES)
    assert all(read(EDGES, table).nodes.shape[1] for table in SAMPLE_VERTEX_TABLES)


@st.composite
def damaged(draw, samples):
    content = draw(st.sampled_from(samples))
    marks = st.sampled_from([bytes([byte]) for byte in b'\n \t,;"[]{}<>#%*-.019'])
    for _ in range(draw(st.integers(1, 3))):
        at, lost = draw(st.integers(0, len(content))), draw(st.sampled_from([0, 1, 5, 1000]))
        content = content[:at] + draw(marks | st.binary(max_size=3)) + content[at + lost :]
    return content


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=600)
@given(
    damaged(SAMPLES) | st.binary(),
    st.none() | st.sampled_from(list(FORMATS)),
    st.booleans(),
    st.sampled_from([{}, {}, {"two_mode": True}, {"weight": 2}, {"weight": False, "time": 2}]),
)
def test_any_bytes_give_a_graph_or_an_input_error(content, format, directed, options):
    with contextlib.suppress(ex.InputError):
        assert isinstance(read(content, format=format, directed=directed, **options), ex.Graph)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300)
@given(damaged(SAMPLE_VERTEX_TABLES) | st.binary())
def test_any_vertex_table_leaves_the_edges_alone_or_is_an_input_error(content):
    with contextlib.suppress(ex.InputError):
        assert pairs(read(EDGES, content)) == [(1, 2), (2, 3)]
