"""Without Numba's compiler, the kernels give the same answers."""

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


def printed(program, **environment):
    options = {"cwd": Path(__file__).parents[2], "env": os.environ | environment}
    output = subprocess.check_output([sys.executable, "-W", "error", "-c", program], **options)
    return list(map(float, output.split()))


def test_a_fit_without_the_compiler():
    assert printed(FIT, NUMBA_DISABLE_JIT="1") == pytest.approx(printed(FIT), rel=1e-6)


ESTIMATE = """
import networkx as nx, nx_misssbm as ms
G = ms.observe(nx.karate_club_graph(), "node", rho=0.7, seed=0)
result = ms.estimate(G, ms.fit_sbm(G, 1, "node"), n_draws=2, seed=0, n_jobs=1)
print(result["clustering"].value, *ms.estimate(nx.karate_club_graph())["betweenness"].value)
"""


def test_estimates_without_the_compiler():
    program = "import warnings; warnings.filterwarnings('ignore', 'The sample')" + ESTIMATE
    (drawn, *exact), (compiled, *expected) = (
        printed(program, NUMBA_DISABLE_JIT="1"),
        printed(program),
    )
    assert exact == pytest.approx(expected)
    assert drawn == pytest.approx(compiled, abs=0.15)
