"""Refusing a request that cannot fit in memory, before any of it is allocated."""

import os
from decimal import Decimal

import psutil

from .errors import InputError

#: About what an edge with attributes takes in NetworkX.
BYTES_AN_EDGE = 400
#: The pairs that are handled at once, where all of them would take too much memory.
BATCH = 1 << 16

_VARIABLE = "NX_MISSSBM_MAX_GB"


def memory_limit() -> float:
    """The most bytes that one request may need."""
    if not (text := os.environ.get(_VARIABLE)):
        return min(8e9, 0.75 * psutil.virtual_memory().total)  # the graph needs room too
    try:
        if float(text) > 0:
            return float(text) * 1e9
    except ValueError:
        pass
    raise InputError(f"{_VARIABLE} is {text!r}. Set it to a number of gigabytes, above 0.")


def require_memory(n_bytes: float, request: str, remedy: str) -> None:
    """Raise if `request`, a phrase such as "Listing 9 pairs", needs more than the limit."""
    if n_bytes > (limit := memory_limit()):
        needed = Decimal(int(n_bytes)) / 10**9  # a float could overflow
        raise InputError(
            f"{request} needs about {needed:,.3g} GB of memory, and the limit is "
            f"{limit / 1e9:.3g} GB. {remedy}, or raise the limit with the environment variable "
            f"{_VARIABLE}."
        )
