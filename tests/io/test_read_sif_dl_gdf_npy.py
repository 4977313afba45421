"""The formats of Cytoscape, UCINET, GUESS and numpy."""

import numpy as np
import pytest

import explorer as ex
from tests.support.reading import npy, pairs, read, weights

pytestmark = pytest.mark.filterwarnings("error")

PATH = [("Al Lee", "Bo"), ("Bo", "Cy")]
LABELS = 'labels:\n"Al Lee", Bo\nCy,Di\n'


def test_sif_has_spaces_in_names_only_beside_tabs():
    graph = read("Al Lee\tis fond of\tBo\nBo\tknows\tCy\t\nDi\n", name="club.sif")
    assert (pairs(graph), graph.n) == (PATH, 4)
    assert pairs(read("1 pp 2 3\n4\n")) == [(1, 2), (1, 3)]


def test_sif_counts_each_relation_of_a_pair_once():
    text = "a xx b\na xx b\na yy b c\n"
    assert weights(read(text, format="sif")) == {("a", "b"): 2, ("a", "c"): 1}
    assert weights(read(text, format="sif", part="xx")) == {("a", "b"): 1}


@pytest.mark.parametrize("text", ["source\tkind\ttarget\n1\tpp\t2\n", "1 2\n"])
def test_a_table_named_sif_is_a_table(text):
    assert pairs(read(text, name="ties.sif")) == [(1, 2)]


@pytest.mark.parametrize(
    "text",
    [
        f"DL N = 4\n{LABELS}Data:\n0 1 0 0\n1 0 1 0 0 1\n0 0 0 0 0 0\n",
        f"dl n=4\n{LABELS}format = lowerhalf\ndata:\n0\n1 0\n0 1 0\n0 0 0 0\n",
        f"dl n 4 format=uh diagonal=absent\n{LABELS}data:\n1 0 0\n1 0\n0\n",
        f"dl n=4, format=edgelist1\n{LABELS}data:\n1 2\n2,3\n",
        f"dl n=4 format=nodelist1\n{LABELS}data:\n2 1 3\n4\n",
        f"dl n=4 format=nodelist1b\n{LABELS}data:\n1 2\n1 3\n0\n0\n",
        f"DL\nN=4\nROW {LABELS}COLUMN {LABELS}LEVEL LABELS:\nx\nDATA:\n0 1 0 0 0 0 1 0" + " 0" * 8,
        'dl n=4 format=nodelist1\nlabels embedded:\ndata:\nBo "Al Lee" Cy\nDi\n',
        'dl n=4 labels embedded data:\nDi Cy Bo "Al Lee"\n'
        '"Al Lee" 0 0 1 0\nBo 0 1 0 0\nCy 0 0 0 0\nDi 0 0 0 0\n',
    ],
    ids=range(9),
)
def test_dl_layouts(text):
    graph = read(text)
    assert (weights(graph), graph.labels[3:]) == (dict.fromkeys(PATH, 1), ["Di"])


@pytest.mark.parametrize(
    "rest", ["data:\n0 1 0 0 0 0 0 0 0\n0 0 0 0 0 1 0 0 0\n", "format=el1\ndata:\n1 2\n!\n2 3\n"]
)
def test_dl_with_several_relations(rest):
    text = f"dl n=3 nm=2\nmatrix labels:\nlikes,avoids\n{rest}"
    with pytest.warns(UserWarning, match="'likes', 'avoids' were merged"):
        assert read(text).m == 2
    assert pairs(read(text, part="avoids")) == [(2, 3)]


def test_dl_of_two_modes():
    graph = read("dl nr=2 nc=2 format=edgelist2 labels embedded\ndata:\nAl chess 3\nBo go\n")
    assert weights(graph) == {("Al", "chess"): 3, ("Bo", "go"): 1}
    assert graph.nodes.side.to_dict() == {
        "Al": "row",
        "Bo": "row",
        "chess": "column",
        "go": "column",
    }


def test_gdf_has_types_defaults_quotes_and_directions():
    graph = read(
        "nodedef> name VARCHAR, zip VARCHAR(5), age INT default 18, new BOOLEAN, color VARCHAR\n"
        '\'Lee, Al\',01234,30,true,\'1,2,3\'\nO\'Hara,5\n"Cy ""C"""\n'
        "edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN\n"
        "'Lee, Al',O'Hara,true\nO'Hara,'Cy \"C\"',false\n",
        directed=True,
    )
    assert pairs(graph) == [('Cy "C"', "O'Hara"), ("Lee, Al", "O'Hara"), ("O'Hara", 'Cy "C"')]
    assert graph.nodes.loc["Lee, Al"].tolist() == ["01234", 30, True, "1,2,3"]
    assert graph.nodes.age["O'Hara"] == 18


@pytest.mark.parametrize(
    ("array", "edges"),
    [
        (np.array([[1, 2], [2, 3]], ">i2"), [(1, 2), (2, 3)]),
        (np.array(PATH), PATH),
        (np.array(PATH, "S"), PATH),
        (np.array([(2, 1), (3, 2)], [("to", "i4"), ("from", "i4")]), [(1, 2), (2, 3)]),
        (np.asfortranarray(np.eye(3, k=1, dtype=np.float16)), [(0, 1), (1, 2)]),
    ],
)
def test_npy(array, edges):
    assert pairs(read(npy(array), directed=True)) == edges


class Telltale:
    was_unpickled = False

    def __reduce__(self):
        return setattr, (Telltale, "was_unpickled", True)


def test_npy_is_never_unpickled():
    with pytest.raises(ex.InputError, match="pickle"):
        read(npy(np.array([[Telltale(), 1]], object)))
    assert not Telltale.was_unpickled


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a pp b\nb pp\n", "Line 2.*no target"),
        ("dl n=3\ndata:\n0 1 0\n1 0\n", "9 entries, and it has 5"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", "'3' is not one of the 2"),
        ("dl n=2 format=edgelist1\ndata:\n1 2 x\n", "not a finite number"),
        ("dl n=3\nlabels:\na,b\ndata:\n", "3 different labels"),
        ("dl n=2 format=blockmatrix\ndata:\nrows 1\n", "'blockmatrix' is not read"),
        ("dl n=99999999999 format=edgelist1\ndata:\n1 2\n", "limit"),
        ("nodedef>name\na\n", "cut short"),
        ("nodedef>name\nLee, Al\nedgedef>node1,node2\n", "Line 2.*quotes"),
        ("nodedef>" + "a," * 10_001, "limit"),
        (npy(np.eye(9))[:-8], "too short"),
        (npy(np.eye(9)).replace(b"(9, 9), }" + b" " * 10, b"(9, 99999999999), }"), "too short"),
        (npy(np.arange(4)), r"shape \(4,\)"),
    ],
    ids=range(13),
)
def test_broken_files_name_the_cause(content, cause):
    with pytest.raises(ex.InputError, match=cause):
        read(content, format="sif" if content[:4] == "a pp" else None)
