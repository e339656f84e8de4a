"""Running attempts through joblib: on threads, unless `joblib.parallel_config` says otherwise."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from joblib import Parallel, cpu_count, delayed
from joblib.parallel import ThreadingBackend, get_active_backend

from .attempts import Attempt, Optimum, Problem, run

#: Below this much work in a sweep, Python takes most of the time, and threads only queue for it.
_WORTH_THREADS = 6_000


def resolve_jobs(n_jobs: int | None) -> int:
    """Unlike in joblib, None means every core when nothing is configured."""
    return n_jobs or get_active_backend()[1] or -1


def threads_for(n_jobs: int) -> int:
    return n_jobs if n_jobs > 0 else max(1, cpu_count() + 1 + n_jobs)


class Workers(ExitStack):
    """Gives the results of attempts in their order, which keeps a search repeatable."""

    def __init__(self, problem: Problem, n_jobs: int) -> None:
        super().__init__()
        self._problem, self._n_jobs = problem, n_jobs
        self._backend = get_active_backend(prefer="threads")[0]
        self._parallel: Any = None
        self._shipped: Any = problem

    def __enter__(self) -> "Workers":
        backend, model = self._backend, self._problem.models[0]
        # A large graph's sweeps already use every core, and one fit at a time takes least memory.
        if isinstance(backend, ThreadingBackend) and (
            len(model.mask.chunks) > 1 or model.work < _WORTH_THREADS
        ):
            return self
        schedule = self._problem.schedule._replace(n_threads=1)
        self._shipped = replace(self._problem, schedule=schedule)
        if client := getattr(backend, "client", None):
            # Dask gets the graph once, as the result of a task. Scattered data would be lost
            # with its worker, whereas a result is computed again.
            self._shipped = client.submit(_unchanged, self._shipped, pure=False)
        return_as = "generator" if backend.supports_return_generator else "list"
        self._parallel = self.enter_context(
            Parallel(self._n_jobs, prefer="threads", return_as=return_as, batch_size=1)
        )
        return self

    def map(self, attempts: list[Attempt]) -> Iterator[Optimum | None]:
        if self._parallel is None or self._backend.effective_n_jobs(self._n_jobs) == 1:
            return (run(self._problem, attempt) for attempt in attempts)
        return iter(self._parallel(delayed(_run)(self._shipped, attempt) for attempt in attempts))


def _run(problem: Any, attempt: Attempt) -> Optimum | None:
    # On a cluster that is down to one worker, joblib runs tasks here and leaves futures unresolved.
    return run(problem if isinstance(problem, Problem) else problem.result(), attempt)


def _unchanged(problem: Problem) -> Problem:
    return problem
