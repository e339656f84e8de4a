"""What a fit says where the data cannot bear out its numbers."""

import pickle

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.planted import ONE_KIND, TWO_KINDS, planted


def two_groups(first, second, directed=False):
    """They have these densities, and no pair was tested between them."""
    rng, G = np.random.default_rng(0), (nx.DiGraph if directed else nx.Graph)(observed=False)
    for nodes, density in ((range(24), first), (range(24, 40), second)):
        for u, v in nx.complete_graph(nodes, type(G)).edges:
            G.add_edge(u, v, present=bool(rng.random() < density))
    return G


def never_compared(design="block-dyad", model="plain", directed=False):
    G = two_groups(*((1, 0) if design == "dyad" else (0.9, 0.05)), directed)
    with pytest.warns(ms.FitWarning, match="unknown: no pair was observed") as caught:
        fit = ms.fit_sbm(G, design=design, model=model, init=[range(24), range(24, 40)])
    assert len(caught) == 1
    return G, fit


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    ("design", "model"),
    [("block-dyad", "plain"), ("block-dyad", "degree-corrected"), ("dyad", "plain")],
)
def test_blocks_that_were_never_compared_have_an_unknown_cell(design, model, directed):
    G, fit = never_compared(design, model, directed)
    low, high = fit.intervals()["connectivity"]
    assert (low[0, 1], high[0, 1]) == (0, pytest.approx(1))
    assert "not identified" in fit.summary()
    density = np.mean([present for *_, present in G.edges(data="present")])
    assert np.mean([p for *_, p in fit.predict()]) == pytest.approx(density, abs=0.1)
    n_edges = [len(H.edges) for H in ms.draw_graphs(G, fit, 30, seed=0)]
    assert np.ptp(n_edges) > 0.6 * ms.describe(G).n_missing


@pytest.mark.parametrize(
    "use",
    [
        lambda G, fit: list(fit.predict([(0, 39)])),
        lambda G, fit: fit.top_missing(3),
        lambda G, fit: ms.impute(G, fit),
        lambda G, fit: ms.draw_graphs(G, fit, 1),
    ],
)
def test_a_reopened_fit_warns_once_of_its_unknown_cells(use):
    G, fit = never_compared()
    fit = pickle.loads(pickle.dumps(fit))
    list(fit.predict([(0, 1)]))
    with pytest.warns(ms.FitWarning, match="are unknown"):
        use(G, fit)
    use(G, fit)


@pytest.mark.parametrize("form", ["tested pairs", "placeholders"])
def test_groups_that_were_never_compared_are_named_even_if_they_share_a_block(form):
    G = two_groups(0.3, 0.3)
    if form == "placeholders":
        G = ms.from_adjacency(nx.to_numpy_array(G, weight="present", nonedge=np.nan))
    with pytest.warns(ms.FitWarning, match="a group of 24 nodes and one of 16"):
        ms.fit_sbm(G, 1, "dyad")


def test_few_pairs_tested_at_random_are_no_separate_groups():
    G = nx.gnm_random_graph(400, 150, seed=0)
    G.graph["observed"] = False
    nx.set_edge_attributes(G, {(u, v): u % 2 == 0 for u, v in G.edges}, "present")
    assert ms.fit_sbm(G, 1, "dyad").converged


def test_a_block_of_those_whose_pairs_are_missing_is_called_a_retracing():
    network, rng = planted(ONE_KIND), np.random.default_rng(0)
    A = nx.to_numpy_array(network, weight=None)
    lost, absent = np.triu(rng.random(A.shape) < 0.2, 1), np.arange(120) < 48
    A[lost | lost.T | (np.outer(absent, absent) & ~np.eye(120, dtype=bool))] = np.nan
    A[0, 1] = A[1, 0] = 0
    G = ms.from_adjacency(A)
    start = np.where(absent, 2, np.arange(120) % 2)
    with pytest.warns(ms.FitWarning, match="retrace which pairs|are unknown") as caught:
        ms.fit_sbm(G, design="block-dyad", init=start)
    assert "design='dyad'" in str(caught[0].message)


def test_real_blocks_that_were_studied_unevenly_are_no_retracing():
    rho = [[0.95, 0.1], [0.1, 0.9]]
    G = ms.observe(planted(ONE_KIND), "block-dyad", 0, rho=rho, blocks="block")
    assert ms.adjusted_rand(G, ms.fit_sbm(G, 2, "block-dyad", seed=0), "block") == 1


def test_a_fully_observed_graphs_summary_has_no_sampling():
    summary = ms.fit_sbm(nx.karate_club_graph(), [1, 2], seed=0).summary()
    assert "fully observed" in summary
    assert not any(word in summary.lower() for word in ("sampling", "rho", "missing"))


@pytest.mark.parametrize("model", ["plain", "communities"])
def test_the_summary_of_many_blocks_stays_short(model):
    G = nx.ring_of_cliques(40, 8)
    lines = ms.fit_sbm(G, model=model, init={v: v // 8 for v in G}).summary().splitlines()
    assert len(lines) < (40 if model == "plain" else 30)
    assert max(map(len, lines)) < 100
    assert "  28 smaller" in lines


def test_the_summary_counts_only_the_nodes_that_it_can_place():
    G = ms.observe(planted(ONE_KIND), "block-node", rho=[1, 0], blocks="block", reveals="induced")
    summary = ms.fit_sbm(G, 1).summary()
    assert "No pair was observed of 60 node(s)" in summary
    assert ["0", "60"] in [line.split()[:2] for line in summary.splitlines()]


def test_the_summary_names_the_sides_and_gives_the_weights_between_them():
    G = planted(TWO_KINDS)
    nx.set_edge_attributes(G, 7, "visits")
    fit = ms.fit_sbm(G, 2, bipartite="kind", weight="visits")
    rows = [line.split() for line in fit.summary().splitlines()]
    assert ["0", "60", "plant"] in [row[:3] for row in rows]
    assert rows[-1][-1] == "7"
    np.testing.assert_allclose(fit.weights, [[0, 7], [7, 0]])
