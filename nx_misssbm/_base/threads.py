"""One pool of threads for a call, which its tasks and the chunks of their kernels share.

Kernels release the GIL, so plain threads run them in parallel. Numba's own `prange` would take
as long again to compile, and its thread pools abort under users' own threads or after a fork.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_pool: ContextVar[tuple[ThreadPoolExecutor, int] | None] = ContextVar("pool", default=None)


@contextmanager
def thread_pool(size: int) -> Iterator[ThreadPoolExecutor]:
    """Within it, and in its own threads, `run_chunks` is helped by the threads that are idle."""
    pool: ThreadPoolExecutor = ThreadPoolExecutor(size, initializer=lambda: _pool.set((pool, size)))
    token = _pool.set((pool, size))
    try:
        yield pool
    finally:
        _pool.reset(token)
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the rest


def run_chunks(function: Callable[..., Any], n_chunks: int, *arguments: Any) -> None:
    """Call ``function(chunk, *arguments)`` for each chunk."""
    chunks = iter(range(n_chunks))
    pool, size = _pool.get() or (None, 1)

    def work() -> None:
        for chunk in chunks:
            function(chunk, *arguments)

    others = [pool.submit(work) for _ in range(min(n_chunks, size) - 1)] if pool else []
    work()
    for other in others:
        if not other.cancel():
            other.result()
    arguments = ()  # a cancelled call stays in the pool's queue, and would hold on to the arrays
