"""What is known about every pair of nodes, in memory linear in the listed pairs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._base.limits import BATCH
from .._base.pairs import pair_keys
from .._base.types import DEFAULTS, EDGE, MISSING, NON_EDGE, UNNAMED_SIDES, Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Observation:
    """The outcome of every pair of the nodes ``0 … n-1``.

    A pair has a default outcome, which follows from who is `unobserved` and from what observing a
    node `reveals`. Only the exceptions are listed, sorted by `source` and then `target`, with
    ``source < target`` unless the graph is directed.
    """

    unobserved: Bools
    source: Ints
    target: Ints
    outcome: Ints
    directed: bool = False
    reveals: str = "both"
    #: The side of each node of a bipartite graph. Two nodes of one side are no pair.
    side: Bools | None = None
    #: The weight of each listed pair that is an edge.
    weight: Floats | None = None
    #: What the user calls the two sides.
    side_names: tuple[str, str] = UNNAMED_SIDES

    @property
    def n_nodes(self) -> int:
        return len(self.unobserved)

    @cached_property
    def n_pairs(self) -> int:
        return self._count(self._rectangles(np.ones((2, 2), bool)))

    @cached_property
    def n_unobserved(self) -> int:
        return int(self.unobserved.sum())

    @property
    def is_survey(self) -> bool:
        """Whether some nodes were observed and others not."""
        return 0 < self.n_unobserved < self.n_nodes

    @cached_property
    def defaults(self) -> Ints:
        return np.array(DEFAULTS[self.reveals])

    @cached_property
    def unseen(self) -> list[tuple[Bools, Bools]]:
        """Disjoint sets of sources and of targets, between which an unlisted pair is missing.

        An undirected pair lies in them in both of its orders.
        """
        return self._rectangles(self.defaults == MISSING)

    @cached_property
    def revealed(self) -> list[tuple[Bools, Bools]]:
        """As `unseen`, for the pairs that are non-edges unless they are listed."""
        return self._rectangles(self.defaults != MISSING)

    @cached_property
    def out_of_sight(self) -> Bools:
        """The nodes of which the observed nodes reveal no pair.

        They are the unobserved under ``"induced"``, and on the only side that was sampled.
        """
        hidden = self.unobserved.copy()
        for sources, targets in self.revealed:
            hidden &= ~(sources | targets)
        return hidden

    @cached_property
    def overrides_missing(self) -> Bools:
        """For each listed pair, whether it would be missing if it were not listed."""
        return self.missing_by_default(self.source, self.target)

    @cached_property
    def n_missing_by_default(self) -> int:
        return self._count(self.unseen)

    @cached_property
    def totals(self) -> tuple[int, int, int]:
        """The numbers of edges, non-edges and missing pairs."""
        edges = int(np.count_nonzero(self.outcome == EDGE))
        missing = int(np.count_nonzero(self.outcome == MISSING))
        missing += self.n_missing_by_default - int(self.overrides_missing.sum())
        return edges, self.n_pairs - edges - missing, missing

    @cached_property
    def in_observed_pairs(self) -> Bools:
        """The nodes of which at least one pair was observed."""
        ones = np.ones(self.n_nodes)
        counts = [self.over_observed_pairs(ones, end) for end in range(self.n_ends)]
        return np.sum(counts, axis=0) > 0.5

    @property
    def n_ends(self) -> int:
        """The roles that a node has in a pair: source and target, or one if they are alike."""
        return 2 if self.directed else 1

    def over_observed_pairs(self, values: Floats, end: int) -> Floats:
        """For each node, the sum of `values` over its partners in the observed pairs.

        The node is their source if `end` is 0, and else their target.
        """
        total = np.zeros(self.n_nodes)
        for rectangle in self.revealed:
            own, other = rectangle[end], rectangle[1 - end]
            total += own * (values[other].sum() - other * values)
        sign = self.overrides_missing.astype(np.int8) - (self.outcome == MISSING)
        ends = self.source, self.target
        if sign.any():
            for k in [end] if self.directed else [0, 1]:
                total += np.bincount(ends[k], sign * values.take(ends[1 - k]), self.n_nodes)
        return total

    def _rectangles(self, wanted: Bools) -> list[tuple[Bools, Bools]]:
        """The ordered pairs for which ``wanted[unobserved[source], unobserved[target]]``."""
        group = self.unobserved.view(np.uint8)
        ends = [(group == g, wanted[g][group]) for g in range(2)]
        if self.side is not None:
            ends = [(s & side, t & ~side) for s, t in ends for side in (self.side, ~self.side)]
        return [(sources, targets) for sources, targets in ends if sources.any() and targets.any()]

    def _count(self, rectangles: list[tuple[Bools, Bools]]) -> int:
        ordered = sum(int(s.sum()) * int(t.sum()) - int((s & t).sum()) for s, t in rectangles)
        return ordered if self.directed else ordered // 2

    def missing_by_default(self, source: Ints, target: Ints) -> Bools:
        first, second = self.unobserved[source], self.unobserved[target]
        if self.reveals == "induced":
            return first | second
        return first & (second | (self.reveals == "row"))

    def is_pair(self, source: Ints, target: Ints) -> Bools:
        return source != target if self.side is None else self.side[source] != self.side[target]

    def listed(self, outcome: int) -> tuple[Ints, Ints]:
        """The sources and targets of the listed pairs that have `outcome`."""
        chosen = self.outcome == outcome
        return self.source[chosen], self.target[chosen]

    def keeping(self, keep: Bools) -> Self:
        """A copy in which the listed pairs outside `keep` revert to their default."""
        if keep.all():
            return self
        return replace(
            self,
            source=self.source[keep],
            target=self.target[keep],
            outcome=self.outcome[keep],
            weight=None if self.weight is None else self.weight[keep],
        )

    def without_defaults(self) -> Self:
        """A copy that lists only the exceptions."""
        default = np.where(self.overrides_missing, np.int8(MISSING), np.int8(NON_EDGE))
        return self.keeping(self.outcome != default)

    def outcome_of(self, source: Ints, target: Ints) -> Ints:
        """The outcomes of any pairs."""
        outcome = np.where(self.missing_by_default(source, target), MISSING, NON_EDGE)
        if len(self.source):
            keys = pair_keys(source, target, self.n_nodes, self.directed)
            place = np.searchsorted(self._keys[:-1], keys)
            outcome = np.where(self._keys[place] == keys, self.outcome[place], outcome)
        return outcome

    @cached_property
    def _keys(self) -> Ints:
        return pair_keys(self.source, self.target, self.n_nodes, self.directed)

    @cached_property
    def degrees(self) -> Floats:
        """The observed edges of each node, in a row for each of the `n_ends`."""
        counts = np.array(
            [np.bincount(e, minlength=self.n_nodes) for e in self.listed(EDGE)], float
        )
        return counts if self.directed else counts.sum(axis=0, keepdims=True)

    def only_missing(self, source: Ints, target: Ints) -> tuple[Ints, Ints]:
        """Those that are missing, out of pairs from `unseen`. An undirected one keeps one order."""
        wanted = source != target if self.directed else source < target
        source, target = source[wanted], target[wanted]
        missing = self.outcome_of(source, target) == MISSING
        return source[missing], target[missing]

    def missing_pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """Every missing pair once, as batches of sources and targets."""
        source, target = self.listed(MISSING)
        for start in range(0, len(source), BATCH):
            yield source[start : start + BATCH], target[start : start + BATCH]
        for rectangle in self.unseen:
            rows, columns = map(np.flatnonzero, rectangle)
            step = max(1, BATCH // len(columns))
            for start in range(0, len(rows), step):
                batch = rows[start : start + step]
                yield self.only_missing(batch.repeat(len(columns)), np.tile(columns, len(batch)))
