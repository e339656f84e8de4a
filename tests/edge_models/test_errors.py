"""The errors of the fitted models: their chances, intervals and the spread of their draws."""

import numpy as np
import pytest
from scipy.special import expit, logit

import nx_misssbm as ms
from nx_misssbm._sampling.bins import Bins
from tests import oracle
from tests.inside import corrected, model_of, solved, started, variational_fit
from tests.simulated import planted_model, sample, sample_of_model


@pytest.mark.parametrize("effect", [0, 0.7])
def test_the_double_standard_gives_a_pairs_chance_given_that_it_is_missing(effect):
    G, *_ = sample("double-standard", 90, np.random.default_rng(0), effect=effect)
    fit = variational_fit(
        G, 3, "double-standard", init="block", covariates=["x"] if effect else None
    )
    i, j, found = map(np.array, zip(*fit.predict(), strict=True))
    x, tau, rho = np.array(G.vs["x"]), fit.membership, fit.sampling
    shift = -fit.effects.get("x", 0) * abs(x[i] - x[j])
    p = expit(logit(fit.connectivity) + shift[:, None, None])
    nu = p * (1 - rho["rho1"]) / (p * (1 - rho["rho1"]) + (1 - p) * (1 - rho["rho0"]))
    assert found == pytest.approx(np.einsum("pq,pql,pl->p", tau[i], nu, tau[j]))


@pytest.mark.parametrize("directed", [False, True])
def test_corrected_chances_are_means_over_the_propensities(directed):
    rng = np.random.default_rng(0)
    _, G = sample_of_model("degree-corrected", "node", 60, 20, rng, directed=directed)
    model = model_of(G, "node", "degree-corrected")
    top = solved(model, G.vs["block"], 1e-4)
    (tau, shape, mean, omega, *_), report = corrected(top), model.report(top.stats, top.estimate)
    theta = mean * (rng.gamma(shape, size=(2, 2000, *shape.shape)) / shape)[..., None]
    i, j = np.arange(60), np.roll(np.arange(60), 1)
    rates = theta[0, :, 0][:, i, :, None] * omega * theta[1, :, -1][:, j, None]
    expected = np.einsum("pq,pql,pl->p", tau[i], -np.expm1(-rates).mean(axis=0), tau[j])
    assert report.chances(i, j) == pytest.approx(expected, rel=0.06)
    assert report.chances(i, j).sum() == pytest.approx(expected.sum(), rel=0.005)


@pytest.mark.parametrize("directed", [False, True])
def test_bins_hold_every_missing_pair_once(directed):
    rng = np.random.default_rng(0)
    _, G = sample_of_model("degree-corrected", "node", 40, 10, rng, directed=directed)
    model = model_of(G, "double-standard", "degree-corrected")
    start = started(model, G.vs["block"])
    at, missing = corrected(start), oracle.outcomes(G)[2] / (1 if directed else 2)
    sums = Bins(model.edge_model, start.stats)
    mass = at.tau * at.mean
    assert sums.count.sum(axis=(0, 1)) == pytest.approx(at.tau.T @ missing @ at.tau)
    assert np.sum(sums.count * sums.level, (0, 1)) == pytest.approx(mass[0].T @ missing @ mass[-1])


def test_no_community_is_sparser_inside_than_outside():
    G = planted_model("plain", 90, 20, np.random.default_rng(0))  # whose second block is sparse
    model = model_of(G, "node", "communities")
    omega = started(model, G.vs["block"], 0).estimate.table
    assert omega[0, 0] > 2 * omega[0, 1]
    assert omega[1, 1] == omega[0, 1] == omega[1, 2]


def test_the_rate_between_communities_is_known_from_all_their_edges():
    rng, z = np.random.default_rng(0), []
    rates = 1 + 40 * np.eye(4)
    for _ in range(20):
        G = planted_model("plain", 80, 12, rng, rates=rates)
        low, high = ms.fit_sbm(G, model="communities", init="block").intervals(0.6827)[
            "connectivity"
        ]
        z.append(
            np.log(low * high / (12 / 80 / rates.mean()) ** 2)[0, 1] / np.log(high / low)[0, 1]
        )
    assert 0.4 < np.sqrt(np.mean(np.square(z))) < 1.6


@pytest.mark.parametrize(
    ("reveals", "directed", "degree"),
    [("both", False, 10), ("both", False, 300), ("row", True, 10), ("induced", False, 25)],
)
def test_a_corrected_surveys_errors_are_as_wide_as_they_say(reveals, directed, degree):
    rng, errors, said = np.random.default_rng(0), [], []
    for _ in range(40):
        whole = planted_model("communities", 100, degree, rng, rates=[[1]], directed=directed)
        G = ms.observe(whole, "node", rng, rho=0.3, reveals=reveals)
        fit = ms.fit_sbm(G, design="node", model="degree-corrected", init="block", n_jobs=1)
        counts = [H.ecount() for H in ms.draw_graphs(G, fit, 15, rng)]
        low, high = np.ravel(fit.intervals(0.6827)["connectivity"])
        errors.append([whole.ecount() - np.mean(counts), whole.density() - fit.connectivity.item()])
        # The density is known better than the chance that led to it, by the luck of the draw.
        luck = whole.density() ** 2 * (1 - whole.density()) / whole.ecount()
        said.append([np.std(counts, ddof=1), np.sqrt((high - low) ** 2 / 4 - luck)])
    # It is 1 ± 0.12. Without the variance of the unobserved nodes' level, it is 1.5 or more.
    assert np.linalg.norm(errors, axis=0) / np.linalg.norm(said, axis=0) == pytest.approx(
        1, abs=0.35
    )


def with_returned_ties(share, rng):
    """A directed graph of one block, in which that share of the pairs agree in both directions."""
    A = rng.random((40, 40)) < 0.15
    A = np.where(np.triu(rng.random(A.shape) < share), A.T, A) & ~np.eye(40, dtype=bool)
    return ms.from_adjacency(A, directed=True, library="igraph")


@pytest.mark.parametrize("model", ["plain", "degree-corrected"])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_returned_ties_widen_the_connectivity_and_the_draws(model, share):
    rng, factors = np.random.default_rng(0), []
    for _ in range(10):
        G = ms.observe(with_returned_ties(share, rng), "dyad", rng, rho=0.999)
        report = ms.fit_sbm(G, 1, "dyad", model=model, n_jobs=1)._network
        factors.append(
            40 * 39 / np.array([report.connectivity.trials, report.errors.counts.sum(0)])
        )
    assert np.mean(factors, axis=0).ravel() == pytest.approx(1 + share, abs=0.08)


def test_blocks_of_an_undirected_graph_that_is_given_as_directed_get_a_warning():
    rng = np.random.default_rng(0)
    assert ms.fit_sbm(with_returned_ties(0.4, rng), 2, seed=0).n_blocks == 2
    with pytest.warns(ms.FitWarning, match="Fit the graph as undirected"):
        ms.fit_sbm(with_returned_ties(1, rng), seed=0)


def test_returned_ties_widen_only_the_effects_that_both_directions_share():
    rng = np.random.default_rng(0)
    G, x = with_returned_ties(1, rng), rng.normal(size=(40, 40))
    once, twice = (
        ms.fit_sbm(each, 1, covariates={"x": x + x.T}).intervals()["x"]
        for each in (G.as_undirected(), G)
    )
    assert twice == pytest.approx(once, rel=0.01)
    one_way = np.ptp(ms.fit_sbm(G, 1, covariates={"x": 2**0.5 * x}).intervals()["x"])
    assert one_way == pytest.approx(np.ptp(once) / 2**0.5, rel=0.1)


def test_a_direction_between_two_sides_that_was_never_seen_is_unknown():
    rng, side = np.random.default_rng(0), np.arange(80) // 40
    chances = np.where(np.arange(80)[:, None] % 2 == np.arange(80) % 2, 0.5, 0.05)
    A = (rng.random((80, 80)) < chances) & (side[:, None] < side)
    G = ms.from_adjacency(A, directed=True, library="igraph")
    G.vs["side"], G.vs["observed"] = side.tolist(), (side == 0).tolist()
    with pytest.warns(ms.FitWarning, match="are unknown"):
        fit = ms.fit_sbm(
            G, model="communities", bipartite="side", reveals="row", init=np.arange(80) % 2
        )
    width, (asked, others) = (
        np.ptp(fit.intervals()["connectivity"], axis=0),
        (fit.labels[:2], fit.labels[40:42]),
    )
    assert width[np.ix_(others, asked)] == pytest.approx(1)
    assert width[np.ix_(asked, others)].max() < 0.15
