"""How many cores the user gave, and tasks that share one large object on them."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial, wraps
from itertools import islice
from threading import Lock
from typing import Any, ParamSpec, TypeAlias, TypeVar

from joblib import Parallel, cpu_count, delayed, effective_n_jobs
from joblib.parallel import SequentialBackend, ThreadingBackend, get_active_backend
from threadpoolctl import ThreadpoolController

from .arguments import check_jobs
from .threads import thread_pool

_P = ParamSpec("_P")
_Result = TypeVar("_Result")
#: Calls ``function(shared, item)`` for each item, and gives the results in order.
Mapper: TypeAlias = Callable[[Callable[[Any, Any], Any], Iterable[Any]], Iterable[Any]]

_limits: list[Any] = []
_lock = Lock()


def resolve_jobs(n_jobs: int | None) -> int:
    """Unlike in joblib, None means every core when nothing is configured."""
    backend, configured = get_active_backend()
    return 1 if isinstance(backend, SequentialBackend) else n_jobs or configured or -1


def threads_for(n_jobs: int) -> int:
    """In one of joblib's workers, every core means that worker's share of them."""
    if n_jobs > 0:
        return n_jobs
    share = os.environ.get("NUMBA_NUM_THREADS", "")  # which `inner_max_num_threads` sets
    if share.isdecimal():
        return max(1, min(int(share), cpu_count()) + 1 + n_jobs)
    return 1 if get_active_backend()[0].nesting_level else max(1, cpu_count() + 1 + n_jobs)


def within_jobs(function: Callable[_P, _Result]) -> Callable[_P, _Result]:
    """Keep BLAS to one thread. Its others would spin on the cores that ours need, or on more."""

    @wraps(function)
    def limited(*args: _P.args, **kwargs: _P.kwargs) -> _Result:
        check_jobs(kwargs.get("n_jobs"))
        with _serial_blas():
            return function(*args, **kwargs)

    return limited


@contextmanager
def _serial_blas() -> Iterator[None]:
    """The limit is the whole process's, so of calls that overlap the last one to end lifts it."""
    with _lock:
        _limits.append(_limits[0] if _limits else _blas().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                limit.restore_original_limits()


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


def uses_processes(n_jobs: int) -> bool:
    """Whether `joblib.parallel_config` sends tasks out of this process."""
    backend = get_active_backend(prefer="threads")[0]
    is_local = n_jobs == 1 or type(backend) is ThreadingBackend
    return not is_local and backend.effective_n_jobs(n_jobs) > 1


@contextmanager
def sharing(shared: Any, n_jobs: int) -> Iterator[Mapper]:
    """On threads, unless `joblib.parallel_config` says otherwise."""
    n_threads = threads_for(n_jobs)
    # joblib's own threads are polled every 10 ms, which is as long as a short round takes.
    with thread_pool(n_threads) as pool:
        if uses_processes(n_jobs):
            with _through_joblib(shared, n_jobs) as mapped:
                yield mapped
        else:
            in_order = pool.map if n_threads > 1 else map
            yield lambda function, items: in_order(partial(function, shared), items)


@contextmanager
def _through_joblib(shared: Any, n_jobs: int) -> Iterator[Mapper]:
    # Arrays that were mapped to files would be read-only, and every kernel compiled anew for them.
    options: dict[str, Any] = {"batch_size": 1, "max_nbytes": None}
    if client := getattr(get_active_backend()[0], "client", None):
        # Dask gets the object once, as the result of a task. Scattered data would be lost with its
        # worker, whereas a result is computed again.
        shared = client.submit(_unchanged, shared, pure=False)
        if n_jobs > 0:  # its backend ignores the number, and uses every worker that it can fill
            options["pre_dispatch"] = n_jobs

    def mapped(function: Callable[[Any, Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        # Whole batches leave no task running if the caller fails, and keep few results waiting.
        items = iter(items)
        while batch := list(islice(items, 8 * effective_n_jobs(n_jobs))):
            yield from parallel(delayed(_call)(function, shared, item) for item in batch)

    with Parallel(n_jobs, **options) as parallel:
        yield mapped


def _call(function: Callable[[Any, Any], Any], sent: Any, item: Any) -> Any:
    # On a cluster that is down to one worker, joblib runs tasks here and leaves futures unresolved.
    return function(sent.result() if hasattr(sent, "result") else sent, item)


def _unchanged(shared: Any) -> Any:
    return shared
