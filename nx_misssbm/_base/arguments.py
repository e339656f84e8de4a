"""Checks of arguments that several public functions take."""

import random
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError
from .types import Seed


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    return int(value)


def check_jobs(n_jobs: Any) -> None:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs is {n_jobs!r}. Give a number of threads, or -1 for every core.")


def check_level(level: Any) -> None:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise InputError(f"level is {level!r}. Give a number between 0 and 1, such as 0.95.")


def check_prefix(prefix: Any) -> None:
    if not isinstance(prefix, str):
        raise InputError(f"prefix is {prefix!r}. Give text, such as 'sbm_'.")


def generator(seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.RandomState):
        seed = int(seed.randint(2**31))
    if isinstance(seed, random.Random):
        seed = seed.getrandbits(64)
    elif seed is random:  # NetworkX takes the module for its global generator
        seed = random.getrandbits(64)
    elif (uniform := getattr(seed, "random", None)) and not isinstance(seed, np.random.Generator):
        seed = int(uniform() * 2**53)  # NumPy's module, or NetworkX's wrapper of a generator
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed is {seed!r}. Give a whole number, 0 or more, a NumPy generator or a "
            "random.Random."
        ) from None
