"""What is known about every pair of nodes, in memory linear in the listed pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ._base.types import Bools, Floats, Ints

#: The outcomes of a pair. They index the first axis of every table of counts or probabilities.
EDGE, NON_EDGE, MISSING = range(3)

_BATCH = 1 << 18


@dataclass(frozen=True, eq=False)
class Observation:
    """The outcome of every pair of the nodes ``0 … n-1``.

    A pair is by default missing if both its ends are `unobserved` (its source alone, if
    `row_only`) and a non-edge otherwise. Only the exceptions are listed, sorted by `source` and
    then `target`, with ``source < target`` unless the graph is directed.
    """

    unobserved: Bools
    source: Ints
    target: Ints
    outcome: Ints
    directed: bool = False
    row_only: bool = False

    @property
    def n_nodes(self) -> int:
        return len(self.unobserved)

    @property
    def n_pairs(self) -> int:
        return self._pairs_among(self.n_nodes)

    @cached_property
    def n_unobserved(self) -> int:
        return int(self.unobserved.sum())

    @cached_property
    def defaults(self) -> Ints:
        """The outcome of an unlisted pair, by whether its source and target are unobserved."""
        return np.array([[NON_EDGE, NON_EDGE], [MISSING if self.row_only else NON_EDGE, MISSING]])

    @property
    def unseen_ends(self) -> tuple[Bools, Bools]:
        """An unlisted pair from one of the first nodes to one of the second is missing."""
        return self.unobserved, self.unobserved | self.row_only

    @cached_property
    def overrides_missing(self) -> Bools:
        """For each listed pair, whether it would be missing if it were not listed."""
        return self.missing_by_default(self.source, self.target)

    @cached_property
    def totals(self) -> tuple[int, int, int]:
        """The numbers of edges, non-edges and missing pairs."""
        edges = int(np.count_nonzero(self.outcome == EDGE))
        missing = int(np.count_nonzero(self.outcome == MISSING))
        missing += self.n_missing_by_default - int(self.overrides_missing.sum())
        return edges, self.n_pairs - edges - missing, missing

    @cached_property
    def n_nodes_in_observed_pairs(self) -> int:
        """The nodes of which at least one pair was observed."""
        n, ways = self.n_nodes, 2 if self.directed else 1
        by_default = self.unobserved * ways * (self.n_unobserved - 1)
        if self.row_only:
            by_default = self.n_unobserved + self.unobserved * (n - 2)
        missing = by_default + self.degrees(
            (self.outcome == MISSING) - 1.0 * self.overrides_missing
        )
        return int(np.count_nonzero(missing < ways * (n - 1)))

    @property
    def n_missing_by_default(self) -> int:
        if self.row_only:
            return self.n_unobserved * (self.n_nodes - 1)
        return self._pairs_among(self.n_unobserved)

    def _pairs_among(self, n: int) -> int:
        return n * (n - 1) // (1 if self.directed else 2)

    def missing_by_default(self, source: Ints, target: Ints) -> Bools:
        return self.unobserved[source] & (self.row_only | self.unobserved[target])

    def listed(self, outcome: int) -> tuple[Ints, Ints]:
        """The sources and targets of the listed pairs that have `outcome`."""
        chosen = self.outcome == outcome
        return self.source[chosen], self.target[chosen]

    def keeping(self, keep: Bools) -> Self:
        """A copy in which the listed pairs outside `keep` revert to their default."""
        if keep.all():
            return self
        return replace(
            self, source=self.source[keep], target=self.target[keep], outcome=self.outcome[keep]
        )

    def outcome_of(self, source: Ints, target: Ints) -> Ints:
        """The outcomes of any pairs of distinct nodes."""
        outcome = np.where(self.missing_by_default(source, target), MISSING, NON_EDGE)
        if len(self.source):
            keys = pair_keys(source, target, self.n_nodes, self.directed)
            place = np.searchsorted(self._keys[:-1], keys)
            outcome = np.where(self._keys[place] == keys, self.outcome[place], outcome)
        return outcome

    @cached_property
    def _keys(self) -> Ints:
        return pair_keys(self.source, self.target, self.n_nodes, self.directed)

    def degrees(self, weights: Floats | Bools) -> Floats:
        """For each node, the sum of `weights` over the listed pairs that touch it."""
        ends = (self.source, self.target)
        out, into = (np.bincount(end, weights, self.n_nodes).astype(float) for end in ends)
        return out + into

    def missing_pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """Every missing pair once, as batches of sources and targets."""
        source, target = self.listed(MISSING)
        for start in range(0, len(source), _BATCH):
            yield source[start : start + _BATCH], target[start : start + _BATCH]
        rows, columns = map(np.flatnonzero, self.unseen_ends)
        step = max(1, _BATCH // max(len(columns), 1))
        for start in range(0, len(rows), step):
            batch = rows[start : start + step, None]
            i, j = np.nonzero(batch != columns if self.directed else batch < columns)
            source, target = batch[i, 0], columns[j]
            missing = self.outcome_of(source, target) == MISSING
            yield source[missing], target[missing]


def joined(batches: Iterable[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    source, target = zip((np.zeros(0, np.int32),) * 2, *batches, strict=True)
    return np.concatenate(source), np.concatenate(target)


def pair_keys(source: Ints, target: Ints, n_nodes: int, directed: bool) -> Ints:
    """One integer for each pair, which sorts as the listed pairs do."""
    if not directed:
        source, target = np.minimum(source, target), np.maximum(source, target)
    return source.astype(np.int64) * n_nodes + target
