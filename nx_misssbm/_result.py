"""The result of a fit."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtri

from . import _summary
from ._base.arguments import whole_number
from ._base.errors import InputError
from ._base.limits import BYTES_AN_EDGE, require_memory
from ._base.types import Bools, Floats, Graph, Ints
from ._chances import Chances
from ._graphs import view_of
from ._graphs.view import GraphView
from ._missing.ranking import most_probable
from ._model import Intervals, Model, Parameter
from ._observation import MISSING, Observation
from ._search.attempts import Optimum
from ._vem import Solution


@dataclass(frozen=True, eq=False)
class Candidate:
    """The best partition found under one design with one number of blocks.

    Attributes
    ----------
    design, n_blocks, icl, icl_mar, elbo, nodes, labels
        As in `Fit`. Only the winner is climbed to full precision.
    """

    design: str
    n_blocks: int
    icl: float
    icl_mar: float
    elbo: float
    nodes: list[Hashable] = field(repr=False)
    _labels: Ints = field(repr=False)

    @property
    def labels(self) -> Ints:
        return _by_falling_size(self._labels, self.n_blocks).argsort()[self._labels]


class Fit:
    """A fitted block model, as `fit_sbm` returns it.

    Attributes
    ----------
    design, method : str
        The sampling design that won, and the method that fitted it.
    directed : bool
        Whether the graph is directed.
    n_blocks : int
        The number of blocks, Q.
    nodes : list
        The nodes in the graph's order. An igraph vertex is its ``_nx_name`` or its ``name``,
        or else its index.
    labels : ndarray of int
        Each node's most probable block. Blocks are numbered by falling size.
    membership : ndarray, n×Q
        Each node's probability of being in each block.
    proportions : ndarray, Q
        The share of the nodes in each block.
    connectivity : ndarray, Q×Q
        The probability of an edge from one block to another, where any covariates are zero.
    sampling : dict
        The design's own parameters.
    effects : dict
        Each covariate's coefficient in the log odds of an edge.
    icl : float
        The criterion that chose the design and the number of blocks. Lower is better.
    icl_mar : float
        The paper's criterion for data missing at random. It ignores the sampling and covariates,
        so it compares numbers of blocks but not designs.
    elbo : float
        The lower bound on the log-likelihood.
    elbo_trace : ndarray
        The bound at each iteration of the winning start.
    converged : bool
        Whether the bound had stopped rising.
    candidates : list of Candidate
        The best partition for each design and number of blocks that was tried.
    """

    def __init__(
        self,
        nodes: list[Hashable],
        observation: Observation,
        method: str,
        model: Model,
        solution: Solution,
        found: list[tuple[Model, Optimum]],
    ) -> None:
        counts, estimate = solution.tally, solution.estimate
        self._observation, self._model, self._solution = observation, model, solution
        # The model keeps its own numbering of the blocks, and all that is shown is reordered.
        labels = counts.tau.argmax(axis=1)
        self._order = _by_falling_size(labels, counts.n_blocks)

        self.design, self.method, self.directed = model.name, method, observation.directed
        self.n_blocks = counts.n_blocks
        self.nodes = nodes
        self.labels = self._order.argsort()[labels]
        self.membership = counts.tau.take(self._order, axis=1)
        self.proportions = counts.sizes.sum(axis=0)[self._order] / len(nodes)
        self.connectivity = estimate.connectivity[np.ix_(self._order, self._order)]
        self.sampling = {name: self._reordered(value) for name, value in estimate.sampling.items()}
        self.effects = model.effects(estimate)
        self.icl = float(model.icl(counts, estimate))
        self.icl_mar = float(model.icl_mar(counts))
        self.elbo = float(solution.elbo)
        self.elbo_trace = np.array(solution.trace)
        self.converged = solution.converged
        self.candidates = [
            Candidate(m.name, o.n_blocks, float(o.icl), o.icl_mar, float(o.elbo), nodes, o.labels)
            for m, o in found
        ]

    def communities(self) -> list[set[Hashable]]:
        """The blocks as sets of nodes, largest first, without any that no node falls in.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> fit = ms.fit_sbm(nx.complete_bipartite_graph(5, 3), seed=0)
        >>> fit.communities()
        [{0, 1, 2, 3, 4}, {5, 6, 7}]
        """
        blocks: list[set[Hashable]] = [set() for _ in range(self.labels.max() + 1)]
        for node, label in zip(self.nodes, self.labels.tolist(), strict=True):
            blocks[label].add(node)
        return blocks

    def vertex_clustering(self, G: Graph) -> Any:
        """The blocks as an `igraph.VertexClustering` of `G`, the igraph graph that was fitted."""
        import igraph

        if not isinstance(G, igraph.Graph):
            raise InputError("A VertexClustering needs an igraph graph. Use communities() instead.")
        self._view(G)
        return igraph.VertexClustering(G, self.labels.tolist())

    def predict(
        self, pairs: Iterable[tuple[Hashable, Hashable]] | None = None
    ) -> Iterator[tuple[Hashable, Hashable, float]]:
        """Lazily yield ``(u, v, p)`` for `pairs`, or by default for every missing pair.

        For a missing pair, `p` is the chance of an edge given that the pair went unobserved. For
        an observed pair it is the model's probability of an edge, whatever was seen there.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> G = nx.complete_bipartite_graph(5, 5)
        >>> G.edges[0, 9]["observed"] = False
        >>> [(u, v, round(p, 2)) for u, v, p in ms.fit_sbm(G, design="dyad", seed=0).predict()]
        [(0, 9, 1.0)]
        """
        batches = self._observation.missing_pairs() if pairs is None else self._batches(pairs)
        for source, target in batches:
            missing = self._observation.outcome_of(source, target) == MISSING
            yield from self._triples(source, target, self._probabilities(source, target, missing))

    def top_missing(self, k: int) -> list[tuple[Hashable, Hashable, float]]:
        """The `k` missing pairs that are most probably edges, as ``(u, v, p)``, best first.

        These are the pairs to test next. They are found without listing every missing pair.
        """
        k = min(whole_number("k", k, least=0), self._observation.totals[MISSING])
        require_memory(BYTES_AN_EDGE * k, f"Listing {k:,} missing pairs", "Ask for fewer")
        tau = self._solution.tally.tau
        return list(self._triples(*most_probable(self._observation, self._if_missing, tau, k)))

    def intervals(self, level: float = 0.95) -> Intervals:
        """Confidence intervals ``(low, high)``, from the observed information.

        The keys are ``"connectivity"`` and those of `sampling` and `effects`. A covariate that is
        in both gives its name to the effect, and its sampling coefficient is always also under
        ``"sampling:<name>"``. A parameter that the data do not identify gets its whole range:
        (0, 1) or (-inf, inf). Doubt about the blocks themselves is not counted.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> G = ms.observe(nx.gnp_random_graph(100, 0.2, seed=0), "dyad", rho=0.5, seed=0)
        >>> low, high = ms.fit_sbm(G, 1, "dyad").intervals()["connectivity"]
        >>> bool(low[0, 0] < 0.2 < high[0, 0])
        True
        """
        if not isinstance(level, Real) or not 0 < level < 1:
            raise InputError(f"level is {level!r}. Give a number between 0 and 1, such as 0.95.")
        z = float(ndtri((1 + level) / 2))
        intervals = self._model.intervals(self._solution.tally, self._solution.estimate, z)
        return {
            name: (self._reordered(low), self._reordered(high))
            for name, (low, high) in intervals.items()
        }

    def summary(self) -> str:
        """What was observed, what was compared, by how much the winner won, and its parameters."""
        return _summary.text(self)

    def node_records(self) -> list[dict[str, Any]]:
        """A dictionary for each node, in a list that `pandas.DataFrame` accepts."""
        columns = self.labels, self.membership.max(axis=1), ~self._observation.unobserved
        return [
            {"node": node, "block": block, "confidence": confidence, "observed": observed}
            for node, block, confidence, observed in zip(
                self.nodes, *(column.tolist() for column in columns), strict=True
            )
        ]

    def candidate_records(self) -> list[dict[str, Any]]:
        """A dictionary for each candidate, in a list that `pandas.DataFrame` accepts."""
        names = "design", "n_blocks", "icl", "icl_mar", "elbo"
        return [{name: getattr(c, name) for name in names} for c in self.candidates]

    def __repr__(self) -> str:
        return (
            f"<Fit: {self.n_blocks} block(s) of {len(self.nodes):,} nodes, "
            f"design {self.design!r}, ICL {self.icl:,.1f}>"
        )

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return _summary.html(self)

    def _reordered(self, value: Parameter) -> Any:
        """A parameter whose axes, if it has any, are all blocks."""
        array = np.asarray(value)
        return array[np.ix_(*[self._order] * array.ndim)] if array.ndim else float(array)

    @cached_property
    def _if_missing(self) -> Chances:
        return self._model.chances(self._solution.tally, self._solution.estimate, missing=True)

    def _probabilities(self, source: Ints, target: Ints, missing: Bools) -> Floats:
        counts, estimate = self._solution.tally, self._solution.estimate
        p, seen = np.empty(len(source)), ~missing
        chances = self._model.chances(counts, estimate, missing=False)
        p[seen] = chances(source[seen], target[seen], counts.padded)
        if missing.any():
            p[missing] = self._if_missing(source[missing], target[missing], counts.padded)
        return p.clip(1e-300, 1)  # igraph cannot read subnormal numbers

    def _triples(self, source: Ints, target: Ints, p: Floats) -> Iterator[tuple[Any, Any, float]]:
        ends = (map(self.nodes.__getitem__, end.tolist()) for end in (source, target))
        return zip(next(ends), next(ends), p.tolist(), strict=True)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {node: i for i, node in enumerate(self.nodes)}

    def _batches(self, pairs: Iterable[Any]) -> Iterator[tuple[Ints, Ints]]:
        pairs = iter(pairs if isinstance(pairs, Iterable) else [pairs])  # a lone node fails below
        size = 1  # small at first, so that a slow generator of pairs gets its first answers soon
        while batch := list(islice(pairs, size)):
            try:
                ends = np.array([(self._positions[u], self._positions[v]) for u, v in batch])
            except KeyError as error:
                raise InputError(
                    f"The node {error.args[0]!r} was not fitted. Use those in fit.nodes."
                ) from None
            except (TypeError, ValueError):
                raise InputError("pairs must hold pairs of nodes, such as [(u, v)].") from None
            for i in ends[ends[:, 0] == ends[:, 1], 0]:
                raise InputError(
                    f"The model has no pair of {self.nodes[i]!r} with itself. Leave out self-loops."
                )
            yield ends[:, 0], ends[:, 1]
            size = min(8 * size, 1 << 16)

    def _view(self, G: Graph) -> GraphView:
        """A view of `G`, which must have the nodes that were fitted."""
        view = view_of(G)
        if view.nodes != self.nodes or view.directed != self.directed:
            raise InputError(
                "The fit is of a graph with other nodes, or with them in another order. "
                "Pass the graph that was fitted, or fit this one."
            )
        return view


def _by_falling_size(labels: Ints, Q: int) -> Ints:
    """The blocks in order of size. Ties go to the block whose first node comes first."""
    first = np.full(Q, len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.lexsort((first, -np.bincount(labels, minlength=Q)))
