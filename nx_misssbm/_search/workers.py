"""Where the cores go: to several attempts at once, or to the sweeps of one."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from .._base.parallel import sharing, uses_processes
from .attempts import Attempt, Optimum, Problem, run

#: Below this much work in a sweep, Python takes most of the time, and threads only queue for it.
#: The second is for attempts whose nodes start in their places, which end after a few sweeps.
_WORTH_THREADS = 6_000, 40_000
#: Above this, a sweep's chunks keep every core busy, and one attempt at a time takes least memory.
_ONE_AT_A_TIME = 2_000_000

#: Gives the results of attempts in their order, which keeps a search repeatable.
Runner: TypeAlias = Callable[[list[Attempt]], Iterable[Optimum | float]]


@contextmanager
def workers(problem: Problem, n_jobs: int) -> Iterator[Runner]:
    model, is_remote = problem.models[0], uses_processes(n_jobs)
    one_core_each = replace(problem, schedule=problem.schedule._replace(n_threads=1))
    with sharing(one_core_each, n_jobs) as mapped:

        def runner(attempts: list[Attempt]) -> Iterable[Optimum | float]:
            least = _WORTH_THREADS[any(attempt.is_placed for attempt in attempts)]
            if is_remote or (model.work >= least and model.mask.work <= _ONE_AT_A_TIME):
                return mapped(run, attempts)
            return map(partial(run, problem), attempts)

        yield runner
