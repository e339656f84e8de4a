"""Timing, memory and tables, for all the benchmarks."""

import ctypes
import gc
import re
import time
from pathlib import Path


def timed(function, *args, **kwargs):
    """The seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return time.perf_counter() - start, result


def best_of(repeats, function, *args, **kwargs):
    return min(timed(function, *args, **kwargs)[0] for _ in range(repeats))


def timed_with_memory(function, *args, **kwargs):
    """The seconds, the peak GB above what was in use before, and the result. Needs Linux."""

    def gigabytes(field):
        return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e6

    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be reused without being counted
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = gigabytes("VmRSS")
    seconds, result = timed(function, *args, **kwargs)
    return seconds, gigabytes("VmHWM") - before, result


def header(*titles):
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
