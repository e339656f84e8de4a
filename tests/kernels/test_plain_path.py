"""Without Numba's internals, or without its compiler, the kernels give the same answers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

FIT = """
import networkx as nx, nx_misssbm as ms
G = ms.observe(nx.karate_club_graph(), "node", rho=0.7, seed=0)
print(*(ms.fit_sbm(G, design="node", model=m, seed=0).icl for m in ("plain", "communities")))
"""
PRODUCT = """
import numpy as np
from nx_misssbm._kernels.kmeans import assign
from nx_misssbm._kernels.lanes import LANES
points, labels = np.eye(8), np.zeros(8, np.int64)
assign(points, points[::-1].copy(), labels)
print(LANES, *labels)
"""
LATER = "import numba; numba.version_info = (99, 0)\n"
NO_OPTION = """
njit = numba.njit
numba.njit = lambda *f, **kw: {}["_nrt"] if {"_nrt", "error_model"} <= {*kw} else njit(*f, **kw)
"""


def printed(program, **environment):
    options = {"cwd": Path(__file__).parents[2], "env": os.environ | environment}
    output = subprocess.check_output([sys.executable, "-W", "error", "-c", program], **options)
    return list(map(float, output.split()))


def test_a_fit_without_the_compiler():
    assert printed(FIT, NUMBA_DISABLE_JIT="1") == pytest.approx(printed(FIT), rel=1e-6)


@pytest.mark.parametrize(
    ("change", "n_lanes"),
    [
        (LATER, 8),
        ("import sys; sys.modules['nx_misssbm._kernels.simd'] = None", 1),
        (LATER + NO_OPTION, 1),
        (LATER + "import llvmlite.ir; del llvmlite.ir.IRBuilder.shuffle_vector", 1),
    ],
    ids=["a later release", "an import fails", "an option is gone", "it fails in compiling"],
)
def test_the_plain_path_takes_over_only_if_the_internals_fail(tmp_path, change, n_lanes):
    assert printed(change + PRODUCT, NUMBA_CACHE_DIR=str(tmp_path)) == [n_lanes, *range(7, -1, -1)]
