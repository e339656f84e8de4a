"""Every run of the tests sees the same kernels' cache and the same random numbers."""

import os
from itertools import count

import numpy as np
import pytest

from nx_misssbm._cli import main

_default_rng = np.random.default_rng


def pytest_sessionstart(session):
    """Else the first tests would compile, in each worker, and their subprocesses would say so."""
    os.environ["PYTHONPATH"] = str(session.config.rootpath)  # and not an installed copy
    if not hasattr(session.config, "workerinput"):
        main(["compile"])


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    """Calls without a seed still differ from one another, but not from run to run."""
    seeds = count()
    np.random.default_rng = lambda seed=None: _default_rng(next(seeds) if seed is None else seed)
