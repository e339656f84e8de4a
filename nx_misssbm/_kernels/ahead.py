"""Compiling kernels before they are called, side by side in processes, into Numba's cache.

This only saves time. Whatever these processes fail to compile, its first call does.
"""

import logging
import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Lock
from typing import Any, get_args, get_type_hints

import numba
import numpy as np

from .jit import KERNELS

#: The modules whose kernels each task needs, the dearest first.
FIT = "e_step", "greedy", "moves", "sums", "degree", "pairs", "bernoulli", "memberships", "field"
CORRECTED = *FIT, "corrected"
LINKS = *CORRECTED, "communities", "neighbourhoods", "product"
DRAWS = "rewiring", "paths", "measures", *CORRECTED
EVERYTHING = *DRAWS, *LINKS, "known", "logistic", "bins", "weights"

_lock = Lock()


@cache
def compile_ahead(modules: tuple[str, ...], n_cores: int) -> None:
    """Fill the cache with the kernels of these modules, unless it has them."""
    # A frozen or an embedded program has no interpreter to start.
    if "python" not in Path(sys.executable or "").name.lower() or hasattr(sys, "frozen"):
        return
    with _lock:
        if lacking := [name for name in kernels_of(modules) if _is_lacking(KERNELS[name])]:
            logging.getLogger("nx_misssbm").warning(
                "nx-misssbm is compiling its kernels, which takes some seconds on first use."
            )
            # More than a few processes would only wait for the dearest kernel.
            _run_processes(lacking, min(n_cores, len(lacking), 4))


def compile_everything(n_cores: int) -> str | None:
    """Returns the cache's folder, or None if there is none to write to."""
    compile_ahead(EVERYTHING, n_cores)
    for name in kernels_of(EVERYTHING):
        if _is_lacking(KERNELS[name]):
            KERNELS[name].compile(signature_of(KERNELS[name]))
    return next((kernel.stats.cache_path for kernel in KERNELS.values()), None)


def kernels_of(modules: Iterable[str]) -> list[str]:
    """Their names in `KERNELS`."""
    paths = dict.fromkeys(import_module(f".{module}", __package__).__name__ for module in modules)
    return [name for path in paths for name in KERNELS if name.rpartition(".")[0] == path]


def signature_of(kernel: Any) -> tuple[Any, ...]:
    """From its annotations."""
    hints = get_type_hints(kernel.py_func, include_extras=True)
    return tuple(numba.typeof(_example_of(x)) for name, x in hints.items() if name != "return")


def _example_of(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        return hint(*map(_example_of, get_type_hints(hint, include_extras=True).values()))
    if hasattr(hint, "__metadata__"):
        _, dtype, n_axes = get_args(hint)
        return np.empty((1,) * n_axes, dtype)
    return np.random.default_rng(0) if hint is np.random.Generator else hint()


def _is_lacking(kernel: Any) -> bool:
    folder = kernel.stats.cache_path
    pattern = f"*.{kernel.__qualname__}-*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"
    return bool(folder and not kernel.signatures and not any(Path(folder).glob(pattern)))


def _run_processes(names: list[str], n_processes: int) -> None:
    """They share one pipe, from which each takes the place of the next kernel in `names`."""
    queue, entrance = os.pipe()
    os.write(entrance, bytes(range(len(names))))
    os.close(entrance)
    program = f"import gc, sys; gc.disable(); sys.path[:] = {list(map(str, sys.path))!r}\n"
    program += f"from {__name__} import _work; _work({names})"
    # The kernels have vectors of their own, so the compiler need not look for any.
    settings = {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR, "NUMBA_LOOP_VECTORIZE": "0"}
    with ExitStack() as stack, suppress(OSError):
        stack.callback(os.close, queue)
        processes = []
        for _ in range(n_processes):
            process = subprocess.Popen(
                [sys.executable, "-I", "-c", program],
                stdin=queue,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"},
            )
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        for process in processes:
            process.wait()


def _work(names: list[str]) -> None:
    while place := os.read(0, 1):
        name = names[place[0]]
        import_module(name.rpartition(".")[0])
        KERNELS[name].compile(signature_of(KERNELS[name]))
    os._exit(0)  # taking Numba's objects apart would take as long as a small kernel
