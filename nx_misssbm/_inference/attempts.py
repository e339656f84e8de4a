"""One attempt at a better optimum: the unit of work that is handed to a thread or a worker."""

from math import ceil, inf
from typing import NamedTuple, Self

import numpy as np

from .._base.types import EDGE, Ints
from .._constants import LIGHT_WORK, SMOOTHING, SMOOTHING_IF_REFINED, WORTHWHILE
from .communities import largest_blocks
from .model import Model
from .moves import merge, sides_of_nodes, split, tidied
from .starts import REFINED, Start
from .vem import Solution, Stopping, initialize, run_vem


class Problem(NamedTuple):
    """What every attempt of one search needs."""

    models: list[Model]
    stopping: Stopping
    #: Optima are ranked by ICL when it has to choose the number of blocks. With one number they
    #: are ranked by the bound, as ICL would empty a block rather than leave its members in doubt.
    by_icl: bool
    #: The most blocks that there is memory for.
    room: int

    @property
    def worthwhile(self) -> float:
        """The least gain to go on for. The loss is no measure, as a design adds much to it."""
        return WORTHWHILE * (self.models[0].observation.totals[EDGE] + 1)

    def loss(self, model: Model, solution: Solution) -> float:
        """What optima are ranked by, on the scale of a deviance."""
        stats, estimate = solution.stats, solution.estimate
        price = model.edge_model.criterion(stats)
        if price is None and self.by_icl and solution.elbo > -inf:
            return model.icl(stats, estimate)
        return model.penalty(stats.memberships.side) + (price or 0) - 2 * solution.elbo


class Attempt(NamedTuple):
    #: A place in `Problem.models`.
    model: int
    #: The numbers of blocks that it may end with.
    sizes: range
    #: A start, or a partition. The blocks of either are then split and merged into `sizes`.
    start: Start | Ints
    #: The share of the blocks to split in any case.
    splits: float = 0.0
    #: It is cut short once it cannot reach this loss.
    to_beat: float = inf


class Optimum(NamedTuple):
    n_blocks: int
    labels: Ints
    n_empty: int
    loss: float
    icl: float
    icl_mar: float
    elbo: float
    #: It is dropped, for its memory, as soon as it cannot be the fit that is returned.
    solution: Solution | None
    is_finished: bool = False

    @classmethod
    def of(cls, problem: Problem, model: Model, solution: Solution) -> Self:
        stats, Q = solution.stats, solution.stats.n_blocks
        labels = stats.memberships.labels()
        return cls(
            n_blocks=Q,
            labels=labels.astype(np.min_scalar_type(Q)),
            n_empty=Q - int(np.count_nonzero(np.bincount(labels))),
            loss=problem.loss(model, solution),
            icl=model.icl(stats, solution.estimate),
            icl_mar=model.icl_mar(stats),
            elbo=solution.elbo,
            solution=solution,
        )


def run_attempt(problem: Problem, task: tuple[Attempt, int]) -> Optimum:
    """Run VEM from the attempt's start, with the task's seed, for as long as that is worthwhile."""
    attempt, rng = task[0], np.random.default_rng(task[1])
    model = problem.models[attempt.model]
    tolerance, max_iter = problem.stopping
    solution = _split_and_merged(problem, model, attempt, rng)
    loss = problem.loss(model, solution)
    gain = 10 * problem.worthwhile  # as a guess at that of the first two iterations
    while gain > problem.worthwhile and loss - 4 * gain - 5 < attempt.to_beat:
        left = max_iter + 1 - len(solution.trace)
        solution = run_vem(model, solution, Stopping(tolerance, min(2, left)))
        before, loss = loss, problem.loss(model, solution)
        gain = 0.0 if solution.converged else before - loss
    return Optimum.of(problem, model, solution)


def _split_and_merged(
    problem: Problem, model: Model, attempt: Attempt, rng: np.random.Generator
) -> Solution:
    """Split the blocks, let the nodes settle, and merge for as long as the loss falls.

    The counts then rate all the splits at once, and pieces of different blocks can join.
    """
    start, sizes = attempt.start, attempt.sizes
    if sizes[-1] == model.n_sides:
        return initialize(model, model.memberships(sides_of_nodes(model)), 0.0)
    labels = start(model, sizes, rng) if callable(start) else start
    labels = tidied(model, largest_blocks(labels, problem.room // model.n_sides))
    Q = int(labels.max()) + 1
    is_rough = attempt.splits or sizes[0] > Q or (callable(start) and start not in REFINED)
    labels = split(model, labels, min(ceil(attempt.splits * Q), problem.room - Q), rng)
    for _ in range(2 * sizes[0].bit_length()):
        labels = split(model, labels, sizes[0] - 1 - labels.max(), rng)
    smoothing = SMOOTHING if is_rough else SMOOTHING_IF_REFINED if Q in sizes else 0.0
    solution = initialize(model, model.memberships(labels, sizes[0]), smoothing)

    # Accelerated steps go twice as far. Where steps are cheap, pieces get longer to prove
    # themselves.
    n_iter = (2 if model.edge_model.nodes_differ else 4) * (2 if model.work < LIGHT_WORK else 1) - 1
    for _ in range(3):
        Q = solution.stats.n_blocks
        if sizes[0] == Q or (Q in sizes and not is_rough):
            break
        if is_rough:
            solution = run_vem(model, solution, Stopping(problem.stopping.tolerance, n_iter))
        merged = merge(model, solution, sizes)
        if merged.n_blocks < Q:
            solution = initialize(model, merged, 0.0)
        if merged.n_blocks > 0.8 * Q:
            break
    return solution
