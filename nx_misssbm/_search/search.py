"""Rounds of attempts, until no model has anything left to try."""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Ints
from .._inference.loop import Schedule, Solution, climb, reweighed
from .._inference.model import Model
from .._observations.covariates import Covariates
from .attempts import Attempt, Optimum, Problem, optimum_of
from .effort import effort_for, is_thorough
from .ladder import FEW, MOST_SPECTRAL, Ladder, Move
from .progress import progress_bar
from .spectral import embed
from .starts import all_split, as_given
from .workers import Runner, resolve_jobs, threads_for, workers

#: On a large graph, the winner is done when an iteration gains less than this share of its bound.
_SETTLED, _SETTLED_FEW = 1e-4, 1e-7


class Options(NamedTuple):
    """The arguments of `fit_sbm` that steer the search. With `sizes` None, ICL chooses freely."""

    sizes: list[int] | None
    #: The most blocks that there is memory for.
    room: int
    init: Ints | None
    effort: int
    max_iter: int
    n_jobs: int | None
    progress: bool | None


class Outcome(NamedTuple):
    #: Each model's best optimum at each number of blocks.
    found: list[tuple[Model, Optimum]]
    #: The one with the best ICL, and how far another run of the search might be from it.
    model: Model
    solution: Solution
    noise: float


def search(models: list[Model], options: Options, rng: np.random.Generator) -> Outcome:
    sizes, init, n_jobs = options.sizes, options.init, resolve_jobs(options.n_jobs)
    first, n_asked = models[0], len(models)
    # The bound is a sum over the nodes, so what counts as no gain grows with their number.
    schedule = Schedule(
        0.02 + 2e-5 * first.observation.n_nodes, options.max_iter, threads_for(n_jobs)
    )
    thorough = is_thorough(models, options.effort)
    # Where iterations are cheap, each design gets a search of its own.
    apart = thorough and (options.effort > 1 or not any(m.law.nodes_differ for m in models))
    largest = max(sizes) if sizes else min(options.room, first.observation.n_nodes)
    resuming = init is not None and sizes == [init.max() + 1]
    models, guides = (models, {}) if resuming else _with_guides(models, apart)

    efforts = [effort_for(each, options.effort, thorough, schedule.tolerance) for each in models]
    with progress_bar(options.progress) as bar:
        embedding = None
        if (
            not resuming
            and any(e.is_spectral for e in efforts)
            and min(sizes or [0]) <= MOST_SPECTRAL
        ):
            dimension = min(largest, MOST_SPECTRAL if sizes else FEW)
            embedding = embed(first.observation, first.mask, dimension, rng, schedule.n_threads)
        by_icl = len(sizes or ()) != 1 and first.icl_ranks_partitions
        problem = Problem(models, embedding, schedule, by_icl, largest, max(options.room, largest))
        ladders = [Ladder(sizes, range(first.n_sides, largest + 1), e) for e in efforts]
        state = _Search(problem, n_asked, ladders, guides, apart, follow_all=apart or bool(sizes))
        with workers(problem, n_jobs) as runner:
            if init is not None:
                state.run(state.from_partition(init, sizes), runner, rng, bar)
            while not resuming and (moves := state.next_moves()):
                state.run(moves, runner, rng, bar)
        k, solution = state.finish(rng)
    found = [
        (model, optimum)
        for model, ladder in zip(models[:n_asked], ladders, strict=False)
        for _, optimum in sorted(ladder.best.items())
    ]
    searched = ladders[guides.get(k, k)]
    Q = solution.tally.n_blocks
    return Outcome(found, models[k], solution, searched.noise(Q) if Q in searched.best else 0.0)


def _with_guides(asked: list[Model], apart: bool) -> tuple[list[Model], dict[int, int]]:
    """The models, with any that only serve as guides, and for each follower the place of its guide.

    A follower is not searched, but starts from its guide's partitions.
    """
    models, guides = list(asked), {}
    for k, model in enumerate(asked):
        peers = [
            j for j, other in enumerate(models) if other.law is model.law and not other.guide()
        ]
        design = model.guide()
        like = [j for j in peers if type(models[j].design) is design]
        if not apart and peers:
            like = peers[:1]
        if design and not like:
            like = [len(models)]
            models.append(Model(model.law, design(model.observation, Covariates()), model.weights))
        if like and like[0] != k:
            guides[k] = like[0]
    return models, guides


class _Search:
    """The first `n_asked` models are the user's. Any others are there only as their guides."""

    def __init__(
        self,
        problem: Problem,
        n_asked: int,
        ladders: list[Ladder],
        guides: dict[int, int],
        apart: bool,
        follow_all: bool,
    ) -> None:
        self.problem, self.n_asked, self.ladders = problem, n_asked, ladders
        self._guides, self._apart, self._follow_all = guides, apart, follow_all
        self._offered: set[tuple[int, int, int, float]] = set()

    def from_partition(self, labels: Ints, sizes: list[int] | None) -> list[tuple[int, Move]]:
        given = int(labels.max()) + 1
        Q = min(sizes or [given], key=lambda size: abs(size - given))
        move = Move(Q, as_given if given == Q else all_split, labels)
        return [(k, move) for k in range(len(self.ladders))]

    def next_moves(self) -> list[tuple[int, Move]]:
        searched = [k for k in range(len(self.ladders)) if k not in self._guides]
        best = min((ladder.leader.loss for ladder in self.ladders if ladder.best), default=np.inf)
        for ladder in self.ladders:
            ladder.give_up_behind(best)
        if moves := [(k, move) for k in searched for move in self.ladders[k].next_moves()]:
            return moves
        if self._ranks():
            self._share(*self._winner())
        if moves := list(self._exchanges(searched)):
            return moves
        # A follower that beats its guide on the guide's own partitions may have better ones.
        k, _ = self._winner()
        if k in self._guides and not self.problem.models[k].only_follows:
            guide = self.ladders[self._guides.pop(k)]
            if self.ladders[k].leader.loss < guide.leader.loss:
                return self.next_moves()
        return []

    def _share(self, source: int, Q: int) -> None:
        """Rate the other designs at one optimum's own memberships.

        On a large graph ICL drifts by more with each iteration than designs may differ by, so
        whichever design was climbed last would win.
        """
        models, optimum = self.problem.models, self.ladders[source].best[Q]
        for k, model in enumerate(models[: 0 if self._apart else self.n_asked]):
            offer = k, source, Q, optimum.loss
            is_peer = k != source and model.law is models[source].law and model.icl_ranks_partitions
            if is_peer and optimum.solution and offer not in self._offered:
                self._offered.add(offer)
                found = optimum_of(self.problem, model, reweighed(model, optimum.solution.tally))
                self.ladders[k].keep(found)

    def _exchanges(self, searched: list[int]) -> Iterator[tuple[int, Move]]:
        """Start each model from the others' partitions: its guide's, and their leaders."""
        models = self.problem.models
        for k, ladder in enumerate(self.ladders[: self.n_asked]):
            follows_all = self._follow_all or (ladder.best and self._winner()[0] == k)
            for source in (j for j in searched if j != k and self.ladders[j].best):
                if not self._follow_all and models[source].law is not models[k].law:
                    continue
                leaders = [
                    each.leader.n_blocks for each in (self.ladders[source], ladder) if each.best
                ]
                for Q, optimum in self.ladders[source].best.items():
                    offer, is_near = (
                        (k, source, Q, optimum.loss),
                        Q <= FEW or abs(Q - leaders[0]) <= 2,
                    )
                    follows = (
                        self._guides.get(k) == source
                        and follows_all
                        and (is_near or self._follow_all)
                    )
                    if (follows or Q in leaders) and offer not in self._offered:
                        self._offered.add(offer)
                        yield k, Move(Q, as_given, optimum.labels)
            if k in self._guides and ladder.best and follows_all:
                offered = {Q for (j, _, Q, _) in self._offered if j == k and Q not in ladder.best}
                for Q in set(ladder.untried()) - offered:
                    yield k, Move(Q, all_split, ladder.leader.labels)

    def run(
        self, moves: list[tuple[int, Move]], runner: Runner, rng: np.random.Generator, bar: Any
    ) -> None:
        moves = sorted(moves, key=lambda move: -(move[1].n_blocks or np.inf))  # the slowest first
        seeds = rng.integers(2**63, size=len(moves)).tolist()
        attempts = [
            Attempt(k, Q, start, seed, labels, others, *self.ladders[k].marks(Q))
            for (k, (Q, start, labels, others)), seed in zip(moves, seeds, strict=True)
        ]
        bar.total += len(attempts)
        for found, attempt in zip(runner(attempts), attempts, strict=True):
            self.ladders[attempt.model].record(attempt.n_blocks, found)
            if isinstance(found, Optimum):
                self._drop_memberships()
                leader = min(
                    (each.leader for each in self.ladders if each.best), key=lambda o: o.icl
                )
                bar.set_postfix_str(
                    f"best: {leader.n_blocks} block{'s' * (leader.n_blocks > 1)}", refresh=False
                )
            bar.update()

    def _ranks(self) -> list[tuple[float, int, int]]:
        return [
            (optimum.icl, k, Q)
            for k, ladder in enumerate(self.ladders[: self.n_asked])
            for Q, optimum in ladder.best.items()
        ]

    def _winner(self) -> tuple[int, int]:
        """The model and the number of blocks with the least ICL."""
        if not (ranks := self._ranks()):
            raise InputError(
                "No fit had a finite, negative bound. Check the covariates and the weights for "
                "extreme values, such as codes for missing ones."
            )
        return min(ranks)[1:]

    def _drop_memberships(self) -> None:
        winner = min(self._ranks(), default=())[1:]
        for k, ladder in enumerate(self.ladders):
            for Q, optimum in ladder.best.items():
                if optimum.solution and (k, Q) != winner:
                    ladder.best[Q] = optimum._replace(solution=None)

    def finish(self, rng: np.random.Generator) -> tuple[int, Solution]:
        """Take the winner all the way up. That moves its ICL, so another may then need the same."""
        rough, finished = self.problem.schedule, dict[tuple[int, int], Solution]()
        for turn in count():
            k, Q = winner = self._winner()
            model, optimum = self.problem.models[k], self.ladders[k].best[Q]
            if optimum.solution and optimum.solution is finished.get(winner):
                break
            attempt = Attempt(k, Q, as_given, 0, optimum.labels)
            solution = optimum.solution or as_given(self.problem, model, attempt, rng)
            # Among many blocks some nodes drift for ever, to no gain that a result would show.
            tolerance = rough.tolerance / (2e3 if Q <= FEW else 10)
            if not self.ladders[k].effort.thorough:
                tolerance = max(tolerance, -solution.elbo * (_SETTLED if Q > FEW else _SETTLED_FEW))
            budget = rough.max_iter + 1 - len(solution.trace)
            finished[winner] = climb(model, solution, Schedule(tolerance, budget, rough.n_threads))
            self.ladders[k].best[Q] = optimum_of(self.problem, model, finished[winner])
            if turn < 2 * self.n_asked:  # two designs that tie could take turns for ever
                self._share(k, Q)
        return k, finished[winner]
