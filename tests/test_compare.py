import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.stats import false_discovery_control, fisher_exact

import nx_misssbm as ms
from tests.graphs.libraries import in_both, in_library
from tests.graphs.planted import ONE_KIND, planted


@pytest.mark.parametrize("n", [10, 200, 100_000])  # the last overflows 64 bits, if it can
def test_adjusted_rand_matches_igraph(n):
    rng = np.random.default_rng(0)
    a = rng.integers(3, size=n)
    b = np.where(rng.random(n) < 0.6, a, rng.integers(5, size=n))
    expected = igraph.compare_communities(a.tolist(), b.tolist(), "adjusted_rand")
    assert ms.adjusted_rand(igraph.Graph(n), a, b) == pytest.approx(expected)


def test_adjusted_rand_of_trivial_partitions():
    G, together, apart = nx.empty_graph(4), [0] * 4, range(4)
    assert ms.adjusted_rand(G, together, together) == ms.adjusted_rand(G, apart, apart) == 1
    assert ms.adjusted_rand(G, together, apart) == 0
    assert ms.adjusted_rand(G, [0, 0, 1, 1], [0, 1, 0, 1]) == -0.5


@in_both
def test_fits_and_candidates_are_matched_by_node(library):
    G = nx.complete_bipartite_graph(7, 5)
    fit = ms.fit_sbm(G, [1, 2], seed=0)
    backwards = nx.Graph()
    backwards.add_nodes_from(reversed(list(G.nodes(data=True))))
    H = in_library(backwards, library)
    assert [ms.adjusted_rand(H, c, "bipartite") for c in (fit, *fit.candidates)] == [1, 0, 1]


@in_both
@pytest.mark.parametrize(
    ("store", "separator"),
    [(list, None), (set, None), ("; ".join, ";"), (lambda t: str(t).replace("'", '"'), None)],
)
def test_enrichment_matches_scipy(library, store, separator):
    blocks, terms = np.arange(90) % 3, ["GO:a", "GO:b", "GO:c", "GO:d"]
    rates = np.array([[0.8, 0.3, 0, 0.1], [0.1, 0.3, 0, 0.4], [0.1, 0.3, 0.3, 0]])
    has = np.random.default_rng(0).random((90, 4)) < rates[blocks]
    G = nx.empty_graph(90)
    for node in np.flatnonzero(has.any(axis=1)):
        G.nodes[node]["go"] = store([t for t, own in zip(terms, has[node], strict=True) if own])
    found = ms.enrichment(in_library(G, library), blocks, "go", separator=separator)

    tables = {
        (q, term): np.bincount(2 * (blocks != q) + ~has[:, t], minlength=4).reshape(2, 2)
        for q in range(3)
        for t, term in enumerate(terms)
    }
    p = [fisher_exact(table, alternative="greater").pvalue for table in tables.values()]
    expected = {
        key: pytest.approx([table[0, 0], 30, table[:, 0].sum(), p_value, q_value])
        for (key, table), p_value, q_value in zip(
            tables.items(), p, false_discovery_control(p), strict=True
        )
        if table[0, 0]
    }
    assert {(row["block"], row["term"]): [*row.values()][2:] for row in found} == expected
    assert [row["p_value"] for row in found] == sorted(row["p_value"] for row in found)


def test_enrichment_with_one_term_a_node_leaves_out_those_without():
    G = nx.empty_graph(7)
    nx.set_node_attributes(G, {0: 0, 1: 0, 2: 1, 3: 1, 4: np.nan, 5: ""}, "party")
    with pytest.warns(ms.DataWarning, match="the 4 of 7 nodes that have a value in 'party'"):
        row, _ = ms.enrichment(G, list("xxyyyyx"), "party")
    assert [*row.values()] == ["x", 0, 2, 2, 2, pytest.approx(1 / 6), pytest.approx(1 / 3)]

    G = nx.empty_graph(4)
    nx.set_node_attributes(G, "", "nothing")
    assert ms.enrichment(G, list("xxyy"), "nothing") == []
    with pytest.raises(ms.InputError, match="'age', which no node has"):
        ms.enrichment(G, list("xxyy"), "age")


@in_both
def test_nodes_without_a_value_are_left_out_and_counted(library):
    G = nx.empty_graph(7)
    nx.set_node_attributes(G, {0: "a", 1: "a", 2: "b", 3: "b", 4: "", 5: np.nan}, "party")
    with pytest.warns(ms.DataWarning, match="the 4 of 7 nodes that have a value in 'party'.$"):
        assert ms.adjusted_rand(in_library(G, library), [0, 0, 1, 1, 0, 1, 2], "party") == 1
    with pytest.raises(ms.InputError, match="Fewer than two nodes have a value in the first"):
        ms.adjusted_rand(in_library(G, library), {0: 1, 6: 1}, "party")


@in_both
def test_nodes_that_a_fit_knows_nothing_of_are_left_out_and_counted(library):
    G = ms.observe(in_library(planted(ONE_KIND), library), "node", 0, rho=0.5, reveals="induced")
    fit, n = ms.fit_sbm(G, 2, seed=0), 120 - ms.describe(G).n_unobserved_nodes
    (candidate,) = pickle.loads(pickle.dumps(fit.candidates))
    for blocks in (fit, candidate, fit.communities(), "sbm_block"):
        with pytest.warns(ms.DataWarning, match=f"the {n} of 120 nodes that have an observed pair"):
            assert ms.adjusted_rand(G, blocks, "block") == 1
        with pytest.warns(ms.DataWarning, match=f"the {n} of 120 nodes that have an observed pair"):
            rows = ms.enrichment(G, blocks, "block")
        assert [row["count"] for row in rows] == [row["block_size"] for row in rows]
        assert sum(row["term_size"] for row in rows) == n


def test_a_block_of_one_side_is_tested_against_that_side():
    G = nx.complete_bipartite_graph(8, 30)
    G.graph["bipartite"] = "bipartite"
    nx.set_node_attributes(G, {v: "xy"[v < 4] if v < 8 else "z" for v in G}, "trait")
    tests = ms.enrichment(G, [set(range(4)), set(range(4, 8)), set(range(8, 38))], "trait")
    found = {test["term"]: test["p_value"] for test in tests}
    assert found == pytest.approx({"x": 1 / 70, "y": 1 / 70, "z": 1})  # 8 choose 4
