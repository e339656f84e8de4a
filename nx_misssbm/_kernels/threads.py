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
    if min(n_chunks, n_threads) == 1:
        for chunk in range(n_chunks):
            function(chunk, *arguments)
        return
    with ThreadPoolExecutor(n_threads) as threads:
        list(threads.map(lambda chunk: function(chunk, *arguments), range(n_chunks)))
