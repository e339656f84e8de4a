"""Model selection: a search for each edge model, warm starts for its designs, and the winner."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.parallel import resolve_jobs, sharing, threads_for, uses_processes
from .._base.progress import progress_bar
from .._base.types import Ints
from .._constants import HEAVY_WORK
from .._edge_models.base import EdgeModel
from .._kernels import ahead
from .attempts import Attempt, Optimum, Problem, run_attempt
from .memory import room_for
from .model import Model
from .search import Runner, Search
from .vem import Solution, Stopping, m_step_at


class SearchOptions(NamedTuple):
    """The arguments of `fit_sbm` that steer the search. With `sizes` None, ICL chooses freely."""

    sizes: list[int] | None = None
    init: Ints | None = None
    effort: int = 1
    max_iter: int = 1000
    n_jobs: int | None = 1
    progress: bool | None = False
    #: Says whether a model that leads those at random by so much in ICL is to be passed over.
    rejects: Callable[[Model, float, Solution], bool] | None = None


class Selection(NamedTuple):
    #: Each model's best optimum at each number of blocks, and what it was ranked by.
    found: list[tuple[Model, Optimum, float]]
    #: The one that won, and how far another run of the search might be from it.
    model: Model
    solution: Solution
    noise: float


def select(models: list[Model], options: SearchOptions, rng: np.random.Generator) -> Selection:
    """Each edge model is searched under its first design, and the others are rated at that fit.

    One that does better there is searched too. To iterate under each would favour the last, as on
    a large graph ICL drifts by more with each iteration than designs may differ by.
    """
    asked = options.sizes
    n_nodes = models[0].observation.n_nodes
    room = room_for(models)
    sizes = range(models[0].n_sides, min(room, n_nodes) + 1)
    if asked:
        sizes = range(asked[0], asked[-1] + 1)
    # The bound is a sum over the nodes, so what counts as no gain grows with their number.
    stopping = Stopping(0.02 + 2e-5 * n_nodes, options.max_iter)
    surrogates = [model.surrogate for model in models]
    problem = Problem([*models, *surrogates], stopping, len(sizes) > 1, max(room, sizes[-1]))

    with _runner(problem, options, rng) as run:
        searches = [Search(problem, k, sizes, asked, run) for k in range(len(models))]
        first: dict[EdgeModel, Search] = {}
        accepted: list[Search] = []
        for k in sorted(range(len(models)), key=lambda k: not models[k].design.at_random):
            search, model = searches[k], models[k]
            base = first.setdefault(model.edge_model, search)
            if surrogates[k] is not model:
                _explore(base := Search(problem, len(models) + k, sizes, asked, run), options, rng)
                search.start_from({x.n_blocks: x.labels for x in base.candidates})
            elif search is base or options.effort > 1:
                _explore(search, options, rng)
            else:
                search.keep(Optimum.of(problem, model, m_step_at(model, base.finish().stats)))
                if asked:
                    others = [x for x in base.candidates if x is not base.leader]
                    search.start_from({x.n_blocks: x.labels for x in others})
                if search.leader.loss >= base.leader.loss or _fails(search, accepted, options):
                    continue
                _explore(search, options, rng)
            search.finish()
            if not _fails(search, accepted, options):
                accepted.append(search)
        winner = min(accepted, key=lambda search: search.leader.icl)
        solution = winner.finish()
    if solution.elbo == -inf:
        raise InputError(
            "No fit had a finite, negative bound. Check the covariates and the weights for "
            "extreme values, such as codes for missing ones."
        )
    found = [(each.model, x, _criterion(each, x)) for each in searches for x in each.candidates]
    return Selection(found, winner.model, solution, winner.noise)


def _criterion(search: Search, optimum: Optimum) -> float:
    """ICL, but communities are ranked among themselves by their loss."""
    if search.model.edge_model.is_assortative:
        return search.leader.icl + (optimum.loss - search.leader.loss)
    return optimum.icl


def _explore(search: Search, options: SearchOptions, rng: np.random.Generator) -> None:
    if options.init is not None:
        given = int(options.init.max()) + 1
        nearest = min(options.sizes or [given], key=lambda Q: abs(Q - given))
        search.start_from({nearest: options.init})
        if options.sizes == [given]:
            return
    search.explore(options.effort, rng)


def _fails(search: Search, accepted: list[Search], options: SearchOptions) -> bool:
    """Whether a design that leads those at random fails the specification test."""
    at_random = [each.leader.icl for each in accepted if each.model.design.at_random]
    if search.model.design.at_random or not (options.rejects and at_random):
        return False
    lead, solution = min(at_random) - search.leader.icl, search.leader.solution
    return lead > 0 and options.rejects(search.model, lead, solution or search.finish())


@contextmanager
def _runner(problem: Problem, options: SearchOptions, rng: np.random.Generator) -> Iterator[Runner]:
    """The cores go to several attempts at once, or to the chunks of one."""
    model, n_jobs = problem.models[0], resolve_jobs(options.n_jobs)
    is_corrected = any(each.edge_model.nodes_differ for each in problem.models)
    ahead.compile_ahead(ahead.CORRECTED if is_corrected else ahead.FIT, threads_for(n_jobs))
    # On a small graph threads only queue for Python, and on a huge one each attempt needs memory.
    side_by_side = uses_processes(n_jobs) or (model.work > 20_000 and model.mask.work < HEAVY_WORK)
    with progress_bar(options.progress) as bar, sharing(problem, n_jobs) as mapped:

        def run(attempts: list[Attempt]) -> Iterator[Optimum]:
            tasks = zip(attempts, rng.integers(2**63, size=len(attempts)).tolist(), strict=True)
            bar.total += len(attempts)
            in_turn = map(partial(run_attempt, problem), tasks)
            for found in mapped(run_attempt, tasks) if side_by_side else in_turn:
                bar.update()
                yield found

        yield run
