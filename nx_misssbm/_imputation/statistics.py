"""The statistics of a whole graph: those that have names, and the user's own."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf
from numbers import Real
from typing import Any, NamedTuple

import igraph
import numpy as np
from scipy.sparse import csr_array

from .._base.errors import InputError
from .._base.types import Floats, Graph, Ints
from .._data.context import Column
from .._data.observation import Observation, pair_keys
from .._data.population import resized
from .._io.graphs.flags import is_blank
from .._io.graphs.view import GraphView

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


def _density(H: Whole) -> float:
    return H.edges.shape[1] / H.shape.n_pairs


def _mean_degree(H: Whole) -> float:
    return H.edges.size / H.shape.n_ends / H.n


def _degree_spread(H: Whole) -> float:
    return float(H.degree().std())


def _transitivity(H: Whole) -> float:
    return H.skeleton.transitivity_undirected("zero")


def _clustering(H: Whole) -> float:
    return H.skeleton.transitivity_avglocal_undirected("zero")


def _efficiency(H: Whole) -> float:
    return float(H.nearness.mean())


def _giant_component(H: Whole) -> float:
    return max(H.graph.connected_components("weak").sizes()) / H.n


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
# No function is a lambda, which some of joblib's backends could not send.
STATISTICS = {
    "density": Statistic(_density, range=_SHARE, grows=True),
    "mean_degree": Statistic(_mean_degree, grows=True),
    "reciprocity": Statistic(_reciprocity, range=_SHARE, needs="direction"),
    "transitivity": Statistic(_transitivity, range=_SHARE, needs="triangles"),
    "clustering": Statistic(_clustering, range=_SHARE, needs="triangles"),
    "efficiency": Statistic(_efficiency, range=_SHARE, grows=True, needs="paths"),
    "degree_spread": Statistic(_degree_spread),
    "giant_component": Statistic(_giant_component, range=_SHARE, grows=True),
    "degree": Statistic(Whole.degree, of_nodes=True, grows=True),
    "in_degree": Statistic(partial(Whole.degree, ends=1), True, grows=True, needs="direction"),
    "out_degree": Statistic(partial(Whole.degree, ends=0), True, grows=True, needs="direction"),
    "betweenness": Statistic(_betweenness, of_nodes=True, needs="paths"),
    "closeness": Statistic(_closeness, of_nodes=True, range=_SHARE, needs="paths"),
    "pagerank": Statistic(_pagerank, of_nodes=True, range=_SHARE),
}


def homophily_of(column: Column) -> Statistic:
    return Statistic(partial(_homophily, column.values, column.is_nominal), range=(-1.0, 1.0))


#: Of the names of a statistic's three columns or attributes.
SUFFIXES = "", "_low", "_high"
#: The columns of `Estimates.node_records`, and the attributes of a fit that are numbers.
_RESERVED = "node", "observed", "block", "confidence", "propensity", "icl", "n_blocks"


class Asked(NamedTuple):
    named: dict[str, Statistic]
    own: dict[str, Callable[[Graph], Any]]
    #: All of both, in the order that they were asked for.
    names: list[str]


def read_asked(
    statistics: Any, homophily: Mapping[str, Column], seen: Observation, with_paths: bool
) -> Asked:
    """`with_paths` says whether the statistics of paths are among the default ones."""
    if statistics is None:
        statistics = [
            name
            for name, statistic in STATISTICS.items()
            if not _objection(statistic, seen) and (with_paths or statistic.needs != "paths")
        ]
    if not isinstance(statistics, Mapping):
        is_list = isinstance(statistics, Iterable) and not isinstance(statistics, str)
        statistics = {_text(name): name for name in (statistics if is_list else [statistics])}
    own = {_text(name): function for name, function in statistics.items() if callable(function)}
    named = {_text(k): _named(name, seen) for k, name in statistics.items() if k not in own}
    for attribute, column in homophily.items():
        if (name := f"homophily:{attribute}") not in own:
            named[name] = homophily_of(column)
    if not (named or own):
        raise InputError(f"statistics is empty. Name some of {', '.join(STATISTICS)}.")
    names = list(dict.fromkeys([*statistics, *named]))
    taken = {*_RESERVED, *(name + suffix for name in names for suffix in SUFFIXES[1:])}
    if clashes := [name for name in names if name in taken]:
        raise InputError(
            f"A statistic cannot be called {clashes[0]!r}, as another column or attribute of the "
            "results is. Rename it."
        )
    return Asked(named, own, names)


def _text(name: Any) -> str:
    if not isinstance(name, str) or is_blank(name):
        raise InputError(
            f"A statistic needs a name, and {name!r} is none. List names, or pass "
            "statistics={'name': function}."
        )
    return name


def _named(name: Any, seen: Observation) -> Statistic:
    if not isinstance(name, str) or name not in STATISTICS:
        raise InputError(
            f"Unknown statistic {name!r}. Choose from {', '.join(STATISTICS)}; name an attribute "
            "in homophily; or pass statistics={'name': function}."
        )
    if reason := _objection(STATISTICS[name], seen):
        raise InputError(f"The statistic {name!r} does not apply: {reason}. Leave it out.")
    return STATISTICS[name]


def _objection(statistic: Statistic, seen: Observation) -> str | None:
    if statistic.needs == "direction" and not seen.directed:
        return "the graph is undirected"
    if statistic.needs == "triangles" and seen.side is not None:
        return "a graph with two sides has no triangles"
    return None


def own_value(name: str, function: Callable[[Graph], Any], H: Graph, view: GraphView) -> Floats:
    """A number, or one for each of the `view`'s nodes, which are those of `H` in its order."""
    nodes = view.nodes
    try:
        value = function(H)
    except Exception as error:
        raise InputError(
            f"The statistic {name!r} failed on a completed graph ({error!r}). Make it work on any "
            "graph with these nodes. An imputed edge has only the numbers that all your edges have."
        ) from error
    try:
        numbers = _in_order(value, nodes, view.has_integer_names)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        numbers = None
    if (
        numbers is None
        or numbers.dtype.kind not in "biuf"
        or numbers.shape not in ((), (len(nodes),))
    ):
        raise InputError(
            f"The statistic {name!r} returned {repr(value)[:60]}. Make it return one number, or "
            f"one for each of the {len(nodes):,} nodes: a mapping, or a list in their order."
        )
    return numbers.astype(float)


def _in_order(value: Any, nodes: list[Hashable], has_indices: bool) -> Any:
    if isinstance(value, Real):
        return np.array(float(value))
    if hasattr(value, "keys") or hasattr(value, "_nodes"):  # a mapping, or NetworkX's degrees
        value, places = dict(value), list(range(len(nodes)))
        # igraph gives its users indices, even where the vertices have integer names.
        by_name = value.keys() >= set(nodes) and not (has_indices and list(value) == places)
        if by_name and has_indices and value.keys() == set(places) and list(value) != nodes:
            raise InputError(
                "A statistic returned integer keys, which could be the vertices' names or their "
                "indices. Make it return a list in the order of the vertices."
            )
        keys = nodes if by_name else places
        value = [value[key] for key in keys]
    return np.asarray(value)
