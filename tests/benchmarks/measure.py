"""Timing, memory, new processes and tables, for all the benchmarks."""

import argparse
import ctypes
import gc
import os
import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]


def timed(function, *args, **kwargs):
    """The seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return time.perf_counter() - start, result


def cpu_timed(function, *args, **kwargs):
    """As `timed`, in seconds of CPU time."""
    start = time.process_time()
    result = function(*args, **kwargs)
    return time.process_time() - start, result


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


def checkout(folder):
    """The type of a flag. From any other folder, Python would import the installed package."""
    if not Path(folder, "nx_misssbm", "__init__.py").is_file():
        raise argparse.ArgumentTypeError(f"{folder} does not hold the package nx_misssbm")
    return Path(folder).resolve()


def python_in(folder, *arguments, given=None, **environment):
    """What a new Python prints, with `folder` as its working directory and its import path."""
    env = os.environ | environment | {"PYTHONPATH": str(folder)}
    command = [sys.executable, *arguments]
    done = subprocess.run(command, input=given, capture_output=True, cwd=folder, env=env)
    if done.returncode:
        sys.exit(f"Python failed in {folder}:\n{done.stderr.decode(errors='replace')}")
    return done.stdout.decode()


def header(*titles):
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
