"""Reports become pairs, and the graph remembers who made them."""

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_misssbm as ms

NAMED = pd.DataFrame([(1, 2), (2, 1), (3, 1), (2, 3)], columns=["ego", "alter"])
REPORTERS = {(1, 2): "both ends", (1, 3): "3", (2, 3): "2"}


def reporters(G):
    return {tuple(sorted((u, v))): name for u, v, name in G.edges(data="reporter")}


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("ending", ["graphml", "gml", "gexf"])
def test_who_named_whom_survives_a_file(tmp_path, ending, library):
    ms.write_graph(ms.read_graph(NAMED, directed=False, library=library), tmp_path / f"g.{ending}")
    assert reporters(ms.read_graph(tmp_path / f"g.{ending}")) == REPORTERS


def test_it_survives_igraphs_own_writer(tmp_path):
    ms.write_graph(ms.read_graph(NAMED, directed=False), path := tmp_path / "g.graphml")
    igraph.Graph.Read_GraphML(str(path)).write_graphml(str(path))
    assert reporters(ms.read_graph(path)) == REPORTERS


def test_every_layout_remembers_alike(tmp_path):
    directed = ms.read_graph(NAMED, directed=True)
    ms.write_graph(directed, tmp_path / "g.graphml")
    sheet = pd.DataFrame({"id": [1, 2, 3], "f1": [2, 1, 1], "f2": [None, 3, None]})
    table = nx.to_pandas_edgelist(ms.read_graph(NAMED, directed=False))
    for source, layout in [
        (tmp_path / "g.graphml", None),
        (sheet, "nominations"),
        (nx.to_pandas_adjacency(directed), None),
        (table, None),
    ]:
        assert reporters(ms.read_graph(source, layout=layout, directed=False)) == REPORTERS


@pytest.mark.parametrize("text", ["a,b\nb,c\n", "a,b\nb,a\nb,c\nc,b\n"])
def test_a_list_that_has_each_tie_once_or_each_twice_holds_no_reports(read, text):
    assert list(read(f"from,to\n{text}").edges(data=True)) == [("a", "b", {}), ("b", "c", {})]


def test_the_reporter_may_be_either_end(read):
    text = "who,giver,taker\na,a,b\nb,a,b\na,c,a\n"
    columns = {"reporter": "who", "source": "giver", "target": "taker"}
    G = read(text, columns=columns, directed=True, observed_nodes="sources")
    assert list(G.edges(data="reporter")) == [("a", "b", "both ends"), ("c", "a", "a")]
    assert dict(G.nodes(data="observed")) == {"a": True, "b": True, "c": False}
    with pytest.raises(ms.InputError, match="Line 5: the reporter 'c' is neither end"):
        read(text + "c,a,b\n", columns=columns)


def test_a_tie_that_one_end_denies_is_the_other_ends(read):
    text = "ego,alter,present\na,b,1\nb,a,0\na,c,0\nc,a,0\n"
    with pytest.raises(ms.InputError, match="both as an edge and as a non-edge"):
        read(text, directed=False)
    G = read(text, directed=False, observed_nodes="sources")
    assert (G.edges["a", "b"]["reporter"], ms.describe(G).n_edges) == ("a", 1)


def test_a_screens_matrix_reads_as_its_list(read):
    options = {"observed_nodes": "sources", "directed": False}
    matrix = read(",A,B,C\nA,0,1,1\nB,0,0,1\n", **options)
    listed = read("bait,prey\nA,B\nA,C\nB,C\n", **options)
    assert (reporters(matrix), ms.describe(matrix)) == (reporters(listed), ms.describe(listed))


def test_a_silent_row_is_a_non_respondent_without_direction_too(read, counts):
    G = read("0 1 1 0\n0 0 1 1\nNA NA NA NA\nNA NA NA NA\n", directed=False)
    assert (counts(G), ms.describe(G).n_unobserved_nodes) == ((4, 4, 1), 2)


def test_counts_add_up_but_the_other_ends_copy_does_not(read):
    G = read("from,to,weight\na,b,2\na,b,2\nb,c,3\nc,b,3\n", directed=False)
    assert dict(G.degree(weight="weight")) == {"a": 4, "b": 7, "c": 3}


def test_a_roster_stays_one_without_direction(tmp_path):
    ms.write_graph(nx.DiGraph([(0, 1)], reveals="induced"), tmp_path / "g.graphml")
    assert ms.read_graph(tmp_path / "g.graphml", directed=False).graph == {"reveals": "induced"}


@pytest.mark.parametrize("text", ["plant,bee,n\n{}", "n,plant,bee\n{}"])
def test_a_long_table_may_have_two_kinds_of_node(read, text):
    rows = [("rose", "Apis", "3"), ("rose", "Bombus", "1"), ("iris", "Apis", "2")]
    rows = [row[2:] + row[:2] for row in rows] if text.startswith("n") else rows
    G = read(text.format("\n".join(map(",".join, rows))), layout="bipartite")
    assert dict(G.nodes(data="bipartite")) == {"rose": 0, "iris": 0, "Apis": 1, "Bombus": 1}
    assert list(G.edges(data="n")) == [
        ("rose", "Apis", 3),
        ("rose", "Bombus", 1),
        ("iris", "Apis", 2),
    ]


def test_two_kinds_of_node_keep_those_who_named_nobody_or_gave_no_answer(read):
    G = read("from,to\n1,2\n2,#N/A\n3,1\n", layout="bipartite", observed_nodes="sources")
    assert [node for node, side in G.nodes(data="bipartite") if side == 0] == ["1", "2", "3"]
    assert [node for node, seen in G.nodes(data="observed") if seen] == ["1", "3"]
