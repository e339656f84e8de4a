"""One model's best optimum for each number of blocks, and what is still worth trying."""

from collections import Counter
from collections.abc import Iterator
from math import ceil, inf
from typing import NamedTuple

from .._base.types import Ints
from .attempts import (
    Optimum,
    Start,
    all_split,
    assortative,
    at_random,
    merged,
    recombined,
    spectral,
)

#: Every number of blocks up to this one is tried. Beyond it the search strides, then fills in.
_DENSE = 16
#: Growth ends when this many numbers above the best one have done no better.
_MARGIN = 3


class Move(NamedTuple):
    n_blocks: int
    start: Start
    labels: Ints | None = None


class Effort(NamedTuple):
    random_starts: int
    #: The attempts in a row that must fail before the best number of blocks is left alone.
    patience: int
    #: The same for numbers that are far from the best.
    far_patience: int
    #: A smaller fall of the loss is the same optimum found again.
    resolution: float


class Ladder:
    def __init__(self, sizes: list[int] | None, largest: int, effort: Effort) -> None:
        self.best: dict[int, Optimum] = {}
        self._sizes, self._largest, self._effort = sizes, largest, effort
        self._failures: Counter[int] = Counter()
        self._turns: Counter[int] = Counter()

    @property
    def leader(self) -> Optimum:
        return min(self.best.values(), key=lambda optimum: (optimum.loss, optimum.n_blocks))

    def losses(self, Q: int) -> tuple[float, float]:
        """What an attempt at Q blocks has to beat, to be kept and to lead."""
        rival = self.best[Q].loss if Q in self.best and not self.best[Q].n_empty else inf
        return rival, self.leader.loss if self.best else inf

    def record(self, Q: int, found: Optimum | None) -> None:
        held = self.best.get(Q)
        gain = inf if held is None else -inf if found is None else held.loss - found.loss
        if found and (held is None or (found.n_empty, found.loss) < (held.n_empty, held.loss)):
            self.best[Q] = found
            if gain > self._effort.resolution:
                self._failures[Q] = 0
                for neighbour in self._neighbours(Q):
                    self._failures[neighbour] = max(0, self._failures[neighbour] - 2)
                return
        # Coming back to the same optimum says more than missing it does.
        self._failures[Q] += 2 if abs(gain) <= self._effort.resolution else 1

    def untried(self) -> list[int]:
        """The numbers of blocks that are wanted and have no optimum yet."""
        return [Q for Q in self._sizes or self._grown() if Q not in self.best]

    def starts(self) -> Iterator[Move]:
        for Q in self.untried():
            if Q > 1:
                yield Move(Q, spectral)
            if Q > 1 and self._effort.random_starts:
                yield Move(Q, assortative)
            if Q > _DENSE and (below := [size for size in self.best if size < Q]):
                yield Move(Q, all_split, self.best[max(below)].labels)
            alone = self._sizes is not None and len(self._sizes) == 1
            n_random = self._effort.random_starts * (4 if alone else 1) if Q > 1 else 1
            yield from [Move(Q, at_random)] * n_random

    def improvements(self) -> Iterator[Move]:
        """Splits from below, merges from above and reshuffles, mostly near the leader."""
        leader = self.leader.n_blocks
        for Q in sorted(self.best.keys() - {1}):
            patience, near = self._effort.far_patience, Q in self._neighbours(leader)
            if leader == Q or near:
                patience = max(patience, self._effort.patience // (2 if near else 1))
            for _ in range(min(patience - self._failures[Q], max(2, patience // 3))):
                yield self._next_move(Q, leader == Q or near)

    def _next_move(self, Q: int, is_near: bool) -> Move:
        turn = self._turns[Q]
        self._turns[Q] += 1
        sources = self._neighbours(Q)
        if is_near or not sources:
            sources = [*sources, Q]
        lap, place = divmod(turn, len(sources))
        source = sources[place]
        start = recombined if lap % 2 else merged if source > Q else all_split
        return Move(Q, start, self.best[source].labels)

    def _neighbours(self, Q: int) -> list[int]:
        below = sorted(size for size in self.best if size < Q)
        above = sorted(size for size in self.best if size > Q)
        return above[:1] + below[-1:]

    def _grown(self) -> list[int]:
        best = self.leader.n_blocks if self.best else 2
        top = max(self.best, default=0)
        horizon = best + _MARGIN if best < top else max(best + _MARGIN, ceil(1.5 * best))
        rungs = [1]
        while rungs[-1] < horizon:
            rungs.append(rungs[-1] + 1 if rungs[-1] < _DENSE else ceil(1.25 * rungs[-1]))
        if best > _DENSE - 1 and best < top:  # close in on the best from both sides
            rungs += [(best + neighbour) // 2 for neighbour in self._neighbours(best)]
        return sorted({min(Q, self._largest) for Q in rungs})
