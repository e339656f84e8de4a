"""The result of a fit."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np
from scipy.special import ndtri

from .._base.arguments import check_level, whole_number
from .._base.errors import FitWarning, InputError, warn
from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.tables import as_html, as_text
from .._base.types import MISSING, Floats, Graph, Ints, Parameter, Record
from .._fitted.candidate import by_falling_size
from .._fitted.communities import background_of, grouped
from .._fitted.hidden import HiddenEdges
from .._fitted.network import FittedNetwork
from .._io.graphs.partitions import NamedSets
from .._stored import load_fit
from . import summary
from .diagnostics import unknown_cells
from .pairs import PairReader
from .records import network_from, network_record


class Fit:
    """A fitted block model, as `fit_sbm` returns it.

    Attributes
    ----------
    model, design, method : str
        The model and the sampling design that won, and the method that fitted them.
    directed : bool
        Whether the graph is directed.
    n_blocks : int
        The number of blocks, Q.
    nodes : list
        The nodes in the graph's order. An igraph vertex is its ``_nx_name`` or its ``name``,
        or else its index.
    labels : ndarray of int
        Each node's most probable block. Blocks are numbered by falling size.
    background : list of int
        Under ``"communities"``, the blocks that are none: their nodes are tied no more than by
        chance, or lie in many small pieces.
    membership : ndarray, n×Q
        Each node's probability of being in each block. It is built when it is first asked for.
    propensity : ndarray, n
        Each node's θ: how many more edges it tends to have than the others of its block, or under
        ``"communities"`` than all others. It is 1 under ``"plain"``. In a directed graph it is the
        mean of the θ for sending and that for receiving.
    proportions : ndarray, Q
        The share of the nodes in each block.
    connectivity : ndarray, Q×Q
        The mean probability of an edge from one block to another, where any covariates are zero.
    weights : ndarray, Q×Q, or None
        The geometric mean weight of an edge from one block to another, if weights were fitted.
    sampling : dict
        The design's own parameters.
    effects : dict
        Each covariate's coefficient in the log odds of an edge.
    icl : float
        The criterion that compares fits, and but for ``"communities"`` chooses the design and the
        number of blocks. Lower is better.
    icl_mar : float
        The paper's criterion for data missing at random. It is that of the plain model without
        covariates or weights, and ignores the sampling, so it compares numbers of blocks only.
    elbo : float
        The lower bound on the log-likelihood.
    elbo_trace : ndarray
        The bound at each iteration of the winning start.
    converged : bool
        Whether the bound had stopped rising.
    candidates : list of Candidate
        The best partition for each model, design and number of blocks that was tried.
    """

    def __init__(self, network: FittedNetwork) -> None:
        self._network = network
        self._hidden = HiddenEdges(network)
        self._has_warned = False
        self._guessed = frozenset(compress(network.nodes, ~network.placed))
        self.design = network.design
        self.model = network.model
        self.method = network.method
        self.directed, self.n_blocks = network.sample.ties.directed, network.n_blocks
        order, theta = network.order, network.propensities
        self.nodes = network.nodes if order is None else [network.nodes[i] for i in order]
        self.labels = network.labels[network.shown].copy()
        self.propensity = (
            theta.mean(axis=0)[network.shown] if len(theta) else np.ones(len(self.nodes))
        )
        self.proportions, self.connectivity = network.proportions, network.mean_chances
        self.weights = network.weights
        self.sampling = {name: measured.value for name, measured in network.sampling.items()}
        self.effects = {name: measured.value for name, measured in network.effects.items()}
        self.icl = network.icl
        self.icl_mar = network.icl_mar
        self.converged = network.converged
        self.elbo, self.elbo_trace = float(network.trace[-1]), network.trace
        self.candidates = [replace(each, _guessed=self._guessed) for each in network.candidates]

    @cached_property
    def membership(self) -> Floats:
        n, Q = self._network.tau.shape
        request = f"The memberships of {n:,} nodes in {Q:,} blocks"
        require_memory(8 * n * Q, request, "Use fit.labels")
        return self._network.tau[self._network.shown].toarray()

    @property
    def background(self) -> list[int]:
        return np.flatnonzero(background_of(self._network)).tolist()

    def communities(self) -> list[set[Hashable]]:
        """The blocks as sets of nodes, largest first, without any that no node falls in.

        They are a partition, and so include any `background`.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> fit = ms.fit_sbm(nx.complete_bipartite_graph(5, 3), seed=0)
        >>> fit.communities()
        [{0, 1, 2, 3, 4}, {5, 6, 7}]
        """
        return self._sets_of(self.labels)

    def groups(self, n_groups: int | None = None) -> list[set[Hashable]]:
        """The blocks joined into broader groups, as sets of nodes, largest first.

        Those that share most edges beyond chance are joined first, until `n_groups` are left, or by
        default for as long as modularity gains. So the groups of one number lie within those of
        any smaller. A `background` joins none, is not counted, and comes last.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> G = nx.ring_of_cliques(4, 6)
        >>> G.add_edges_from([(1, 7), (2, 8), (13, 19), (14, 20)])
        >>> fit = ms.fit_sbm(G, model="communities", seed=0)
        >>> fit.n_blocks, [sorted(group)[::6] for group in fit.groups(2)]
        (4, [[0, 6], [12, 18]])
        """
        background, Q = background_of(self._network), self.n_blocks
        apart = background | (np.bincount(self.labels, minlength=Q) == 0)
        if n_groups is not None and whole_number("n_groups", n_groups) > np.sum(~apart):
            raise InputError(
                f"n_groups is {n_groups:,}, but there are {np.sum(~apart):,} block(s) to join. Ask "
                "for no more than that, or fit more with n_blocks."
            )
        labels = np.where(background, Q, grouped(self._network, apart, n_groups))[self.labels]
        rank = np.append(by_falling_size(labels[labels < Q], Q).argsort(), Q)
        return self._sets_of(np.unique(rank[labels], return_inverse=True)[1])

    def _sets_of(self, labels: Ints) -> list[set[Hashable]]:
        blocks = NamedSets(set() for _ in range(labels.max() + 1))
        for node, label in zip(self.nodes, labels.tolist(), strict=True):
            blocks[label].add(node)
        blocks._guessed = self._guessed
        return blocks if self._network.has_integer_names or self._guessed else list(blocks)

    def vertex_clustering(self, G: Graph) -> Any:
        """The blocks as an `igraph.VertexClustering` of `G`, the igraph graph that was fitted."""
        import igraph

        if not isinstance(G, igraph.Graph):
            raise InputError("A VertexClustering needs an igraph graph. Use communities() instead.")
        self._network.view_of(G)
        return igraph.VertexClustering(G, self.labels.tolist())

    def predict(
        self,
        pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
        *,
        indices: bool | None = None,
    ) -> Iterator[tuple[Hashable, Hashable, float]]:
        """Lazily yield ``(u, v, p)`` for `pairs`, or by default for every missing pair.

        For a missing pair, `p` is the chance of an edge given that the pair went unobserved. For
        an observed pair it is the model's probability of an edge, whatever was seen there.

        With ``indices=True``, nodes are taken and given by their places in the graph, as in
        igraph's ``edge.tuple``. By default they are named as in `nodes`, with a warning where an
        igraph graph's integer names could be taken for indices. ``indices=False`` says that they
        are names.

        Examples
        --------
        >>> import networkx as nx, nx_misssbm as ms
        >>> G = nx.complete_bipartite_graph(5, 5)
        >>> G.edges[0, 9]["observed"] = False
        >>> [(u, v, round(p, 2)) for u, v, p in ms.fit_sbm(G, design="dyad", seed=0).predict()]
        [(0, 9, 1.0)]
        """
        network, reader = self._network, PairReader(self._network, indices)
        ties = network.sample.ties
        for source, target in ties.missing_pairs() if pairs is None else reader.batches(pairs):
            missing = ties.outcome_of(source, target) == MISSING
            self._warn_of_unknown(source[missing], target[missing])
            p = network.tie_probabilities(source, target, missing)
            yield from reader.named(source, target, p)

    def top_missing(self, k: int) -> list[tuple[Hashable, Hashable, float]]:
        """The `k` missing pairs that are most probably edges, as ``(u, v, p)``, best first.

        These are the pairs to test next. They are found without listing every missing pair.
        """
        k = min(whole_number("k", k, least=0), self._network.sample.ties.totals[MISSING])
        require_memory(BYTES_AN_EDGE * k, f"Listing {k:,} missing pairs", "Ask for fewer")
        network = self._network
        source, target, p = network.best(k)
        self._warn_of_unknown(source, target)
        return list(PairReader(network, False).named(source, target, p))

    def intervals(self, level: float = 0.95) -> dict[str, tuple[Parameter, Parameter]]:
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
        check_level(level)
        return self._network.intervals(float(ndtri((1 + level) / 2)))

    def summary(self) -> str:
        """What was observed, who is in each block, the parameters, and by how much the winner won.

        A block's leading members are those with the most observed edges. The node attributes that
        best tell the blocks apart are described as they were at the time of the fit.
        """
        return as_text(summary.parts(self._hidden))

    def node_records(self) -> list[dict[str, Any]]:
        """A dictionary for each node, in a list that `pandas.DataFrame` accepts."""
        network, shown = self._network, self._network.shown
        columns = self.labels, network.confidence[shown], ~network.observation.unobserved[shown]
        return [
            {"node": node, "block": block, "confidence": confidence, "observed": observed}
            for node, block, confidence, observed in zip(
                self.nodes, *(column.tolist() for column in columns), strict=True
            )
        ]

    def candidate_records(self) -> list[dict[str, Any]]:
        """A dictionary for each candidate, in a list that `pandas.DataFrame` accepts."""
        names = "design", "n_blocks", "icl", "icl_mar", "elbo", "model"
        return [{name: getattr(c, name) for name in names} for c in self.candidates]

    def __repr__(self) -> str:
        model = "" if self.model == "plain" else f"model {self.model!r}, "
        return (
            f"<Fit: {self.n_blocks} block(s) of {len(self.nodes):,} nodes, "
            f"{model}design {self.design!r}, ICL {self.icl:,.1f}>"
        )

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(summary.parts(self._hidden))

    def __reduce__(self) -> tuple[Any, ...]:
        return load_fit, (self._record(),)

    def _record(self) -> Record:
        own = vars(Fit(self._network)).keys() | {"membership"}
        return network_record(self._network) | {
            "candidates": [each._record() for each in self.candidates],
            "added_by_the_user": {name: x for name, x in vars(self).items() if name not in own},
        }

    @classmethod
    def _from_record(cls, record: Record) -> Self:
        fit = cls(network_from(record))
        vars(fit).update(record["added_by_the_user"])
        return fit

    def _warn_of_unknown(self, source: Ints | None = None, target: Ints | None = None) -> None:
        """Once for a fit, if some of these missing pairs, or of all, rest on no estimate."""
        if not self._has_warned and (message := unknown_cells(self._network, source, target)):
            self._has_warned = True
            warn(message, FitWarning)
