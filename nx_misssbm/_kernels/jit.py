"""How every kernel is compiled and cached."""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib import resources
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])

#: The kernels that have been imported, by their full names.
KERNELS: dict[str, Any] = {}


def kernel(function: _Function) -> _Function:
    """Compile a function that works long enough to be worth releasing the GIL."""
    return _compiled(function, nogil=True)


def small_kernel(function: _Function) -> _Function:
    """Compile a function that takes less time than handing the GIL to another thread."""
    return _compiled(function, nogil=False)


def helper(function: _Function, forceinline: bool = False) -> _Function:
    """Let kernels call a function, which is then cached as part of them.

    It may not allocate. That spares it from counting references to its arrays, by atomic
    instructions that take longer than its own work.
    """
    return register_jitable(_nrt=False, error_model="numpy", forceinline=forceinline)(function)


def inner(function: _Function) -> _Function:
    """A `helper` that is always inlined."""
    return helper(function, forceinline=True)


def _compiled(function: _Function, nogil: bool) -> _Function:
    if numba.config.DISABLE_JIT:  # compiled code divides by zero and wraps around in silence
        return np.errstate(all="ignore")(function)
    # Numba notices a change to a kernel's own file, but not to the helpers that it inlines. Its
    # cache files are named after the function, so this name ties them to all that went into them.
    function.__qualname__ += f"_{_digest()}"
    try:
        compiled = numba.njit(cache=True, nogil=nogil, error_model="numpy")(function)
    except RuntimeError:  # no cache folder is writable, so each process compiles anew
        compiled = numba.njit(nogil=nogil, error_model="numpy")(function)
    KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
    return cast(_Function, compiled)


@cache
def _digest() -> str:
    """Of Numba's version and of this folder's source, which holds all that kernels use."""
    files = sorted(resources.files(__package__).iterdir(), key=lambda file: file.name)
    source = b"".join(file.read_bytes() for file in files if file.name.endswith(".py"))
    return sha256(numba.__version__.encode() + source).hexdigest()[:12]
