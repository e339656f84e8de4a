"""The model's equations in dense NumPy, for the sparse code to match."""

from itertools import product

import numpy as np
from scipy.special import entr, expit, logit, logsumexp, xlogy


def outcomes(G):
    """For an igraph graph, n×n indicators of edges, non-edges and missing pairs."""
    n = G.vcount()
    hidden = ~observed_nodes(G)
    row_only = "reveals" in G.attributes() and G["reveals"] == "row"
    outcome = np.where(hidden[:, None] & (hidden | row_only), 2, 1)
    for edge in G.es:
        flags = edge.attributes()
        code = 2 if not flags.get("observed", True) else 0 if flags.get("present", True) else 1
        outcome[edge.tuple] = code
        if not G.is_directed():
            outcome[edge.tuple[::-1]] = code
    return np.array([(outcome == code) & ~np.eye(n, dtype=bool) for code in range(3)], float)


def observed_nodes(G):
    return np.array([vertex.attributes().get("observed", True) for vertex in G.vs])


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
