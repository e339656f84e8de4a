"""Running a kernel over the chunks of a large graph.

Kernels release the GIL, so plain threads run them in parallel. Numba's own `prange` would take
as long again to compile, and its thread pools abort under users' own threads or after a fork.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any


def run_chunks(
    function: Callable[..., Any], n_chunks: int, n_threads: int, *arguments: Any
) -> None:
    """Call ``function(chunk, *arguments)`` for each chunk."""
    chunks, n_others = iter(range(n_chunks)), min(n_chunks, n_threads) - 1

    def work() -> None:
        for chunk in chunks:
            function(chunk, *arguments)

    if not n_others:
        return work()
    with ThreadPoolExecutor(n_others) as threads:
        others = [threads.submit(work) for _ in range(n_others)]
        work()
        for other in others:
            other.result()
