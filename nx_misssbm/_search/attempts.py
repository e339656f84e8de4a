"""One attempt at a better optimum: the unit of work that is handed to a thread or a worker."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.types import Ints
from .._inference.loop import Schedule, Solution, climb
from .._inference.model import Model
from .criterion import penalised_bound, waived
from .spectral import Embedding

#: The work of a sweep up to which iterations are cheap, and from which they are very dear.
LIGHT, HEAVY = 1e5, 5e6
#: If the best number of blocks is no more than this, every smaller one is tried too.
FEW = 16
#: Iterations between two looks at whether an attempt is worth going on with.
_STAGE = 4
_MAX_STAGES = 30
#: An attempt is given up if so many more iterations at its pace would not catch its rival.
_HORIZON = 16


@dataclass(frozen=True)
class Problem:
    """What every attempt of one search needs."""

    models: list[Model]
    embedding: Embedding | None
    schedule: Schedule
    #: Optima are ranked by ICL when it has to choose the number of blocks. With one number they
    #: are ranked by the bound, as ICL would empty a block rather than leave its members in doubt.
    by_icl: bool
    #: The most blocks that an optimum may have, and that there is room for on the way to one.
    largest: int
    room: int

    def loss(self, model: Model, solution: Solution) -> float:
        if model.law.is_assortative:
            return penalised_bound(model, solution) - waived(solution)
        if self.by_icl and solution.elbo > -inf:
            return model.icl(solution.tally, solution.estimate)
        return model.penalty(solution.tally.held.side) - 2 * solution.elbo


Start: TypeAlias = Callable[[Problem, Model, "Attempt"], Solution]


@dataclass(frozen=True)
class Attempt:
    model: int
    #: None leaves the number to ICL.
    n_blocks: int | None
    start: Start
    seed: int
    #: The partition that the start changes, and a second one that it may draw on.
    labels: Ints | None = None
    others: Ints | None = None
    #: The least loss so far: of this model with these blocks, and of this model with any.
    rival: float = inf
    leader: float = inf
    #: The attempt ends with a stage that gains less than this share of the loss.
    worth_a_stage: float = -inf
    #: It is not climbed at all from a loss beyond this.
    beyond: float = inf
    #: Whether its nodes start where they belong, so that its first steps tell how far it will get.
    is_placed: bool = False

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


class Optimum(NamedTuple):
    n_blocks: int
    labels: Ints
    n_empty: int
    loss: float
    icl: float
    icl_mar: float
    #: The part of the loss that counts only among communities that beat a single block.
    waived: float
    elbo: float
    #: Its memberships are dropped as soon as it cannot be the fit that is returned.
    solution: Solution | None


def stage_of(model: Model) -> int:
    """Where nodes differ, the steps are Newton's and go twice as far."""
    return _STAGE // 2 if model.law.nodes_differ else _STAGE


def run(problem: Problem, attempt: Attempt) -> Optimum | float:
    """Climb from the attempt's start. If it will not catch its rival, return just its loss."""
    model = problem.models[attempt.model]
    solution = attempt.start(problem, model, attempt)
    loss, max_iter = problem.loss(model, solution), problem.schedule.max_iter
    if attempt.beyond < loss < attempt.rival:
        return optimum_of(problem, model, solution, loss)
    length, grace = (_STAGE // 2, 0) if attempt.is_placed else (stage_of(model), 2)
    for stage, done in enumerate(range(0, min(max_iter, _STAGE * _MAX_STAGES), length)):
        schedule = problem.schedule._replace(max_iter=min(length, max_iter - done))
        solution, before = climb(model, solution, schedule), loss
        loss = problem.loss(model, solution)
        within_reach = loss - _HORIZON / length * abs(before - loss) - 5
        if loss == inf or within_reach > attempt.rival:
            return loss
        if solution.converged or (stage >= grace and within_reach > attempt.leader):
            break
        if before - loss < attempt.worth_a_stage * loss * length / _STAGE:
            break
    return optimum_of(problem, model, solution, loss)


def optimum_of(
    problem: Problem, model: Model, solution: Solution, loss: float | None = None
) -> Optimum:
    tally, Q = solution.tally, solution.tally.n_blocks
    labels = tally.held.labels()
    return Optimum(
        n_blocks=Q,
        labels=labels.astype(np.min_scalar_type(Q)),
        n_empty=Q - int(np.count_nonzero(np.bincount(labels))),
        loss=problem.loss(model, solution) if loss is None else loss,
        icl=model.icl(tally, solution.estimate),
        icl_mar=model.icl_mar(tally),
        waived=waived(solution),
        elbo=solution.elbo,
        solution=solution,
    )
