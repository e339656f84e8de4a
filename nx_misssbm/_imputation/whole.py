"""A graph with nothing missing, and its statistics."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .._base.pairs import owners
from .._base.types import Floats, Ints
from .._data.observation import Observation
from .._data.population import resized
from .._kernels.arrays import exact
from .._kernels.measures import (
    DAMPING,
    Adjacency,
    adjacency,
    count_triangles,
    largest_component,
    solve_pagerank,
)
from .._kernels.paths import dependencies, nearness_from


@dataclass(frozen=True, eq=False)
class Whole:
    """Its paths are followed from `sources`, or from every node."""

    shape: Observation
    edges: Ints
    sources: Ints | None
    #: Of PageRank and the eigenvector. A draw needs few digits.
    tolerance: float = 1e-12

    @property
    def n(self) -> int:
        return self.shape.n_nodes

    @cached_property
    def skeleton(self) -> Adjacency:
        """Without direction."""
        return self._lists(0, either_way=True)

    @cached_property
    def leaving(self) -> Adjacency:
        return self._lists(0) if self.shape.directed else self.skeleton

    @cached_property
    def entering(self) -> Adjacency:
        return self._lists(1) if self.shape.directed else self.skeleton

    def _lists(self, end: int, either_way: bool = False) -> Adjacency:
        own, other = (exact(self.edges[k], np.int64) for k in (end, 1 - end))
        return Adjacency(*adjacency(self.n, own, other, either_way))

    def degree(self, ends: Any = slice(None)) -> Ints:
        return np.bincount(self.edges[ends].ravel(), minlength=self.n)

    @cached_property
    def triples(self) -> tuple[Ints, Ints]:
        """At each node, the pairs of its neighbours that are tied, and all of them."""
        closed, degree = np.zeros(self.n, np.int64), np.diff(self.skeleton.indptr)
        count_triangles(self.skeleton, closed)
        return closed, degree * (degree - 1) // 2

    @property
    def starts(self) -> Ints:
        return np.arange(self.n) if self.sources is None else self.sources

    def nearness_in(self, lists: Adjacency) -> Floats:
        """Each node's mean of 1 / distance from the others."""
        return nearness_from(lists, self.starts) * self.n / len(self.starts) / (self.n - 1)

    @cached_property
    def nearness(self) -> Floats:
        return self.nearness_in(self.skeleton)


def density(H: Whole) -> float:
    return H.edges.shape[1] / H.shape.n_pairs


def mean_degree(H: Whole) -> float:
    return H.edges.size / H.shape.n_ends / H.n


def degree_spread(H: Whole, ends: Any = slice(None)) -> float:
    return float(H.degree(ends).std())


def transitivity(H: Whole) -> float:
    closed, every = H.triples
    return closed.sum() / max(every.sum(), 1)


def clustering(H: Whole) -> float:
    closed, every = H.triples
    return np.sum(closed / np.maximum(every, 1)) / H.n


def efficiency(H: Whole) -> float:
    return H.nearness.sum() / H.n


def giant_component(H: Whole) -> float:
    return largest_component(H.skeleton) / H.n


def reciprocity(H: Whole) -> float:
    return 2 - len(H.skeleton.indices) / H.edges.shape[1] if H.edges.size else 0.0


def closeness(H: Whole) -> Floats:
    return H.nearness_in(H.entering) if H.shape.directed else H.nearness


def betweenness(H: Whole) -> Floats:
    scale = H.n / len(H.starts) * H.shape.n_ends / 2
    return scale * dependencies(H.leaving, H.entering, H.starts)


def pagerank(H: Whole) -> Floats:
    """What a node without ties would pass on goes to all alike, and so only changes the scale."""
    rank = np.full(H.n, 1 / (1 - DAMPING))
    solve_pagerank(H.entering, 1 / np.maximum(np.diff(H.leaving.indptr), 1), H.tolerance, rank)
    return rank / rank.sum()


def homophily(values: Floats, nominal: bool, H: Whole) -> float:
    """Newman's assortativity, over the edges whose two ends have a value."""
    ends = _values_at_ends(values, H)
    ends = ends if H.shape.directed else np.hstack([ends, ends[::-1]])
    if not ends.size or (np.ptp(ends) if nominal else np.ptp(ends, axis=1).min()) == 0:
        return np.nan
    if not nominal:
        return float(np.corrcoef(ends[0], ends[1])[0, 1])
    levels, codes = np.unique(ends, return_inverse=True)
    sent, received = (np.bincount(end, minlength=len(levels)) for end in codes.reshape(2, -1))
    by_chance = sent @ (received / ends.shape[1] ** 2)
    return float((np.mean(ends[0] == ends[1]) - by_chance) / (1 - by_chance))


def eigenvector(H: Whole) -> Floats:
    """Without direction, and 1 for the most central node."""
    from scipy.sparse.linalg import eigsh  # slow to import

    indptr, indices = H.skeleton
    if not len(indices):
        return np.zeros(H.n)
    A = csr_array((np.ones(len(indices)), indices, indptr), (H.n, H.n))
    vector = abs(eigsh(A, 1, which="LA", v0=1.0 + np.diff(indptr), tol=H.tolerance)[1][:, 0])
    return (vector / vector.max()).round(10)


def degree_distribution(H: Whole) -> Counter[int]:
    degrees, counts = np.unique(H.degree(), return_counts=True)
    return Counter(dict(zip(degrees.tolist(), (counts / H.n).tolist(), strict=True)))


def mixing(codes: Floats, levels: list[str], H: Whole) -> dict[str, float]:
    """The share between each two categories, of the ties whose two ends have one."""
    ends, L = _values_at_ends(codes, H).astype(int), len(levels)
    ends = ends if H.shape.directed else np.sort(ends, axis=0)
    counts = np.bincount(ends[0] * L + ends[1], minlength=L * L).reshape(L, L)
    cells = (
        product(range(L), repeat=2)
        if H.shape.directed
        else combinations_with_replacement(range(L), 2)
    )
    return {f"{levels[a]}, {levels[b]}": counts[a, b] / (counts.sum() or np.nan) for a, b in cells}


def exposure(values: Floats, H: Whole) -> Floats:
    """The mean over those of a node's neighbours, or of those whom it names, that have a value."""
    indptr, neighbour = H.leaving
    node, theirs = owners(indptr), resized(values, H.n, np.nan)[neighbour]
    node, theirs = node[~np.isnan(theirs)], theirs[~np.isnan(theirs)]
    counts = np.bincount(node, minlength=H.n)
    return np.bincount(node, theirs, H.n) / np.where(counts > 0, counts, np.nan)


def _values_at_ends(values: Floats, H: Whole) -> Floats:
    ends = resized(values, H.n, np.nan)[H.edges]
    return ends[:, ~np.isnan(ends).any(axis=0)]
