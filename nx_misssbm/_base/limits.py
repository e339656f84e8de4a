"""Refusing a request that cannot fit in memory, before any of it is allocated."""

import ctypes
import os
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path

from .errors import InputError

#: About what an edge with attributes takes in NetworkX.
BYTES_AN_EDGE = 400

_VARIABLE = "NX_MISSSBM_MAX_GB"
_DEFAULT_GB = 8.0
#: On a smaller machine, a request may take this share of it. The graph needs room too.
_SHARE = 0.75
_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def memory_limit() -> float:
    """The most bytes that one request may need."""
    if not (text := os.environ.get(_VARIABLE)):
        return min(_DEFAULT_GB * 1e9, _SHARE * _installed())
    try:
        if float(text) > 0:
            return float(text) * 1e9
    except ValueError:
        pass
    raise InputError(f"{_VARIABLE} is {text!r}. Set it to a number of gigabytes, above 0.")


@cache
def _installed() -> float:
    """The bytes that the machine has, or that a container or a batch job allows, if known."""
    sizes, groups = [inf], [Path()]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    if windows := getattr(ctypes, "windll", None):
        # A MEMORYSTATUSEX: its length in bytes, and in the second word the physical memory.
        status = (ctypes.c_uint64 * 8)(64)
        if windows.kernel32.GlobalMemoryStatusEx(status):
            sizes.append(status[1])
    with suppress(OSError):
        own = [
            Path(line.split(":", 2)[-1].lstrip("/"))
            for line in _OWN_CGROUPS.read_text().splitlines()
        ]
        groups += [folder for group in own for folder in (group, *group.parents)]
    for group in groups:
        for file in (group / "memory.max", "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # "max" is no limit
                sizes.append(int((_CGROUPS / file).read_text()))
    return min(size for size in sizes if size > 0)


def require_memory(n_bytes: float, request: str, remedy: str) -> None:
    """Raise if `request`, a phrase such as "Listing 9 pairs", needs more than the limit."""
    if n_bytes > (limit := memory_limit()):
        needed = f"{n_bytes / 1e9:,.1f}" if n_bytes > 1e9 else f"{n_bytes / 1e9:.2g}"
        raise InputError(
            f"{request} needs about {needed} GB of memory, and the limit is {limit / 1e9:.3g} GB. "
            f"{remedy}, or raise the limit with the environment variable {_VARIABLE}."
        )
