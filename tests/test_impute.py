import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import contents, in_both, in_library, matrix
from tests.simulated import ASSORTATIVE, CYCLIC, covariates_for, planted, sample

every_kind = pytest.mark.parametrize(
    ("design", "reveals", "effect"),
    [
        ("double-standard", None, 0),
        ("block-dyad", "both", 0),
        ("block-node", None, 0),
        ("node", "row", 0),
        ("degree", None, 0),
        ("degree", "both", 0),
        ("node", None, 1),
    ],
)


def fitted(design, reveals=None, effect=0, library="igraph"):
    options = {"directed": bool(reveals), "reveals": reveals, "effect": effect, "library": library}
    G, *_ = sample(design, 45, np.random.default_rng(0), **options)
    return G, ms.fit_sbm(G, 3, design, seed=0, **covariates_for(design, effect))


def imputed(H):
    return {(u, v) for u, v, data in contents(H)[2] if data["sbm_imputed"]}


@in_both
@every_kind
def test_impute_adds_the_pairs_above_the_threshold(library, design, reveals, effect):
    G, fit = fitted(design, reveals, effect, library)
    before, seen = contents(G), matrix(G)
    for threshold in (0.1, 0.25, 1):
        H = ms.impute(G, fit, threshold=threshold)
        assert imputed(H) == {(u, v) for u, v, p in fit.predict() if p > threshold}
        assert ((matrix(H) == seen) | np.isnan(seen)).all()
        assert (ms.describe(H).n_missing, ms.describe(H).n_edges) == (0, len(contents(H)[2]))
    assert contents(G) == before


@every_kind
def test_draws_average_to_the_predictions(design, reveals, effect):
    G, fit = fitted(design, reveals, effect)
    source, target, p = map(np.array, zip(*fit.predict(), strict=True))
    seen, draws = matrix(G), []
    for H in ms.draw_graphs(G, fit, 100, seed=0):
        A = np.array(H.get_adjacency().data)
        assert H.is_simple()
        assert ((seen == A) | np.isnan(seen)).all()
        draws.append(A[source, target])
    for group in (p >= 0, p >= np.median(p), p <= np.median(p)):
        counts = np.array(draws)[:, group].sum(axis=1)
        assert abs(counts.mean() - p[group].sum()) <= 4.5 * counts.std(ddof=1) / 10


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("design", ["dyad", "double-standard"])
def test_the_spread_of_the_draws_is_that_of_their_error(design, directed):
    rng, z = np.random.default_rng(0), []
    connectivity = CYCLIC if directed else ASSORTATIVE
    rates = {"rho": 0.3} if design == "dyad" else {"rho0": 0.4, "rho1": 0.6}
    for _ in range(40):
        whole = planted(90, connectivity, rng)
        G = ms.observe(whole, design, rng, **rates)
        fit = ms.fit_sbm(G, design=design, init="block")
        counts = [H.ecount() for H in ms.draw_graphs(G, fit, 15, rng)]
        z.append((whole.ecount() - np.mean(counts)) / np.std(counts, ddof=1))
    # It is 1.1 ± 0.15 for so few draws. With the parameters held fixed it would be 1.9 or more.
    assert 0.65 < np.std(z) < 1.55


def test_draws_are_lazy_and_the_same_in_both_libraries():
    first, second = (
        ms.draw_graphs(*fitted("node", library=library), 10**9, seed=0)
        for library in ("networkx", "igraph")
    )
    one, two = imputed(next(first)), imputed(next(first))
    assert (imputed(next(second)), imputed(next(second))) == (one, two)
    assert one != two


@in_both
def test_a_completed_graph_holds_edges_only_with_their_attributes(library):
    G = nx.MultiGraph([(0, 1, {"weight": 2}), (0, 2, {"present": False})], observed=False)
    G.add_edges_from([(1, 2), (1, 2)], observed=False, note="ask again")
    G.add_node(3)
    G = in_library(G, library)
    H = ms.impute(G, ms.fit_sbm(G, 1, "dyad"), threshold=0.1)
    edges = {(u, v): data for u, v, data in contents(H)[2]}
    assert imputed(H) == {(1, 2), (0, 3), (1, 3), (2, 3)}
    assert len(contents(H)[2]) == ms.describe(H).n_edges == 5
    assert (edges[0, 1]["weight"], edges[1, 2]["note"]) == (2, "ask again")


def test_only_the_graph_that_was_fitted_is_completed():
    whole = nx.karate_club_graph()
    G = ms.observe(whole, "node", 0, rho=0.5)
    fit = ms.fit_sbm(G, 1)
    for call, message in (
        (lambda: ms.impute(whole, fit), "other edges"),
        (lambda: ms.impute(nx.path_graph(3), fit), "other nodes"),
        (lambda: ms.impute(fit, G), "Pass the graph, and then"),
        (lambda: ms.impute(G, fit, threshold=50), "threshold is 50"),
        (lambda: ms.draw_graphs(whole, fit, 1), "other edges"),
        (lambda: ms.draw_graphs(G, fit, -1), "n_draws is -1"),
    ):
        with pytest.raises(ms.InputError, match=message):
            call()


@pytest.mark.parametrize("model", ["plain", "degree-corrected"])
def test_draws_stay_plausible_where_every_edge_seems_to_have_been_observed(model):
    """ρ1 is then often estimated at 1, where the curvature of the likelihood tells nothing."""
    n_at_the_limit = 0
    for seed in range(6):
        network = planted(90, ASSORTATIVE, np.random.default_rng(seed))
        G = ms.observe(network, "double-standard", seed, rho0=0.4, rho1=1)
        fit = ms.fit_sbm(G, design="double-standard", model=model, init="block")
        if fit.sampling["rho1"] < 0.9999:
            continue
        n_at_the_limit += 1
        added = (
            np.array([H.ecount() for H in ms.draw_graphs(G, fit, 40, seed=0)]) / network.ecount()
            - 1
        )
        # No edge is hidden. This sample tells their share to about 0.09, and none can be negative.
        assert 0.01 < added.mean() < 0.09
        assert added.max() < 3.5 * 0.09
        _, high = fit.intervals()["connectivity"]
        assert np.trace(high - fit.connectivity) > np.trace(fit.connectivity) * added.mean() * 2
    assert n_at_the_limit


@pytest.mark.filterwarnings("ignore:rho0 and rho1 are not identified")
def test_draws_spread_widely_where_the_rates_are_not_identified():
    network = nx.gnp_random_graph(60, 0.2, seed=0)
    G = ms.observe(network, "double-standard", 0, rho0=0.8, rho1=0.4)
    counts = [len(H.edges) for H in ms.draw_graphs(G, ms.fit_sbm(G, 1, "double-standard"), 40, 0)]
    assert min(counts) < 0.6 * len(network.edges) < len(network.edges) < max(counts)


def test_a_rosters_draws_doubt_the_proportions_of_its_blocks():
    """The 30 participants tell the share of the one dense block to about a fifth."""
    rng, connectivity = np.random.default_rng(0), np.array([[0.9, 1e-3], [1e-3, 1e-3]])
    G = planted(300, connectivity, rng)
    G = ms.observe(G, "block-node", rho=[1, 0], blocks=np.arange(300) >= 30, reveals="induced")
    fit = ms.fit_sbm(G, design="node", init="block")
    share = fit.proportions[fit.connectivity.diagonal().argmax()]
    spread = np.std(np.log([H.ecount() for H in ms.draw_graphs(G, fit, 60, rng)]))
    assert spread == pytest.approx(2 * np.sqrt((1 - share) / share / 30), rel=0.3)
