"""The hidden edges of a snowball, on graphs that no block model describes and on ones it does."""

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.simulated import planted_model, sample_of_model, sampled


def expected(G, design, **options):
    fit = ms.fit_sbm(G, 1, design, model="degree-corrected", n_jobs=1, **options)
    return sum(p for *_, p in fit.predict()), fit


def log_ratios(networks, rng, **sampling):
    """Of the expected to the hidden edges, as a snowball and as a random survey."""
    rows = []
    for whole in networks:
        G = sampled(whole, "snowball", rng, **sampling)
        hidden = whole.ecount() - G.ecount()
        rows.append([expected(G, design)[0] / hidden for design in ("snowball", "node")])
    return np.log(rows).T


def small_world(seed):
    return ig.Graph.from_networkx(nx.newman_watts_strogatz_graph(200, 8, 0.2, seed=seed))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("rho", "waves"), [(0.08, 2), (0.03, 3)])
def test_neighbours_who_are_missed_together_keep_their_ties(rho, waves, directed):
    networks = [small_world(k).as_directed() if directed else small_world(k) for k in range(5)]
    snowball, node = log_ratios(networks, np.random.default_rng(0), rho=rho, waves=waves)
    assert node.mean() < -0.5
    assert abs(snowball).max() < 0.2


def test_a_graph_of_the_model_is_left_much_as_it_is():
    rng = np.random.default_rng(0)
    networks = [planted_model("communities", 200, 12, rng, rates=[[1]]) for _ in range(10)]
    snowball, _ = log_ratios(networks, rng, rho=0.06)
    assert abs(snowball.mean()) < 0.1


def test_those_whom_few_name_are_expected_to_name_few():
    rng = np.random.default_rng(0)
    networks = [planted_model("communities", 200, 12, rng, rates=[[1]]) for _ in range(5)]
    snowball, node = log_ratios([G.as_directed() for G in networks], rng, rho=0.06, reveals="row")
    assert node.mean() > 0.4
    assert abs(snowball.mean()) < node.mean() / 3


def test_the_correction_spares_skipped_answers_and_the_fit_itself():
    G = ms.observe(small_world(0), "snowball", 0, rho=0.08)
    skipped = next(e for e in G.es if all(G.vs[e.tuple]["observed"]))
    skipped["observed"] = False
    (_, snowball), (_, node) = expected(G, "snowball"), expected(G, "node")
    assert snowball.icl == node.icl
    assert list(snowball.predict([skipped.tuple])) == list(node.predict([skipped.tuple]))


def test_a_snowball_of_which_only_the_inside_is_seen_gets_no_interval():
    rng = np.random.default_rng(0)
    _, G = sample_of_model("communities", "snowball", 150, 12, rng, reveals="induced")
    with pytest.warns(ms.FitWarning, match="reaches the well connected"):
        _, fit = expected(G, "snowball")
    assert np.ravel(fit.intervals()["connectivity"]) == pytest.approx([0, 1])


@pytest.mark.parametrize("options", [{"model": "communities"}, {"covariates": ["x"]}], ids=str)
@pytest.mark.parametrize("reveals", [None, "both", "row", "induced"])
def test_hidden_degrees_add_up_the_predictions(reveals, options):
    rng = np.random.default_rng(0)
    _, G = sample_of_model(
        "communities", "node", 90, 15, rng, directed=bool(reveals), reveals=reveals
    )
    G.es[::9]["observed"] = False
    fit = ms.fit_sbm(G, design="node", init="block", **options)
    source, target, p = map(np.array, zip(*fit.predict(), strict=True))
    ends = np.array([np.bincount(end, p, 90) for end in (source, target)])
    found = fit._network.if_missing.hidden_degrees(fit._network.observation)
    assert found.sum(axis=1) == pytest.approx(p.sum() * (1 if reveals else 2), rel=0.02)
    assert np.corrcoef(found.ravel(), ends.ravel() if reveals else ends.sum(axis=0))[0, 1] > 0.95
