"""The two bounds of star-degree sampling."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit, log_expit, logit, rel_entr
from scipy.stats import binom

import nx_misssbm as ms
from nx_misssbm._base.pairs import owners
from nx_misssbm._sampling.degree_bound import Point
from tests import oracle
from tests.inside import corrected, model_of, solved, variational_fit
from tests.simulated import planted_model, sample, sample_of_model

SHAPES = [{}, {"directed": True}, {"directed": True, "reveals": "row"}]


def dense_bound(G, fit, a, b):
    """The collapsed bound, with each hidden degree's exact distribution for the normal one."""
    tau, pi, (edges, _, missing) = fit.membership, fit.connectivity, oracle.outcomes(G)
    nodes = fit._network.if_missing.nodes
    shifts = np.zeros((len(nodes.odds), *tau.shape))
    shifts[:, owners(nodes.indptr), nodes.block] = np.log(nodes.odds)
    nu = expit(logit(pi) + shifts[0][:, None, :, None] + shifts[-1][:, None, :])
    divergence = missing[:, :, None, None] * (rel_entr(nu, pi) + rel_entr(1 - nu, 1 - pi))
    total = oracle.bound(G, fit)
    total -= np.einsum("iq,ijql,jl->", tau, divergence, tau) / (1 if fit.directed else 2)
    for i, observed in enumerate(G.vs["observed"]):
        for q in range(fit.n_blocks):
            pmf = np.ones(1)
            for p in np.sum(nu[i, :, q] * tau, axis=1)[missing[i] > 0]:
                pmf = np.convolve(pmf, [1 - p, p])
            log_odds = a + b * (edges[i].sum() + np.arange(len(pmf)))
            total += tau[i, q] * pmf @ log_expit(log_odds if observed else -log_odds)
    return total


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_collapsed_bound_is_the_dense_one_and_is_at_its_top(shape):
    G, *_ = sample("degree", 120, np.random.default_rng(0), **shape)
    fit = variational_fit(G, 3, "degree", init="block")
    a, b = fit.sampling["a"], fit.sampling["b"]
    top = dense_bound(G, fit, a, b)
    assert fit.elbo == pytest.approx(top, abs=0.1)  # the normal approximation, over 60 nodes
    for step in (-0.02, 0.02):
        assert dense_bound(G, fit, a + 10 * step, b) < top
        assert dense_bound(G, fit, a, b + step) < top


def at_the_top(edge_model, **shape):
    _, G = sample_of_model(edge_model, "degree", 150, 24, np.random.default_rng(0), **shape)
    model = model_of(G, "degree", edge_model)
    solution = solved(model, G.vs["block"], 1e-2)
    top = model.design._top(model.edge_model, solution.stats, solution.estimate, 1e-11)
    return G, model, solution, top


@pytest.mark.parametrize(
    ("edge_model", "shape"),
    [("plain", shape) for shape in SHAPES] + [("communities", shape) for shape in SHAPES[:2]],
    ids=str,
)
def test_the_e_step_follows_the_numerical_gradient(edge_model, shape):
    G, model, solution, top = at_the_top(edge_model, **shape)
    memberships, kind, hidden = (
        solution.stats.memberships,
        top.sums.bins.kind,
        ~oracle.observed_nodes(G),
    )
    (of_tau, exposure), n = top.gradient(), G.vcount()
    # Memberships or masses are scaled in one block, among the unobserved nodes or the rest.
    slopes = np.array([of_tau[kind], *(-exposure[:, kind])])
    found, expected = [], []
    for channels in np.unique([np.ones(len(slopes)), *np.eye(len(slopes))[1:]], axis=0):
        for nodes, q in product([hidden, ~hidden], range(3)):
            direction = (
                memberships.values.reshape(len(slopes), n, -1)
                * np.outer(channels, nodes)[..., None]
            )
            direction *= np.arange(direction.shape[2]) == q

            def own(t, direction=direction):
                moved = memberships._replace(
                    values=memberships.values + t * direction.reshape(memberships.values.shape)
                )
                stats = model.statistics(moved, solution.estimate.field)
                return Point(model.design._sums(model.edge_model, stats), top.at).settled().own

            found.append(np.sum(slopes * direction[..., :3]))
            expected.append(oracle.gradient(own, 0.0, 1e-4))
    assert found == pytest.approx(np.array(expected), rel=0.05, abs=0.3)


@pytest.mark.parametrize("edge_model", ["plain", "communities"])
def test_the_step_in_a_and_b_is_newtons(edge_model):
    *_, top = at_the_top(edge_model)
    point = Point(top.sums, top.at._replace(psi=1.2 * top.at.psi + 0.1))

    def own(psi):
        return Point(top.sums, top.at._replace(psi=psi)).own

    step = oracle.covariance(own, point.at.psi, 1e-4) @ oracle.gradient(own, point.at.psi)
    assert point._next_psi(hold_b=False) - point.at.psi == pytest.approx(step, rel=1e-3)


def test_a_hidden_degree_varies_with_the_nodes_propensity_too():
    G, model, solution, top = at_the_top("communities")
    chances, missing = (
        model.report(solution.stats, solution.estimate).if_missing,
        oracle.outcomes(G)[2],
    )
    i, j = np.nonzero(missing)
    p, hidden = chances(i, j), ~oracle.observed_nodes(G)
    of_theta = np.bincount(i, p, 150) ** 2 / corrected(solution).shape[0]
    expected = np.sum(p * (1 - p)) + of_theta[hidden].sum()
    assert top.sums.nodes[:, 0] @ top._by_row[:, 1] == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("directed", [False, True])
def test_the_jaakkola_jordan_steps_reach_a_zero_of_the_numerical_gradient(directed):
    G, *_ = sample("degree", 30, np.random.default_rng(0), directed=directed)
    model = model_of(G, "degree", method="mean-field")
    solution = solved(model, ms.fit_sbm(G, 2, "node", seed=0).labels, tolerance=1e-4)
    counts, estimate, tau = solution.stats, solution.estimate, solution.stats.memberships.dense()
    for _ in range(2000):
        estimate = model.maximize(counts, estimate)
    source, target, edges = model.source, model.target, oracle.outcomes(G)[0]
    log_odds = np.sum(tau[source] @ logit(estimate.table) * tau[target], 1)

    def bound(point):
        a, b, nu = point[0], point[1], point[2:]
        hidden = np.zeros(edges.shape)
        hidden[source, target] = nu
        hidden += 0 if directed else hidden.T
        mean = a + b * (edges + hidden).sum(axis=1)
        zeta = np.sqrt(mean**2 + b**2 * (hidden * (1 - hidden)).sum(axis=1))
        of_sampling = log_expit(zeta) + (np.where(G.vs["observed"], mean, -mean) - zeta) / 2
        return of_sampling.sum() + np.sum(nu * (log_odds - logit(nu)) - np.log1p(-nu))

    point = np.r_[estimate.sampling["a"], estimate.sampling["b"], estimate.hidden]
    inside = np.r_[True, True, abs(logit(estimate.hidden)) < 8]
    steps = 1e-7 * np.eye(len(point))[inside]
    gradient = [(bound(point + step) - bound(point - step)) / 2e-7 for step in steps]
    assert len(gradient) > 20
    assert gradient == pytest.approx(np.zeros(len(gradient)), abs=1e-3)


@pytest.mark.filterwarnings("ignore:The chances of")
def test_a_degree_that_decides_who_is_observed_is_not_a_confident_number():
    G = nx.complete_bipartite_graph(3, 30)
    nx.set_node_attributes(G, dict.fromkeys(range(3), True), "observed")
    with pytest.warns(ms.FitWarning, match="b is not identified"):
        fit = ms.fit_sbm(G, 2, "degree", seed=0)
    assert fit.intervals()["b"] == (-np.inf, np.inf)


@pytest.mark.parametrize("b", [-0.3, 0.3])
def test_the_profile_makes_up_most_of_what_the_bound_lacks(b):
    """With one block and whole rows missing, a hidden degree is binomial."""
    rng, degrees = np.random.default_rng(0), np.arange(200)
    whole = planted_model("plain", 200, 30, rng, directed=True, rates=[[1]])
    model = model_of(ms.observe(whole, "degree", rng, a=-28 * b, b=b, reveals="row"), "degree")
    solution = solved(model, np.zeros(200, int))
    top = model.design._top(model.edge_model, solution.stats, solution.estimate, 1e-11)
    point, seen = (
        Point(top.sums, top.at._replace(psi=np.array([-28 * b, b]))).settled(),
        model.observation,
    )
    missed = binom.pmf(degrees, 199, top.at.table.item()) @ expit(b * (28 - degrees))
    exact = seen.n_unobserved * np.log(missed)
    exact += log_expit(b * (seen.degrees[0, ~seen.unobserved] - 28)).sum()
    assert point.loglik - point.value == pytest.approx(exact - point.own, rel=0.35)


@pytest.mark.filterwarnings("ignore:b is not identified")
def test_a_slope_whose_sign_the_nominations_cannot_tell_has_both_in_its_interval():
    """In blocks of equal degree, either sign of b leaves the respondents' degrees too alike."""
    rng, covered, wrong_sign = np.random.default_rng(0), 0, 0
    for _ in range(20):
        whole = planted_model("plain", 300, 30, rng, directed=True, rates=1 + 7 * np.eye(3))
        G = ms.observe(whole, "degree", rng, a=-7, b=0.25, reveals="row")
        fit = ms.fit_sbm(G, design="degree", init="block", n_jobs=1)
        low, high = fit.intervals()["b"]
        covered, wrong_sign = (
            covered + (low < 0.25 < high),
            wrong_sign + (fit.sampling["b"] < -0.1),
        )
    assert wrong_sign >= 3
    assert covered >= 18


def test_where_b_is_held_at_zero_the_draws_allow_for_it():
    rng = np.random.default_rng(0)
    whole, G = sample_of_model("communities", "degree", 150, 20, rng, directed=True, reveals="row")
    with pytest.warns(ms.FitWarning, match="held at 0"):
        fit = ms.fit_sbm(G, 1, "degree", model="degree-corrected")
    counts = [H.ecount() for H in ms.draw_graphs(G, fit, 39, rng)]
    low, high = fit.intervals()["connectivity"]
    assert min(counts) < whole.ecount() < 0.85 * np.mean(counts)
    assert low < whole.density() < high
