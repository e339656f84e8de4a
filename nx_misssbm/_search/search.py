"""Rounds of attempts, until no model has anything left to try."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.types import Ints
from .._model import Model
from .._vem import Schedule, Solution, begin, climb
from .attempts import Attempt, Optimum, Problem, all_split, as_given, optimum_of
from .ladder import Effort, Ladder, Move
from .progress import progress_bar
from .spectral import embed
from .workers import Runner, resolve_jobs, threads_for, workers

#: The dimensions of the embedding when the number of blocks is open. Splits go on from there.
_DIMENSION = 16


def search(
    models: list[Model],
    sizes: list[int] | None,
    *,
    largest: int,
    init: Ints | None,
    effort: int,
    max_iter: int,
    rng: np.random.Generator,
    n_jobs: int | None,
    progress: bool | None,
) -> tuple[list[tuple[Model, Optimum]], Model, Solution]:
    """Each model's best optimum at each size, then the model and the solution with the best ICL.

    `largest` is the most blocks to try. With `sizes` None, their number grows while ICL improves.
    """
    n_jobs = resolve_jobs(n_jobs)
    seen, mask = models[0].observation, models[0].mask
    # The bound is a sum over the nodes, so what counts as no gain grows with their number.
    schedule = Schedule(0.02 + 2e-5 * seen.n_nodes, max_iter, threads_for(n_jobs))
    resuming = init is not None and sizes == [init.max() + 1]
    with progress_bar(progress) as bar:
        embedding = None
        if not resuming:
            dimension = largest if sizes else min(_DIMENSION, largest)
            embedding = embed(seen, mask, dimension, rng, schedule.n_threads)
        guides = {model.guide.name: model.guide for model in models if not resuming}
        guides.update({model.name: model for model in models if model.guide is model})
        helpers = [guide for guide in guides.values() if guide not in models]
        by_icl = len(sizes or ()) != 1 and models[0].icl_ranks_partitions
        problem = Problem([*models, *helpers], embedding, schedule, by_icl)
        plan = _effort(effort, max(model.work for model in models), schedule)
        state = _Search(
            problem, len(models), [Ladder(sizes, largest, plan) for _ in problem.models]
        )
        with workers(problem, n_jobs) as runner:
            if init is not None:
                state.run(state.from_partition(init, sizes), runner, rng, bar)
            while not resuming and (moves := state.next_moves()):
                state.run(moves, runner, rng, bar)
        winner, solution = state.finish(rng)
    found = [
        (model, optimum)
        for model, ladder in zip(models, state.ladders, strict=False)
        for _, optimum in sorted(ladder.best.items())
    ]
    return found, winner, solution


def _effort(effort: int, work: int, schedule: Schedule) -> Effort:
    """Fewer attempts on larger graphs, where each costs more and the optimum is clearer."""
    starts, patience, far = (1, 12, 2) if work < 1e5 else (0, 4, 1) if work < 5e6 else (0, 1, 0)
    return Effort(
        random_starts=starts + effort - 1,
        patience=patience * effort,
        far_patience=far + 2 * (effort - 1),
        resolution=25 * schedule.tolerance,
    )


class _Search:
    """The first `n_asked` models are the user's. Any others are there only as their guides."""

    def __init__(self, problem: Problem, n_asked: int, ladders: list[Ladder]) -> None:
        self.problem, self.n_asked, self.ladders = problem, n_asked, ladders
        self._searched = [k for k, model in enumerate(problem.models) if model.guide is model]
        self._offered: set[tuple[int, int, int, float]] = set()

    def from_partition(self, labels: Ints, sizes: list[int] | None) -> list[tuple[int, Move]]:
        given = int(labels.max()) + 1
        Q = min(sizes or [given], key=lambda size: abs(size - given))
        move = Move(Q, as_given if given == Q else all_split, labels)
        return [(k, move) for k in range(len(self.ladders))]

    def next_moves(self) -> list[tuple[int, Move]]:
        for plan in (Ladder.starts, Ladder.improvements):
            if moves := [(k, move) for k in self._searched for move in plan(self.ladders[k])]:
                return moves
        return list(self._exchanges())

    def _exchanges(self) -> Iterator[tuple[int, Move]]:
        """Start each model from the others' partitions: all of its guide's, and their leaders."""
        models = self.problem.models
        for k, ladder in enumerate(self.ladders[: self.n_asked]):
            for source in self._searched:
                follows = models[k].guide.name == models[source].name
                for Q, optimum in self.ladders[source].best.items():
                    offer = k, source, Q, optimum.loss
                    leads = Q in (self.ladders[source].leader.n_blocks, self._leading_size(k))
                    if source != k and (follows or leads) and offer not in self._offered:
                        self._offered.add(offer)
                        yield k, Move(Q, as_given, optimum.labels)
            if k not in self._searched and ladder.best:
                for Q in ladder.untried():
                    yield k, Move(Q, all_split, ladder.leader.labels)

    def _leading_size(self, k: int) -> int | None:
        return self.ladders[k].leader.n_blocks if self.ladders[k].best else None

    def run(
        self, moves: list[tuple[int, Move]], runner: Runner, rng: np.random.Generator, bar: Any
    ) -> None:
        moves = sorted(moves, key=lambda move: -move[1].n_blocks)  # the slowest first
        seeds = rng.integers(2**63, size=len(moves)).tolist()
        attempts = [
            Attempt(k, Q, start, seed, labels, *self.ladders[k].losses(Q))
            for (k, (Q, start, labels)), seed in zip(moves, seeds, strict=True)
        ]
        bar.total += len(attempts)
        for found, attempt in zip(runner(attempts), attempts, strict=True):
            self.ladders[attempt.model].record(attempt.n_blocks, found)
            if found:
                self._drop_memberships()
            bar.update()

    def _winner(self) -> tuple[int, int] | None:
        """The model and the number of blocks with the least ICL."""
        ranks = (
            (optimum.icl, k, Q)
            for k, ladder in enumerate(self.ladders[: self.n_asked])
            for Q, optimum in ladder.best.items()
        )
        best = min(ranks, default=None)
        return best and best[1:]

    def _drop_memberships(self) -> None:
        winner = self._winner()
        for k, ladder in enumerate(self.ladders):
            for Q, optimum in ladder.best.items():
                if optimum.solution and (k, Q) != winner:
                    ladder.best[Q] = optimum._replace(solution=None)

    def finish(self, rng: np.random.Generator) -> tuple[Model, Solution]:
        """Take the winner all the way up. That moves its ICL, so another may then need the same."""
        rough, finished = self.problem.schedule, {}
        while (winner := self._winner()) not in finished:
            assert winner is not None
            k, Q = winner
            model, optimum = self.problem.models[k], self.ladders[k].best[Q]
            solution = optimum.solution or begin(
                model,
                as_given(self.problem, model, Attempt(k, Q, as_given, 0, optimum.labels), rng),
            )
            budget = rough.max_iter + 1 - len(solution.trace)
            solution = climb(
                model, solution, Schedule(rough.tolerance / 2e3, budget, rough.n_threads)
            )
            finished[winner] = model, solution
            self.ladders[k].best[Q] = optimum_of(self.problem, model, solution)
        return finished[winner]
