"""The sketch of a small graph's partitions, against dense counts."""

from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from scipy.special import xlogy

import nx_misssbm as ms
from nx_misssbm._edge_models.degree_corrected import DegreeCorrected
from nx_misssbm._kernels.placing import merge_blocks
from nx_misssbm._search import effort
from nx_misssbm._search.moves import regions
from nx_misssbm._search.sketch import Sketch
from tests import oracle
from tests.inside import model_of, solved, started
from tests.simulated import planted_model


def dense_score(edges, seen, labels, theta=None):
    """Of one view, from n×n matrices of what each pair counts for."""
    Z, masses = np.eye(labels.max() + 1)[labels], 1 if theta is None else np.outer(*theta[[0, -1]])
    e, y, x = (Z.T @ M @ Z + 1e-12 for M in (edges, edges * masses, seen * masses))
    return np.sum(xlogy(e, e / x) + e / y * xlogy((x - y).clip(0), 1 - y / x))


def assert_losses(G, model, score):
    """`score` is that of all the cells, which count each undirected pair twice."""
    sketch, gaps = Sketch(model, range(1, 7), np.random.default_rng(0)), []
    sketch.begin(patience=3)
    for Q in range(1, 7):
        sizes = np.bincount(labels := sketch.labels(Q))
        loglik = score(labels) / (1 if G.is_directed() else 2) + xlogy(sizes, sizes).sum()
        gaps.append(model.penalty(np.zeros(Q, int)) - 2 * loglik - sketch._best[Q].loss)
    assert np.ptp(gaps) < 0.1
    return sketch.labels(sketch.leaders()[0])


@pytest.mark.parametrize(("directed", "reveals"), [(False, "both"), (True, "both"), (True, "row")])
def test_the_losses_of_a_sketch_differ_as_the_icls_of_its_partitions(directed, reveals):
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 90, 15, rng, directed=directed)
    G = ms.observe(whole, "node", rng, rho=0.6, reveals=reveals)
    edges, non_edges, _ = oracle.outcomes(G)
    best = assert_losses(G, model_of(G, "node"), partial(dense_score, edges, edges + non_edges))
    assert ms.adjusted_rand(whole, best, "block") > 0.8


@pytest.mark.parametrize("directed", [False, True])
def test_an_edge_takes_its_own_propensities_from_the_exposure(directed):
    rng = np.random.default_rng(0)
    whole = planted_model("degree-corrected", 90, 25, rng, directed=directed)
    G = ms.observe(whole, "dyad", rng, rho=0.7)
    model, (edges, non_edges, _) = model_of(G, "dyad", "degree-corrected"), oracle.outcomes(G)
    theta, shape, _ = model.law.activity
    weights = 1 / (1 / shape.min(axis=1) + 1 / model.observation.degrees.mean(axis=1))

    def score(labels):
        sizes, means = np.bincount(labels), [np.bincount(labels, x) for x in theta]
        of_priors = weights @ np.sum(sizes * np.log(sizes / means), axis=1)
        return dense_score(edges, edges + non_edges, labels, theta) + of_priors * (2 - directed)

    assert_losses(G, model, score)


@pytest.mark.parametrize("is_mostly_missing", [False, True])
@pytest.mark.parametrize("directed", [False, True])
def test_under_block_dyad_sampling_the_missing_pairs_alone_show_blocks(directed, is_mostly_missing):
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 60, 10, rng, directed=directed, rates=np.ones((2, 2)))
    G = ms.observe(whole, "block-dyad", rng, rho=[[0.7, 0.2], [0.2, 0.5]], blocks="block")
    edges, non_edges, missing = oracle.outcomes(G)
    if is_mostly_missing:  # the same sample, with the observed pairs listed
        G = ig.Graph.Adjacency((edges + non_edges).tolist(), "directed" if directed else "max")
        G.vs["observed"], G.es["observed"] = False, True
        G.es["present"] = [bool(edges[pair]) for pair in G.get_edgelist()]

    def score(labels):
        seen = edges + non_edges
        return dense_score(edges, seen, labels) + dense_score(missing, seen + missing, labels)

    best = assert_losses(G, model_of(G, "block-dyad"), score)
    assert ms.adjusted_rand(whole, best, "block") > 0.9


@pytest.mark.parametrize(
    ("rho0", "rho1", "expected"), [(1, 0.3, [1, 1]), (0.3, 1, [0, 1]), (0.6, 0.6, [0, 0])]
)
def test_a_missing_pair_counts_as_what_the_double_standard_hides(rho0, rho1, expected):
    G = planted_model("plain", 60, 15, rng := np.random.default_rng(0))
    model = model_of(G := ms.observe(G, "dyad", rng, rho=0.6), "double-standard")
    solution = started(model, G.vs["block"])
    estimate = solution.estimate._replace(sampling={"rho0": rho0, "rho1": rho1})
    views = model.design.views(model.law, solution.tally, estimate)
    assert views[0, 2] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_degree_correction_finds_the_blocks_that_need_no_propensities(seed):
    G = ms.observe(nx.les_miserables_graph(), "node", seed, rho=0.5)
    plain, corrected = (
        ms.fit_sbm(G, design="node", model=model, seed=0) for model in ("plain", "degree-corrected")
    )
    # The plain model is the limit of a large shape, for which ICL charges log n.
    assert corrected.icl < plain.icl + np.log(len(G)) + 2


def dense_fit(seed, directed=False):
    rng, rates = np.random.default_rng(seed), [[15, 1], [1, 15]]
    G = planted_model("degree-corrected", 200, 100, rng, directed=directed, rates=rates)
    model = model_of(G := ms.observe(G, "node", rng, rho=0.6), "node", "degree-corrected")
    return model, solved(model, G.vs["block"])


def second_sketch(model, solution):
    sketch = Sketch(model, range(1, 9), np.random.default_rng(0))
    sketch.begin_again(solution, patience=4)
    return sketch


@pytest.mark.parametrize("directed", [False, True])
def test_edges_that_are_nearly_certain_do_less_to_part_the_hubs(directed, monkeypatch):
    def lead_of_surplus_blocks():
        sketches = [second_sketch(*dense_fit(seed, directed)) for seed in range(4)]
        return sum(each._best[2].loss - each._best[each.leaders()[0]].loss for each in sketches)

    lead, saturation = lead_of_surplus_blocks(), DegreeCorrected.saturation
    monkeypatch.setattr(DegreeCorrected, "saturation", lambda *given: 0 * saturation(*given))
    assert lead < 0.7 * lead_of_surplus_blocks()


def test_a_second_sketch_does_not_depend_on_the_unit_of_a_blocks_propensities():
    model, solution = dense_fit(0)
    before, unit = second_sketch(model, solution)._theta, np.array([3.0, 1.0])
    solution.tally.held.dense(1)[:] *= unit
    solution.tally.totals[2:] *= unit
    solution.estimate.table[:] /= np.outer(unit, unit)
    ratios = second_sketch(model, solution)._theta / before
    assert ratios == pytest.approx(ratios.mean(), rel=0.05)


def test_a_nodes_margin_is_about_what_its_best_move_would_lose():
    G = planted_model("plain", 60, 10, rng := np.random.default_rng(0))
    edges, non_edges, _ = oracle.outcomes(G := ms.observe(G, "dyad", rng, rho=0.8))
    sketch, labels = Sketch(model_of(G, "dyad"), range(1, 7), rng), np.array(G.vs["block"])

    def loglik(labels):
        sizes = np.bincount(labels)
        return dense_score(edges, edges + non_edges, labels) / 2 + xlogy(sizes, sizes).sum()

    for _ in range(5):
        sketch._settled(labels, 3, margin := np.zeros(60), n_hot=0)
    moved = [
        max(loglik(np.where(np.arange(60) == i, q, labels)) for q in range(3) if q != labels[i])
        for i in range(60)
    ]
    assert margin == pytest.approx(loglik(labels) - np.array(moved), abs=0.1)


@pytest.mark.parametrize(
    ("most", "cheap", "expected"),
    [(3, 0, [0, 1, 1, 2, 3]), (1, 9, [0, 1, 1, 2, 3]), (3, 9, [0, 1, 1, 2, 2])],
)
def test_the_cheapest_merge_is_made_and_then_cheap_ones_of_other_blocks(most, cheap, expected):
    losses, labels, margin = np.full((5, 5), np.inf), np.arange(5), np.ones(5)
    losses[1, 2], losses[0, 2], losses[4, 3] = 1, 2, 3
    assert merge_blocks(losses, most, float(cheap), labels, margin) == 1 + max(expected)
    assert labels.tolist() == expected
    assert margin.tolist() == [expected.count(q) == 1 for q in expected]


def test_a_partition_is_offered_once():
    G = planted_model("plain", 60, 15, rng := np.random.default_rng(0))
    sketch = Sketch(model_of(G, "node"), range(1, 7), rng)
    sketch.begin(patience=1)
    assert [labels.max() + 1 for labels in sketch.news(3)] == sketch.leaders()[:3]
    for Q, best in sketch._best.items():
        sketch._best[Q] = best._replace(labels=Q - 1 - best.labels)
    assert not sketch.news(3)


def test_blocks_that_show_only_in_what_the_double_standard_hid_are_found():
    rng = np.random.default_rng(0)
    whole = planted_model("plain", 80, 30, rng, rates=[[4, 1], [1, 4]])
    G = ms.observe(whole, "double-standard", rng, rho0=0.9, rho1=0.02)
    sketch = Sketch(model_of(G, "double-standard"), range(1, 7), rng)
    sketch.begin(patience=3)
    assert ms.adjusted_rand(whole, sketch.labels(2), "block") > 0.9


def test_regions_are_connected_and_stop_growing_at_their_share():
    ring = nx.cycle_graph(200)
    edges = np.transpose(list(ring.to_directed().edges))
    region = regions(edges, 210, 4, 0.25, np.random.default_rng(0))
    assert 0.25 * 210 <= np.sum(region >= 0) <= 0.25 * 210 + 4
    assert all(nx.is_connected(ring.subgraph(np.flatnonzero(region == k))) for k in range(4))
    assert (regions(edges, 210, 4, 1.0, np.random.default_rng(0)) < 0).sum() == 10


def mean_icl_of_small_cliques():
    networks = [nx.relaxed_caveman_graph(39, 5, 0.1, seed=seed) for seed in range(4)]
    surveys = [ms.observe(network, "node", 0, rho=0.5) for network in networks]
    return np.mean([ms.fit_sbm(G, design="node", seed=0).icl for G in surveys])


@pytest.mark.filterwarnings("ignore:Ignored .* self-loop")
def test_regions_part_the_clumps_that_hold_random_halves_together(monkeypatch):
    with_regions = mean_icl_of_small_cliques()
    monkeypatch.setattr("nx_misssbm._search.sketch._CLUMPY", np.inf)
    assert with_regions < 0.997 * mean_icl_of_small_cliques()


@pytest.mark.parametrize(
    ("n", "degree", "suffices"),
    [(100, 2, True), (500, 3, False), (500, 8, True), (2000, 30, False)],
)
def test_a_sketch_suffices_for_few_nodes_or_many_ties(n, degree, suffices):
    G = nx.gnm_random_graph(n, n * degree // 2, seed=0)
    assert effort.sketch_suffices(model_of(G, "node")) == suffices
