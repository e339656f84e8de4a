"""Standard errors match the numerical Hessian of the dense bound."""

from copy import copy

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit, logit
from scipy.stats import binomtest

import nx_misssbm as ms
from nx_misssbm._sampling.degree_bound import Point
from nx_misssbm._sampling.double_standard_likelihood import likelihood_of
from nx_misssbm._statistics.intervals import Rate
from tests import oracle
from tests.inside import corrected, model_of, solved, variational_fit
from tests.simulated import covariates_for, planted, planted_model, sampled

CONNECTIVITY = {False: np.array([[0.6, 0.1], [0.1, 0.3]]), True: np.array([[0.6, 0.1], [0.2, 0.3]])}
SAMPLING = {
    "dyad": {"rho": 0.6},
    "double-standard": {"rho0": 0.6, "rho1": 0.4},
    "block-dyad": {"rho": [[0.8, 0.4], [0.4, 0.6]]},
    "covar-dyad": {"intercept": 1.0, "x": 0.8},
    "node": {"rho": 0.6},
    "block-node": {"rho": [0.4, 0.7]},
    "covar-node": {"intercept": 0.5, "x": 1.0},
}


def variance(measured):
    """That of a coefficient, or of a rate's log odds."""
    if isinstance(measured, Rate):
        return 1 / (measured.trials * measured.value * (1 - measured.value))
    return measured.variance


def free(value, directed):
    """The distinct entries of a parameter."""
    return np.ravel(value) if directed or np.ndim(value) < 2 else value[np.triu_indices(2)]


def whole(entries, shape):
    return np.reshape(entries[[0, 1, 1, 2]] if len(entries) == 3 else entries, shape)


def assert_variances(fit, bound, rel):
    report = fit._network
    parts = [("connectivity", None, report.connectivity)]
    parts += [(g, *item) for g in ("sampling", "effects") for item in getattr(report, g).items()]
    values = [
        free(logit(m.value) if isinstance(m, Rate) else m.value, fit.directed) for *_, m in parts
    ]

    def at(point):
        other = copy(fit)
        other.sampling, other.effects = {}, {}
        pieces = np.split(point, np.cumsum([len(value) for value in values])[:-1])
        for (group, name, measured), piece in zip(parts, pieces, strict=True):
            value = whole(
                expit(piece) if isinstance(measured, Rate) else piece, np.shape(measured.value)
            )
            if name:
                getattr(other, group)[name] = value
            else:
                other.connectivity = value
        return bound(other)

    covariance = oracle.covariance(at, np.concatenate(values))
    found = np.concatenate([free(variance(measured), fit.directed) for *_, measured in parts])
    assert found == pytest.approx(np.diag(covariance), rel=rel)

    # Draws move the log odds of a missing pair in the first block, whose ends differ by 2 in x.
    (counts, shifts, slopes, _, profile), along = report.errors, np.eye(len(covariance))[0]
    shared, first = shifts[:, 0, 0], len(values[0])
    if fit.design == "double-standard":
        along[first : first + 2] = fit.sampling["rho0"], -fit.sampling["rho1"]
    if shift := report.chances.shift:
        along[-1], shared = -2, shared + slopes @ ((-2 - shift.centres) / shift.spreads)
    drawn = np.sum(1 / counts[:, 0, 0]) + shared @ shared
    if profile:  # which is no parabola, so only its middle compares with the curvature
        ends = np.quantile(
            [profile.moved(place)[0, 0] for place in profile.quantiles], [0.159, 0.841]
        )
        drawn, rel = drawn + (np.ptp(ends) / 2) ** 2, 0.25
    assert drawn == pytest.approx(along @ covariance @ along, rel=rel)


@pytest.mark.parametrize(
    ("design", "directed", "effect"),
    [(design, False, 0) for design in SAMPLING]
    + [("block-dyad", True, 0), ("double-standard", True, 0), ("node", True, 0.7)]
    + [("dyad", False, 0.7), ("double-standard", False, 0.7), ("double-standard", True, 0.7)],
)
def test_the_plain_model(design, directed, effect):
    rng = np.random.default_rng(0)
    n = 100 if design == "double-standard" else 50  # at which its profile is about a parabola
    G = sampled(
        planted(n, CONNECTIVITY[directed], rng, effect=effect), design, rng, **SAMPLING[design]
    )
    fit = variational_fit(G, 2, design, init="block", **covariates_for(design, effect))
    assert_variances(fit, lambda other: oracle.bound(G, other), 0.01)


@pytest.mark.parametrize("directed", [False, True])
def test_the_degree_design(directed, monkeypatch):
    """Against the curvature of its own bound, which another test holds to the dense one."""
    monkeypatch.setattr(Point, "loglik", property(lambda point: point.value))
    rng = np.random.default_rng(0)
    G = planted(300, CONNECTIVITY[directed] / 3, rng)
    G = ms.observe(G, "degree", rng, a=-7, b=0.2, reveals="row" if directed else None)
    model = model_of(G, "degree")
    solution = solved(model, G.vs["block"])
    top = model.design._top(model.edge_model, solution.stats, solution.estimate, 1e-11)

    def bound(point):
        at = top.at._replace(table=whole(expit(point[2:]), (2, 2)), psi=point[:2] / [1, 30])
        return Point(top.sums, at).settled().value

    point = np.r_[top.at.psi * [1, 30], free(logit(top.at.table), directed)]
    expected, report = (
        np.diag(oracle.covariance(bound, point)),
        model.report(solution.stats, solution.estimate),
    )
    of_a_and_b = [variance(report.sampling["a"]), 900 * variance(report.sampling["b"])]
    # The errors come from the flatter side of b's profile, and leave out what the sampling tells
    # of the connectivity, so they are a little wide.
    ratios = np.r_[of_a_and_b, free(variance(report.connectivity), directed)] / expected
    assert ((ratios > 0.97) & (ratios < 1.5)).all()


@pytest.mark.parametrize("directed", [False, True])
def test_the_double_standard_where_nodes_differ(directed):
    rng = np.random.default_rng(0)
    G = planted_model("communities", 90, 9, rng, directed=directed, rates=[[6, 1], [1, 3]])
    G = ms.observe(G, "double-standard", rng, rho0=0.5, rho1=0.6)
    model, M = model_of(G, "double-standard", "degree-corrected"), oracle.outcomes(G)
    top = solved(model, G.vs["block"], 1e-6)
    at, seen = corrected(top), M[[1, 0]].sum(axis=(1, 2)) / (1 if directed else 2)

    def bound(point):
        rho, omega = expit(point[:2]), whole(np.exp(point[2:]), (2, 2))
        return oracle.corrected_bound(
            M, directed, at._replace(omega=omega), 1 - rho
        ) + seen @ np.log(rho)

    point = np.r_[logit(list(top.estimate.sampling.values())), free(np.log(at.omega), directed)]
    information = likelihood_of(model.edge_model, top.stats).information(top.estimate)
    found = np.r_[
        np.diag(information.covariance()), free(information.variances(directed), directed)
    ]
    assert found == pytest.approx(np.diag(oracle.covariance(bound, point)), rel=0.15)


@pytest.mark.parametrize("trials", [5, 40])
@pytest.mark.parametrize("p", [0, 0.2, 1])
def test_a_rates_interval_is_wilsons(p, trials):
    wilson = binomtest(round(p * trials), trials).proportion_ci(0.95, "wilson")
    G = nx.star_graph(round(p * trials))
    G.add_nodes_from(range(1 + trials), observed=False)
    G.nodes[0]["observed"] = True  # so that each other node is one trial
    found = ms.fit_sbm(G, 1, "node").intervals()["connectivity"]
    assert np.ravel(found) == pytest.approx(tuple(wilson), abs=1e-6)
