"""When a `prange` kernel may run.

Numba's workqueue layer aborts the process if two threads enter such kernels at once, and its
OpenMP layer kills a forked child that does. Callers then take a serial path to the same result.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable
from typing import Any

import numba

_entry = threading.Lock()


def _close_for_good() -> None:
    global _entry
    _entry = threading.Lock()
    _entry.acquire()


def _inherited_numba_threads() -> bool:
    """Whether this module is first imported in a child whose parent may have started them."""
    try:
        numba.threading_layer()
    except ValueError:
        return False
    return multiprocessing.parent_process() is not None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_for_good)
if _inherited_numba_threads():
    _close_for_good()


def run_chunks(
    one: Callable[..., None],
    every: Callable[..., None],
    n_chunks: int,
    n_threads: int,
    arguments: tuple[Any, ...],
) -> None:
    """Call ``one(chunk, *arguments)`` for each chunk, through the `prange` loop `every` if safe."""
    entry = _entry
    if n_chunks == 1 or n_threads == 1 or not entry.acquire(blocking=False):
        for chunk in range(n_chunks):
            one(chunk, *arguments)
        return
    try:
        before = numba.get_num_threads()
        numba.set_num_threads(min(n_threads, numba.config.NUMBA_NUM_THREADS))
        try:
            every(*arguments)
        finally:
            numba.set_num_threads(before)
    finally:
        entry.release()
