"""Degree correction, communities and weights agree with their equations, written out densely."""

from math import log

import numpy as np
import pytest
from scipy.special import entr, softmax, xlogy

import nx_misssbm as ms
from nx_misssbm._data import masks
from nx_misssbm._inference import vem
from tests import oracle
from tests.inside import corrected, model_of, solved, started, variational_fit
from tests.simulated import MODELS, RATES, planted_model, sample_of_model

EDGE_MODELS = MODELS[1:]
SHAPES = [
    ("dyad", False, None),
    ("dyad", True, None),
    ("node", False, None),
    ("node", True, "both"),
    ("node", True, "row"),
]
every_edge_model = pytest.mark.parametrize("edge_model", EDGE_MODELS)
every_shape = pytest.mark.parametrize(("design", "directed", "reveals"), SHAPES)


def survey(edge_model, design, n, degree, directed=False, reveals=None):
    rates = RATES[edge_model] + 3 * directed * np.eye(3, k=1)
    options = {"directed": directed, "reveals": reveals, "rates": rates}
    return sample_of_model(edge_model, design, n, degree, np.random.default_rng(0), **options)[1]


def of_the_sampling(G, design):
    M = oracle.outcomes(G) / (1 if G.is_directed() else 2)
    hidden = ~oracle.observed_nodes(G)
    counts = [M[:2].sum(), M[2].sum()] if design == "dyad" else np.bincount(hidden)
    return xlogy(counts, counts / np.sum(counts)).sum()


@every_edge_model
@every_shape
@pytest.mark.parametrize(("Q", "degree"), [(4, 6), (4, 150), (40, 40)])
def test_no_step_claims_more_than_the_dense_bound(edge_model, design, directed, reveals, Q, degree):
    G = survey(edge_model, design, 80, degree, directed, reveals)
    M, model, own = oracle.outcomes(G), model_of(G, design, edge_model), of_the_sampling(G, design)
    solution = started(model, np.arange(80) % Q)
    for field, step in [("field", 1.0), ("accelerated", 1.0), ("field", 0.5)]:
        stats, estimate = solution.stats, solution.estimate
        solution = vem.iterate(model, stats, estimate, getattr(estimate, field), step)
        assert (
            solution.elbo <= oracle.corrected_bound(M, directed, corrected(solution)) + own + 1e-6
        )

    # The hidden counts lag one M-step behind, so the two meet only where the rates stand still.
    solution = vem.run_vem(model, solution, vem.Stopping(1e-4, 20))
    for _ in range(10):
        stats = model.statistics(solution.stats.memberships, solution.estimate.field)
        estimate = model.maximize(stats, None)
        solution = vem.Solution(
            stats, estimate, [estimate.loglik + stats.log_prior + stats.entropy]
        )
    dense = oracle.corrected_bound(M, directed, corrected(solution)) + own
    assert solution.elbo == pytest.approx(dense, abs=1e-3 if degree < 10 and Q < 32 else 0.1)


def assert_level(bound, at, edge_model, directed, rng, tolerance):
    """`bound` is flat at `at`, along random directions in each of its parts."""
    Q = len(at.omega)
    for name, value in at._asdict().items():
        for _ in range(3):
            direction = rng.normal(size=value.shape)
            if name == "omega":
                direction = direction if directed else (direction + direction.T) / 2
                if edge_model == "communities":
                    direction = np.where(np.eye(Q), direction, direction[0, -1])
            if name == "prior_mean" and edge_model == "communities":
                direction[:] = direction[:, :1]

            def along(t, name=name, value=value, direction=direction):
                moved = value * np.exp(t * direction)
                if name == "tau":
                    moved /= moved.sum(axis=1, keepdims=True)
                return bound(at._replace(**{name: moved}))

            assert abs(oracle.gradient(along, 0.0)) < tolerance, name


@every_edge_model
@every_shape
@pytest.mark.parametrize("n_chunks", [1, 64])
def test_the_steps_end_where_the_dense_bound_is_level(
    edge_model, design, directed, reveals, n_chunks, monkeypatch
):
    if n_chunks > 1:
        monkeypatch.setattr(masks, "_LARGE", 1)
    G = survey(edge_model, design, 90, 8 if directed else 12, directed, reveals)
    model, M = model_of(G, design, edge_model), oracle.outcomes(G)
    at = corrected(solved(model, G.vs["block"]))
    assert len(model.mask.chunks) == n_chunks
    assert entr(at.tau).sum() > 3  # or any field would do
    rng = np.random.default_rng(0)
    assert_level(
        lambda x: oracle.corrected_bound(M, directed, x), at, edge_model, directed, rng, 5e-3
    )


@every_edge_model
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("Q", [5, 40])
def test_an_e_step_gives_each_node_its_best_distribution_given_the_others(
    edge_model, directed, Q, monkeypatch
):
    monkeypatch.setattr(masks, "_LARGE", 1)  # so that all nodes move at once
    G = survey(edge_model, "node", 120, 30, directed)
    model, (edges, non_edges, _) = model_of(G, "node", edge_model), oracle.outcomes(G)
    before = started(model, np.arange(120) % Q)
    tau, shape, mean, omega, a, prior_mean = corrected(before)
    after = vem.iterate(model, before.stats, before.estimate, before.estimate.field, 1.0)

    log_theta = oracle.mean_log_theta(tau, shape, mean)
    rate = np.exp(log_theta[0][:, None] + log_theta[-1] + tau @ np.log(omega) @ tau.T)
    m, seen, field = (
        edges * rate / -np.expm1(-rate),
        edges + non_edges,
        np.log(tau.mean(axis=0) + 1e-300),
    )
    for end, (counts, pairs, table) in enumerate(
        [(m, seen, omega.T), (m.T, seen.T, omega)][: len(a)]
    ):
        s, b = (a[end] + counts.sum(axis=1))[:, None], a[end] / prior_mean[end]
        r = b + pairs @ (tau * mean[-1 - end]) @ table
        field = field + counts @ tau @ np.log(table) + a[end] * np.log(b) - s * np.log(r)
        found = corrected(after)
        assert found.shape[end] == pytest.approx(s[:, 0], rel=1e-6)
        assert (found.tau * found.mean[end]) == pytest.approx(found.tau * s / r, rel=1e-6)
    expected = softmax(field, axis=1)
    if Q > 32:  # a node keeps its likeliest blocks
        assert (
            np.where(found.tau > 0, 0, expected).max(axis=1) <= np.sort(expected)[:, -8] + 0.01
        ).all()
        expected *= found.tau > 0
    assert found.tau == pytest.approx(expected / expected.sum(axis=1, keepdims=True), abs=1e-6)


@every_edge_model
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("degree", [3, 12])
def test_the_bound_is_a_little_below_the_likelihood(edge_model, directed, degree):
    rng = np.random.default_rng(0)
    G = ms.observe(
        planted_model(edge_model, 7, degree, rng, directed=directed), "dyad", rng, rho=0.8
    )
    solution = solved(model_of(G, "dyad", edge_model), np.arange(7) % 2, 1e-4)
    exact = oracle.corrected_log_likelihood(oracle.outcomes(G), directed, corrected(solution), rng)
    gap = exact + of_the_sampling(G, "dyad") - solution.elbo
    assert -0.2 < gap < 3  # the mean over the draws is good to 0.05


@pytest.mark.parametrize(
    ("edge_model", "directed"), [(EDGE_MODELS[0], True), (EDGE_MODELS[1], False)]
)
def test_the_double_standard_loses_little_by_its_bins(edge_model, directed):
    rng = np.random.default_rng(0)
    G = planted_model(edge_model, 150, 8, rng, directed=directed)
    G = ms.observe(G, "double-standard", rng, rho0=0.7, rho1=0.5)
    solution, M = (
        solved(model_of(G, "double-standard", edge_model), G.vs["block"], 1e-5),
        oracle.outcomes(G),
    )
    at, rho = corrected(solution), np.array(list(solution.estimate.sampling.values()))
    seen = M[[1, 0]].sum(axis=(1, 2)) / (1 if directed else 2)

    def bound(at, rho=rho):
        return oracle.corrected_bound(M, directed, at, 1 - rho) + seen @ np.log(rho)

    no_edge = np.exp(-np.einsum("iq,ql,jl->ijql", at.mean[0], at.omega, at.mean[-1]))
    logs = M[2, :, :, None, None] * np.log(1 - rho[1] + (rho[1] - rho[0]) * no_edge)
    expected = np.einsum("ijql,jl->iq", logs, at.tau) + np.einsum("jilq,jl->iq", logs, at.tau)
    field = solution.estimate.field
    found = field.node.table - np.sum(field.rates.exposure * at.mean, axis=0)
    assert found == pytest.approx(expected / (1 if directed else 2), abs=0.3)

    assert solution.elbo == pytest.approx(bound(at), abs=0.01 * seen[1])
    # Each θ is within about a hundredth of its best, and a direction moves hundreds of them.
    assert_level(bound, at, edge_model, directed, rng, 6)
    assert (abs(oracle.gradient(lambda x: bound(at, x), rho)) < 0.03 * seen).all()


@pytest.mark.parametrize("edge_model", MODELS)
@pytest.mark.parametrize("directed", [False, True])
def test_weights_add_a_normal_density_of_their_logarithms(edge_model, directed):
    G = survey(edge_model, "node", 90, 6, directed)
    model, bare = model_of(G, "node", edge_model, weight="weight"), model_of(G, "node", edge_model)
    solution, M = solved(model, G.vs["block"]), oracle.outcomes(G)
    stats, n_edges = solution.stats, M[0].sum() / (1 if directed else 2)
    tau, tied = stats.memberships.dense(), edge_model == "communities"

    added = model.maximize(stats, None).loglik - bare.maximize(stats, None).loglik
    of_the_unit = n_edges * log(100 / (2 * np.pi)) / 2
    assert added + of_the_unit == pytest.approx(oracle.bound_of_weights(G, tau, tied), abs=1e-3)
    n_means = 4 if tied else 9 if directed else 6
    extra = model.penalty(stats.memberships.side) - bare.penalty(stats.memberships.side)
    assert extra == pytest.approx((n_means + 1) * log(n_edges))
    if edge_model != "plain":
        at = corrected(solution)

        def bound(x):
            return oracle.corrected_bound(M, directed, x) + oracle.bound_of_weights(G, x.tau, tied)

        assert entr(tau).sum() > 1
        assert_level(bound, at, edge_model, directed, np.random.default_rng(0), 5e-3)


@every_edge_model
@pytest.mark.parametrize("directed", [False, True])
def test_icl_charges_for_the_rates_and_the_shapes(edge_model, directed):
    G = survey(edge_model, "node", 90, 12, directed)
    fit = variational_fit(G, design="node", model=edge_model, init="block")
    n_rates = 1 if edge_model == "communities" else 9 if directed else 6
    penalty = n_rates * log(90 * 89 / (2 - directed)) + (2 + 1 + 1 + directed) * log(90)
    if edge_model == "communities":
        penalty += 3 * log(ms.describe(G).n_edges / 3)
    assert fit.icl == pytest.approx(penalty - 2 * (fit.elbo - entr(fit.membership).sum()))
