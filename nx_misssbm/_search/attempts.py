"""One attempt at a better optimum: the unit of work that is handed to a thread or a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.types import Ints
from .._kernels.tally import Tally
from .._model import Model
from .._vem import Schedule, Solution, begin, climb, tally_labels
from .moves import merge, split
from .spectral import Embedding, cluster

#: Iterations between two looks at whether an attempt is worth going on with.
_STAGE = 4
_MAX_STAGES = 30
_DOUBT = 0.1


@dataclass(frozen=True)
class Problem:
    """What every attempt of one search needs."""

    models: list[Model]
    embedding: Embedding | None
    schedule: Schedule
    #: Optima are ranked by ICL when it has to choose the number of blocks. With one number they
    #: are ranked by the bound, as ICL would empty a block rather than leave its members in doubt.
    by_icl: bool

    def loss(self, model: Model, solution: Solution) -> float:
        if self.by_icl:
            return model.icl(solution.tally, solution.estimate)
        return model.penalty(solution.tally.n_blocks) - 2 * solution.elbo


Start: TypeAlias = Callable[[Problem, Model, "Attempt", np.random.Generator], Tally]


@dataclass(frozen=True)
class Attempt:
    model: int
    n_blocks: int
    start: Start
    seed: int
    labels: Ints | None = None
    #: The least loss so far: of this model with these blocks, and of this model with any.
    rival: float = inf
    leader: float = inf


class Optimum(NamedTuple):
    n_blocks: int
    labels: Ints
    n_empty: int
    loss: float
    icl: float
    icl_mar: float
    elbo: float
    #: Its n×Q memberships are dropped as soon as it cannot be the fit that is returned.
    solution: Solution | None


def run(problem: Problem, attempt: Attempt) -> Optimum | None:
    """Climb from the attempt's start, or give up once it will not catch its rival."""
    model, rng = problem.models[attempt.model], np.random.default_rng(attempt.seed)
    solution = begin(model, attempt.start(problem, model, attempt, rng))
    loss, max_iter = problem.loss(model, solution), problem.schedule.max_iter
    for stage, done in enumerate(range(0, min(max_iter, _STAGE * _MAX_STAGES), _STAGE)):
        schedule = problem.schedule._replace(max_iter=min(_STAGE, max_iter - done))
        solution, before = climb(model, solution, schedule), loss
        loss = problem.loss(model, solution)
        within_reach = loss - 4 * abs(before - loss) - 5
        if within_reach > attempt.rival:
            return None
        if solution.converged or (stage >= 2 and within_reach > attempt.leader):
            break
    return optimum_of(problem, model, solution)


def optimum_of(problem: Problem, model: Model, solution: Solution) -> Optimum:
    counts, estimate, Q = solution.tally, solution.estimate, solution.tally.n_blocks
    labels = counts.tau.argmax(axis=1)
    return Optimum(
        n_blocks=Q,
        labels=labels.astype(np.min_scalar_type(Q)),
        n_empty=Q - _n_used(labels),
        loss=problem.loss(model, solution),
        icl=model.icl(counts, estimate),
        icl_mar=model.icl_mar(counts),
        elbo=solution.elbo,
        solution=solution,
    )


def spectral(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    assert problem.embedding is not None
    labels = cluster(problem.embedding.vectors, attempt.n_blocks, rng)
    return _filled(problem, model, labels, attempt.n_blocks, rng)


def assortative(
    problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator
) -> Tally:
    """From the positive eigenvalues first. In a sparse graph, negative noise can outrank them."""
    assert problem.embedding is not None
    vectors, positive = problem.embedding
    labels = cluster(vectors[:, np.argsort(~positive, kind="stable")], attempt.n_blocks, rng)
    return _filled(problem, model, labels, attempt.n_blocks, rng)


def at_random(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    labels = rng.permutation(model.observation.n_nodes) % attempt.n_blocks
    return tally_labels(model, labels, attempt.n_blocks, _DOUBT, problem.schedule.n_threads)


def as_given(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    assert attempt.labels is not None
    return tally_labels(model, attempt.labels, attempt.n_blocks, 1e-3, problem.schedule.n_threads)


def merged(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    """From a partition with more blocks, by the merges that lose least."""
    return _recombined(problem, model, attempt, 0.0, rng)


def recombined(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    """Split some of the blocks, let the nodes settle, and merge back to the number asked for.

    The counts then rate all the splits at once, and pieces of different blocks can join.
    """
    return _recombined(problem, model, attempt, rng.uniform(0.2, 0.8), rng)


def all_split(problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator) -> Tally:
    """As `recombined`, with every block split, so that the one that needs it is not passed over."""
    return _recombined(problem, model, attempt, 1.0, rng)


def _recombined(
    problem: Problem, model: Model, attempt: Attempt, share: float, rng: np.random.Generator
) -> Tally:
    assert attempt.labels is not None
    target, schedule = attempt.n_blocks, problem.schedule
    labels: Ints = attempt.labels.astype(np.intp)
    labels = split(model, labels, int(np.ceil(share * (labels.max() + 1))), rng)
    counts = _filled(problem, model, labels, max(target, labels.max() + 1), rng)
    if counts.n_blocks == target:
        return counts
    if share:
        counts = climb(model, begin(model, counts), schedule._replace(max_iter=_STAGE)).tally
    return merge(model, counts, target, 0.2, rng, schedule.n_threads)


def _filled(
    problem: Problem, model: Model, labels: Ints, Q: int, rng: np.random.Generator
) -> Tally:
    """Memberships in Q blocks, where those that `labels` leaves empty are reseeded by splits."""
    for _ in range(2 * Q):
        if not (lacking := Q - _n_used(labels)):
            break
        labels = split(model, labels, lacking, rng)
    return tally_labels(model, labels, int(Q), _DOUBT, problem.schedule.n_threads)


def _n_used(labels: Ints) -> int:
    return int(np.count_nonzero(np.bincount(labels)))
