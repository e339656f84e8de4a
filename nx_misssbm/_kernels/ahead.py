"""Compiling kernels before they are called, side by side in processes, into Numba's cache.

This only saves time. Whatever these processes fail to compile, its first call does.
"""

import os
import subprocess
import sys
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from threading import Lock
from typing import Any, get_args, get_type_hints

import numba
import numpy as np

from .arrays import READ_ONLY
from .jit import IS_KNOWN, KERNELS, announce, take_shortcuts

#: The modules whose kernels a task needs, the dearest first. A process takes as long to start as to
#: compile two kernels, so a first call also does those of the calls that usually follow.
COMMON = (
    *("sweep", "placing", "tallies", "neighbourhoods", "hidden_degrees", "kmeans", "pairs"),
    *("corrected", "modularity", "product", "bernoulli", "field"),
)
THINNING = "tiers", "thinning"
MOVES = "merge", "assortative", "split", "memberships"
DRAWS = "rewiring", *COMMON, "known"
EVERYTHING = *DRAWS, *MOVES, *THINNING, "logistic", "mean_field", "weights"

#: More processes would only wait for the dearest kernel.
_MOST_PROCESSES = 6
_checked: set[str] = set()
_lock = Lock()


def compile_ahead(modules: Iterable[str], n_cores: int) -> None:
    """Fill the cache with the kernels of these modules, unless it has them."""
    # A frozen or an embedded program has no interpreter to start.
    can_start = "python" in Path(sys.executable or "").name.lower() and not hasattr(sys, "frozen")
    if _checked.issuperset(modules) or not can_start or not _lock.acquire(blocking=False):
        return
    try:
        lacking = [name for name in kernels_of(modules) if _is_lacking(KERNELS[name])]
        if lacking:
            announce()
            _run_processes(lacking, min(n_cores, len(lacking), _MOST_PROCESSES))
        _checked.update(modules)
    finally:
        _lock.release()


def compile_everything(n_cores: int) -> str | None:
    """Returns the cache's folder, or None if there is none to write to."""
    compile_ahead(EVERYTHING, n_cores)
    for name in kernels_of(EVERYTHING):
        if _is_lacking(KERNELS[name]):
            KERNELS[name].compile(signature_of(KERNELS[name]))
    return next(map(_folder_of, KERNELS.values()), None)


def kernels_of(modules: Iterable[str]) -> list[str]:
    """Their names in `KERNELS`."""
    paths = dict.fromkeys(import_module(f".{module}", __package__).__name__ for module in modules)
    return [name for path in paths for name in KERNELS if name.rpartition(".")[0] == path]


def signature_of(kernel: Any) -> tuple[Any, ...]:
    hints = get_type_hints(kernel.py_func, include_extras=True)
    return tuple(_type_of(hint) for name, hint in hints.items() if name != "return")


def _type_of(hint: Any) -> Any:
    if hasattr(hint, "_fields"):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.NamedTuple([_type_of(field) for field in fields], hint)
    if hasattr(hint, "__metadata__"):
        _, dtype, n_axes, *flags = get_args(hint)
        return numba.types.Array(numba.from_dtype(dtype), n_axes, "C", READ_ONLY in flags)
    return numba.typeof(np.random.default_rng(0) if hint is np.random.Generator else hint())


def _folder_of(kernel: Any) -> str | None:
    return kernel.stats.cache_path


def _is_lacking(kernel: Any) -> bool:
    folder = _folder_of(kernel)
    pattern = f"*.{kernel.__qualname__}-*.py{sys.version_info.major}{sys.version_info.minor}*.nbi"
    return bool(folder and not kernel.signatures and not any(Path(folder).glob(pattern)))


def _run_processes(names: list[str], n_processes: int) -> None:
    """They share one pipe, from which each takes the place of the next kernel in `names`."""
    queue, entrance = os.pipe()
    os.write(entrance, bytes(range(len(names))))
    os.close(entrance)
    path = list(map(str, sys.path))
    program = f"import gc, sys; gc.disable(); sys.path[:] = {path!r}\n"
    program += f"from {__name__} import _work; _work({names})"
    settings = {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR, "NUMBA_LOOP_VECTORIZE": "0"}
    environment = os.environ | settings | {"OPENBLAS_NUM_THREADS": "1"}
    with ExitStack() as stack, suppress(OSError):
        stack.callback(os.close, queue)
        processes = []
        for _ in range(n_processes):
            process = subprocess.Popen(
                [sys.executable, "-I", "-c", program],
                stdin=queue,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=environment,
            )
            processes.append(stack.enter_context(process))
            stack.callback(process.kill)
        for process in processes:
            process.wait()


def _work(names: list[str]) -> None:
    if IS_KNOWN:
        take_shortcuts()
    while place := os.read(0, 1):
        name = names[place[0]]
        import_module(name.rpartition(".")[0])
        KERNELS[name].compile(signature_of(KERNELS[name]))
    os._exit(0)  # taking Numba's objects apart would take as long as a small kernel
