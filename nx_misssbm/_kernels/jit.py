"""How every kernel is compiled."""

import logging
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib import resources
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: The kernels that have been imported, by their full names, and the helpers' own names.
KERNELS: dict[str, Any] = {}
HELPERS: set[str] = set()


def kernel(function: _Function) -> _Function:
    """Compile a function that works long enough to be worth releasing the GIL."""
    return _compile(function, nogil=True)


def small_kernel(function: _Function) -> _Function:
    """Compile a function that takes less time than handing the GIL to another thread."""
    return _compile(function)


def helper(function: _Function, **options: bool) -> _Function:
    """Compile a function that only kernels call, and that is cached as part of them.

    It may not allocate. That spares it from counting references to its arrays, by atomic
    instructions that take longer than its own work.
    """
    HELPERS.add(function.__name__)
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def inner(function: _Function) -> _Function:
    """A `helper` that is always inlined."""
    return helper(function, forceinline=True)


def _compile(function: _Function, **options: bool) -> _Function:
    options["no_cfunc_wrapper"] = True
    # Numba notices a change to a kernel's own file, but not to the helpers that it inlines. Its
    # cache files are named after the function, so this name ties them to all of the source.
    function.__qualname__ += f"_{_source_digest()}"
    try:
        compiled = numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no cache folder is writable, so each process compiles anew
        compiled = numba.njit(error_model="numpy", **options)(function)
    KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
    return cast(_Function, compiled)


@cache
def _source_digest() -> str:
    files = sorted(resources.files(__package__).iterdir(), key=lambda file: file.name)
    source = b"".join(file.read_bytes() for file in files if file.name.endswith(".py"))
    return sha256(source).hexdigest()[:12]


@cache
def announce() -> None:
    """Explain the wait, once."""
    logging.getLogger("nx_misssbm").warning(
        "nx-misssbm is compiling its kernels, which takes some seconds on first use."
    )


class _Announcer(event.Listener):
    def on_start(self, compilation: event.Event) -> None:
        module = getattr(compilation.data["dispatcher"], "__module__", None) or ""
        if module.startswith(f"{__package__}."):
            announce()

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
