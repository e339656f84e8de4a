"""The statistics that have names. igraph computes those that are more than a count."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from typing import Any, NamedTuple

import igraph
import numpy as np
from scipy.sparse import csr_array

from .._base.types import Floats, Ints
from .._data.context import Column
from .._data.observation import Observation, pair_keys
from .._data.population import resized

_BATCH, _DAMPING = 8, 0.85


@dataclass(frozen=True, eq=False)
class Whole:
    """A graph with nothing missing. Its paths are followed from `sources`, or from every node."""

    shape: Observation
    edges: Ints
    sources: list[int] | None

    @property
    def n(self) -> int:
        return self.shape.n_nodes

    @cached_property
    def graph(self) -> igraph.Graph:
        return igraph.Graph(self.n, self.edges.T, self.shape.directed)

    @cached_property
    def skeleton(self) -> igraph.Graph:
        """Without direction. igraph's own way of ignoring it can count a returned tie twice."""
        if not self.shape.directed:
            return self.graph
        keys = np.unique(pair_keys(self.edges[0], self.edges[1], self.n, directed=False))
        return igraph.Graph(self.n, np.column_stack(np.divmod(keys, self.n)))

    def degree(self, ends: Any = slice(None)) -> Ints:
        return np.bincount(self.edges[ends].ravel(), minlength=self.n)

    @cached_property
    def nearness(self) -> Floats:
        """For each of the `sources`, the mean of 1 / distance to the others, in any direction."""
        return np.array(self.skeleton.harmonic_centrality(self.sources))


def _reciprocity(H: Whole) -> float:
    return 2 - 2 * H.skeleton.ecount() / H.edges.shape[1] if H.edges.size else 0.0


def _closeness(H: Whole) -> Floats:
    if H.sources is None:
        directed = H.shape.directed
        return np.array(H.graph.harmonic_centrality(mode="out")) if directed else H.nearness
    total = np.zeros(H.n)
    for start in range(0, len(H.sources), _BATCH):
        distances = np.array(H.graph.distances(H.sources[start : start + _BATCH], mode="in"), float)
        total += np.sum(1 / np.where(distances > 0, distances, inf), axis=0)
    return total * H.n / len(H.sources) / (H.n - 1)


def _betweenness(H: Whole) -> Floats:
    scale = 1 if H.sources is None else H.n / len(H.sources)
    return scale * np.array(H.graph.betweenness(sources=H.sources))


def _pagerank(H: Whole) -> Floats:
    """By power iteration. igraph's starts threads of its own, which change its last digits."""
    source, target = H.edges if H.shape.directed else np.hstack([H.edges, H.edges[::-1]])
    shares = _DAMPING / np.bincount(source)[source]
    step, rank = csr_array((shares, (target, source)), shape=(H.n, H.n)), np.full(H.n, 1 / H.n)
    while True:
        before, rank = rank, step @ rank
        rank += (1 - rank.sum()) / H.n
        if abs(rank - before).sum() < 1e-11:
            return rank


def _homophily(values: Floats, nominal: bool, H: Whole) -> float:
    """Newman's assortativity, over the edges whose two ends have a value."""
    ends = resized(values, H.n, np.nan)[H.edges]
    ends = ends[:, ~np.isnan(ends).any(axis=0)]
    ends = ends if H.shape.directed else np.hstack([ends, ends[::-1]])
    if not ends.size or (np.ptp(ends) if nominal else np.ptp(ends, axis=1).min()) == 0:
        return np.nan
    if not nominal:
        return float(np.corrcoef(ends[0], ends[1])[0, 1])
    levels, codes = np.unique(ends, return_inverse=True)
    sent, received = (np.bincount(end, minlength=len(levels)) for end in codes.reshape(2, -1))
    by_chance = sent @ (received / ends.shape[1] ** 2)
    return float((np.mean(ends[0] == ends[1]) - by_chance) / (1 - by_chance))


class Statistic(NamedTuple):
    function: Callable[[Whole], Any]
    of_nodes: bool = False
    range: tuple[float, float] = 0.0, inf
    #: Whether a further edge can only raise it.
    grows: bool = False
    #: What it needs: "direction", "triangles" or "paths".
    needs: str = ""


_SHARE = 0.0, 1.0
STATISTICS = {
    "density": Statistic(lambda H: H.edges.shape[1] / H.shape.n_pairs, range=_SHARE, grows=True),
    "mean_degree": Statistic(lambda H: H.edges.size / H.shape.n_ends / H.n, grows=True),
    "reciprocity": Statistic(_reciprocity, range=_SHARE, needs="direction"),
    "transitivity": Statistic(
        lambda H: H.skeleton.transitivity_undirected("zero"), range=_SHARE, needs="triangles"
    ),
    "clustering": Statistic(
        lambda H: H.skeleton.transitivity_avglocal_undirected("zero"),
        range=_SHARE,
        needs="triangles",
    ),
    "efficiency": Statistic(lambda H: H.nearness.mean(), range=_SHARE, grows=True, needs="paths"),
    "degree_spread": Statistic(lambda H: (H.degree(0) if H.shape.directed else H.degree()).std()),
    "giant_component": Statistic(
        lambda H: max(H.graph.connected_components("weak").sizes()) / H.n, range=_SHARE, grows=True
    ),
    "degree": Statistic(Whole.degree, of_nodes=True),
    "in_degree": Statistic(lambda H: H.degree(1), of_nodes=True, needs="direction"),
    "out_degree": Statistic(lambda H: H.degree(0), of_nodes=True, needs="direction"),
    "betweenness": Statistic(_betweenness, of_nodes=True, needs="paths"),
    "closeness": Statistic(_closeness, of_nodes=True, needs="paths"),
    "pagerank": Statistic(_pagerank, of_nodes=True),
}


def homophily_of(column: Column) -> Statistic:
    return Statistic(partial(_homophily, column.values, column.is_nominal), range=(-1.0, 1.0))
