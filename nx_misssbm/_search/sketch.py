"""Good partitions of a small graph for every number of blocks, with each node wholly in one.

Every block is cut at random, the nodes settle, and the most alike merge, again and again. A node's
move is rated with the rates that it would bring about, which frees it from many of the optima that
hold EM. The iterations then have little left to do.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._data.observation import EDGE, MISSING
from .._edge_models.degree_corrected import DegreeCorrected
from .._inference.loop import Solution
from .._inference.model import Model
from .._kernels.lanes import LANES
from .._kernels.masks import IDLE
from .._kernels.placing import EDGES, EXPOSURE, SIZE, merge_blocks, place_nodes
from .criterion import label_weights, unevenness
from .moves import regions, sides_of_nodes, tidied

#: The most blocks in the first partition. Communities cost less, and are often more.
_FIRST_BLOCKS, _FIRST_COMMUNITIES = 24, 48
#: Up to so many blocks, a few more that part the nodes by degree can cost less than θ does.
_FEW = 5
#: A sketch was a poor guide if the iterations added this share to its bound.
_MISLED = 3e-3
#: The scale of the noise, and the sweeps that have it after a random cut. Otherwise there is one.
_HEAT, _HOT_SWEEPS = 1.3, 3
_N_NOISES = 3000
#: Above this sparsity nodes only move in clumps, which random halves do not part. Then this share
#: of the cuts are regions instead, which take that share of the nodes.
_CLUMPY, _BY_REGIONS, _TAKEN = 6, 0.7, 0.25
#: Shares of what ICL saves by a merge: one that loses less than the first clearly pays, and one
#: that loses more than the second clearly does not.
_CHEAP, _DEAR = 0.3, 0.8
#: The share of the cost of hard labels that is left in the bound, which allows for doubt.
_SURE = 2 / 3


class _Layout(NamedTuple):
    """See `place_nodes`."""

    listed_as: Floats
    unlisted_as: Floats
    theta: Floats
    nodes: Floats


class _Partition(NamedTuple):
    loss: float
    labels: Ints


def sparsity(model: Model) -> float:
    """The number of nodes, over the square of their mean observed degree."""
    return model.n_active**3 / (2 * model.observation.totals[EDGE] + 1) ** 2


class Sketch:
    """One that `is_flat` takes all θ for 1, whatever the model."""

    def __init__(
        self, model: Model, allowed: range, rng: np.random.Generator, is_flat: bool = False
    ) -> None:
        self._model, self._allowed, self._rng = model, allowed, rng
        self._best: dict[int, _Partition] = {}
        self._offered: set[bytes] = set()
        self._by_degree: list[Ints] = []
        self._noise = _HEAT * rng.gumbel(size=_N_NOISES)
        seen, mask = model.observation, model.mask
        self._side = sides_of_nodes(model)
        self._kind = np.where(mask.side == IDLE, -1, mask.group + 2 * self._side)
        self._active = np.flatnonzero(self._kind >= 0)
        theta: Floats = np.ones((seen.n_ends, seen.n_nodes))
        evenness = []
        if isinstance(model.law, DegreeCorrected) and not is_flat:
            theta, shapes, _ = model.law.activity
            evenness = self._by_prior(shapes.min(axis=1))
        self._lay_out(model.design.views(model.law), theta, evenness)
        #: The rate between communities, or 0 for other blocks.
        is_tied = model.law.is_assortative and model.n_sides == 1
        self._rate = is_tied * (self._edges + 1) / (self._exposure + 1) / 4
        self._ties: Ints | None = None
        if not is_tied and sparsity(model) > _CLUMPY:
            self._ties = np.hstack([edges := np.array(seen.listed(EDGE)), edges[::-1]])

    def _by_prior(self, shapes: Floats) -> list[Floats]:
        """A block's nodes share the mean of θ's prior, so blocks also part hubs from the rest."""
        degrees = self._model.observation.degrees.mean(axis=1) + 1e-9
        return [] if self._model.law.is_assortative else [1 / (1 / shapes + 1 / degrees)[:, None]]

    def _lay_out(self, views: Floats, theta: Floats, evenness: list[Floats]) -> None:
        """The pairs and each node's own sums, as `place_nodes` takes them.

        Each of `evenness` has, by end and node, what it gains by a θ like those of its block.
        """
        model, seen, ones = self._model, self._model.observation, np.ones(len(self._side))
        mask = model.mask
        parts = [mask.group, 1 - mask.group] if model.design.parts_the_observed else [ones]
        weights = label_weights(model) * (_SURE if model.law.is_assortative else 1)
        terms = [row for part in parts for row in (part * weights, 0 * part)]
        for k in evenness:
            terms += [row for pair in zip(k * ones, k * theta, strict=True) for row in pair]

        listed = views[:, mask.layers[:, 0]] - views[:, mask.layers[:, 1]]
        by_end = [seen.defaults, seen.defaults.T][: seen.n_ends]
        unlisted = views.transpose(2, 0, 1)[..., by_end].reshape(-1, 2, 2)
        unlisted = np.kron(1 - np.eye(2), unlisted) if model.n_sides > 1 else unlisted
        of_kind = np.arange(unlisted.shape[1])[:, None] == self._kind
        by_part = np.vstack([theta, *[np.ones(theta.shape)] * (len(views) - 1)])
        rows = [np.zeros((SIZE, len(ones))), ones, *terms, *(of_kind * x for x in by_part)]
        nodes = (np.vstack(rows) * (self._kind >= 0)).T
        self._layout = _Layout._make(map(np.ascontiguousarray, (listed, unlisted, by_part, nodes)))
        self._views, self._theta = views, theta
        # The totals of the edges' view, for communities.
        self._edges = float(seen.totals @ views[0, :, 0]) * 2 / seen.n_ends
        observed = theta[0] @ seen.over_observed_pairs(theta[-1], 0)
        every = theta[0].sum() * theta[-1].sum() - theta[0] @ theta[-1]
        self._exposure = float(observed + views[0, MISSING, 1] * (every - observed))

    def begin(self, patience: int) -> None:
        """From many random blocks, or regions."""
        model, most = self._model, _FIRST_COMMUNITIES if self._rate else _FIRST_BLOCKS
        most = int(np.clip(min(model.n_active // 3, 2 * self._edges**0.5), 2, most))
        labels = self._rng.permutation(len(self._side)) % -(-most // model.n_sides)
        if self._ties is not None:
            region = regions(self._ties, len(labels), labels.max() + 1, 1.0, self._rng)
            labels = np.where(region < 0, labels, region)
        self._improve(tidied(model, labels), patience)
        if np.ptp(self._theta) and not model.law.is_assortative and self.leaders()[0] <= _FEW:
            flat = Sketch(model, self._allowed, self._rng, is_flat=True)
            flat.begin(2 * patience)  # as long as both of ours, since it has no second
            self._by_degree = flat.news(1)

    def begin_again(self, solution: Solution, patience: int) -> None:
        """From a fit's blocks, if it has learnt the nodes' θ or what a missing pair stands for."""
        model, tally, estimate = self._model, solution.tally, solution.estimate
        views, labels = model.design.views(model.law, tally, estimate), tally.held.labels()
        is_new = not np.array_equal(views, self._views)
        if isinstance(law := model.law, DegreeCorrected):
            theta = np.array([tally.held.dense(1 + end).sum(1) for end in range(len(self._theta))])
            if evenness := self._by_prior(estimate.shared):
                # The cells' scores take edges for counts, and so charge too much for unequal θ.
                evenness.append(-law.saturation(theta, labels, estimate.table))
            units = law.common_units(tally, estimate.table)
            self._lay_out(views, theta * units[:, labels], evenness)
            was_misled = solution.elbo > (1 - _MISLED) * solution.trace[0]
            patience //= 2 if is_new else 1 if was_misled else 4
        elif is_new:
            self._lay_out(views, self._theta, [])
        else:
            return
        self._rate = self._rate and estimate.table.min()
        self._improve(tidied(model, labels), patience)

    def leaders(self) -> list[int]:
        """The numbers of blocks so far, from the best. Any that are not allowed come last."""
        return sorted(self._best, key=lambda Q: (Q not in self._allowed, self._best[Q].loss))

    def labels(self, Q: int) -> Ints | None:
        """None if the nodes cannot fill so many blocks."""
        if Q not in self._best and (below := [size for size in self._best if size < Q]):
            self._descend(self._cut(max(below), Q - max(below)), Q, _HOT_SWEEPS, singly=True)
        return self._best[Q].labels if Q in self._best else None

    def news(self, count: int) -> list[Ints]:
        """The best partitions that are allowed, but for those that this has returned before."""
        sizes = [Q for Q in self.leaders() if Q in self._allowed][:count]
        best = [self._best[Q].labels for Q in sizes] + self._by_degree
        # With each block named after one of its nodes, equal partitions have equal labels.
        named = {np.unique(x, return_index=True)[1][x].tobytes(): x for x in best}
        news = [labels for key, labels in named.items() if key not in self._offered]
        self._offered.update(named)
        return news

    def _improve(self, labels: Ints, patience: int) -> None:
        """Until so many rounds in a row have found nothing better."""
        self._best.clear()
        self._descend(labels, 1, _HOT_SWEEPS if self._ties is None else 1)
        failures = 0.0
        while failures < patience:
            before = self._best[Q := self.leaders()[0]].loss
            if self._ties is not None and self._rng.random() < _BY_REGIONS:
                region = regions(self._ties, len(labels), max(3, Q), _TAKEN, self._rng)
                labels = np.where(region < 0, self._best[Q].labels, Q + region)
                losses = self._descend(tidied(self._model, labels), Q - 1, 1)
            else:
                losses = self._descend(self._cut(Q, max(3, Q)), Q - 1, _HOT_SWEEPS)
            if before - self._best[self.leaders()[0]].loss > 0.5 + 1e-4 * abs(before):
                failures = 0
            else:  # coming back to the same partition says more than missing it does
                failures += 1.5 if abs(losses.get(Q, inf) - before) < 0.01 else 1

    def _cut(self, Q: int, n_more: int) -> Ints:
        """With so many random halves cut off, the largest first, if the nodes suffice."""
        labels, nodes = self._best[Q].labels.copy(), self._rng.permutation(self._active)
        while n_more and len(nodes) > Q:
            sizes, new = np.bincount(labels[nodes]), np.arange(Q)
            chosen = np.argsort(-sizes)[: min(n_more, np.count_nonzero(sizes > 1))]
            new[chosen] = Q + np.arange(len(chosen))
            # In the order of their blocks, every second node goes.
            moved = nodes[labels[nodes].argsort(kind="stable")[::2]]
            labels[moved] = new[labels[moved]]
            Q, n_more = Q + len(chosen), n_more - len(chosen)
        return labels

    def _descend(
        self, labels: Ints, least: int, n_hot: int, singly: bool = False
    ) -> dict[int, float]:
        """Settle and merge until `least` blocks are left, keeping the best of each number."""
        margin, met = np.zeros(len(labels)), dict[int, float]()
        Q, sides = int(labels.max()) + 1, np.zeros(len(labels) + 1, int)
        sides[0] = self._model.n_sides - 1
        while True:
            found, losses = self._settled(labels, Q, margin, 1 if met else n_hot)
            met[Q] = found.loss
            if Q not in self._best or found.loss < self._best[Q].loss:
                self._best[Q] = found
            saving = self._model.penalty(sides[: Q + 1]) - self._model.penalty(sides[:Q])
            is_done = least + 1 == Q and least in self._best and losses.min() > _DEAR * saving
            if is_done or max(least, self._model.n_sides) >= Q:
                return met
            # Far above the best number, the merges that clearly pay are made at once. Those of
            # communities do not bear on each other, so any that pays will do.
            most, cheap = (Q // 2, saving) if self._rate else (Q // 4, _CHEAP * saving)
            most = 1 if singly else max(1, min(most, Q - least - 2))
            Q = merge_blocks(losses, most, cheap, labels := labels.copy(), margin)

    def _settled(
        self, labels: Ints, Q: int, margin: Floats, n_hot: int
    ) -> tuple[_Partition, Floats]:
        """The partition once its nodes rest, and what each merge of two blocks would lose."""
        mask = self._model.mask
        side, merges, width = np.zeros(Q, np.int64), np.empty((Q, Q)), -(-Q // LANES) * LANES
        side[labels] = self._side
        sums, start = np.zeros((self._layout.nodes.shape[1], width)), int(self._rng.random() * 500)
        noise = self._noise[start : start + (_N_NOISES - 500) // width * width].reshape(-1, width)
        graph = mask.whole.indptr, mask.whole.indices, self._kind, *self._layout, self._rate
        loglik = place_nodes(*graph, side, noise, n_hot, labels, margin, sums, merges)
        if rate := self._rate:
            loglik += (self._edges * log(rate) - rate * self._exposure) * (1 + mask.directed) / 2
            if Q > 2:
                edges, exposure = sums[EDGES].sum(), sums[EXPOSURE * len(self._views)].sum()
                self._rate = (self._edges - edges + 1) / (max(self._exposure - exposure, 0) + 1)
        loss = self._model.penalty(side) - 2 * loglik
        if self._model.law.is_assortative:
            loss += unevenness(np.bincount(labels), side)
        return _Partition(loss, labels), merges
