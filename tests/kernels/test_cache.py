"""The cache holds the kernels that calls need, and none outlives a change to the source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx

import nx_misssbm as ms
from nx_misssbm import _kernels
from nx_misssbm._kernels import ahead
from nx_misssbm._kernels.jit import KERNELS

ROOT = Path(__file__).parents[2]

HELPER = """
from .jit import inner

@inner
def value():
    return {}
"""
KERNEL = """
from .helper import value
from .jit import kernel

@kernel
def answer():
    return value()
"""


def test_a_change_to_a_helper_or_to_numba_renews_a_cached_kernel(tmp_path):
    (package := tmp_path / "kernels").mkdir()
    shutil.copy(Path(_kernels.__file__).with_name("jit.py"), package)
    (package / "__init__.py").touch()
    (package / "main.py").write_text(KERNEL)
    command = [sys.executable, "-B", "-c", "from kernels.main import answer; print(answer())"]
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    for value in (1, 2):
        (package / "helper.py").write_text(HELPER.format(value))
        assert (
            int(subprocess.run(command, capture_output=True, check=True, **options).stdout) == value
        )
    command[-1] = f"import numba; numba.__version__ += '.1'; {command[-1]}"
    subprocess.run(command, check=True, **options)
    assert len(list((tmp_path / "cache").rglob("*.nbi"))) == 3


def test_kernels_are_called_with_the_types_that_they_are_compiled_ahead_for():
    """Any other would be compiled when it comes, after `nx-misssbm compile` has run."""
    program = "from tests.kernels.test_cache import use_everything; use_everything()"
    subprocess.run([sys.executable, "-W", "ignore", "-c", program], cwd=ROOT, check=True)


def use_everything():
    for directed in (False, True):
        network = nx.planted_partition_graph(2, 20, 0.5, 0.1, seed=0, directed=directed)
        nx.set_node_attributes(network, {node: node % 7 for node in network}, "x")
        nx.set_edge_attributes(network, {edge: 1 + sum(edge) for edge in network.edges}, "w")
        survey, pairs = (ms.observe(network, design, 0, rho=0.7) for design in ("node", "dyad"))
        for G in survey, pairs:
            ms.fit_sbm(G, model="auto", seed=0)
            ms.fit_sbm(G, 2, model="communities", weight="w", seed=0)
            ms.fit_sbm(G, 2, covariates=["x"], seed=0).top_missing(3)
            ms.fit_sbm(G, 2, method="mean-field", seed=0)
            links = ms.fit_links(G, covariates=["x"], related=network, seed=0)
            ms.estimate(G, links, n_draws=3, seed=0)
    assert set(ahead.kernels_of(ahead.EVERYTHING)) == set(KERNELS)
    for name, kernel in KERNELS.items():
        assert set(kernel.signatures) <= {ahead.signature_of(kernel)}, (name, kernel.signatures)


def test_other_processes_compile_ahead(tmp_path):
    """If they failed, nothing would show it but the time."""
    program = "from nx_misssbm._kernels import ahead; ahead.compile_ahead(('bernoulli',), 1)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=environment, cwd=ROOT, check=True)
    assert len(list(tmp_path.rglob("*.nbc"))) == len(ahead.kernels_of(["bernoulli"]))


def test_the_command_compiles_what_the_cache_lacks(tmp_path):
    program = (
        "from nx_misssbm._kernels import ahead; ahead.EVERYTHING = ('product',)\n"
        "from nx_misssbm._cli import main; raise SystemExit(main(['compile', '--jobs', '1']))"
    )
    options = {"cwd": ROOT, "capture_output": True, "text": True}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], env=environment, check=True, **options)
    assert str(tmp_path) in done.stdout
    assert list(tmp_path.rglob("product.add_listed_product*.nbc"))

    environment["NUMBA_DISABLE_JIT"] = "1"
    refused = subprocess.run([sys.executable, "-c", program], env=environment, **options)
    assert refused.returncode == 2
    assert "NUMBA_DISABLE_JIT" in refused.stderr
