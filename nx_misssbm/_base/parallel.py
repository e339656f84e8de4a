"""Tasks that share one large object, on the workers that joblib was told to use."""

import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from joblib import Parallel, delayed
from joblib.parallel import get_active_backend

#: Calls ``function(shared, item)`` for each item, and gives the results in order.
Mapper: TypeAlias = Callable[[Callable[[Any, Any], Any], Iterable[Any]], Iterable[Any]]


@contextmanager
def sharing(shared: Any, n_jobs: int) -> Iterator[Mapper]:
    """On threads, unless `joblib.parallel_config` says otherwise."""
    backend = get_active_backend(prefer="threads")[0]
    if n_jobs == 1:  # Dask's backend would use every worker all the same
        yield lambda function, items: (function(shared, item) for item in items)
        return
    sent = shared
    if client := getattr(backend, "client", None):
        # Dask gets the object once, as the result of a task. Scattered data would be lost with its
        # worker, whereas a result is computed again.
        sent = client.submit(_unchanged, shared, pure=False)
    return_as = "generator" if backend.supports_return_generator else "list"
    # Arrays that were mapped to files would be read-only, and every kernel compiled anew for them.
    options = {"prefer": "threads", "return_as": return_as, "batch_size": 1, "max_nbytes": None}
    results: Any = None

    def mapped(function: Callable[[Any, Any], Any], items: Iterable[Any]) -> Any:
        nonlocal results
        results = parallel(delayed(_call)(function, sent, type(shared), item) for item in items)
        return results

    with Parallel(n_jobs, **options) as parallel:
        try:
            yield mapped
        except BaseException:
            if isinstance(results, Generator):
                with warnings.catch_warnings(action="ignore"):  # joblib's, of the unused results
                    results.close()
            raise


def _call(function: Callable[[Any, Any], Any], sent: Any, kind: type, item: Any) -> Any:
    # On a cluster that is down to one worker, joblib runs tasks here and leaves futures unresolved.
    return function(sent if isinstance(sent, kind) else sent.result(), item)


def _unchanged(shared: Any) -> Any:
    return shared
