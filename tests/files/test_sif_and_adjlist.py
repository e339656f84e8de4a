"""Cytoscape's SIF and NetworkX's adjacency lists, whose extensions say how they are laid out."""

import networkx as nx
import pytest

import nx_misssbm as ms


@pytest.mark.parametrize(
    ("text", "b"),
    [
        ("a pp b c\nb  pd c\n\nd\na pp b\n", "b"),
        ('# by hand\na pp "é 1" c\n"e\u0301 1" pd c\nd\n', "é 1"),
        ("a\tpp\tb 1, 2\tc\r\nb 1, 2\tpd\tc\t\r\nd\t\t\r\n".encode("utf-16"), "b 1, 2"),
    ],
)
def test_sif(read, text, b):
    G = read(text, "g.SIF")
    assert list(G) == ["a", b, "c", "d"]
    assert list(G.edges(data="interaction")) == [("a", b, "pp"), ("a", "c", "pp"), (b, "c", "pd")]


def test_a_blank_cell_does_not_shift_a_line_of_sif(read):
    with pytest.raises(ms.InputError, match="'a  c d' is not a node"):
        read("a\tpp\tb\na\t\tc\td\n", "g.sif")


def test_the_first_nodes_of_a_sif_may_be_the_baits(read):
    G = read("a pp b c\nd pp b\n", "g.sif", observed_nodes="sources")
    assert [node for node, observed in G.nodes(data="observed") if observed] == ["a", "d"]


@pytest.mark.parametrize(
    "text", ["a b\nb c\n", "source\ttype\ttarget\na\tpp\tb\nb\tpp\tc\n", "a,b\nb,c\n"]
)
def test_a_table_that_is_called_sif_needs_its_layout(read, text):
    with pytest.raises(ms.InputError, match="--layout edges"):
        read(text, "g.sif")
    assert list(read(text, "g.sif", layout="edges").edges) == [("a", "b"), ("b", "c")]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "G",
    [
        nx.karate_club_graph(),
        nx.les_miserables_graph(),
        nx.cycle_graph(5, nx.DiGraph),
        nx.union(nx.path_graph("abc"), nx.empty_graph(["alone"])),
    ],
    ids=["numbers", "names", "directed", "isolated"],
)
def test_an_adjacency_list_comes_back(tmp_path, G, delimiter):
    nx.write_adjlist(G, tmp_path / "g.adjlist.gz", delimiter=delimiter)
    H = ms.read_graph(tmp_path / "g.adjlist.gz", directed=G.is_directed())
    assert {u: set(H[u]) for u in H} == {str(u): set(map(str, G[u])) for u in G}


def test_a_layout_overrules_the_extension(read):
    assert len(read("a b 1\nb c 1\n", "g.adjlist", layout="edges")) == 3


def test_a_multiline_adjacency_list_is_refused(read):
    with pytest.raises(ms.InputError, match="Python dictionaries"):
        read("\n".join(nx.generate_multiline_adjlist(nx.path_graph(4))), "g.adjlist")


def test_a_sif_of_nodes_alone(read):
    assert dict(read("a\nb\n", "g.sif").degree) == {"a": 0, "b": 0}


def test_a_hub_does_not_widen_the_other_rows(read, monkeypatch):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.002")
    text = " ".join(map(str, range(1000))) + "\n" + "\n".join(map(str, range(1, 1000)))
    assert read(text, "g.adjlist").degree["0"] == 999
