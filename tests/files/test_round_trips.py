import copy
import warnings

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nx_misssbm as ms

AWKWARD = ["007", "NA", "=Eve", "n0", "0", "1", "a&b", '<"x">', " pad ", "Björn", "[]", "a\tb\r\nc"]
TEXT = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=4
)
REALS = st.floats(-1e6, 1e6, allow_subnormal=False).map(lambda x: round(x, 6))
VALUES = [TEXT, st.integers(-(2**31), 2**31 - 1), REALS]


@st.composite
def graphs(draw, names):
    """Flagged graphs whose attributes, called `names`, are absent here and there."""
    nodes = draw(st.sampled_from([TEXT, st.integers(-3, 9)]))
    nodes = draw(st.lists(nodes, min_size=3, max_size=6, unique=True))
    G = draw(st.sampled_from([nx.Graph, nx.DiGraph]))()
    G.add_nodes_from(nodes)
    ends = st.lists(st.sampled_from(nodes), min_size=2, max_size=2, unique=True)
    G.add_edges_from(draw(st.lists(ends, max_size=6)))
    for node in draw(st.sets(st.sampled_from(nodes[1:]))):
        G.nodes[node]["observed"] = False
    for *_, data in G.edges(data=True):
        data.update(draw(st.sampled_from([{}, {"observed": False}, {"present": False}])))
    for elements in (G.nodes.values(), G.edges.values()):
        for name in draw(st.sets(st.sampled_from(names), max_size=3)):
            values, gaps = draw(st.sampled_from(VALUES)), draw(st.booleans())
            for data in elements:
                if not (gaps and draw(st.booleans())):
                    data[name] = draw(values)
    return G


def statuses(G):
    """The counts, the missing pairs, and the flags of the listed pairs."""
    with warnings.catch_warnings(action="ignore"):
        counts = ms.describe(G)
        fit = ms.fit_sbm(G, 1, "dyad", write=False) if counts.sampling_rate else None
        missing = fit and {(u, v) for u, v, _ in fit.predict()}
    flags = {
        pair: (bool(data.get("observed", True)), bool(data.get("present", True)))
        for pair, data in G.edges.items()
    }
    return counts, missing, flags


def assert_holds_all_of(G, H):
    assert list(H) == list(G)
    assert (H.is_directed(), len(H.edges)) == (G.is_directed(), len(G.edges))
    assert all(G.nodes[node].items() <= H.nodes[node].items() for node in G)
    assert all(G.edges[pair].items() <= H.edges[pair].items() for pair in G.edges)
    assert G.graph.items() <= H.graph.items()
    assert statuses(H) == statuses(G)


def through_igraph_itself(path):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Could not add (vertex|edge) ids")
        igraph.Graph.Read_GraphML(str(path)).write_graphml(str(path))


def through_our_igraph_graph(path):
    ms.write_graph(ms.read_graph(path, library="igraph"), path)


NAMES = ["name", "label", "id", "key", "type", "start", "weight", "a b", "sbm_confidence"]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(G=graphs(NAMES), title=TEXT)
@pytest.mark.parametrize("detour", [through_igraph_itself, through_our_igraph_graph])
def test_graphml_loses_nothing(tmp_path_factory, detour, G, title):
    G.graph.update(id=title, sbm_n_blocks=2, reveals="row" if G.is_directed() else "both")
    before, path = copy.deepcopy(G), tmp_path_factory.getbasetemp() / "trip.graphml"
    if detour is through_igraph_itself:  # it writes a bare carriage return, which parsers drop
        assume("\\r" not in repr([title, G.nodes(data=True), G.edges(data=True)]))
    ms.write_graph(G, path)
    assert nx.utils.graphs_equal(G, before)
    assert len(nx.read_graphml(path).edges) == len(G.edges)
    detour(path)
    assert_holds_all_of(G, ms.read_graph(path))


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(data=st.data())
@pytest.mark.parametrize(
    ("ending", "names"), [("gexf", NAMES), ("gml.gz", ["name", "type", "x_y"])]
)
def test_gexf_and_gml_lose_nothing_that_they_can_hold(tmp_path_factory, ending, names, data):
    G, path = data.draw(graphs(names)), tmp_path_factory.getbasetemp() / f"trip.{ending}"
    ms.write_graph(G, path)
    assert_holds_all_of(G, ms.read_graph(path))


@pytest.mark.parametrize("ending", ["graphml", "gml", "gexf"])
def test_a_graph_that_says_nothing_was_observed_keeps_its_meaning(tmp_path, ending):
    G = nx.Graph([(0, 1), (1, 2, {"present": False})], observed=False)
    ms.write_graph(G, tmp_path / f"g.{ending}")
    assert statuses(ms.read_graph(tmp_path / f"g.{ending}")) == statuses(G)


@pytest.mark.parametrize("ending", ["graphml", "gml"])
def test_igraph_opens_odd_numbers_and_implied_flags(tmp_path, ending):
    G = nx.path_graph(["a", "b", "c", "d"])
    G.nodes["a"]["Observed"] = "no"
    nx.set_node_attributes(
        G, dict(zip(G, [1e-310, np.inf, np.nan, np.float32(2)], strict=True)), "x"
    )
    with pytest.warns(ms.DataWarning, match="'x' are written as 0"):
        ms.write_graph(G, path := tmp_path / f"g.{ending}")
    H = igraph.read(str(path))
    assert H.vs["observed"] == [False, True, True, True]
    np.testing.assert_equal(H.vs["x"], [0, np.inf, np.nan, 2])


def test_a_graph_from_igraphs_reader_keeps_its_names(tmp_path):
    ms.write_graph(nx.path_graph(["a", "b"]), path := tmp_path / "g.graphml")
    ms.write_graph(igraph.Graph.Read_GraphML(str(path)), path)
    assert list(nx.read_graphml(path).edges) == [("a", "b")]


@pytest.mark.parametrize(
    ("ending", "attributes", "message", "stored"),
    [
        (
            "graphml",
            {"xy": np.array([1, 2])},
            "list values of the node attribute 'xy'",
            {"xy": "[1, 2]"},
        ),
        (
            "graphml",
            {"note": "a\0"},
            "control characters in the node attribute 'note'",
            {"note": "a\ufffd"},
        ),
        ("graphml", {"big": 10**30}, "'big'", {"big": str(10**30)}),
        ("graphml", {3: 1, "gap": None}, "attribute 3 is written as '3'", {"3": 1}),
        ("gml", {"home town": "x"}, "'home town'.*'home_town'", {"home_town": "x"}),
        ("gml", {"id": 4}, "'id'.*'id_'", {"id_": 4}),
        ("gml", {"kin": True}, "booleans.*'kin'", {"kin": 1}),
    ],
)
def test_what_a_format_cannot_hold_is_named(tmp_path, ending, attributes, message, stored):
    G = nx.Graph()
    G.add_nodes_from([("a", attributes)])
    with pytest.warns(ms.DataWarning, match=message):
        ms.write_graph(G, tmp_path / f"g.{ending}")
    assert ms.read_graph(tmp_path / f"g.{ending}").nodes["a"] == stored


def test_names_that_are_not_text(tmp_path):
    with pytest.warns(ms.DataWarning, match=r"\(0, 0\) is written as '\(0, 0\)'"):
        ms.write_graph(nx.grid_2d_graph(1, 2), tmp_path / "g.graphml")
    with pytest.raises(ms.InputError, match="1 and '1'"):
        ms.write_graph(nx.Graph([(1, "1")]), tmp_path / "g.graphml")


def test_nodes_renamed_since_the_last_file_keep_their_new_names(tmp_path):
    ms.write_graph(nx.path_graph(2), path := tmp_path / "g.graphml")
    ms.write_graph(nx.relabel_nodes(nx.read_graphml(path), {"0": "a", "1": "b"}), path)
    assert list(ms.read_graph(path)) == ["a", "b"]


def test_a_survey_that_may_be_of_one_side_keeps_its_unmarked_nodes_through_igraph(tmp_path):
    G = nx.star_graph([1, 0, 2])
    nx.set_node_attributes(G, {0: "plant", 1: "bee", 2: "plant"}, "kind")
    G.nodes[1]["observed"] = False
    ms.write_graph(G, path := tmp_path / "side.graphml")
    through_igraph_itself(path)
    assert dict(ms.read_graph(path).nodes(data="observed")) == {0: None, 1: False, 2: None}


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_gexf_keeps_the_graphs_attributes(tmp_path, library):
    G = nx.DiGraph([(0, 2), (1, 2)], reveals="row", bipartite="side", sbm_icl=1.5, note='a "b" &')
    nx.set_node_attributes(G, {0: 0, 1: 0, 2: 1}, "side")
    ms.write_graph(G, path := tmp_path / "g.gexf")
    ms.write_graph(ms.read_graph(path, library=library), path)
    assert nx.utils.graphs_equal(ms.read_graph(path), G)


def test_the_names_of_estimates_pass_through_igraphs_gml(tmp_path):
    G = nx.gnp_random_graph(12, 0.3, seed=0, directed=True)
    nx.set_node_attributes(G, {node: "ab"[node % 2] for node in G}, "sex")
    nx.set_node_attributes(G, dict(G.degree), "age")
    usual = ms.estimate(G, homophily="sex")
    ms.estimate(G, statistics=[*usual, "exposure:age"], write=True)
    with warnings.catch_warnings(action="ignore"):
        ms.write_graph(G, path := tmp_path / "g.gml")
        before = ms.read_graph(path)
        igraph.Graph.Read_GML(str(path)).write_gml(str(path))
    after = ms.read_graph(path)
    assert (
        {"sbm_mean_degree_low", "sbm_homophily_sex_high"}
        <= after.graph.keys()
        == before.graph.keys()
    )
    assert "sbm_in_degree_low" in before.nodes[0]
    assert before.nodes[0].keys() <= after.nodes[0].keys()
