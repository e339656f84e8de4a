"""Scores of a partition, of predicted links and of estimates, against the whole network."""

from functools import partial

import igraph as ig
import numpy as np
from scipy import sparse, stats

from tests.benchmarks.networks import edges_of

#: The pairs that are drawn to stand for all the hidden non-edges.
N_PAIRS = 100_000

CENTRALITIES = {
    "betweenness": ig.Graph.betweenness,
    "closeness": partial(ig.Graph.harmonic_centrality, mode="out"),
    "pagerank": ig.Graph.pagerank,
}


def adjusted_mutual_information(first, second):
    """Mutual information above that of shuffled labels, as a share of the mean entropy's."""
    codes = tuple(np.unique(labels, return_inverse=True)[1] for labels in (first, second))
    n, counts = len(first), sparse.coo_array((np.ones(len(first)), codes)).toarray()
    if np.count_nonzero(counts) == counts.shape[0] == counts.shape[1]:  # the same partition
        return 1.0
    rows, columns = map(np.bincount, codes)
    entropies = stats.entropy(rows) + stats.entropy(columns)
    by_chance = 0.0
    for a in rows:  # after a shuffle, the overlap of two groups is hypergeometric
        k = np.arange(1, a + 1)[:, None]
        chance = np.exp(stats.hypergeom.logpmf(k, n, a, columns))
        by_chance += np.sum(chance * k / n * np.log(n * k / (a * columns)))
    return (entropies - stats.entropy(counts.ravel()) - by_chance) / (entropies / 2 - by_chance)


def agreement(groups, sample, labels):
    """The AMI over the nodes that have an observed edge and a known group."""
    judged = [i for i in np.unique(edges_of(sample)) if groups[i] is not None]
    return adjusted_mutual_information([groups[i] for i in judged], np.asarray(labels)[judged])


def auc(is_edge, ratings):
    """The chance that an edge is rated above a non-edge, where a tie counts half."""
    k, ranks = is_edge.sum(), stats.rankdata(ratings)
    return (ranks[is_edge].mean() - (k + 1) / 2) / (len(ranks) - k)


def average_precision(is_edge, ratings, weights=1.0):
    """The mean, over the edges, of the share of edges among the pairs rated at least as high."""
    level = np.unique(-np.asarray(ratings, float), return_inverse=True)[1]
    edges, pairs = (np.bincount(level, weights * x) for x in (is_edge, np.ones(len(level))))
    return np.average(edges.cumsum() / pairs.cumsum(), weights=edges)


def _adjacency(g):
    return sparse.csr_array(g.get_adjacency_sparse())


def are_edges(g, pairs):
    return np.array(g.get_eids(pairs.tolist(), error=False), int) >= 0


def resource_allocation(g, pairs):
    """For each pair, the sum of 1 / degree over its common neighbours."""
    A, (u, v) = _adjacency(g), pairs.T
    return (A[u] * A[v]) @ (1 / np.maximum(g.degree(), 1))


def _non_edges(g, nodes, n_tries, rng):
    u, v = (pairs := rng.choice(nodes, (n_tries, 2))).T
    return pairs[(u != v) & ~are_edges(g, pairs)]


def prediction(whole, sample, rate):
    """How well `rate`, from an array of pairs to their chances, finds a survey's hidden edges.

    The ``gain`` is the share of the best constant's log loss that is saved, and the ``count`` is
    the expected number of hidden edges over the true one.
    """
    is_silent, edges = ~np.array(sample.vs["observed"]), edges_of(whole)
    hidden, n_missing = edges[is_silent[edges].all(axis=1)], is_silent.sum() ** 2 - is_silent.sum()
    drawn = _non_edges(whole, np.flatnonzero(is_silent), N_PAIRS, np.random.default_rng(0))
    p, density = np.asarray(rate(np.vstack([hidden, drawn])), float), 2 * len(hidden) / n_missing
    sizes = len(hidden), len(drawn)
    is_edge = np.repeat([True, False], sizes)
    shares = np.repeat(np.divide([density, 1 - density], sizes), sizes)  # of all missing pairs
    loss = -shares @ np.log(np.maximum(np.where(is_edge, p, 1 - p), 1e-9).clip(max=1))
    return {
        "auc": auc(is_edge, p),
        "precision": average_precision(is_edge, p, shares),
        "gain": 1 - loss / stats.bernoulli.entropy(density),
        "count": shares @ p / density,
    }


def lost_edges(whole, seed, learn):
    """The AUC of a tenth of the edges, lost without a mark, against as many non-edges.

    `learn` takes the graph that is left, and returns a function from pairs to their ratings.
    """
    rng, n, k = np.random.default_rng(seed), whole.vcount(), whole.ecount() // 10
    shuffled = rng.permutation(edges_of(whole))
    pairs = np.vstack([shuffled[:k], _non_edges(whole, n, 2 * k, rng)[:k]])
    return auc(np.arange(len(pairs)) < k, learn(ig.Graph(n, shuffled[k:].tolist()))(pairs))


def homophily_attributes(g):
    """The attribute that homophily is judged on, in a list that is empty if there is none."""
    return [name for name in g.vertex_attributes() if name not in ("name", "observed")][:1]


def statistics(g):
    """Those statistics of `estimate` that the graph has, computed by igraph."""
    found = {"density": g.density()}
    if g.is_directed():
        found["reciprocity"] = g.reciprocity()
    found["transitivity"] = g.transitivity_undirected()
    found["clustering"] = g.transitivity_avglocal_undirected(mode="zero")
    found["efficiency"] = np.mean(g.harmonic_centrality())
    found["degree_spread"] = np.std(g.degree())
    for attribute in homophily_attributes(g):
        known = g.vs.select(**{f"{attribute}_ne": None})
        kinds = np.unique(known[attribute], return_inverse=True)[1]
        found["homophily"] = known.subgraph().assortativity_nominal(kinds.tolist())
    return found


def estimation(name, truth, value, low, high):
    """An estimate's error, whether its interval holds the truth, and the interval's width.

    They are shares of the truth, except for homophily, whose truth may be near 0.
    """
    error, width = np.divide([abs(value - truth), high - low], 1 if name == "homophily" else truth)
    return error, float(low <= truth <= high), width


def ranking(whole, values):
    """Spearman's correlation of estimated centralities with the true ones, as a mean over them."""
    return np.mean([stats.spearmanr(values[k], of(whole))[0] for k, of in CENTRALITIES.items()])
