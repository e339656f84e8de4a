"""Running attempts: on threads, unless `joblib.parallel_config` says otherwise."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from joblib import Parallel, cpu_count, delayed
from joblib.parallel import ThreadingBackend, get_active_backend

from .attempts import Attempt, Optimum, Problem, run

#: Below this much work in a sweep, Python takes most of the time, and threads only queue for it.
_WORTH_THREADS = 6_000
#: Above this, a sweep's chunks keep every core busy, and one attempt at a time takes least memory.
_ONE_AT_A_TIME = 2_000_000

#: Gives the results of attempts in their order, which keeps a search repeatable.
Runner: TypeAlias = Callable[[list[Attempt]], Iterable[Optimum | float]]


def resolve_jobs(n_jobs: int | None) -> int:
    """Unlike in joblib, None means every core when nothing is configured."""
    return n_jobs or get_active_backend()[1] or -1


def threads_for(n_jobs: int) -> int:
    return n_jobs if n_jobs > 0 else max(1, cpu_count() + 1 + n_jobs)


@contextmanager
def workers(problem: Problem, n_jobs: int) -> Iterator[Runner]:
    backend, model = get_active_backend(prefer="threads")[0], problem.models[0]
    one_core_each = replace(problem, schedule=problem.schedule._replace(n_threads=1))
    if type(backend) is not ThreadingBackend:
        with _through_joblib(one_core_each, backend, n_jobs) as runner:
            yield runner if backend.effective_n_jobs(n_jobs) > 1 else _in_turn(problem)
    elif (
        threads_for(n_jobs) == 1 or model.work < _WORTH_THREADS or model.mask.work > _ONE_AT_A_TIME
    ):
        yield _in_turn(problem)
    else:
        # joblib's own threads are polled every 10 ms, which is as long as a short round takes.
        threads = ThreadPoolExecutor(threads_for(n_jobs))

        def run_all(attempts: list[Attempt]) -> Iterable[Optimum | float]:
            if len(attempts) < min(threads_for(n_jobs), len(model.mask.chunks)):
                return _in_turn(problem)(attempts)
            return threads.map(partial(run, one_core_each), attempts)

        try:
            yield run_all
        finally:
            threads.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the round


def _in_turn(problem: Problem) -> Runner:
    return partial(map, partial(run, problem))


@contextmanager
def _through_joblib(problem: Any, backend: Any, n_jobs: int) -> Iterator[Runner]:
    if client := getattr(backend, "client", None):
        # Dask gets the graph once, as the result of a task. Scattered data would be lost with its
        # worker, whereas a result is computed again.
        problem = client.submit(_unchanged, problem, pure=False)
    return_as = "generator" if backend.supports_return_generator else "list"
    with Parallel(n_jobs, prefer="threads", return_as=return_as, batch_size=1) as parallel:
        yield lambda attempts: parallel(delayed(_run)(problem, attempt) for attempt in attempts)


def _run(problem: Any, attempt: Attempt) -> Optimum | float:
    # On a cluster that is down to one worker, joblib runs tasks here and leaves futures unresolved.
    return run(problem if isinstance(problem, Problem) else problem.result(), attempt)


def _unchanged(problem: Problem) -> Problem:
    return problem
