"""Small studies of several classes."""

import networkx as nx
import numpy as np

import nx_misssbm as ms
from tests.imputation.networks import school


def classes(count, n=24):
    return {f"c{k}": school(n + k % 5, seed=k) for k in range(count)}


def surveyed(wholes, rho=0.6):
    return {
        name: ms.observe(G, "node", k, rho=rho, reveals="row")
        for k, (name, G) in enumerate(wholes.items())
    }


def with_outcome(G, rng, of=lambda degree, rng: 3 * degree + rng.normal(0, 2)):
    """The attribute `y` follows from the degree, and `age` has nothing to do with either."""
    nx.set_node_attributes(G, {v: of(degree, rng) for v, degree in G.degree}, "y")
    nx.set_node_attributes(
        G, dict(zip(G, np.round(rng.uniform(10, 60, len(G)), 1), strict=True)), "age"
    )
    return G
