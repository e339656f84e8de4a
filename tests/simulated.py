"""Planted graphs, and samples of them under every design."""

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import expit, logit

import nx_misssbm as ms

MODELS = ["plain", "degree-corrected", "communities"]
PAPER_DESIGNS = ["dyad", "node", "snowball", "double-standard", "block-node", "degree"]
DESIGNS = [*PAPER_DESIGNS, "block-dyad", "covar-node", "covar-dyad"]
NODE_CENTRED = ["node", "snowball", "block-node", "degree", "covar-node"]

ASSORTATIVE = np.array([[0.45, 0.05, 0.1], [0.05, 0.35, 0.05], [0.1, 0.05, 0.3]])
CYCLIC = np.array([[0.15, 0.4, 0.03], [0.03, 0.1, 0.35], [0.3, 0.03, 0.2]])
#: The relative rates of each model. Only the last has one rate between all its blocks.
RATES = {
    "plain": np.array([[10, 1, 1], [1, 1, 9], [1, 9, 3]]),
    "degree-corrected": np.array([[10, 1, 1], [1, 1, 9], [1, 9, 3]]),
    "communities": np.array([[12, 1, 1], [1, 10, 1], [1, 1, 11]]),
}


def planted(n, connectivity, rng, *, effect=0.0, library="igraph"):
    """A graph whose nodes hold their ``block`` and a covariate ``x``.

    It is directed if `connectivity` is not symmetric.
    """
    directed = not np.array_equal(connectivity, connectivity.T)
    blocks, x = rng.permutation(n) % len(connectivity), rng.normal(size=n)
    log_odds = logit(connectivity)[np.ix_(blocks, blocks)] - effect * abs(x[:, None] - x)
    return _graph(expit(log_odds), blocks, x, directed, rng, library)


def planted_model(model, n, degree, rng, *, directed=False, rates=None, library="igraph"):
    """As `planted`, but unless `model` is plain the nodes have Gamma(2) propensities, ``theta``.

    The edges have a ``weight``, whose logarithm is one higher inside the blocks than between them.
    """
    rates = RATES[model] if rates is None else np.asarray(rates)
    blocks, x = rng.permutation(n) % len(rates), rng.normal(size=n)
    theta = np.ones((2, n)) if model == "plain" else rng.gamma(2, 1 / 2, (1 + directed, n))
    rates = np.outer(theta[0], theta[-1]) * rates[np.ix_(blocks, blocks)] / rates.mean()
    G = _graph(-np.expm1(-rates * degree / n), blocks, x, directed, rng, library)
    ends = G.get_edgelist() if library == "igraph" else list(G.edges)
    inside = np.equal(*blocks[np.transpose(ends)])
    weights = rng.lognormal(inside, 0.5).tolist()
    if library == "igraph":
        G.vs["theta"], G.es["weight"] = theta.mean(axis=0).tolist(), weights
    else:
        nx.set_node_attributes(G, dict(enumerate(theta.mean(axis=0).tolist())), "theta")
        nx.set_edge_attributes(G, dict(zip(ends, weights, strict=True)), "weight")
    return G


def _graph(chances, blocks, x, directed, rng, library):
    n = len(blocks)
    A = (rng.random((n, n)) < chances) & ~np.eye(n, dtype=bool)
    if not directed:
        A = np.triu(A) | np.triu(A).T
    G = ms.from_adjacency(A, directed=directed, library=library)
    nodes = G.vs if library == "igraph" else G.nodes
    for i in range(n):
        nodes[i]["block"], nodes[i]["x"] = int(blocks[i]), float(x[i])
    return G


def sampling_of(design, degree):
    """Parameters under which `design` observes about half of a planted graph with three blocks."""
    return {
        "dyad": {"rho": 0.5},
        "node": {"rho": 0.5},
        "snowball": {"rho": 0.7 / degree},
        "double-standard": {"rho0": 0.4, "rho1": 0.75},
        "block-node": {"rho": np.array([0.3, 0.5, 0.7])},
        "degree": {"a": -(degree**0.5), "b": degree**-0.5},
        "block-dyad": {"rho": np.array([[0.8, 0.3, 0.5], [0.3, 0.6, 0.4], [0.5, 0.4, 0.5]])},
        "covar-node": {"intercept": 0.2, "x": 1.0},
        "covar-dyad": {"intercept": 1.0, "x": 0.8},
    }[design]


def sample(design, n, rng, *, directed=False, effect=0.0, library="igraph", **options):
    """A sampled planted graph, its connectivity and its sampling parameters."""
    connectivity = CYCLIC if directed else ASSORTATIVE
    G = planted(n, connectivity, rng, effect=effect, library=library)
    sampling = sampling_of(design, n * connectivity.mean())
    return sampled(G, design, rng, **options | sampling), connectivity, sampling


def sample_of_model(model, design, n, degree, rng, *, reveals=None, **options):
    """A graph from `planted_model`, and a sample of about half of it."""
    G, sampling = planted_model(model, n, degree, rng, **options), sampling_of(design, degree)
    if design == "degree" and model != "plain":  # whose degrees spread more widely
        sampling = {"a": -1.5, "b": 1.5 / degree}
    return G, sampled(G, design, rng, reveals=reveals, **sampling)


def sampled(G, design, rng, **options):
    options |= {"blocks": "block"} if "block" in design else {}
    seen = ms.observe(G, design, rng, **options)
    while design == "snowball" and not 0.3 < np.mean(_flags(seen)) < 1:  # it can fizzle out
        seen = ms.observe(G, design, rng, **options)
    return seen


def _flags(G):
    return G.vs["observed"] if hasattr(G, "vs") else list(dict(G.nodes("observed")).values())


def covariates_for(design, effect=0.0):
    """The arguments of `fit_sbm` that put ``x`` where the sample has it."""
    if effect:
        return {"covariates": ["x"]}
    return {"covariates": ["x"], "covariates_in": "sampling"} if "covar" in design else {}


def in_planted_order(value, fit, blocks):
    """A parameter whose axes are blocks, renumbered as the planted ones that they overlap most."""
    overlap = np.eye(fit.n_blocks)[blocks].T @ fit.membership
    order = linear_sum_assignment(overlap, maximize=True)[1]
    return np.asarray(value)[np.ix_(*[order] * np.ndim(value))]


def with_skipped_answers(G, share, rng):
    """An undirected igraph survey, in which that share of the pairs that were asked is missing."""
    G, observed = G.copy(), np.array(G.vs["observed"])
    asked = np.argwhere(np.triu(observed[:, None] | observed, 1))
    skipped = asked[rng.random(len(asked)) < share].tolist()
    G.delete_edges([edge for edge in G.get_eids(skipped, error=False) if edge >= 0])
    G.es["observed"] = G.es["present"] = True
    G.add_edges(skipped, {"observed": False, "present": False})
    return G
