"""What `fit_links` predicts, judged on the pairs that were really hidden."""

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.links.samples import auc, geometric, quick_links, rated, two_sided


@pytest.mark.parametrize(
    ("design", "parameters"),
    [
        ("node", {"rho": 0.5}),
        ("dyad", {"rho": 0.5}),
        ("double-standard", {"rho0": 0.4, "rho1": 0.7}),
    ],
)
def test_it_beats_blocks_and_resource_allocation_and_counts_right(design, parameters):
    network = geometric()
    G = ms.observe(network, design, seed=0, **parameters)
    links = quick_links(G, design, 8)
    p, is_edge = rated(links, network)
    observed = ms.impute(G, links.fit, threshold=1)
    rival = nx.resource_allocation_index(observed, [(u, v) for u, v, _ in links.predict()])
    assert auc(p, is_edge) > auc([score for *_, score in rival], is_edge)
    assert auc(p, is_edge) > auc(*rated(links.fit, network))
    assert p.min() > 0
    assert p.max() < 1
    assert p.sum() == pytest.approx(is_edge.sum(), rel=0.25)
    assert is_edge[p > 0.5].mean() == pytest.approx(p[p > 0.5].mean(), abs=0.15)
    assert links.scores["links"]["auc"] == pytest.approx(auc(p, is_edge), abs=0.03)


@pytest.mark.parametrize(
    ("design", "directed"), [("node", False), ("node", True), ("dyad", True), (None, False)]
)
def test_a_random_graph_scores_at_chance(design, directed):
    G = nx.gnp_random_graph(150, 0.1, seed=0, directed=directed)
    G = ms.observe(G, design, rho=0.6, seed=0) if design else G
    links = quick_links(G, design or "auto", 1)
    # With 400 hidden edges or more, the AUC's standard error is below √(1 / (12 · 400)).
    for method in "links", "block_model", "resource_allocation":
        assert links.scores[method]["auc"] == pytest.approx(0.5, abs=0.045)
    density = 0.1 if design else 0.01 / 0.91
    entropy = -density * np.log(density) - (1 - density) * np.log1p(-density)
    assert links.scores["links"]["log_loss"] == pytest.approx(entropy, rel=0.08)
    assert links.scores["block_model"]["log_loss"] == pytest.approx(entropy, rel=0.1)
    assert "guessing" in str(links)


def test_a_returned_tie_is_strong_evidence():
    rng, network = np.random.default_rng(0), nx.gnp_random_graph(120, 0.04, seed=0, directed=True)
    network.add_edges_from([(v, u) for u, v in network.edges if rng.random() < 0.7])
    G = ms.observe(network, "node", rho=0.6, reveals="row", seed=0)
    links = quick_links(G, "node", 1)
    triples = list(links.predict())
    returned = np.array([G.has_edge(v, u) for u, v, _ in triples])
    p, is_edge = rated(links, network)
    assert p[returned].mean() == pytest.approx(is_edge[returned].mean(), abs=0.08)
    assert p[returned].min() > p[~returned].max()


@pytest.mark.parametrize("design", ["node", "dyad"])
def test_a_bipartite_graph_is_predicted_across_its_sides(design):
    network = two_sided()
    links = quick_links(ms.observe(network, design, rho=0.6, seed=0), design)
    assert all((u + v) % 2 for u, v, _ in links.predict())
    assert auc(*rated(links, network)) > 0.9
    assert links.scores["resource_allocation"]["auc"] == 0.5
    with pytest.raises(ms.InputError, match="one side"):
        list(links.predict([(0, 2)]))


def test_among_participants_only_their_degrees_tell():
    network = nx.barabasi_albert_graph(200, 5, seed=0)
    G = ms.observe(network, "node", rho=0.7, reveals="induced", seed=0)
    p, is_edge = rated(quick_links(G, "node", 1, model="degree-corrected"), network)
    assert auc(p, is_edge) > 0.55
    assert p.max() < 0.6


def test_weights_tell_the_ties_that_close_triangles_from_noise():
    network = geometric()
    nx.set_edge_attributes(network, 5.0, "hours")
    noise = nx.gnm_random_graph(120, 2000, seed=0).edges
    G = network.copy()
    G.add_edges_from([pair for pair in noise if not network.has_edge(*pair)], hours=1.0)
    G = ms.observe(G, "node", rho=0.5, seed=0)
    plain, weighted = (quick_links(G, "node", 1, weight=name) for name in (None, "hours"))
    assert auc(*rated(weighted, network)) > auc(*rated(plain, network)) + 0.05


def test_a_covariate_of_the_fit_is_used():
    # With the survey's own seed, the ages would decide who is asked.
    rng, network = np.random.default_rng(1), nx.empty_graph(200)
    age = rng.random(200)
    nx.set_node_attributes(network, dict(enumerate(age.tolist())), "age")
    close = rng.random((200, 200)) < 0.12 * np.exp(-20 * abs(age[:, None] - age))
    network.add_edges_from(np.argwhere(np.triu(close, 1)).tolist())
    links = quick_links(ms.observe(network, "node", rho=0.6, seed=0), "node", 1, covariates=["age"])
    assert auc(*rated(links, network)) > 0.85


def test_skipped_answers_in_a_survey_have_a_rule_of_their_own():
    network = geometric()
    G = ms.observe(network, "node", rho=0.6, seed=0)
    asked = [node for node, observed in G.nodes(data="observed") if observed]
    skipped = [(u, v) for u in asked for v in asked if u < v and (u + 3 * v) % 7 == 0]
    G.add_edges_from(skipped, observed=False)
    links = quick_links(G, "node")
    p = np.array([p for *_, p in links.predict(skipped)])
    is_edge = np.array([network.has_edge(*pair) for pair in skipped])
    assert auc(p, is_edge) > 0.97


def test_with_nothing_marked_the_non_edges_are_ranked():
    network = geometric()
    G = network.copy()
    G.remove_edges_from(list(G.edges)[::10])
    links = quick_links(G)
    assert {frozenset(t[:2]) for t in links.predict()} == set(map(frozenset, nx.non_edges(G)))
    assert auc(*rated(links, network)) > 0.97
    assert "ranks, and not chances" in str(links)


@pytest.mark.parametrize(
    ("network", "design", "parameters"),
    [
        # Its equal degrees would pass for a sample by degree, were the respondents not typical.
        (nx.connected_watts_strogatz_graph(100, 10, 0.05, seed=0), "node", {"rho": 0.5}),
        (nx.gnp_random_graph(150, 0.08, seed=0), "degree", {"a": -7.2, "b": 0.6}),
    ],
)
def test_the_design_comes_from_the_data(network, design, parameters):
    links = ms.fit_links(ms.observe(network, design, seed=0, **parameters), seed=0, n_jobs=1)
    p, is_edge = rated(links, network)
    assert links.fit.design == design
    assert ("rests on that design" in str(links)) == (design == "degree")
    assert p.sum() == pytest.approx(is_edge.sum(), rel=0.25)


def test_the_level_of_a_large_sparse_graph_does_not_hang_on_a_few_sampled_pairs():
    G = ms.observe(nx.powerlaw_cluster_graph(12_000, 3, 0.6, seed=0), "node", rho=0.5, seed=0)
    fit = ms.fit_sbm(G, 1, "node", model="degree-corrected", write=False)
    predictor, intercepts = ms.fit_links(G, fit, seed=0)._predictor, []
    for seed in range(6):
        predictor.level(1.0, np.random.default_rng(seed))
        intercepts.append(predictor.rules["nodes"].coefficients[-1])
    assert np.ptp(intercepts) < 0.15


def test_a_covariate_of_one_side_helps():
    rng, G = np.random.default_rng(0), nx.Graph(bipartite="side")
    G.add_nodes_from((f"p{i}", {"side": 0, "family": "abcdef"[i % 6]}) for i in range(120))
    G.add_nodes_from((f"a{k}", {"side": 1}) for k in range(90))
    G.add_edges_from((f"p{k % 6 + 6 * i}", f"a{k}") for k in range(90) for i in rng.choice(20, 3))
    auc = [ms.fit_links(G, covariates=x, seed=0).scores["links"]["auc"] for x in (None, "family")]
    assert 1 - auc[1] < 0.7 * (1 - auc[0])
