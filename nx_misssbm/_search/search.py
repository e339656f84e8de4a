"""Which models are searched and how hard, and the search itself from start to end."""

from typing import NamedTuple

import numpy as np

from .._base.parallel import resolve_jobs, threads_for
from .._base.types import Ints
from .._data.covariates import Covariates
from .._inference.loop import Schedule, Solution
from .._inference.model import Model
from .._kernels import ahead
from .._sampling.base import Design
from .._sampling.double_standard import DoubleStandard
from .attempts import FEW, Optimum, Problem
from .contest import Contest, Veto
from .effort import Effort, effort_for, is_thorough, sketch_suffices
from .ladder import MOST_SPECTRAL, Ladder
from .progress import progress_bar
from .spectral import embed
from .workers import workers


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
    veto: Veto | None = None


class Outcome(NamedTuple):
    #: Each model's best optimum at each number of blocks, and what it was ranked by.
    found: list[tuple[Model, Optimum, float]]
    #: The one that won, and how far another run of the search might be from it.
    model: Model
    solution: Solution
    noise: float


def search(asked: list[Model], options: Options, rng: np.random.Generator) -> Outcome:
    sizes, init, n_jobs = options.sizes, options.init, resolve_jobs(options.n_jobs)
    first, n_threads = asked[0], threads_for(n_jobs)
    seen = first.observation
    # The bound is a sum over the nodes, so what counts as no gain grows with their number.
    schedule = Schedule(0.02 + 2e-5 * seen.n_nodes, options.max_iter, n_threads)
    by_icl = len(sizes or ()) != 1 and first.icl_ranks_partitions
    largest = max(sizes) if sizes else min(options.room, seen.n_nodes)
    resuming = init is not None and sizes == [init.max() + 1]

    # The bound also gains by blocks that no hard labels show, so a sketch is too little for it.
    is_sketched = options.effort == 1 and by_icl and all(map(sketch_suffices, asked))
    thorough = not is_sketched and is_thorough(asked, options.effort)
    # Where iterations are cheap, each design gets a search of its own.
    apart = thorough and (options.effort > 1 or not any(m.law.nodes_differ for m in asked))
    models, guides = (asked, {}) if resuming else _with_guides(asked, apart, is_sketched)
    efforts = [
        effort_for(each, options.effort, thorough, is_sketched, schedule.tolerance)
        for each in models
    ]
    searched = [] if resuming else [each for k, each in enumerate(efforts) if k not in guides]
    ahead.compile_ahead(_kernels_for(models, searched), n_threads)

    with progress_bar(options.progress) as bar:
        embedding = None
        if any(each.is_spectral for each in searched) and min(sizes or [0]) <= MOST_SPECTRAL:
            dimension = min(largest, MOST_SPECTRAL if sizes else FEW)
            embedding = embed(seen, first.mask, dimension, rng, n_threads)
        problem = Problem(models, embedding, schedule, by_icl, largest, max(options.room, largest))
        ladders = [Ladder(sizes, range(first.n_sides, largest + 1), each) for each in efforts]
        contest = Contest(problem, len(asked), ladders, guides, apart, options.veto, rng)
        with workers(problem, n_jobs) as runner:
            if init is not None:
                contest.run(contest.from_partition(init), runner, bar)
            while not resuming and (moves := contest.next_moves()):
                contest.run(moves, runner, bar)
        k, solution = contest.finish()
    Q = solution.tally.n_blocks
    criteria = sorted(contest.criteria((k, Q)).items())
    found = [(models[j], ladders[j].best[size], value) for (j, size), value in criteria]
    ladder = ladders[guides.get(k, k)]
    return Outcome(found, models[k], solution, ladder.noise(Q) if Q in ladder.best else 0.0)


def _with_guides(
    asked: list[Model], apart: bool, is_sketched: bool
) -> tuple[list[Model], dict[int, int]]:
    """The models, with any that only serve as guides, and for each follower the place of its guide.

    A follower is not searched, but starts from its guide's partitions.
    """

    def guide_of(model: Model) -> type[Design] | None:
        return model.guide() if model.only_follows or not is_sketched else None

    models, guides = list(asked), {}
    for k, model in enumerate(asked):
        peers = [
            j for j, other in enumerate(models) if other.law is model.law and not guide_of(other)
        ]
        design = guide_of(model)
        like = [j for j in peers if type(models[j].design) is design]
        if not apart and peers:
            like = peers[:1]
        if design and not like:
            like = [len(models)]
            models.append(Model(model.law, design(model.observation, Covariates()), model.weights))
        if like and like[0] != k:
            guides[k] = like[0]
    return models, guides


def _kernels_for(models: list[Model], efforts: list[Effort]) -> list[str]:
    moves = ahead.MOVES * any(each.scouts for each in efforts)
    thinning = ahead.THINNING * any(isinstance(each.design, DoubleStandard) for each in models)
    return [*ahead.COMMON, *moves, *thinning]
