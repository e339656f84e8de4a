from itertools import combinations, permutations

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import contents, in_both, in_library, is_pair, matrix
from tests.simulated import sample

pytestmark = in_both

TRUE = [True, 1, 1.0, np.True_, np.int8(1), np.float32(1), "TRUE", " true ", "yes", "T", "1"]
FALSE = [False, 0, 0.0, np.False_, np.uint64(0), np.float64(0), " false ", "No", "F", "0.0"]
BLANK = [None, float("nan"), np.float32("nan"), "", "  ", pd.NA]


def read(G, library, reveals=None):
    """Each pair's outcome: 1, 0 or NaN."""
    H, place = in_library(G, library), {node: i for i, node in enumerate(G)}
    fit = ms.fit_sbm(H, 1, "dyad", reveals=reveals, write=False)
    edges = contents(ms.impute(H, fit, threshold=1))[2]
    A = np.zeros((len(G), len(G)))
    for outcome, pairs in ((1, edges), (np.nan, fit.predict())):
        for u, v, _ in pairs:
            A[place[u], place[v]] = outcome
    return A if G.is_directed() else A + A.T


def marked(flags, **graph):
    """A star whose first leaves have `flags`."""
    G = nx.star_graph(5, nx.Graph())
    G.graph.update(graph)
    nx.set_node_attributes(G, dict(enumerate(flags)), "observed")
    return G


@pytest.fixture
def unobserved(tmp_path):
    """The nodes that a written file flags as unobserved, which must be as many as are counted."""

    def unobserved(G, library):
        ms.write_graph(in_library(G, library), tmp_path / "g.graphml")
        flags = nx.read_graphml(tmp_path / "g.graphml").nodes(data="observed", default=True)
        found = [i for i, (_, flag) in enumerate(flags) if not flag]
        assert ms.describe(in_library(G, library), reveals="both").n_unobserved_nodes == len(found)
        return found

    return unobserved


def test_each_row_of_the_table(library):
    G = nx.empty_graph(6)
    nx.set_node_attributes(G, {node: node < 3 for node in G}, "observed")
    G.add_edge(0, 1, observed=False)
    G.add_edge(0, 2, observed=False, present=False)
    G.add_edge(3, 4, present=False)
    G.add_edge(1, 2, observed=True, present=True, weight=0)
    G.add_edge(3, 5)
    A = read(G, library)
    pairs = (0, 1), (0, 2), (3, 4), (1, 2), (3, 5), (4, 5), (0, 5)
    np.testing.assert_equal([A[pair] for pair in pairs], [np.nan, np.nan, 0, 1, 1, np.nan, 0])
    assert ms.describe(in_library(G, library)) == ms.Description(6, 2, 3, 3, 0.8, False)


@pytest.mark.parametrize("reveals", [None, "both", "row"])
def test_random_flags_follow_the_table(library, reveals):
    rng = np.random.default_rng(0)
    for _ in range(20):
        G = nx.empty_graph(rng.permutation(9).tolist(), nx.DiGraph if reveals else nx.Graph)
        G.graph["reveals"] = reveals
        nx.set_node_attributes(G, {v: v == 0 or rng.random() < 0.4 for v in G}, "observed")
        for u, v in (permutations if reveals else combinations)(G, 2):
            if rng.random() < 0.4:
                G.add_edge(u, v, observed=rng.random() < 0.7, present=rng.random() < 0.7)
        np.testing.assert_equal(read(G, library), matrix(G))
        pairs, counts = matrix(G)[is_pair(9, bool(reveals))], ms.describe(in_library(G, library))
        assert (counts.n_edges, counts.n_missing) == (np.nansum(pairs), np.isnan(pairs).sum())


def test_a_survey_is_counted_without_listing_its_missing_pairs(library):
    G = nx.empty_graph(70_000)  # more pairs than 32 bits can count
    G.add_edge(0, 69_999)
    G.nodes[0]["observed"] = True
    counts = ms.describe(in_library(G, library))
    assert (counts.n_edges, counts.n_missing) == (1, 69_999 * 69_998 // 2)


def test_only_listed_pairs_were_tested_where_the_graph_is_unobserved(library):
    G = nx.empty_graph(4)
    G.graph["observed"] = "FALSE"
    G.add_edges_from([(0, 1), (0, 2, {"present": 0})])
    np.testing.assert_equal(read(G, library)[0], [0, 1, 0, np.nan])
    assert ms.describe(in_library(G, library)).n_missing == 4


@pytest.mark.parametrize(
    ("flags", "graph", "expected"),
    [
        ([True, True], {}, [2, 3, 4, 5]),
        ([False, False], {}, [0, 1]),
        ([True, False], {"observed": True}, [1]),
        ([True, False], {"observed": False}, [1, 2, 3, 4, 5]),
        ([True, True], {"observed": True}, []),
        ([True, False], {"node_default": {"observed": "true"}}, [1]),
        ([True, False], {"observed": True, "node_default": {"observed": False}}, [1]),
        ([True, False], {"observed": "", "node_default": {"observed": True}}, [1]),
        ([], {}, []),
    ],
)
def test_a_node_without_a_flag(library, unobserved, flags, graph, expected):
    assert unobserved(marked(flags, **graph), library) == expected


def test_unmarked_nodes_among_both_marks_are_counted(library):
    with pytest.raises(ms.InputError, match=r"4 of 6 nodes.*Mark every node"):
        read(marked([True, False]), library)


@pytest.mark.parametrize(("flag", "outcome"), [("observed", np.nan), ("present", 0)])
def test_an_edge_without_a_flag_takes_the_default(library, flag, outcome):
    G = nx.Graph([(0, 1, {flag: True}), (0, 2), (0, 3)], edge_default={flag: False})
    np.testing.assert_equal(read(G, library)[0], [0, 1, outcome, outcome])


def test_every_spelling_on_edges(library):
    for flag, if_false in (("observed", np.nan), ("present", 0), (" Observed", np.nan)):
        for values, outcome in ((TRUE, 1), (FALSE, if_false), (BLANK, 1)):
            for some in [values, *([value] * 2 for value in values)]:
                G = nx.Graph((0, leaf, {flag: value}) for leaf, value in enumerate(some, 1))
                G.add_edge("a", "b", **{flag: TRUE[0]})  # so that there is an edge to fit
                np.testing.assert_equal(read(G, library)[0, 1:-2], [outcome] * len(some))


def test_every_spelling_on_nodes(library, unobserved):
    for true, false, blank in zip(TRUE, FALSE * 2, BLANK * 2, strict=False):
        assert unobserved(marked([true, true, true, true, false, false]), library) == [4, 5]
        assert unobserved(marked([blank, blank, false, false]), library) == [2, 3]


@pytest.mark.parametrize("value", [2, -1, 0.5, 256, np.inf, "maybe", "NA", [True], np.ones(1)])
def test_an_unreadable_flag_is_named_with_its_place(library, value):
    for place in ("node 'b'", "edge ('a', 'b')", "the graph"):
        G = nx.Graph(["ab"])
        holder = {"n": G.nodes["b"], "e": G.edges["a", "b"], "t": G.graph}[place[0]]
        holder["observed"] = value
        with pytest.raises(ms.InputError, match="Use true or false") as error:
            read(G, library)
        assert f"{value!r} on {place}" in str(error.value)


def test_a_graph_without_flags_is_fully_observed(library):
    G = in_library(nx.karate_club_graph(), library)
    assert ms.describe(G) == ms.Description(34, 78, 0, 0, 1.0, False)
    fit = ms.fit_sbm(G, 1)
    assert len(fit.candidates) == 1
    assert fit.connectivity[0, 0] == pytest.approx(78 / 561)
    assert list(fit.predict()) == []


def test_nothing_observed_is_refused_with_the_usual_cause(library):
    for G in (marked([False] * 6), nx.Graph([(0, 1, {"observed": False})])):
        with pytest.raises(ms.InputError, match="igraph, which turns absent flags into false"):
            read(G, library)


@pytest.mark.parametrize("flag", ["observed", "present"])
def test_edges_that_igraph_flagged_false_do_not_vanish_in_silence(library, flag, tmp_path):
    G = nx.karate_club_graph()
    G.add_edge(0, 9, **{flag: False})
    nx.write_graphml(G, tmp_path / "few_flags.graphml")
    G = igraph.Graph.Read_GraphML(str(tmp_path / "few_flags.graphml"))
    with pytest.warns(ms.FitWarning, match="No edge was observed: all 79 .* igraph"):
        ms.fit_sbm(G if library == "igraph" else G.to_networkx(), 1, "dyad")


def test_self_loops_are_ignored_with_one_warning(library):
    G = nx.karate_club_graph()
    plain = ms.fit_sbm(G, 2, seed=0, write=False)
    G.add_edges_from([(0, 0), (5, 5, {"observed": False})])
    G = in_library(G, library)
    with pytest.warns(ms.DataWarning, match="2 self-loop") as caught:
        assert ms.fit_sbm(G, 2, seed=0).icl == plain.icl
    assert [warning.filename for warning in caught] == [__file__]
    assert all(("sbm_probability" in data) == (u != v) for u, v, data in contents(G)[2])


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_parallel_edges_count_once_or_conflict(library, kind):
    G = kind([("a", "b"), ("a", "b", {"observed": "yes"}), ("b", "c"), ("c", "d")])
    H = in_library(G, library)
    assert ms.describe(H).n_edges == 3
    fit = ms.fit_sbm(H, 1)
    ((*_, chance),) = fit.predict([("a", "b")])
    assert fit.connectivity[0, 0] == pytest.approx(0.25 if G.is_directed() else 0.5)
    assert [data["sbm_probability"] for *_, data in contents(H)[2]] == [chance] * 4
    for flag, outcome in (("observed", "missing"), ("present", "a non-edge")):
        H = G.copy()
        H.add_edge("a", "b", **{flag: False})
        with pytest.raises(ms.InputError, match=rf"'a', 'b'.*as an edge and as {outcome}"):
            read(H, library)


def survey():
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: node < 20 for node in G}, "observed")
    G.remove_edges_from([edge for edge in G.edges if min(edge) >= 20])
    return G


def test_a_survey_leaves_out_edges_that_nobody_could_report(library):
    G = survey()
    clean = ms.fit_sbm(G, 2, ["node", "block-node", "degree"], seed=0, write=False)
    G.add_edges_from([(20, 21), (22, 30)])
    with pytest.warns(ms.DataWarning, match="Left out 2 edge") as caught:
        fit = ms.fit_sbm(in_library(G, library), 2, ["node", "block-node", "degree"], seed=0)
    assert len(caught) == 1
    assert fit.icl == clean.icl


def test_a_stray_placeholder_is_left_out_of_the_likelihood(library):
    G = survey()
    edges = G.number_of_edges()
    G.add_edges_from([(0, 9), (0, 25)], observed=False)
    fit = ms.fit_sbm(in_library(G, library), 1, "node")
    assert fit.connectivity[0, 0] == pytest.approx(edges / (561 - 14 * 13 / 2 - 2))
    assert fit.sampling["rho"] == pytest.approx(20 / 34)


@pytest.mark.parametrize("design", ["node", "snowball", "block-node", "degree"])
def test_a_node_centred_design_needs_an_unobserved_node(library, design):
    G = nx.path_graph(6)
    G.add_edges_from([(0, 2), (3, 5)], observed=False)
    with pytest.raises(ms.InputError, match=r"no node is unobserved.*dyad"):
        ms.fit_sbm(in_library(G, library), design=design)


def test_a_respondent_reveals_row_and_column_unless_told_otherwise(library):
    G = nx.empty_graph(3, nx.DiGraph)
    G.nodes[0]["observed"] = True
    both, row = [[0, 0, 0], [0, 0, 1], [0, 1, 0]], [[0, 0, 0], [1, 0, 1], [1, 1, 0]]
    assert np.isnan(read(G, library)).tolist() == both
    assert np.isnan(read(G, library, "row")).tolist() == row
    G.graph["reveals"] = "row"
    assert np.isnan(read(G, library)).tolist() == row
    assert np.isnan(read(G, library, "both")).tolist() == both
    with pytest.raises(ms.InputError, match="needs a directed graph"):
        ms.observe(in_library(G.to_undirected(), library), "node", rho=0.5)


def test_any_hashable_is_a_node_and_both_libraries_give_one_answer(library):
    G, *_ = sample("block-node", 60, np.random.default_rng(0), library="networkx")
    expected = ms.fit_sbm(G, seed=0, write=False)
    odd = [(0, 1), frozenset("ab"), "", "0", 0.5, b"x", -1, (), int, 10**30]
    H = nx.relabel_nodes(G, dict(enumerate(odd)))
    edges = list(H.edges(data=True))
    H.clear_edges()
    H.add_edges_from((v, u, data) for u, v, data in reversed(edges))
    fit = ms.fit_sbm(in_library(H, library), seed=0)
    assert fit.nodes == list(H)
    assert (fit.design, fit.icl) == (expected.design, expected.icl)
    np.testing.assert_equal(fit.membership, expected.membership)
    assert set().union(*fit.communities()) == set(H)
    assert next(fit.predict([odd[:2]]))[2] == next(expected.predict([(0, 1)]))[2]


def test_names_are_nodes_only_where_they_tell_vertices_apart(library):
    for names, nodes in (("abc", list("abc")), ("aab", [0, 1, 2]), (["a", None, "c"], [0, 1, 2])):
        G = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": list(names)})
        if library == "networkx":
            G, nodes = G.to_networkx(), [0, 1, 2]
        assert ms.fit_sbm(G, 1).nodes == nodes
