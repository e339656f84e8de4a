"""How every kernel is compiled."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that works long enough to be worth releasing the GIL."""
    return _compile(function, nogil=True)


def small_kernel(function: _Function) -> _Function:
    """Compile a function that takes less time than handing the GIL to another thread."""
    return _compile(function)


def parallel_kernel(function: _Function) -> _Function:
    """Compile a `prange` loop. Call it only through `threads.run_chunks`."""
    return _compile(function, nogil=True, parallel=True)


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that is cached as part of them."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def _compile(function: _Function, **options: bool) -> _Function:
    options["no_cfunc_wrapper"] = True
    try:
        compiled = numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no cache folder is writable, so each process compiles anew
        compiled = numba.njit(error_model="numpy", **options)(function)
    return cast(_Function, compiled)


class _Announcer(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    announced = False

    def on_start(self, compilation: event.Event) -> None:
        module = getattr(compilation.data["dispatcher"], "__module__", None) or ""
        if not self.announced and module.startswith(f"{__package__}."):
            self.announced = True
            logging.getLogger("nx_misssbm").warning(
                "nx-misssbm is compiling its kernels, which takes some seconds on first use."
            )

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
