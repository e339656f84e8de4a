"""Sets of pairs that may be too many to list, and weighted samples that stand for them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isqrt
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.pairs import Pairs, joined, pair_keys
from .._base.types import EDGE, Bools, Floats, Ints
from .._data.observation import Observation
from .neighbourhoods import Neighbourhoods

#: The sources and the targets.
Rectangle: TypeAlias = tuple[Bools, Bools]

NO_PAIRS: Pairs = joined([])


class WeightedPairs(NamedTuple):
    source: Ints
    target: Ints
    #: How many pairs each stands for.
    weight: Floats

    @classmethod
    def joined(cls, parts: list["WeightedPairs"]) -> "WeightedPairs":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True)
class Region:
    """The pairs in `rectangles` that have `outcome`, which is their default, and those `listed`.

    The rectangles are as `Observation.unseen`: an undirected pair lies in them in both orders.
    """

    seen: Observation
    outcome: int
    rectangles: list[Rectangle]
    listed: Pairs = NO_PAIRS

    @property
    def area(self) -> int:
        return sum(int(rows.sum()) * int(columns.sum()) for rows, columns in self.rectangles)

    def shortlist(self, near: Neighbourhoods, size: int) -> Pairs:
        """About `size` pairs of the rectangles, if there are more: the closest and the busiest."""
        n_rows = sum(int(rows.sum()) for rows, _ in self.rectangles)

        def batches() -> Iterator[Pairs]:
            target, source = near.seen.listed(EDGE)
            for is_row, is_column in self.rectangles:
                ends = [np.flatnonzero(is_row), np.flatnonzero(is_column)]
                if self.area > size:
                    yield near.near_pairs(ends[0], is_column, max(size // n_rows, 4))
                    if self.seen.directed:
                        returned = is_row[source] & is_column[target]
                        yield source[returned], target[returned]
                    most = isqrt(size // len(self.rectangles) // 4) + 1
                    ends = [
                        end[np.argsort(-near.degree[end], kind="stable")[:most]] for end in ends
                    ]
                yield ends[0].repeat(len(ends[1])), np.tile(ends[1], len(ends[0]))

        return self.distinct(*joined(batches()))

    def distinct(self, source: Ints, target: Ints) -> Pairs:
        """Those that have the `outcome`: each once, in sorted order."""
        keys = np.sort(self._keys(source, target)[source != target])
        source, target = np.divmod(keys[np.diff(keys, prepend=-1) > 0], self.seen.n_nodes)
        kept = self.seen.outcome_of(source, target) == self.outcome
        return source[kept], target[kept]

    def sample(
        self, near: Neighbourhoods, size: int, rng: np.random.Generator, worth: float = 1.0
    ) -> WeightedPairs:
        """About `size` pairs each of the listed, the shortlisted and the rest.

        In a sparse graph, a uniform sample alone would hold no pair that could pass for an edge.
        A pair of the rectangles counts for `worth`.
        """
        short = self.shortlist(near, 4 * size)
        parts = [some_of(self.listed, size, rng), some_of(short, size, rng, worth)]
        if self.area > 4 * size:
            keys = np.append(self._keys(*short), self.seen.n_nodes**2)
            for rectangle in self.rectangles:
                rows, columns = map(np.flatnonzero, rectangle)
                area = len(rows) * len(columns)
                draws = -(-size * area // self.area)
                source, target = rng.choice(rows, draws), rng.choice(columns, draws)
                if not self.seen.directed:
                    source, target = np.minimum(source, target), np.maximum(source, target)
                drawn = self._keys(source, target)
                kept = (source != target) & (keys[np.searchsorted(keys, drawn)] != drawn)
                kept &= self.seen.outcome_of(source, target) == self.outcome
                weight = worth * area / max(draws, 1) * self.seen.n_ends / 2
                parts.append(WeightedPairs(source[kept], target[kept], np.full(kept.sum(), weight)))
        return WeightedPairs.joined(parts)

    def _keys(self, source: Ints, target: Ints) -> Ints:
        return pair_keys(source, target, self.seen.n_nodes, self.seen.directed)


def with_nobody_observed(seen: Observation) -> Observation:
    """Every unlisted pair is then missing."""
    return replace(seen, unobserved=np.ones(seen.n_nodes, bool))


def some_of(pairs: Pairs, size: int, rng: np.random.Generator, worth: float = 1.0) -> WeightedPairs:
    total = len(pairs[0])
    chosen = rng.choice(total, min(size, total), replace=False)
    source, target = (end[chosen].astype(np.int64) for end in pairs)
    return WeightedPairs(source, target, np.full(len(chosen), worth * total / max(len(chosen), 1)))
