"""The model's equations in dense NumPy, for the sparse code to match."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import digamma, entr, expit, gammaln, logit, logsumexp, xlogy
from scipy.stats import norm


def outcomes(G):
    """For an igraph graph, n×n indicators of edges, non-edges and missing pairs."""
    n = G.vcount()
    hidden = ~observed_nodes(G)
    row_only = "reveals" in G.attributes() and G["reveals"] == "row"
    outcome = np.where(hidden[:, None] & (hidden | row_only), 2, 1)
    i, j = np.reshape(G.get_edgelist(), (-1, 2)).astype(int).T
    outcome[i, j] = np.where(_flags(G.es, "observed"), ~_flags(G.es, "present"), 2)
    if not G.is_directed():
        outcome[j, i] = outcome[i, j]
    return np.array([(outcome == code) & ~np.eye(n, dtype=bool) for code in range(3)], float)


def observed_nodes(G):
    return _flags(G.vs, "observed")


def _flags(items, name):
    return np.array(items[name] if name in items.attributes() else [True] * len(items), bool)


def log_chances(G, fit):
    """log P[i, j, q, l] of the outcome that each pair had, and λ[i, q]."""
    n, Q, psi = G.vcount(), fit.n_blocks, fit.sampling
    x = np.array(G.vs["x"])
    closeness = -abs(x[:, None] - x)[:, :, None, None]
    pi = expit(logit(fit.connectivity) + fit.effects.get("x", 0) * closeness)

    rho0 = rho1 = node_rho = None
    if fit.design in ("dyad", "block-dyad"):
        rho0 = rho1 = psi["rho"]
    elif fit.design == "double-standard":
        rho0, rho1 = psi["rho0"], psi["rho1"]
    elif fit.design == "covar-dyad":
        rho0 = rho1 = expit(psi["intercept"] + psi["x"] * closeness)
    elif fit.design == "covar-node":
        node_rho = expit(psi["intercept"] + psi["x"] * x)[:, None]
    elif fit.design != "degree":
        node_rho = psi["rho"]

    if rho0 is None:
        chances = pi, 1 - pi, 1
    else:
        chances = rho1 * pi, rho0 * (1 - pi), (1 - rho1) * pi + (1 - rho0) * (1 - pi)
    of_pairs = sum(xlogy(M[:, :, None, None], P) for M, P in zip(outcomes(G), chances, strict=True))
    of_nodes = np.zeros((n, Q))
    if node_rho is not None:
        of_nodes += np.log(np.where(observed_nodes(G)[:, None], node_rho, 1 - node_rho))
    return of_pairs / (1 if fit.directed else 2), of_nodes


def bound(G, fit):
    """The collapsed bound J. Under `degree` it lacks the terms of the sampling."""
    tau, (of_pairs, of_nodes) = fit.membership, log_chances(G, fit)
    of_blocks = np.sum(xlogy(tau, fit.proportions) + entr(tau))
    return np.einsum("iq,ijql,jl->", tau, of_pairs, tau) + np.sum(tau * of_nodes) + of_blocks


def next_memberships(G, fit):
    """The fixed-point map of the E-step."""
    tau, (of_pairs, of_nodes) = fit.membership, log_chances(G, fit)
    field = np.einsum("ijql,jl->iq", of_pairs, tau) + np.einsum("jilq,jl->iq", of_pairs, tau)
    field += of_nodes + np.log(fit.proportions)
    return np.exp(field - logsumexp(field, axis=1, keepdims=True))


def exact_log_likelihood(G, fit):
    """By summing over every partition and, under `degree`, every value of the missing pairs."""
    n, (of_pairs, of_nodes) = G.vcount(), log_chances(G, fit)
    nodes, terms = np.arange(n), []
    for z in map(np.array, product(range(fit.n_blocks), repeat=n)):
        term = of_pairs[nodes[:, None], nodes, z[:, None], z].sum() + of_nodes[nodes, z].sum()
        if fit.design == "degree":
            term += _log_chance_of_the_survey(G, fit, z)
        terms.append(term + xlogy(1, fit.proportions[z]).sum())
    return logsumexp(terms)


def _log_chance_of_the_survey(G, fit, z):
    edges, _, missing = outcomes(G)
    i, j = np.nonzero(missing if fit.directed else np.triu(missing))
    values = np.array(list(product((0, 1), repeat=len(i))))
    pi, each = fit.connectivity[z[i], z[j]], np.eye(len(z))
    degrees = edges.sum(axis=1) + values @ (each[i] + (0 if fit.directed else each[j]))
    rho = expit(fit.sampling["a"] + fit.sampling["b"] * degrees)
    of_survey = xlogy(1, np.where(observed_nodes(G), rho, 1 - rho)).sum(axis=1)
    return logsumexp(of_survey + np.log(np.where(values, pi, 1 - pi)).sum(axis=1))


class Corrected(NamedTuple):
    """A degree-corrected model and the variational law of its nodes. Ends are the first axis."""

    tau: np.ndarray
    shape: np.ndarray  # of θ given the block, ends × n
    mean: np.ndarray  # of θ given the block, ends × n × Q
    omega: np.ndarray
    a: np.ndarray
    prior_mean: np.ndarray  # ends × Q


def mean_log_theta(tau, shape, mean):
    return digamma(shape) - np.log(shape) + np.sum(tau * np.log(mean), axis=2)


def corrected_bound(M, directed, at, hidden=(1, 1)):
    """J without the sampling's own terms, where `M` is from `outcomes`.

    A non-edge and an edge go missing with chances in proportion to `hidden`.
    """
    (edges, non_edges, missing), (tau, shape, mean, omega, a, prior_mean) = M, at
    s, a = shape[:, :, None], a[:, None, None]
    rate, b = s / mean, a / prior_mean[:, None]
    log_theta, mass = mean_log_theta(tau, shape, mean), tau * mean
    geometric = np.exp(log_theta[0][:, None] + log_theta[-1] + tau @ np.log(omega) @ tau.T)
    of_pairs = np.sum(edges * (geometric + np.log(-np.expm1(-geometric))))
    of_pairs -= np.sum((edges + non_edges) * (mass[0] @ omega @ mass[-1].T))
    if hidden[0] != 1:
        no_edge = np.exp(-np.einsum("iq,ql,jl->ijql", mean[0], omega, mean[-1]))
        logs = np.log(hidden[0] * no_edge + hidden[1] * (1 - no_edge))
        of_pairs += np.einsum("ij,iq,ijql,jl->", missing, tau, logs, tau)
    divergence = (s - a) * digamma(s) - gammaln(s) + gammaln(a) + a * np.log(rate / b)
    divergence += s * (b / rate - 1)
    of_blocks = np.sum(xlogy(tau, tau.mean(axis=0)) + entr(tau))
    return of_pairs / (1 if directed else 2) - np.sum(tau * divergence) + of_blocks


def corrected_log_likelihood(M, directed, at, rng, n_draws=40_000):
    """That of the observed pairs, as a mean over blocks and propensities drawn from the prior."""
    (n, Q), a = at.tau.shape, at.a[:, None, None]
    z = rng.choice(Q, (n_draws, n), p=at.tau.mean(axis=0))
    theta = rng.gamma(a, at.prior_mean[:, z] / a)
    i, j = np.nonzero(M[0] + M[1] if directed else np.triu(M[0] + M[1]))
    rates = theta[0][:, i] * theta[-1][:, j] * at.omega[z[:, i], z[:, j]]
    logs = np.where(M[0, i, j], np.log(1e-300 - np.expm1(-rates)), -rates)
    return logsumexp(logs.sum(axis=1)) - np.log(n_draws)


def bound_of_weights(G, tau, tied=False):
    """The weights' part of J at its best, for logarithms that are scaled to a variance of 1."""
    i, j = np.nonzero(outcomes(G)[0])
    logs = np.log(G.es[G.get_eids(np.c_[i, j].tolist())]["weight"])
    y = ((logs - logs.mean()) / logs.std())[:, None, None]
    share = tau[i][:, :, None] * tau[j][:, None] / (1 if G.is_directed() else 2)
    means = np.sum(share * y, axis=0) / (share.sum(axis=0) + 1e-300)
    if tied:
        between = ~np.eye(tau.shape[1], dtype=bool)
        means[between] = np.sum((share * y)[:, between]) / share[:, between].sum()
    variance = np.sum(share * (y - means) ** 2) / share.sum()
    return np.sum(share * norm.logpdf(y, means, variance**0.5))


def gradient(function, point, step=1e-5):
    """By central differences, in the shape of `point`."""
    steps = step * np.eye(np.size(point)).reshape(-1, *np.shape(point))
    slopes = [(function(point + h) - function(point - h)) / (2 * step) for h in steps]
    return np.reshape(slopes, np.shape(point) + np.shape(slopes[0]))


def covariance(log_likelihood, top, step=1e-3):
    """The inverse of minus the numerical Hessian."""
    steps, middle = step * np.eye(len(top)), log_likelihood(top)
    bends = np.zeros((len(top), len(top)))
    for i, j in zip(*np.triu_indices(len(top)), strict=True):
        h = steps[i] + steps[j]
        bends[i, j] = bends[j, i] = 2 * middle - log_likelihood(top + h) - log_likelihood(top - h)
    own = np.diag(bends) / 4
    return np.linalg.inv((bends - own - own[:, None]) / (2 * step**2))
