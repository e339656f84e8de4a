"""Graphs with two kinds of node."""

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import contents, in_both, in_library
from tests.graphs.planted import TWO_KINDS, planted

pytestmark = in_both


def web(kind=nx.Graph):
    """The plants 0, 1 and 2, and the insects 3 to 7."""
    G = nx.empty_graph(8, kind)
    G.add_edges_from([(0, 3), (0, 4), (1, 4), (1, 5)])
    nx.set_node_attributes(G, {v: "plant" if v < 3 else "insect" for v in G}, "kind")
    return G


@pytest.mark.parametrize(("kind", "n_pairs"), [(nx.Graph, 15), (nx.DiGraph, 30)])
def test_pairs_within_a_side_are_not_counted_fitted_or_predicted(library, kind, n_pairs):
    G = web(kind)
    G.add_edges_from([(0, 1), (2, 7)], observed=False)
    G = in_library(G, library)
    counts = ms.describe(G, bipartite="kind")
    assert (counts.n_missing, counts.n_unobserved_nodes) == (1, 0)
    assert counts.sampling_rate == pytest.approx(1 - 1 / n_pairs)
    fit = ms.fit_sbm(G, 2, "dyad", bipartite="kind")
    np.testing.assert_allclose(fit.connectivity[1], [4 / 14, 0], atol=1e-6)
    assert [pair[:2] for pair in fit.predict()] == [(2, 7)]
    with pytest.raises(ms.InputError, match="0 and 1 are on one side"):
        list(fit.predict([(0, 1)]))


def test_an_edge_within_a_side_is_refused_but_a_self_loop_is_ignored(library):
    G = web()
    G.add_edge(2, 2)
    with pytest.warns(ms.DataWarning, match="self-loop"):
        assert ms.describe(in_library(G, library), bipartite="kind").n_edges == 4
    G.add_edge(6, 7)
    before = contents(G := in_library(G, library))
    with pytest.raises(ms.InputError, match=r"1 edge.*\(6, 7\).*side 'insect'"):
        ms.fit_sbm(G, bipartite="kind")
    assert contents(G) == before


@pytest.mark.parametrize(
    ("value", "name", "message"),
    [
        (None, "kind", "no value on 1 node.*such as 7"),
        ("bird", "kind", "3 value"),
        ("insect", "type", "'type', which no node has"),
        ("insect", True, "Give the name"),
    ],
)
def test_bad_sides_are_refused(library, value, name, message):
    G = web()
    G.nodes[7]["kind"] = value
    with pytest.raises(ms.InputError, match=message):
        ms.describe(in_library(G, library), bipartite=name)


@pytest.mark.parametrize("reveals", ["both", "induced"])
@pytest.mark.parametrize("flags", [{0: True, 1: True}, {2: False}, {0: True, 1: True, 2: False}])
def test_a_side_without_flags_was_not_sampled(library, flags, reveals, tmp_path):
    G = web()
    G.graph.update(bipartite="kind", reveals=reveals)
    nx.set_node_attributes(G, flags, "observed")
    G = in_library(G, library)
    fit = ms.fit_sbm(G, 2)
    assert sorted(sorted(pair[:2]) for pair in fit.predict()) == [[2, v] for v in range(3, 8)]
    assert fit.sampling["rho"] == pytest.approx(2 / 3)
    ms.write_graph(G, tmp_path / "web.graphml")
    assert ms.describe(ms.read_graph(tmp_path / "web.graphml")) == ms.describe(G)


def test_a_roster_with_nobody_of_one_side_is_refused(library):
    G = web()
    nx.set_node_attributes(G, {v: v < 2 for v in G}, "observed")
    with pytest.raises(ms.InputError, match="Mark that side as observed"):
        ms.describe(in_library(G, library), bipartite="kind", reveals="induced")


def test_a_one_sided_survey_cannot_tell_which_blocks_respond(library):
    rho = {"plant": 0.6, "insect": 0}
    G = ms.observe(planted(TWO_KINDS), "block-node", 0, rho=rho, blocks="kind", bipartite="kind")
    with pytest.raises(ms.InputError, match="not identified in a one-sided survey"):
        ms.fit_sbm(in_library(G, library), 4, "block-node")


def test_an_empty_row_is_one_unobserved_node(library):
    G = web()
    G.add_edges_from([(2, v) for v in range(3, 8)], observed=False)
    assert ms.describe(in_library(G, library), bipartite="kind").n_unobserved_nodes == 1


@pytest.mark.parametrize(
    ("attribute", "others", "sides", "expected"),
    [
        ("bipartite", {}, None, ["first side", "second side"]),
        ("is_insect", {}, None, ["is_insect=0", "is_insect=1"]),
        ("bipartite", {"a": "xxyxy", "b": "nnnyy", "sex": "MMMFF"}, None, ["M", "F"]),
        ("bipartite", {"sex": "MMMFF"}, "plants, insects", ["plants", "insects"]),
        ("bipartite", {}, ("plants", "insects"), ["plants", "insects"]),
        ("bipartite", {}, 2, ["first side", "second side"]),
    ],
)
def test_the_sides_go_by_their_own_names(library, attribute, others, sides, expected):
    G = nx.Graph([(0, 3), (1, 3), (2, 4)], sides=sides)
    for name, values in {attribute: [0, 0, 0, 1, 1], **others}.items():
        nx.set_node_attributes(G, dict(enumerate(values)), name)
    summary = ms.fit_sbm(in_library(G, library), 2, bipartite=attribute).summary()
    rows = [line.split("  ") for line in summary.split("leading members\n")[1].splitlines()[:2]]
    assert [list(filter(None, row))[2].strip() for row in rows] == expected
    assert "sex" not in summary
