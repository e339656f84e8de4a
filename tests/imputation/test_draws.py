"""`draw_graphs` and `impute`, given a `Links`."""

import math
import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.imputation.networks import nominations, quick_fit, school
from tests.links.samples import auc, geometric, rated, two_sided

pytestmark = pytest.mark.filterwarnings("ignore:.*not identified:nx_misssbm.FitWarning")


def links_of(G, design="node", n_blocks=3, **options):
    return ms.fit_links(G, quick_fit(G, design, n_blocks), seed=0, n_jobs=1, **options)


def with_skipped_answers(G):
    rng, asked = np.random.default_rng(0), [node for node in G if G.nodes[node]["observed"]]
    for u in asked:
        for v in rng.choice([node for node in asked if node != u], 3).tolist():
            G.add_edge(u, v, observed=False)
    return G


def screen(network):
    """Only the pairs that are listed were tested."""
    G, rng = nx.create_empty_copy(network), np.random.default_rng(0)
    nx.set_node_attributes(G, False, "observed")
    pairs = [pair for pair in nx.complete_graph(network).edges if rng.random() < 0.6]
    G.add_edges_from((u, v, {"present": network.has_edge(u, v)}) for u, v in pairs)
    return G


def sampled(design, **rates):
    return lambda network: ms.observe(network, design, seed=0, **rates)


SAMPLES = {
    "survey": (geometric, sampled("node", rho=0.5), "node"),
    "roster": (geometric, sampled("node", rho=0.75, reveals="induced"), "node"),
    "snowball": (geometric, sampled("snowball", rho=0.05, waves=2), "snowball"),
    "by degree": (geometric, sampled("degree", a=-2, b=0.15), "degree"),
    "pairs": (geometric, sampled("dyad", rho=0.6), "dyad"),
    "double standard": (geometric, sampled("double-standard", rho0=0.5, rho1=0.7), "dyad"),
    "screen": (geometric, screen, "dyad"),
    "nominations": (school, nominations, "node"),
    "skipped": (school, lambda G: with_skipped_answers(nominations(G)), "node"),
    "directed survey": (school, sampled("node", rho=0.5), "node"),
    "directed pairs": (lambda: school(names=9), sampled("dyad", rho=0.6), "dyad"),
    "two-mode": (two_sided, sampled("node", rho=0.5), "node"),
}


@pytest.mark.parametrize("case", SAMPLES)
def test_draws_keep_what_was_observed_and_close_more_cycles_than_blocks_do(case):
    make, sample, design = SAMPLES[case]
    network = make()
    links = links_of(G := sample(network), design, 4)
    before, missing = pickle.dumps(G), {(u, v) for u, v, _ in links.predict()}
    if not G.is_directed():
        missing |= {(v, u) for u, v in missing}
    observed = [edge for edge in network.edges if G.has_edge(*edge) and edge not in missing]
    for H in (draws := list(ms.draw_graphs(G, links, 4, seed=0))):
        assert all(H.has_edge(*edge) for edge in observed)
        assert sum(edge not in missing for edge in H.edges) == len(observed)
        assert all(is_new == ((u, v) in missing) for u, v, is_new in H.edges(data="sbm_imputed"))
    assert nx.utils.graphs_equal(G, pickle.loads(before))

    def closure(graphs):
        measure = nx.square_clustering if case == "two-mode" else nx.clustering
        return np.mean([list(measure(nx.Graph(H)).values()) for H in graphs])

    truth, of_blocks = closure([network]), closure(ms.draw_graphs(G, links.fit, 4, seed=0))
    assert abs(closure(draws) - truth) < 0.6 * abs(of_blocks - truth)


def test_draws_have_the_returned_ties_the_homophily_and_the_cap():
    network = school()
    links = links_of(G := nominations(network), covariates="colour")
    draws = list(ms.draw_graphs(G, links, 10, seed=0))
    for statistic in nx.reciprocity, lambda H: nx.attribute_assortativity_coefficient(H, "colour"):
        assert np.mean(list(map(statistic, draws))) == pytest.approx(statistic(network), abs=0.06)
    assert {names for H in draws for _, names in H.out_degree} == {3, 4, 5}
    assert "capped at 5 names" in str(links)
    assert max(dict(ms.impute(G, links, threshold=0.01).out_degree).values()) == 5


def test_a_cap_holds_where_single_answers_are_missing():
    G = ms.observe(school(), "dyad", rho=0.7, seed=0)
    links = links_of(G, "dyad", cap=5)
    assert max(names for H in ms.draw_graphs(G, links, 5, seed=0) for _, names in H.out_degree) == 5
    full = [u for u in G if sum(data["observed"] for data in G[u].values()) == 5]
    assert max(p for u, _, p in links.predict() if u in full) < 1e-9


def test_no_cap_is_seen_where_there_is_none():
    assert "capped" not in str(links_of(nominations(school()), cap=math.inf))
    G = nominations(nx.gnp_random_graph(100, 0.06, seed=0, directed=True))
    assert "capped" not in str(links_of(G, n_blocks=1))


def test_both_libraries_draw_the_same_graphs():
    g = ig.Graph.from_networkx(G := nominations(school(50)))
    (H,), (h,) = (ms.draw_graphs(each, links_of(each), 1, seed=0) for each in (G, g))
    assert set(H.edges) == {tuple(h.vs[edge]["_nx_name"]) for edge in h.get_edgelist()}


def test_impute_fills_in_the_pairs_above_the_threshold():
    links = links_of(G := ms.observe(geometric(), "node", rho=0.5, seed=0))
    for threshold in 0.5, 0.0:
        H = ms.impute(G, links, threshold=threshold)
        added = {frozenset(edge) for *edge, new in H.edges(data="sbm_imputed") if new}
        assert added == {frozenset(pair) for *pair, p in links.predict() if p > threshold}


def test_with_nothing_missing_nothing_is_added():
    links = links_of(G := geometric())
    for H in ms.impute(G, links), *ms.draw_graphs(G, links, 1):
        assert nx.utils.edges_equal(H.edges, G.edges)


@pytest.mark.parametrize("change", ["negative result", "new respondent", "placeholder"])
def test_a_sample_that_has_changed_is_refused(change):
    G = ms.observe(nx.planted_partition_graph(2, 20, 0.8, 0.05, seed=0), "node", rho=0.5, seed=0)
    u, v, _ = (fit := quick_fit(G, n_blocks=2)).top_missing(1)[0]
    if change == "negative result":
        G.add_edge(u, v, present=False)
    elif change == "new respondent":
        G.nodes[u]["observed"] = True
    else:
        asked = next(node for node in nx.non_neighbors(G, u) if G.nodes[node]["observed"])
        G.add_edge(u, asked, observed=False)
    with pytest.raises(ms.InputError, match="Fit this graph"):
        ms.impute(G, fit)


def test_a_covariate_with_blanks_predicts_and_a_blank_lies_between():
    network = nx.stochastic_block_model([15] * 12, 0.01 + 0.12 * np.eye(12), seed=0)
    clubs = {node: f"club {node // 15}" if node % 5 else None for node in network}
    nx.set_node_attributes(network, clubs, "club")
    G = ms.observe(network, "node", rho=0.6, seed=0)
    links = links_of(G, n_blocks=1, covariates=["club"])
    assert auc(*rated(links, network)) > auc(*rated(links_of(G, n_blocks=1), network)) + 0.05
    kinds = {"match": [], "blank": [], "mismatch": []}
    for u, v, p in links.predict():
        pair = {clubs[u], clubs[v]}
        kinds["blank" if None in pair else "match" if len(pair) == 1 else "mismatch"].append(p)
    assert np.mean(kinds["match"]) > np.mean(kinds["blank"]) > np.mean(kinds["mismatch"])


def test_a_related_graph_is_matched_by_name_helps_and_is_pickled():
    network = nx.gnp_random_graph(100, 0.06, seed=0, directed=True)
    earlier = nx.DiGraph(list(network.edges)[::-1])
    earlier.remove_nodes_from(range(10))
    earlier.add_edge("gone", 50)
    related = ig.Graph.from_networkx(nominations(earlier, 0.9, seed=1))
    links = links_of(G := nominations(network), n_blocks=1, related=[related])
    assert auc(*rated(links, network)) > 0.85
    (H,) = ms.draw_graphs(G, links, 1, seed=0)
    new = [network.has_edge(u, v) for u, v, imputed in H.edges(data="sbm_imputed") if imputed]
    assert np.mean(new) > 0.5
    assert list(pickle.loads(pickle.dumps(links)).predict()) == list(links.predict())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"related": [nx.path_graph(5)]}, "shares no name"),
        ({"related": ["last_year.csv"]}, "Expected a NetworkX or igraph graph"),
        ({"covariates": ["color"]}, "no node has a value.*colour"),
        ({"covariates": {"colour": max}}, "pass a fit"),
        ({"cap": 4}, "gave 5 names"),
        ({"cap": 5.5}, "whole number"),
    ],
)
def test_bad_context_is_refused(options, words):
    with pytest.raises(ms.InputError, match=words):
        ms.fit_links(nominations(school(30)), **options)
