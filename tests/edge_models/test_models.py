"""Degree correction, communities and weights, as a user meets them."""

import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._inference.moves import merge
from tests import oracle
from tests.graphs.libraries import in_both, in_library
from tests.inside import model_of, solved, started
from tests.simulated import (
    DESIGNS,
    MODELS,
    NODE_CENTRED,
    covariates_for,
    in_planted_order,
    planted_model,
    sample_of_model,
)

EDGE_MODELS = MODELS[1:]


def expected_edges(fit):
    return sum(p for *_, p in fit.predict())


# The double standard has its own test, since at this size its count has an error of a tenth.
@pytest.mark.parametrize("design", ["dyad", "block-dyad", *NODE_CENTRED])
def test_blocks_propensities_and_hidden_edges_come_back(design):
    edge_model, rng = EDGE_MODELS[DESIGNS.index(design) % 2], np.random.default_rng(0)
    whole, G = sample_of_model(edge_model, design, 900, 40, rng)
    fit = ms.fit_sbm(G, 3, design, model=edge_model, seed=0, n_jobs=1, **covariates_for(design))
    assert ms.adjusted_rand(G, fit, "block") > 0.85
    assert np.corrcoef(fit.propensity, G.vs["theta"])[0, 1] > 0.85
    assert expected_edges(fit) == pytest.approx(whole.ecount() - ms.describe(G).n_edges, rel=0.2)


@pytest.mark.parametrize(("rho0", "rho1"), [(0.4, 0.75), (0.75, 0.4)])
def test_the_double_standard_counts_the_hidden_edges_where_nodes_differ(rho0, rho1):
    """At the top of the bound itself, the first count is a third too low."""
    rng, ratios = np.random.default_rng(0), []
    for _ in range(4):
        whole = planted_model("degree-corrected", 300, 30, rng)
        G = ms.observe(whole, "double-standard", rng, rho0=rho0, rho1=rho1)
        fit = ms.fit_sbm(G, 3, "double-standard", model="degree-corrected", init="block", n_jobs=1)
        ratios.append(expected_edges(fit) / (whole.ecount() - ms.describe(G).n_edges))
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)


def test_senders_and_receivers_that_differ_are_not_taken_for_a_double_standard():
    rng = np.random.default_rng(0)
    _, G = sample_of_model("degree-corrected", "dyad", 300, 45, rng, directed=True)
    designs = ["dyad", "double-standard"]
    assert ms.fit_sbm(G, 3, designs, model="degree-corrected", init="block").design == "dyad"


@pytest.mark.parametrize("edge_model", MODELS)
def test_icl_finds_the_model(edge_model):
    _, G = sample_of_model(edge_model, "node", 300, 30, np.random.default_rng(0))
    fit = ms.fit_sbm(G, 3, "node", model="auto", seed=0, n_jobs=1)
    assert fit.model == edge_model
    assert {candidate.model for candidate in fit.candidates} == set(MODELS)


@pytest.mark.parametrize("edge_model", MODELS)
def test_blocks_that_differ_only_in_their_weights_are_found_in_any_unit(edge_model):
    _, G = sample_of_model(
        edge_model, "node", 150, 30, np.random.default_rng(0), rates=np.ones((2, 2))
    )
    G.es["far"] = [1e12 * weight for weight in G.es["weight"]]
    near, far, unweighted = (
        ms.fit_sbm(G, [1, 2, 3], "node", model=edge_model, weight=name, seed=0, n_jobs=1)
        for name in ("weight", "far", None)
    )
    assert (near.n_blocks, unweighted.n_blocks, unweighted.weights) == (2, 1, None)
    assert ms.adjusted_rand(G, near, "block") > 0.85
    assert np.log(near.weights) == pytest.approx(np.eye(2), abs=0.1)
    assert far.icl == pytest.approx(near.icl, abs=0.01)
    assert far.weights == pytest.approx(1e12 * near.weights, rel=1e-3)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [3, 6])
def test_two_communities_with_heavy_ties_between_them_have_a_weight_of_their_own(size, directed):
    rng, logs = np.random.default_rng(0), 2.0 * np.eye(size)
    G = planted_model("plain", 30 * size, 20, rng, rates=1 + 9 * np.eye(size), directed=directed)
    logs[0, 1], logs[1, 0] = 4, 0 if directed else 4
    ends = np.array(G.vs["block"])[np.transpose(G.get_edgelist())]
    G.es["w"] = rng.lognormal(logs[*ends], 0.2).tolist()
    fit = ms.fit_sbm(G, model="communities", weight="w", seed=0, n_jobs=1)
    assert ms.adjusted_rand(G, fit, "block") == 1
    found = in_planted_order(np.log(fit.weights), fit, G.vs["block"])
    assert found == pytest.approx(logs, abs=0.15)
    assert np.ptp(found[logs == 0]) == 0


@pytest.mark.parametrize(("edge_model", "share"), [("plain", 0.05), ("degree-corrected", 0.01)])
def test_a_few_heavy_edges_among_counts_of_one_make_no_blocks(edge_model, share):
    rng = np.random.default_rng(0)
    _, G = sample_of_model(edge_model, "node", 150, 10, rng, rates=[[1]])
    G.es["count"] = (1 + (rng.random(G.ecount()) < share) * rng.geometric(0.1, G.ecount())).tolist()
    assert (
        ms.fit_sbm(
            G, [1, 2, 3], "node", model=edge_model, weight="count", seed=0, n_jobs=1
        ).n_blocks
        == 1
    )


@pytest.mark.parametrize("edge_model", MODELS)
def test_equal_weights_change_nothing(edge_model):
    G = nx.les_miserables_graph()
    nx.set_edge_attributes(G, 0.1, "weight")
    start = nx.community.louvain_communities(G, seed=0)
    bare, weighted = (
        ms.fit_sbm(G, model=edge_model, weight=w, init=start) for w in (None, "weight")
    )
    assert weighted.icl == pytest.approx(bare.icl)
    assert weighted.weights == pytest.approx(np.full(weighted.weights.shape, 0.1))


@in_both
@pytest.mark.parametrize("bad", [0, -2, None, float("nan"), float("inf"), "often"])
def test_a_weight_that_is_not_positive_is_refused(library, bad):
    G = nx.karate_club_graph()
    G.edges[0, 1]["weight"] = bad
    G.add_edge(0, 9, observed=False)  # a missing pair needs none
    with pytest.raises(ms.InputError, match=r"^1 edge\(s\) lack a positive weight"):
        ms.fit_sbm(in_library(G, library), weight="weight")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "communities", "method": "mean-field"}, "no model 'communities'"),
        ({"weight": "weight", "method": "mean-field"}, "no weights"),
        ({"model": "auto", "covariates": ["club"]}, "no covariates on the edges"),
        ({"model": "leiden"}, "Unknown model"),
        ({"model": []}, "list of models is empty"),
        ({"weight": "length"}, "which no edge has"),
    ],
)
def test_what_does_not_combine_is_refused(options, message):
    with pytest.raises(ms.InputError, match=message):
        ms.fit_sbm(nx.karate_club_graph(), **options)


@pytest.fixture(
    scope="module",
    params=[
        ("degree-corrected", "node", False, None),
        ("degree-corrected", "double-standard", True, None),
        ("degree-corrected", "block-node", True, "row"),
        ("communities", "degree", False, None),
        ("degree-corrected", "degree", True, "both"),
        ("communities", "block-dyad", True, None),
    ],
    ids=str,
)
def fitted(request):
    edge_model, design, directed, reveals = request.param
    rng = np.random.default_rng(0)
    whole, G = sample_of_model(edge_model, design, 120, 20, rng, directed=directed, reveals=reveals)
    return whole, G, ms.fit_sbm(G, design=design, model=edge_model, weight="weight", init="block")


def test_intervals_hold_the_density_between_the_blocks(fitted):
    whole, G, fit = fitted
    z, A = np.eye(3)[G.vs["block"]], oracle.outcomes(whole)[0]
    density = (z.T @ A @ z) / (z.T @ (1 - np.eye(len(A))) @ z)
    ends = fit.intervals(0.9999)["connectivity"]
    low, high = (in_planted_order(end, fit, G.vs["block"]) for end in ends)
    assert ((low < density) & (density < high) & (high - low < 0.05 + 1.5 * density)).all()


def test_the_ranking_and_the_completed_graphs_follow_the_predictions(fitted):
    _, G, fit = fitted
    source, target, p = map(np.array, zip(*fit.predict(), strict=True))
    assert [chance for *_, chance in fit.top_missing(50)] == pytest.approx(np.sort(p)[:-51:-1])
    added = ms.impute(G, fit, threshold=0.2).es.select(sbm_imputed=True)
    assert {edge.tuple for edge in added} == set(zip(source[p > 0.2], target[p > 0.2], strict=True))

    draws = ms.draw_graphs(G, fit, 30, seed=0)
    drawn = np.array([H.get_adjacency_sparse().toarray()[source, target] for H in draws])
    for group in (p < np.quantile(p, 0.7), p > np.quantile(p, 0.9)):
        counts = drawn[:, group].sum(axis=1)
        assert abs(counts.mean() - p[group].sum()) < 4.5 * counts.std(ddof=1) / 30**0.5


def test_a_fit_survives_a_pickle_and_resumes_from_graphml(fitted, tmp_path):
    _, G, fit = fitted
    stored = pickle.loads(pickle.dumps(fit))
    assert stored.summary() == fit.summary()
    assert stored.top_missing(20) == fit.top_missing(20)
    first, second = (next(ms.draw_graphs(G, each, 1, seed=0)) for each in (fit, stored))
    assert first.get_edgelist() == second.get_edgelist()

    ms.write_graph(G, path := tmp_path / "fitted.graphml")
    assert ig.Graph.Read_GraphML(str(path)).vs["sbm_propensity"] == pytest.approx(fit.propensity)
    H = ms.read_graph(path)
    options = {"design": H.graph["sbm_design"], "model": H.graph["sbm_model"], "weight": "weight"}
    resumed = ms.fit_sbm(H, init="sbm_block", **options)
    assert resumed.elbo == pytest.approx(fit.elbo, abs=0.5)
    # Blocks are numbered by size, so two of nearly one size may change places.
    weights = in_planted_order(resumed.weights, resumed, fit.labels)
    assert weights == pytest.approx(fit.weights, rel=0.02)


def test_accelerated_steps_do_not_let_an_undirected_table_drift_from_symmetry():
    """Where nearly every pair is an edge they are longest. A lopsided table gives no bound."""
    rng, block = np.random.default_rng(0), np.arange(120) % 2
    rates = np.outer(*[rng.gamma(2, 0.5, 120)] * 2) * np.where(block[:, None] == block, 0.03, 30)
    g = ig.Graph(120, np.argwhere(np.triu(rng.poisson(rates), 1)).tolist())
    model = model_of(g, "node", "degree-corrected")
    stats = started(model, block).stats
    omega = stats.poisson.omega * [[1, 1 + 1e-6], [1, 1]]
    accelerated = model.maximize(model.edge_model.completed(stats, omega), None).accelerated
    assert accelerated.rates.omega == pytest.approx(accelerated.rates.omega.T, rel=1e-12)


@pytest.mark.parametrize("directed", [False, True])
def test_the_observed_and_the_unobserved_half_of_a_block_are_merged(directed):
    """The block's partners are seldom observed, so its halves show very different degrees."""
    rng, rates = np.random.default_rng(0), [[10, 1, 1], [1, 1, 10], [1, 10, 1]]
    whole = planted_model("plain", 450, 60, rng, rates=rates, directed=directed)
    G = ms.observe(whole, "block-node", rng, rho=[0.8, 0.5, 0.05], blocks="block")
    block, model = np.array(G.vs["block"]), model_of(G, "block-node", "degree-corrected")
    halves = solved(model, np.where((block == 1) & G.vs["observed"], 3, block), 0.05)
    assert ms.adjusted_rand(G, merge(model, halves, range(1, 99)).labels(), "block") > 0.95


def test_a_two_sided_community_that_is_sparser_than_the_graph_keeps_its_partner():
    p = np.kron([[0, 1], [1, 0]], [[0.7, 0.02], [0.02, 0.12]])
    G = nx.stochastic_block_model([50] * 4, p, seed=0)
    nx.set_node_attributes(G, {node: node // 100 for node in G}, "bipartite")
    fit = ms.fit_sbm(G, model="communities", init="block", bipartite="bipartite")
    found = in_planted_order(fit.connectivity, fit, np.arange(200) // 50)
    assert found == pytest.approx(p, rel=0.3)
