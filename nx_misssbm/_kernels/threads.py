"""Running a kernel over the chunks of a large graph.

Kernels release the GIL, so plain threads run them in parallel. Numba's own `prange` would take
as long again to compile, and its thread pools abort under users' own threads or after a fork.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any

from .._base.team import own_team


def run_chunks(
    function: Callable[..., Any], n_chunks: int, n_threads: int, *arguments: Any
) -> None:
    """Call ``function(chunk, *arguments)`` for each chunk.

    A member of a team is helped by those that are idle, and any other thread by new ones.
    """
    if n_chunks == 1:
        function(0, *arguments)
        return
    chunks, team = iter(range(n_chunks)), own_team()
    n_others = min(n_chunks, team.size if team else n_threads) - 1

    def work() -> None:
        for chunk in chunks:
            function(chunk, *arguments)

    with nullcontext(team) if team else ThreadPoolExecutor(max(n_others, 1)) as threads:
        others = [threads.submit(work) for _ in range(n_others)]
        work()
        for other in others:
            if not other.cancel():
                other.result()
    arguments = ()  # a cancelled call stays in the team's queue, and would hold on to the arrays
