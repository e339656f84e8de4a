"""What a user's function is given, and what becomes of its answers."""

from collections import Counter
from itertools import count

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms

NETWORK = nx.gnp_random_graph(50, 0.15, seed=0)


@pytest.fixture
def G():
    return ms.observe(NETWORK, "node", 0, rho=0.5)


def test_drawn_ties_borrow_weights(G):
    nx.set_edge_attributes(G, {(u, v): 5 + (u + v) % 3 for u, v in G.edges}, "weight")
    own = {"mean": lambda H: H.size("weight") / H.size()}
    assert ms.estimate(G, statistics=own, n_draws=8, seed=0)["mean"].value == pytest.approx(6, 0.03)


def test_parallel_edges_are_one_with_their_total_weight():
    G = nx.MultiGraph([(0, 1, {"weight": 2}), (0, 1, {"weight": 3}), (1, 2, {"weight": 1})])
    result = ms.estimate(G, statistics={"n": nx.number_of_edges, "w": lambda H: H.size("weight")})
    assert (result["n"].value, result["w"].value) == (2, 6)


def test_keys_in_igraphs_order_are_its_indices():
    g = ig.Graph([(0, 1), (0, 2)], vertex_attrs={"name": [2, 0, 1]})
    result = ms.estimate(g, statistics={"own": lambda H: dict(enumerate(H.degree()))})
    assert result["own"].value.tolist() == [2, 1, 1]


@pytest.mark.parametrize("odd", [np.nan, np.inf])
def test_an_undefined_draw_is_left_out_and_counted(G, odd):
    calls = count()
    own = {"size": lambda H: odd if next(calls) == 1 else H.size()}
    with pytest.warns(ms.FitWarning, match="'size' in 1"):
        result = ms.estimate(G, statistics=own, n_draws=20, seed=0)
    assert result["size"].value == pytest.approx(NETWORK.size(), rel=0.15)


@pytest.mark.parametrize("name", ["node", "observed", "degree_low"])
def test_a_name_cannot_replace_a_column(name):
    with pytest.raises(ms.InputError, match="Rename it"):
        ms.estimate(NETWORK, statistics={"degree": "degree", name: "pagerank"})


def test_no_bound_is_impossible(G):
    own = {"leaves": lambda H: sum(d <= 1 for _, d in H.degree), "degree": "degree"}
    own["share"] = lambda H: np.mean([d > 1 for _, d in H.degree])
    result = ms.estimate(G, statistics=own, n_draws=6, seed=0)
    assert result["leaves"].low >= 0
    assert result["share"].high <= 1
    assert (result["degree"].low >= [G.degree[node] for node in G]).all()


def test_what_only_respondents_decide_is_exact(G):
    respondents = [node for node in G if G.nodes[node]["observed"]]
    nx.set_node_attributes(G, {node: "ab"[node % 2] for node in respondents}, "faith")
    exact = nx.attribute_assortativity_coefficient(G.subgraph(respondents), "faith")
    result = ms.estimate(G, statistics="density", homophily="faith", n_draws=8, seed=0)
    assert result["homophily:faith"] == pytest.approx([exact] * 3)


def test_memory_is_charged_by_the_kind_of_statistic(monkeypatch):
    G = ms.observe(nx.gnp_random_graph(3000, 0.001, seed=0), "node", 0, rho=0.9)
    fit = ms.fit_sbm(G, 1, "node")
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    assert ms.estimate(G, fit, statistics="density", n_draws=40, seed=0).n_draws == 40
    with pytest.raises(ms.InputError, match="Keeping 40 draws"):
        ms.estimate(G, fit, statistics="degree", n_draws=40)


def test_a_second_write_replaces_all_of_the_first():
    G = NETWORK.copy()
    G.graph["sbm_icl"] = 1.0
    ms.estimate(G, statistics=["density", "degree"], write=True)
    ms.estimate(G, statistics="clustering", write=True)
    assert set(G.graph) == {"sbm_icl", *(f"sbm_clustering{x}" for x in ("", "_low", "_high"))}
    assert not G.nodes[0]


def test_an_error_quotes_only_the_ends_of_a_long_value():
    with pytest.raises(ms.InputError, match=r"Unknown statistic.*Choose from") as error:
        ms.estimate(NETWORK, statistics=["x" * 1_000_000])
    assert len(str(error.value)) < 1500


def test_a_mapping_has_an_interval_for_each_key(G):
    own = {
        "sizes": lambda H: {"edges": H.size(), "nodes": len(H)},
        "degrees": lambda H: Counter(degree for _, degree in H.degree),
        "edges": nx.number_of_edges,
        "shares": "degree_distribution",
    }
    result = ms.estimate(G, statistics=own, n_draws=12, seed=0)
    assert result["sizes[edges]"] == pytest.approx(result["edges"])
    assert result["sizes"].high["nodes"] == 50
    assert (result.draws("degrees").sum(axis=1) == 50).all()  # a key that a draw lacks counts 0
    assert result.draws("shares").to_numpy() == pytest.approx(
        result.draws("degrees").to_numpy() / 50
    )
