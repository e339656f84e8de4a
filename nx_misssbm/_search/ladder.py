"""One model's best optimum for each number of blocks, and what is still worth trying."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import inf
from statistics import median
from typing import NamedTuple

import numpy as np

from .._base.types import Ints
from .._inference.model import Model
from .attempts import FEW, Optimum, Start
from .effort import Effort
from .sketch import Sketch
from .starts import (
    all_split,
    as_given,
    assortative,
    at_random,
    crossed,
    merged,
    recombined,
    spectral,
)

#: The most blocks that get a spectral start.
MOST_SPECTRAL = 64
#: So many numbers above the best one must have done no better.
_MARGIN = 3
#: What a search may yet gain, as a multiple of what it has gained since its scouts.
_REACH = 3
#: So many of a sketch's best numbers of blocks are tried.
_OFFERED = 2
#: What an attempt may gain from a sketch, as a multiple of what the leader has.
_POLISH = 1.25


class Move(NamedTuple):
    n_blocks: int | None
    start: Start
    labels: Ints | None = None
    others: Ints | None = None


class Ladder:
    """`sizes` are the numbers of blocks that were asked for. With None, any `allowed` will do."""

    def __init__(self, sizes: list[int] | None, allowed: range, effort: Effort) -> None:
        self.best: dict[int, Optimum] = {}
        self.sizes, self._allowed, self.effort = sizes, allowed, effort
        self._is_spectral, self._scouted, self._resketched = effort.is_spectral, False, False
        self._sketch: Sketch | None = None
        #: These are by number of blocks, with None for the attempts that left it open.
        self._failures: Counter[int | None] = Counter()
        self._turns: Counter[int | None] = Counter()
        self._losses: defaultdict[int | None, list[float]] = defaultdict(list)

    @property
    def leader(self) -> Optimum:
        return min(self.best.values(), key=lambda optimum: (optimum.loss, optimum.n_blocks))

    def marks(self, Q: int | None) -> tuple[float, float, float, float]:
        """What an attempt at Q blocks has to beat to be kept, to lead, to go on and to begin."""
        rival = leader = self.leader.loss if self.best else inf
        if Q is not None:
            rival = self.best[Q].loss if Q in self.best and not self.best[Q].n_empty else inf
        return rival, leader, self.effort.worth_a_stage, self.beyond

    @property
    def beyond(self) -> float:
        """The loss from which a sketched partition cannot catch the leader, and is only rated."""
        if self.effort.scouts or self.sizes or not (self.best and (top := self.leader.solution)):
            return inf
        return self.leader.loss + 5 + 2 * _POLISH * (top.elbo - top.trace[0])

    def noise(self, Q: int) -> float:
        """How far the later attempts at Q blocks typically fell short of the best."""
        is_swept = self.effort.thorough and Q <= FEW
        losses = self._losses[Q] + ([] if is_swept else self._losses[None][-6:])
        later = sorted(losses[len(losses) // 3 :])[1:]
        return max(median(later) - self.best[Q].loss, 0.0) if later else 0.0

    def record(self, Q: int | None, found: Optimum | float) -> None:
        """`found` is the loss of an attempt that was given up."""
        is_optimum = isinstance(found, Optimum)
        loss = found.loss if isinstance(found, Optimum) else found
        self._losses[Q].append(loss)
        rival = self.best.get(Q) if Q else self.leader if self.best else None
        gain = rival.loss - loss if rival else inf if is_optimum else -inf
        kept = isinstance(found, Optimum) and self.keep(found)
        resolution = self.effort.resolution
        if rival and rival.n_blocks > FEW:
            resolution = max(resolution, self.effort.worthwhile * rival.loss)
        if kept and gain > resolution:
            self._failures[Q] = 0
            for neighbour in self._neighbours(Q) if Q else []:
                self._failures[neighbour] = max(0, self._failures[neighbour] - 2)
        else:  # coming back to the same optimum says more than missing it does
            self._failures[Q] += 2 if abs(gain) <= self.effort.resolution else 1

    def keep(self, found: Optimum) -> bool:
        """Hold an optimum if it is the best of its size."""
        held = self.best.get(found.n_blocks)
        if held and (found.n_empty, found.loss) >= (held.n_empty, held.loss):
            return False
        self.best[found.n_blocks] = found
        return True

    def give_up_behind(self, icl: float) -> None:
        """Stop improving a model that is dear to search, if another's `icl` is out of reach."""
        if self._turns[None] and not self.effort.thorough and self.effort.scouts:
            scouted = min(self._losses[None][: len(self.effort.scouts)])
            gained = max(scouted - self.leader.loss, self.leader.loss / 100)
            if self.leader.icl - _REACH * gained > icl:
                self.effort = self.effort._replace(patience=0, far_patience=0)

    def next_moves(self, model: Model, rng: np.random.Generator) -> list[Move]:
        first = self._scouts(model, rng), self._from_the_sketch(model), self._regroupings()
        return next(filter(None, map(list, (*first, self._starts(), self._improvements()))), [])

    def _scouts(self, model: Model, rng: np.random.Generator) -> Iterator[Move]:
        """First attempts that leave the number of blocks to ICL, and so find its rough size."""
        if self._scouted:
            return
        self._scouted, sizes, effort = True, self.sizes or self._allowed, self.effort
        yield from (Move(None, start) for start in effort.scouts if not self.sizes)
        if effort.sketching:
            self._sketch = Sketch(model, range(min(sizes), max(sizes) + 1), rng)
            self._sketch.begin(effort.sketching)
            if not effort.thorough:  # the best shows which others are worth a climb
                yield from self._as_moves(self._sketch.news(1))

    def _from_the_sketch(self, model: Model) -> Iterator[Move]:
        """Its other partitions, and then those that it finds with what the leader has learnt."""
        if not (self._sketch and self.best) or self._resketched:
            return
        # Under a design that tilts, the first fit only serves to show what a missing pair is.
        moves = [] if model.design.revises_views else self._as_moves(self._sketch.news(_OFFERED))
        if not moves:
            self._resketched, solution = True, self.leader.solution
            assert solution is not None
            self._sketch.begin_again(solution, self.effort.sketching)
            moves = self._as_moves(self._sketch.news(_OFFERED))
        yield from moves

    def _as_moves(self, partitions: list[Ints]) -> list[Move]:
        moves = (Move(int(labels.max()) + 1, as_given, labels) for labels in partitions)
        return [move for move in moves if move.n_blocks in (self.sizes or self._allowed)]

    def _regroupings(self) -> Iterator[Move]:
        """Cut the leader's blocks up, and merge them for as long as ICL gains."""
        if self.sizes or not self.best or (self.effort.thorough and self.leader.n_blocks <= FEW):
            return
        for _ in range(min(2, self.effort.patience - self._failures[None])):
            lap, crosses = divmod(self._turns[None], 2)
            self._turns[None] += 1
            if crosses and len(self.best) > 1:
                yield self._crossing(None, self.leader, lap)
            else:
                start = recombined if (lap + crosses) % 2 else all_split
                yield Move(None, start, self.leader.labels)

    def _crossing(self, Q: int | None, optimum: Optimum, turn: int) -> Move:
        """With each of the other optima in turn, the best first."""
        others = sorted((o for o in self.best.values() if o is not optimum), key=lambda o: o.loss)
        return Move(Q, crossed, optimum.labels, others[turn % len(others)].labels)

    def _wanted(self) -> list[int]:
        if self.sizes:
            return self.sizes
        best, least = self.leader.n_blocks if self.best else 2, self._allowed[0]
        if best <= FEW:
            return [Q for Q in range(least, best + _MARGIN + 1) if Q in self._allowed]
        # With many blocks, a neighbour's lead is the luck of the search, and is not followed up.
        lower, higher = (
            any(0 < sign * (Q - best) <= best / 10 for Q in self.best) for sign in (-1, 1)
        )
        stride = max(1, best // 25)
        wanted = [least, best, *[best - stride] * (not lower), *[best + stride] * (not higher)]
        wanted = wanted if self.effort.patience else wanted[:2]
        return [Q for Q in wanted if Q in self._allowed]

    def untried(self) -> list[int]:
        """The numbers of blocks that are wanted and have no optimum yet."""
        return [Q for Q in self._wanted() if Q not in self.best and self._failures[Q] < 3]

    def _starts(self) -> Iterator[Move]:
        effort = self.effort
        for Q in self.untried():
            sketched = self._sketch.labels(Q) if self._sketch else None
            if sketched is not None:
                yield Move(Q, as_given, sketched)
            if sketched is not None and not effort.thorough:
                continue
            if self._allowed[0] == Q or not effort.scouts:
                yield Move(Q, at_random)
            elif not self.sizes and (not effort.thorough or Q > FEW + _MARGIN) and self.best:
                source = self.best[min(self.best, key=lambda size: (size < Q, abs(size - Q)))]
                is_near = abs(self.leader.n_blocks - Q) <= max(_MARGIN, Q / 20)
                source = self.leader if is_near else source
                yield Move(Q, merged if source.n_blocks > Q else all_split, source.labels)
            else:
                alone = self.sizes is not None and len(self.sizes) == 1
                if self._is_spectral and Q <= MOST_SPECTRAL:
                    yield Move(Q, spectral)
                    yield from [Move(Q, assortative)] * bool(effort.random_starts)
                needs_scouts = effort.thorough and (alone or effort.has_weights)
                if not self._is_spectral or Q > FEW or needs_scouts:
                    yield from (Move(Q, s) for s in effort.scouts if s is not spectral)
                yield from [Move(Q, at_random)] * effort.random_starts * (4 if alone else 1)

    def _improvements(self) -> Iterator[Move]:
        """Splits from below, merges from above and reshuffles, mostly near the leader."""
        leader = self.leader.n_blocks if self.best else 0
        if not self.sizes and (leader > FEW + _MARGIN or not self.effort.thorough):
            return
        for Q in sorted(self.best.keys() & set(self._wanted()) - {self._allowed[0]}):
            patience, near = self.effort.far_patience, Q in self._neighbours(leader)
            if leader == Q or near:
                patience = max(patience, self.effort.patience // (2 if near else 1))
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
        if lap % 2 and source >= Q and len(self.best) > 1:
            return self._crossing(Q, self.best[Q], turn)
        start = recombined if lap % 2 else merged if source > Q else all_split
        return Move(Q, start, self.best[source].labels)

    def _neighbours(self, Q: int) -> list[int]:
        below = sorted(size for size in self.best if size < Q)
        above = sorted(size for size in self.best if size > Q)
        return above[:1] + below[-1:]
