"""What two nodes share: neighbours, and the ends of their walks."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .._base.types import EDGE, Bools, Floats, Ints
from .._data.observation import Observation
from .._kernels.neighbourhoods import N_OVERLAPS, overlaps, walk_ends

#: The weights of walks, by their length.
_TWO_STEPS = np.array([0.0, 0, 1])
_SHORT = np.array([0.0, 0, 1, 1])
_DAMPED = 0.85 ** np.arange(9)
_WORK, _LEAST_SHARE = 1e8, 2e-3
#: The ends that are kept of all the nodes' walks, and the fewest and the most of one node's.
_KEPT, _WIDTHS = 4_000_000, (32, 128)


class Neighbourhoods:
    """Of the observed edges. Their direction and their weight are marks on undirected ties."""

    def __init__(self, seen: Observation) -> None:
        self.seen = seen
        n = seen.n_nodes
        source, target = seen.listed(EDGE)
        keys, entry = np.unique(
            np.append(source, target).astype(np.int64) * n + np.append(target, source),
            return_inverse=True,
        )
        self._lists = np.searchsorted(keys, np.arange(n + 1) * n), (keys % n).astype(np.int32)
        self.degree = np.diff(self._lists[0])
        marks = list(np.eye(2).repeat(len(source), axis=1)) if seen.directed else []
        if seen.weight is not None:  # ranks, so that neither the unit nor an outlier matters
            from scipy.stats import rankdata  # slow to import

            ranks = rankdata(seen.weight[seen.outcome == EDGE]) / max(len(source), 1)
            marks.append(np.tile(2 * ranks, 2))
        self._marks = np.zeros((len(keys), len(marks)))
        for column, mark in zip(self._marks.T, marks, strict=True):
            column[:] = np.bincount(entry, mark, len(keys))
        graph = csr_array((np.ones(len(keys), bool), *self._lists[::-1]), shape=(n, n))
        self.component = connected_components(graph, directed=False)[1]

    def near_pairs(self, rows: Ints, columns: Bools, width: int) -> tuple[Ints, Ints]:
        """Each of `rows` with the `width` untied `columns` that two or three steps reach most."""
        ends = np.empty((len(rows), width), np.int32)
        values = np.empty(ends.shape, np.float32)
        walk_ends(*self._lists, rows, _SHORT, self._least, columns, True, ends, values)
        return rows[np.nonzero(ends >= 0)[0]], ends[ends >= 0].astype(np.int64)

    @property
    def _least(self) -> float:
        """The least share of a short walk that is followed, so that all take `_WORK` at most."""
        return min(self.seen.n_nodes / _WORK, _LEAST_SHARE)

    @cached_property
    def _walks(self) -> tuple[Ints, Floats]:
        n = self.seen.n_nodes
        ends = np.empty((2, n, np.clip(_KEPT // n, *_WIDTHS)), np.int32)
        values = np.empty(ends.shape, np.float32)
        for k, walk in enumerate([(_TWO_STEPS, self._least), (_DAMPED, _LEAST_SHARE)]):
            walk_ends(
                *self._lists, np.arange(n), *walk, np.ones(n, bool), False, ends[k], values[k]
            )
        return ends, values

    def shared(self, source: Ints, target: Ints) -> tuple[Floats, Floats]:
        """The `sums` and the `marked` of `overlaps`."""
        # The busier node goes first: a hub's list is then read once, whatever the pairs' order.
        rank = self.degree[[source, target]] * self.seen.n_nodes + [source, target]
        turned = rank[0] < rank[1]
        busy, quiet = np.where(turned, target, source), np.where(turned, source, target)
        order, n_marks = busy.argsort(), self._marks.shape[1]
        sums, marked = np.zeros((len(order), N_OVERLAPS)), np.zeros((len(order), n_marks, n_marks))
        overlaps(busy[order], quiet[order], *self._lists, self._marks, *self._walks, sums, marked)
        sums[order], marked[order] = sums.copy(), marked.copy()
        marked[turned] = marked[turned].swapaxes(1, 2)
        return sums, marked
