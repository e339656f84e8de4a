"""The greedy start: a good partition of a small graph, with each node wholly in one block.

Every block is cut at random, the nodes settle, and the most alike merge, again and again. A node's
move is rated with the rates that it would bring about, which frees it from many of the optima that
hold EM. The iterations then have little left to do.
"""

from math import inf, log

import numpy as np

from .._base.types import EDGE, Floats, Ints
from .._edge_models.degree_corrected import DegreeCorrected
from .._kernels.greedy import EDGES, EXPOSURE, SIZE, merge_blocks, place_nodes
from .._kernels.lanes import padded
from .._kernels.masks import IDLE
from .model import Model
from .moves import sides_of_nodes, tidied

#: For each outcome, how much of an edge a pair is, and how much of an observed pair. In the second
#: view, the missing pairs are the edges of a graph of which everything was observed.
_VIEWS = np.array([[[1.0, 1.0], [0.0, 1.0], [0.0, 0.0]], [[0.0, 1.0], [0.0, 1.0], [1.0, 1.0]]])


class Greedy:
    """Keeps the best partition that it has met for each number of blocks."""

    def __init__(self, model: Model, sizes: range, rng: np.random.Generator) -> None:
        self._model, self._sizes, self._rng = model, sizes, rng
        self._losses: dict[int, float] = {}
        self._labels: dict[int, Ints] = {}
        self._side = sides_of_nodes(model)
        self._kind = np.where(model.mask.side == IDLE, -1, model.mask.group + 2 * self._side)
        self._views = _VIEWS if model.observes_by_cell else _VIEWS[:1]
        seen = model.observation
        theta = model.edge_model.start[0]
        theta = theta if len(theta) else np.ones((seen.n_ends, seen.n_nodes))
        self._layout = self._laid_out(theta)

        self._edges = seen.totals[EDGE] * 2 / seen.n_ends
        self._exposure = float(theta[0] @ seen.over_observed_pairs(theta[-1], 0))
        #: The rate between communities, or 0 for other blocks.
        self._rate = 0.0
        if model.edge_model.is_assortative:
            self._rate = (self._edges + 1) / (self._exposure + 1) / 4

    def _laid_out(self, theta: Floats) -> list[Floats]:
        """The pairs and each node's own sums, as `place_nodes` takes them."""
        model, views, ones = self._model, self._views, np.ones(len(self._side))
        seen, mask, edge_model = model.observation, model.mask, model.edge_model
        weights = edge_model.label_weights
        if edge_model.is_assortative:  # the bound allows for doubt, and so charges less for labels
            weights = weights * 2 / 3
        terms = [weights, 0 * ones]
        if model.design.node_centred and not model.design.at_random:
            terms = [weights * mask.group, 0 * ones, weights * (1 - mask.group), 0 * ones]
        if isinstance(edge_model, DegreeCorrected) and not edge_model.is_assortative:
            # A block's nodes share the mean of θ's prior, so blocks also part hubs from the rest.
            shapes = edge_model.activity.shape.min(axis=1)
            strengths = 1 / (1 / shapes + 1 / (seen.degrees.mean(axis=1) + 1e-9))
            for strength, own in zip(strengths, theta, strict=True):
                terms += [strength * ones, strength * own]

        listed = views[:, mask.layers[:, 0]] - views[:, mask.layers[:, 1]]
        by_end = [seen.defaults, seen.defaults.T][: seen.n_ends]
        unlisted = views.transpose(2, 0, 1)[..., by_end].reshape(-1, 2, 2)
        if model.n_sides > 1:
            unlisted = np.kron(1 - np.eye(2), unlisted)
        of_kind = np.arange(unlisted.shape[1])[:, None] == self._kind
        by_part = np.vstack([theta, np.ones(theta.shape)][: len(views)])
        rows = [np.zeros((SIZE, len(ones))), ones, *terms, *(of_kind * x for x in by_part)]
        nodes = (np.vstack(rows) * (self._kind >= 0)).T
        return [np.ascontiguousarray(x) for x in (listed, unlisted, by_part, nodes)]

    def partition(self, patience: float) -> Ints:
        """From many random blocks, until so many rounds in a row have found nothing better."""
        model = self._model
        most = min(model.n_active // 3, 2 * self._edges**0.5, 48 if self._rate else 24)
        n_blocks = int(max(most, self._sizes[0] + 1))
        labels = self._rng.permutation(len(self._side)) % -(-n_blocks // model.n_sides)
        self._descend(tidied(model, labels), self._sizes[0])
        failures = 0.0
        while failures < patience:
            Q = self._leader()
            before = self._losses[Q]
            losses = self._descend(self._halved(Q), Q - 1)
            if before - self._losses[self._leader()] > 0.5 + 1e-4 * abs(before):
                failures = 0
            elif abs(losses.get(Q, inf) - before) < 0.01:
                failures += 1.5  # coming back to the same partition says more than missing it
            else:
                failures += 1
        return self._labels[self._leader()]

    def _leader(self) -> int:
        return min(self._losses, key=lambda Q: (Q not in self._sizes, self._losses[Q]))

    def _halved(self, Q: int) -> Ints:
        """The best partition into Q blocks, with each cut at random, or more often if few."""
        labels = self._labels[Q].copy()
        nodes, wanted = self._rng.permutation(np.flatnonzero(self._kind >= 0)), Q + max(3, Q)
        while min(wanted, len(nodes)) > Q:
            sizes, new = np.bincount(labels[nodes]), np.arange(Q)
            chosen = np.argsort(-sizes)[: min(wanted - Q, np.count_nonzero(sizes > 1))]
            new[chosen] = Q + np.arange(len(chosen))
            # In the order of their blocks, every second node goes.
            moved = nodes[labels[nodes].argsort(kind="stable")[::2]]
            labels[moved] = new[labels[moved]]
            Q += len(chosen)
        return labels

    def _descend(self, labels: Ints, least: int) -> dict[int, float]:
        """Settle and merge until `least` blocks are left. Returns the loss at each number."""
        margin = np.zeros(len(labels))
        met = dict[int, float]()
        model = self._model
        Q, sides = int(labels.max()) + 1, np.zeros(len(labels) + 1, int)
        sides[0] = model.n_sides - 1
        while True:
            met[Q], merges = self._settle(labels, Q, margin, 1 if met else 3)
            if met[Q] < self._losses.get(Q, inf):
                self._losses[Q], self._labels[Q] = met[Q], labels.copy()
            if max(least, model.n_sides) >= Q:
                return met
            # Far above the best number, the merges that clearly pay are made at once. Those of
            # communities do not bear on each other, so any that pays will do.
            saving = model.penalty(sides[: Q + 1]) - model.penalty(sides[:Q])
            most, cheap = (Q // 2, saving) if self._rate else (Q // 4, 0.3 * saving)
            Q = merge_blocks(merges, max(1, min(most, Q - least - 2)), cheap, labels, margin)

    def _settle(self, labels: Ints, Q: int, margin: Floats, n_loose: int) -> tuple[float, Floats]:
        """Move the nodes until they rest. Returns the loss, and what each merge would add to it."""
        mask, rate = self._model.mask, self._rate
        side, merges, width = np.zeros(Q, np.int64), np.empty((Q, Q)), padded(Q)
        side[labels] = self._side
        sums = np.zeros((self._layout[-1].shape[1], width))
        listed, unlisted, theta, nodes = self._layout
        graph = mask.whole, self._kind, listed, unlisted, theta, nodes, rate
        loglik = place_nodes(*graph, side, n_loose, labels, margin, sums, merges)
        if rate:
            loglik += (self._edges * log(rate) - rate * self._exposure) * (1 + mask.directed) / 2
        if rate and Q > 2:
            edges, exposure = sums[EDGES].sum(), sums[EXPOSURE * len(self._views)].sum()
            self._rate = (self._edges - edges + 1) / (max(self._exposure - exposure, 0) + 1)
        return self._model.penalty(side) - 2 * loglik, merges
