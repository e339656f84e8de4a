"""Refusing a request that cannot fit in memory, before any of it is allocated."""

import os

from .errors import InputError

#: About what an edge with attributes takes in NetworkX.
BYTES_AN_EDGE = 400

_VARIABLE = "NX_MISSSBM_MAX_GB"
_DEFAULT_GB = 8.0


def memory_limit() -> float:
    """The most bytes that one request may need."""
    text = os.environ.get(_VARIABLE) or _DEFAULT_GB
    try:
        if float(text) > 0:
            return float(text) * 1e9
    except ValueError:
        pass
    raise InputError(f"{_VARIABLE} is {text!r}. Set it to a number of gigabytes, above 0.")


def require_memory(n_bytes: float, request: str, remedy: str) -> None:
    """Raise if `request`, a phrase such as "Listing 9 pairs", needs more than the limit."""
    if n_bytes > (limit := memory_limit()):
        needed = f"{n_bytes / 1e9:,.1f}" if n_bytes > 1e9 else f"{n_bytes / 1e9:.2g}"
        raise InputError(
            f"{request} needs about {needed} GB of memory, and the limit is {limit / 1e9:g} GB. "
            f"{remedy}, or raise the limit with the environment variable {_VARIABLE}."
        )
