"""Refusing a request that cannot fit in memory, before any of it is allocated."""

import os

from ._errors import InputError

_VARIABLE = "NX_MISSSBM_MAX_GB"
_DEFAULT_GB = 8.0


def require_memory(n_bytes: float, request: str, remedy: str) -> None:
    """Raise if `request`, a phrase such as "Listing 9 pairs", needs more than the limit."""
    text = os.environ.get(_VARIABLE) or _DEFAULT_GB
    try:
        limit = float(text)
    except ValueError:
        raise InputError(f"{_VARIABLE} is {text!r}. Set it to a number of gigabytes.") from None
    if n_bytes > limit * 1e9:
        raise InputError(
            f"{request} needs about {n_bytes / 1e9:,.1f} GB of memory, and the limit is "
            f"{limit:g} GB. {remedy}, or raise the limit with the environment variable {_VARIABLE}."
        )
