"""Whatever text NetworkX or igraph writes comes back as the same graph, or is refused by name."""

import json
import warnings
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_misssbm as ms

NAMES = [
    [str(k) for k in range(8)],
    [str(k) for k in (1, 2, 3, 10, 99, 2024, 7, 5)],
    ["u", "v", "w", "x", "y", "z", "a", "b"],
    ["v1", "v2", "v3", "n1", "n2", "p1", "q1", "q2"],
    ["Ana", "Bo", "007", "id", "name", "Total", "none", "x_1"],
]


@st.composite
def graphs(draw):
    names = draw(st.permutations(draw(st.sampled_from(NAMES))))[: draw(st.integers(2, 8))]
    G = nx.empty_graph(names, draw(st.sampled_from([nx.Graph, nx.DiGraph])))
    pairs = st.sampled_from([(u, v) for u in names for v in names if u != v])
    for u, v in draw(st.lists(pairs, min_size=1, max_size=10)):
        G.add_edge(u, v, weight=draw(st.sampled_from([1, 2, 0.5])))
    return G


def with_igraph(method, **options):
    def write(G, path):
        g = igraph.Graph.from_networkx(G, vertex_attr_hashable="name")
        g.vs["id"] = g.vs["name"]
        getattr(g, method)(str(path), **options)

    return write


def as_json(G, path):
    path.write_text(json.dumps(nx.node_link_data(G, edges="edges")))


#: A file's name, its writer, and what it keeps besides the pairs.
READ = [
    ("g.graphml", nx.write_graphml, "names nodes weights"),
    ("g.gml", nx.write_gml, "names nodes weights"),
    ("g.gexf", nx.write_gexf, "names nodes weights"),
    ("g.net", nx.write_pajek, "names nodes weights"),
    *(("g.adjlist", partial(nx.write_adjlist, delimiter=d), "names nodes") for d in " ,\t"),
    ("g.txt", nx.write_adjlist, "names nodes"),
    ("g.csv", partial(nx.write_adjlist, delimiter=","), "names nodes"),
    *(("g.edgelist", partial(nx.write_edgelist, delimiter=d), "names weights") for d in " ,\t"),
    ("g.txt", nx.write_edgelist, "names weights"),
    ("g.edgelist", partial(nx.write_edgelist, data=False), "names"),
    ("g.edgelist", nx.write_weighted_edgelist, "names"),
    ("g.graphml", with_igraph("write_graphml"), "names nodes weights"),
    ("g.gml", with_igraph("write_gml"), "names nodes weights"),
    ("g.net", with_igraph("write_pajek"), "names nodes weights"),
    ("g.edges", with_igraph("write_ncol"), "names"),
    ("g.edges", with_igraph("write_edgelist"), ""),
]
REFUSED = [
    ("g.adjlist", nx.write_multiline_adjlist, "dictionaries"),
    ("g.txt", nx.write_multiline_adjlist, "dictionaries"),
    ("g.txt", nx.write_gml, "GML"),
    ("g.txt", nx.write_graphml, "XML"),
    ("g.txt", as_json, "JSON"),
    ("g.txt", lambda G, path: nx.write_graph6(nx.Graph(G), path), "graph6"),
    ("g.txt", lambda G, path: nx.write_sparse6(nx.Graph(G), path), "graph6"),
    ("g.txt", with_igraph("write_dot"), "DOT"),
    ("g.txt", with_igraph("write_gml"), "GML"),
    ("g.txt", with_igraph("write_leda"), "LEDA"),
    ("g.txt", with_igraph("write_dimacs", source=0, target=1, capacity="weight"), "DIMACS"),
    ("g.lgl", with_igraph("write_lgl"), r"'\.lgl'"),
]


def saved(G, write, path):
    with warnings.catch_warnings(action="ignore"):
        write(G, path)
    return path


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(G=graphs())
@pytest.mark.parametrize(("name", "write", "keeps"), READ)
def test_a_graph_comes_back(tmp_path_factory, name, write, keeps, G):
    path = saved(G, write, tmp_path_factory.getbasetemp() / name)
    with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
        H = ms.read_graph(path, directed=G.is_directed())
    if "names" not in keeps:
        G = nx.relabel_nodes(G, {node: str(i) for i, node in enumerate(G)})
    for node in G if "nodes" in keeps else filter(G.degree, G):
        assert H[node].keys() == G[node].keys()
        if "weights" in keeps:
            assert all(H[node][v]["weight"] == G[node][v]["weight"] for v in G[node])
    assert len(H) == (len(G) if "nodes" in keeps else len(G) - nx.number_of_isolates(G))


@settings(max_examples=10, derandomize=True, deadline=None, database=None)
@given(G=graphs())
@pytest.mark.parametrize(("name", "write", "word"), REFUSED)
def test_another_format_is_refused_by_name(tmp_path_factory, name, write, word, G):
    path = saved(G, write, tmp_path_factory.getbasetemp() / name)
    with pytest.raises(ms.InputError, match=word):
        ms.read_graph(path)


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(G=graphs().filter(lambda G: len(G) > 2))
def test_igraphs_matrix_comes_back(tmp_path_factory, G):
    path = saved(G, with_igraph("write_adjacency"), tmp_path_factory.getbasetemp() / "g.txt")
    H = ms.read_graph(path, directed=G.is_directed())
    assert nx.utils.edges_equal(H.edges, nx.convert_node_labels_to_integers(G).edges)


@pytest.mark.parametrize("G", [nx.les_miserables_graph(), nx.grid_2d_graph(3, 3)])
@pytest.mark.parametrize(
    ("name", "write"), [("g.adjlist", nx.write_adjlist), ("g.edgelist", nx.write_edgelist)]
)
def test_names_that_hold_the_delimiter_are_refused(tmp_path, G, name, write):
    write(nx.relabel_nodes(G, {"Myriel": "Bishop Myriel"}), tmp_path / name)
    with pytest.raises(ms.InputError, match=r"delimiter|tuples"):
        ms.read_graph(tmp_path / name)


def test_the_dictionaries_of_an_edge_list_keep_their_types(tmp_path):
    G = nx.Graph()
    G.add_edge("a", "b", observed=np.False_, weight=np.float64(1.5), code="12", source="x, {y}")
    G.add_edge("b", "c", observed=True, weight=2, code="13", source=None)
    nx.write_edgelist(G, tmp_path / "g.edgelist")
    assert list(ms.read_graph(tmp_path / "g.edgelist").edges.values()) == [
        {"observed": False, "weight": 1.5, "code": "12", "source": "x, {y}"},
        {"observed": True, "weight": 2, "code": "13"},
    ]


def test_text_passes_through_igraphs_gml(tmp_path):
    G = nx.Graph([("Björn", "A & B")], note='{"rho": 0.5}')
    ms.write_graph(G, tmp_path / "g.gml")
    with warnings.catch_warnings(action="ignore"):
        g = igraph.Graph.Read_GML(str(tmp_path / "g.gml"))
        g.write_gml(str(tmp_path / "again.gml"))
    H = ms.read_graph(tmp_path / "again.gml")
    assert g["note"] == H.graph["note"] == '{"rho": 0.5}'
    assert [label for _, label in H.nodes(data="label")] == list(G)


KONECT = "% {} unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n"


def test_konects_header_says_what_the_pairs_are(read):
    G = read(KONECT.format("bip"), "out.txt")
    assert dict(G.nodes(data="bipartite")) == {"1": 0, "2": 0, "column 1": 1, "column 2": 1}
    assert list(G.edges) == [("1", "column 1"), ("1", "column 2"), ("2", "column 1")]
    assert read(KONECT.format("asym"), "out.txt").is_directed()


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("name", ["g.graphml", "g.gml", "g.gexf"])
def test_a_survey_of_one_side_means_the_same_in_a_file(tmp_path, name, library):
    G = nx.complete_bipartite_graph(4, 3)
    G.remove_edges_from([(u, v) for u in (0, 1) for v in (4, 5, 6)])
    nx.set_node_attributes(G, {0: False, 1: False}, "observed")
    ms.write_graph(G, tmp_path / name)
    H = ms.read_graph(tmp_path / name, library=library)
    assert ms.describe(H, bipartite="bipartite").n_missing == 6
    assert ms.describe(H, reveals="both").n_missing == 1
