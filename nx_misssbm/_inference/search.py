"""The search for one model's best partitions: its starts, then splits and merges."""

from collections.abc import Callable, Iterable
from math import ceil, inf
from statistics import fmean
from typing import TypeAlias

import numpy as np

from .._base.types import Ints
from .._constants import FEW_BLOCKS, LIGHT_WORK, PATIENCE, SMOOTHING_IF_REFINED
from .attempts import Attempt, Optimum, Problem
from .starts import REFINED, starts_for
from .vem import Solution, Stopping, initialize, run_vem

#: Gives the results of attempts in their order, which keeps a search repeatable.
Runner: TypeAlias = Callable[[list[Attempt]], Iterable[Optimum]]


class Search:
    """`best` has the best optimum for each number of blocks.

    `asked` are the numbers that the user listed. Without them, ICL chooses among all of `sizes`.
    """

    def __init__(
        self, problem: Problem, place: int, sizes: range, asked: list[int] | None, run: Runner
    ) -> None:
        self.model, self.best = problem.models[place], dict[int, Optimum]()
        self._problem, self._place, self._run = problem, place, run
        self._sizes, self._asked = sizes, asked
        self._restarts: list[float] = []

    @property
    def candidates(self) -> list[Optimum]:
        return [self.best[Q] for Q in sorted(self.best) if Q in (self._asked or self._sizes)]

    @property
    def leader(self) -> Optimum:
        return min(self.candidates or self.best.values(), key=lambda optimum: optimum.loss)

    @property
    def noise(self) -> float:
        """How far the last restarts fell short, on the mean, of the best optimum."""
        last = [loss for loss in self._restarts[-PATIENCE:] if loss < inf]
        return max(fmean(last) - self.leader.loss, 0.0) if last else 0.0

    def explore(self, effort: int, rng: np.random.Generator) -> None:
        """From the model's starts, and then from the best optimum until that keeps failing.

        With the `effort` 0, there are no restarts.
        """
        place = self._place
        sizes = self._sizes
        starts = starts_for(self.model, self._sizes)
        warm_started = set(self.best)
        self._attempt([Attempt(place, sizes, start) for start in starts * max(effort, 1)])
        work = self.model.work * (3 if self.model.edge_model.nodes_differ else 1)
        patience = min(ceil(PATIENCE * LIGHT_WORK / work), PATIENCE)
        if all(start in REFINED for start in starts):
            patience = 0
        patience = (patience + 2) * effort - 2

        failures = 0
        while failures < patience:
            leader, shares = self.leader, [1.0, rng.uniform(0.2, 0.8)][: patience - failures]
            restarts = [Attempt(place, sizes, leader.labels, x, leader.loss) for x in shares]
            self._restarts += self._attempt(restarts)
            has_gained = leader.loss - self.leader.loss > 0.5 + self._problem.worthwhile / effort
            failures = 0 if has_gained else failures + len(shares)
        searched = self.best.keys() - warm_started
        self._fill_in(searched | {self.leader.n_blocks})

    def _fill_in(self, tried: set[int]) -> None:
        """Try each other number of blocks that is wanted, from the leader's partition."""
        while lacking := sorted(set(self._wanted()) - tried, reverse=True):
            to_beat = inf if self._asked else self.leader.loss
            self.start_from(dict.fromkeys(lacking, self.leader.labels), to_beat)
            tried.update(lacking)

    def _wanted(self) -> Iterable[int]:
        """With many blocks, a neighbour's lead is the luck of the search."""
        if self._asked:
            return self._asked
        best = self.leader.n_blocks
        return self._sizes[: best + 3 if best <= FEW_BLOCKS else 1]

    def start_from(self, partitions: dict[int, Ints], to_beat: float = inf) -> None:
        """An attempt at each number of blocks."""
        self._attempt(
            [Attempt(self._place, range(Q, Q + 1), x, 0.0, to_beat) for Q, x in partitions.items()]
        )

    def _attempt(self, attempts: list[Attempt]) -> list[float]:
        """Returns their losses."""
        losses = []
        for found in self._run(attempts):
            self.keep(found)
            losses.append(found.loss)
        return losses

    def keep(self, found: Optimum) -> None:
        """If it is the best of its size. Only the leader keeps its memberships."""

        def rank(optimum: Optimum) -> tuple[int, float]:
            """ICL gains by emptying a block, which makes an optimum of another size."""
            return optimum.n_empty if self._problem.by_icl else 0, optimum.loss

        self.best[found.n_blocks] = min(self.best.get(found.n_blocks, found), found, key=rank)
        leader = self.leader
        for Q, optimum in self.best.items():
            if optimum.solution and optimum is not leader:
                self.best[Q] = optimum._replace(solution=None)

    def finish(self) -> Solution:
        """Run the leader's VEM to the end. That moves its loss, so another may then lead."""
        model = self.model
        while not ((leader := self.leader).solution and leader.is_finished):
            Q = leader.n_blocks
            solution = leader.solution or initialize(
                model, model.memberships(leader.labels, Q), SMOOTHING_IF_REFINED
            )
            # Among many blocks some nodes drift for ever, to no gain that a result would show.
            tolerance = self._problem.worthwhile * (0.1 if Q > FEW_BLOCKS else 1e-5)
            left = self._problem.stopping.max_iter + 1 - len(solution.trace)
            solution = run_vem(model, solution, Stopping(tolerance, left))
            self.best[Q] = Optimum.of(self._problem, model, solution)._replace(is_finished=True)
        return leader.solution
